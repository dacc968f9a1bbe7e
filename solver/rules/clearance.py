"""Stacks pass under each leg's bridges, and leave the helmsman his sight."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solver.mip import ones
from solver.problem import (
    ONE_BOX,
    TRIM,
    WEIGHT,
    Band,
    Ceiling,
    Floats,
    Kind,
    Layer,
    Pile,
    Rule,
    Spot,
    Stage,
    Stowed,
    Variables,
)
from solver.rules.flotation import SLACK, Afloat, Flotation
from solver.text import Message, msg

_WIDEST_TRIM = 0.01  # of the length, where the hull sets no limit
_FAR_TRIMMED = 3  # times the limit: the worst trim that the search is likely to pass through
_NEAR_AN_END = 0.1  # of the length from the centre of flotation: beyond it, trim counts most


class ClearanceRule(Rule):
    """Limits the tiers and the tops of the stacks.

    It refuses a top that is too high at any trim and draught. Ceilings do the rest.
    """

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.tiers = [math.inf if leg.max_tiers is None else leg.max_tiers for leg in stage.legs]
        hull, legs = stage.vessel.hull, range(len(stage.legs) if stage.judged_legs > 1 else 1)
        self.ships = [Flotation(stage, hull, leg) for leg in legs] if hull else []
        self.x = np.array([stage.vessel.bay_x(stack.bay) for stack in stage.stacks])
        self.floors = stage.floors
        # By leg and stack: the highest that a top can ever be.
        self.highest = [[math.inf] * len(stage.stacks) for _ in stage.legs]
        self._tightest: dict[tuple[int, int], tuple[float, list[float]]] = {}
        self._in_reach: list[set[str]] = []
        tallest = max((kind.height + kind.over_height for kind in stage.all_kinds()), default=0)
        reach = [f + s.tiers * tallest for f, s in zip(self.floors, stage.stacks, strict=True)]
        for leg in range(len(self.ships)):
            deep, light = self._extremes(leg)
            self._in_reach.append({name for name, tops in light.items() if (tops < reach).any()})
            for tops in deep.values():
                self.highest[leg] = np.minimum(self.highest[leg], tops).tolist()

    def applies(self) -> bool:
        return bool(self.ships) or math.isfinite(min(self.tiers))

    def _extremes(self, leg: int) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """Return each limit's tops at best, fully loaded, and at worst, empty and far trimmed."""
        ship, booked = self.ships[leg], self.stage.booked.kg
        # The bookings of a leg beyond the horizon are not known here.
        cargo = min(
            booked[leg] if leg < self.stage.judged_legs else booked.max(), ship.most_cargo()
        )
        hull, widest = ship.hull, _WIDEST_TRIM * ship.hull.length_m
        stern = widest if hull.max_trim_stern_m is None else hull.max_trim_stern_m
        bow = widest if hull.max_trim_bow_m is None else hull.max_trim_bow_m
        best = {
            name: level + np.maximum(-stern * slope, bow * slope)
            for name, level, slope in self._lines(leg, ship.at([max(cargo, 0.0), 0, 0, 0]))
        }
        worst = {
            name: level - _FAR_TRIMMED * max(widest, stern, bow) * abs(slope)
            for name, level, slope in self._lines(leg, ship.at([0, 0, 0, 0]))
        }
        return best, worst

    def _lines(self, leg: int, afloat: Afloat) -> Iterator[tuple[str, Floats, Floats]]:
        """Yield each limit's highest tops on an even keel, and their rise a metre of trim."""
        hull, book = self.ships[leg].hull, afloat.book
        if (bridge := self.stage.legs[leg].max_air_draught_m) is not None:
            level = np.full(len(self.x), 1000 * (bridge - SLACK + book.draught_m))
            yield "air_draught", level, 1000 * (self.x - book.lcf_m) / hull.length_m
        if hull.max_blind_m is None or hull.eye_x_m is None or hull.eye_z_m is None:
            return
        # The line from the eye to the farthest point of water that may be hidden.
        farthest = hull.length_m + hull.max_blind_m - SLACK
        share = (self.x + hull.bay_pitch_m / 2 - hull.eye_x_m) / (farthest - hull.eye_x_m)
        level = hull.eye_z_m + share * (book.draught_m - hull.eye_z_m)
        slope = share * (farthest - book.lcf_m) / hull.length_m
        yield "blind_zone", np.where(share > 0, 1000 * level, math.inf), 1000 * slope

    def ceilings(self, leg: int, sums: Sequence[float]) -> Iterator[Ceiling]:
        if self.ships and self._in_reach[leg]:
            afloat = self.ships[leg].at(sums)
            for name, level, slope in self._lines(leg, afloat):
                if name in self._in_reach[leg]:
                    slope = slope / afloat.stiffness
                    sinkage = afloat.sinkage if name == "air_draught" else 0.0
                    yield Ceiling(name, level - slope * afloat.even_trim, slope, 1000 * sinkage)

    def bands(self, leg: int, sums: Sequence[float]) -> Iterator[Band]:
        """Yield the weight that it takes to bring the ship's own highest point under a bridge."""
        bridge = self.stage.legs[leg].max_air_draught_m
        if not self.ships or bridge is None or (top := self.ships[leg].hull.fixed_top_m) is None:
            return
        hull, afloat = self.ships[leg].hull, self.ships[leg].at(sums)
        x = hull.length_m / 2 if hull.fixed_top_x_m is None else hull.fixed_top_x_m
        over = top - afloat.book.draught_m - bridge + SLACK
        sinkage = (x - afloat.book.lcf_m) / hull.length_m / afloat.stiffness  # for each kg·m
        if abs(x - afloat.book.lcf_m) > _NEAR_AN_END * hull.length_m:
            edge = afloat.even_trim + over / sinkage
            low, high = (edge, math.inf) if sinkage > 0 else (-math.inf, edge)
            yield Band("air_draught", TRIM, low, high, ONE_BOX[TRIM])
        else:
            over -= sinkage * (sums[TRIM] - afloat.even_trim)
            least = sums[WEIGHT] + over * afloat.displacement / afloat.book.draught_m
            yield Band("air_draught", WEIGHT, least, math.inf, ONE_BOX[WEIGHT])

    def _limits(self, start: int, end: int) -> tuple[float, list[float]]:
        """Return the fewest tiers, and each stack's lowest top, over the legs of a flow."""
        if (start, end) not in self._tightest:
            tops = [min(column) for column in zip(*self.highest[start:end], strict=True)]
            self._tightest[start, end] = min(self.tiers[start:end]), tops
        return self._tightest[start, end]

    def allows(self, box: Stowed) -> bool:
        tiers, tops = self._limits(box.kind.start, box.kind.end)
        stacks, top = box.spot.stacks, box.top
        return box.level <= tiers and top <= tops[stacks[0]] and top <= tops[stacks[-1]]

    def free_slots(self, pile: Pile, spot: Spot, layer: Layer) -> float:
        legs = range(layer.start, layer.end)
        if self._limits(legs.start, legs.stop)[0] == math.inf:
            return math.inf
        return min(self.tiers[leg] - pile.levels(side)[leg] for side in spot.sides for leg in legs)

    def spare_mm(self, pile: Pile, spot: Spot, layer: Layer) -> float:
        mm = math.inf
        for side, stack in zip(spot.sides, spot.stacks, strict=True) if self.ships else ():
            peaks = pile.peaks(side)
            for leg in range(layer.start, layer.end):
                box = peaks[leg]
                mm = min(mm, self.highest[leg][stack] - (box.top if box else self.floors[stack]))
        return mm

    def add_rows(self, model: Variables) -> None:
        for stack, base, side in model.stacks():
            levels, tops = base.levels(side), base.tops(side, self.floors[stack])
            for leg in range(model.ports.start, len(self.tiers)):
                aboard = model.aboard(stack, leg)
                if math.isfinite(self.tiers[leg]):
                    free = max(0, self.tiers[leg] - levels[leg])
                    model.program.add("leg_tiers", ones(aboard), high=free)
                if math.isfinite(highest := self.highest[leg][stack]):
                    rise = {v: (k.height + k.over_height) / 1000 for v, k in aboard.items()}
                    model.program.add("clearance", rise, high=max(0, highest - tops[leg]) / 1000)

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        def overshoot(box: Stowed) -> tuple[float, int]:
            lowest = ((min(self.highest[q][s] for s in box.spot.stacks), q) for q in box.kind.legs)
            highest, leg = min(lowest)
            return box.top - highest, leg

        ports = self.stage.ports
        low = [box for box in refused if box.level <= self._limits(box.kind.start, box.kind.end)[0]]
        if not low:
            leg = min(refused[0].kind.legs, key=self.tiers.__getitem__)
            return msg("ashore.bridge", port=ports[leg], tiers=int(self.tiers[leg]))
        box = min(low, key=overshoot)
        over, leg = overshoot(box)
        tops = self._extremes(leg)[0]
        name = min(tops, key=lambda name: tops[name][list(box.spot.stacks)].min())
        return msg(f"ashore.{name}", port=ports[leg], over=math.ceil(over / 10) / 100)
