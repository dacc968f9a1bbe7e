"""Tables of what can be moved and where it can go, from which moves are estimated in bulk."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.problem import Floats, Kind, Layer, Pile, Spot, Stowage, Stowed

Unit = tuple[Stowed, ...]  # what one move lifts: a box, or two like 20s side by side


class Units(NamedTuple):
    """One column of values for each property, with an entry for each unit."""

    start: Floats
    end: Floats
    flow: Floats
    teu: Floats
    kg: Floats
    height: Floats
    risk: Floats
    spot: Floats
    z: Floats  # its arm for RISE
    change: Floats  # the price of taking it from its slot
    spare_kg: Floats  # how much heavier it could be
    spare_mm: Floats
    own_spare_kg: Floats  # the same if later ports had no boxes
    nearest_end: Floats  # the range of destinations that its slot allows
    own_nearest_end: Floats
    farthest_end: Floats
    cover: Floats  # 0 on top of its port's boxes; else what they add to the cost of a hold
    under_later: Floats  # 1 if a later port's box stands on it
    height_fixed: Floats  # 1 for a 20 that keeps a long box level
    length_fixed: Floats  # 1 if other ports' boxes rule out the other length here
    alone: Floats  # 1 if its stacks would be empty without it
    boxes: Floats


class Landings(NamedTuple):
    """The spots that seem open to a layer, likewise."""

    spot: Floats
    kg: Floats
    mm: Floats
    base: Floats  # where the box's underside would be
    price: Floats  # of the boxes that it would shift or bury, and of the stacks that it would open
    later_kg: Floats  # beyond this weight, it would push out a later port's box


class Survey:
    """Reads a stowage's piles into tables, and remembers each pile's rows."""

    def __init__(self, stowage: Stowage) -> None:
        self.stowage, self.stage, self.tariff = stowage, stowage.stage, stowage.tariff
        self._units: WeakKeyDictionary[Pile, tuple[list[Unit], Floats]] = WeakKeyDictionary()
        self._landings: WeakKeyDictionary[Pile, dict[object, tuple[float, ...] | None]] = (
            WeakKeyDictionary()
        )

    def units(self) -> tuple[list[Unit], Units]:
        """List every loose box and pair of 20s."""
        parts = [self._units.get(pile) or self._read(pile) for pile in self.stowage.piles]
        table = np.concatenate([rows for _, rows in parts]).T
        return [unit for units, _ in parts for unit in units], Units(*table)

    def _read(self, pile: Pile) -> tuple[list[Unit], Floats]:
        above: dict[Stowed | None, list[Stowed]] = {}
        for box in pile.loose:
            for under in box.below:
                above.setdefault(under, []).append(box)
        units: list[Unit] = []
        twenties: dict[tuple[int, int, int], Stowed] = {}
        for box in pile.loose:
            if box.kind.real:
                units.append((box,))
                if box.kind.teu == 1 and not box.kind.restricted:
                    twin = twenties.setdefault((box.level, box.kind.flow, box.kind.height), box)
                    if twin is not box:
                        units.append((twin, box))
        rows = [
            self._row(pile, unit, [b for u in unit for b in above.get(u, ())]) for unit in units
        ]
        found = self._units[pile] = units, np.array(rows).reshape(-1, len(Units._fields))
        return found

    def _row(self, pile: Pile, unit: Unit, above: list[Stowed]) -> tuple[float, ...]:
        stowage, first = self.stowage, unit[0]
        kind, start = first.kind, first.kind.start
        spot = first.spot if len(unit) == 1 else self.stage.cells[pile.cell][-1]
        below = [under.kind for box in unit for under in box.below if under]
        own = [box for box in above if box.kind.start == start and box.kind.layer.rank >= 0]
        later = [box.kind for box in above if box.kind.start > start]
        layer = kind.layer._replace(teu=len(spot.stacks)) if len(unit) > 1 else kind.layer
        spare_kg, spare_mm = stowage.book.spare(pile, spot, layer)
        earlier = stowage.stacker.until(pile, start)
        covering = [box for box in own if box.kind.real or box.kind.is_gap]
        return (
            start,
            kind.end,
            kind.flow,
            len(spot.stacks),
            sum([box.kind.kg for box in unit]),
            kind.height + kind.over_height,
            sum([box.kind.risk for box in unit]),
            spot.index,
            stowage.stacker.centre(kind, first.base),
            sum([box.stays for box in unit]) * self.tariff.upset[start],
            spare_kg,
            spare_mm,
            spare_kg if earlier is pile else stowage.book.spare(earlier, spot, layer)[0],
            max([box.kind.end for box in above], default=0),
            max([box.kind.end for box in own], default=0),
            min([under.end for under in below], default=len(self.stage.legs)),
            max([self.tariff.burial_cost(box, first) for box in covering], default=0.0),
            bool(later),
            len(spot.stacks) == 1
            and any(box.kind.teu == 2 and box.kind.start < kind.end for box in pile.loose),
            any(k.teu == 2 and k.layer.rank < start for k in below)
            or any(k.teu == 1 for k in later),
            not below and not above,
            len(unit),
        )

    def landings(self, layer: Layer, spots: Sequence[Spot], evict: bool) -> Landings:
        """List those of the spots that seem open; with `evict`, at later ports' expense too."""
        rows, piles = [], self.stowage.piles
        for spot in spots:
            pile = piles[spot.cell]
            if (known := self._landings.get(pile)) is None:
                known = self._landings[pile] = {}
            key = spot, layer, evict
            if key not in known:
                known[key] = self._landing(pile, spot, layer, evict)
            if row := known[key]:
                rows.append(row)
        return Landings(*np.array(rows).reshape(-1, len(Landings._fields)).T)

    def _landing(
        self, pile: Pile, spot: Spot, layer: Layer, evict: bool
    ) -> tuple[float, ...] | None:
        book, stacker, tariff = self.stowage.book, self.stowage.stacker, self.tariff
        start, end = layer.start, layer.end
        earlier = stacker.until(pile, start) if evict else pile
        room = book.room(earlier, spot, layer)
        if room.slots <= 0 or not room.level:
            return None
        whole = book.room(pile, spot, layer)
        base, price = stacker.floors[spot.stacks[0]], 0.0
        under: Kind | None = None
        for box in earlier.in_stacks(spot):
            kind = box.kind
            if kind.end > start and kind.layer <= layer:
                base, under = box.top, kind
            elif kind.start < end and start < kind.end:
                price += tariff.change[kind.start] * box.stays
        if evict and earlier is not pile:
            shifted = [b for b in pile.in_stacks(spot) if start < b.kind.start < end]
            price += 0 if pile.gaps else sum([tariff.change[b.kind.start] for b in shifted])
        if under:
            price += tariff.prices.mixing * (under.end - end)
            price += tariff.prices.risk * under.risk * (1.0 if under.start == start else 0.05)
        else:
            price += layer.teu * sum(tariff.stack[start:end])
        later_kg = whole.kg if whole.slots > 0 and whole.level else 0.0
        return spot.index, room.kg, room.mm, base, price, room.kg if pile.gaps else later_kg
