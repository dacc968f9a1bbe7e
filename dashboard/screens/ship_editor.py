"""Create and edit a ship, with a live picture."""

from __future__ import annotations

import secrets
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dashboard.figures import Look, vessel_figure
from dashboard.fleet import built_in_ships, known_ships, ship_facts
from dashboard.session import desk, language, tab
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
    plain,
    row,
    show_pending,
    step,
)
from solver.domain import InputError, Vessel
from solver.domain.limits import MAX_BAYS, MAX_LIMIT_KG, MAX_ROWS, MAX_TIERS
from solver.reading import read_vessel, vessel_from_dict, vessel_to_dict, vessel_toml
from solver.text import msg

_HEAVIEST_T = MAX_LIMIT_KG / 1000
# A vessel file's keys, with their labels and ranges.
_FIELDS: tuple[dict[str, tuple[str, float, float]], ...] = (
    {
        "bays": ("screen_ship.bays", 1, MAX_BAYS),
        "rows": ("screen_ship.rows", 1, MAX_ROWS),
        "tiers": ("screen_ship.tiers", 1, MAX_TIERS),
    },
    {
        "stack_weight_t": ("screen_ship.stack_weight", 1.0, _HEAVIEST_T),
        "plugs": ("screen_ship.plugs", 0, MAX_TIERS),
    },
    {
        "fore_aft_limit_t": ("screen_ship.fore_aft_limit", 0.0, _HEAVIEST_T),
        "port_starboard_limit_t": ("screen_ship.port_starboard_limit", 0.0, _HEAVIEST_T),
    },
)
_STACK_FIELDS: dict[str, tuple[str, float, float]] = {
    "tiers": ("screen_ship.own_tiers", 0, MAX_TIERS),
    "weight_t": ("screen_ship.stack_weight", 1.0, _HEAVIEST_T),
    "plugs": ("screen_ship.plugs", 0, MAX_TIERS),
}


@dataclass
class _Sketch:
    """A ship in the making, under the keys of a vessel file."""

    source: Vessel
    table: dict[str, Any]
    key: str = field(default_factory=lambda: secrets.token_hex(4))

    def vessel(self) -> Vessel:
        """Exceptions that fall outside a smaller hull are kept, but left out of the ship."""
        outline = Vessel("", self.table["bays"], self.table["rows"], 1, 0, 0, 0)
        stacks = [s for s in self.table["stack"] if (s["bay"], s["row"]) in outline.stacks]
        return vessel_from_dict(self.table | {"stack": stacks}, plain("screen_setup.ship"))

    def set_stacks(self, bays: list[int], rows: list[int], own: dict[str, Any]) -> None:
        others = [s for s in self.table["stack"] if s["bay"] not in bays or s["row"] not in rows]
        new = [{"bay": bay, "row": row, **own} for bay in bays for row in rows if own]
        self.table["stack"] = others + new


def show_ship_editor() -> None:
    show_header(None, msg("screen.ships"))
    show_pending()
    left, right = st.columns([0.32, 0.68], gap="medium")
    with left, step("screen_setup.ship"):
        sketch = _start()
        _outline(sketch)
    with right, guarded():
        vessel = sketch.vessel()
        _buttons(vessel)
        _picture(sketch, vessel)
        with step("screen_ship.exceptions"):
            _exceptions(sketch, vessel)


def _start() -> _Sketch:
    sketch: _Sketch | None = tab().drafts.get("ship")
    names: dict[Vessel | None, str] = {ship: plain(ship_facts(ship)) for ship in known_ships()}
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
        sketch = tab().drafts["ship"] = _Sketch(source, vessel_to_dict(source))
        if source.name in built_in_ships():
            sketch.table["name"] = plain("screen_ship.my_ship")
    return sketch


def _number(label: str, low: float, high: float, value: float, key: str) -> float:
    kind = type(low)
    shape = "%d" if kind is int else "%g"
    return st.number_input(md(label), low, high, kind(value), kind(1), shape, key=key)


def _outline(sketch: _Sketch) -> None:
    table, key = sketch.table, sketch.key
    table["name"] = st.text_input(md("screen_ship.name"), table["name"], key=f"{key}-name")
    for line in _FIELDS:
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            for name, limits in line.items():
                table[name] = _number(*limits, table[name], f"{key}-{name}")
    table["allows_45"] = st.checkbox(
        md("screen_ship.allows_45"), table["allows_45"], key=f"{key}-45"
    )


def _picture(sketch: _Sketch, vessel: Vessel) -> None:
    def pick(bay: int, row: int) -> None:
        st.session_state[f"{sketch.key}-in-bays"] = [bay]
        st.session_state[f"{sketch.key}-in-rows"] = [row]

    figure = vessel_figure(vessel, Look((), language()), 320)
    clickable_chart(figure, "sketch", msg("screen.deck_alt"), pick)
    st.caption(md("screen_ship.picture_help"))


def _exceptions(sketch: _Sketch, vessel: Vessel) -> None:
    with row(wrap=False):
        bays, rows = (
            st.multiselect(
                md(label),
                numbers,
                format_func="{:02d}".format,
                key=f"{sketch.key}-in-{name}",
                placeholder=plain("screen_ship.all"),
                select_all=False,
            )
            for name, label, numbers in (
                ("bays", "screen_ship.in_bays", vessel.bay_numbers),
                ("rows", "screen_ship.in_rows", vessel.row_numbers),
            )
        )
    if not (bays or rows):
        return
    bays, rows = bays or list(vessel.bay_numbers), rows or list(vessel.row_numbers)
    table = sketch.table
    usual = {name: table[name] for name in ("tiers", "plugs", "allows_45")}
    usual["weight_t"] = table["stack_weight_t"]
    now = usual | next(
        (s for s in table["stack"] if [s["bay"], s["row"]] == [bays[0], rows[0]]), {}
    )
    key = f"{sketch.key}-{now}-{bays[0]}-{rows[0]}"
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        values: dict[str, Any] = {
            name: _number(*limits, now[name], f"{key}-{name}")
            for name, limits in _STACK_FIELDS.items()
        }
        values["allows_45"] = st.checkbox(
            md("screen_ship.allows_45"), now["allows_45"], key=f"{key}-45"
        )
    with row():
        setting = st.button(md("screen_ship.set", count=len(bays) * len(rows)), "set-stacks")
        resetting = st.button(md("screen_ship.reset"), "reset-stacks", type="tertiary")
    if setting or resetting:
        own = {name: value for name, value in values.items() if setting and value != usual[name]}
        before = table["stack"]
        sketch.set_stacks(bays, rows, own)
        try:
            sketch.vessel()
        except InputError:
            table["stack"] = before
            raise
        st.rerun()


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
        tab().drafts["ship"] = _Sketch(vessel, vessel_to_dict(vessel))
        tab().toast = msg("screen_ship.saved", name=vessel.name)
        st.rerun()


def _delete(name: str) -> None:
    st.text(plain("screen_ship.delete_help", name=name))
    if confirmed("screen.delete"):
        with guarded():
            desk().store.delete_vessel(name)
            st.rerun()
