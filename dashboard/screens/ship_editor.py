"""Create and edit a ship, with a live picture."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import count

import streamlit as st

from dashboard.entries import bound, entered, fill_in, forget, form_entries
from dashboard.figures import Look, vessel_figure
from dashboard.fleet import built_in_ships, known_ships, ship_facts
from dashboard.quantities import Quantity
from dashboard.screens.ship.fields import (
    LABELS,
    bounded,
    differences,
    figures,
    in_editor_words,
    labelled,
    line,
)
from dashboard.screens.ship.holds import edit_holds, edit_pairs
from dashboard.screens.ship.hull import edit_hull
from dashboard.screens.ship.sketch import Sketch
from dashboard.screens.ship.stacks import HEAVIEST_T, edit_stacks, pick_stack
from dashboard.session import desk, go_to_screen, language, tab
from dashboard.typed_fields import refusals, show_refusals
from dashboard.views.header import show_header
from dashboard.views.ship_choice import SHIP, choose_by_name
from dashboard.views.upload import upload
from dashboard.widgets import (
    clickable_chart,
    confirmed,
    download,
    guarded,
    ht,
    md,
    notice,
    plain,
    row,
    safely,
    show_pending,
    step,
    switch,
)
from solver.domain import InputError, Vessel
from solver.domain.hull_checks import vessel_notes
from solver.domain.limits import MAX_BAYS, MAX_ROWS, MAX_TIERS
from solver.reading import read_vessel, vessel_to_dict, vessel_toml
from solver.text import Message, msg

# A vessel file's keys and their ranges, line by line.
_OUTLINE: tuple[dict[str, tuple[float, float]], ...] = (
    {"bays": (1, MAX_BAYS), "rows": (1, MAX_ROWS), "tiers": (1, MAX_TIERS)},
    {"stack_weight_t": (1.0, HEAVIEST_T), "plugs": (0, MAX_TIERS)},
)
_WEIGHT_LIMITS = ("fore_aft_limit_t", "port_starboard_limit_t")


def show_ship_editor() -> None:
    show_header(None, msg("screen.ships"))
    show_pending()
    left, right = st.columns([0.32, 0.68], gap="medium")
    with refusals() as refused:
        with left:
            with step("screen_setup.ship"):
                sketch = _start()
                _outline(sketch)
            with st.expander(md("screen_ship.pairs_and_holds"), key="pairs-and-holds"), guarded():
                edit_pairs(sketch)
                edit_holds(sketch)
        # The heading and the picture are drawn last, from what the cards have just changed.
        top = right.container()
        if sketch.has_hull:
            with right, step("screen_ship.hull"), guarded():
                edit_hull(sketch)
    picture = right.container()
    with right, step("screen_ship.exceptions"), guarded():
        edit_stacks(sketch)
    with top, guarded():
        if vessel := _result(sketch, refused):
            with picture:
                _picture(sketch, vessel)


def _start() -> Sketch:
    """Return the ship in the making. Another takes her place only once she is saved or given up."""
    own = entered()
    sketch: Sketch | None = own.get("sketch")
    if not sketch or ("wanted" in own and not sketch.edited):
        sketch = _begin(own.get("wanted") or next(iter(built_in_ships().values())))
    ships: dict[str | None, Vessel] = {ship.name: ship for ship in known_ships()}
    ships.setdefault(own["started-from"].name, own["started-from"])
    names = {name: plain(ship_facts(ship)) for name, ship in ships.items()}
    names[None] = plain("screen_setup.ship_from_file")

    def want(name: str | None) -> None:
        own["from-file"] = name is None
        if name is not None:
            own["wanted"] = ships[name]

    shown = None if own.get("from-file") else own.get("wanted", own["started-from"]).name
    switch("screen_ship.start_from", names, shown, "start-from", want)
    if own.get("from-file") and (file := upload("screen_setup.vessel_file", "vessel-file")):
        with guarded():
            own.update({"wanted": read_vessel(file.data, file.name), "from-file": False})
            del own["vessel-file-files"]
            st.rerun()
    if wanted := own.get("wanted"):
        notice("warn", plain("screen_ship.unsaved", name=sketch.table["name"], other=wanted.name))
        with row(gap="xsmall"):
            st.button(
                md("screen_ship.keep_editing"), "keep-editing", on_click=own.pop, args=["wanted"]
            )
            st.button(md("screen_ship.discard"), "discard", on_click=safely(_begin, wanted))
    return sketch


def _begin(ship: Vessel) -> Sketch:
    """Empty the editor and start from a ship. A copy of an example gets a name that is free."""
    own, source = entered(), ship
    if ship.name in built_in_ships():
        taken, usual = {each.name for each in known_ships()}, plain("screen_ship.my_ship")
        names = (f"{usual} {number}".removesuffix(" 1") for number in count(1))
        source = replace(ship, name=next(name for name in names if name not in taken))
    forget(own)
    own.update({"sketch": (sketch := Sketch.of(source)), "started-from": ship})
    return sketch


def _outline(sketch: Sketch) -> None:
    table, key = sketch.table, sketch.key
    table["name"] = st.text_input(md("screen_ship.name"), **bound(f"{key}-name", table["name"]))
    for fields in _OUTLINE:
        with line():
            for name, span in fields.items():
                table[name] = bounded(LABELS[name], *span, table[name], f"{key}-{name}")
    figures(table, key, _WEIGHT_LIMITS)
    limits_help = st.empty()
    table["allows_45"] = st.checkbox(
        md("screen_ship.allows_45"), table["allows_45"], key=f"{key}-45"
    )
    sketch.has_hull = st.toggle(
        md("screen_ship.has_hull"),
        sketch.has_hull,
        key=f"{key}-hull",
        on_change=safely(_swap_example_limits, sketch),
    )
    if sketch.has_hull:
        limits_help.caption(md("screen_ship.limits_optional"))


def _swap_example_limits(sketch: Sketch) -> None:
    """Blank a built-in ship's weight limits while a hull is on: they would fight its trim."""
    if entered()["started-from"] not in built_in_ships().values():
        return
    example, state = vessel_to_dict(sketch.source), entered()
    for name in example.keys() & _WEIGHT_LIMITS:
        with_hull, without = "", Quantity("t").written(example[name])
        old, new = (with_hull, without) if sketch.has_hull else (without, with_hull)
        if state[f"{sketch.key}-{name}"] == old:
            fill_in(f"{sketch.key}-{name}", new)


def _result(sketch: Sketch, refused: list[Message]) -> Vessel | None:
    """Show the ship's buttons or what stands in their way, and return as much as can be drawn."""
    name = plain("screen_setup.ship")
    if refused:
        show_refusals(refused)
    try:
        vessel = sketch.vessel(name)
    except InputError as error:
        notice("warn", plain("screen_ship.not_ready"), in_editor_words(error))
        if any(problem.message.key == "reading.vessel_teu" for problem in error.problems):
            return None
        vessel = sketch.stacks_alone(name)
    else:
        if not refused:
            _buttons(vessel)
        if notes := [plain(labelled(note)) for note in vessel_notes(vessel)]:
            notice("info", plain("screen_ship.notes"), notes)
    if sketch.has_hull and sketch.estimate_is_outdated:
        notice("warn", plain("screen_ship.estimate_outdated"))
    return vessel


def _picture(sketch: Sketch, vessel: Vessel) -> None:
    figure = vessel_figure(vessel, Look((), language()), 320)
    clickable_chart(figure, "sketch", msg("screen.deck_alt"), partial(pick_stack, sketch))
    st.caption(md("screen_ship.picture_help"))


def _buttons(vessel: Vessel) -> None:
    saved = {ship.name: ship for ship in desk().store.vessels()}
    with row():
        st.html(f'<h2 class="rs-step">{ht(ship_facts(vessel))}</h2>')
        if vessel.name in saved and st.button(md("screen.delete"), "delete-ship", type="tertiary"):
            st.dialog(md("screen_ship.delete_title"))(_delete)(vessel.name)
        download("screen_ship.download", vessel_toml(vessel).encode, f"{vessel.name}.toml")
        if saved.get(vessel.name) == vessel:
            plan = safely(_plan_with, vessel.name)
            st.button(md("screen_ship.plan_with"), "plan-with", type="primary", on_click=plan)
            return
        label = "screen_ship.replace" if vessel.name in saved else "screen_ship.save"
        saving = st.button(md(label), "save-ship", type="primary")
    if saving and vessel.name in built_in_ships():
        raise InputError(msg("screen_ship.name_taken", name=vessel.name))
    if saving and vessel.name in saved:
        st.dialog(md("screen_ship.replace"), width=640)(_replace)(saved[vessel.name], vessel)
    elif saving:
        _save(vessel)


def _replace(old: Vessel, new: Vessel) -> None:
    notice("warn", plain("screen_ship.replace_help", name=old.name), differences(old, new))
    if confirmed("screen_ship.replace"):
        with guarded():
            _save(new)


def _save(vessel: Vessel) -> None:
    desk().store.save_vessel(vessel)
    _begin(vessel)
    tab().toast = msg("screen_ship.saved", name=vessel.name)
    st.rerun()


def _plan_with(name: str) -> None:
    choose_by_name(form_entries("new"), SHIP, name)
    go_to_screen("new")


def _delete(name: str) -> None:
    st.text(plain("screen_ship.delete_help", name=name))
    if confirmed("screen.delete"):
        with guarded():
            desk().store.delete_vessel(name)
            st.rerun()
