"""Rules that come from the planner's own orders: blocks, pins and boxes already loaded."""

from __future__ import annotations

from solver.checking.findings import Findings, box_at
from solver.checking.stage import StageToCheck
from solver.domain import Block, MarkLoaded, Pin, Placement, Plan, Restow, Slot, StackId, with_above
from solver.text import Message, msg


def blocked_slot(stage: StageToCheck) -> Findings:
    """Find the boxes that this stage put in a blocked slot."""
    blocked = set(stage.previous.blocked if stage.previous else ())
    for action in stage.actions:
        if isinstance(action, Block):
            slots = {Slot(*key, slot.tier) for slot in action.slots for key in slot.stacks}
            blocked = blocked | slots if action.on else blocked - slots
    found = (
        stage.occupied.get(((s.bay, s.row), s.tier)) for s in sorted(blocked | stage.plan.blocked)
    )
    for placement in dict.fromkeys(found):
        if placement and placement.box.id not in stage.given:
            yield 1, msg("checking.blocked_slot", box=box_at(placement))


def pinned_stays(stage: StageToCheck) -> Findings:
    """Find the pinned boxes that have moved, unless they settled where a box beneath changed."""
    if not (before := stage.before):
        return
    unpinned = {i for a in stage.actions if isinstance(a, Pin) and not a.on for i in a.ids}
    pinned = stage.plan.pinned - stage.by_hand - stage.amended - unpinned
    pinned &= before.pinned | {i for a in stage.actions if isinstance(a, Pin) for i in a.ids}
    disturbed = _disturbed(stage, before)
    for was, now in _displaced(stage, before, pinned - stage.loaded_at.keys()):
        fact = (stage.facts or {}).get(was.box.id)
        if fact and _in_stack_of(fact.slot, now):
            continue
        lowest = disturbed.get(stage.column(was.slot))
        settled = _in_stack_of(was.slot, now) and lowest and lowest <= was.slot.tier
        if not settled:
            yield 1, msg("checking.pinned_stays", box=box_at(was), where=_where(now))


def loaded_stays(stage: StageToCheck) -> Findings:
    """Find the loaded boxes that lost their slot, footing or mark, with no restow listed."""
    if not (before := stage.before):
        return
    plan = stage.plan
    slots = {name: slot for name, slot in _slots(plan).items() if name not in stage.ordered_off}
    boxes = {box.id: box for box, _ in (*plan.placements, *plan.ashore)}
    loaded = _loaded_slots(stage, before)
    for name, slot in loaded:
        if name in slots and slots[name] != slot and name not in plan.restows:
            was = box_at(Placement(boxes[name], slot))
            yield 1, msg("checking.loaded_stays", box=was, where=_where(slots[name]))
    if plan.edition == 1:
        return
    gone = {*plan.restows, *(box.id for box, _ in before.placements if box.id not in slots)}
    lifted = with_above(before.placements, gone - stage.loaded_at.keys()) & before.loaded
    for name, slot in loaded:
        if slots.get(name) != slot or name in plan.restows:
            continue
        box = box_at(stage.aboard[name])
        if name in lifted and name not in stage.loaded_at:
            yield 1, msg("checking.restow_unlisted", box=box)
        elif name not in plan.loaded and (name not in stage.through or name in plan.rehandled):
            yield 1, msg("checking.mark_lost", box=box)


def _loaded_slots(stage: StageToCheck, before: Plan) -> list[tuple[str, Slot]]:
    """List where the last stage, the event and its record each have the loaded boxes."""
    if (progress := stage.voyage.progress_at(before.port, stage.plan.stage)) is not None:
        last = {fact.id: fact for fact in progress}.values()  # it outranks them all
        known = stage.plan.loaded | before.loaded
        stood = {(box.id, slot) for box, slot in before.stowed}
        on = ((fact.id, fact.slot) for fact in last if fact.state == "loaded" and fact.id in known)
        return sorted(pair for pair in on if pair in stood or pair[0] in stage.plan.loaded)
    loaded, marked = before.loaded - stage.loaded_at.keys(), set(stage.loaded_at)
    for action in stage.actions:
        if isinstance(action, MarkLoaded) and action.on:
            marked.update(action.ids)
        elif isinstance(action, MarkLoaded):
            # Unmarking a box unmarks those that stand on it too.
            loaded = (loaded & stage.plan.loaded) - set(action.ids)
            marked.difference_update(action.ids)
    was = {box.id: slot for box, slot in before.placements}
    slots = [(name, was[name]) for name in loaded if name in was]
    if stage.facts is not None:
        facts = (fact for fact in stage.facts.values() if fact.state == "loaded")
        slots += [(f.id, f.slot) for f in facts if f.id in marked or f.id in loaded]
    elif stage.loaded_at:
        slots += stage.loaded_at.items()
    elif not stage.by_hand:
        slots += [(box.id, slot) for box, slot in before.stowed if box.id in marked]
    return sorted(set(slots))


def _displaced(
    stage: StageToCheck, before: Plan, names: frozenset[str]
) -> list[tuple[Placement, Slot | None]]:
    """List those of the named boxes that should still sail and have lost their slot."""
    slots = _slots(stage.plan)
    return [
        (was, slots[was.box.id])
        for was in before.placements
        if was.box.id in names and slots.get(was.box.id, was.slot) != was.slot
    ]


def _disturbed(stage: StageToCheck, before: Plan) -> dict[StackId, int]:
    """Return each column's lowest tier at which a box left, was amended, moved or turned up."""
    touched = stage.by_hand | stage.amended | stage.loaded_at.keys()
    touched |= {name for name, now in stage.aboard.items() if name in (stage.facts or ())}
    touched |= {i for a in stage.actions if isinstance(a, Restow) for i in a.ids}
    slots = [s for box, s in before.placements if box.id in touched or box.id not in stage.aboard]
    slots += [stage.aboard[name].slot for name in stage.by_hand if name in stage.aboard]
    was = {box.id: slot for box, slot in before.placements}
    facts = stage.plan.loaded | (stage.through.keys() - {*stage.plan.rehandled})
    slots += [s for box, s in stage.plan.placements if box.id in facts and was.get(box.id) != s]
    return {stage.column(s): s.tier for s in sorted(slots, key=lambda slot: -slot.tier)}


def _slots(plan: Plan) -> dict[str, Slot | None]:
    """Return the slot of each box that is due to sail; None where it is left ashore."""
    return {box.id: None for box, _ in plan.ashore} | {b.id: slot for b, slot in plan.placements}


def _in_stack_of(slot: Slot, other: Slot | None) -> bool:
    return other is not None and other.stacks == slot.stacks


def _where(slot: Slot | None) -> Message:
    return msg("checking.in_slot", slot=str(slot)) if slot else msg("checking.ashore")
