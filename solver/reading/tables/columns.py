"""A table's columns: what each holds, and the field that it is read as."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from solver.reading.report import Report, listed, shown
from solver.reading.sheets.grids import GridLine
from solver.reading.sheets.workbooks import column_letter
from solver.reading.tables.headings import FIELD_NAMES, REPEATABLE, heading_field
from solver.reading.tables.layout import Question, ReadOptions
from solver.reading.values.quantities import possible_numbers
from solver.reading.values.remarks import remark_topics
from solver.reading.values.sizes import has_count, is_ambiguous, parse_size
from solver.reading.values.words import heading_words, hints, is_blank, meaning, yes_or_no
from solver.text import Message, msg

_MOST_VALUES = 300  # distinct ones that are judged


@dataclass(frozen=True, eq=False)
class InputColumn:
    """One column of a list, with tests of its heading and of its contents."""

    at: int
    heading: str
    lines: Sequence[GridLine]  # those that hold data

    @property
    def name(self) -> str:
        """The heading, or the column's letter where there is none."""
        return shown(self.heading) or self.letter

    @property
    def letter(self) -> str:
        """The column's name in a spreadsheet."""
        return column_letter(self.at)

    @cached_property
    def field(self) -> str | None:
        """The field that the heading names."""
        return heading_field(self.heading)

    @cached_property
    def words(self) -> str:
        """The heading's words in lower case, with a space between them."""
        return heading_words(self.heading)

    def hints(self, *senses: str) -> bool:
        """Say whether the heading has a word that the vocabulary lists as one of these hints."""
        return any(hints(sense, self.heading) for sense in senses)

    @cached_property
    def cells(self) -> list[str]:
        """The column's text in each row of data."""
        at = self.at
        return [cells[at] if at < len(cells) else "" for _, cells in self.lines]

    @cached_property
    def values(self) -> dict[str, int]:
        """Each value that is no filler, and how many rows have it."""
        counted = Counter(self.cells).most_common(_MOST_VALUES)
        return {text: rows for text, rows in counted if not is_blank(text)}

    @cached_property
    def marks(self) -> list[str]:
        """The values that say something other than no."""
        return [text for text in self.values if yes_or_no(text) != "no"]

    @property
    def examples(self) -> str:
        """A few of the values, for a message."""
        return listed(self.marks or self.values, 3)

    @property
    def sparse(self) -> bool:
        """Whether half of the cells or more are empty."""
        return 2 * sum(map(bool, self.cells)) <= len(self.cells)

    def mostly(self, fits: Callable[[str], object]) -> bool:
        """Say whether more than half of the filled cells fit."""
        fitting = sum(rows for text, rows in self.values.items() if fits(text))
        return 2 * fitting > sum(self.values.values())

    def only(self, fits: Callable[[str], object]) -> bool:
        """Say whether there are values, and each is a plain no or fits."""
        return bool(self.values) and all(map(fits, self.marks))

    @property
    def outdated(self) -> bool:
        """Whether it gives the status that the boxes had before."""
        return self.hints("former") and self.hints("status")

    @property
    def unsearched(self) -> bool:
        """Whether its words say nothing of a box now, as shippers' names don't."""
        return self.outdated or (self.hints("party") and not self.hints("remarks"))

    @cached_property
    def has_known_remark(self) -> bool:
        """Whether it is searched for remarks, and has a phrase that bears on a box."""
        return not self.unsearched and any(map(remark_topics, set(self.cells)))

    @property
    def holds_remarks(self) -> bool:
        """Whether its heading or a phrase in it shows that it is written for the planner."""
        if self.hints("remarks") or not self.heading:
            return any(map(str.isalpha, "".join(self.cells)))
        # Beside "General", the other values are kinds of cargo that are not.
        kinds = not self.unsearched and any(meaning("harmless", text) for text in self.values)
        return (kinds or self.has_known_remark) and not self.hints("goods")

    @property
    def is_serial(self) -> bool:
        """Whether it numbers things, by its heading or as a run, and so measures nothing."""
        if not all(text.isascii() and text.isdigit() and len(text) < 20 for text in self.values):
            return False
        numbers = sorted(map(int, self.values))
        run = len(numbers) == len(self.cells) > 2 and numbers[-1] - numbers[0] < len(numbers)
        return self.words.endswith("id") or (run and numbers[0] > _MOST_VALUES)

    @property
    def looks_like_counts(self) -> bool:
        """Whether it holds small whole numbers that are not just the rows' own, counted from 1."""
        if self.is_serial or not all(re.fullmatch("[0-9]{1,3}", text) for text in self.values):
            return False
        numbers = [int(text) for text in self.cells if text in self.values]
        return max(numbers, default=0) > 1 and sorted(numbers) != list(range(1, len(numbers) + 1))


@dataclass
class ColumnChoice:
    """The field that each column is read as, while that is being settled."""

    columns: list[InputColumn]
    options: ReadOptions
    report: Report
    fields: dict[str, int] = field(default_factory=dict)  # field -> its first column
    further: dict[int, str] = field(default_factory=dict)  # column -> a field that has one already
    ignored: set[int] = field(default_factory=set)  # on the planner's word
    faults: list[Message] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def column(self, name: str) -> InputColumn | None:
        """Return the first column that is read as a field."""
        return self.columns[self.fields[name]] if name in self.fields else None

    def filled(self, *names: str) -> list[InputColumn]:
        """Return the columns that are read as one of these fields and hold something."""
        places = [at for name, at in self.fields.items() if name in names]
        places += [at for at, name in self.further.items() if name in names]
        return [self.columns[at] for at in places if self.columns[at].values]

    @property
    def unread(self) -> list[InputColumn]:
        """The columns that are neither read, ignored nor asked about."""
        asked = (question.column for question in self.questions)
        settled = {*self.fields.values(), *self.further, *self.ignored, *asked}
        return [column for column in self.columns if column.at not in settled]

    def declined(self, name: str) -> bool:
        """Say whether the planner wants no column read as this field."""
        return name in self.options.columns and name not in self.fields

    def read(self, column: InputColumn, name: str) -> None:
        """Read a column as a field: beside another if the field may repeat, else in its place."""
        if name in self.fields and name in REPEATABLE:
            self.further[column.at] = name
        else:
            self.fields[name] = column.at

    def read_by_content(self, column: InputColumn, name: str) -> None:
        """Read a column as a field that its heading doesn't name, and note that."""
        if not self.declined(name):
            self.read(column, name)
            self.report.note(
                msg("reading.by_content", value=column.name, field=FIELD_NAMES[name]), every=True
            )

    def ask(self, column: InputColumn, name: str, message: Message | None = None) -> None:
        """Ask whether to read the column as this field, or to ignore it."""
        if self.declined(name):
            return
        message = message or msg(
            "reading.maybe_field",
            value=column.name,
            examples=column.examples,
            field=FIELD_NAMES[name],
            key=name,
            letter=column.letter,
        )
        self.questions.append(Question(column.name, column.at, name, message))


def is_size_code(text: str) -> bool:
    """Say whether the text is a size that can't be just a number."""
    return not possible_numbers(text) and any(
        test(text) for test in (parse_size, is_ambiguous, has_count)
    )
