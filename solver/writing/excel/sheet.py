"""A sheet on A4 paper. Every cell is written here, so that text always stays text."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import Any

from solver.checking import disclaimers
from solver.domain import Plan, Voyage
from solver.lifts import Lift, lift_order
from solver.text import Message, msg
from solver.writing.departures import planned_departures
from solver.writing.excel.wording import clipped, footer, stage_label, stamp, warning
from solver.writing.port_labels import port_colours, short_names

Value = Message | str | int | float | None
Style = dict[str, Any]  # XlsxWriter's format properties

NAVY = "#1F3A4D"
RED = "#B00020"
GREY = "#5F6B73"
ALERT: Style = {"bold": True, "font_color": RED}
CAUTION: Style = {"bold": True, "font_color": "#9A5B00"}  # amber, dark enough to print
NOTE: Style = {"font_size": 9, "font_color": GREY}
# The printable part of A4 inside our margins, in points, less a little for other fonts.
PAGE_WIDTH = 784
PAGE_HEIGHT = 480
PORTRAIT_WIDTH = 537
PORTRAIT_HEIGHT = 727
_A4 = 9  # Excel's number for that paper
_CELL: Style = {"font_name": "Arial", "valign": "vcenter"}
_BOLD_WIDTH = 1.1  # of bold text, as a multiple of plain
_TALLEST_ROW = 409  # Excel's limit
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Book:
    """A workbook being written: the file, the voyage, the language, and what sheets reuse."""

    def __init__(self, file: Any, voyage: Voyage, language: str, voyage_name: str) -> None:
        self.file, self.voyage, self.language = file, voyage, language
        self.voyage_name = voyage_name
        self.sailings = planned_departures(voyage)
        # A box that the ship arrives with may be bound for a port beyond the route.
        bound_for = (box.destination for box, _ in voyage.arrival)
        self.ports = tuple(dict.fromkeys((*voyage.ports, *bound_for)))
        self.names, self.colours = short_names(self.ports), port_colours(self.ports)
        self._disclaimers: dict[tuple[tuple[str, int], ...], list[Message]] = {}
        self._stamps: dict[tuple[tuple[str, int], ...], Message] = {}
        self._lifts: dict[str, tuple[Lift, ...]] = {}
        self._formats: dict[tuple[Any, ...], Any] = {}

    def text(self, value: Value) -> str:
        """Return a value as text in the workbook's language, without control characters."""
        text = value.text(self.language) if isinstance(value, Message) else str(value)
        return _CONTROL.sub(" ", text)

    def disclaimers(self, plans: Sequence[Plan]) -> list[Message]:
        """Return what these plans don't vouch for, which several sheets state."""
        key = tuple((plan.port, plan.stage) for plan in plans)
        if key not in self._disclaimers:
            self._disclaimers[key] = disclaimers(self.voyage, plans)
        return self._disclaimers[key]

    def stamp(self, plans: Sequence[Plan]) -> Message:
        """Return the stages and the code that head each page on these plans."""
        key = tuple((plan.port, plan.stage) for plan in plans)
        if key not in self._stamps:
            self._stamps[key] = stamp(plans, self.voyage)
        return self._stamps[key]

    def lifts(self, plan: Plan) -> tuple[Lift, ...]:
        """Return a departure's lift order, which several sheets show."""
        if plan.port not in self._lifts:
            self._lifts[plan.port] = lift_order(self.voyage, plan)
        return self._lifts[plan.port]

    def format(self, style: Style) -> Any:
        """Return XlsxWriter's format for a style, made only once."""
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self.file.add_format(_CELL | style)
        return self._formats[key]


class A4Sheet:
    """A worksheet set up for A4 and filled from the top down. `row` is the next free row."""

    def __init__(
        self,
        book: Book,
        name: Message,
        widths: Sequence[float],
        plans: Sequence[Plan],
        tab: Message | None = None,
    ) -> None:
        """Add the sheet. Widths are in points; each page's header names these `plans`."""
        self.book, self.widths, self.row = book, widths, 0
        self.worksheet = book.file.add_worksheet(_sheet_name(book.text(tab or name)))
        self.worksheet.hide_gridlines(2)
        self.worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for column, width in enumerate(widths):
            folded = {} if width else {"hidden": True, "level": 1}
            self.worksheet.set_column_pixels(
                column, column, round(width * 4 / 3) or 64, None, folded
            )
        self._breaks: list[int] = []
        self.used = 0.0
        self.page_height = PAGE_HEIGHT * max(1, sum(widths) / PAGE_WIDTH)  # in the sheet's points
        self._set_up_paper(name, plans)

    def put(
        self, row: int, column: int, value: Value, style: Style, across: int = 1, down: int = 1
    ) -> None:
        """Write a cell, merged over `across` columns and `down` rows. Text is never a formula."""
        look = self.book.format(style)
        if across > 1 or down > 1:
            self.worksheet.merge_range(row, column, row + down - 1, column + across - 1, "", look)
        if value is None or value == "":
            self.worksheet.write_blank(row, column, None, look)
        elif isinstance(value, int | float):
            self.worksheet.write_number(row, column, value, look)
        else:
            text = self.book.text(value)
            # XlsxWriter copies a string of this shape into the file as raw XML.
            raw = text.startswith("<r>") and text.endswith("</r>")
            self.worksheet.write_string(row, column, text + " " * raw, look)

    def add_row(self, height: float) -> int:
        """Add a row of this many points, and return its index."""
        self.worksheet.set_row(self.row, height)
        self.used += height
        self.row += 1
        return self.row - 1

    def line(self, value: Value, style: Style) -> None:
        """Add a paragraph across the sheet."""
        width = sum(self.widths) / (_BOLD_WIDTH if style.get("bold") else 1)
        height = text_height(self.book.text(value), width, style.get("font_size", 10))
        row = self.add_row(height)
        self.put(row, 0, value, style | {"text_wrap": True}, across=len(self.widths))

    def title(self, value: Message) -> None:
        """Add a heading across the sheet."""
        self.line(value, {"bold": True, "font_size": 15, "font_color": NAVY})

    def upright(self) -> None:
        """Print the sheet in portrait."""
        self.worksheet.set_portrait()
        self.page_height = PORTRAIT_HEIGHT * max(1, sum(self.widths) / PORTRAIT_WIDTH)

    def keep_together(self, height: float) -> None:
        """Start a new page unless this many points fit on the present one."""
        if self.used and self.used + height > self.page_height:
            self.new_page()

    def new_page(self) -> None:
        """Put a page break before the next row."""
        self._breaks.append(self.row)
        self.worksheet.set_h_pagebreaks(self._breaks)
        self.used = 0

    def _set_up_paper(self, name: Message, plans: Sequence[Plan]) -> None:
        book, page = self.book, self.worksheet
        page.set_paper(_A4)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.center_horizontally()
        page.set_margins(left=0.4, right=0.4, top=0.7, bottom=0.7)
        # A header holds 255 characters in all.
        names = (clipped(text, 24) for text in (book.voyage.vessel.name, book.voyage_name) if text)
        title = " · ".join([*names, book.text(name)])
        alert = clipped(book.text(warning(book.voyage, plans) or ""), 80)
        right = f"{_printed(book.text(book.stamp(plans)))}\n{_printed(alert)}".strip()
        page.set_header(f"&L&9 {_printed(title)}&R&9&B {right}", {"margin": 0.3})
        notes = "\n".join(map(book.text, footer(book.voyage, plans)))
        number = book.text(msg("writing.page", page="&P", pages="&N"))
        page.set_footer(f"&L&7{notes}&R&8 &D &T  {number}", {"margin": 0.3})


class DepartureSheet(A4Sheet):
    """A sheet on one departure, with its port's colour on the tab, and its stage in the title."""

    def __init__(
        self,
        book: Book,
        plan: Plan,
        kind: Message,
        widths: Sequence[float],
        tab: Message | None = None,
    ) -> None:
        ports = book.voyage.ports
        number = ports.index(plan.port) + 1
        name = msg("writing.drawing_tab", n=number, port=clipped(plan.port, 16), kind=tab or kind)
        super().__init__(book, tab or kind, widths, [plan], name)
        self.plan, self.colours = plan, book.colours
        self.worksheet.set_tab_color(self.colours[plan.port])
        stage = stage_label(plan.stage)
        here, there = ports[number - 1 : number + 1]
        self.title(msg("writing.drawing_title", kind=kind, port=here, next=there, stage=stage))


def text_width(text: str, size: float = 10) -> float:
    """Estimate the width of text in points, on the wide side for Arial."""
    return size * sum(map(_ems, text))


def text_height(text: str, width: float, size: float = 10) -> float:
    """Estimate the height of wrapped text, as spreadsheets don't reliably fit rows to it."""
    room = max(width - 4, size)
    needed = (text_width(line, size) for line in text.split("\n"))
    # Wrapped words don't quite fill their lines.
    lines = sum(1 if line <= room else math.ceil(1.12 * line / room) for line in needed)
    return min(lines * size * 1.3 + 2, _TALLEST_ROW)


@cache
def _ems(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.3 if character in " .,:;ijlftrI()" else 0.73 if character.isupper() else 0.58


def _sheet_name(text: str) -> str:
    """Make a name that Excel accepts: 31 UTF-16 units at most, and no punctuation."""
    words = "".join(c if c.isalnum() and c <= "\uffff" else " " for c in text).split()
    return " ".join(words)[:31].strip()


def _printed(text: str) -> str:
    """Make text safe for a page header, where an ampersand starts a code.

    XlsxWriter misreads a doubled one, so a full-width one takes its place.
    """
    return " ".join(_CONTROL.sub(" ", text).replace("&", "＆").split())
