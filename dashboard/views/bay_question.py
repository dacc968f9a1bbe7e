"""Whether an arrival file counts ISO's bays or the Rhine's 5 ft ones. The ship keeps the answer."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from dashboard.figures import Look
from dashboard.figures.positions import positions_figure
from dashboard.session import language, tab
from dashboard.widgets import chart, md, notice, plain
from solver.domain import InputError, Vessel
from solver.domain.slot_code import BayCode
from solver.reading import ArrivalList, MappingMemory, Numbering
from solver.storage import data_folder
from solver.text import msg

BAY_CODES: dict[BayCode, str] = {
    "iso": "screen_reading.bays_iso",
    "five-foot": "screen_reading.bays_five_foot",
}
_HEIGHT = 150


def earlier_answer(vessel: Vessel, arrival: ArrivalList) -> BayCode | None:
    """Return what the planner said of this ship's files, if this one leaves room for it."""
    kept = MappingMemory(data_folder()).bays(vessel.name)
    only_so = kept == "five-foot" and arrival.suggested == Numbering(kept)
    return kept if arrival.five_foot or only_so else None


def remember_answer(vessel: Vessel, bays: str) -> None:
    """Keep the planner's choice of bays for the ship, if it is one of the two."""
    if code := next((code for code in BAY_CODES if code == bays), None):
        try:
            MappingMemory(data_folder()).remember_bays(vessel.name, code)
        except InputError as error:  # no reason to stop the work
            tab().toast = error.problems[0].message


def ask_which_bays(vessel: Vessel, arrival: ArrivalList, answer: Callable[[str], None]) -> None:
    """Draw both readings, each over the button that takes it."""
    notice(
        "warn",
        plain("screen_reading.which_bays"),
        [plain("screen_reading.which_bays_why", ship=vessel.name)],
    )
    readings = arrival.placements, arrival.five_foot
    for column, (code, name), boxes in zip(st.columns(2), BAY_CODES.items(), readings, strict=True):
        with column:
            figure = positions_figure(vessel, boxes, Look((), language()), _HEIGHT)
            chart(figure, f"reading-{code}", msg(name))
            st.button(md(name), f"bays-{code}", on_click=answer, args=(code,), width="stretch")
