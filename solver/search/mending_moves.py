"""The moves that mend a plan: take a box off, fill or close a gap, place a waiting box."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

import numpy as np

from solver.problem import RISE, Changes, Floats, Indices, Kind, Layer, Places, Spot, Stowed
from solver.search.edits import Edit
from solver.search.move_tables import Units, kind_beneath
from solver.search.moves import Mask, MoveFinder, Moves

Candidates = Iterator[Changes | None]


def best_first(moves: Moves, price: Floats, most: int) -> Candidates:
    """Make the moves with a finite price, the cheapest first."""
    return (moves.make(row) for row in _ranked(price, most))


def _ranked(price: Floats, most: int) -> list[int]:
    order = np.argsort(price, kind="stable")[:most]
    return list(order[np.isfinite(price[order])].tolist())


class MendingMoves:
    """Lists changes that deal with one fault, the most promising first."""

    def __init__(self, finder: MoveFinder, reach: Collection[Spot] | None) -> None:
        self.finder = finder
        self.stowage, self.stage, self.pricer = finder.stowage, finder.stage, finder.pricer
        self.reach, self.tuning = reach, finder.params.mend
        self.insertions_cost_a_change = (
            False  # whether the last `insertions` all shift a box or open a stack
        )

    @property
    def table(self) -> Units:
        """Return the finder's figures for each unit."""
        return self.finder.table

    @cached_property
    def movable(self) -> Mask:
        """Mark the units that may be taken: of those in their old slots, the ones within reach."""
        movable, reach = np.ones(len(self.finder.units), bool), self.reach
        if reach is not None:
            for unit in np.flatnonzero((self.table.start == 0) & (self.table.change > 0)).tolist():
                movable[unit] = all(box.spot in reach for box in self.finder.units[unit])
        return movable

    def _edit(self) -> Edit:
        return Edit(self.stowage, gaps=True)

    def _rank(self, kg: Floats, arms: Floats, price: Floats) -> list[int]:
        price = self.stowage.limits.estimate(self.stowage.sums, kg, arms).price + price
        return _ranked(price, self.tuning.ranked)

    def _weights(self, kind: Kind, rows: int) -> Floats:
        return np.tile(kind.kg * self.stage.presence[kind.flow], (rows, 1))

    def removals(self, kind: Kind) -> Candidates:
        """Take off one of several like boxes."""
        finder, t = self.finder, self.table
        own = np.array(
            [at for at, u in enumerate(finder.units) if len(u) == 1 and u[0].kind is kind]
        )
        price = (t.cover[own] > 0) * self.pricer.removal[0] + t.under_later[
            own
        ] * finder.later_change
        price += (
            t.change[own]
            + ~self.movable[own] * self.tuning.out_of_reach_changes * self.pricer.removal[0]
        )
        for row in self._rank(-self._weights(kind, len(own)), finder.arms[own], price):
            edit = self._edit()
            edit.take(finder.units[own[row]])
            yield edit.changes()

    def gap_closings(self, gap: Stowed) -> Candidates:
        """Let the boxes above a gap drop; or make one long gap of a short one and its twin."""
        edit = self._edit()
        edit.replace((gap,), [])
        yield edit.changes()
        pile = self.stowage.piles[gap.spot.cell]
        if gap.kind.teu == 1 and any(box.kind.teu == 2 for box in pile.loose):
            for twin in pile.loose:
                level = twin.level == gap.level and twin.kind.start == gap.kind.start
                if level and twin is not gap and twin.kind.teu == 1 and not twin.kind.required_spot:
                    edit = self._edit()
                    edit.replace((gap, twin), [gap.kind.gap(teu=2)])
                    yield edit.changes()

    def gap_fillings(self, gap: Stowed, port: int, waiting: Sequence[Kind]) -> Candidates:
        """Fill a gap with a waiting box of this port, or with one from the top of a stack."""
        finder, t, pile = self.finder, self.table, self.stowage.piles[gap.spot.cell]
        above = [box.kind for box in pile.loose if gap in box.below]
        farthest = min((box.kind.end for box in gap.below if box), default=len(self.stage.legs))
        nearest = max((kind.end for kind in above if kind.start <= port), default=0)
        later_nearest = max(kind.end for kind in above)
        earlier = self.stowage.stacker.until(pile, port)
        spare = self.stowage.rulebook.spare(earlier, gap.spot, gap.kind.layer._replace(start=port))[
            0
        ]
        level_with = gap.kind.teu == 1 and any(box.kind.teu == 2 for box in earlier.loose)

        def fits(end: Floats, kg: Floats, height: Floats) -> tuple[np.ndarray, Floats]:
            possible = (end <= farthest) & (end >= nearest) & (kg <= spare)
            possible &= (height == gap.kind.height) | (not level_with)
            return possible, np.where(end < later_nearest, finder.eviction, 0.0)

        arms = self.stage.arms[gap.spot.index].copy()
        arms[RISE] = self.stowage.stacker.centre(gap.kind, gap.base)
        # First the waiting boxes.
        kinds = [k for k in dict.fromkeys(waiting) if (k.start, k.teu) == (port, gap.kind.teu)]
        sizes = np.array([(k.end, k.kg, k.height) for k in kinds], float).reshape(-1, 3).T
        new_fits, new_price = fits(*sizes)
        new_kg = sizes[1][:, None] * self.stage.presence[[kind.flow for kind in kinds]]

        # Then the boxes aboard: those on top of a stack, and 20s under 40s higher in this cell.
        cells = np.array([spot.cell for spot in finder.spots])[finder.spot]
        higher = (cells == pile.cell) & (t.z > arms[RISE] + 1) & (t.cover > 1)
        possible, price = fits(t.end, t.kg, t.height)
        possible &= self.movable & (t.start == port) & (t.teu == gap.kind.teu)
        units = np.flatnonzero(possible & ((t.cover == 0) | higher))
        price = price[units] + finder.taking[units] + t.under_later[units] * finder.later_change
        price += higher[units] * self.pricer.removal[port]
        fillers = np.concatenate(
            [np.array([kind.index for kind in kinds], int), finder.kind[units]]
        )
        slot = (
            gap.spot.index,
            gap.base / 1000,
            kind_beneath(gap.below[0], gap.below[-1]),
            above[0].index,
        )
        filling = finder.putting(fillers, Places(*(np.full(len(fillers), own) for own in slot)))
        for row in self._rank(
            np.concatenate([new_kg, t.kg[units, None] * finder.presence[units]]),
            np.concatenate([np.tile(arms, (len(kinds), 1)), arms - finder.arms[units]]),
            np.concatenate([np.where(new_fits, new_price, np.inf), price]) + filling,
        ):
            unit = finder.units[units[row - len(kinds)]] if row >= len(kinds) else ()
            edit = self._edit()
            edit.take(unit)
            edit.replace((gap,), [box.kind for box in unit] or [kinds[row]])
            yield edit.changes()

    def _target_prices(self, kind: Kind) -> tuple[Indices, Floats, Floats]:
        finder = self.finder
        at = finder.targets(kind)
        rows = np.flatnonzero((at.kg >= kind.kg) & (at.mm >= kind.height + kind.over_height))
        price = finder.room_price(kind, np.array(kind.kg), at, rows)
        spots = at.spot[rows].astype(int)
        if kind.real:
            price += finder.putting(np.full(len(rows), kind.index), finder.target_places(at, rows))
        if kind.last_levels and not kind.start:
            price -= self.pricer.moved * np.isin(spots, [spot.index for spot in kind.last_levels])
        return spots, price, finder.target_arms(kind, at, rows)

    def _is_costly(self, price: float, port: int) -> bool:
        change = max(self.pricer.change[port], self.pricer.figures["f1"].rate * (not port), 1)
        return price >= self.tuning.costly_share * change

    def insertions(self, kind: Kind) -> Candidates:
        """Put a waiting box on top of its layer in some spot."""
        spots, price, arms = self._target_prices(kind)
        self.insertions_cost_a_change = self._is_costly(price.min(initial=np.inf), kind.start)
        for row in self._rank(self._weights(kind, len(spots)), arms, price):
            edit = self._edit()
            edit.add([kind], self.finder.spots[spots[row]])
            yield edit.changes()

    def _onward(self, kind: Kind) -> tuple[Floats, Floats]:
        """Return the spare weight and the price of each spot that such a box could move on to."""
        at = self.finder.targets(kind)
        places = self.finder.target_places(at, np.arange(len(at.spot)))
        return at.kg, at.shifted + self.finder.putting(np.full(len(at.spot), kind.index), places)

    def replacements(self, kind: Kind, at_any_price: bool) -> Candidates:
        """Give a waiting box the slot of one that can easily go elsewhere."""
        finder, t = self.finder, self.table
        alike = (t.start == kind.start) & (t.teu == kind.teu) & (t.boxes == 1)
        units = np.flatnonzero(self.movable & alike)
        kg, end, height = np.array([[kind.kg], [kind.end], [kind.height + kind.over_height]], float)
        possible, clean = finder.fits_slot(kg, end, height, units)
        price = t.change[units] + finder.eviction * ~clean
        if kind.real:
            coming = np.full(len(units), kind.index)
            price += finder.putting(coming, finder.places.take(units), units) - t.change[units]
        onward: dict[tuple[Layer, bool], tuple[Floats, Floats]] = {}
        for at in np.flatnonzero(possible).tolist():
            (box,) = finder.units[units[at]]
            other, best = box.kind, np.inf
            suited = not kind.restricted or self.stowage.rulebook.suits(kind, box.spot)
            if suited and other is not kind and not other.required_spot:
                key = other.layer, other.restricted
                if key not in onward:
                    onward[key] = self._onward(other)
                room_kg, prices = onward[key]
                best = prices[room_kg >= other.kg].min(initial=np.inf)
            price[at] += best if at_any_price or not self._is_costly(best, kind.start) else np.inf
        kg = self._weights(kind, len(units)) - t.kg[units, None] * finder.presence[units]
        for row in self._rank(kg, finder.arms[units], np.where(possible, price, np.inf)):
            edit = self._edit()
            edit.replace(finder.units[units[row]], [kind])
            yield edit.changes()
