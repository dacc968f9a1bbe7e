"""How the ship lies after discharge and after each lift, with its tanks as on leaving."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from solver.checking.condition import (
    Condition,
    Moments,
    cargo_moments,
    cargo_weights,
    combined,
    condition_of,
    condition_with,
)
from solver.domain import Placement, Plan, Voyage, bases_mm
from solver.lifts.order import Lift, lift_order


class LoadingState(NamedTuple):
    lift: Lift | None  # the one just made; None before the first
    moments: Moments
    condition: Condition | None  # None without a hull, or outside its table


def after_discharge(voyage: Voyage, plan: Plan) -> LoadingState:
    """Return the state before the first lift, with only the through cargo aboard."""
    through = [p for p in plan.placements if p.box.origin != plan.port]
    condition = condition_of(voyage.vessel, through, voyage.leg(plan.port))
    return LoadingState(None, cargo_moments(voyage.vessel, through), condition)


def loading_states(voyage: Voyage, plan: Plan) -> Iterator[LoadingState]:
    """Yield the state after each lift of `lift_order`."""
    vessel, leg = voyage.vessel, voyage.leg(plan.port)
    through = [p for p in plan.placements if p.box.origin != plan.port]
    weights = dict(zip(plan.placements, cargo_weights(vessel, plan.placements)[0], strict=True))
    bases = bases_mm(vessel, plan.placements)
    cargo, tops = combined([weights[p] for p in through]), cargo_weights(vessel, through)[1]
    heeling, trimming = cargo_moments(vessel, through)
    for lift in lift_order(voyage, plan):
        box, slot = placement = Placement(lift.box, lift.slot)
        own = cargo_moments(vessel, [placement])
        heeling, trimming = heeling + own.heeling_tm, trimming + own.trimming_tm
        cargo = combined([cargo, weights[placement]])
        top = (bases[box.id] + box.height_mm + box.over_height_mm) / 1000
        tops |= {bay: max(top, tops.get(bay, 0.0)) for bay, _ in slot.stacks}
        condition = condition_with(vessel.hull, leg, [cargo], tops) if vessel.hull else None
        yield LoadingState(lift, Moments(heeling, trimming), condition)


def worst_moment(voyage: Voyage, plan: Plan) -> LoadingState | None:
    """Find the lift that leaves the greatest list, or without a hull the greatest heeling moment.

    It is None where the port loads nothing.
    """
    return max(loading_states(voyage, plan), key=_heel, default=None)


def _heel(state: LoadingState) -> tuple[float, float]:
    moment = abs(state.moments.heeling_tm)
    if state.condition is None:
        return 0.0, moment
    angle = state.condition.list_deg
    return math.inf if angle is None else abs(angle), moment
