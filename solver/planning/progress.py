"""What the crane has done: the planner's marks, and the record that they make."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from itertools import groupby

from solver.domain import (
    Action,
    Add,
    Event,
    Fact,
    InputError,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Plan,
    Shift,
    Slot,
    StackId,
    Voyage,
    marked_off,
    named_ids,
    shifts,
    with_below,
)
from solver.domain.facts import last_report, lifts_in, reports_lifts, standing
from solver.domain.plan import CraneMove
from solver.domain.record import Record
from solver.lifts import Lift, lift_order, remaining_lifts
from solver.lifts.work import KnownBoxes, on_arrival, record_of, work_of
from solver.text import msg

_Cell = tuple[StackId, int]  # a 20 ft stack and a tier
_ON_ARRIVAL = ("aboard", "discharged")


def loaded_up_to(voyage: Voyage, port: str, number: int) -> Event:
    """Make the event that marks a call's first lifts as loaded, and all later ones as not."""
    lifts = lift_order(voyage, voyage.last_plan(port))
    if not 0 <= number <= len(lifts):
        raise InputError(msg("voyage.no_such_lift", number=number, port=port, last=len(lifts)))
    return Event(port, marks_for(lifts, range(1, number + 1)))


def marks_for(lifts: Sequence[Lift], done: Collection[int]) -> tuple[Action, ...]:
    """Make the marks after which the lifts with these numbers are done, and no others."""
    marks: list[MarkLoaded | MarkTakenOff] = []
    undone = [lift for lift in reversed(lifts) if lift.loaded and lift.number not in done]
    for off, run in groupby(undone, key=lambda lift: lift.off):
        marks.append((MarkTakenOff if off else MarkLoaded)(_ids(run), on=False))
    new = [lift for lift in lifts if not lift.loaded and lift.number in done]
    if all(lift.off for lift in new):
        marks.append(MarkTakenOff(_ids(new)))
    else:  # A loading implies the lifts off. A restowed box is in its slot after its last lift.
        final = {lift.box.id: lift for lift in lifts}.values()
        marks.append(MarkLoaded(_ids(x for x in final if x.number in done and not x.off)))
        waiting = (x for x in lifts if x.off and not x.loaded and x.number not in done)
        marks.append(MarkTakenOff(_ids(waiting), on=False))
    return tuple(mark for mark in marks if mark.ids)


def out_of_turn(voyage: Voyage, plan: Plan, *marks: Action) -> tuple[Action, ...]:
    """Make the actions that mark single boxes, and leave the plan's lifts off open."""
    named = {name for mark in marks for name in named_ids(mark)}
    waiting = _ids(x for x in remaining_lifts(voyage, plan) if x.off and x.box.id not in named)
    return (*marks, MarkTakenOff(waiting, on=False)) if waiting else marks


def effect_of(voyage: Voyage, event: Event) -> list[Shift]:
    """List the boxes that an event's marks put aboard, move or take off. Nothing is planned.

    Raises InputError if the marks can't be true.
    """
    last = voyage.last_plan(event.port)
    boxes, staged = KnownBoxes(voyage, last), voyage.with_event(event)
    records = record_of(voyage, last), record_at(staged, last.port, last.stage + 1, last)
    return shifts(*([boxes.placed(*item) for item in each.aboard.items()] for each in records))


def record_at(voyage: Voyage, port: str, stage: int, last: Plan | None) -> Record:
    """Find where each box really is at the end of the stage that follows the `last` plan."""
    previous = voyage.plans_at(port)[stage - 1] if stage else None
    record = record_of(voyage, previous) if previous else _after_discharge(voyage, port)
    event = voyage.events_at(port)[stage - 1] if stage else None
    if (progress := voyage.progress_at(port, stage)) is not None:
        return _as_recorded(voyage, port, stage, record, progress)
    if not (event and last and previous and reports_lifts(event)):
        return record
    if event.facts is None:
        return _marked(voyage, previous, last, record, event.actions)
    record = _taken_back(record, event.actions)
    # A mark that was entered before this one, but after it was recorded, still counts.
    known = {lift.id for lift in lifts_in(event.facts)}
    recorded = _as_recorded(voyage, port, stage, record, event.facts)
    added = [lift for lift in record.lifts if lift.id not in known]
    record = record.with_lifts(record.with_lifts([*recorded.lifts, *added]).lifts)
    record.impossible = recorded.impossible
    return record


def _after_discharge(voyage: Voyage, port: str) -> Record:
    """Once the loading has begun the discharge is a fact, wherever the boxes are bound by now."""
    states = {f.id: f.state for f in last_report(voyage, port) if f.state in _ON_ARRIVAL}
    leaving = (
        box.id
        for box, _ in voyage.arriving(port)
        if (states[box.id] == "discharged" if box.id in states else box.destination == port)
    )
    return on_arrival(voyage, port, leaving)


def _as_recorded(
    voyage: Voyage, port: str, stage: int, record: Record, facts: Sequence[Fact]
) -> Record:
    """Make the recorded lifts again, less those of boxes that an edit has taken from the call."""
    actions = (action for event in voyage.events_at(port)[:stage] for action in event.actions)
    added = (box for action in actions if isinstance(action, Add) for box in action.boxes)
    known = {box.id for box in (*voyage.bookings, *added) if box.origin == port}
    known |= record.arrived.keys()
    record = record.with_lifts(lift for lift in lifts_in(facts) if lift.id in known)
    if not (hanging := record.undermined({fact.id: fact.slot for fact in standing(facts)})):
        return record
    true = record.never_loaded(hanging)
    true.impossible = [*record.impossible, *(Counter(record.lifts) - Counter(true.lifts))]
    return true


def _taken_back(
    record: Record, actions: Iterable[Action], spared: Set[str] = frozenset()
) -> Record:
    for action in actions:
        if isinstance(action, MarkLoaded) and not action.on:
            record = record.never_loaded({*action.ids} - spared)
        elif isinstance(action, MarkTakenOff) and not action.on:
            record = record.never_taken_off({*action.ids})
    return record


def _marked(
    voyage: Voyage, previous: Plan, plan: Plan, record: Record, actions: Sequence[Action]
) -> Record:
    """Add the lifts that some marks state or imply. Raise InputError if they can't be true."""
    # A box that is unmarked for another in its slot leaves those above it where they are.
    claims = {Slot(*a.slot) for a in actions if isinstance(a, LoadedAt)}
    unmarked = {n for a in actions if isinstance(a, MarkLoaded) and not a.on for n in a.ids}
    mistaken = {name for name in unmarked & record.loaded if record.aboard[name] in claims}
    record = _taken_back(record, actions, mistaken)
    start = len(record.lifts)
    record = record.taking_off(marked_off(actions))
    told, named = _told(voyage, previous, record, actions), set[str]()
    for mark in (action for action in actions if isinstance(action, MarkLoaded)):
        (named.update if mark.on else named.difference_update)(mark.ids)
    due_off, planned = record.in_the_way_of(plan.placements), _slots(plan)
    staying = record.aboard.keys() - due_off
    put = {n: planned[n] for n in with_below(plan.placements, named) - staying - told.keys()}
    if put or told:
        claimed, stacks = _cells(told), {key for slot in put.values() for key in slot.stacks}
        record = record.taking_off(
            (due_off - marked_off(actions, on=False))
            | (due_off & put.keys())
            | {n for n in due_off if not stacks.isdisjoint(record.aboard[n].stacks)}
            | {n for n in due_off - told.keys() if _cells({n: record.aboard[n]}).keys() & claimed}
        )
    put |= told
    put |= _bearing(record.aboard | put, told, planned)
    turns = {lift: turn for turn, lift in enumerate(work_of(voyage, previous).to_do)}
    off = sorted(record.lifts[start:], key=lambda lift: turns.get(lift, len(turns)))
    order = sorted(put, key=lambda name: (turns.get(CraneMove(name, put[name]), len(turns)), name))
    record = record.with_lifts([*record.lifts[:start], *off])
    record = _placing(record, {name: put[name] for name in order}, mistaken - put.keys())
    return _with_held(voyage, previous, record, named - planned.keys())


def _told(voyage: Voyage, plan: Plan, record: Record, actions: Iterable[Action]) -> dict[str, Slot]:
    """Return the slots that boxes are said to be in. Through cargo needs a lift to change its."""
    told = {a.id: Slot(*a.slot) for a in actions if isinstance(a, LoadedAt)}
    if not told:
        return {}
    boxes = KnownBoxes(voyage, plan)
    event_boxes = (b for a in actions if isinstance(a, Add) for b in a.boxes)
    boxes.update((box.id, box) for box in event_boxes)
    untouched = record.aboard.keys() - record.loaded - record.in_the_way_of(plan.placements)
    faults = []
    for name, slot in told.items():
        if name not in boxes or name in untouched:
            faults.append(msg("voyage.not_loadable", id=name, port=plan.port))
        elif (box := boxes[name]).teu != len(slot.stacks) and record.aboard.get(name) != slot:
            faults.append(msg("voyage.wrong_bay", id=name, slot=str(slot), length=box.length_ft))
    if faults:
        raise InputError(*faults)
    return told


def _bearing(
    aboard: Mapping[str, Slot], told: Mapping[str, Slot], planned: Mapping[str, Slot]
) -> dict[str, Slot]:
    """Return the planned boxes that must be aboard, as boxes are said to stand on their slots."""
    filled, meant, found = _cells(aboard), _cells(planned), dict[str, Slot]()
    waiting = list(told.values())
    while waiting:
        slot = waiting.pop()
        for name in (meant.get((key, slot.tier - 2)) for key in slot.stacks):
            own = _cells({name: planned[name]}) if name and name not in aboard else {}
            if name and own and filled.keys().isdisjoint(own):
                filled |= own
                found[name] = planned[name]
                waiting.append(planned[name])
    return found


def _placing(record: Record, put: Mapping[str, Slot], mistaken: Set[str]) -> Record:
    """Put boxes in slots. Two in one slot are refused, and so is a box in the air."""
    others = {n: slot for n, slot in record.aboard.items() if n not in put and n not in mistaken}
    filled, faults = _cells(others), []
    for name, slot in put.items():
        own = _cells({name: slot})
        if other := next((filled[cell] for cell in own if cell in filled), None):
            faults.append(msg("voyage.position_taken", id=name, slot=str(slot), other=other))
        filled |= own
    if faults:
        raise InputError(*faults)
    placed = record.placing(put, mistaken)
    hanging = (CraneMove(n, placed.aboard[n]) for n in sorted(placed.undermined(record.aboard)))
    if lift := next(iter((*placed.impossible, *hanging)), None):
        raise InputError(msg("voyage.in_the_air", id=lift.id, slot=str(lift.slot)))
    return placed


def _with_held(voyage: Voyage, plan: Plan, record: Record, names: set[str]) -> Record:
    """Put a box that is marked though held in the slot that it last had, if that is free."""
    names = (names & {box.id for box in plan.held}) - record.handled
    stages = voyage.plans_at(plan.port)[: plan.stage] if names else ()
    slots = {box.id: slot for stage in stages for box, slot in stage.stowed if box.id in names}
    for name in sorted(slots, key=lambda name: (slots[name].tier, name)):
        tried = record.placing({name: slots[name]})
        record = record if tried.impossible else tried
    return record


def _cells(slots: Mapping[str, Slot]) -> dict[_Cell, str]:
    return {(key, slot.tier): name for name, slot in slots.items() for key in slot.stacks}


def _slots(plan: Plan) -> dict[str, Slot]:
    return {box.id: slot for box, slot in plan.placements}


def _ids(lifts: Iterable[Lift]) -> tuple[str, ...]:
    return tuple(lift.box.id for lift in lifts)
