"""Stack a cell's boxes in their order, asking the rules about each."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from solver.problem.pile import Pile, Stowed
from solver.problem.pricer import Pricer
from solver.problem.rule import Rulebook
from solver.problem.stage import SUMS, Entry, Kind, Placed, Spot

_Stacks = tuple[list[Stowed], list[Stowed]]  # a cell's two, as they stand at some port


class Stacker:
    """Builds a cell's pile from its boxes, with each box's level, moments and price."""

    def __init__(self, rulebook: Rulebook, pricer: Pricer) -> None:
        self.rulebook, self.pricer, self.stage = rulebook, pricer, rulebook.stage
        hull = self.stage.vessel.hull
        self._box_cg = hull.box_cg if hull else 0.5
        fixed: list[list[Placed]] = [[] for _ in self.stage.cells]
        for placed in self.stage.fixed_placed:
            fixed[placed.spot.cell].append(placed)
        self.bare = [self._bare(cell, own) for cell, own in enumerate(fixed)]

    def _bare(self, cell: int, fixed: list[Placed]) -> Pile:
        """Make the pile of the boxes that are fixed aboard. They are facts: no rule is asked."""
        stacks: _Stacks = [], []
        stowed = []
        for kind, spot, level in fixed:
            stowed.append(box := self._on_top(stacks, kind, spot))
            box.level = level
            self._accept(stacks, box)
        return self._pile(cell, stowed, len(stowed))

    def stack(self, like: Pile, entries: Iterable[Entry], evict: bool = False) -> Pile | None:
        """Stack these boxes in the cell of `like`, reusing what it can of that pile.

        If a rule refuses a box, return None; or with `evict`, leave that box out. One that the
        last plan had leaves a gap, so that the boxes above it keep their slots.
        """
        ordered = sorted(entries, key=lambda entry: entry.kind.order)
        pile = self._in_order(like, ordered, False)
        if pile is None and any(entry.kind.box.reefer for entry in ordered):
            # Plugs are in the lowest tiers, so reefers may go beneath heavier boxes.
            low = sorted(ordered, key=lambda e: (e.kind.order[:4], not e.kind.box.reefer))
            pile = self._in_order(like, low, False)
        return self._in_order(like, ordered, True) if pile is None and evict else pile

    def unchecked(self, like: Pile, entries: Iterable[Entry]) -> Pile:
        """Stack these boxes whatever the rules say, to see what they would say."""
        stacks, stowed = self._resume(like, like.fixed)
        for kind, spot in sorted(entries, key=lambda entry: entry.kind.order):
            stowed.append(box := self._on_top(stacks, kind, spot))
            self._accept(stacks, box)
        return self._pile(like.cell, stowed, like.fixed)

    def until(self, pile: Pile, port: int) -> Pile:
        """Return a pile without the boxes that ports after this one load."""
        if port not in pile.earlier:
            kept = [box for box in pile.stowed if box.kind.start <= port]
            if len(kept) == len(pile.stowed):
                return pile
            pile.earlier[port] = self._pile(pile.cell, kept, pile.fixed)
        return pile.earlier[port]

    def _in_order(self, like: Pile, entries: Sequence[Entry], evict: bool) -> Pile | None:
        same = 0
        for box, (kind, spot) in zip(like.loose, entries, strict=False):
            if box.kind is not kind or box.spot is not spot:
                break
            same += 1
        stacks, stowed = self._resume(like, like.fixed + same)
        for kind, spot in entries[same:]:
            box = self._on_top(stacks, kind, spot)
            if not self._allowed(box):
                if not evict:
                    return None
                box = self._on_top(stacks, kind.gap(), spot)
                if not kind.last_levels or not self._allowed(box):
                    continue
            stowed.append(box)
            self._accept(stacks, box)
        return self._pile(like.cell, stowed, like.fixed)

    def _allowed(self, box: Stowed) -> bool:
        for allows in self.rulebook.allows:  # a plain loop, as nothing runs more often
            if not allows(box):
                return False
        return box.kind.required_spot is None or box.kind.required_spot is box.spot

    @staticmethod
    def _resume(like: Pile, count: int) -> tuple[_Stacks, list[Stowed]]:
        stacks: _Stacks = [], []
        stowed = list(like.stowed[:count])
        for box in stowed:
            for side in box.spot.sides:
                stacks[side].append(box)
        return stacks, stowed

    def _on_top(self, stacks: _Stacks, kind: Kind, spot: Spot) -> Stowed:
        level, base, share = 1, 0, kind.kg / kind.teu
        below: tuple[Stowed | None, ...] = ()
        loads: tuple[float, ...] = ()
        for side, index in zip(spot.sides, spot.stacks, strict=True):
            stack = stacks[side]
            while stack and stack[-1].kind.end <= kind.start:  # discharged by now
                stack.pop()
            if stack:
                under = stack[-1]
                level = max(level, under.level + 1)
                base = max(base, under.base + under.kind.height)
                below, loads = (*below, under), (*loads, under.loads[-side] + share)
            else:
                base = max(base, self.stage.floors[index])
                below, loads = (*below, None), (*loads, share)
        return Stowed(
            kind, spot, level, base, below, loads, level in kind.last_levels.get(spot, ())
        )

    def _accept(self, stacks: _Stacks, box: Stowed) -> None:
        kind, spot = box.kind, box.spot
        kg, z = kind.kg * kind.real, self.centre(kind, box.base)
        box.moments = (
            kg, kg * spot.x, kg * spot.y, kg * z, kg * spot.fore, kg * spot.port, kg * spot.bend
        )  # fmt: skip
        box.price = self.pricer.of(box)
        for is_tight in self.rulebook.is_tight:
            box.price += self.pricer.thin_margin * is_tight(box)
        for side in spot.sides:
            stacks[side].append(box)

    def centre(self, kind: Kind, base: float) -> float:
        """Return a box's arm for RISE, with its underside at this height."""
        return (base + self._box_cg * (kind.height + kind.over_height)) / 1000 - self.stage.pivot.z

    def _pile(self, cell: int, stowed: list[Stowed], fixed: int) -> Pile:
        if gaps := 0 in [box.kind.kg for box in stowed]:
            stowed = _without_open_gaps(stowed)
            gaps = any(box.kind.is_gap for box in stowed)
        moments = np.array([box.moments for box in stowed]).reshape(-1, SUMS)
        sums = self.stage.presence.take([box.kind.flow for box in stowed], axis=0).T @ moments
        totals, price = self.pricer.tally(stowed), sum([box.price for box in stowed])
        return Pile(cell, tuple(stowed), fixed, len(self.stage.legs), sums, totals, price, gaps)


def _without_open_gaps(stowed: list[Stowed]) -> list[Stowed]:
    """Drop the gaps that hold nothing up."""
    bearing: set[Stowed | None] = set()
    for box in reversed(stowed):
        if not box.kind.is_gap or box in bearing:
            bearing.update((box, *box.below))
    return [box for box in stowed if box in bearing]
