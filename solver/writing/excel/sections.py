"""An upright sheet on which short lists follow each other, each in columns like a newspaper's."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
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
_ROW_HEIGHTS = (10.5, 11.25, 12.0, 13.5, 15.0, 16.5)  # whole pixels; text just fits the first
_LOWEST_ROW = _ROW_HEIGHTS[0]
_FONT_SIZE = 8.5
_MOST_SHRINKING = 1.25  # text up to so many times as wide as its field is shrunk, not wrapped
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

    def fields(self, values: Sequence[Value], place: int = 0) -> Iterator[tuple[Value, int, int]]:
        """Give each value its first column and its span, in the entry at this place abreast."""
        spans = self.field_spans
        return zip(values, accumulate(spans, initial=place * sum(spans)), spans, strict=False)


class SectionSheet(DepartureSheet):
    """An upright sheet on one departure, filled with sections from the top down."""

    def __init__(self, book: Book, plan: Plan, kind: Message, tab: Message) -> None:
        super().__init__(book, plan, kind, _WIDTHS, tab)
        self.upright()
        if over := out_of_limits_warning(book.voyage, plan):
            self.line(over, ALERT)

    def fill(self, sections: Sequence[Section]) -> None:
        """Write the sections, with rows as tall as they can be without taking another page."""
        height = min(_ROW_HEIGHTS, key=lambda height: (self._pages(sections, height), -height))
        for section in sections:
            self._section(section, height)
        # LibreOffice would else leave room for text that is shrunk to fit, and print all smaller.
        self.worksheet.print_area(0, 0, self.row - 1, len(_WIDTHS) - 1)

    def room_for(self, section: Section, others: Sequence[Section]) -> int:
        """Count the lines of a section that fit on this page beside the others."""
        taken = sum(self._frame(other) + other.rows * _LOWEST_ROW for other in others)
        left = self.page_height - self.used - taken - self._frame(section)
        return max(0, int(left // _LOWEST_ROW)) * section.abreast

    def _pages(self, sections: Sequence[Section], height: float) -> int:
        """Count the pages that `_section` would fill with rows of this height."""
        pages, used = 1, self.used
        for section in sections:
            if used and used + self._opening(section, height) > self.page_height:
                pages, used = pages + 1, 0
            used += self._frame(section)
            for _ in range(section.rows):
                if used + height > self.page_height:
                    pages, used = pages + 1, _CAPTION_HEIGHT + _HEADER_HEIGHT
                used += height
            used += sum(
                max(0, self._wrapped_height(value, at, span) - height)
                for values, _ in section.lines
                for value, at, span in section.fields(values)
            )
        return pages + (used > self.page_height)

    def _opening(self, section: Section, height: float) -> float:
        """Return the height of as much of a section as must stay on one page."""
        return self._frame(section) + min(section.rows, _FEWEST_ROWS) * height

    def _frame(self, section: Section) -> float:
        """Return the height of all but a section's rows."""
        notes = sum(text_height(self.book.text(n), sum(_WIDTHS), 9) for n in section.notes)
        return (
            _CAPTION_HEIGHT * bool(section.caption) + notes + _HEADER_HEIGHT * bool(section.lines)
        )

    def _section(self, section: Section, height: float) -> None:
        caption, lines = section.caption, section.lines
        self.keep_together(self._opening(section, height))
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
        """Write a header and `rows` rows, with the entries running down column by column."""
        top = self.add_row(_HEADER_HEIGHT)
        for _ in range(rows):
            self.add_row(height)
        for place, first in enumerate(range(0, len(lines), rows)):
            own = [SectionRow(section.titles, HEADER), *lines[first : first + rows]]
            for row, (values, style) in enumerate(own, top):
                for index, (value, at, span) in enumerate(section.fields(values, place)):
                    look = RULED | style | {"font_size": _FONT_SIZE, "align": "left"}
                    look |= {} if index else {"left": 1}
                    needed = self._wrapped_height(value, at, span)
                    self.put(
                        row, at, value, look | {"text_wrap" if needed else "shrink": True}, span
                    )
                    if needed > height:
                        self.worksheet.set_row(row, needed)
                        self.used += needed - height

    def _wrapped_height(self, value: Value, at: int, span: int) -> float:
        """Return the height of a remark that is too long to shrink into its field, or else 0."""
        if span == 1 or not isinstance(value, Message):
            return 0
        text, width = self.book.text(value), sum(_WIDTHS[at : at + span])
        if text_height(text, _MOST_SHRINKING * width, _FONT_SIZE) <= 2 * _FONT_SIZE:
            return 0
        return text_height(text, width, _FONT_SIZE)
