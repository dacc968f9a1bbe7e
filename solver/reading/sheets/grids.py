"""The grid of text cells that every kind of sheet becomes, and delimited text as a grid."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.reading.files import MAX_SHEET_COLUMNS, check_extent
from solver.reading.report import refusal
from solver.reading.values.words import tidy
from solver.text import msg

MAX_CELL_CHARS = 600  # enough for a long remark, or for thirty dangerous goods
HEADER_SEARCH_ROWS = 50  # the filled rows among which the headings may stand
_MAX_LINES = 2**20  # a spreadsheet may save every one of its blank rows
_HEAD_CHARS = 100_000  # in which the first rows are looked for
_DECLARED = re.compile(r'"?sep=(.)"?[,;]*(?:\r\n|\r|\n)', re.IGNORECASE)


class GridLine(NamedTuple):
    """One row of a sheet, as text."""

    number: int  # from 1, as a spreadsheet shows it
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    """One sheet's cells, with the formatting that bears on what they mean."""

    lines: tuple[GridLine, ...]  # without the blank ones
    sheet: str | None = None
    hidden: bool = False
    merged: tuple[tuple[int, int, int], ...] = ()  # column from 0, first and last row
    struck: Mapping[int, Collection[int]] = field(default_factory=dict)  # row -> columns
    hidden_rows: frozenset[int] = frozenset()
    comments: Mapping[int, Sequence[str]] = field(default_factory=dict)  # by row


def declared_separator(text: str) -> str | None:
    """Return the separator that Excel's opening `sep=;` line names, if there is one."""
    found = _DECLARED.match(text)
    return found[1] if found else None


def text_grid(text: str, separator: str, name: str) -> Grid:
    """Split delimited text into a grid. Raises InputError for an open quote or a huge table."""
    lines: list[GridLine] = []
    width = number = 0
    if declared_separator(text):
        text = _DECLARED.sub("\n", text, count=1)
    try:
        for number, cells in enumerate(_reader(text, separator, name), 1):
            if number > _MAX_LINES:
                check_extent(number, width, name)
            if not any(cells):
                continue
            if separator in "".join(cells) and _swallows_rows(cells, separator, width):
                raise refusal(msg("reading.open_quote"), name, number)
            line = GridLine(number, tuple(tidy(cell[:MAX_CELL_CHARS]) for cell in cells))
            if any(line.cells):
                lines.append(line)
                width = max(width, len(cells))
                check_extent(len(lines), width, name)
    except csv.Error:
        raise refusal(msg("reading.open_quote"), name, number + 1) from None
    return Grid(tuple(lines))


def head_grid(text: str, separator: str, rows: int) -> Grid:
    """Split just the first rows, each line by itself: enough to tell whether a separator fits."""
    filled = (
        (n, line) for n, line in enumerate(text[:_HEAD_CHARS].splitlines(), 1) if line.strip()
    )
    lines = []
    for (number, line), _ in zip(filled, range(rows), strict=False):
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        lines.append(
            GridLine(number, tuple(tidy(c[:MAX_CELL_CHARS]) for c in cells[:MAX_SHEET_COLUMNS]))
        )
    return Grid(tuple(lines))


def _reader(text: str, separator: str, name: str) -> Iterator[list[str]]:
    def lines() -> Iterator[str]:
        for line in io.StringIO(text, newline=None):
            if (marks := line.count(separator)) > 20 * MAX_SHEET_COLUMNS:
                check_extent(1, marks + 1, name)  # before the line becomes a list
            yield line

    return csv.reader(lines(), delimiter=separator, skipinitialspace=True)


def _swallows_rows(cells: list[str], separator: str, width: int) -> bool:
    """Say whether a stray quote has made one cell of the rows that follow it."""
    later = (line for cell in cells for line in cell.split("\n")[1:])
    return width > 1 and any(line.count(separator) >= width - 1 for line in later)
