"""A port's revised list against a stage's cargo: the difference is the next event."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from operator import attrgetter

from solver.domain import (
    Action,
    Add,
    Amend,
    Box,
    Event,
    Hold,
    InputError,
    Plan,
    Problem,
    Release,
    Remove,
    Voyage,
    fresh_ids,
)
from solver.reading.containers import id_key
from solver.reading.headings import FIELD_NAMES
from solver.reading.ports import match_port
from solver.reading.report import listed
from solver.reading.route import port_order
from solver.text import msg


@dataclass
class _Difference:
    remove: list[Remove] = field(default_factory=list)
    hold: list[str] = field(default_factory=list)
    release: list[str] = field(default_factory=list)
    amend: list[Box] = field(default_factory=list)
    add: list[Box] = field(default_factory=list)


def listed_boxes(voyage: Voyage) -> list[Box]:
    """The bookings, and every box that an event adds."""
    adds = (a for event in voyage.events for a in event.actions if isinstance(a, Add))
    return [*voyage.bookings, *(box for add in adds for box in add.boxes)]


def revision(voyage: Voyage, plan: Plan, boxes: Iterable[Box]) -> Event:
    """The event that turns the plan's cargo into the list's; it has no actions if they agree.

    Boxes loaded at other ports are ignored, as `revision_notes` says.
    """
    own = [box for box in boxes if match_port(box.origin, (plan.port,))]
    if not own:
        raise InputError(msg("reading.revision_other_port", port=plan.port))
    _, revised, _ = port_order(own, voyage.ports)
    difference = _Difference()
    _compare_numbered(plan, [box for box in revised if box.numbered], difference)
    elsewhere = {box.id: box.origin for box in listed_boxes(voyage) if box.origin != plan.port}
    if clashes := [box.id for box in difference.add if box.id in elsewhere]:
        raise InputError(
            *(
                msg(
                    "reading.booked_elsewhere",
                    value=number,
                    origin=elsewhere[number],
                    port=plan.port,
                )
                for number in clashes
            )
        )
    _compare_unnumbered(plan, [box for box in revised if not box.numbered], difference)
    ids = fresh_ids(voyage.box_ids)
    added = tuple(box if box.numbered else replace(box, id=next(ids)) for box in difference.add)
    actions: list[Action] = [*difference.remove]
    if difference.amend:
        actions.append(Amend(tuple(difference.amend)))
    if difference.hold:
        actions.append(Hold(tuple(difference.hold)))
    if difference.release:
        actions.append(Release(tuple(difference.release)))
    if added:
        actions.append(Add(added))
    return Event(plan.port, tuple(actions))


def revision_notes(plan: Plan, boxes: Iterable[Box]) -> tuple[Problem, ...]:
    """What `revision` leaves out of the list, and marks that the list would wipe."""
    boxes, notes = tuple(boxes), []
    if others := Counter(box.origin for box in boxes if not match_port(box.origin, (plan.port,))):
        notes.append(msg("reading.revision_ignored", count=others.total(), ports=listed(others)))
    for mark in ("priority", "reefer", "dangerous"):
        marked = attrgetter(mark)
        if any(map(marked, plan.booked)) and not any(map(marked, boxes)):
            notes.append(msg("reading.revision_wipes", field=FIELD_NAMES[mark]))
    return tuple(map(Problem, notes))


def _details(box: Box) -> Box:
    return replace(box, id="", on_hold=False)


def _compare_numbered(plan: Plan, revised: list[Box], difference: _Difference) -> None:
    before = {id_key(box.id): box for box in (*plan.booked, *plan.held) if box.numbered}
    held = {box.id for box in plan.held}
    for box in revised:
        if not (old := before.pop(id_key(box.id), None)):
            difference.add.append(box)
            continue
        # What the new list doesn't say stays as it was.
        if box.foreign is None:
            box = replace(box, foreign=old.foreign)
        if not box.size_type and box.length_ft == old.length_ft:
            box = replace(box, size_type=old.size_type)
        if _details(box) != _details(old):
            difference.amend.append(replace(box, id=old.id, on_hold=old.on_hold))
        if box.on_hold != (old.id in held):
            (difference.hold if box.on_hold else difference.release).append(old.id)
    difference.hold += [box.id for box in before.values() if box.id not in held]


def _by_details(boxes: Iterable[Box]) -> defaultdict[Box, list[Box]]:
    groups = defaultdict(list)
    for box in boxes:
        if not box.numbered:
            groups[_details(box)].append(box)
    return groups


def _compare_unnumbered(plan: Plan, revised: list[Box], difference: _Difference) -> None:
    sailing, held, wanted = _by_details(plan.booked), _by_details(plan.held), _by_details(revised)
    every_kind = list({**sailing, **wanted})
    kinds = Counter((kind.destination, kind.weight_kg, kind.length_ft) for kind in every_kind)
    for kind in every_kind:
        to_hold = sum(box.on_hold for box in wanted[kind])
        rise = len(wanted[kind]) - to_hold - len(sailing[kind])
        more_held = to_hold - len(held[kind])
        released = max(min(rise, -more_held), 0)
        stopped = max(min(-rise, more_held), 0)
        difference.release += [box.id for box in held[kind][:released]]
        difference.add += [kind] * (rise - released)
        difference.add += [replace(kind, on_hold=True)] * (more_held - stopped)
        # A falling count lets the solver choose, but it can't tell a reefer from a dry box of
        # the same weight: then the boxes are named.
        if (
            rise < 0
            and not stopped
            and kinds[kind.destination, kind.weight_kg, kind.length_ft] == 1
        ):
            difference.remove.append(
                Remove(kind.destination, -rise, None, kind.weight_kg, kind.length_ft)
            )
        elif rise < 0:
            difference.hold += [box.id for box in sailing[kind][rise:]]
