"""The stacks that differ from the rest."""

from __future__ import annotations

import streamlit as st

from dashboard.screens.ship.fields import bounded, figure, line, several
from dashboard.screens.ship.sketch import Sketch, Table
from dashboard.typed_fields import refusals, show_refusals
from dashboard.widgets import md, plain, row
from solver.domain import InputError
from solver.domain.limits import MAX_LIMIT_KG, MAX_TIERS

HEAVIEST_T = MAX_LIMIT_KG / 1000
_FIELDS: dict[str, tuple[str, float, float]] = {
    "tiers": ("screen_ship.own_tiers", 0, MAX_TIERS),
    "weight_t": ("screen_ship.stack_weight", 1.0, HEAVIEST_T),
    "plugs": ("screen_ship.plugs", 0, MAX_TIERS),
}
_FLAGS = {"allows_45": "screen_ship.allows_45", "allows_dangerous": "screen_ship.allows_dangerous"}


def pick_stack(sketch: Sketch, bay: int, row: int) -> None:
    st.session_state[f"{sketch.key}-in-bays"] = [bay]
    st.session_state[f"{sketch.key}-in-rows"] = [row]


def edit_stacks(sketch: Sketch) -> None:
    frame = sketch.frame
    with row(wrap=False):
        bays = _numbers("screen_ship.in_bays", frame.bay_numbers, f"{sketch.key}-in-bays")
        rows = _numbers("screen_ship.in_rows", frame.row_numbers, f"{sketch.key}-in-rows")
    if not (bays or rows):
        return
    bays, rows = bays or list(frame.bay_numbers), rows or list(frame.row_numbers)
    table = sketch.table
    usual = {name: table[name] for name in ("tiers", "plugs", "allows_45")}
    usual |= {"weight_t": table["stack_weight_t"], "allows_dangerous": True, "floor_m": None}
    own = {(stack["bay"], stack["row"]): stack for stack in table["stack"]}
    chosen = [usual | own.get((bay, row), {}) for bay in bays for row in rows]
    key = f"{sketch.key}-{chosen[0]}-{bays[0]}-{rows[0]}"
    with refusals() as refused:
        values = _fields(chosen[0], key, sketch.has_hull)
    show_refusals(refused)
    # Where the stacks differ from each other, a field that was left alone changes none of them.
    changed = {name: value for name, value in values.items() if value != chosen[0][name]}
    if any(stack[name] != chosen[0][name] for stack in chosen for name in values):
        st.caption(md("screen_ship.stacks_differ", bay=bays[0], row=rows[0]))
    with row():
        setting = st.button(md("screen_ship.set", count=len(chosen)), "set-stacks")
        resetting = st.button(md("screen_ship.reset"), "reset-stacks", type="tertiary")
    if (setting and not refused) or resetting:
        wanted = usual if resetting else changed
        _set(sketch, bays, rows, {k: None if v == usual[k] else v for k, v in wanted.items()})


def _numbers(label: str, numbers: tuple[int, ...], key: str) -> list[int]:
    return several(label, "screen_ship.all", {number: f"{number:02d}" for number in numbers}, key)


def _fields(now: Table, key: str, has_hull: bool) -> Table:
    with line():
        values: Table = {n: bounded(*field, now[n], f"{key}-{n}") for n, field in _FIELDS.items()}
        if has_hull:
            values["floor_m"] = figure("floor_m", now["floor_m"], f"{key}-floor")
    with row():
        for name, label in _FLAGS.items():
            values[name] = st.checkbox(md(label), now[name], key=f"{key}-{name}")
    return values


def _set(sketch: Sketch, bays: list[int], rows: list[int], own: Table) -> None:
    before = sketch.table["stack"]
    sketch.set_stacks(bays, rows, own)
    try:
        sketch.stacks_alone(plain("screen_setup.ship"))
    except InputError:
        sketch.table["stack"] = before
        raise
    st.rerun()
