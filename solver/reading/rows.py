"""The rows under a header that hold data, without totals, footers and repeated headings."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from solver.reading.containers import is_standard
from solver.reading.grids import Grid, Line
from solver.reading.headings import (
    BOOKINGS,
    PORT_FIELDS,
    SIZE_FIELDS,
    Schema,
    candidates,
    heading_field,
    heading_unit,
)
from solver.reading.layout import Layout
from solver.reading.quantities import readings, split_unit
from solver.reading.report import Report, listed, shown
from solver.reading.sizes import counted_sizes
from solver.reading.words import fold, is_blank, meaning, plain
from solver.text import msg

_TOTAL = re.compile(
    r"\b((sub|grand)?totals?|sum|(sub|eind)?totaal|(zwischen|gesamt)?summe|(ins)?gesamt)\b"
    r"|[合总小共] ?计|汇总|總計"
)
_LABELLED = re.compile(r"[^\W\d][\w ]*[:：]")
_UNSPLIT = re.compile(r"([,;|，])\S.*\1")  # a row written with another separator
_SUMMED = ("weight", "vgm", "count", "teu", "change")
# A merged cell holds for each of its rows, unless it is an amount or names one box.
_NOT_SHARED = (*_SUMMED, "container")


class Row(NamedTuple):
    number: int
    cells: dict[str, str]  # by field; only those that are filled
    line: tuple[str, ...] = ()  # every cell, by column

    def cell(self, column: int) -> str:
        return self.line[column] if column < len(self.line) else ""


@dataclass(frozen=True)
class Table:
    layout: Layout
    rows: list[Row]

    def heading(self, field: str) -> str:
        at = self.layout.columns.get(field)
        return field if at is None else self.layout.headers[at]


def data_rows(
    body: list[Line],
    header: tuple[str, ...],
    grid: Grid,
    layout: Layout,
    schema: Schema,
    report: Report,
) -> list[Row]:
    rows = [Row(line.number, _cells(line, layout), line.cells) for line in body]
    seen = Counter(text for row in rows for text in row.cells.values())
    _share_merged(rows, grid, layout)
    ragged = layout.separator == "," and len({len(line.cells) for line in body}) > 1
    kept = []
    for line, row in zip(body, rows, strict=True):
        filled = [cell for cell in line.cells if cell]
        if not any(map(fold, filled)) or line.cells == header:
            continue
        if _is_header(line, schema):
            if _repeats_header(row, layout):
                continue
            report.problem(msg("reading.second_table"), line.number)
            break
        if _is_total(row, filled, last=line is body[-1]):
            report.note(msg("reading.totals_skipped", value=listed(filled, 6)), line.number)
        elif _is_remark(row, filled, seen):
            report.note(msg("reading.row_skipped", value=listed(filled, 6)), line.number)
        elif extra := _spill(line, layout, ragged):
            report.problem(msg("reading.extra_cells", value=shown(extra)), line.number)
        else:
            if schema is BOOKINGS and (word := _cancellation(line, layout)):
                report.note(msg("reading.maybe_cancelled", value=shown(word)), line.number)
            kept.append(_with_count_apart(row))
    return kept


def _cancellation(line: Line, layout: Layout) -> str | None:
    """A word such as Cancelled, in a column that isn't read."""
    read = layout.columns.values()
    unread = (cell for at, cell in enumerate(line.cells) if cell and at not in read)
    return next((cell for cell in unread if meaning("booking", cell)), None)


def _with_count_apart(row: Row) -> Row:
    """2x40HC as a count and a size. A cell in doubt stays whole, to be refused as a size."""
    ways = [(f, *way) for f in SIZE_FIELDS for way in counted_sizes(row.cells.get(f, ""))]
    if len(ways) != 1 or "change" in row.cells:
        return row
    field, count, size = ways[0]
    if row.cells.get("count", count) != count:
        return row
    return row._replace(cells=row.cells | {"count": count, field: size})


def _cells(line: Line, layout: Layout) -> dict[str, str]:
    cells = line.cells
    return {f: cells[at] for f, at in layout.columns.items() if at < len(cells) and cells[at]}


def _spill(line: Line, layout: Layout, ragged: bool) -> str | None:
    """What a row has beyond the headings, or the half of a weight that a bare comma cut off."""
    beyond = line.cells[len(layout.headers) :]
    if beyond and ragged and (at := layout.columns.get("weight")) is not None:
        halves = line.cells[at : at + 2]
        if all(half.isdigit() and len(half) <= 3 for half in halves):
            return halves[1]
    return next(filter(None, beyond), None)


def _share_merged(rows: list[Row], grid: Grid, layout: Layout) -> None:
    fields = {at: field for field, at in layout.columns.items() if field not in _NOT_SHARED}
    numbers = [row.number for row in rows]
    for column, top, bottom in grid.merged:
        block = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        if block and (field := fields.get(column, "")) in block[0].cells:
            for row in block[1:]:
                row.cells.setdefault(field, block[0].cells[field])


def _is_header(line: Line, schema: Schema) -> bool:
    no_figures = not any(cell[:1].isdigit() for cell in line.cells)
    return no_figures and not schema.unmet(candidates(line.cells, schema))


def _repeats_header(row: Row, layout: Layout) -> bool:
    """The same columns again, perhaps in another language."""
    for field, text in row.cells.items():
        heading = layout.headers[layout.columns[field]]
        units = {heading_unit(text), heading_unit(heading)} - {None}
        if heading_field(text) not in (None, heading_field(heading)) or len(units) > 1:
            return False
    return any(map(heading_field, row.cells.values()))


def _is_total(row: Row, filled: list[str], last: bool) -> bool:
    if is_standard(row.cells.get("container", "")):
        return False
    ports = [row.cells[field] for field in PORT_FIELDS if not is_blank(row.cells.get(field, ""))]
    if len(ports) > 1:  # a terminal may have Total in its name
        labels = (*ports, row.cells.get("container", ""))
        return any(_TOTAL.fullmatch(plain(label).strip(" :")) for label in labels)
    # With a port named, the word must stand in a column that is read: so may a shipper.
    if any(_TOTAL.search(plain(cell)) for cell in (row.cells.values() if ports else filled)):
        return True
    sums_only = all(f in _SUMMED and readings(split_unit(c)[0]) for f, c in row.cells.items())
    return last and sums_only and bool(row.cells)


def _is_remark(row: Row, filled: list[str], seen: Counter[str]) -> bool:
    """Text outside the columns that are read, signatures, or one cell unlike any data."""
    if not row.cells or (len(filled) > 1 and all(_LABELLED.match(cell) for cell in filled)):
        return True
    text = filled[0]
    if len(filled) > 1 or text.startswith("#"):
        return len(filled) == 1
    return not (seen[text] > 1 or is_standard(text) or readings(text) or _UNSPLIT.search(text))
