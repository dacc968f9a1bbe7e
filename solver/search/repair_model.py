"""The repair as a mixed-integer program: the rules' rows, the limits, and the priorities."""

from __future__ import annotations

import math
from typing import NamedTuple

from solver.mip import Terms, ones, total
from solver.problem import (
    CEILING_UNIT_MM,
    FORE,
    PORT,
    RISE,
    TRIM,
    WEIGHT,
    Band,
    Changes,
    Cost,
    Entry,
    Figure,
    Kind,
    Neighbourhood,
    Spot,
    Stowage,
    Variables,
)


class _Row(NamedTuple):
    """`terms <= high`, in units of one box's worth."""

    terms: Terms
    high: float
    now: float


class RepairModel(Variables):
    """Stows a neighbourhood's boxes again, around all else that is in the stowage.

    KG depends on the order within stacks, which no variable sees: exchanges restore it after.
    """

    def __init__(self, stowage: Stowage, around: Neighbourhood, slots: bool = False) -> None:
        super().__init__(stowage, around, slots)
        for rule in stowage.rulebook.rules:
            rule.add_rows(self)
        self.outside = stowage.sums.copy()
        for cell, base in self.base.items():
            self.outside += base.sums - stowage.piles[cell].sums
        for leg, limit in enumerate(stowage.rulebook.cargo_limits):
            if math.isfinite(limit):
                spare = max(0.0, limit - self.outside[leg, WEIGHT])
                self.program.add_weights("leg_weight", self._sum(leg, WEIGHT), high=spare)

    def _sum(self, leg: int, axis: int) -> Terms:
        arms = self.stage.arms[:, axis].tolist()
        return {v: k.kg * arms[s.index] for (s, k), v in self.x.items() if k.start <= leg < k.end}

    def _legs(self) -> list[int]:
        """List the legs whose cargo the model sees whole: no port beyond it has loaded yet."""
        loading, stop = self.stage.loading.boxes, self.ports.stop
        legs = range(self.ports.start, self.stage.judged_legs)
        return [leg for leg in legs if not any(loading[stop : leg + 1])]

    def _row(self, terms: Terms, high: float, unit: float) -> _Row:
        now = sum(c * self.values[v] for v, c in terms.items())
        return _Row(total((1 / unit, terms)), high / unit, now / unit)

    def _band_rows(self, leg: int, band: Band) -> list[_Row]:
        terms, outside = self._sum(leg, band.axis), self.outside[leg, band.axis]
        sides = (1, band.high - outside), (-1, outside - band.low)
        return [
            self._row(total((s, terms)), high, band.unit) for s, high in sides if high < math.inf
        ]

    def _limits(self, leg: int) -> list[tuple[Band | None, list[_Row]]]:
        """List a leg's limits, each with its rows. A ceiling has no band."""
        stowage = self.stowage
        bands = (t.band for t in stowage.limits.bands if t.role == "limit" and t.column == leg)
        found: list[tuple[Band | None, list[_Row]]]
        found = [(band, self._band_rows(leg, band)) for band in bands if band.axis != RISE]
        for _, level, slope, _ in (ceiling for q, ceiling in stowage.limits.ceilings if q == leg):
            allowed, rows = level + slope * stowage.sums[leg, TRIM], []
            for stack, base, side in self.stacks():
                spare = allowed[stack] - base.tops(side, self.stage.floors[stack])[leg]
                rise: Terms = {
                    v: k.height + k.over_height for v, k in self.aboard(stack, leg).items()
                }
                if spare < math.inf:
                    rows.append(self._row(rise, max(spare, 0), CEILING_UNIT_MM))
            found.append((None, rows))
        return found

    def add_limits(self, may_break: bool = False) -> tuple[Figure, Figure, Figure]:
        """Add the limits, and return how many are broken today and later, and today's excess.

        They must hold, unless `may_break` or something that outranks them is amiss already.
        """
        today, later, excess = (Figure({}, 0, whole) for whole in (True, True, False))
        limits = [(leg, *limit) for leg in self._legs() for limit in self._limits(leg)]
        broken = {bool(leg) for leg, _, rows in limits if any(r.now > r.high + 1e-9 for r in rows)}
        for leg, band, rows in limits:
            if not (may_break or False in broken or bool(leg) in broken):
                self._hold(leg, band, rows)
                continue
            flag, over, now = self.program.variable(1), self.program.variable(whole=False), 0.0
            for terms, high, value in rows:
                most = sum(c * self.program.upper[v] for v, c in terms.items() if c > 0)
                self.only_unless(flag, terms, high, most)
                self.program.add("excess", terms | {over: -1}, high=high)
                now = max(now, value - high)
            count = later if leg else today
            count = Figure(count.terms | {flag: 1}, count.now + (now > 1e-9))
            today, later = (today, count) if leg else (count, later)
            if not leg:
                excess = Figure(excess.terms | {over: 1}, excess.now + now, False)
        return today, later, excess

    def only_unless(self, flag: int, terms: Terms, high: float, most: float) -> None:
        """Add `terms <= high` for when a binary is 0. The terms can never exceed `most`."""
        if most > high:
            self.program.add("broken", terms | {flag: high - most}, high=high)

    def _hold(self, leg: int, band: Band | None, rows: list[_Row]) -> None:
        if band and band.axis in (FORE, PORT):  # in whole kilograms, which SCIP can round
            outside = self.outside[leg, band.axis]
            terms = self._sum(leg, band.axis)
            self.program.add_weights(band.rule, terms, band.low - outside, band.high - outside)
        else:
            for terms, high, _ in rows:
                self.program.add(band.rule if band else "ceiling", terms, high=high)

    def ashore(self, kinds: list[Kind]) -> Figure:
        """Count the boxes of these kinds that get no slot."""
        waiting = self.around.waiting
        return Figure(ones(self.left[k] for k in kinds), sum(waiting.get(k, 0) for k in kinds))

    def goal(self, weights: Cost, ties: bool = False) -> Figure:
        """Weigh the figures that the model can see; with `ties`, the terms without one too."""
        pricer = self.stowage.pricer
        terms = [(getattr(weights, name), term) for name, term in pricer.figures.items()]
        terms += [(1, term) for term in pricer.terms if ties and not term.figure]
        parts = [(w, figure) for w, term in terms if w and (figure := term.rows(self))]
        weighed = total(*((weight, figure.terms) for weight, figure in parts))
        return Figure(weighed, sum(weight * figure.now for weight, figure in parts))

    def changes(self, values: list[float]) -> Changes:
        """Put a solution's boxes in order, with later ports' boxes back on top of them."""
        changes = {}
        for cell, base in self.base.items():
            entries = base.entries()
            for spot in self.stage.cells[cell]:
                entries += self._in_order(spot, values)
            later = (box for box in self.stowage.piles[cell].loose if box.kind.real)
            changes[cell] = entries + [b.entry for b in later if b.kind.start >= self.ports.stop]
        return changes

    def _in_order(self, spot: Spot, values: list[float]) -> list[Entry]:
        """Order a spot's boxes: each in its old slot if it can be, and else the heaviest lowest."""
        stack, side = spot.stacks[0], spot.sides[0]
        inside = self.inside[stack]
        solved = [kind for v, kind in inside.items() for _ in range(int(values[v]))]
        kinds = sorted((k for k in solved if k.teu == len(spot.stacks)), key=_heavy_first)
        staying = {level: k for v, (k, level) in self.stays.get(spot, {}).items() if values[v]}
        base, ordered = self.base[spot.cell].levels(side), []
        while kinds:
            first = kinds[0]
            beneath = [k for k in solved if k.order < first.order and k.end > first.start]
            layer = [kind for kind in kinds if kind.order == first.order]
            kinds, lowest = kinds[len(layer) :], base[first.start] + len(beneath) + 1
            places: dict[int, Kind] = {}
            for level in range(lowest, lowest + len(layer)):
                if first.start or not self.stays:
                    kept = next((k for k in layer if level in k.last_levels.get(spot, ())), None)
                else:
                    kept = staying.get(level)
                if kept is not None and kept in layer:
                    places[level] = layer.pop(layer.index(kept))
            count = len(places) + len(layer)
            ordered += [
                places.get(level) or layer.pop(0) for level in range(lowest, lowest + count)
            ]
        return [Entry(kind, spot) for kind in ordered]


def _heavy_first(kind: Kind) -> tuple[object, ...]:
    return kind.order, not kind.box.reefer, kind.box.overhang is not None, -kind.kg
