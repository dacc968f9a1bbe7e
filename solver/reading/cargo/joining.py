"""Several lists as one: a later list adds to its ports, or replaces what they had."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from solver.domain import Box, InputError, Placement, Problem, Source, fresh_ids
from solver.domain.calls import on_flow
from solver.domain.limits import MAX_BOXES
from solver.reading.report import listed
from solver.reading.tables.layout import ReadResult
from solver.reading.values.calls import PortNames, at_terminal
from solver.reading.values.containers import id_key
from solver.reading.values.ports import port_key, split_call
from solver.text import Message, msg


@dataclass(frozen=True)
class BookingList(ReadResult):
    """The boxes that one booking list gives, or several that were joined."""

    boxes: tuple[Box, ...]
    sources: Mapping[str, Source] = field(default_factory=dict)  # each box's row, by its id
    aboard: tuple[Placement, ...] = ()  # a bay plan's boxes that were loaded before the route


Listed = tuple[Box, Source]


def join_lists(
    lists: Sequence[BookingList], replacing: Collection[int] = (), taken: Iterable[str] = ()
) -> BookingList:
    """Join lists into one, which has the problems and notes of the joining alone.

    The lists at the indexes in `replacing` take the place of the earlier boxes from their loading
    ports, or from their terminals where they name them.
    A box that is listed twice is a problem, and is left out the second time.
    """
    names, kept = PortNames(), list[Listed]()
    problems, notes = list[Problem](), list[Problem]()
    for at, part in enumerate(lists):
        new = _with_sources(part, names)
        if at in replacing and new:
            kept, new, said = _replaced(kept, new)
            notes += (Problem(note, Source(new[0][1].file)) for note in said)
        elif new and (twin := next((o for o in lists[:at] if o.boxes == part.boxes), None)):
            other = twin.sources.get(twin.boxes[0].id, Source("")).file
            notes.append(Problem(msg("lists.same_again", other=other), Source(new[0][1].file)))
        first = {id_key(box.id): source for box, source in kept if box.numbered}
        for box, source in new:
            if box.numbered and (earlier := first.get(id_key(box.id))):
                twice = msg("lists.in_two", value=box.id, file=earlier.file, row=earlier.row or 0)
                problems.append(Problem(twice, source))
            else:
                kept.append((box, source))
    if len(kept) > MAX_BOXES:
        raise InputError(msg("reading.too_many_boxes", limit=MAX_BOXES))
    kept = _renumbered(kept, frozenset(taken))
    return BookingList(
        tuple(problems),
        tuple(notes),
        lists[0].layout,
        tuple(box for box, _ in kept),
        {box.id: source for box, source in kept},
        tuple(placement for part in lists for placement in part.aboard),
    )


def _with_sources(part: BookingList, names: PortNames) -> list[Listed]:
    """Return a list's boxes, each with its row, and with their ports spelt as in earlier lists."""
    respelt = (on_flow(box, (names(box.origin), names(box.destination))) for box in part.boxes)
    return [(box, part.sources.get(box.id, Source(""))) for box in respelt]


def _replaced(
    old: list[Listed], new: list[Listed]
) -> tuple[list[Listed], list[Listed], list[Message]]:
    """Return what stays of the old boxes, the new ones with the holds that they keep, and notes."""
    ports = replaced_calls(box for box, _ in new)
    covered = _coverage([box for box, _ in old], [box for box, _ in new])
    gone = [(box, source) for box, source in old if covered(box)]
    held: dict[object, list[Listed]] = {}
    for box, source in gone:
        if box.on_hold:
            held.setdefault(_match_key(box), []).append((box, source))
    revised, still = {}, []
    for at, (box, source) in sorted(enumerate(new), key=lambda one: not one[1][0].on_hold):
        was = own.pop()[0] if (own := held.get(_match_key(box))) else None
        if was and not box.on_hold and box.customs != "released":
            box = replace(box, on_hold=True, customs=box.customs or was.customs)
            still.append(box.id)
        revised[at] = box, source
    omitted = [entry for own in held.values() for entry in own]
    notes = [msg("lists.replaced", ports=listed(ports), old=len(gone), new=len(new))]
    if still := still + [box.id for box, _ in omitted]:
        notes.append(msg("lists.still_held", boxes=listed(still, 10)))
    staying = [(box, source) for box, source in old if not covered(box)]
    return staying + omitted, [revised[at] for at in range(len(new))], notes


def replaced_calls(boxes: Iterable[Box]) -> list[str]:
    """Return the loading ports of a replacing list, each with its terminal where it names one."""
    return list(dict.fromkeys(at_terminal(box.origin, box.origin_terminal) for box in boxes))


def _coverage(old: list[Box], new: list[Box]) -> Callable[[Box], bool]:
    """Return the test of whether a new list takes an old box's place.

    One terminal's list leaves the port's other terminals alone. Old boxes with no terminal are
    taken to be its own, unless others name that terminal.
    """
    quays = set(map(_quay, new))
    whole_ports = {box.origin for box in new if not box.origin_terminal}
    unmatched = {box.origin for box in new} - {
        box.origin for box in old if box.origin_terminal and _quay(box) in quays
    }
    return lambda box: (
        box.origin in whole_ports
        or _quay(box) in quays
        or (not box.origin_terminal and box.origin in unmatched)
    )


def _quay(box: Box) -> tuple[str, str]:
    """Return a key for the terminal that loads a box, and the number of its call."""
    return port_key(at_terminal(box.origin, box.origin_terminal)), split_call(box.origin)[1]


def _match_key(box: Box) -> object:
    return id_key(box.id) if box.numbered else (box.flow, box.length_ft, box.weight_kg)


def _renumbered(boxes: list[Listed], taken: frozenset[str]) -> list[Listed]:
    """Give a box with no number another id where its own is in use."""
    free, seen, named = fresh_ids(taken | {box.id for box, _ in boxes}), set(taken), []
    for box, source in boxes:
        clash = not box.numbered and box.id in seen
        named.append((replace(box, id=next(free)) if clash else box, source))
        seen.add(box.id)
    return named
