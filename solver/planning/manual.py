"""The planner's own moves, and the boxes that the planner has fixed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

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
    by_stack,
    figures,
    reslotted,
)
from solver.planning.causes import beyond_balance, beyond_hull_limits
from solver.planning.placing import heavier_above
from solver.problem import Cargo, with_beneath
from solver.rules import TRAITS
from solver.text import msg


def hand_moves(voyage: Voyage, plan: Plan, actions: Iterable[Action]) -> dict[str, Slot]:
    """Find where the planner wants each box."""
    boxes = {box.id: box for box in plan.booked}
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
    boxes = {box.id: box for box in plan.booked}
    staying = [p for p in plan.placements if p.box.id not in wanted]
    coming = [Placement(boxes[name], slot) for name, slot in wanted.items()]
    height: Counter[tuple[int, int]] = Counter()
    placements = []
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
        dict.update(height, dict.fromkeys(slot.stacks, level))
        placements.append(Placement(box, slot._replace(tier=2 * level)))
    f1, f2, moved = figures(plan.placements, placements)
    vessel, leg = voyage.vessel, voyage.leg(plan.port)
    broken = [*beyond_balance(vessel, placements), *beyond_hull_limits(vessel, leg, placements)]
    within, weighed = not broken, voyage.settings.rules != "paper" and not vessel.hull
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
        cause=None if within else msg("cause.by_hand"),
        outlook=() if wanted else plan.outlook,
        pinned=plan.pinned | wanted.keys(),
        restows=(),
        heavier_above=heavier_above(plan.port, placements) if weighed else (),
    )


class Anchors(NamedTuple):
    fixed: tuple[Placement, ...]  # through cargo, and pinned or loaded boxes with all beneath
    confined: dict[str, Slot]  # pinned boxes that lost their footing: they keep their stack
    restows: tuple[str, ...]


def anchors(plan: Plan, cargo: Cargo, wanted: dict[str, Slot]) -> Anchors:
    """Find what stays where it is in `plan`. `wanted` boxes are to go to other stacks."""
    # A count may have taken a box beneath one that this very event marks; then that box goes.
    for name in sorted(cargo.leaving & with_beneath(plan, cargo.pinned | cargo.loaded)):
        cargo.leaving.remove(name)
        del cargo.booked[name]
    cargo.loaded = with_beneath(plan, cargo.loaded) & cargo.booked.keys() & cargo.slots.keys()
    cargo.pinned &= cargo.slots.keys() | wanted.keys()
    lifted = {
        box.id
        for box, _ in plan.placements
        if box.origin == plan.port
        and (box.id not in cargo.booked or box.id in wanted or _recast(box, cargo))
    }
    restows = []
    if (cargo.pinned | cargo.loaded) - wanted.keys():
        stacks = by_stack(plan.placements)
        for box, slot in sorted(plan.placements, key=lambda p: p.slot.tier):
            beneath = (p for stack in slot.stacks for p in stacks[stack] if p.slot.tier < slot.tier)
            if box.id not in lifted and any(below.box.id in lifted for below in beneath):
                lifted.add(box.id)
            if box.id in lifted and box.id in cargo.loaded:
                restows.append(box.id)
    cargo.loaded -= lifted
    confined = {name: cargo.slots[name] for name in sorted(cargo.pinned & lifted - wanted.keys())}
    held_fast = with_beneath(plan, (cargo.pinned | cargo.loaded) - lifted)
    fixed = tuple(
        Placement(cargo.booked.get(box.id, box), slot)
        for box, slot in plan.placements
        if box.origin != plan.port or box.id in held_fast
    )
    return Anchors(fixed, confined | wanted, tuple(restows))


def _recast(old: Box, cargo: Cargo) -> bool:
    """Say whether a box was amended in a way that its place depends on."""
    new = cargo.booked[old.id]
    return any(
        getattr(old, name) != getattr(new, name)
        for name in ("destination", "weight_kg", "length_ft", "height_mm")
    ) or any(trait(old) != trait(new) for trait in TRAITS)
