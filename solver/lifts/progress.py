"""How the ship lies after discharge and after each lift, with its tanks as on leaving."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from solver.checking.condition import (
    Condition,
    Moments,
    PointWeight,
    cargo_moments,
    combined,
    condition_of,
    condition_with,
)
from solver.domain import Placement, Plan, StackId, Vessel, Voyage
from solver.lifts.order import Lift, left_aboard, lift_order


class LoadingState(NamedTuple):
    """The cargo's moments and the ship's condition at one point of the loading."""

    lift: Lift | None  # the one just made; None before the first
    moments: Moments
    condition: Condition | None  # None without a hull, or outside its table


def after_discharge(voyage: Voyage, plan: Plan) -> LoadingState:
    """Return the state before the first lift: the through cargo, less what overstowed."""
    through = left_aboard(voyage, plan.port)
    condition = condition_of(voyage.vessel, through, voyage.leg(plan.port))
    return LoadingState(None, cargo_moments(voyage.vessel, through), condition)


def loading_states(voyage: Voyage, plan: Plan) -> Iterator[LoadingState]:
    """Yield the state after each lift of `lift_order`."""
    vessel, leg = voyage.vessel, voyage.leg(plan.port)
    ship = _Ship(vessel)
    for placement in left_aboard(voyage, plan.port):
        ship.put_on(placement)
    for lift in lift_order(voyage, plan):
        (ship.take_off if lift.off else ship.put_on)(Placement(lift.box, lift.slot))
        hull = vessel.hull
        condition = condition_with(hull, leg, ship.halves, ship.tops) if hull else None
        yield LoadingState(lift, ship.moments, condition)


def worst_moment(voyage: Voyage, plan: Plan) -> LoadingState | None:
    """Find the state with the greatest list, or without a hull the greatest heeling moment.

    It has no lift if that is the state after discharge, and is None where the port loads nothing.
    """
    states = list(loading_states(voyage, plan))
    return max([*states, after_discharge(voyage, plan)], key=_heel) if states else None


def _heel(state: LoadingState) -> tuple[float, float]:
    """Rank a state by its list, then by its heeling moment. No positive GM is the worst."""
    moment = abs(state.moments.heeling_tm)
    if state.condition is None:
        return 0.0, moment
    angle = state.condition.list_deg
    return math.inf if angle is None else abs(angle), moment


class _Ship:
    """The cargo aboard, with running sums."""

    def __init__(self, vessel: Vessel) -> None:
        self.vessel, self.moments = vessel, Moments(0.0, 0.0)
        self.halves = [combined([]), combined([])]  # aft and fore: together they keep the bending
        self.tops: dict[int, float] = {}  # of each 20 ft bay, in metres
        self._stacks: dict[StackId, list[_Standing]] = {key: [] for key in vessel.stacks}

    def put_on(self, placement: Placement) -> None:
        (box, slot), vessel = placement, self.vessel
        base = max(
            stack[-1].bears_at if (stack := self._stacks[key]) else vessel.stacks[key].floor_m
            for key in slot.stacks
        )
        height = (box.height_mm + box.over_height_mm) / 1000
        z = base + height * (vessel.hull.box_cg if vessel.hull else 0.5)
        weight = PointWeight(
            box.weight_kg / 1000, vessel.bay_x(slot.bay), vessel.row_y(slot.row), z
        )
        for key in slot.stacks:
            self._stacks[key].append(_Standing(weight, base + box.height_mm / 1000, base + height))
        self._count(placement, weight, 1)

    def take_off(self, placement: Placement) -> None:
        lifted = [self._stacks[key].pop() for key in placement.slot.stacks]
        self._count(placement, lifted[0].weight, -1)

    def _count(self, placement: Placement, weight: PointWeight, sign: int) -> None:
        fore = self.vessel.hull is not None and weight.x > self.vessel.hull.length_m / 2
        cargo = combined([self.halves[fore], weight._replace(t=sign * weight.t)])
        self.halves[fore] = cargo if cargo.t > 1e-6 else combined([])
        own = cargo_moments(self.vessel, [placement])
        self.moments = Moments(*(a + sign * b for a, b in zip(self.moments, own, strict=True)))
        for bay, _ in placement.slot.stacks:
            stacks = (self._stacks.get((bay, row)) for row in self.vessel.row_numbers)
            self.tops.pop(bay, None)
            if tops := [stack[-1].top for stack in stacks if stack]:
                self.tops[bay] = max(tops)


class _Standing(NamedTuple):
    """A box in a stack: its weight, and two heights above the keel."""

    weight: PointWeight
    bears_at: float  # the height of its corner castings
    top: float  # over-height included
