"""Give a plan its lifts: those on record, and then the way from there to the plan.

The crane works from a printed list, so a stage keeps the last one's order as far as it can.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.domain import Box, Placement, Plan, Slot, Voyage, with_above
from solver.domain.plan import CraneMove, CraneWork
from solver.domain.record import Record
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
    before = _before(voyage, plan)
    record = record_of(voyage, before) if before else on_arrival(voyage, plan.port)
    work = new_work(voyage, plan, record)
    # A plan that was built by hand has only its marks to say what is done.
    marked = plan.loaded - (record.loaded - record.in_the_way_of(plan.placements))
    implied = (x for x in work.to_do if marked and (x.off or x.id in marked))
    return work.ticking([*work.made, *implied])


def record_of(voyage: Voyage, plan: Plan) -> Record:
    """Return where each box really is at a plan's stage."""
    work = work_of(voyage, plan)
    return Record(_slots(voyage.arriving(plan.port)), work.discharge, work.made)


def on_arrival(voyage: Voyage, port: str, leaving: Iterable[str] | None = None) -> Record:
    """Return a call's record after the discharge, by default of the boxes that are bound there."""
    arriving = voyage.arriving(port)
    names = _bound_for(port, arriving) if leaving is None else {*leaving}
    return Record(_slots(arriving), sorted(with_above(arriving, names)))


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


def new_work(voyage: Voyage, plan: Plan, record: Record) -> CraneWork:
    """Order the lifts of a plan that is being made, after those of the record."""
    before = _before(voyage, plan)
    last = work_of(voyage, before) if before else None
    work = _call_work(voyage, plan, record, dict(voyage.printed).get(plan.port, last))
    if plan.port != voyage.ports[-2]:
        return work._replace(final_discharge=())
    if before and last and _slots(before.placements) == _slots(plan.placements):
        return work._replace(final_discharge=last.final_discharge)
    return work._replace(final_discharge=discharge_alone(voyage, voyage.ports[-1], plan.placements))


def _call_work(voyage: Voyage, plan: Plan, record: Record, printed: CraneWork | None) -> CraneWork:
    lifted = record.in_the_way_of(plan.placements)
    off = {CraneMove(name, record.aboard[name], off=True) for name in lifted}
    on = [p for p in plan.placements if p.box.id in lifted or p.box.id not in record.aboard]
    to_do = off | {CraneMove(box.id, slot) for box, slot in on}
    made = record.lifts
    if printed and _can_discharge(record, printed.discharge):
        if Counter(printed.lifts) == Counter([*made, *to_do]):
            work = printed.ticking(made)
            if _possible(record, [*work.made, *work.to_do]) and _possible(record, work.lifts):
                return work
        discharge = printed.discharge
    elif made:
        discharge = discharge_alone(voyage, plan.port, voyage.arriving(plan.port), record.discharge)
    else:
        return _first_work(voyage, plan, record, lifted, on)
    in_turn = printed.ticking(made).made if printed else []
    if len(in_turn) == len(made) and _possible(record, in_turn):
        made = in_turn
    rest = [lift for lift in printed.lifts if lift in to_do] if printed else []
    if len(rest) != len(to_do) or not _possible(record, [*made, *rest]):
        rest = _next_lifts(voyage, plan, record, lifted, on, printed)
    return CraneWork(discharge, (*made, *rest), len(made))


def _first_work(
    voyage: Voyage, plan: Plan, record: Record, lifted: set[str], on: Sequence[Placement]
) -> CraneWork:
    """Order a call's discharge and loading together, as the crane's path runs through both."""
    arriving, leaving = voyage.arriving(plan.port), {*record.discharge}
    coming_off = [p for p in arriving if p.box.id in leaving or p.box.id in lifted]
    off, on = crane_order(voyage, plan.port, arriving, coming_off, on)
    discharge = tuple(box.id for box, _ in off if box.id in leaving)
    return CraneWork(discharge, tuple(_moves([p for p in off if p.box.id in lifted], on)))


def _next_lifts(
    voyage: Voyage,
    plan: Plan,
    record: Record,
    lifted: set[str],
    on: Sequence[Placement],
    printed: CraneWork | None,
) -> list[CraneMove]:
    """Order the lifts that are left, where they differ from those that were printed."""
    boxes = KnownBoxes(voyage, plan)
    aboard = [boxes.placed(name, slot) for name, slot in record.aboard.items()]
    turns = [x for x in printed.lifts if not x.off and x.id in boxes] if printed else []
    off, on = crane_order(
        voyage,
        plan.port,
        aboard,
        [p for p in aboard if p.box.id in lifted],
        on,
        [boxes.placed(name, slot) for name, slot, _ in turns],
        boxes.placed(*record.lifts[-1][:2]) if record.lifts else None,
    )
    return _moves(off, on)


def discharge_alone(
    voyage: Voyage, port: str, arriving: Sequence[Placement], leaving: Iterable[str] | None = None
) -> tuple[str, ...]:
    """Order a discharge with no regard to a loading."""
    names = with_above(arriving, _bound_for(port, arriving) if leaving is None else {*leaving})
    off, _ = crane_order(voyage, port, arriving, [p for p in arriving if p.box.id in names], ())
    return tuple(box.id for box, _ in off)


class KnownBoxes(dict[str, Box]):
    """Each box that a plan's lifts may handle, as it was last corrected."""

    def __init__(self, voyage: Voyage, plan: Plan) -> None:
        super().__init__((box.id, box) for box, _ in voyage.arriving(plan.port))
        for stage in (*voyage.plans_at(plan.port)[: plan.stage], plan):
            self.update((box.id, box) for box in (*stage.booked, *stage.held))

    def placed(self, name: str, slot: Slot) -> Placement:
        """Put a box in a slot. One whose length was corrected since has that of the slot."""
        box, teu = self[name], len(slot.stacks)
        return Placement(box if box.teu == teu else replace(box, length_ft=20 * teu), slot)


def _before(voyage: Voyage, plan: Plan) -> Plan | None:
    return voyage.before(plan) if len(voyage.plans_at(plan.port)) >= plan.stage else None


def _leads_to(voyage: Voyage, plan: Plan, work: CraneWork) -> bool:
    """Say whether some lifts turn the ship, as she arrives, into a plan."""
    aboard = _slots(voyage.arriving(plan.port))
    if not {*work.early} <= {*range(work.done + 1, len(work.lifts) + 1)}:
        return False
    if not {lift.id for lift in work.lifts} <= KnownBoxes(voyage, plan).keys():
        return False
    if not all(aboard.pop(name, None) for name in work.discharge):
        return False
    for name, slot, off in work.lifts:
        if aboard.pop(name, None) != (slot if off else None):
            return False
        if not off:
            aboard[name] = slot
    return aboard == _slots(plan.placements)


def _possible(record: Record, lifts: Sequence[CraneMove]) -> bool:
    """Say whether a crane could make these lifts in this order, after a record's discharge."""
    return record.with_lifts(lifts).lifts == list(lifts)


def _can_discharge(record: Record, order: Sequence[str]) -> bool:
    """Say whether an order is one for a record's discharge, from the slots that it arrives in."""
    if sorted(order) != sorted(record.discharge):
        return False
    lifts = [CraneMove(name, record.arrived[name], off=True) for name in order]
    return _possible(Record(record.arrived), lifts)


def _moves(off: Iterable[Placement], on: Iterable[Placement]) -> list[CraneMove]:
    return [*(CraneMove(b.id, s, off=True) for b, s in off), *(CraneMove(b.id, s) for b, s in on)]


def _bound_for(port: str, arriving: Iterable[Placement]) -> set[str]:
    return {box.id for box, _ in arriving if box.destination == port}


def _slots(placements: Iterable[Placement]) -> dict[str, Slot]:
    return {box.id: slot for box, slot in placements}
