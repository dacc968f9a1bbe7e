"""A booking list, as counts or as one row a box."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.domain import Box, Problem, Source
from solver.reading.cargo.boxes import CargoReader
from solver.reading.cargo.route import checked_route
from solver.reading.cargo.totals import compare_totals
from solver.reading.report import Report, listed
from solver.reading.tables.finding import read_table
from solver.reading.tables.headings import BOOKINGS
from solver.reading.tables.layout import LayoutError, Reading, ReadOptions
from solver.text import msg


@dataclass(frozen=True)
class BookingList(Reading):
    boxes: tuple[Box, ...]


def read_bookings(
    data: bytes,
    name: str,
    options: ReadOptions | None = None,
    *,
    ports: Sequence[str] = (),
    taken: Iterable[str] = (),
) -> BookingList:
    """Read a table or an EDI message. Bad rows are left out and listed in `problems`.

    With `ports`, the boxes take those spellings and must travel along that route. Generated
    ids avoid those in `taken`.
    """
    options, report = options or ReadOptions(), Report(name)
    route = checked_route(ports) if ports else ()
    table = read_table(data, BOOKINGS, options, report)
    reader = CargoReader(table, report, route, taken)
    columns = table.layout.columns
    counted = any("count" in row.cells for row in table.rows)
    if columns and not counted and not columns.keys() & {"container", "count"}:
        report.note(msg("reading.one_box_a_row"))
    by_row: dict[int, list[Box]] = {}
    for row in table.rows:
        count = None
        with report.catching(row.number):
            count = reader.count(row)
        if count == 0 and "container" in row.cells:
            report.note(msg("reading.count_zero", value=row.cells["container"]), row.number)
        if count:
            by_row[row.number] = reader.boxes(row, count)
    compare_totals(table, by_row, reader.weigher, report)
    boxes = [box for own in by_row.values() for box in own]
    if not boxes and not report.problems:
        raise LayoutError(reader.layout, Problem(msg("reading.no_boxes"), Source(name)))
    _note_terminals(boxes, report)
    return BookingList(report.problems, report.notes, reader.layout, tuple(boxes))


def _note_terminals(boxes: list[Box], report: Report) -> None:
    """Note each port with several terminals, since the plan makes one call there."""
    terminals: dict[str, set[str]] = defaultdict(set)
    for box in boxes:
        terminals[box.origin].add(box.origin_terminal)
        terminals[box.destination].add(box.destination_terminal)
    for port, own in terminals.items():
        if len(names := sorted(own - {""})) > 1:
            report.note(msg("reading.terminals_as_one", port=port, terminals=listed(names)))
