"""Give a plan the status and cause for the limits that boxes break where they stand."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from solver.domain import Leg, Outlook, Placement, Plan, Vessel, Voyage, by_stack, stack_weight_kg
from solver.planning.explanations.out_of_limits import (
    beyond_balance,
    beyond_hull_limits,
    heavy_side,
    sentences,
)
from solver.problem import Splits, Splitter
from solver.text import Message, msg, tonnes

_MOST_STACKS = 3  # that a cause names


def beyond_hard_limits(
    vessel: Vessel, leg: Leg, placements: Collection[Placement]
) -> dict[str, list[Message]]:
    """Word the breaches, by the checker's names, of limits that only a fact may break."""
    found: dict[str, list[Message]] = {}
    if (tiers := leg.max_tiers) is not None and (
        high := sum(slot.level > tiers for _, slot in placements)
    ):
        found["leg_tiers"] = [msg("voyage.facts_too_high", count=high, limit=tiers)]
    kg = sum(box.weight_kg for box, _ in placements)
    if leg.max_cargo_kg is not None and kg > leg.max_cargo_kg:
        limit = tonnes(leg.max_cargo_kg)
        found["leg_weight"] = [msg("voyage.facts_too_heavy", cargo=tonnes(kg), limit=limit)]
    heavy = [
        msg(
            "voyage.facts_overload_stack", bay=bay, row=row, weight=tonnes(load), limit=tonnes(most)
        )
        for (bay, row), stack in sorted(by_stack(placements).items())
        if (bay, row) in vessel.stacks
        if (load := stack_weight_kg(stack)) > (most := vessel.stacks[bay, row].weight_kg)
    ]
    if (more := len(heavy) - _MOST_STACKS) > 0:
        heavy[_MOST_STACKS:] = [msg("voyage.facts_overload_more", count=more)]
    return found | {"stack_weight": heavy} if heavy else found


def broken_limits(voyage: Voyage, port: str, placements: Sequence[Placement]) -> list[Message]:
    """Word every limit that a departure breaks."""
    vessel, leg = voyage.vessel, voyage.leg(port)
    hard = beyond_hard_limits(vessel, leg, placements).values()
    tilts = (
        msg(
            "voyage.facts_unbalanced",
            side=heavy_side(axis, kg),
            tilt=tonnes(abs(kg)),
            limit=tonnes(most),
        )
        for axis, kg, most in beyond_balance(vessel, placements)
    )
    hull = beyond_hull_limits(vessel, leg, placements)
    return [*(part for parts in hard for part in parts), *tilts, *hull]


def with_fixed_breaches(
    voyage: Voyage, plan: Plan, fixed: Sequence[Placement], splits: Splits
) -> Plan:
    """Add to a plan's status and outlook the limits that its fixed boxes break."""
    if not fixed or not plan.planned:
        return plan
    vessel, ports = voyage.vessel, voyage.ports[voyage.ports.index(plan.port) :]
    splitter = Splitter(ports, splits)
    staying, _ = splitter.fixed_parts(fixed)
    outlook = {ahead.port: ahead for ahead in plan.outlook}
    for at, port in enumerate(ports[1:-1], start=1):
        staying = [p for p in staying if splitter.end(p.box) > at]
        if rules := beyond_hard_limits(vessel, voyage.leg(port), staying):
            ahead = outlook.get(port, Outlook(port, 0, 0))
            outlook[port] = ahead._replace(broken=tuple(dict.fromkeys((*ahead.broken, *rules))))
    plan = replace(plan, outlook=tuple(outlook[port] for port in ports if port in outlook))
    stay = msg("voyage.facts_stay")
    # The search sees a box across unpaired bays as two, so its heights may be a little off.
    unpaired = any(box.teu == 2 and vessel.forty_bay(s.bay) != s.bay for box, s in fixed)
    if unpaired or beyond_hard_limits(vessel, voyage.leg(plan.port), fixed):
        return _restated(plan, broken_limits(voyage, plan.port, plan.placements), stay)
    if plan.cause and (
        plan.loaded or plan.pinned or plan.settled or voyage.aboard or voyage.sailed
    ):
        return replace(plan, cause=sentences([plan.cause, stay]))
    return plan


def with_sailed_restated(voyage: Voyage) -> Voyage:
    """Give the plans that have sailed the status that today's limits on their legs call for."""
    plans = []
    for plan in voyage.plans:
        if plan.planned and plan.port in voyage.ports[: voyage.sailed]:
            broken = broken_limits(voyage, plan.port, plan.placements)
            if bool(broken) == plan.within_limits:
                plan = _restated(plan, broken, msg("voyage.facts_sailed"))
        plans.append(plan)
    return voyage if tuple(plans) == voyage.plans else replace(voyage, plans=tuple(plans))


def _restated(plan: Plan, broken: Sequence[Message], why: Message) -> Plan:
    if broken:
        return replace(plan, status="out-of-limits", cause=sentences([*broken, why]))
    return plan if plan.within_limits else replace(plan, status="feasible", cause=None)
