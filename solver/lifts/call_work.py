"""A call's discharge and loading together: the crane's time, and the worst list and trim."""

from __future__ import annotations

import math
from typing import NamedTuple

from solver.checking.in_port import attitudes
from solver.checking.limits import Limit
from solver.domain import CraneTally, Plan, Voyage
from solver.domain.quay import crane_work, port_limits
from solver.lifts.order import Lift, discharge_at, left_aboard, lift_order


class Extreme(NamedTuple):
    """A figure at its worst in port, beside its limit, and the lift that leaves it so."""

    limit: Limit
    lift: Lift
    in_discharge: bool


class WorstInPort(NamedTuple):
    """The greatest list and the greatest trim after any lift of a call."""

    list: Extreme
    trim: Extreme

    @property
    def within(self) -> bool:
        """Whether both keep the limits in port."""
        return self.list.limit.within and self.trim.limit.within


def call_lifts(
    voyage: Voyage, call: str, plan: Plan | None = None
) -> tuple[tuple[Lift, ...], tuple[Lift, ...]]:
    """Return a call's discharge, and the lifts of a stage there: by default its latest."""
    plan = plan or next(reversed(voyage.plans_at(call)), None)
    return discharge_at(voyage, call), lift_order(voyage, plan) if plan and plan.planned else ()


def crane_time(voyage: Voyage, call: str, plan: Plan | None = None) -> CraneTally:
    """Count and time the lifts of `call_lifts`, by the voyage's crane timings."""
    off, on = call_lifts(voyage, call, plan)
    positions = ((lift.slot.bay, lift.box.length_ft) for lift in (*off, *on))
    return crane_work(voyage.vessel, voyage.settings.crane, positions)


def worst_in_port(voyage: Voyage, call: str, plan: Plan | None = None) -> WorstInPort | None:
    """Find the worst list and trim after any lift of `call_lifts`.

    The tanks are as on arrival during the discharge, and as on leaving after it. It is None
    without a hull, and where no lift leaves her within its table.
    """
    vessel = voyage.vessel
    if vessel.hull is None:
        return None
    off, on = call_lifts(voyage, call, plan)
    came_from = voyage.ports[max(voyage.ports.index(call) - 1, 0)]
    states = [
        (state, lift, in_discharge)
        for in_discharge, leg, aboard, lifts in (
            (True, voyage.leg(came_from), voyage.arriving(call), off),
            (False, voyage.leg(call), left_aboard(voyage, call), on),
        )
        for lift, state in zip(
            lifts,
            attitudes(vessel, leg, aboard, ((x.box, x.slot, x.off) for x in lifts)),
            strict=True,
        )
        if state
    ]
    if not states:
        return None
    degrees, metres = port_limits(vessel.hull)
    listing = max(states, key=lambda s: math.inf if s[0].list_deg is None else abs(s[0].list_deg))
    trimmed = max(states, key=lambda s: abs(s[0].trim_m))
    return WorstInPort(
        Extreme(Limit("list_in_port", listing[0].list_deg, -degrees, degrees), *listing[1:]),
        Extreme(Limit("trim_in_port", trimmed[0].trim_m, -metres, metres), *trimmed[1:]),
    )
