"""The moves of the search, estimated thousands at a time.

Any move shifts some weight through some distance, so its effect on a leg's sums is the product
of the two. The estimate only chooses which moves to try; the stowage judges them exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem import (
    CEILING_MARGIN_MM,
    CEILING_UNIT_MM,
    NOBODY,
    RISE,
    SUMS,
    WEIGHT,
    Changes,
    Floats,
    Indices,
    Kind,
    Places,
    Spot,
    Stowage,
)
from solver.search.edits import Edit
from solver.search.move_tables import MoveTables, Targets, Unit, Units
from solver.search.parameters import SearchParams

Mask = NDArray[np.bool_]


class Moves(NamedTuple):
    """Candidate moves, one to a row."""

    kg: Floats  # the weight shifted, by leg or arrival
    arms: Floats  # how far, by sum
    price: Floats  # the rest of what the move would cost
    touches: Indices  # two numbers that name what it moves; moves that share one compete
    make: Callable[[int], Changes | None]  # None if the stowage has changed beneath it

    def estimate(self, stowage: Stowage) -> Floats:
        """Estimate what each move would add to a stowage's price."""
        return stowage.limits.estimate(stowage.sums, self.kg, self.arms).price + self.price


def joined(*parts: Moves) -> Moves:
    """Put several sets of moves in one."""
    ends = np.cumsum([len(part.price) for part in parts])

    def make(at: int) -> Changes | None:
        which = int(np.searchsorted(ends, at, side="right"))
        return parts[which].make(at - ends[which] + len(parts[which].price))

    kg, arms, price, touches = (np.concatenate([part[n] for part in parts]) for n in range(4))
    return Moves(kg, arms, price, touches, make)


class MoveFinder:
    """Finds moves of some ports' boxes. It serves until the stowage changes.

    With `evict`, a move may push later ports' boxes out, and leaves a gap beneath those that
    stood on a box that it takes. Without, it keeps every box aboard.
    """

    def __init__(
        self,
        tables: MoveTables,
        params: SearchParams,
        rng: np.random.Generator,
        ports: range,
        evict: bool,
    ) -> None:
        self.tables, self.params, self.rng, self.evict = tables, params, rng, evict
        self.stowage, self.stage, self.pricer = tables.stowage, tables.stage, tables.pricer
        self.ports, self.spots = ports, list(self.stage.spots.values())
        self.later_change = self.pricer.change[-1]
        self.eviction = params.prices.eviction * self.later_change
        self._headroom: dict[tuple[int, int], Floats] = {}

    @cached_property
    def _unit_table(self) -> tuple[list[Unit], Units]:
        return self.tables.units(self.ports)

    @property
    def units(self) -> list[Unit]:
        """List what can be moved of the ports' boxes."""
        return self._unit_table[0]

    @property
    def table(self) -> Units:
        """Return the units' figures, by column."""
        return self._unit_table[1]

    @cached_property
    def spot(self) -> Indices:
        """Return each unit's spot."""
        return self.table.spot.astype(int)

    @cached_property
    def block(self) -> Indices:
        """Return each spot's pair of bays."""
        return np.array([self.stage.vessel.forty_bay(spot.bay) or spot.bay for spot in self.spots])

    @cached_property
    def kind(self) -> Indices:
        """Return the index of each unit's kind."""
        return self.table.kind.astype(int)

    @cached_property
    def places(self) -> Places:
        """Return each unit's slot."""
        t = self.table
        return Places(self.spot, t.metres, t.under.astype(int), t.over.astype(int))

    @cached_property
    def standing(self) -> Floats:
        """Estimate what each unit costs where it is."""
        return self.pricer.standing(self.kind, self.places)

    @cached_property
    def taking(self) -> Floats:
        """Estimate what it adds to take each unit from its slot, and put no other there."""
        closing = self.pricer.estimate_totals(self.stowage.totals, self.spot, self.kind, None)
        return self.table.change - self.standing + closing

    def putting(self, kinds: Indices, places: Places, instead: Indices | None = None) -> Floats:
        """Estimate what it adds to put boxes in slots: free ones, or `instead` of some units."""
        pricer, leaving = self.pricer, None if instead is None else self.kind[instead]
        price = pricer.standing(kinds, places)
        price += pricer.estimate_totals(self.stowage.totals, places.spot, leaving, kinds)
        if instead is not None:
            price += self.table.change[instead] - self.standing[instead]
        return price

    @cached_property
    def flow(self) -> Indices:
        """Return each unit's flow."""
        return self.table.flow.astype(int)

    @cached_property
    def presence(self) -> Floats:
        """Mark the legs and arrivals on which each unit is aboard."""
        return self.stage.presence[self.flow]

    @cached_property
    def arms(self) -> Floats:
        """Return what a kilogram of each unit adds to each sum."""
        arms = self.stage.arms[self.spot]
        arms[:, RISE] = self.table.z
        return arms

    def headroom(self, start: int, end: int) -> Floats:
        """Return the millimetres between each spot's top and the ceilings over these legs."""
        if not self._headroom:
            stowage = self.stowage
            allowed = stowage.limits.allowed_tops(stowage.sums)
            spare = allowed - np.maximum(stowage.tops(), self.stage.floors)
            ends = np.array([(spot.stacks[0], spot.stacks[-1]) for spot in self.spots])
            self._by_leg: Floats = spare[:, ends].min(axis=2)
        if (start, end) not in self._headroom:
            self._headroom[start, end] = self._by_leg[start:end].min(axis=0)
        return self._headroom[start, end]

    def _unit_headroom(self) -> Floats:
        spare = np.full(len(self.units), np.inf)
        for flow in np.unique(self.flow) if self.stowage.limits.ceilings else ():
            own = np.flatnonzero(self.flow == flow)
            kind = self.units[own[0]][0].kind
            spare[own] = self.headroom(kind.start, kind.end)[self.spot[own]]
        return spare

    def _overshoot_price(self, headroom: Floats, rise: Floats) -> Floats:
        """Price what raising stacks by so much adds to their overshoot."""
        limits = self.stowage.limits
        over, near = (
            np.maximum(rise + margin - headroom, 0) - np.maximum(margin - headroom, 0)
            for margin in (0.0, CEILING_MARGIN_MM)
        )
        return (
            over * max(limits.penalties.legs) / CEILING_UNIT_MM + (near - over) * limits.margin_rate
        )

    def fits_slot(
        self, kg: Floats, end: Floats, height: Floats, slots: Indices
    ) -> tuple[Mask, Mask]:
        """Say whether such boxes could take these units' slots, and without evicting any box."""
        t = self.table
        gain = kg - t.kg[slots]
        possible = (
            (end <= t.farthest_end[slots])
            & (end >= t.own_nearest_end[slots])
            & (gain <= t.own_spare_kg[slots])
            & ((height == t.height[slots]) | (t.height_fixed[slots] == 0))
            & (height - t.height[slots] <= t.spare_mm[slots])
        )
        clean = possible & (end >= t.nearest_end[slots]) & (gain <= t.spare_kg[slots])
        return possible if self.evict else clean, clean

    def exchanges(self, movable: Mask, most: int, in_blocks: bool = False) -> Moves:
        """List exchanges of two units of one port and length."""
        t = self.table
        units = np.flatnonzero(movable)
        if in_blocks:  # of one flow or in one block, as others would add to the crane's visits
            alike = (
                self.pairs(units, most // 2, key) for key in (self.flow, self.block[self.spot])
            )
            a, b = np.concatenate(list(alike), axis=1)
        else:
            a, b = self.pairs(units, most)
        a_fits, a_clean = self.fits_slot(t.kg[a], t.end[a], t.height[a], b)
        b_fits, b_clean = self.fits_slot(t.kg[b], t.end[b], t.height[b], a)
        keep = a_fits & b_fits
        keep &= (t.boxes[a] == t.boxes[b]) | (t.length_fixed[a] + t.length_fixed[b] == 0)
        keep &= (t.kind[a] != t.kind[b]) | (t.kg[a] != t.kg[b])
        a, b, evicting = a[keep], b[keep], ~(a_clean & b_clean)[keep]
        price: Floats = self.eviction * evicting.astype(float)
        for one, other in (a, b), (b, a):
            price += self.putting(self.kind[one], self.places.take(other), instead=other)
        if self.stowage.limits.ceilings:
            spare, rise = self._unit_headroom(), t.height[b] - t.height[a]
            price += self._overshoot_price(spare[a], rise) + self._overshoot_price(spare[b], -rise)
        kg = t.kg[a, None] * self.presence[a] - t.kg[b, None] * self.presence[b]

        def make(at: int) -> Changes | None:
            return Edit(self.stowage).exchange(self.units[a[at]], self.units[b[at]])

        return Moves(kg, self.arms[b] - self.arms[a], price, np.stack([a, b], axis=1), make)

    def substitutions(self, movable: Mask, most: int) -> Moves:
        """List exchanges of a box with one that waits, of its port and length and no lesser."""
        t, stowage = self.table, self.stowage
        waiting = [kind for kind, count in stowage.waiting.items() if count > 0]
        units = np.flatnonzero(movable & (t.boxes == 1) & (t.must_sail == 0))
        if not waiting or not len(units):
            return self.none()
        figures = [
            (k.start, k.end, k.teu, k.kg, k.height, k.priority, k.flow, k.index) for k in waiting
        ]
        start, end, teu, kg, height, priority, flow, index = np.array(figures).T
        alike = (start[:, None] == t.start[units]) & (teu[:, None] == t.teu[units])
        new, old = np.nonzero(alike & (priority[:, None] >= t.priority[units]))
        picks = self.rng.permutation(len(new))[:most]
        new, old = new[picks], units[old[picks]]
        added = (
            kg[new, None] * self.stage.presence[flow[new]] - t.kg[old, None] * self.presence[old]
        )
        keep = self.fits_slot(kg[new], end[new], height[new], old)[1]
        keep &= (added[:, : len(self.stage.legs)] <= stowage.spare_cargo()).all(axis=1)
        new, old = new[keep], old[keep]
        price = self.putting(index[new], self.places.take(old), instead=old)
        if stowage.limits.ceilings:
            price += self._overshoot_price(self._unit_headroom()[old], height[new] - t.height[old])

        def make(at: int) -> Changes | None:
            edit, kind = Edit(stowage), waiting[new[at]]
            done = kind in stowage.waiting and edit.replace(self.units[old[at]], [kind])
            return edit.changes() if done else None

        touches = np.stack([old, len(self.units) + len(self.spots) + new], axis=1)
        return Moves(added[keep], self.arms[old], price, touches, make)

    def pairs(
        self, units: Indices, most: int, key: Indices | None = None
    ) -> tuple[Indices, Indices]:
        """Pair the units of each port, length and key: all ways, or a sample of about `most`."""
        groups = 2 * self.table.start[units] + self.table.teu[units]
        if key is not None:
            groups += (groups.max(initial=0) + 1) * key[units]
        order = np.argsort(groups, kind="stable")
        units, groups = units[order], groups[order]
        following = np.searchsorted(groups, groups, side="right") - np.arange(len(units)) - 1
        before = np.cumsum(following) - following
        count = int(following.sum())
        picks = np.arange(count) if count <= most else self.rng.integers(count, size=most)
        first = np.searchsorted(before, picks, side="right") - 1
        return units[first], units[first + 1 + picks - before[first]]

    def targets(self, kind: Kind, teu: int | None = None) -> Targets:
        """List where a box could be put; `teu` is 2 for a pair of 20s."""
        spots = self.stage.spots_by_teu[teu or kind.teu]
        if kind.restricted:
            spots = [spot for spot in spots if self.stowage.rulebook.suits(kind, spot)]
        elif teu and len(spots) > self.params.exchange.targets:
            spots = [
                spots[at] for at in self.rng.choice(len(spots), self.params.exchange.targets, False)
            ]
        if (teu or kind.teu) == kind.teu:
            return self.tables.targets(kind.layer, spots, self.evict)
        found = self.tables.targets(kind.layer._replace(teu=2), spots, self.evict)
        # A pair may not go on a long box, and its boxes land at the foot of their port's.
        open_ = [self._takes_twenties(self.spots[int(spot)], kind) for spot in found.spot]
        return Targets(*(column[np.array(open_, bool)] for column in found))

    def _takes_twenties(self, pair: Spot, kind: Kind) -> bool:
        return self.stowage.room(self.stage.cells[pair.cell][0], kind, self.evict).slots > 0

    def target_places(self, at: Targets, rows: Indices) -> Places:
        """Return the slots that boxes would get on these targets."""
        spots, under = at.spot[rows].astype(int), at.under[rows].astype(int)
        return Places(spots, at.base[rows] / 1000, under, np.full(len(rows), NOBODY))

    def room_price(self, kind: Kind, kg: Floats, at: Targets, rows: Indices) -> Floats:
        """Price the room that boxes of this layer and these weights take on these targets."""
        price: Floats = at.shifted[rows] + self.eviction * (kg > at.later_kg[rows])
        if self.stowage.limits.ceilings:
            spare = self.headroom(kind.start, kind.end)[at.spot[rows].astype(int)]
            price += self._overshoot_price(spare, np.array(kind.height))
        return price

    def target_arms(self, kind: Kind, at: Targets, rows: Indices) -> Floats:
        """Return what a kilogram of such a box would add to each sum at these targets."""
        arms = self.stage.arms[at.spot[rows].astype(int)]
        arms[:, RISE] = self.stowage.stacker.centre(kind, 0) + at.base[rows] / 1000
        return arms

    def relocations(self, movable: Mask) -> Moves:
        """List moves of a unit from the top of its port's boxes to another stack."""
        t, parts = self.table, []
        tops = np.flatnonzero(movable & (t.cover == 0))
        groups: dict[object, list[int]] = {}
        for unit in tops.tolist():
            kind = self.units[unit][0].kind
            key = kind.layer, len(self.units[unit]), kind if kind.restricted else None
            groups.setdefault(key, []).append(unit)
        spare, tuning = self._unit_headroom(), self.params.exchange
        most = tuning.pairs // max(len(groups), 1) + tuning.spare_relocations
        for members in groups.values():
            kind, own = self.units[members[0]][0].kind, np.array(members)
            at = self.targets(kind, int(t.teu[own[0]]))
            fits = (t.kg[own, None] <= at.kg) & (t.height[own, None] <= at.mm)
            which, rows = np.nonzero(fits & (t.spot[own, None] != at.spot))
            if len(rows) > most and not self.evict:
                picks = self.rng.integers(len(rows), size=most)
                which, rows = which[picks], rows[picks]
            units = own[which]
            price = self.room_price(kind, t.kg[units], at, rows)
            arms = self.target_arms(kind, at, rows)
            parts.append((units, price, arms, *self.target_places(at, rows)))
        if not parts:
            return self.none()
        units, price, arms, *slots = (np.concatenate(part) for part in zip(*parts, strict=True))
        places = Places(*slots)
        spots = places.spot
        price += self.taking[units] + self.putting(self.kind[units], places)
        price += self.later_change * t.under_later[units]
        price += self._overshoot_price(spare[units], -t.height[units])

        def make(at: int) -> Changes | None:
            edit = Edit(self.stowage, gaps=self.evict)
            return edit.relocate(self.units[units[at]], self.spots[spots[at]])

        kg = t.kg[units, None] * self.presence[units]
        touches = np.stack([units, len(self.units) + spots], axis=1)
        return Moves(kg, arms - self.arms[units], price, touches, make)

    def pile_swaps(self, ports: range, most: int, in_blocks: bool = False) -> Moves:
        """List exchanges of all that some ports load in two spots."""
        t, stage = self.table, self.stage
        single = np.flatnonzero((t.boxes == 1) & (t.start >= ports.start) & (t.start < ports.stop))
        whole = np.array([stage.cells[spot.cell][-1].index for spot in self.spots])
        kg, change = np.zeros((len(self.spots), self.presence.shape[1])), np.zeros(len(self.spots))
        shorts = single[self.spot[single] != whole[self.spot[single]]]
        for units, spots in (single, whole[self.spot[single]]), (shorts, self.spot[shorts]):
            np.add.at(kg, spots, t.kg[units, None] * self.presence[units])
            np.add.at(change, spots, t.change[units])
        free = np.flatnonzero(~self._tied_spots(ports))
        if in_blocks:
            bays = np.array([self.spots[spot].bay for spot in free])
            a, b = (free[side] for side in np.nonzero(np.triu(bays == bays[:, None], 1)))
        elif len(free) ** 2 <= most:
            a, b = (free[side] for side in np.triu_indices(len(free), 1))
        else:
            a, b = self.rng.choice(free, size=(2, most))
        width = np.array([len(spot.stacks) for spot in self.spots])
        keep = (width[a] == width[b]) & (kg[a] != kg[b]).any(axis=1)
        a, b = a[keep], b[keep]

        def make(at: int) -> Changes | None:
            return Edit(self.stowage).swap_piles(self.spots[a[at]], self.spots[b[at]], ports)

        arms = stage.arms[b] - stage.arms[a]
        arms[:, WEIGHT] = 0
        touches = len(self.units) + np.stack([a, b], axis=1)
        price = change[a] + change[b]
        if len(self.stowage.totals) and not in_blocks:
            sample = np.full(len(self.spots), NOBODY)  # one box of each pile speaks for it
            sample[whole[self.spot[single]]] = sample[self.spot[single]] = self.kind[single]
            for one, other in (a, b), (b, a):
                visits = self.pricer.estimate_totals(self.stowage.totals, other, None, sample[one])
                price += visits * (sample[one] != NOBODY)
        return Moves(kg[a] - kg[b], arms, price, touches, make)

    def _tied_spots(self, ports: range) -> Mask:
        """Mark the spots that have a box aboard across either end of a range of ports."""
        stage, legs = self.stage, len(self.stage.legs)
        tied = np.zeros(len(self.spots), bool)
        for pile in self.stowage.piles:
            for box in pile.stowed:
                first, end = box.kind.layer.rank, box.kind.end
                if first < ports.start < end or first < min(ports.stop, legs) < end:
                    tied[[spot.index for spot in _sharing(stage.cells[pile.cell], box.spot)]] = True
                elif box.kind.teu == 2 and first in ports:
                    tied[[spot.index for spot in stage.cells[pile.cell][:2]]] = True
        return tied

    def none(self) -> Moves:
        """Return a set of no moves."""
        kg, arms = np.zeros((0, self.stage.presence.shape[1])), np.zeros((0, SUMS))
        return Moves(kg, arms, np.zeros(0), np.zeros((0, 2), int), lambda _: None)


def _sharing(cell: Sequence[Spot], spot: Spot) -> Sequence[Spot]:
    """Return the spots of a cell that share a stack with this one."""
    return cell if spot is cell[-1] else (spot, cell[-1])
