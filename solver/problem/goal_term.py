"""What a part of the goal can tell the search. Each overrides only the methods that it needs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.domain import Box
from solver.problem.pile import Stowed
from solver.problem.prices import Prices
from solver.problem.stage import Floats, Indices, Stage

if TYPE_CHECKING:
    from solver.problem.variables import Figure, Variables

# A `Kind` or a `Spot`, or `Columns` of many; and a number, or an array with one for each of them.
OneOrMany = Any


class Columns:
    """Many kinds or spots that read like one: each numeric attribute is an array."""

    def __init__(
        self, items: Sequence[object], rows: Indices, tables: dict[str, Floats] | None = None
    ) -> None:
        self._items, self.rows = items, rows
        self._tables = {} if tables is None else tables

    def __getitem__(self, rows: Indices) -> Columns:
        return Columns(self._items, rows, self._tables)

    def __getattr__(self, name: str) -> Floats:
        if name not in self._tables:
            self._tables[name] = np.array([getattr(item, name) for item in self._items], float)
        column = self.__dict__[name] = self._tables[name][self.rows]
        return column


class GoalTerm:
    """One thing that makes a plan better or worse, for one stage."""

    figure = ""  # the field of `Cost` that it counts, if goals can rank it
    counters = 0  # how many running totals it keeps

    def __init__(self, stage: Stage, prices: Prices) -> None:
        self.stage, self.prices = stage, prices
        self.rate = prices.of_figure(stage.goal, self.figure) if self.figure else 0.0

    @staticmethod
    def trait(box: Box) -> Hashable:
        """Say what the term must know of a box beyond its flow, size, weight and risk."""
        return None

    def applies(self) -> bool:
        """Say whether the term prices anything in this stage."""
        return True

    # The next four price one box exactly and thousands in an estimate, so they use arithmetic
    # and comparisons, and no `if`.

    def in_spot(self, kind: OneOrMany, spot: OneOrMany) -> OneOrMany:
        """Price a box for its bay and row."""

    def at_height(self, kind: OneOrMany, metres: OneOrMany) -> OneOrMany:
        """Price a box for the height of its underside."""

    def on_floor(self, kind: OneOrMany) -> OneOrMany:
        """Price each stack that a box opens."""

    def on_top(self, upper: OneOrMany, lower: OneOrMany) -> OneOrMany:
        """Price a box for standing on another."""

    def of_box(self, box: Stowed) -> float:
        """Price what only the box in its pile can tell. Estimates don't see this."""
        return 0.0

    # The next three price what no box can tell alone.

    def tally(self, box: Stowed) -> Iterable[int]:
        """List the counters that a box adds 1 to."""
        return ()

    def of_totals(self, totals: Floats) -> float:
        """Price the whole ship's counters."""
        return 0.0

    def estimate(
        self, totals: Floats, spots: Columns, leaving: Columns | None, coming: Columns | None
    ) -> Floats:
        """Estimate what `of_totals` gains when some boxes leave these spots and others come."""
        raise NotImplementedError

    def count(self, boxes: Sequence[Stowed]) -> int:
        """Count the term's figure, given every real box of the stowage."""
        raise NotImplementedError

    def rows(self, model: Variables) -> Figure | None:
        """State the figure in a repair. A term without one breaks SCIP's ties this way."""
        return None
