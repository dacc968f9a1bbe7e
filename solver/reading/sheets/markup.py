"""Tables in HTML or Excel 2003 XML, which many terminal systems export under the name .xls."""

from __future__ import annotations

import re
from html import unescape

from solver.reading.files import MAX_SHEET_COLUMNS, MAX_SHEET_ROWS, check_extent
from solver.reading.sheets.grids import MAX_CELL_CHARS, Grid, GridLine
from solver.reading.values.words import tidy

_TABLE = re.compile(r"<table\b", re.IGNORECASE)
# One pass that never looks back: html.parser takes quadratic time on some damaged pages.
_TAG = re.compile(r"<(/?)(table|tr|td|th|row|cell)\b([^<>]*)>", re.IGNORECASE)
_ANY_TAG = re.compile(r"<[^<>]*>")
_ATTRIBUTE = re.compile(
    r"""\b(colspan|rowspan|index|mergeacross)\s{0,9}=\s{0,9}["']?([0-9]{1,9})""", re.IGNORECASE
)
_STRUCK = re.compile(r"<(?:s|strike|del)[\s>]|line-through", re.IGNORECASE)
# A CSS class or an Excel style that strikes through, and a cell's or row's use of one.
_STRUCK_STYLE = re.compile(
    r"\.([\w-]{1,40})\s{0,9}\{[^{}]{0,900}line-through"
    r'|<Style ss:ID="(\w{1,40})"(?:(?!</Style>).){0,900}?StrikeThrough="1"',
    re.DOTALL,
)
_STYLE = re.compile(r"""\b(?:class|StyleID)=["']?([\w-]{1,40})""", re.IGNORECASE)
_STYLES_WITHIN = 200_000  # characters from the start


def is_markup(text: str) -> bool:
    """Say whether the text is HTML or XML with a table in it."""
    return text[:1000].lstrip().startswith("<") and bool(_TABLE.search(text))


def markup_grids(text: str, name: str) -> tuple[Grid, ...]:
    """Return a grid for each table, named by its number."""
    tables: list[_MarkupTable] = []
    opened: re.Match[str] | None = None
    rows = width = 0
    styles = {css or excel for css, excel in _STRUCK_STYLE.findall(text[:_STYLES_WITHIN])}
    row_markup = ""
    for tag in _TAG.finditer(text):
        if opened and tables:
            inner = text[opened.end() : tag.start()][: 20 * MAX_CELL_CHARS]
            markup = f"{row_markup} {opened[3]} {inner}"
            struck = bool(_STRUCK.search(markup) or styles.intersection(_STYLE.findall(markup)))
            content = unescape(_ANY_TAG.sub("", inner))
            width = max(width, tables[-1].add(content, _spans(opened[3]), struck))
        kind, opened = ("" if tag[1] else tag[2].lower()), None
        if kind == "table":
            tables.append(_MarkupTable())
        elif kind in ("tr", "row") and tables:
            tables[-1].new_row()
            row_markup = tag[3][:MAX_CELL_CHARS]
        elif kind:
            opened = tag
        rows += kind in ("table", "tr", "row")
        check_extent(rows, width, name)
    return tuple(table.grid(str(number)) for number, table in enumerate(tables, 1))


def _spans(attributes: str) -> dict[str, int]:
    return {key.lower(): int(value) for key, value in _ATTRIBUTE.findall(attributes)}


class _MarkupTable:
    """One table, built up cell by cell as its tags are met."""

    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.merged: list[tuple[int, int, int]] = []
        self.struck: dict[int, set[int]] = {}
        self.covered: dict[int, int] = {}  # column -> the last row that a cell from above takes

    def new_row(self) -> None:
        """Start the next row."""
        self.rows.append([])

    def add(self, text: str, spans: dict[str, int], struck: bool) -> int:
        """Put a cell in the current row, and return that row's width."""
        if not self.rows:
            self.new_row()
        row, number = self.rows[-1], len(self.rows)
        skip_to = min(spans.get("index", 0) - 1, MAX_SHEET_COLUMNS)
        while len(row) < skip_to or self.covered.get(len(row), 0) >= number:
            row.append("")
        across = min(spans.get("colspan") or spans.get("mergeacross", 0) + 1, MAX_SHEET_COLUMNS)
        if (down := min(spans.get("rowspan", 1), MAX_SHEET_ROWS)) > 1:
            last = number + down - 1
            self.merged.append((len(row), number, last))
            self.covered.update(dict.fromkeys(range(len(row), len(row) + across), last))
        if struck:
            self.struck.setdefault(number, set()).add(len(row))
        row += [tidy(text)[:MAX_CELL_CHARS], *[""] * (across - 1)]
        return len(row)

    def grid(self, sheet: str) -> Grid:
        """Return the finished table, without its blank rows."""
        lines = (GridLine(n, tuple(row)) for n, row in enumerate(self.rows, 1) if any(row))
        return Grid(tuple(lines), sheet, merged=tuple(self.merged), struck=self.struck)
