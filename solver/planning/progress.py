"""What the crane has done: how far it has come, and where it has departed from the plan."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from solver.domain import (
    Action,
    Event,
    InputError,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Placement,
    Plan,
    Slot,
    StackId,
    Voyage,
    named_ids,
)
from solver.lifts import Lift, lift_order, remaining_lifts
from solver.problem import Cargo
from solver.text import msg


def loaded_up_to(voyage: Voyage, port: str, number: int) -> Event:
    """Make the event that marks a call's first lifts as loaded, and all later ones as not."""
    plan = voyage.last_plan(port)
    lifts = lift_order(voyage, plan)
    last = max((lift.number for lift in lifts), default=0)
    if not 0 <= number <= last:
        raise InputError(msg("voyage.no_such_lift", number=number, port=port, last=last))
    # A box that is restowed has several lifts, and is in its slot only after the last.
    final = {lift.box.id: lift for lift in lifts}.values()
    reached = (lift.box.id for lift in final if lift.number <= number and not lift.off)
    stowed = {box.id for box, _ in plan.stowed}
    done = tuple(name for name in reached if name in stowed)
    undone = tuple(sorted(plan.loaded - {*done}))
    loading = bool({*done} - plan.loaded)
    off, still_aboard = _lifts_off(lifts, number)
    marks = (
        MarkLoaded(undone, on=False),
        MarkTakenOff(still_aboard, on=False),
        MarkTakenOff(() if loading else off),  # a loading implies them
        MarkLoaded(done if loading else ()),
    )
    return Event(port, tuple(mark for mark in marks if mark.ids))


def _lifts_off(lifts: Sequence[Lift], number: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Name the boxes that come off up to a lift, and those that wrongly count as off after it."""
    following = {lift.box.id: lift for lift in reversed(lifts[number:])}.values()
    return (
        tuple(lift.box.id for lift in lifts[:number] if lift.off and not lift.loaded),
        tuple(lift.box.id for lift in following if lift.off and lift.loaded),
    )


def out_of_turn(voyage: Voyage, plan: Plan, mark: MarkLoaded | LoadedAt) -> tuple[Action, ...]:
    """Make the actions that mark single boxes, and leave the plan's lifts off open."""
    lifts = remaining_lifts(voyage, plan)
    waiting = tuple(x.box.id for x in lifts if x.off and x.box.id not in named_ids(mark))
    return (mark, MarkTakenOff(waiting, on=False)) if waiting else (mark,)


def as_loaded(plan: Plan, cargo: Cargo, event: Event) -> tuple[Placement, ...]:
    """Put boxes in the slots that they were loaded in. Those planned there lose their slots."""
    told = {a.id: Slot(*a.slot) for a in event.actions if isinstance(a, LoadedAt)}
    if not told:
        return plan.placements
    boxes = cargo.stowing
    coming = [Placement(boxes[name], slot) for name, slot in told.items() if name in boxes]
    others = [p for p in plan.placements if p.box.id not in told]
    movable = {box.id for box, _ in plan.stowed} - plan.loaded
    settled = [p for p in others if p.box.id not in movable]
    if event.facts is None:
        _refuse_impossible(plan, coming, settled, told.keys() - boxes.keys())
    taken = _cells(settled)
    coming = [p for p in coming if taken.keys().isdisjoint(_cells([p]))]
    displaced = movable - told.keys() - _still_in_place(plan, coming, movable)
    placements = (*(p for p in others if p.box.id not in displaced), *coming)
    if event.facts is None:
        _refuse_floating(plan, placements, told)
    cargo.pinned -= displaced
    return placements


def _still_in_place(
    plan: Plan, coming: Collection[Placement], movable: Collection[str]
) -> set[str]:
    """Return the planned boxes whose slot is still free, with something beneath it."""
    cells, names = _cells(coming), {box.id for box, _ in coming}
    in_place = set()
    for placement in sorted(plan.placements, key=lambda p: p.slot.tier):
        (box, slot), own = placement, _cells([placement])
        borne = slot.level == 1 or all((key, slot.tier - 2) in cells for key in slot.stacks)
        free = box.id not in names and cells.keys().isdisjoint(own)
        if free and (borne or box.id not in movable):
            cells |= own
            in_place.add(box.id)
    return in_place


def _cells(placements: Iterable[Placement]) -> dict[tuple[StackId, int], str]:
    return {(key, slot.tier): box.id for box, slot in placements for key in slot.stacks}


def _refuse_impossible(
    plan: Plan, coming: Sequence[Placement], settled: Sequence[Placement], absent: Collection[str]
) -> None:
    faults = [msg("voyage.not_loadable", id=name, port=plan.port) for name in sorted(absent)]
    taken = _cells(settled)
    for placement in coming:
        (box, slot), own = placement, _cells([placement])
        if box.teu != len(slot.stacks):
            faults.append(msg("voyage.wrong_bay", id=box.id, slot=str(slot), length=box.length_ft))
        elif other := next((taken[cell] for cell in own if cell in taken), None):
            faults.append(msg("voyage.position_taken", id=box.id, slot=str(slot), other=other))
        taken |= own
    if faults:
        raise InputError(*faults)


def _refuse_floating(plan: Plan, placements: Sequence[Placement], told: Collection[str]) -> None:
    """Refuse a record that has a box in the air: some part of it is wrong or missing."""
    was, now = _cells(plan.placements), _cells(placements)
    for box, slot in placements:
        beneath = [(key, slot.tier - 2) for key in slot.stacks if slot.level > 1]
        if box.id in told:
            floating = bool(beneath) and not any(cell in now for cell in beneath)
        else:
            floating = any(cell in was and cell not in now for cell in beneath)
        if floating:
            raise InputError(msg("voyage.in_the_air", id=box.id, slot=str(slot)))
