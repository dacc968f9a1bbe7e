"""A further list for one call: it adds to the list so far, or takes its place."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.domain.box import Box, fresh_ids
from solver.domain.calls import event_on_calls
from solver.domain.errors import InputError
from solver.domain.events import Action, Add, Amend, Cancel, Event, Hold, Release, events_without
from solver.domain.facts import last_report
from solver.text import msg

if TYPE_CHECKING:
    from solver.domain.voyage import Voyage


def with_list(voyage: Voyage, port: str, boxes: Iterable[Box], replacing: bool) -> Voyage:
    """Add boxes to a call's list, or replace it: in the bookings, or by an event if it has any."""
    voyage.require_open(port)
    (listed,) = event_on_calls(voyage.ports, Event(port, (Add(tuple(boxes)),))).actions
    assert isinstance(listed, Add)
    if from_elsewhere := [box.id for box in listed.boxes if box.origin != port]:
        raise InputError(
            *(msg("voyage.other_origin", id=name, port=port) for name in from_elsewhere)
        )
    begun = bool(voyage.events_at(port) or last_report(voyage, port))
    if not begun:
        old = [box for box in voyage.bookings if box.origin == port]
        held = {box.id for box in old if box.on_hold}
    else:
        last = voyage.last_plan(port)
        old = sorted((*last.booked, *last.held), key=lambda box: box.id not in last.loaded)
        held = {box.id for box in last.held}
    new = _identified(listed.boxes, old if replacing else (), voyage.box_ids)
    actions = _difference(old, held, new) if replacing else (Add(new),)
    if begun:
        return voyage.with_event(Event(port, actions)) if actions else voyage
    bookings = _applied(voyage.bookings, actions)
    kept = voyage.first_calls | {box.id for box in new}
    gone, voyage = {box.id for box in old} - {box.id for box in bookings}, voyage.outdated()
    events = events_without(voyage.events, gone)  # a later call may have restowed one
    return replace(voyage, bookings=bookings, first_calls=kept, events=events)


def _identified(
    boxes: Sequence[Box], old: Iterable[Box], taken: Collection[str]
) -> tuple[Box, ...]:
    """Give each box with no number the id of an identical one on the old list, or a free one."""
    identical: dict[Box, list[str]] = {}
    for box in old:
        if not box.numbered:
            identical.setdefault(replace(box, id="", on_hold=False), []).append(box.id)
    free = fresh_ids({*taken, *(box.id for box in boxes if box.numbered)})

    def name(box: Box) -> str:
        like = identical.get(replace(box, id="", on_hold=False))
        return like.pop(0) if like else next(free)

    return tuple(box if box.numbered else replace(box, id=name(box)) for box in boxes)


def _difference(old: Sequence[Box], held: set[str], new: Sequence[Box]) -> tuple[Action, ...]:
    """Return the actions that turn one list into another.

    A hold outlasts a list that is silent on it, or that omits its box.
    """
    was, now = {box.id: box for box in old}, {box.id: box for box in new}
    both = [box for box in now.values() if box.id in was]
    restated = (replace(box, on_hold=was[box.id].on_hold) for box in both)
    freed = (b.id for b in both if b.id in held and b.customs == "released" and not b.on_hold)
    # A number that the new list has twice is added again, for the voyage's check to name it.
    added = tuple(box for box in new if box.id not in was or now[box.id] is not box)
    actions = (
        Cancel(tuple(name for name in was if name not in now and name not in held)),
        Add(added),
        Amend(tuple(box for box in restated if box != was[box.id])),
        Hold(tuple(box.id for box in both if box.on_hold and box.id not in held)),
        Release(tuple(freed)),
    )
    return tuple(a for a in actions if (a.boxes if isinstance(a, Add | Amend) else a.ids))


def _applied(bookings: Sequence[Box], actions: Iterable[Action]) -> tuple[Box, ...]:
    """Return the bookings with these actions carried out."""
    boxes, added = {box.id: box for box in bookings}, list[Box]()
    for action in actions:
        if isinstance(action, Add):
            added += action.boxes
        elif isinstance(action, Amend):
            boxes.update((box.id, box) for box in action.boxes)
        elif isinstance(action, Cancel):
            for name in action.ids:
                del boxes[name]
        elif isinstance(action, Hold | Release):
            for name in action.ids:
                boxes[name] = replace(boxes[name], on_hold=isinstance(action, Hold))
    return (*boxes.values(), *added)
