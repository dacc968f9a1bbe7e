"""The boxes left ashore at a call, in as few tables as their reasons allow."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from solver.domain import Ashore, Box, Plan
from solver.text import Message, msg
from solver.writing.excel.sections import Section, SectionRow
from solver.writing.excel.sheet import Book, Value
from solver.writing.excel.wording import named, size_label

_TITLES = tuple(
    map(msg, ("writing.container", "printout.tonnes", "printout.size", "printout.bound_for"))
)
# The values of a reason that are the box's own. Those that no other column shows get one.
_COLUMNS = {"short": msg("printout.tonnes_less"), "over": msg("printout.too_high_by")}
_OWN = ("destination", "teu", "weight", *_COLUMNS)


class _Written(str):
    """Figures that are text already, whatever format a sentence asks for."""

    def __format__(self, _: str) -> str:
        return str(self)


def ashore_lists(book: Book, plan: Plan) -> Iterator[Section]:
    """List the boxes that come off the ship, and then those that were never loaded."""
    off = {box.id for box in plan.landed} | {lift.box.id for lift in book.lifts(plan) if lift.off}
    landed = [entry for entry in plan.ashore if entry.box.id in off]
    waiting = [entry for entry in plan.ashore if entry.box.id not in off]
    never = "printout.never_loaded_count" if landed else "printout.ashore_count"
    for key, entries in ("printout.landed_count", landed), (never, waiting):
        for at, table in enumerate(_tables(book, entries)):
            yield table if at else table._replace(caption=msg(key, count=len(entries)))


def with_reasons(book: Book, boxes: Iterable[tuple[Box, Value]]) -> Section:
    """Make a table that gives each box's reason beside it."""
    lines = [SectionRow((*_values(book, box), reason)) for box, reason in boxes]
    return Section(None, (), (*_TITLES, msg("writing.reason")), lines, (3, 1, 1, 1, 6))


def _tables(book: Book, entries: Sequence[Ashore]) -> Iterator[Section]:
    """Yield a table for each reason that boxes share, and one for all the other boxes."""
    groups: dict[Message, list[Ashore]] = {}
    for entry in entries:
        shared = tuple(pair for pair in entry.reason.values if pair[0] not in _OWN)
        groups.setdefault(Message(entry.reason.key, shared), []).append(entry)
    yield from (_alike(book, group) for group in groups.values() if len(group) > 1)
    if alone := [group[0] for group in groups.values() if len(group) == 1]:
        yield with_reasons(book, alone)


def _alike(book: Book, group: Sequence[Ashore]) -> Section:
    """State a reason once, with the range of the figures that differ from box to box."""
    each = [dict(reason.values) for _, reason in group]
    differing = [name for name in each[0] if len({values[name] for values in each}) > 1]
    ranges = {name: _range(name, [values[name] for values in each]) for name in differing}
    shown = [name for name in differing if name in _COLUMNS]
    lines = [
        SectionRow((*_values(book, box), *(_figure(values[name]) for name in shown)))
        for (box, _), values in zip(group, each, strict=True)
    ]
    reason = msg(group[0].reason.key, **(each[0] | ranges))
    titles = (*_TITLES, *(_COLUMNS[name] for name in shown))
    return Section(None, [reason], titles, lines, (3 - len(shown), *[1] * (len(titles) - 1)))


def _range(name: str, values: Sequence[object]) -> str:
    texts = dict.fromkeys(map(_figure, values))
    if name == "destination":
        return " / ".join(texts)
    ordered = sorted(texts, key=lambda text: float(text.replace(",", "")))
    return _Written(f"{ordered[0]}–{ordered[-1]}")


def _figure(value: object) -> str:
    return f"{value:.2f}" if isinstance(value, float) else str(value)


def _values(book: Book, box: Box) -> tuple[Value, ...]:
    weight = f"{box.weight_kg / 1000:.1f}"
    return named(book, box), weight, size_label(box), book.names[box.destination]
