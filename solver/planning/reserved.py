"""Keep a call's cargo out of the slots that later calls have loaded, pinned or blocked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from solver.domain import Block, Plan, Slot, Voyage, with_above, with_below
from solver.domain.facts import later_events
from solver.planning.stage_planner import StagePlanner
from solver.problem import Start

_RETRIES = 3  # each closes the stacks that were trespassed on, and the last all that could be


def clear_of_later_facts(
    planner: StagePlanner, start: Start, solve: Callable[[StagePlanner, Start], Plan]
) -> Plan:
    """Plan a stage, and again with stacks closed if it carries a box into a reserved slot."""
    voyage, plan = planner.voyage, solve(planner, start)
    order = {call: at for at, call in enumerate(voyage.ports)}
    reserved = reserved_slots(voyage, plan.port)
    for retry in range(1, _RETRIES + 1) if reserved else ():
        fixed = {box.id for box, _ in start.fixed}
        trespasses = {
            cell: box.id
            for box, slot in plan.placements
            for cell in (Slot(*key, slot.tier) for key in slot.stacks)
            if box.id not in fixed and cell in reserved
            if order.get(box.destination, len(order)) > reserved[cell]
        }
        if not trespasses:
            break
        closed = start.closed.union(trespasses if retry < _RETRIES else reserved)
        planner, start = _closing(
            planner, replace(start, closed=closed), plan, {*trespasses.values()}
        )
        plan = solve(planner, start)
    return plan


def reserved_slots(voyage: Voyage, port: str) -> dict[Slot, int]:
    """Map each 20 ft slot that a later call needs to the first such call's place in the route."""
    needs: list[tuple[str, Slot]] = []
    for event in later_events(voyage, port, len(voyage.events_at(port))):
        facts = (fact for fact in event.facts or () if fact.state not in ("lifted", "discharged"))
        needs += [(fact.port, fact.slot) for fact in facts if fact.state != "kept"]
        blocks = (action for action in event.actions if isinstance(action, Block) and action.on)
        needs += [(event.port, slot) for block in blocks for slot in block.slots]
    later = {call: at for at, call in enumerate(voyage.ports) if at > voyage.ports.index(port)}
    latest_first = sorted(((later[c], slot) for c, slot in needs if c in later), reverse=True)
    return {Slot(*key, slot.tier): at for at, slot in latest_first for key in slot.stacks}


def _closing(
    planner: StagePlanner, start: Start, plan: Plan, trespassers: set[str]
) -> tuple[StagePlanner, Start]:
    """Leave in the closed stacks the boxes that are out of them in time."""
    if planner.cargo.leaving or planner.voyage.settings.restows:  # the search chooses which move
        return planner, start
    stacks = {slot[:2] for slot in start.closed}
    inside = {box.id for box, slot in plan.placements if not stacks.isdisjoint(slot.stacks)}
    staying = with_below(plan.placements, inside - with_above(plan.placements, trespassers))
    staying -= {box.id for box, _ in start.fixed}
    fixed_boxes = replace(planner.fixed_boxes, settled=planner.fixed_boxes.settled | staying)
    fixed = (*start.fixed, *(p for p in plan.placements if p.box.id in staying))
    return replace(planner, fixed_boxes=fixed_boxes, provable=False), replace(start, fixed=fixed)
