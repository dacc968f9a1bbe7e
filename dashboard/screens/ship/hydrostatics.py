"""The hydrostatic table, by paste or upload."""

from __future__ import annotations

from dataclasses import asdict, replace

import streamlit as st

from dashboard.entries import bound, fill_in
from dashboard.screens.ship.fields import LABELS, labelled
from dashboard.screens.ship.sketch import Sketch
from dashboard.views.upload import upload
from dashboard.widgets import choose, md, notice, plain, row, safely, show_problems, table
from solver.domain import Hydrostatics, InputError
from solver.domain.hydrostatic_checks import Dimensions
from solver.reading.ships.blocks import given
from solver.reading.ships.hydrostatics import (
    HydrostaticTable,
    Positive,
    SignUnknown,
    hydrostatics_text,
    read_hydrostatics,
)
from solver.text import msg

_SIGNS: dict[Positive | None, str] = {
    None: "screen_ship.choose",
    "forward": "screen_ship.forward",
    "aft": "screen_ship.aft",
}


def edit_table(sketch: Sketch) -> None:
    key, (left, right) = f"{sketch.key}-table", st.columns([0.6, 0.4])
    with left:
        pasted = st.text_area(
            md("screen_ship.paste"), placeholder=plain("screen_ship.paste_help"), **bound(key, "")
        )
    with right:
        file = upload("screen_ship.table_file", f"{key}-file")
    buttons = row()
    if file:
        _take(sketch, file.data, file.name)
    elif pasted.strip():
        _take(sketch, pasted.encode(errors="replace"), plain("screen_ship.pasted"))
    rows = sketch.hull.get("hydrostatics")
    with buttons:
        st.button(md("screen_ship.read_table"), "read-table")  # leaving the box sends its text
        if rows and not file:
            text = hydrostatics_text(tuple(Hydrostatics(**each) for each in rows))
            fill = safely(fill_in, key, text)
            st.button(md("screen_ship.edit_table"), "edit-table", on_click=fill, type="tertiary")
    if rows:
        table([{plain(LABELS[name]): v for name, v in each.items()} for each in rows], height=215)


def _take(sketch: Sketch, data: bytes, name: str) -> None:
    """Put a table that reads well into the sketch. One that doesn't leaves the sketch as it is."""
    if (size := sketch.size) is None:
        notice("warn", plain("screen_ship.dimensions_first"))
        return
    outcome = _read(data, name, size, None)
    if isinstance(outcome, SignUnknown):
        signs = {sign: plain(label) for sign, label in _SIGNS.items()}
        sign = choose("screen_ship.positive", signs, None, f"{sketch.key}-sign-{hash(data)}")
        outcome = _read(data, name, size, sign)
    if isinstance(outcome, InputError):
        problems = [replace(each, message=labelled(each.message)) for each in outcome.problems]
        kind = "warn" if isinstance(outcome, SignUnknown) else "bad"
        show_problems(kind, msg("screen_ship.table_not_taken"), problems, controls=False)
        return
    sketch.take_table([given(asdict(each)) for each in outcome.rows])
    span = {"first": outcome.rows[0].draught_m, "last": outcome.rows[-1].draught_m}
    title = plain("screen_ship.table_read", rows=len(outcome.rows), **span)
    notice("good", title, [plain(labelled(note)) for note in outcome.notes])


def _read(
    data: bytes, name: str, size: Dimensions, sign: Positive | None
) -> HydrostaticTable | InputError:
    """Read the table once, and not again with each click."""
    asked, outcome = st.session_state.get(f"table-read-{sign}", (None, None))
    if asked != (data, name, size):
        try:
            outcome = read_hydrostatics(data, name, size, sign)
        except InputError as error:
            outcome = error
        st.session_state[f"table-read-{sign}"] = (data, name, size), outcome
    assert isinstance(outcome, HydrostaticTable | InputError)
    return outcome
