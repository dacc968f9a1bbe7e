"""Add up the goal's terms for one stage: exactly for a box or a ship, and in bulk for moves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.problem.goal_term import Columns, GoalTerm
from solver.problem.pile import Stowed
from solver.problem.prices import Prices
from solver.problem.stage import NOBODY, Floats, Indices, Stage


class Places(NamedTuple):
    """Slots that boxes could leave or take, with the kinds directly beneath and above each."""

    spot: Indices
    metres: Floats  # the underside's height
    under: Indices
    over: Indices

    def take(self, rows: Indices) -> Places:
        """Return some of the slots."""
        return Places(self.spot[rows], self.metres[rows], self.under[rows], self.over[rows])


class Pricer:
    """Prices a stowage as the sum of its boxes' prices, and of its running totals'."""

    def __init__(
        self, stage: Stage, prices: Prices, kinds_of_term: Iterable[type[GoalTerm]]
    ) -> None:
        self.stage, self.prices = stage, prices
        made = [term(stage, prices) for term in kinds_of_term]
        self.figures = {term.figure: term for term in made if term.figure}
        self.terms = [term for term in made if term.applies()]
        self._in_spot, self._at_height = self._hooks("in_spot"), self._hooks("at_height")
        self._on_floor, self._on_top = self._hooks("on_floor"), self._hooks("on_top")
        self._of_box = self._hooks("of_box")
        self._tallied: list[tuple[GoalTerm, slice]] = []
        self._counters = 0
        for term in (term for term in self.terms if term.counters):
            self._tallied.append((term, slice(self._counters, self._counters + term.counters)))
            self._counters += term.counters
        self._no_totals = np.zeros(0)
        self._kinds = Columns(list(stage.all_kinds()), np.zeros(0, int))
        self._spots = Columns(list(stage.spots.values()), np.zeros(0, int))
        self.change, self.removal = prices.of_slot_changes(stage)
        self.moved = prices.of_figure(stage.goal, "moved")
        self.thin_margin = prices.of_figure(stage.goal, "thin_margins")

    def _hooks(self, name: str) -> list[Any]:
        """Collect a method from the terms that override it; the search calls these very often."""
        own = (t for t in self.terms if getattr(type(t), name) is not getattr(GoalTerm, name))
        return [getattr(term, name) for term in own]

    def of(self, box: Stowed) -> float:
        """Price a box where it stands. A box with no slot is priced at 0, so most are below."""
        kind, price = box.kind, 0.0
        if not kind.real:
            return price
        for of_box in self._of_box:
            price += of_box(box)
        for in_spot in self._in_spot:
            price += in_spot(kind, box.spot)
        for at_height in self._at_height:
            price += at_height(kind, box.base / 1000)
        for under in box.below:
            if under is None:
                for on_floor in self._on_floor:
                    price += on_floor(kind)
        first, last = box.below[0], box.below[-1]
        for under in (first,) if first is last else box.below:
            for on_top in self._on_top if under else ():
                price += on_top(kind, under.kind)  # type: ignore[union-attr]
        return price

    def tally(self, boxes: Sequence[Stowed]) -> Floats:
        """Return what some boxes add to the running totals."""
        if not self._tallied:
            return self._no_totals
        counted = [
            own.start + counter
            for term, own in self._tallied
            for box in boxes
            if box.kind.real
            for counter in term.tally(box)
        ]
        return np.bincount(np.array(counted, int), minlength=self._counters).astype(float)

    def of_totals(self, totals: Floats) -> float:
        """Price the running totals."""
        return sum([term.of_totals(totals[own]) for term, own in self._tallied])

    def standing(self, kinds: Indices, places: Places) -> Floats:
        """Estimate what boxes of these kinds cost in these slots, the totals aside."""
        boxes, price = self._kinds[kinds], np.zeros(len(kinds))
        for in_spot in self._in_spot:
            price += in_spot(boxes, self._spots[places.spot])
        for at_height in self._at_height:
            price += at_height(boxes, places.metres)
        price += self.stacked(boxes, self._kinds[places.under])
        if places.over.max(initial=NOBODY) != NOBODY:
            over = self._kinds[places.over]
            added = self.stacked(over, boxes) - self.stacked(over, self._kinds[places.under])
            price += added * (places.over != NOBODY)
        return price

    def stacked(self, upper: Columns, lower: Columns) -> Floats:
        """Estimate what boxes cost for what they stand on."""
        on_top = sum(hook(upper, lower) for hook in self._on_top)
        on_floor = sum(hook(upper) * upper.teu for hook in self._on_floor)
        return np.where(lower.rows == NOBODY, on_floor, on_top)

    def estimate_totals(
        self, totals: Floats, spots: Indices, leaving: Indices | None, coming: Indices | None
    ) -> Floats | float:
        """Estimate what the totals' price gains when some kinds leave spots and others come."""
        kinds = [None if rows is None else self._kinds[rows] for rows in (leaving, coming)]
        at = self._spots[spots]
        return sum(term.estimate(totals[own], at, *kinds) for term, own in self._tallied)
