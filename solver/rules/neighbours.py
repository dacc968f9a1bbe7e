"""Boxes that keep others out of the stacks around them, at any height.

Those are wide boxes, and under ADN the goods that a live reefer's electrics could ignite.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from functools import cache, cached_property
from typing import ClassVar

from solver.domain import Box
from solver.domain.segregation import shuns_reefers
from solver.mip import ones
from solver.problem import Kind, Pile, Rule, Spot, Stowed, Variables
from solver.text import Message, msg


class NeighbourRule(Rule):
    """Keeps the boxes with its trait from those that they clash with in stacks that touch."""

    name: ClassVar[str]  # of its rows in a repair

    def clash(self, own: Box, here: Spot, other: Box, there: Spot) -> bool:
        """Say whether a box with the trait can't have another in a spot that touches its own."""
        raise NotImplementedError

    def applies(self) -> bool:
        return self.stage.has(self.trait)

    @cached_property
    def _touching(self) -> dict[Spot, set[Spot]]:
        """The spots that share a stack with each, or touch it at a side or a corner."""
        rows, spots = self.stage.vessel.row_numbers, self.stage.spots
        touching = {}
        for spot in spots.values():
            at, reach = rows.index(spot.row), 1 + len(spot.stacks)
            touching[spot] = {
                other
                for row in rows[max(at - 1, 0) : at + 2]
                for bay in range(spot.bay - reach - 1, spot.bay + reach + 2)
                if (other := spots.get((bay, row)))
                and abs(bay - spot.bay) < reach + len(other.stacks)
            }
        return touching

    @cached_property
    def _cells_around(self) -> list[list[int]]:
        cells = self.stage.cells
        return [sorted({o.cell for spot in own for o in self._touching[spot]}) for own in cells]

    @cached_property
    def _is_marked(self) -> Callable[[Kind], Hashable]:
        return cache(lambda kind: self.trait(kind.box))

    def _apart(self, own: Kind, here: Spot, other: Kind, there: Spot) -> bool:
        return (
            own.start < other.end
            and other.start < own.end
            and there in self._touching[here]
            and self.clash(own.box, here, other.box, there)
        )

    def conflicts(
        self, piles: Sequence[Pile], changed: Collection[int]
    ) -> Iterator[tuple[Stowed, Stowed]]:
        marked = self._is_marked
        for cell in sorted({near for moved in changed for near in self._cells_around[moved]}):
            if own := [box for box in piles[cell].stowed if marked(box.kind)]:
                around = [n for n in self._cells_around[cell] if cell in changed or n in changed]
                for other in (box for near in around for box in piles[near].stowed):
                    for box in own:
                        if box is not other and self._apart(
                            box.kind, box.spot, other.kind, other.spot
                        ):
                            yield box, other

    def add_rows(self, model: Variables) -> None:
        piles = [model.base.get(pile.cell, pile) for pile in model.stowage.piles]
        offered: dict[Spot, dict[Kind, int]] = {}
        for (spot, kind), v in model.x.items():
            offered.setdefault(spot, {})[kind] = v
        for (spot, kind), v in model.x.items():
            standing = (box for cell in self._cells_around[spot.cell] for box in piles[cell].stowed)
            if any(self._either(kind, spot, box.kind, box.spot) for box in standing):
                model.program.add(self.name, {v: 1}, high=0)
            elif self._is_marked(kind):
                barred = [
                    w
                    for there in sorted(self._touching[spot], key=lambda near: near.index)
                    for other, w in offered.get(there, {}).items()
                    if self._apart(kind, spot, other, there)
                ]
                if barred:
                    most = sum(model.program.upper[w] for w in barred)
                    flag = model.any_of(spot.stacks[0], [v])
                    model.only_if(flag, self.name, ones(barred), int(v in barred), most)

    def _either(self, a: Kind, here: Spot, b: Kind, there: Spot) -> bool:
        ways = (a, here, b, there), (b, there, a, here)
        return any(self._is_marked(way[0]) and self._apart(*way) for way in ways)


class WideRule(NeighbourRule):
    """Keeps wide boxes within the hold, and from neighbours that the rows leave no room for."""

    name = "wide_abreast"

    @staticmethod
    def trait(box: Box) -> Hashable:
        return box.wide and box.width_mm

    def applies(self) -> bool:
        return self.stage.vessel.hull is not None and super().applies()

    def suits(self, kind: Kind, spot: Spot) -> bool:
        hull = self.stage.vessel.hull
        if not (hull and hull.hold_width_m and kind.box.wide):
            return True
        return round(2000 * abs(spot.y) + kind.box.width_mm - 1000 * hull.hold_width_m, 1) <= 0

    def allows(self, box: Stowed) -> bool:
        return self.suits(box.kind, box.spot)

    def clash(self, own: Box, here: Spot, other: Box, there: Spot) -> bool:
        short_mm = (own.width_mm + other.width_mm) / 2 - 1000 * abs(here.y - there.y)
        along_m = (own.taken_m + other.taken_m) / 2 - abs(here.x - there.x)
        return here.row != there.row and round(short_mm, 1) > 0 and round(along_m, 2) > 0

    def why_unsuited(self, kind: Kind, spots: Sequence[Spot]) -> Message:
        return msg("sizes.hold_narrow")

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        return msg("sizes.too_wide")


class ReeferDistanceRule(NeighbourRule):
    """Keeps flammable goods out of a live reefer's stacks and all that touch them, under ADN."""

    name = "reefer_distance"

    @staticmethod
    def trait(box: Box) -> Hashable:
        return bool(box.dangerous) and shuns_reefers(box)

    def applies(self) -> bool:
        stage = self.stage
        adn = stage.settings.segregation == "adn"
        return adn and super().applies() and stage.has(lambda box: box.reefer)

    def clash(self, own: Box, here: Spot, other: Box, there: Spot) -> bool:
        return other.reefer

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        return msg("adn.goods_refused" if self.trait(kind.box) else "adn.reefer_refused")
