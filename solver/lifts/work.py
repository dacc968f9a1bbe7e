"""Give a plan its lifts. The crane works from a printed list, so a stage keeps the last one's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.domain import Box, Placement, Plan, Voyage, with_above
from solver.domain.plan import CraneMove, CraneWork
from solver.lifts import edition2
from solver.lifts.crane import crane_order

_FIRST_EDITION_WITH_LIFTS = 3


def work_of(voyage: Voyage, plan: Plan) -> CraneWork:
    """Return the lifts that a plan keeps, or work them out if it has none that lead to it."""
    if plan.work and _leads_to(voyage, plan, plan.work):
        return plan.work
    if plan.edition < _FIRST_EDITION_WITH_LIFTS:
        stages = [*voyage.plans_at(plan.port)[: plan.stage], plan]
        return list(edition2.printed_work(voyage, stages))[-1]
    return new_work(voyage, plan)


def with_printed_lifts(voyage: Voyage) -> Voyage:
    """Store in the plans of earlier editions the lift numbers that they were printed with."""
    plans: list[Plan] = []
    for port in voyage.ports:
        stages = voyage.plans_at(port)
        old = [plan for plan in stages if plan.edition < _FIRST_EDITION_WITH_LIFTS]
        works = edition2.printed_work(voyage, old) if old else ()
        plans += (replace(p, work=p.work or work) for p, work in zip(old, works, strict=True))
        plans += stages[len(old) :]
    return replace(voyage, plans=tuple(plans))


def new_work(voyage: Voyage, plan: Plan) -> CraneWork:
    """Order the lifts of a plan that is being made."""
    before = voyage.before(plan) if len(voyage.plans_at(plan.port)) >= plan.stage else None
    last = work_of(voyage, before) if before else None
    work = _following(voyage, plan, before, last) if before and last else _first(voyage, plan)
    if plan.port != voyage.ports[-2]:
        return work
    if before and last and _stowage(before.placements) == _stowage(plan.placements):
        return work._replace(final_discharge=last.final_discharge)
    return work._replace(final_discharge=discharge_alone(voyage, voyage.ports[-1], plan.placements))


def _first(voyage: Voyage, plan: Plan) -> CraneWork:
    """Order a call's discharge and loading together, as the crane's path runs through both."""
    arriving = voyage.arriving(plan.port)
    leaving = {box.id for box, _ in split_by_discharge(plan.port, arriving)[1]}
    planned = _stowage(plan.placements)
    moving = {box.id for box, slot in arriving if (box.id, slot) not in planned}
    off, on = _ordered(voyage, plan, arriving, leaving | moving | {*plan.rehandled})
    lifts = [*(move for move in off if move.id not in leaving), *on]
    done = [move for move in lifts if plan.loaded and (move.off or move.id in plan.loaded)]
    rest = (move for move in lifts if not done or not (move.off or move.id in plan.loaded))
    return CraneWork(tuple(m.id for m in off if m.id in leaving), (*done, *rest), len(done))


def _following(voyage: Voyage, plan: Plan, before: Plan, last: CraneWork) -> CraneWork:
    """Order what is left to do at a later stage."""
    stages = [*voyage.plans_at(plan.port)[: plan.stage], plan]
    start = split_by_discharge(plan.port, voyage.arriving(plan.port))[0]
    now, boxes = edition2._states(voyage, stages, start)[-1], known_boxes(voyage, plan)
    known = known_boxes(voyage, before) | boxes
    lifts = [
        edition2._Lift(number, known[name, len(slot.stacks)], slot, number <= last.done, off)
        for number, (name, slot, off) in enumerate(last.lifts, 1)
    ]
    count = edition2._done_so_far(lifts, start, now)
    if count is not None and edition2._same_work(before, plan, lifts[count:], now):
        return last._replace(done=count)
    past = [x for x in edition2._work(voyage, plan, start, now, lifts, count) if x.loaded]
    printed = [Placement(x.box, x.slot) for x in lifts if not x.off]
    at = Placement(past[-1].box, past[-1].slot) if past else None
    off, on = _ordered(voyage, plan, [*now.untouched, *now.put], now.in_the_way, printed, at)
    done = (CraneMove(x.box.id, x.slot, x.off) for x in past)
    return CraneWork(last.discharge, (*done, *off, *on), len(past))


def _ordered(
    voyage: Voyage,
    plan: Plan,
    aboard: Sequence[Placement],
    lifted: Iterable[str],
    printed: Sequence[Placement] = (),
    last: Placement | None = None,
) -> tuple[list[CraneMove], list[CraneMove]]:
    """Order the lifts that take some of the boxes aboard off, and then complete a plan."""
    lifted = with_above(aboard, {*lifted})
    staying = {box.id for box, _ in aboard} - lifted
    off, on = crane_order(
        voyage,
        plan.port,
        aboard,
        [p for p in aboard if p.box.id in lifted],
        [p for p in plan.placements if p.box.id not in staying],
        printed,
        last,
    )
    return [CraneMove(b.id, s, True) for b, s in off], [CraneMove(b.id, s) for b, s in on]


def discharge_alone(voyage: Voyage, port: str, arriving: Sequence[Placement]) -> tuple[str, ...]:
    """Order the discharge of a call that loads nothing."""
    off, _ = crane_order(voyage, port, arriving, split_by_discharge(port, arriving)[1], ())
    return tuple(box.id for box, _ in off)


def split_by_discharge(
    port: str, arriving: Iterable[Placement]
) -> tuple[list[Placement], list[Placement]]:
    """Return the boxes that the discharge leaves alone, and those that it lifts."""
    upwards = sorted(arriving, key=lambda p: p.slot.tier)
    lifted = with_above(upwards, {box.id for box, _ in upwards if box.destination == port})
    return [p for p in upwards if p.box.id not in lifted], [
        p for p in upwards if p.box.id in lifted
    ]


def known_boxes(voyage: Voyage, plan: Plan) -> dict[tuple[str, int], Box]:
    """Give each box that a plan's lifts may handle, by id and TEU, as it was last corrected."""
    stages = (*voyage.plans_at(plan.port)[: plan.stage], plan)
    stowages = (voyage.arriving(plan.port), *(stage.placements for stage in stages))
    return {(box.id, box.teu): box for placements in stowages for box, _ in placements}


def _leads_to(voyage: Voyage, plan: Plan, work: CraneWork) -> bool:
    """Say whether some lifts turn the ship, as she is after discharge, into a plan."""
    aboard = _stowage(split_by_discharge(plan.port, voyage.arriving(plan.port))[0])
    for name, slot, off in work.lifts:
        if ((name, slot) in aboard) != off:
            return False
        aboard ^= {(name, slot)}
    return aboard == _stowage(plan.placements)


def _stowage(placements: Iterable[Placement]) -> set[tuple[str, object]]:
    return {(box.id, slot) for box, slot in placements}
