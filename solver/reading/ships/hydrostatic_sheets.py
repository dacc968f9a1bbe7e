"""Find the hydrostatic table in a file or in pasted text: its headings and its rows of figures."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest

from solver.domain import InputError, Problem, Source
from solver.reading.files import MAX_VESSEL_BYTES, check_size
from solver.reading.report import listed, refusal
from solver.reading.sheets.decoding import decode
from solver.reading.sheets.grids import (
    HEADER_SEARCH_ROWS,
    Grid,
    GridLine,
    declared_separator,
    text_grid,
)
from solver.reading.sheets.markup import is_markup, markup_grids
from solver.reading.sheets.workbooks import column_letter, is_workbook, workbook_grids
from solver.reading.ships.hydrostatic_headings import Heading, headings
from solver.reading.values.quantities import possible_numbers
from solver.text import Message, msg

_MOST_COLUMNS = 80  # whose headings are looked at
_MOST_SUBHEADINGS = 4  # rows of symbols and units under the headings
_SEPARATORS = "\t;,|，"


@dataclass(frozen=True)
class HydrostaticSheet:
    """A table as it stands in the file."""

    file: str
    name: str | None
    header: GridLine  # with the lines of symbols and units joined to it
    columns: tuple[Heading, ...]
    body: tuple[GridLine, ...]
    remarks: tuple[str, ...]  # titles and footnotes
    sideways: bool = False  # the draughts run across, so a line is one of the file's columns
    spaced: bool = False  # only spaces part the cells, so a blank one would shift the rest

    @property
    def fit(self) -> int:
        """The number of different known columns, or 0 for a table without rows."""
        return len({column.meaning for column in self.columns}) if self.body else 0

    def problem(self, message: Message, line: GridLine | None) -> Problem:
        """Return a problem that points to this line's row or column in the file."""
        if line and self.sideways:
            letter = column_letter(line.number - 1)
            message, line = msg("vessel.in_column", letter=letter, problem=message), None
        return Problem(message, Source(self.file, line.number if line else None))


def find_sheet(data: bytes, name: str) -> HydrostaticSheet:
    """Return the table with the most headings that we know, however it is parted or turned."""
    sheets = [sheet for grid, spaced in _grids(data, name) for sheet in _tables(grid, name, spaced)]
    best = max(sheets, key=lambda sheet: sheet.fit, default=None)
    if best is None or best.fit < 2:
        raise refusal(msg("vessel.no_table"), name)
    rivals = [s for s in sheets if s.fit == best.fit and s.name != best.name]
    if any(rival.body != best.body for rival in rivals):
        names = listed(sheet.name for sheet in (best, *rivals))
        raise refusal(msg("vessel.several_tables", sheets=names), name)
    return best


def _grids(data: bytes, name: str) -> Iterator[tuple[Grid, bool]]:
    """Yield each way to split the file into cells, and whether only spaces part them."""
    if is_workbook(data):
        check_size(data, name)
        yield from ((grid, False) for grid in workbook_grids(data, name))
        return
    check_size(data, name, MAX_VESSEL_BYTES)
    text = decode(data, name)[0]
    if is_markup(text):
        yield from ((grid, False) for grid in markup_grids(text, name))
        return
    for separator in declared_separator(text) or _SEPARATORS:
        with suppress(InputError):  # a quote may be open only under the wrong separator
            if separator in text:
                yield text_grid(text, separator, name), False
    # As copied from a PDF: parted by wide gaps, or by every space but one before a unit.
    lines = "\n".join(line.strip() for line in text.splitlines())
    for gap in r"[^\S\n]{2,}", r"(?<=\S)[^\S\n]+(?=[^\s(\[（])|[^\S\n]+(?=[(\[]\S+\s+[(\[])":
        with suppress(InputError):
            yield text_grid(re.sub(gap, "\t", lines), "\t", name), True


def _tables(grid: Grid, file: str, spaced: bool) -> Iterator[HydrostaticSheet]:
    """Yield the table that a grid holds as it stands, and the one that it holds sideways."""
    for sideways in False, True:
        lines = _transposed(grid.lines) if sideways else grid.lines
        fits = [_known_headings(line) for line in lines[:HEADER_SEARCH_ROWS]]
        if max(fits, default=0) < 2:
            continue
        first = last = fits.index(max(fits))
        while first and fits[first - 1] > 1:
            first -= 1
        while (
            last + 1 < len(lines)
            and last < first + _MOST_SUBHEADINGS
            and not _has_figures(lines[last + 1])
        ):
            last += 1
        head = [line for line in lines[first : last + 1] if sum(map(bool, line.cells)) > 1]
        if spaced:
            head = [line for line in head if len(line.cells) == len(head[0].cells)]
        stacked = zip_longest(*(line.cells for line in head), fillvalue="")
        header = GridLine(lines[first].number, tuple(" ".join(filter(None, c)) for c in stacked))
        body = tuple(line for line in lines[last + 1 :] if _is_row(line, head))
        rest = {*lines} - {*body, *head}
        remarks = tuple(" ".join(line.cells) for line in sorted(rest))
        columns = tuple(headings(header.cells[:_MOST_COLUMNS]))
        yield HydrostaticSheet(file, grid.sheet, header, columns, body, remarks, sideways, spaced)


def _transposed(lines: Sequence[GridLine]) -> tuple[GridLine, ...]:
    rows = [line.cells for line in lines[:_MOST_COLUMNS] if sum(map(bool, line.cells)) > 1]
    columns = enumerate(zip_longest(*rows, fillvalue=""), 1)
    return tuple(GridLine(number, cells) for number, cells in columns if any(cells))


def _known_headings(line: GridLine) -> int:
    return len({heading.meaning for heading in headings(line.cells[:_MOST_COLUMNS])})


def _has_figures(line: GridLine) -> bool:
    return sum(bool(re.match(r"[-+−]?[.,]?\d", cell)) for cell in line.cells) > 1


def _is_row(line: GridLine, head: Sequence[GridLine]) -> bool:
    """Tell a row of the table from a footnote, a repeated heading and the columns' numbers."""
    filled = [cell for cell in line.cells if cell]
    if len(filled) > 3 and filled == [str(n) for n in range(1, len(filled) + 1)]:
        return False
    if any(filled == [cell for cell in other.cells if cell] for other in head):
        return False
    # Other headings stay in as a row, to be refused: they may start a table in another order.
    numbers = sum(bool(possible_numbers(cell)) for cell in filled)
    return numbers == len(filled) or _has_figures(line) or _known_headings(line) > 2
