"""Dangerous goods keep apart by their classes, and out of the stacks barred to them."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import combinations

from solver.domain import Box
from solver.domain.box import STANDARD_WIDTH_MM
from solver.domain.segregation import segregation_level
from solver.mip import ones
from solver.problem import Kind, Pile, Rule, Spot, Stage, Stowed, Variables
from solver.text import Message, msg

_WIDTH_M = STANDARD_WIDTH_MM / 1000
_SPACE_ALONG_M, _SPACE_ACROSS_M = 6.0, 2.4  # the Code's "one container space"
_FAR_M = 24.0  # for level 4, besides a bulkhead
_ROUNDING_M = 1e-9
_REASONS = (*["ashore.segregation"] * 3, "ashore.bulkhead", "ashore.far_apart")  # by level


class SegregationRule(Rule):
    """Keeps dangerous goods as far apart as the table asks, while both are aboard."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.by_class = stage.settings.segregation == "imdg"
        self._levels: dict[tuple[Kind, Kind], int] = {}

    @staticmethod
    def trait(box: Box) -> Hashable:
        return box.dangerous and (box.hazard_classes, box.open_unit)

    def applies(self) -> bool:
        return self.stage.has(self.trait)

    def suits(self, kind: Kind, spot: Spot) -> bool:
        stacks = self.stage.stacks
        return not kind.box.dangerous or all(stacks[s].allows_dangerous for s in spot.stacks)

    def allows(self, box: Stowed) -> bool:
        return self.suits(box.kind, box.spot)

    def _level(self, a: Kind, b: Kind) -> int:
        """Return the table's level for two kinds, or 0 if they are never aboard together."""
        if (a, b) not in self._levels:
            together = self.by_class and a.start < b.end and b.start < a.end
            self._levels[a, b] = segregation_level(a.box, b.box) if together else 0
        return self._levels[a, b]

    def _too_near(self, a: Kind, here: Spot, b: Kind, there: Spot) -> bool:
        """Say whether two positions are too near, by distance and bulkheads alone."""
        if not (level := self._level(a, b)):
            return False
        opened = a.box.open_unit + b.box.open_unit
        lengths = a.box.taken_m + b.box.taken_m
        along = abs(here.x - there.x) - lengths / 2 + _ROUNDING_M
        across = abs(here.y - there.y) - _WIDTH_M + _ROUNDING_M
        ends = [hold.last_bay for hold in self.stage.vessel.holds]
        bulkheads = abs(sum((end < here.bay) - (end < there.bay) for end in ends))
        if level == 4:
            return bulkheads < 2 if opened else not (bulkheads and along >= _FAR_M)
        if level == 3 or (level, opened) == (2, 2):
            return bulkheads < (2 if (level, opened) == (3, 2) else 1)
        if level == 1 and opened < 2:
            return False
        spaces = 2 if (level, opened) == (2, 1) else 1
        return along < _SPACE_ALONG_M and across < spaces * _SPACE_ACROSS_M

    def _conflict(self, a: Stowed, b: Stowed) -> bool:
        if self._too_near(a.kind, a.spot, b.kind, b.spot):
            return True
        low, high = (a, b) if a.level < b.level else (b, a)
        closed_on_open = low.kind.box.open_unit and not high.kind.box.open_unit
        one_stack = not set(a.spot.stacks).isdisjoint(b.spot.stacks)
        return closed_on_open and one_stack and self._level(a.kind, b.kind) > 0

    def conflicts(
        self, piles: Sequence[Pile], changed: Collection[int]
    ) -> Iterator[tuple[Stowed, Stowed]]:
        if own := _dangerous([piles[cell] for cell in changed]):
            for other in _dangerous(piles):
                yield from ((a, other) for a in own if a is not other and self._conflict(a, other))

    def add_rows(self, model: Variables) -> None:
        piles = [model.base.get(pile.cell, pile) for pile in model.stowage.piles]
        standing = _dangerous(piles)
        places = [(kind, spot, v) for (spot, kind), v in model.x.items() if kind.box.dangerous]
        for kind, spot, v in places:
            if any(self._too_near(kind, spot, box.kind, box.spot) for box in standing):
                model.program.add("segregation", {v: 1}, high=0)
            elif self._too_near(kind, spot, kind, spot):
                model.program.add("segregation", {v: 1}, high=1)
        for (a, here, v), (b, there, w) in combinations(places, 2):
            if self._too_near(a, here, b, there):
                both = model.any_of(here.stacks[0], [v]), model.any_of(there.stacks[0], [w])
                model.program.add("segregation", ones(both), high=1)

    def why_unsuited(self, kind: Kind, spots: Sequence[Spot]) -> Message:
        return msg("ashore.no_dangerous_position")

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        others = [box.kind for box in refused if box.kind is not kind and box.kind.box.dangerous]
        if not others:
            return msg("ashore.dangerous_positions_taken")
        other = max(others, key=lambda other: (self._level(kind, other), others.count(other)))
        return msg(
            _REASONS[self._level(kind, other)],
            own=", ".join(kind.box.hazard_classes),
            id=other.box.id,
            other=", ".join(other.box.hazard_classes),
        )


def _dangerous(piles: Sequence[Pile]) -> list[Stowed]:
    return [box for pile in piles for box in pile.stowed if box.kind.box.dangerous]
