"""A booking list, as counts or as one row a box, on one sheet or on several."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath

from solver.domain import Box, Placement, Problem, Source, Vessel
from solver.reading.cargo.boxes import CargoReader
from solver.reading.cargo.joining import BookingList, join_lists
from solver.reading.cargo.numbering import Numbering
from solver.reading.cargo.order_book import OrderBook
from solver.reading.cargo.route import checked_route
from solver.reading.cargo.slots import placed_boxes
from solver.reading.cargo.unheeded_remarks import note_unheeded
from solver.reading.edi.orders import OrderTable
from solver.reading.files import collector_paused
from solver.reading.report import Report, listed
from solver.reading.tables.detection import read_table
from solver.reading.tables.headings import BOOKINGS
from solver.reading.tables.layout import LayoutError, ReadOptions
from solver.reading.tables.rows import InputTable
from solver.reading.tables.sheet_choice import port_in, sheet_options
from solver.reading.values.calls import PortNames
from solver.text import msg


@collector_paused()
def read_bookings(
    data: bytes,
    name: str,
    options: ReadOptions | None = None,
    *,
    ports: Sequence[str] = (),
    taken: Iterable[str] = (),
    vessel: Vessel | None = None,
    one_of_several: bool = False,
    sailed: int = 0,
    numbering: Numbering | None = None,
) -> BookingList:
    """Read a table or an EDI message. Bad rows are left out and listed in `problems`.

    With `ports`, the boxes take those spellings and must travel along that route. With `vessel`
    too, a BAPLIE's boxes from ports off the route are `aboard`, where `numbering` puts them.
    Generated ids avoid `taken`.
    The name of a file that is `one_of_several` may give its loading port, as a sheet's does.
    A port with several terminals means the one that is left after the first `sailed` calls.
    """
    route, taken, report = checked_route(ports) if ports else (), frozenset(taken), Report(name)
    sheets = sheet_options(data, options or ReadOptions(), route, report, one_of_several)
    ship = (vessel, numbering or Numbering()) if vessel else None

    def read(own: ReadOptions, report: Report) -> BookingList:
        try:
            return _read_sheet(data, own, route, sailed, taken, ship, report)
        except LayoutError as error:
            if len(sheets) == 1 and not one_of_several:
                raise
            port = port_in(PurePath(name).stem, route) if len(sheets) == 1 else ""
            report = Report(report.name)
            if (fitted := _fitted(own, error, port, report)) == own:
                raise
            return _read_sheet(data, fitted, route, sailed, taken, ship, report)

    if len(sheets) == 1:
        whole = read(sheets[0], report)
    else:
        parts = [read(own, Report(f"{name} [{own.sheet}]")) for own in sheets]
        whole = _joined_sheets(parts, taken, report)
    if not (whole.boxes or whole.problems or whole.aboard):
        raise LayoutError(whole.layout, Problem(msg("reading.no_boxes"), Source(name)))
    return whole


def _joined_sheets(parts: list[BookingList], taken: frozenset[str], report: Report) -> BookingList:
    """Join a workbook's sheets into one list, which has the problems and notes of them all."""
    whole = join_lists(parts, taken=taken)
    return replace(
        whole,
        problems=tuple(problem for part in (*parts, whole) for problem in part.problems),
        notes=report.notes + tuple(note for part in (*parts, whole) for note in part.notes),
        layout=replace(whole.layout, sheets_read=tuple(p.layout.sheet or "" for p in parts)),
    )


def _fitted(options: ReadOptions, error: LayoutError, port: str, report: Report) -> ReadOptions:
    """Fit shared options to one list: without the columns that it lacks, and with its port."""
    faults = [problem.message for problem in error.problems]
    absent = [dict(f.values)["value"] for f in faults if f.key == "reading.no_such_column"]
    if absent:
        report.note(msg("lists.columns_elsewhere", columns=listed(absent)))
    if port and any(fault.key == "reading.no_origin_column" for fault in faults):
        report.note(msg("lists.origin_by_name", name=PurePath(report.name).name, port=port))
        options = replace(options, origin=port)
    return replace(
        options,
        columns={field: own for field, own in options.columns.items() if own not in absent},
        ignore=tuple(heading for heading in options.ignore if heading not in absent),
    )


def _read_sheet(
    data: bytes,
    options: ReadOptions,
    route: tuple[str, ...],
    sailed: int,
    taken: frozenset[str],
    ship: tuple[Vessel, Numbering] | None,
    report: Report,
) -> BookingList:
    table, aboard = read_table(data, BOOKINGS, options, report), tuple[Placement, ...]()
    if route and ship and table.layout.format == "BAPLIE":
        table, aboard = _without_arrival(table, route, *ship, report)
    if any("position" in row.cells for row in table.rows):
        report.note(msg("arrival.rest_planned" if aboard else "reading.edi_positions"))
    reader = CargoReader(table, report, route, taken | {box.id for box, _ in aboard}, sailed)
    if isinstance(table, OrderTable):
        listed_at = _ordered(table, reader)
    else:
        listed_at = [(box, row) for row, own in reader.by_row().items() for box in own]
    boxes = tuple(box for box, _ in listed_at)
    sources = {box.id: Source(report.name, row) for box, row in listed_at}
    return BookingList(report.problems, report.notes, reader.layout, boxes, sources, aboard)


def _ordered(table: OrderTable, reader: CargoReader) -> list[tuple[Box, int]]:
    """Return the boxes that a file's orders leave standing, each with its segment."""
    book = OrderBook(reader)
    for order in table.orders:
        book.apply(order)
        if order.verb == "change":
            reader.report.note(msg("orders.applied"), order.start)
    note_unheeded(table.rows, reader.report)
    return [(box, book.rows[key]) for key, box in book.boxes.items()]


def _without_arrival(
    table: InputTable, route: tuple[str, ...], vessel: Vessel, numbering: Numbering, report: Report
) -> tuple[InputTable, tuple[Placement, ...]]:
    """Set a bay plan's boxes apart that were loaded off the route, and so arrive aboard."""
    names = PortNames(route)
    earlier = {
        row.number: row
        for row in table.rows
        if "position" in row.cells
        and (origin := row.cells.get("origin"))
        and not (names.on_route(origin) or names.terminals_of(origin))
    }
    if not earlier:
        return table, ()
    placed = placed_boxes(replace(table, rows=list(earlier.values())), vessel, numbering, report)
    origins = listed(dict.fromkeys(row.cells["origin"] for row in earlier.values()))
    report.note(msg("arrival.from_bookings", count=len(earlier), ports=origins, first=route[0]))
    rest = [row for row in table.rows if row.number not in earlier]
    return replace(table, rows=rest), placed.placements
