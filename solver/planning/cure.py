"""The fewest restows that bring a plan within the limits that its facts break."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from solver.domain import (
    Event,
    Placement,
    Plan,
    Restow,
    Voyage,
    boxes_to_handle,
    by_stack,
    with_above,
    with_below,
)
from solver.mip import Clock
from solver.planning.rolling import Watch, next_plan
from solver.problem import Splitter

_RETRIED = 8  # restows of a cure that are left out again, one at a time
_RETRY_TIME_SHARE = 0.15  # of the time limit: no such retry starts later


class _Cure(NamedTuple):
    plan: Plan
    lifted: set[str]
    freed: set[str]  # the boxes that it was allowed to lift


def fewest_restows(voyage: Voyage, port: str, watch: Watch | None = None) -> Event | None:
    """Offer the event that cures a call's last plan with the fewest restows that were found.

    It cures every broken limit, here or in the outlook, or else as many as it can. None if no
    limit is broken, or if no restow helps. For tiers and stack weight the fewest is exact.
    """
    voyage.require_open(port)
    plan = voyage.last_plan(port)
    facts = _immovable(plan)
    if not plan.planned or not facts or _shortfall(plan) == (0, 0):
        return None

    def tried(ids: Collection[str]) -> _Cure:
        cured = next_plan(voyage.with_event(_event(plan, ids)), watch)
        lifted = {box.id for box, _ in facts} & boxes_to_handle(plan.placements, cured.placements)
        return _Cure(cured, lifted, {*ids})

    patience = Clock(_RETRY_TIME_SHARE * voyage.settings.time_limit)
    needed, best = _must_lift(voyage, plan, facts), _Cure(plan, set(), set())
    for ids in _growing_lifts(facts, needed):
        last, best = best, min(best, tried(ids), key=_rank)
        if _shortfall(best.plan) == (0, 0) and (best is last or not best.plan.landed):
            break
    for name in sorted(best.lifted - needed)[:_RETRIED]:
        fewer = best.lifted - with_below(facts, {name})
        if name in best.lifted and fewer and patience.left():
            best = min(best, tried(fewer), key=_rank)
    # What is offered is what was tried, so that accepting it gives this very plan.
    while best.lifted and best.lifted != best.freed:
        if (narrower := min(best, tried(best.lifted), key=_rank)) is best:
            break
        best = narrower
    helps = best.lifted and _shortfall(best.plan) < _shortfall(plan)
    return _event(plan, best.freed) if helps else None


def _rank(trial: _Cure) -> tuple[object, ...]:
    plan = trial.plan
    return _shortfall(plan), len(plan.landed), len(plan.ashore), len(trial.lifted), len(trial.freed)


def _event(plan: Plan, ids: Collection[str]) -> Event:
    top_down = sorted(plan.placements, key=lambda p: (-p.slot.tier, p.slot))
    return Event(plan.port, (Restow(tuple(box.id for box, _ in top_down if box.id in ids)),))


def _immovable(plan: Plan) -> list[Placement]:
    movable = {box.id for box, _ in plan.stowed}
    movable -= with_below(plan.placements, plan.loaded | plan.pinned)
    return [p for p in plan.placements if p.box.id not in movable]


def _shortfall(plan: Plan) -> tuple[int, int]:
    return int(not plan.within_limits), sum(len(ahead.broken) for ahead in plan.outlook)


def _must_lift(voyage: Voyage, plan: Plan, facts: Sequence[Placement]) -> set[str]:
    """Return the boxes that any cure must lift: those too high, or too much for their stack."""
    ports = voyage.ports[voyage.ports.index(plan.port) :]
    splitter, needed = Splitter(ports, {}), set()
    for box, slot in splitter.fixed_parts(facts)[0]:
        limits = (voyage.leg(port).max_tiers for port in ports[:-1][: splitter.end(box)])
        if any(limit is not None and slot.level > limit for limit in limits):
            needed.add(box.id)
    for key, stack in by_stack(facts).items():
        load = 0.0
        for box, _ in stack:
            load += box.weight_kg / box.teu
            if load > voyage.vessel.stacks[key].weight_kg:
                needed.add(box.id)
    return with_above(facts, needed)


def _growing_lifts(facts: Sequence[Placement], needed: set[str]) -> Iterator[set[str]]:
    """Yield what must be lifted, and then that with one layer of top boxes after another."""
    ids = set(needed)
    if ids:
        yield set(ids)
    while rest := [p for p in facts if p.box.id not in ids]:
        ids |= {box.id for box, _ in rest} - {
            box.id for stack in by_stack(rest).values() for box, _ in stack[:-1]
        }
        yield set(ids)
