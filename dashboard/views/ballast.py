"""Ballast advice, with the button that gives it to the leg."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import streamlit as st

from dashboard.editing import change
from dashboard.session import View
from dashboard.widgets import md, notice, plain, safely
from solver.checking import ballast_advice, ballast_cure
from solver.domain import Leg, Placement, Plan, TankContent, Vessel, Voyage
from solver.text import Message, msg
from solver.writing.stage_report import joined

_ADVICE = "condition.ballast", "condition.ballast_estimate"


def show_ballast(view: View, key: str) -> None:
    """Offer the ballast that would bring the plan within limits, or take more boxes aboard."""
    voyage, plan = view.voyage, view.plan
    found = None
    if plan.status == "out-of-limits":
        cure = _cure(voyage.vessel, plan.placements, voyage.leg(plan.port))
        found = cure and (cure[0], {plan.port: cure[1]})
    if not (found := found or _for_boxes_ashore(voyage, plan)):
        return
    advice, changed = found
    notice("info", plain(advice))
    legs = tuple(({leg.port: leg for leg in voyage.legs} | changed).values())
    st.button(
        md("screen_condition.apply_ballast"),
        key,
        help=md("screen_setup.replans"),
        icon=":material/water_drop:",
        disabled=view.locked,
        on_click=safely(lambda: change(view, voyage.with_setup(voyage.settings, legs))),
    )


def _for_boxes_ashore(voyage: Voyage, plan: Plan) -> tuple[Message, dict[str, Leg]] | None:
    """Take the tanks from the first reason that names any, so that the button does as it says."""
    for reason in dict.fromkeys(reason for _, reason in plan.ashore):
        advice = [m for m in _within(reason, "ashore.on_leg") if _tank_contents(m)]
        if not advice and _tank_contents(reason):
            advice = list(_within(reason, *_ADVICE))
        legs = {}
        for part in advice:
            leg = voyage.leg(str(dict(part.values).get("port") or _port_of(reason, plan)))
            contents = dict(leg.tanks) | _tank_contents(part)
            legs[leg.port] = replace(leg, tanks=tuple(TankContent(*c) for c in contents.items()))
        if legs:
            return _gain(voyage, plan, dict(zip(legs, advice, strict=False))), legs
    return None


def _gain(voyage: Voyage, plan: Plan, advice: dict[str, Message]) -> Message:
    """Reword each leg's advice by what it gains: the stowage without those boxes needs none."""
    steps = []
    for port, part in advice.items():
        words = dict(next(_within(part, *_ADVICE)).values)["steps"]
        assert isinstance(words, Message)
        here = port == plan.port and len(advice) == 1
        steps.append(words if here else msg("screen_condition.steps_from", port=port, steps=words))
    gain = msg("screen_condition.ballast_gains", count=len(plan.ashore), steps=joined(steps) or "")
    hull = voyage.vessel.hull
    return msg("condition.estimate", statement=gain) if hull and hull.estimated else gain


def _port_of(reason: Message, plan: Plan) -> object:
    ports = (dict(part.values).get("port") for part in _within(reason))
    return next(filter(None, ports), plan.port)


def _tank_contents(advice: Message) -> dict[str, float]:
    filled = (dict(m.values) for m in _within(advice, "condition.tank_with", "condition.bring_to"))
    emptied = (
        m for step in _within(advice, "condition.empty") for m in _within(step, "common.verbatim")
    )
    return {m.text(): 0.0 for m in emptied} | {str(v["tank"]): float(str(v["t"])) for v in filled}


def _within(message: Message, *keys: str) -> Iterator[Message]:
    """Yield a message and all that it is made of, or only those with one of the keys."""
    if not keys or message.key in keys:
        yield message
    for _, value in message.values:
        if isinstance(value, Message):
            yield from _within(value, *keys)


@lru_cache(maxsize=16)  # the search is too slow to repeat on every click
def _cure(
    vessel: Vessel, placements: tuple[Placement, ...], leg: Leg
) -> tuple[Message, Leg] | None:
    tanks = ballast_cure(vessel, placements, leg)
    advice = tanks and ballast_advice(vessel, placements, leg)
    return (advice, replace(leg, tanks=tanks)) if tanks and advice else None
