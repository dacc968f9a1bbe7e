"""The columns of a table, and what each is read as, while that is being settled."""

from __future__ import annotations

from dataclasses import dataclass, field

from solver.reading.report import Report
from solver.reading.tables.contents import Column
from solver.reading.tables.headings import FIELD_NAMES, REPEATABLE
from solver.reading.tables.layout import Question, ReadOptions
from solver.text import Message, msg


@dataclass
class ColumnChoice:
    columns: list[Column]
    options: ReadOptions
    report: Report
    fields: dict[str, int] = field(default_factory=dict)  # field -> its first column
    further: dict[int, str] = field(default_factory=dict)  # column -> a field that has one already
    ignored: set[int] = field(default_factory=set)  # on the planner's word
    faults: list[Message] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def column(self, name: str) -> Column | None:
        return self.columns[self.fields[name]] if name in self.fields else None

    def filled(self, *names: str) -> list[Column]:
        """Return the columns that are read as one of these fields and hold something."""
        places = [at for name, at in self.fields.items() if name in names]
        places += [at for at, name in self.further.items() if name in names]
        return [self.columns[at] for at in places if self.columns[at].values]

    @property
    def unread(self) -> list[Column]:
        """The columns that are neither read, ignored nor asked about."""
        asked = (question.column for question in self.questions)
        settled = {*self.fields.values(), *self.further, *self.ignored, *asked}
        return [column for column in self.columns if column.at not in settled]

    def declined(self, name: str) -> bool:
        """Say whether the planner wants no column read as this field."""
        return name in self.options.columns and name not in self.fields

    def read(self, column: Column, name: str) -> None:
        """Read a column as a field: beside another if the field may repeat, else in its place."""
        if name in self.fields and name in REPEATABLE:
            self.further[column.at] = name
        else:
            self.fields[name] = column.at

    def read_by_content(self, column: Column, name: str) -> None:
        if not self.declined(name):
            self.read(column, name)
            self.report.note(
                msg("reading.by_content", value=column.name, field=FIELD_NAMES[name]), every=True
            )

    def ask(self, column: Column, name: str, message: Message | None = None) -> None:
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
