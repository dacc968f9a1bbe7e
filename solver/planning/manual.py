"""The planner's own moves and swaps."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from solver.domain import (
    Action,
    Box,
    InputError,
    Move,
    Placement,
    Plan,
    Slot,
    Swap,
    Voyage,
    boxes_to_handle,
    figures,
    reslotted,
)
from solver.planning.limit_status import broken_limits
from solver.planning.naming import heavier_above
from solver.problem import Cargo, policy_of
from solver.text import msg


def hand_moves(voyage: Voyage, plan: Plan, actions: Iterable[Action]) -> dict[str, Slot]:
    """Find where the planner wants each box."""
    boxes = Cargo.of(plan).stowing
    slots = {box.id: slot for box, slot in plan.placements}
    wanted: dict[str, Slot] = {}

    def movable(name: str, aboard: bool) -> Box:
        if name not in boxes or (aboard and name not in slots):
            raise InputError(msg("voyage.not_movable", id=name, port=plan.port))
        if name in plan.loaded:
            raise InputError(msg("voyage.already_loaded", id=name))
        return boxes[name]

    for action in actions:
        if isinstance(action, Move):
            slot, box = Slot(*action.slot), movable(action.id, aboard=False)
            slot = (
                slot._replace(bay=voyage.vessel.forty_bay(slot.bay) or 0) if box.teu == 2 else slot
            )
            exists = all(stack in voyage.vessel.stacks for stack in slot.stacks)
            if not exists or len(slot.stacks) != box.teu or slot.tier % 2 or slot.level < 1:
                raise InputError(msg("voyage.no_such_slot", slot=str(Slot(*action.slot))))
            wanted[box.id] = slot
        elif isinstance(action, Swap):
            a, b = movable(action.first, aboard=True), movable(action.second, aboard=True)
            if a.teu != b.teu:
                raise InputError(msg("voyage.swap_lengths", first=a.id, second=b.id))
            wanted[a.id], wanted[b.id] = slots[b.id], slots[a.id]
        slots |= wanted
    return wanted


def by_hand(voyage: Voyage, plan: Plan, actions: Iterable[Action]) -> Plan:
    """Make the next stage from these moves and nothing else. Unchecked: it may break rules."""
    wanted = hand_moves(voyage, plan, actions)
    placements = _restacked(plan, wanted)
    f1, f2, moved = figures(plan.placements, placements)
    within = not broken_limits(voyage, plan.port, placements)
    weighed = policy_of(voyage).keeps_slots and not voyage.vessel.hull
    cause = msg("cause.by_hand") if wanted or plan.cause is None else plan.cause
    return replace(
        plan,
        stage=plan.stage + 1,
        status="feasible" if within else "out-of-limits",
        placements=tuple(placements),
        ashore=tuple(left for left in plan.ashore if left.box.id not in wanted),
        f1=f1,
        f2=f2,
        moved=moved,
        reslotted=reslotted(plan.placements, placements),
        lbm2=0,
        widened=None,
        cause=None if within else cause,
        outlook=() if wanted else plan.outlook,
        pinned=plan.pinned | wanted.keys(),
        restows=(),
        work=None,
        settled=plan.settled - boxes_to_handle(plan.placements, placements),
        rehandled=(*plan.rehandled, *(box.id for box in plan.landed if box.id in wanted)),
        heavier_above=heavier_above(plan.port, placements) if weighed else (),
    )


def _restacked(plan: Plan, wanted: Mapping[str, Slot]) -> list[Placement]:
    """Put each moved box in at its tier. The others rise above it, or drop into its old slot."""
    boxes = Cargo.of(plan).stowing
    staying = [p for p in plan.placements if p.box.id not in wanted]
    coming = [Placement(boxes[name], slot) for name, slot in wanted.items()]
    height: Counter[tuple[int, int]] = Counter()
    placements = []
    movable = boxes.keys() - plan.loaded
    # Lowest first; a moved box goes in as soon as its stack has risen to its tier.
    queue = sorted(staying, key=lambda p: -p.slot.tier)
    coming.sort(key=lambda p: p.slot.tier)
    while queue or coming:
        rival = queue[-1].slot.stacks if queue else None
        due = next(
            (
                p
                for p in coming
                if rival is None
                or any(s in rival and height[s] + 1 >= p.slot.level for s in p.slot.stacks)
            ),
            None,
        )
        if due:
            coming.remove(due)
        box, slot = due or queue.pop()
        level = max(height[stack] for stack in slot.stacks) + 1
        if box.id not in movable:  # a fact doesn't settle, even over a gap
            level = max(level, slot.level)
        dict.update(height, dict.fromkeys(slot.stacks, level))
        placements.append(Placement(box, slot._replace(tier=2 * level)))
    return placements
