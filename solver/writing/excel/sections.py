"""An upright sheet on which short lists follow each other, each in columns like a newspaper's."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from solver.domain import Plan
from solver.text import Message, msg
from solver.writing.excel.drawing import CAPTION
from solver.writing.excel.sheet import (
    ALERT,
    NOTE,
    Book,
    DepartureSheet,
    Style,
    Value,
    text_height,
)
from solver.writing.excel.table import HEADER, RULED
from solver.writing.stage_report import out_of_limits_warning

# Sizes are in points.
_WIDTHS = (24, 38, 72) * 4  # a number, a position and a container, four times across
_CAPTION_HEIGHT = 22
_HEADER_HEIGHT = 13
_LOWEST_ROW = 11.5  # its text just fits
_HIGHEST_ROW = 17.0  # where a page has room to spare
_FONT_SIZE = 8.5
_FEWEST_ROWS = 4  # with less room than this, a list starts on the next page


class SectionRow(NamedTuple):
    """One entry of a section: a value for each field, and a style for all of them."""

    values: Sequence[Value]
    style: Style = {}  # noqa: RUF012 (never changed)


class Section(NamedTuple):
    """A list under its caption. One whose fields span half the page runs in two columns."""

    caption: Message | None
    notes: Sequence[Message] = ()
    titles: Sequence[Value] = ()
    lines: Sequence[SectionRow] = ()
    spans: Sequence[int] = ()  # of each field; by default 1

    @property
    def field_spans(self) -> Sequence[int]:
        """The number of the sheet's columns that each field takes."""
        return self.spans or [1] * len(self.titles)

    @property
    def abreast(self) -> int:
        """The number of entries that stand side by side."""
        return len(_WIDTHS) // max(1, sum(self.field_spans))

    @property
    def rows(self) -> int:
        """The number of the sheet's rows that the entries take."""
        return math.ceil(len(self.lines) / self.abreast)


class SectionSheet(DepartureSheet):
    """An upright sheet on one departure, filled with sections from the top down."""

    def __init__(self, book: Book, plan: Plan, kind: Message, tab: Message) -> None:
        super().__init__(book, plan, kind, _WIDTHS, tab)
        self.upright()
        if over := out_of_limits_warning(book.voyage, plan):
            self.line(over, ALERT)

    def fill(self, sections: Sequence[Section]) -> None:
        """Write the sections, with rows as tall as they can be without taking another page."""
        fixed = self.used + sum(map(self._frame, sections))
        rows = sum(section.rows for section in sections)
        usable = self.page_height - _CAPTION_HEIGHT - _HEADER_HEIGHT - _FEWEST_ROWS * _HIGHEST_ROW
        pages = max(0, math.ceil((fixed + rows * _LOWEST_ROW - self.page_height) / usable))
        height = (usable * (pages + 1) - fixed) / max(rows, 1)
        for section in sections:
            self._section(section, min(max(height, _LOWEST_ROW), _HIGHEST_ROW))
        # LibreOffice would else leave room for text that is shrunk to fit, and print all smaller.
        self.worksheet.print_area(0, 0, self.row - 1, len(_WIDTHS) - 1)

    def room_for(self, section: Section, others: Sequence[Section]) -> int:
        """Count the lines of a section that fit on this page beside the others."""
        taken = sum(self._frame(other) + other.rows * _LOWEST_ROW for other in others)
        left = self.page_height - self.used - taken - self._frame(section)
        return max(0, int(left // _LOWEST_ROW)) * section.abreast

    def _frame(self, section: Section) -> float:
        """Return the height of all but a section's rows."""
        notes = sum(text_height(self.book.text(n), sum(_WIDTHS), 9) for n in section.notes)
        return (
            _CAPTION_HEIGHT * bool(section.caption) + notes + _HEADER_HEIGHT * bool(section.lines)
        )

    def _section(self, section: Section, height: float) -> None:
        caption, lines = section.caption, section.lines
        self.keep_together(self._frame(section) + min(section.rows, _FEWEST_ROWS) * height)
        self._caption(caption)
        for note in section.notes:
            self.line(note, NOTE | {"font_color": "#000000"})
        while lines:
            fitting = max(1, int((self.page_height - self.used - _HEADER_HEIGHT) // height))
            rows = min(fitting, math.ceil(len(lines) / section.abreast))
            self._columns(section, lines[: rows * section.abreast], rows, height)
            if lines := lines[rows * section.abreast :]:
                self.new_page()
                self._caption(caption and msg("printout.continued", caption=caption))

    def _caption(self, caption: Message | None) -> None:
        if caption:
            style = CAPTION | {"font_size": 11, "shrink": True}
            self.put(self.add_row(_CAPTION_HEIGHT), 0, caption, style, across=len(_WIDTHS))

    def _columns(
        self, section: Section, lines: Sequence[SectionRow], rows: int, height: float
    ) -> None:
        spans, top = section.field_spans, self.add_row(_HEADER_HEIGHT)
        for _ in range(rows):
            self.add_row(height)
        for column, first in enumerate(range(0, len(lines), rows)):
            starts = list(accumulate(spans, initial=column * sum(spans)))
            own = [SectionRow(section.titles, HEADER), *lines[first : first + rows]]
            for row, (values, style) in enumerate(own, top):
                for value, at, span in zip(values, starts, spans, strict=False):
                    look = (
                        RULED | style | {"font_size": _FONT_SIZE, "align": "left", "shrink": True}
                    )
                    edge = {"left": 1} if at == starts[0] else {}
                    self.put(row, at, value, look | edge, across=span)
                    if span > 1 and isinstance(value, Message):
                        self._wrap(row, at, span, value, look, height)

    def _wrap(self, row: int, at: int, span: int, text: Message, look: Style, least: float) -> None:
        """Give a long remark more lines, where shrinking it would leave it unreadable."""
        needed = text_height(self.book.text(text), 1.25 * sum(_WIDTHS[at : at + span]), _FONT_SIZE)
        if needed > 2 * _FONT_SIZE:
            needed = text_height(self.book.text(text), sum(_WIDTHS[at : at + span]), _FONT_SIZE)
            self.put(row, at, text, look | {"shrink": False, "text_wrap": True})
            self.worksheet.set_row(row, max(needed, least))
            self.used += max(0, needed - least)
