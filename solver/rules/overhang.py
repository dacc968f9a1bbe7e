"""Cargo that is wider or longer than its box takes the space over the neighbouring stacks."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence

from solver.domain import Box
from solver.problem import Kind, Pile, Rule, Spot, Stage, Stowed
from solver.text import Message, msg

_CLEAR_MM = 50  # a neighbour may be this much higher than the overhanging box's underside


class Overhang(Rule):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._reached: dict[tuple[Kind, Spot], list[Spot | None]] = {}
        self._overhanging: dict[int, tuple[Pile, list[Stowed]]] = {}

    @staticmethod
    def trait(box: Box) -> Hashable:
        return box.overhang

    def applies(self) -> bool:
        return self.stage.has(_is_wide_or_long)

    def _reach(self, kind: Kind, spot: Spot) -> list[Spot | None]:
        """List the stacks that a box reaches over, as 20 ft spots; None is off the ship."""
        if not (over := kind.box.overhang):
            return []
        if (kind, spot) not in self._reached:
            rows = [None, *self.stage.vessel.row_numbers, None]
            at = rows.index(spot.row)
            bays = [self.stage.stacks[stack].bay for stack in spot.stacks]
            keys = [
                *((bay, rows[at - 1]) for bay in bays if over.left_cm),
                *((bay, rows[at + 1]) for bay in bays if over.right_cm),
                *([(bays[0] - 2, spot.row)] if over.front_cm else []),
                *([(bays[-1] + 2, spot.row)] if over.back_cm else []),
            ]
            spots = self.stage.spots
            self._reached[kind, spot] = [None if r is None else spots.get((b, r)) for b, r in keys]
        return self._reached[kind, spot]

    def suits(self, kind: Kind, spot: Spot) -> bool:
        return None not in self._reach(kind, spot)

    def allows(self, box: Stowed) -> bool:
        return self.suits(box.kind, box.spot)

    def _in(self, pile: Pile) -> list[Stowed]:
        known = self._overhanging.get(pile.cell)
        if known is None or known[0] is not pile:
            own = [box for box in pile.stowed if _is_wide_or_long(box.kind.box)]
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
                        if _together(box, other) and other.top > box.base + _CLEAR_MM:
                            yield box, other
            for other in wide if moved else ():
                overlap = other is not box and other.base < box.top and box.base < other.top
                shared = set(reach) & set(self._reach(other.kind, other.spot)) - {None}
                if overlap and shared and _together(box, other):
                    yield box, other

    def why_unsuited(self, kind: Kind, spots: Sequence[Spot]) -> Message:
        return msg("ashore.no_neighbour")

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        return msg("ashore.overhang" if _is_wide_or_long(kind.box) else "ashore.under_overhang")


def _is_wide_or_long(box: Box) -> bool:
    over = box.overhang
    return bool(over and (over.left_cm or over.right_cm or over.front_cm or over.back_cm))


def _together(a: Stowed, b: Stowed) -> bool:
    return a.kind.start < b.kind.end and b.kind.start < a.kind.end
