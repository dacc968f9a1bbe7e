"""What a column holds, whatever its heading says."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.reading.report import listed, shown
from solver.reading.sheets.grids import Line
from solver.reading.sheets.workbooks import column_letter
from solver.reading.tables.headings import heading_field
from solver.reading.values.quantities import readings
from solver.reading.values.sizes import has_count, parse_size
from solver.reading.values.words import answer, heading_words, hints, is_blank

_MOST_VALUES = 300  # distinct ones that are judged


@dataclass(frozen=True, eq=False)
class Column:
    at: int
    heading: str
    lines: Sequence[Line]  # those that hold data

    @property
    def name(self) -> str:
        """The heading, or the column's letter where there is none."""
        return shown(self.heading) or self.letter

    @property
    def letter(self) -> str:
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
        return [text for text in self.values if answer(text) != "no"]

    @property
    def examples(self) -> str:
        return listed(self.marks or self.values, 3)

    @property
    def sparse(self) -> bool:
        return 2 * sum(map(bool, self.cells)) <= len(self.cells)

    def mostly(self, fits: Callable[[str], object]) -> bool:
        fitting = sum(rows for text, rows in self.values.items() if fits(text))
        return 2 * fitting > sum(self.values.values())

    def only(self, fits: Callable[[str], object]) -> bool:
        """Say whether there are values, and each is a plain no or fits."""
        return bool(self.values) and all(map(fits, self.marks))

    @property
    def like_counts(self) -> bool:
        """Whether it holds small whole numbers that are not just the rows' own, counted from 1."""
        if not all(text.isascii() and text.isdigit() and len(text) < 4 for text in self.values):
            return False
        numbers = [int(text) for text in self.cells if text in self.values]
        return max(numbers, default=0) > 1 and sorted(numbers) != list(range(1, len(numbers) + 1))


def is_size_code(text: str) -> bool:
    """Say whether the text is a size that can't be just a number."""
    return not readings(text) and (bool(parse_size(text)) or has_count(text))
