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
from solver.writing.excel.wording import clipped, footer, stamp, warning
from solver.writing.port_labels import port_colours, short_names

Value = Message | str | int | float | None
Style = dict[str, Any]  # XlsxWriter's format properties

NAVY, RED, GREY = "#1F3A4D", "#B00020", "#5F6B73"
ALERT: Style = {"bold": True, "font_color": RED}
NOTE: Style = {"font_size": 9, "font_color": GREY}
# The printable part of A4 inside our margins, in points, less a little for other fonts.
PAGE_WIDTH, PAGE_HEIGHT = 784, 480
PORTRAIT_WIDTH, PORTRAIT_HEIGHT = 537, 727
_CELL: Style = {"font_name": "Arial", "valign": "vcenter"}
_TALLEST_ROW = 409  # Excel's limit
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Book:
    """What the sheets share."""

    def __init__(self, file: Any, voyage: Voyage, language: str) -> None:
        self.file, self.voyage, self.language = file, voyage, language
        self.sailings = [plan for plan in voyage.departures if plan.planned]
        # A box that the ship arrives with may be bound for a port beyond the route.
        bound_for = (box.destination for box, _ in voyage.arrival)
        self.ports = tuple(dict.fromkeys((*voyage.ports, *bound_for)))
        self.names, self.colours = short_names(self.ports), port_colours(self.ports)
        self._disclaimers: dict[tuple[tuple[str, int], ...], list[Message]] = {}
        self._lifts: dict[str, tuple[Lift, ...]] = {}
        self._formats: dict[tuple[Any, ...], Any] = {}

    def text(self, value: Value) -> str:
        text = value.text(self.language) if isinstance(value, Message) else str(value)
        return _CONTROL.sub(" ", text)

    def disclaimers(self, plans: Sequence[Plan]) -> list[Message]:
        key = tuple((plan.port, plan.stage) for plan in plans)
        if key not in self._disclaimers:
            self._disclaimers[key] = disclaimers(self.voyage, plans)
        return self._disclaimers[key]

    def lifts(self, plan: Plan) -> tuple[Lift, ...]:
        """Return a departure's lift order, which several sheets show."""
        if plan.port not in self._lifts:
            self._lifts[plan.port] = lift_order(self.voyage, plan)
        return self._lifts[plan.port]

    def format(self, style: Style) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self.file.add_format(_CELL | style)
        return self._formats[key]


class A4Sheet:
    """Filled from the top down: `row` is the next free row."""

    def __init__(
        self, book: Book, name: Message, widths: Sequence[float], plans: Sequence[Plan]
    ) -> None:
        """Widths are in points. `plans` are those whose warnings head every printed page."""
        self.book, self.widths, self.row = book, widths, 0
        self.page = book.file.add_worksheet(_sheet_name(book.text(name)))
        self.page.hide_gridlines(2)
        self.page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for column, width in enumerate(widths):
            folded = {} if width else {"hidden": True, "level": 1}
            self.page.set_column_pixels(column, column, round(width * 4 / 3) or 64, None, folded)
        self._breaks: list[int] = []
        self.used = 0.0
        self.page_height = PAGE_HEIGHT * max(1, sum(widths) / PAGE_WIDTH)  # in the sheet's points
        self._set_up_paper(name, plans)

    def put(
        self, row: int, column: int, value: Value, style: Style, across: int = 1, down: int = 1
    ) -> None:
        look = self.book.format(style)
        if across > 1 or down > 1:
            self.page.merge_range(row, column, row + down - 1, column + across - 1, "", look)
        if value is None or value == "":
            self.page.write_blank(row, column, None, look)
        elif isinstance(value, int | float):
            self.page.write_number(row, column, value, look)
        else:
            text = self.book.text(value)
            # XlsxWriter copies a string of this shape into the file as raw XML.
            raw = text.startswith("<r>") and text.endswith("</r>")
            self.page.write_string(row, column, text + " " * raw, look)

    def add_row(self, height: float) -> int:
        self.page.set_row(self.row, height)
        self.used += height
        self.row += 1
        return self.row - 1

    def line(self, value: Value, style: Style) -> None:
        """A paragraph across the sheet."""
        height = text_height(self.book.text(value), sum(self.widths), style.get("font_size", 10))
        row = self.add_row(height)
        self.put(row, 0, value, style | {"text_wrap": True}, across=len(self.widths))

    def title(self, value: Message) -> None:
        self.line(value, {"bold": True, "font_size": 15, "font_color": NAVY})

    def upright(self) -> None:
        self.page.set_portrait()
        self.page_height = PORTRAIT_HEIGHT * max(1, sum(self.widths) / PORTRAIT_WIDTH)

    def keep_together(self, height: float) -> None:
        """Start a new page unless this many points fit on the present one."""
        if self.used and self.used + height > self.page_height:
            self.new_page()

    def new_page(self) -> None:
        self._breaks.append(self.row)
        self.page.set_h_pagebreaks(self._breaks)
        self.used = 0

    def _set_up_paper(self, name: Message, plans: Sequence[Plan]) -> None:
        book, page = self.book, self.page
        page.set_paper(9)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.center_horizontally()
        page.set_margins(left=0.4, right=0.4, top=0.7, bottom=0.7)
        title = f"{clipped(book.voyage.vessel.name, 24)} · {book.text(name)}"
        alert = clipped(book.text(warning(book.voyage, plans) or ""), 80)
        right = f"{_printed(book.text(stamp(plans)))}\n{_printed(alert)}".strip()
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
        super().__init__(book, name, widths, [plan])
        self.plan, self.colours = plan, book.colours
        self.page.set_tab_color(self.colours[plan.port])
        here, there = ports[number - 1 : number + 1]
        self.title(msg("writing.drawing_title", kind=kind, port=here, next=there, stage=plan.stage))


def text_width(text: str, size: float = 10) -> float:
    """A guess, in points, that is on the wide side for Arial."""
    return size * sum(map(_ems, text))


def text_height(text: str, width: float, size: float = 10) -> float:
    """Of wrapped text. Spreadsheets don't reliably fit a row to its text, so we do."""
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
    """Excel takes 31 UTF-16 units, and refuses several marks."""
    words = "".join(c if c.isalnum() and c <= "\uffff" else " " for c in text).split()
    return " ".join(words)[:31].strip()


def _printed(text: str) -> str:
    """An ampersand starts a code in a page header, and XlsxWriter misreads a doubled one."""
    return " ".join(_CONTROL.sub(" ", text).replace("&", "＆").split())
