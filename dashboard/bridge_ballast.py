"""Tries whether a voyage that is planned with full ballast tanks takes more under its bridges.

A box's own advice keeps every other box in its slot. A new plan can use the depth better.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from solver.checking import tank_contents
from solver.domain import InputError, Leg, Plan, Tank, TankContent, Voyage
from solver.planning import Watch, plan_voyage


def fillings(voyage: Voyage, plan: Plan) -> list[tuple[Leg, ...]]:
    """List the voyage's legs with the largest tank full where boxes meet a bridge, then all."""
    if not (hull := voyage.vessel.hull):
        return []
    tanks = sorted((t for t in hull.tanks if t.kind == "ballast"), key=lambda t: -t.capacity_t)
    bound_for = {box.destination for box, _ in plan.ashore}
    farthest = max((at for at, port in enumerate(voyage.ports) if port in bound_for), default=0)
    ahead = voyage.ports[voyage.ports.index(plan.port) : farthest]

    def filled(leg: Leg, full: Sequence[Tank]) -> Leg:
        if leg.port not in ahead or leg.max_air_draught_m is None:
            return leg
        now = tank_contents(hull, leg)
        wanted = dict(leg.tanks) | {
            t.name: t.capacity_t for t in full if now[t.name] < t.capacity_t
        }
        return replace(leg, tanks=tuple(TankContent(*item) for item in wanted.items()))

    found = (tuple(filled(leg, full) for leg in voyage.legs) for full in (tanks[:1], tanks))
    return [legs for legs in dict.fromkeys(found) if legs != voyage.legs]


def with_ballast(voyage: Voyage, plan: Plan, watch: Watch) -> Voyage | None:
    """Return the voyage as planned with the filling that loads most; None if none gains."""
    best = voyage
    for legs in fillings(voyage, plan):
        try:
            tried = plan_voyage(voyage.with_setup(voyage.settings, legs), watch)
        except InputError:
            continue
        if _gains(tried, best, plan.port):
            best = tried
    return None if best is voyage else best


def _gains(tried: Voyage, best: Voyage, port: str) -> bool:
    """Say whether more sails from a call, within limits, and in all, with no later limit broken."""
    pairs = list(zip(tried.departures, best.departures, strict=False))
    if not all(new.planned and new.within_limits >= old.within_limits for new, old in pairs):
        return False
    gained = {new.port: len(old.ashore) - len(new.ashore) for new, old in pairs}
    return tried.last_plan(port).within_limits and gained[port] > 0 and sum(gained.values()) > 0
