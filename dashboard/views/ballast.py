"""Ballast advice, with the button that gives it to the leg."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial

import streamlit as st

from dashboard.bridge_ballast import fillings, with_ballast
from dashboard.editing import change
from dashboard.session import View, tab
from dashboard.widgets import md, notice, plain, safely, wait_for
from solver.checking import ballast_advice, ballast_cure
from solver.checking.statements import listed
from solver.domain import Leg, Placement, Plan, TankContent, Vessel, Voyage
from solver.jobs import Job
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
    _button(view, key, lambda: voyage.with_setup(voyage.settings, legs))


def show_bridge_ballast(view: View) -> None:
    """Try full tanks where a bridge keeps boxes ashore and no reason names any. Offer a gain."""
    own, asked = tab(), (view.saved.revision, view.plan.port)
    if own.ballast and (view.solve or own.ballast[0] != asked):
        own.ballast[1].cancel()
        own.ballast = None
    if not _worth_a_trial(view):
        return
    own.ballast = own.ballast or (asked, Job(partial(with_ballast, view.voyage, view.plan)))
    if not (job := own.ballast[1]).done:
        wait_for(job, "screen_loading.seeking_ballast")
    elif tried := job.result():
        notice("info", plain(_tried_gain(view.voyage, tried, view.plan)))
        _button(view, "ballast", lambda: tried)


def _worth_a_trial(view: View) -> bool:
    voyage, plan = view.voyage, view.plan
    if view.locked or not view.latest or not plan.planned or not voyage.finished:
        return False
    if not plan.within_limits and _cure(voyage.vessel, plan.placements, voyage.leg(plan.port)):
        return False
    parts = (part for reason in {reason for _, reason in plan.ashore} for part in _within(reason))
    bridge = any("air_draught" in part.key for part in parts)
    return bridge and not _for_boxes_ashore(voyage, plan) and bool(fillings(voyage, plan))


def _tried_gain(voyage: Voyage, tried: Voyage, plan: Plan) -> Message:
    steps = []
    for leg in tried.legs:
        if filled := [tank for tank in leg.tanks if tank not in voyage.leg(leg.port).tanks]:
            tanks = listed([msg("condition.tank_with", tank=name, t=t) for name, t in filled])
            fill = msg("condition.fill", tanks=tanks)
            steps.append(msg("screen_condition.steps_from", port=leg.port, steps=fill))
    count = len(plan.ashore) - len(tried.last_plan(plan.port).ashore)
    gain = msg("screen_loading.ballast_tried", count=count, steps=joined(steps) or "")
    hull = voyage.vessel.hull
    return msg("condition.estimate", statement=gain) if hull and hull.estimated else gain


def _button(view: View, key: str, ballasted: Callable[[], Voyage]) -> None:
    st.button(
        md("screen_condition.apply_ballast"),
        key,
        help=md("screen_setup.replans"),
        icon=":material/water_drop:",
        disabled=view.locked,
        on_click=safely(lambda: change(view, ballasted())),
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
