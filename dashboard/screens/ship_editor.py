"""Create and edit a ship, with a live picture."""

from __future__ import annotations

from functools import partial

import streamlit as st

from dashboard.figures import Look, vessel_figure
from dashboard.fleet import built_in_ships, known_ships, ship_facts
from dashboard.quantities import Quantity
from dashboard.screens.ship.fields import LABELS, bounded, figures, in_editor_words, labelled, line
from dashboard.screens.ship.holds import edit_holds, edit_pairs
from dashboard.screens.ship.hull import edit_hull
from dashboard.screens.ship.sketch import Sketch
from dashboard.screens.ship.stacks import HEAVIEST_T, edit_stacks, pick_stack
from dashboard.session import desk, language, tab
from dashboard.typed_fields import refusals, show_refusals
from dashboard.views.header import show_header
from dashboard.views.upload import upload
from dashboard.widgets import (
    choose,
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
)
from solver.domain import SHIPS, InputError, Vessel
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
    sketch: Sketch | None = tab().drafts.get("ship")
    ships = filter(None, (tab().ship_to_edit, *known_ships()))
    names: dict[Vessel | None, str] = {ship: plain(ship_facts(ship)) for ship in ships}
    first = next(iter(names))
    names[None] = plain("screen_setup.ship_from_file")
    now = sketch.source if sketch and sketch.source in names else first
    source = choose("screen_ship.start_from", names, now, f"start-{hash(tuple(names))}")
    if source is None and (file := upload("screen_setup.vessel_file", "vessel-file")):
        with guarded():
            source = read_vessel(file.data, file.name)
    source = source or (sketch.source if sketch else first)
    assert source is not None
    if not sketch or sketch.source != source:
        sketch = tab().drafts["ship"] = Sketch.of(source)
        if source.name in built_in_ships():
            sketch.table["name"] = plain("screen_ship.my_ship")
    return sketch


def _outline(sketch: Sketch) -> None:
    table, key = sketch.table, sketch.key
    if sketch.source in built_in_ships().values() and sketch.source.name not in SHIPS:
        st.caption(md("screen_ship.invented"))
    table["name"] = st.text_input(md("screen_ship.name"), table["name"], key=f"{key}-name")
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
    if sketch.source not in built_in_ships().values():
        return
    example, state = vessel_to_dict(sketch.source), st.session_state
    for name in example.keys() & _WEIGHT_LIMITS:
        with_hull, without = "", Quantity("t").written(example[name])
        old, new = (with_hull, without) if sketch.has_hull else (without, with_hull)
        if state[f"{sketch.key}-{name}"] == old:
            state[f"{sketch.key}-{name}"] = new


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
        label = "screen_ship.replace" if vessel.name in saved else "screen_ship.save"
        saving = st.button(md(label), "save-ship", type="primary")
    if saving:
        if vessel.name in built_in_ships():
            raise InputError(msg("screen_ship.name_taken", name=vessel.name))
        desk().store.save_vessel(vessel)
        tab().drafts["ship"], tab().ship_to_edit = Sketch.of(vessel), None
        tab().toast = msg("screen_ship.saved", name=vessel.name)
        st.rerun()


def _delete(name: str) -> None:
    st.text(plain("screen_ship.delete_help", name=name))
    if confirmed("screen.delete"):
        with guarded():
            desk().store.delete_vessel(name)
            st.rerun()
