"""How a file was understood, and how the planner can overrule each choice."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Self

from solver.domain import InputError, Problem
from solver.reading.tables.headings import REPEATABLE
from solver.text import Message

if TYPE_CHECKING:
    from solver.reading.tables.memory import MappingMemory

ENCODINGS = ("utf-8", "utf-16", "gb18030", "big5", "cp949", "cp1252", "cp850", "mac-roman")
SEPARATORS = (",", ";", "\t", "|", "，", " ")
WEIGHT_UNITS = ("kg", "t", "lb")
SIZE_CODES = ("iso", "trade")  # 45GP is a 40 ft high cube, or 45 ft long


@dataclass(frozen=True)
class Question:
    """A column that is unread or has two readings. `ReadOptions.answering` settles it."""

    heading: str
    column: int
    field: str  # what it may be; "" where it can only be ignored
    message: Message
    option: str = ""  # "size_codes" where it asks how to read the column, and not whether


@dataclass(frozen=True)
class ReadOptions:
    """The planner's choices of how to read a file.

    None, or a field left out of `columns`, means: work it out from the file.
    """

    encoding: str | None = None
    separator: str | None = None  # one character, or "tab"
    sheet: str | None = None  # its name, or its number from 1
    header_row: int | None = None  # from 1
    # Field -> heading, column letter or index from 0. None or "" leaves the field unread.
    columns: Mapping[str, str | int | None] = field(default_factory=dict)
    weight_unit: str | None = None  # one of WEIGHT_UNITS
    weight_per: str | None = None  # "box" or "row": what the weight beside a count stands for
    decimal: str | None = None  # "." or ","
    origin: str | None = None  # the loading port of rows that name none
    # "plan" gives a slot to boxes that are not released or are to be inspected; else they are held.
    uncleared: str | None = None
    ignore: tuple[str, ...] = ()  # headings or letters of columns not to read, ask about or search
    further: Mapping[int, str] = field(default_factory=dict)  # as in `Layout`
    memory: MappingMemory | None = None  # choices confirmed earlier, which these overrule
    sheets: tuple[str, ...] = ()  # further sheets of bookings, read beside `sheet`
    destination: str | None = None  # the discharge port of rows that name none
    size_codes: str | None = None  # one of SIZE_CODES

    def answering(self, question: Question, read: bool) -> ReadOptions:
        """Return the options with the question's column read as its field, or else ignored.

        For the question about size codes, `read` means "as ISO codes".
        """
        if question.option:
            return replace(self, size_codes="iso" if read else "trade")
        if not read or not question.field:
            return replace(self, ignore=(*self.ignore, question.heading))
        if question.field in REPEATABLE:
            return replace(self, further={**self.further, question.column: question.field})
        return replace(self, columns={**self.columns, question.field: question.column})


@dataclass(frozen=True)
class Layout:
    """How a file was read. None is a choice that this kind of file doesn't have."""

    format: str  # "text", "workbook", "BAPLIE", "COPRAR" or "IFTMIN"
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    header_row: int | None = None
    headers: tuple[str, ...] = ()  # a blank heading is given as its column letter
    columns: Mapping[str, int] = field(default_factory=dict)  # field -> index in `headers`
    fields: Mapping[str, Message] = field(default_factory=dict)  # on offer, with their names
    sample: tuple[tuple[str, ...], ...] = ()  # the first rows under the headings
    weight_unit: str | None = None
    weight_per: str | None = None
    further: Mapping[int, str] = field(
        default_factory=dict
    )  # index -> a field with several columns
    questions: tuple[Question, ...] = ()
    remembered: bool = False  # choices from `ReadOptions.memory` were applied
    sheets_read: tuple[str, ...] = ()  # where several were; the other fields are the first one's
    size_codes: str | None = None  # where the file has a code such as 45GP
    sender: str = ""  # of an EDI message, which has no headings to be remembered by
    amends: bool = False  # its messages add to or change an earlier file, so it is no whole list


class LayoutError(InputError):
    """The file can be read once the planner settles a choice; `layout` is how far we got."""

    def __init__(self, layout: Layout, *problems: Problem) -> None:
        super().__init__(*problems)
        self.layout = layout


@dataclass(frozen=True)
class ReadResult:
    """What reading any list gives, beside its boxes or events."""

    problems: tuple[Problem, ...]  # bad rows, which are left out
    notes: tuple[Problem, ...]  # warnings and assumptions
    layout: Layout

    def require_clean(self) -> Self:
        """Return this result, or raise InputError with its problems if it has any."""
        if self.problems:
            raise InputError(*self.problems)
        return self
