"""The errors that a user can cause."""

from __future__ import annotations

from dataclasses import dataclass

from solver.text import Message, msg


@dataclass(frozen=True, slots=True)
class Source:
    """Where a piece of input came from; rows count from 1, as in a spreadsheet."""

    file: str
    row: int | None = None


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault in the input. The message names the value and the remedy."""

    message: Message
    source: Source | None = None

    def text(self, language: str = "en") -> str:
        """Return the message in a language, after its file and row."""
        where, message = self.source, self.message
        if where and where.row is not None:
            message = msg("common.in_row", file=where.file, row=where.row, problem=message)
        elif where:
            message = msg("common.in_file", file=where.file, problem=message)
        return message.text(language)


class InputError(ValueError):
    """Bad input, with every problem that was found."""

    def __init__(self, *problems: Problem | Message) -> None:
        self.problems = tuple(p if isinstance(p, Problem) else Problem(p) for p in problems)
        super().__init__(*self.problems)

    def text(self, language: str = "en") -> str:
        """Return all the problems in a language, one a line."""
        return "\n".join(problem.text(language) for problem in self.problems)

    def __str__(self) -> str:
        return self.text()


class Cancelled(Exception):
    """The caller asked a solve to stop."""
