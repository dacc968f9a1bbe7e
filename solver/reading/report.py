"""Problems and notes, gathered so that the planner gets them all at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from solver.domain import InputError, Problem, Source
from solver.text import Message, msg

_NOTES_OF_A_KIND = 5  # enough to show the pattern; the rest are counted
_MOST_NOTES_OF_A_KIND = 100  # where each row needs a look
_SHOWN_CHARS = 60  # of a user's value in a message


def refusal(message: Message, name: str, row: int | None = None) -> InputError:
    """Return the error that refuses a whole file, with the file's name and perhaps a row."""
    return InputError(Problem(message, Source(name, row)))


def shown(value: object) -> str:
    """Return a user's value as printable text, short enough for a message."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[: _SHOWN_CHARS + 1])
    return text if len(text) <= _SHOWN_CHARS else text[: _SHOWN_CHARS - 1] + "…"


def listed(values: Iterable[object], most: int = 40) -> str:
    """Return the first `most` values as one comma-separated text, for a message."""
    texts = [shown(value) for value in values]
    return ", ".join(texts[:most] + ["…"] * (len(texts) > most))


class Report:
    """The problems (bad rows) and notes (warnings and defaults) found in one file."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._problems: list[Problem] = []
        self._notes: list[Problem] = []
        self._kinds: Counter[str] = Counter()
        self._left_out: Counter[str] = Counter()
        self._defaults: dict[Message, dict[int, None]] = {}  # each with its rows, in order

    def problem(self, message: Message, row: int | None = None) -> None:
        """Add a problem: something that keeps a row from being read."""
        self._problems.append(Problem(message, Source(self.name, row)))

    def note(self, message: Message, row: int | None = None, every: bool = False) -> None:
        """Add a note. Only the first few of a kind are kept, unless `every` row needs a look."""
        self._kinds[message.key] += 1
        if self._kinds[message.key] <= (_MOST_NOTES_OF_A_KIND if every else _NOTES_OF_A_KIND):
            self._notes.append(Problem(message, Source(self.name, row)))
        else:
            self._left_out[message.key] += 1

    def note_first(self, message: Message) -> None:
        """Add a note about the whole file, ahead of the others."""
        self._notes.insert(0, Problem(message, Source(self.name)))

    def note_default(self, message: Message, row: int) -> None:
        """Note a default that many rows may take: once, with a count of the rest."""
        self._defaults.setdefault(message, {})[row] = None

    def catching(self, row: int | None = None) -> _RowErrorCollector:
        """Turn an error in the block into this row's problem, and carry on after the block."""
        return _RowErrorCollector(self, row)

    @property
    def problem_count(self) -> int:
        """The number of problems so far. A rise shows that a step has failed."""
        return len(self._problems)

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The problems, in the order of their rows."""
        return tuple(sorted(self._problems, key=lambda p: (p.source and p.source.row) or 0))

    @property
    def notes(self) -> tuple[Problem, ...]:
        """The notes. One that repeats is given a few times, the last with a count of the rest."""
        notes = list(self._notes)
        for key, at in {note.message.key: at for at, note in enumerate(notes)}.items():
            if rest := self._left_out[key]:
                message = msg("reading.and_more", note=notes[at].message, count=rest)
                notes[at] = Problem(message, notes[at].source)
        for message, (first, *others) in self._defaults.items():
            counted = msg("reading.and_more", note=message, count=len(others))
            notes.append(Problem(counted if others else message, Source(self.name, first)))
        return tuple(notes)


@dataclass(slots=True)
class _RowErrorCollector:
    """The context manager that `Report.catching` returns."""

    report: Report
    row: int | None

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if not isinstance(error, InputError):
            return False
        for problem in error.problems:
            self.report.problem(problem.message, self.row)
        return True
