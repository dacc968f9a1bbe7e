"""Cargo that is wider or longer than its box takes the space over the neighbouring stacks."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence

from solver.domain import Box
from solver.mip import Terms, total
from solver.problem import Kind, Pile, Rule, Spot, Stage, Stowed, Variables
from solver.text import Message, msg

_CLEAR_MM = 50  # a neighbour may be this much higher than the overhanging box's underside


class OverhangRule(Rule):
    """Keeps the space that a wide or long box reaches into clear of other boxes."""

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
        """List the stacks that a box reaches over, as 20 ft spots; None is beyond its hold."""
        if not (over := kind.box.overhang):
            return []
        if (kind, spot) not in self._reached:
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
            spots = self.stage.spots
            self._reached[kind, spot] = [None if r is None else spots.get((b, r)) for b, r in keys]
        return self._reached[kind, spot]

    def suits(self, kind: Kind, spot: Spot) -> bool:
        return None not in self._reach(kind, spot)

    def allows(self, box: Stowed) -> bool:
        floors, reach = self.stage.floors, self._reach(box.kind, box.spot)
        return all(spot and floors[spot.stacks[0]] <= box.base + _CLEAR_MM for spot in reach)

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
                    model.only_if(flag, "overhang", row, high, most)
        for pile in model.stowage.piles:
            for box in self._in(model.base.get(pile.cell, pile)):
                for beside in filter(None, self._reach(box.kind, box.spot)):
                    for leg in box.kind.legs:
                        terms, top = self._height(model, beside, leg)
                        model.program.add(
                            "overhang", terms, high=max(0, box.base + _CLEAR_MM - top)
                        )

    def _height(self, model: Variables, spot: Spot, leg: int) -> tuple[Terms, float]:
        """Return a stack's top on a leg, as the model's terms and a constant."""
        pile = model.base.get(spot.cell) or model.stowage.piles[spot.cell]
        kinds = model.aboard(spot.stacks[0], leg) if spot.cell in model.base else {}
        terms: Terms = {v: kind.height + kind.over_height for v, kind in kinds.items()}
        return terms, pile.tops(spot.sides[0], self.stage.floors[spot.stacks[0]])[leg]

    def why_unsuited(self, kind: Kind, spots: Sequence[Spot]) -> Message:
        return msg("ashore.no_neighbour")

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        return msg("ashore.overhang" if _is_wide_or_long(kind.box) else "ashore.under_overhang")


def _is_wide_or_long(box: Box) -> bool:
    over = box.overhang
    return bool(over and (over.left_cm or over.right_cm or over.front_cm or over.back_cm))


def _together(a: Stowed, b: Stowed) -> bool:
    return a.kind.start < b.kind.end and b.kind.start < a.kind.end
