"""A port's revised list against a stage's cargo: the difference is the next event."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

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
from solver.domain.calls import call_port, numbered_call, on_flow, pair_of_calls
from solver.reading.cargo.route import unify_spellings
from solver.reading.report import listed
from solver.reading.tables.headings import FIELD_NAMES, PASS_THROUGH_FIELDS
from solver.reading.tables.layout import Layout
from solver.reading.values.calls import PortNames
from solver.reading.values.containers import id_key
from solver.reading.values.ports import may_mean_call
from solver.text import msg

# A box's marks, each with the field of a list that gives it.
_MARKS = {
    **{name: name for name in ("priority", "reefer", "temperature", "dangerous", "no_overstow")},
    **{name: name for name in ("attached", *PASS_THROUGH_FIELDS)},
    "overhang": "out_of_gauge",
}
# Details whose blank means "not said", and never "no".
_STATED = ("foreign", "inspection_risk", "customs", "handling", "order")


@dataclass
class _Difference:
    """What must change for a stage's cargo to match a revised list."""

    remove: list[Remove] = field(default_factory=list)
    hold: list[str] = field(default_factory=list)
    release: list[str] = field(default_factory=list)
    amend: list[Box] = field(default_factory=list)
    add: list[Box] = field(default_factory=list)
    still_held: list[str] = field(default_factory=list)  # though listed without a hold


def listed_boxes(voyage: Voyage) -> list[Box]:
    """Return the voyage's bookings, and every box that an event adds."""
    adds = (a for event in voyage.events for a in event.actions if isinstance(a, Add))
    return [*voyage.bookings, *(box for add in adds for box in add.boxes)]


def revision(
    voyage: Voyage, plan: Plan, boxes: Iterable[Box], layout: Layout | None = None
) -> Event:
    """Return the event that turns the plan's cargo into the list's; no actions if they agree.

    Boxes loaded at other ports are ignored, as `revision_notes` says. A hold ends only where
    the list says "released". A numbered box keeps a mark, such as dangerous goods, that the list
    has no column for; without the list's `layout`, that is any mark which none of its boxes has.
    """
    boxes = tuple(boxes)
    if not (revised := _loaded_here(plan, boxes, voyage.ports)):
        raise InputError(msg("reading.revision_other_port", port=plan.port))
    difference = _Difference()
    _compare_numbered(
        plan, [box for box in revised if box.numbered], _unstated_marks(boxes, layout), difference
    )
    _check_not_booked_elsewhere(difference.add, voyage, plan.port)
    _compare_unnumbered(plan, [box for box in revised if not box.numbered], difference)
    return Event(plan.port, _as_actions(difference, voyage))


def revision_notes(
    plan: Plan, boxes: Iterable[Box], layout: Layout | None = None, calls: Sequence[str] = ()
) -> tuple[Problem, ...]:
    """Return what `revision` leaves out, and the holds and marks that it keeps or drops.

    `calls`, the voyage's route, tells the boxes of a port's two calls apart.
    """
    boxes, notes = tuple(boxes), []
    own = _loaded_here(plan, boxes, calls)
    ids = {box.id for box in own}
    if others := Counter(box.origin for box in boxes if box.id not in ids):
        notes.append(msg("reading.revision_ignored", count=others.total(), ports=listed(others)))
    before, unstated = _numbered(plan), _unstated_marks(boxes, layout)
    pairs = [(old, box) for box in own if (old := before.get(id_key(box.id)))]
    difference = _Difference()
    _compare_numbered(plan, [box for box in own if box.numbered], unstated, difference)
    _compare_unnumbered(plan, [box for box in own if not box.numbered], difference)
    if difference.still_held:
        notes.append(msg("lists.still_held", boxes=listed(difference.still_held, 10)))
    stale = stale_statuses(plan, boxes, calls)
    for key, holds in (("lists.undoes_hold", False), ("lists.undoes_release", True)):
        if named := [id for id in stale if stale[id] == holds]:
            notes.append(msg(key, boxes=listed(named, 10)))
    unnumbered = [box for box in (*plan.booked, *plan.held) if not box.numbered]
    for mark, name in _MARKS.items():
        lost = [old.id for old, new in pairs if _loses(old, new, mark)]
        if lost and (mark not in unstated or name not in PASS_THROUGH_FIELDS):
            key = "reading.revision_keeps" if mark in unstated else "reading.revision_drops"
            notes.append(msg(key, field=FIELD_NAMES[name], boxes=listed(lost, 10)))
        if mark in unstated and any(getattr(box, mark) for box in unnumbered):
            notes.append(msg("reading.revision_wipes", field=FIELD_NAMES[name]))
    return tuple(map(Problem, notes))


def stale_statuses(plan: Plan, boxes: Sequence[Box], calls: Sequence[str]) -> dict[str, bool]:
    """Return the boxes whose later hold or release the list undoes, with whether it holds them."""
    before, held, stale = _numbered(plan), {box.id for box in plan.held}, {}
    # A box keeps the status that it was listed with, so the same again is no news from customs.
    for box in _loaded_here(plan, boxes, calls):
        if box.numbered and (old := before.get(id_key(box.id))):
            same = old.on_hold if box.on_hold else old.customs == box.customs == "released"
            if same and box.on_hold != (old.id in held):
                stale[old.id] = box.on_hold
    return stale


def _check_not_booked_elsewhere(new: Iterable[Box], voyage: Voyage, port: str) -> None:
    origins = {box.id: box.origin for box in listed_boxes(voyage) if box.origin != port}
    if faults := [
        msg("reading.booked_elsewhere", value=box.id, origin=origins[box.id], port=port)
        for box in new
        if box.id in origins
    ]:
        raise InputError(*faults)


def _as_actions(difference: _Difference, voyage: Voyage) -> tuple[Action, ...]:
    """Return the actions that make up a difference. New unnumbered boxes get unused ids."""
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
    return tuple(actions)


def _loaded_here(plan: Plan, boxes: Sequence[Box], calls: Sequence[str]) -> list[Box]:
    """Return the list's boxes that the plan's call loads, with their calls named exactly."""
    here = [box for box in boxes if may_mean_call(box.origin, plan.port)]
    if not calls:
        return here
    route, booked = tuple(calls), _numbered(plan)
    own, possible = [], []
    for box in unify_spellings(here, PortNames(route)):
        flow = pair_of_calls(route, numbered_call(plan.port), box.destination)
        if flow and call_port(box.origin) == call_port(plan.port):
            possible.append(on_flow(box, flow))
            if id_key(box.id) in booked or pair_of_calls(route, *box.flow) == flow:
                own.append(possible[-1])
    return own or possible


def _details(box: Box) -> Box:
    return replace(box, id="", on_hold=False)


def _numbered(plan: Plan) -> dict[str, Box]:
    return {id_key(box.id): box for box in (*plan.booked, *plan.held) if box.numbered}


def _unstated_marks(boxes: Sequence[Box], layout: Layout | None) -> set[str]:
    """Return the marks that the list says nothing about."""
    columns = {*layout.columns, *layout.further.values()} if layout else set()
    columns |= {"out_of_gauge"} if any(name.startswith("over_") for name in columns) else set()
    return {
        mark
        for mark, name in _MARKS.items()
        if name not in columns and not any(getattr(box, mark) for box in boxes)
    }


def _loses(old: Box, new: Box, mark: str) -> bool:
    if mark == "dangerous" and set(old.hazard_classes) - set(new.hazard_classes):
        return True
    return bool(getattr(old, mark)) and not getattr(new, mark)


def _completed(box: Box, old: Box, unstated: set[str]) -> Box:
    """Return the listed box with what the list doesn't say as it was."""
    kept = {mark: getattr(old, mark) for mark in unstated}
    kept |= {name: getattr(old, name) for name in _STATED if getattr(box, name) in (None, "", ())}
    if not box.size_type and box.length_ft == old.length_ft:
        kept["size_type"] = old.size_type
    if kept.get("dangerous", box.dangerous) == old.dangerous:
        kept["declared"] = box.declared or old.declared
    if not kept.get("reefer", box.reefer):
        kept["temperature"] = None
    if box.destination != old.destination:
        kept["destination_terminal"] = box.destination_terminal
    return replace(box, **kept)


def _compare_numbered(
    plan: Plan, revised: list[Box], unstated: set[str], difference: _Difference
) -> None:
    """Add the differences between numbered boxes, matched by their numbers."""
    before = _numbered(plan)
    held = {box.id for box in plan.held}
    for box in revised:
        if not (old := before.pop(id_key(box.id), None)):
            difference.add.append(box)
            continue
        released, box = box.customs == "released", _completed(box, old, unstated)
        if _details(box) != _details(old):
            difference.amend.append(replace(box, id=old.id, on_hold=old.on_hold))
        if box.on_hold and old.id not in held:
            difference.hold.append(old.id)
        elif old.id in held and not box.on_hold:
            (difference.release if released else difference.still_held).append(old.id)
    difference.hold += [box.id for box in before.values() if box.id not in held]


def _by_details(boxes: Iterable[Box]) -> defaultdict[Box, list[Box]]:
    groups = defaultdict(list)
    for box in boxes:
        if not box.numbered:
            groups[replace(_details(box), customs="", order=None)].append(box)
    return groups


def _compare_unnumbered(plan: Plan, revised: list[Box], difference: _Difference) -> None:
    """Add the differences between unnumbered boxes, counted by their details."""
    sailing, held, wanted = _by_details(plan.booked), _by_details(plan.held), _by_details(revised)
    every_kind = list({**sailing, **wanted})
    kinds = Counter((kind.destination, kind.weight_kg, kind.length_ft) for kind in every_kind)
    for kind in every_kind:
        to_hold = sum(box.on_hold for box in wanted[kind])
        rise = len(wanted[kind]) - to_hold - len(sailing[kind])
        more_held = to_hold - len(held[kind])
        # The list may still count held boxes. Those return that it has to spare as released.
        counted = max(min(rise, -more_held), 0)
        free = [box for box in wanted[kind] if not box.on_hold]
        spare = sum(box.customs == "released" for box in free) - len(sailing[kind])
        released = max(min(counted, spare), 0)
        stopped = max(min(-rise, more_held), 0)
        difference.release += [box.id for box in held[kind][:released]]
        difference.still_held += [box.id for box in held[kind][released:counted]]
        difference.add += free[len(sailing[kind]) + counted :]
        difference.add += [box for box in wanted[kind] if box.on_hold][len(held[kind]) + stopped :]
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
