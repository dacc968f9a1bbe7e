"""Keep to the crane's printed list when an edit has a call's stages planned again."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from solver.domain import Placement, Plan
from solver.planning.stage_planner import StagePlanner
from solver.problem import Start, policy_of


def as_printed(
    planner: StagePlanner, start: Start, plan: Plan, solve: Callable[[StagePlanner, Start], Plan]
) -> Plan:
    """Return a stage's plan, or one as good that changes fewer of the slots on the printed list.

    The stages before it may have taken another course this time, which is nothing to the crane.
    """
    voyage, cargo = planner.voyage, planner.cargo.copy()
    printed = dict(voyage.printed).get(plan.port)
    if not (printed and printed.to_do and policy_of(voyage).keeps_slots):
        return plan
    slots = {lift.id: lift.slot for lift in printed.to_do if not lift.off}

    def rank(made: Plan) -> tuple[int, ...]:
        lifts_off = planner.fixed_boxes.record.in_the_way_of(made.placements)
        changed = sum(slots.get(box.id, slot) != slot for box, slot in made.placements)
        return not made.planned, not made.within_limits, len(made.ashore), len(lifts_off), changed

    if not rank(plan)[-1]:
        return plan
    fixed, boxes = {box.id for box, _ in start.fixed}, cargo.held | cargo.stowing
    cargo.slots = {
        name: slot
        for name, slot in slots.items()
        if name in boxes and name not in fixed and boxes[name].teu == len(slot.stacks)
    }
    former = (*start.fixed, *(Placement(boxes[name], slot) for name, slot in cargo.slots.items()))
    following = replace(planner, cargo=cargo, task="replan", provable=False)
    return min(plan, solve(following, replace(start, previous=former)), key=rank)
