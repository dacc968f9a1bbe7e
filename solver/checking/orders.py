"""Rules that come from the planner's own orders: blocks, pins and boxes already loaded."""

from __future__ import annotations

from solver.checking.stage import Findings, Stage, box_at
from solver.domain import Block, MarkLoaded, Pin, Placement, Plan, Slot, StackId
from solver.text import Message, msg


def blocked_slot(stage: Stage) -> Findings:
    blocked = set(stage.previous.blocked if stage.previous else ())
    for action in stage.actions:
        if isinstance(action, Block):
            slots = {Slot(*key, slot.tier) for slot in action.slots for key in slot.stacks}
            blocked = blocked | slots if action.on else blocked - slots
    found = (stage.cells.get((s[:2], s.tier)) for s in sorted(blocked | stage.plan.blocked))
    for placement in dict.fromkeys(found):
        if placement:
            yield 1, msg("checking.blocked_slot", box=box_at(placement))


def pinned_stays(stage: Stage) -> Findings:
    if not (before := stage.before) or not stage.plan.pinned:
        return
    unpinned = {i for a in stage.actions if isinstance(a, Pin) and not a.on for i in a.ids}
    pinned = stage.plan.pinned - stage.by_hand - stage.amended - unpinned
    disturbed = _disturbed(stage, before)
    for was, now in _displaced(stage, before, pinned):
        lowest = disturbed.get(stage.column(was.slot))
        settled = now and now[:2] == was.slot[:2] and lowest and lowest <= was.slot.tier
        if not settled:
            yield 1, msg("checking.pinned_stays", box=box_at(was), where=_where(now))


def loaded_stays(stage: Stage) -> Findings:
    if not (before := stage.before):
        return
    loaded = before.loaded - set(stage.plan.restows)
    for action in stage.actions:
        if isinstance(action, MarkLoaded) and not action.on:
            # Unmarking a box unmarks those that stand on it too.
            loaded = (loaded & stage.plan.loaded) - set(action.ids)
    for was, now in _displaced(stage, before, loaded):
        yield 1, msg("checking.loaded_stays", box=box_at(was), where=_where(now))


def _displaced(
    stage: Stage, before: Plan, names: frozenset[str]
) -> list[tuple[Placement, Slot | None]]:
    """Those of the named boxes that should still sail and have lost their slot."""
    slots: dict[str, Slot | None] = {box.id: None for box, _ in stage.plan.ashore}
    slots.update((box.id, slot) for box, slot in stage.plan.placements)
    return [
        (was, slots[was.box.id])
        for was in before.placements
        if was.box.id in names and slots.get(was.box.id, was.slot) != was.slot
    ]


def _disturbed(stage: Stage, before: Plan) -> dict[StackId, int]:
    """Per column, the lowest tier at which a box left, was amended, or came or went by hand."""
    touched = stage.by_hand | stage.amended
    slots = [s for box, s in before.placements if box.id in touched or box.id not in stage.aboard]
    slots += [stage.aboard[name].slot for name in stage.by_hand if name in stage.aboard]
    return {stage.column(s): s.tier for s in sorted(slots, key=lambda slot: -slot.tier)}


def _where(slot: Slot | None) -> Message:
    return msg("checking.in_slot", slot=str(slot)) if slot else msg("checking.ashore")
