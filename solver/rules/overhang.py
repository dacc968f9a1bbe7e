"""Cargo that is wider or longer than its box takes the space over the neighbouring stacks."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence
from typing import ClassVar

from solver.domain import Box, Overhang
from solver.mip import Terms, total
from solver.problem import Kind, Pile, Rule, Spot, Stage, Stowed, Variables
from solver.text import Message, msg

_CLEAR_MM = 50  # a neighbour may be this much higher than the overhanging box's underside


class ReachingRule(Rule):
    """Keeps the stacks that some boxes reach over lower than those boxes."""

    name: ClassVar[str]  # of its rows in a repair

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._reached: dict[tuple[Kind, Spot], list[Spot | None]] = {}
        self._overhanging: dict[int, tuple[Pile, list[Stowed]]] = {}

    @staticmethod
    def reaches(box: Box) -> bool:
        """Say whether a box may reach beyond its own stacks."""
        raise NotImplementedError

    def stacks_reached(self, box: Box, spot: Spot) -> list[Spot | None]:
        """List the stacks that such a box reaches over, as 20 ft spots; None is beyond its hold."""
        raise NotImplementedError

    def meet(self, box: Stowed, other: Stowed) -> bool:
        """Say whether two such boxes need the same space between their stacks."""
        raise NotImplementedError

    def strikes(self, box: Stowed, other: Stowed) -> bool:
        """Say whether a box in a stack that is reached over is in the way."""
        return other.top > box.base + _CLEAR_MM

    def applies(self) -> bool:
        return self.stage.has(self.reaches)

    def _reach(self, kind: Kind, spot: Spot) -> list[Spot | None]:
        if not self.reaches(kind.box):
            return []
        if (kind, spot) not in self._reached:
            self._reached[kind, spot] = self.stacks_reached(kind.box, spot)
        return self._reached[kind, spot]

    def allows(self, box: Stowed) -> bool:
        floors, reach = self.stage.floors, self._reach(box.kind, box.spot)
        return all(spot and floors[spot.stacks[0]] <= box.base + _CLEAR_MM for spot in reach)

    def _in(self, pile: Pile) -> list[Stowed]:
        known = self._overhanging.get(pile.cell)
        if known is None or known[0] is not pile:
            own = [box for box in pile.stowed if self.reaches(box.kind.box)]
            known = self._overhanging[pile.cell] = pile, own
        return known[1]

    def conflicts(
        self, piles: Sequence[Pile], changed: Collection[int]
    ) -> Iterator[tuple[Stowed, Stowed]]:
        wide = [box for pile in piles for box in self._in(pile)]
        for box in wide:
            reach, moved = self._reach(box.kind, box.spot), box.spot.cell in changed
            for spot in reach:
                if spot and (moved or spot.cell in changed):
                    for other in piles[spot.cell].in_stacks(spot):
                        if _together(box, other) and self.strikes(box, other):
                            yield box, other
            for other in wide if moved else ():
                if other is not box and _together(box, other) and self.meet(box, other):
                    yield box, other

    def add_rows(self, model: Variables) -> None:
        """Keep each neighbour below the overhanging box, taken as the last of its layer."""
        for (spot, kind), v in model.x.items():
            own = model.aboard(spot.stacks[0], kind.start)
            beneath: Terms = {w: -k.height for w, k in own.items() if k.order <= kind.order}
            for beside in filter(None, self._reach(kind, spot)):
                base = self._height(model, spot, kind.start)[1] - kind.height
                flag = model.any_of(spot.stacks[0], [v])
                for leg in kind.legs:
                    terms, top = self._height(model, beside, leg)
                    most = top + sum(mm * model.program.upper[w] for w, mm in terms.items())
                    row = total((1, terms), (1, beneath))
                    high = base + _CLEAR_MM - top
                    model.only_if(flag, self.name, row, high, most)
        for pile in model.stowage.piles:
            for box in self._in(model.base.get(pile.cell, pile)):
                for beside in filter(None, self._reach(box.kind, box.spot)):
                    for leg in box.kind.legs:
                        terms, top = self._height(model, beside, leg)
                        model.program.add(self.name, terms, high=max(0, box.base + _CLEAR_MM - top))

    def _height(self, model: Variables, spot: Spot, leg: int) -> tuple[Terms, float]:
        """Return a stack's top on a leg, as the model's terms and a constant."""
        pile = model.base.get(spot.cell) or model.stowage.piles[spot.cell]
        kinds = model.aboard(spot.stacks[0], leg) if spot.cell in model.base else {}
        terms: Terms = {v: kind.height + kind.over_height for v, kind in kinds.items()}
        return terms, pile.tops(spot.sides[0], self.stage.floors[spot.stacks[0]])[leg]


class OverhangRule(ReachingRule):
    """Keeps the space that wide or long cargo reaches into clear of other boxes."""

    name = "overhang"

    @staticmethod
    def trait(box: Box) -> Hashable:
        return box.overhang

    @staticmethod
    def reaches(box: Box) -> bool:
        over = box.overhang
        return bool(over and (over.left_cm or over.right_cm or over.front_cm or over.back_cm))

    def stacks_reached(self, box: Box, spot: Spot) -> list[Spot | None]:
        over = box.overhang or Overhang()
        rows = [None, *self.stage.vessel.row_numbers, None]
        at = rows.index(spot.row)
        bays = [self.stage.stacks[stack].bay for stack in spot.stacks]
        holds = self.stage.vessel.holds
        fore = None if any(hold.first_bay == bays[0] for hold in holds) else spot.row
        aft = None if any(hold.last_bay == bays[-1] for hold in holds) else spot.row
        keys = [
            *((bay, rows[at - 1]) for bay in bays if over.left_cm),
            *((bay, rows[at + 1]) for bay in bays if over.right_cm),
            *([(bays[0] - 2, fore)] if over.front_cm else []),
            *([(bays[-1] + 2, aft)] if over.back_cm else []),
        ]
        return [None if row is None else self.stage.spots.get((bay, row)) for bay, row in keys]

    def meet(self, box: Stowed, other: Stowed) -> bool:
        if other.base >= box.top or box.base >= other.top:
            return False
        theirs = self._reach(other.kind, other.spot)
        return any(spot and spot in theirs for spot in self._reach(box.kind, box.spot))

    def suits(self, kind: Kind, spot: Spot) -> bool:
        return None not in self._reach(kind, spot)

    def why_unsuited(self, kind: Kind, spots: Sequence[Spot]) -> Message:
        return msg("ashore.no_neighbour")

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        return msg("ashore.overhang" if self.reaches(kind.box) else "ashore.under_overhang")


def _together(a: Stowed, b: Stowed) -> bool:
    return a.kind.start < b.kind.end and b.kind.start < a.kind.end
