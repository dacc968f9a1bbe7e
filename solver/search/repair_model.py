"""The repair as a mixed-integer program: the rules' rows, the limits, and the priorities."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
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
    Kind,
    Neighbourhood,
    Spot,
    Stowage,
    Variables,
    weight_unit,
)


class Figure(NamedTuple):
    """Something to minimise, and its value in the stowage as it is."""

    terms: Terms
    now: float
    whole: bool = True

    def at(self, values: list[float]) -> Figure:
        """Return the figure with its value in a solution."""
        return self._replace(now=sum(c * values[v] for v, c in self.terms.items()))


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
        self.values = {v: float(self.now[key]) for key, v in self.x.items()}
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
        bands = (t.band for t in stowage.limits.terms if t.role == "limit" and t.column == leg)
        found: list[tuple[Band | None, list[_Row]]]
        found = [(band, self._band_rows(leg, band)) for band in bands if band.axis != RISE]
        for _, level, slope in (ceiling for q, ceiling in stowage.limits.ceilings if q == leg):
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

    def goal(self, weights: Cost) -> Figure:
        """Weigh the figures that the model can see."""
        figures: dict[str, Callable[[], Figure]] = {
            "moved": lambda: self._kept_in_spot(today=True),
            "disturbed": lambda: self._kept_in_spot(today=False),
            "reslotted": self._kept_in_slot,
            "f2": self._flows,
            "f1": lambda: self.stacks_opened(0),
        }
        parts = [(w, figures[n]()) for n, w in weights._asdict().items() if w and n in figures]
        terms = total(*((weight, figure.terms) for weight, figure in parts))
        return Figure(terms, sum(weight * figure.now for weight, figure in parts))

    def _kept(self, variables: dict[Kind, list[int]], now: Counter[Kind]) -> Figure:
        """Count boxes that stay, below 0, but not beyond those that should still sail."""
        for kind, own in variables.items():
            if kind.leaving:
                self.program.add("slots_to_keep", ones(own), high=kind.slots_to_keep)
        terms = {v: -1.0 for own in variables.values() for v in own}
        return Figure(terms, -sum(min(now[kind], kind.slots_to_keep) for kind in variables))

    def _kept_in_slot(self) -> Figure:
        variables: dict[Kind, list[int]] = {}
        for own in self.stays.values():
            for v, (kind, _) in own.items():
                variables.setdefault(kind, []).append(v)
        piles = (self.stowage.piles[cell] for cell in self.around.cells)
        return self._kept(
            variables, Counter(b.kind for p in piles for b in p.loose if b.keeps_slot)
        )

    def _kept_in_spot(self, today: bool) -> Figure:
        variables: dict[Kind, list[int]] = {}
        now: Counter[Kind] = Counter()
        for (spot, kind), v in self.x.items():
            if today == (kind.start == 0) and (was := len(kind.last_levels.get(spot, ()))):
                if self.program.upper[v] > was or kind.leaving:
                    v, boxes = self.program.variable(was), v
                    self.program.add("boxes_moved", {boxes: 1, v: -1}, 0)
                variables.setdefault(kind, []).append(v)
                now[kind] += min(was, self.now[spot, kind])
        return self._kept(variables, now)

    def stacks_opened(self, leg: int) -> Figure:
        """Count the stacks that would be empty on a leg but for the model's boxes."""
        opened: Terms = {}
        now = 0
        for stack, base, side in self.stacks():
            if (aboard := self.aboard(stack, leg)) and not base.levels(side)[leg]:
                flag = self.any_of(stack, list(aboard))
                opened[flag] = opened.get(flag, 0) + 1
                now += any(self.values[v] for v in aboard)
                kg = {v: kind.kg / kind.teu for v, kind in aboard.items()}
                unit = weight_unit(aboard.values())
                usable = self.stage.stacks[stack].weight_kg // unit * unit
                self.program.add_weights("f1", total((1, kg), (-usable, {flag: 1})), high=0)
        return Figure(opened, now)

    def _flows(self) -> Figure:
        terms: Terms = {}
        now = 0
        for stack, base, side in self.stacks():
            own = (box.kind for box in base.stowed if side in box.spot.sides)
            fixed = {kind.end for kind in own if not kind.layer.origin}
            flows: dict[int, list[int]] = {}
            for v, kind in self.aboard(stack, 0).items():
                if kind.end not in fixed:
                    flows.setdefault(kind.end, []).append(v)
            for end, variables in flows.items():
                if (stack, end) in (self.stage.last_flows or ()):
                    flag, sign = self.program.variable(1), -1
                    self.program.add("f2", ones(variables) | {flag: -1}, 0)
                else:
                    flag, sign = self.any_of(stack, variables), 1
                terms[flag] = terms.get(flag, 0) + sign
                now += sign * any(self.values[v] for v in variables)
        return Figure(terms, now)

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
