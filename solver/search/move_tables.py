"""Tables of what can be moved and where it can go, from which moves are estimated in bulk."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.problem import NOBODY, Floats, Layer, Pile, Spot, Stowage, Stowed

Unit = tuple[Stowed, ...]  # what one move lifts: a box, or two like 20s side by side


class Units(NamedTuple):
    """One column of values for each property, with an entry for each unit."""

    start: Floats
    end: Floats
    flow: Floats
    teu: Floats
    kg: Floats
    height: Floats
    priority: Floats
    must_sail: Floats
    kind: Floats  # the index of its kind; of a pair, the riskier
    spot: Floats
    metres: Floats  # its underside's height
    under: Floats  # the kinds directly beneath and above it
    over: Floats
    z: Floats  # its arm for RISE
    change: Floats  # the price of taking it from its slot
    spare_kg: Floats  # how much heavier it could be
    spare_mm: Floats
    own_spare_kg: Floats  # the same if later ports had no boxes
    nearest_end: Floats  # the range of destinations that its slot allows
    own_nearest_end: Floats
    farthest_end: Floats
    cover: Floats  # 0 on top of its port's boxes, 1 beneath a like one, 2 beneath a longer
    under_later: Floats  # 1 if a later port's box stands on it
    height_fixed: Floats  # 1 for a 20 that keeps a long box level
    length_fixed: Floats  # 1 if other ports' boxes rule out the other length here
    boxes: Floats


class Targets(NamedTuple):
    """The spots that seem open to a layer, with a column of values for each property."""

    spot: Floats
    kg: Floats
    mm: Floats
    base: Floats  # where the box's underside would be
    under: Floats  # the kind that it would stand on
    shifted: Floats  # the price of the boxes that it would push out of their slots
    later_kg: Floats  # beyond this weight, it would push out a later port's box


class MoveTables:
    """Reads a stowage's piles into tables, and remembers each pile's rows."""

    def __init__(self, stowage: Stowage) -> None:
        self.stowage, self.stage, self.pricer = stowage, stowage.stage, stowage.pricer
        self._units: WeakKeyDictionary[Pile, dict[range, tuple[list[Unit], Floats]]] = (
            WeakKeyDictionary()
        )
        self._targets: WeakKeyDictionary[Pile, dict[object, tuple[float, ...] | None]] = (
            WeakKeyDictionary()
        )

    def units(self, ports: range) -> tuple[list[Unit], Units]:
        """List every loose box of these ports, and every pair of 20s."""
        units: list[Unit] = []
        rows = [np.zeros((0, len(Units._fields)))]
        for pile in self.stowage.piles:
            if len(pile.stowed) > pile.fixed:
                if (known := self._units.get(pile)) is None:
                    known = self._units[pile] = {}
                own = known.get(ports) or known.setdefault(ports, self._read(pile, ports))
                units += own[0]
                rows.append(own[1])
        return units, Units(*np.concatenate(rows).T)

    def _read(self, pile: Pile, ports: range) -> tuple[list[Unit], Floats]:
        above: dict[Stowed | None, list[Stowed]] = {}
        units: list[Unit] = []
        twenties: dict[tuple[int, int, int], Stowed] = {}
        for box in pile.loose:
            kind = box.kind
            for under in box.below:
                above.setdefault(under, []).append(box)
            if kind.real and kind.start in ports:
                units.append((box,))
                if kind.teu == 1 and not kind.restricted:
                    twin = twenties.setdefault((box.level, kind.flow, kind.height), box)
                    if twin is not box:
                        units.append((twin, box))
        rows = [self._row(pile, u, [b for own in u for b in above.get(own, ())]) for u in units]
        return units, np.array(rows).reshape(-1, len(Units._fields))

    def _row(self, pile: Pile, unit: Unit, above: list[Stowed]) -> tuple[float, ...]:
        stowage, first, last = self.stowage, unit[0], unit[-1]
        kind, start, count = first.kind, first.kind.start, len(unit)
        spot, layer = first.spot, kind.layer
        if count > 1:
            spot, layer = self.stage.cells[pile.cell][-1], layer._replace(teu=2)
        spare_kg, spare_mm = stowage.rulebook.spare(pile, spot, layer)
        own_spare_kg = spare_kg
        if (earlier := stowage.stacker.until(pile, start)) is not pile:
            own_spare_kg = stowage.rulebook.spare(earlier, spot, layer)[0]
        nearest = own_nearest = 0
        farthest, cover, under_later, length_fixed = pile.legs, 0.0, False, False
        for box in above:
            upper = box.kind
            nearest = max(nearest, upper.end)
            if upper.start > start:
                under_later, length_fixed = True, length_fixed or upper.teu == 1
            elif upper.real or upper.is_gap:
                own_nearest = max(own_nearest, upper.end)
                cover = max(cover, upper.teu // kind.teu)
        for under in first.below[0], last.below[-1]:
            if under:
                farthest = min(farthest, under.kind.end)
                length_fixed |= under.kind.teu == 2 and under.kind.layer.rank < start
        peaks = pile.peaks(spot.sides[0])[start : kind.end] if layer.teu == 1 else ()
        return (  # in the order of the fields of Units
            start,
            kind.end,
            kind.flow,
            layer.teu,
            kind.kg + (count - 1) * last.kind.kg,
            kind.height + kind.over_height,
            kind.priority,
            kind.must_sail,
            (kind if kind.risk >= last.kind.risk else last.kind).index,
            spot.index,
            first.base / 1000,
            kind_beneath(first.below[0], last.below[-1]),
            above[0].kind.index if above else NOBODY,
            stowage.stacker.centre(kind, first.base),
            (first.keeps_slot + (count - 1) * last.keeps_slot) * self.pricer.removal[start],
            spare_kg,
            spare_mm,
            own_spare_kg,
            nearest,
            own_nearest,
            farthest,
            cover,
            under_later,
            2 in [box.kind.teu for box in peaks if box],
            length_fixed,
            count,
        )

    def targets(self, layer: Layer, spots: Sequence[Spot], evict: bool) -> Targets:
        """List those of the spots that seem open; with `evict`, at later ports' expense too."""
        rows, piles = [], self.stowage.piles
        for spot in spots:
            pile = piles[spot.cell]
            if (known := self._targets.get(pile)) is None:
                known = self._targets[pile] = {}
            key = spot, layer, evict
            if key not in known:
                known[key] = self._target(pile, spot, layer, evict)
            if row := known[key]:
                rows.append(row)
        return Targets(*np.array(rows).reshape(-1, len(Targets._fields)).T)

    def _target(
        self, pile: Pile, spot: Spot, layer: Layer, evict: bool
    ) -> tuple[float, ...] | None:
        rulebook, stacker, pricer = self.stowage.rulebook, self.stowage.stacker, self.pricer
        start, end = layer.start, layer.end
        earlier = stacker.until(pile, start) if evict else pile
        room = rulebook.room(earlier, spot, layer)
        if room.slots <= 0 or not room.level:
            return None
        whole = rulebook.room(pile, spot, layer)
        base, price = self.stage.floors[spot.stacks[0]], 0.0
        tops: list[Stowed | None] = [None, None]
        for box in earlier.in_stacks(spot):
            kind = box.kind
            if kind.end > start and kind.layer <= layer:
                base, tops[box.spot.sides[0]], tops[box.spot.sides[-1]] = box.top, box, box
            elif kind.start < end and start < kind.end:
                price += pricer.change[kind.start] * box.keeps_slot
        if evict and earlier is not pile:
            shifted = [b for b in pile.in_stacks(spot) if start < b.kind.start < end]
            price += 0 if pile.gaps else sum([pricer.change[b.kind.start] for b in shifted])
        later_kg = whole.kg if whole.slots > 0 and whole.level else 0.0
        under = kind_beneath(tops[spot.sides[0]], tops[spot.sides[-1]])
        return spot.index, room.kg, room.mm, base, under, price, room.kg if pile.gaps else later_kg


def kind_beneath(fore: Stowed | None, aft: Stowed | None) -> int:
    """Name the kind that an estimate takes a box to stand on: the riskier of two, and no gap."""
    box = aft if aft and (not fore or aft.kind.risk > fore.kind.risk) else fore
    while box and not box.kind.real:
        box = box.below[0]
    return box.kind.index if box else NOBODY
