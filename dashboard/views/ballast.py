"""Ballast advice, with the button that gives it to the leg."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import streamlit as st

from dashboard.editing import change
from dashboard.session import View
from dashboard.widgets import md, notice, plain, safely
from solver.checking import ballast_advice, ballast_cure
from solver.domain import Leg, Placement, Vessel
from solver.text import Message


def show_ballast(view: View, key: str) -> None:
    """Say which ballast would bring the shown plan within its limits, if any would."""
    voyage, plan = view.voyage, view.plan
    if plan.status != "out-of-limits":
        return
    if not (found := _cure(voyage.vessel, plan.placements, voyage.leg(plan.port))):
        return
    advice, leg = found
    notice("info", plain(advice))
    legs = (*(other for other in voyage.legs if other.port != leg.port), leg)
    st.button(
        md("screen_condition.apply_ballast"),
        key,
        help=md("screen_setup.replans"),
        icon=":material/water_drop:",
        disabled=view.locked,
        on_click=safely(change, view, voyage.with_setup(voyage.settings, legs)),
    )


@lru_cache(maxsize=16)  # the search is too slow to repeat on every click
def _cure(
    vessel: Vessel, placements: tuple[Placement, ...], leg: Leg
) -> tuple[Message, Leg] | None:
    tanks = ballast_cure(vessel, placements, leg)
    advice = tanks and ballast_advice(vessel, placements, leg)
    return (advice, replace(leg, tanks=tanks)) if tanks and advice else None
