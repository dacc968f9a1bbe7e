"""A list with a frozen header and filters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from solver.domain import Plan
from solver.text import Message, msg
from solver.writing.excel.sheet import (
    ALERT,
    NAVY,
    NOTE,
    PAGE_WIDTH,
    PORTRAIT_WIDTH,
    A4Sheet,
    Book,
    Style,
    Value,
    text_height,
)
from solver.writing.port_labels import tint

TEXT: Style = {"text_wrap": True, "align": "left"}
CODE: Style = {"num_format": "@", "align": "center"}  # stays text when edited, zeros and all
COUNT: Style = {"num_format": "#,##0", "align": "center"}
PART: Style = {"num_format": "00", "align": "center"}  # a bay, row or tier
KILOGRAMS: Style = {"num_format": "#,##0", "align": "right", "indent": 1}
TONNES: Style = KILOGRAMS | {"num_format": "#,##0.0"}
SIGNED: Style = KILOGRAMS | {"num_format": "+#,##0.0;-#,##0.0;0.0"}
HEADER: Style = {"bold": True, "font_size": 9, "font_color": "#FFFFFF", "bg_color": NAVY}
RULED: Style = {"bottom": 1, "bottom_color": "#D9DEE2"}


class TableColumn(NamedTuple):
    """A table's column: its title, its width and the style of its cells."""

    title: Message
    width: float  # points; 0 folds the column away, and leaves it out of the print
    style: Style = TEXT
    coloured: bool = False  # holds a port, shown in its colour


class TableRow(NamedTuple):
    """A table's row: a value for each column. An `alert` is printed in red."""

    values: Sequence[Value]
    alert: bool = False
    bold: bool = False


def list_sheet(
    book: Book,
    name: Message,
    columns: Sequence[TableColumn],
    groups: Sequence[Sequence[TableRow]],
    *,
    long: bool = False,
    plans: Sequence[Plan] | None = None,
) -> None:
    """Add a sheet that is one table from its first row, so that programs can read it too.

    A `long` one is printed upright, and each group starts a new page.
    """
    sized = widths(columns, PORTRAIT_WIDTH if long else PAGE_WIDTH)
    sheet = A4Sheet(book, name, sized, book.voyage.departures if plans is None else plans)
    if long:
        sheet.upright()
    table(sheet, columns, groups, page_each=long)


def widths(columns: Sequence[TableColumn], page: float = PAGE_WIDTH) -> list[float]:
    """Return the columns' widths, with the last one widened to fill the page."""
    fixed = [column.width for column in columns[:-1]]
    return [*fixed, max(columns[-1].width, page - sum(fixed))]


def table(
    sheet: A4Sheet,
    columns: Sequence[TableColumn],
    groups: Sequence[Sequence[TableRow]],
    *,
    page_each: bool = False,
) -> None:
    """Write a header and groups of rows. With `page_each`, each group starts a new page."""
    text = sheet.book.text
    titles = max(text_height(text(c.title), c.width, 9) for c in columns if c.width)
    header = sheet.add_row(titles + 14)  # the filter buttons sit below the titles
    for at, column in enumerate(columns):
        align = "left" if column.style is TEXT else "center"
        layout = {"align": align, "valign": "top", "text_wrap": True}
        sheet.put(header, at, column.title, HEADER | layout)
    colours = sheet.book.colours
    groups = [rows for rows in groups if rows]
    for rows in groups:
        if page_each and rows is not groups[0]:
            sheet.new_page()
        for row in rows:
            look = RULED | ({"bottom_color": NAVY} if row is rows[-1] else {})
            look |= ALERT if row.alert else {"bold": row.bold}
            cells = list(enumerate(zip(columns, row.values, strict=True)))
            wrapped = ((text(v), sheet.widths[at]) for at, (c, v) in cells if c.style is TEXT)
            line = sheet.add_row(max(text_height(*cell) for cell in wrapped))
            for at, (column, value) in cells:
                style = column.style | look
                if column.coloured and (colour := colours.get(str(value))):
                    style |= {"bg_color": tint(colour, 0.5), "font_color": "#000000"}
                sheet.put(line, at, value, style)
    sheet.worksheet.freeze_panes(header + 1, 0)
    sheet.worksheet.repeat_rows(header)
    sheet.worksheet.autofilter(header, 0, sheet.row - 1, len(columns) - 1)
    if not groups:
        sheet.line(msg("writing.nothing"), NOTE)
