"""The rows under a header that hold data, without totals, footers and repeated headings."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from solver.reading.containers import is_standard
from solver.reading.grids import Grid, Line
from solver.reading.headings import Schema, candidates
from solver.reading.layout import Layout
from solver.reading.quantities import readings, split_unit
from solver.reading.report import Report, listed, shown
from solver.reading.words import fold, is_blank, meaning, plain
from solver.text import msg

_TOTAL = re.compile(
    r"\b((sub|grand)?totals?|sum|(sub|eind)?totaal|(zwischen|gesamt)?summe|(ins)?gesamt)\b"
    r"|[合总小共] ?计|汇总|總計"
)
_PORTS = ("port", "origin", "destination")
_SUMMED = ("weight", "vgm", "count", "teu", "change")
# A merged cell holds for each of its rows, unless it is an amount or names one box.
_NOT_SHARED = (*_SUMMED, "container")


class Row(NamedTuple):
    number: int
    cells: dict[str, str]  # by field; only those that are filled


@dataclass(frozen=True)
class Table:
    layout: Layout
    rows: list[Row]

    def heading(self, field: str) -> str:
        at = self.layout.columns.get(field)
        return field if at is None else self.layout.headers[at]


def unit_row(line: Line) -> bool:
    """A second header row that gives only units, such as (kg)."""
    cells = [cell for cell in line.cells if fold(cell)]
    units = [c for c in cells if meaning("unit", c)]
    return bool(units) and all(c in units or fold(c) in ("ft", "c", "teu", "pcs") for c in cells)


def data_rows(
    body: list[Line], header: Line, grid: Grid, layout: Layout, schema: Schema, report: Report
) -> list[Row]:
    rows = [Row(line.number, _cells(line, layout)) for line in body]
    seen = Counter(text for row in rows for text in row.cells.values())
    _share_merged(rows, grid, layout)
    kept = []
    for line, row in zip(body, rows, strict=True):
        filled = [cell for cell in line.cells if cell]
        if not any(map(fold, filled)) or _keys(line) == _keys(header):
            continue
        if _is_total(row, filled, last=line is body[-1]):
            report.note(msg("reading.totals_skipped", value=listed(filled, 6)), line.number)
        elif _is_remark(row, filled, seen):
            report.note(msg("reading.row_skipped", value=listed(filled, 6)), line.number)
        elif _is_header(line, schema):
            report.problem(msg("reading.second_table"), line.number)
            break
        elif extra := [cell for cell in line.cells[len(header.cells) :] if cell]:
            report.problem(msg("reading.extra_cells", value=shown(extra[0])), line.number)
        else:
            kept.append(row)
    return kept


def _cells(line: Line, layout: Layout) -> dict[str, str]:
    cells = line.cells
    return {f: cells[at] for f, at in layout.columns.items() if at < len(cells) and cells[at]}


def _keys(line: Line) -> list[str]:
    return [fold(cell) for cell in line.cells if cell]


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


def _is_total(row: Row, filled: list[str], last: bool) -> bool:
    if is_standard(row.cells.get("container", "")):
        return False
    ports = [row.cells[field] for field in _PORTS if not is_blank(row.cells.get(field, ""))]
    plain_ports = [port for port in ports if not _TOTAL.search(plain(port))]
    if len(plain_ports) > 1:
        return False
    if any(_TOTAL.search(plain(cell)) for cell in filled):
        # With a port named, the word must stand in a column that is read: a shipper may be Total.
        return not plain_ports or any(_TOTAL.search(plain(c)) for c in row.cells.values())
    sums_only = all(f in _SUMMED and readings(split_unit(c)[0]) for f, c in row.cells.items())
    return last and sums_only and bool(row.cells)


def _is_remark(row: Row, filled: list[str], seen: Counter[str]) -> bool:
    """Text outside the columns that are read, or one cell unlike any other."""
    if not row.cells or (filled[0].startswith("#") and len(filled) == 1):
        return True
    text = filled[0]
    lone = len(filled) == 1 and seen[text] == 1
    return (
        lone
        and not is_standard(text)
        and not readings(text)
        and not re.search("[;\t|].*[;\t|]", text)
    )
