"""The search for a filling of the ballast tanks that brings a hull within its limits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from solver.checking.condition import cargo_weights, condition_with, lumped, tank_contents
from solver.checking.limits import Limit, limits_of
from solver.domain import Hull, Leg, Placement, TankContent, Vessel

Filling = tuple[float, ...]  # the tonnes in each ballast tank

# Whole tanks.
_FILLINGS_KEPT = 35  # of each number of tanks changed: all there are, for up to seven tanks
_MOST_ROUNDS_WITHOUT_GAIN = 3  # one wing tank lists the ship until its twin is filled too

# Part-filled tanks.
_MOST_WHOLE_TANKS_REPLACED = 3  # one slack tank may do the work of a few that offset each other
_MOST_TRIALS = 2_500  # conditions computed, after which a descent is given up
_LEAST_STEP_T = 0.5  # contents are rounded to the tonne, so a smaller step changes none
_LEAST_GAIN = 0.01  # of the excess; if no step gains as much, the step is halved

# The excess. Each figure has a unit, so that degrees and metres can be added.
_UNITS = {"list_angle": 1.0, "blind_zone": 100.0, "sagging": 500.0, "hogging": 500.0}
_USUAL_UNIT_M = 0.1
_AIM = 0.02  # units inside each band: a search that aims at the very edge never quite arrives
_MOST_UNITS = 1_000.0  # for a figure that has no finite value


class BallastSearch:
    """Tries fillings of the ballast tanks under one stowage."""

    def __init__(self, vessel: Vessel, hull: Hull, placements: Sequence[Placement], leg: Leg):
        self.hull, self.leg = hull, leg
        boxes, self.tops = cargo_weights(vessel, placements)
        self.cargo = lumped(hull, boxes)
        self.tanks = [tank for tank in hull.tanks if tank.kind == "ballast"]
        contents = tank_contents(hull, leg)
        self.start = tuple(contents[tank.name] for tank in self.tanks)
        self.tried: dict[Filling, float] = {}

    def best_filling(self) -> Filling | None:
        """Return the filling within limits that costs least; None if none is needed or found."""
        if not self.tanks or self.excess(self.start) == 0:
            return None
        whole = self._with_whole_tanks()
        found = [whole]
        if self.excess(whole) or 1 < self.cost(whole)[0] <= _MOST_WHOLE_TANKS_REPLACED:
            every = range(len(self.tanks))
            found += [self._with_slack_tanks(self.start, [at]) for at in every]
            found += [self._with_slack_tanks(filling, every) for filling in (self.start, whole)]
        return min((f for f in found if self.excess(f) == 0), key=self.cost, default=None)

    def leg_with(self, filling: Filling) -> Leg:
        """Return the leg with its ballast tanks so filled, and its other tanks as they are."""
        changes = zip(self.tanks, filling, self.start, strict=True)
        contents = dict(self.leg.tanks) | {tank.name: t for tank, t, was in changes if t != was}
        return replace(self.leg, tanks=tuple(TankContent(*item) for item in contents.items()))

    def excess(self, filling: Filling) -> float:
        """Measure how far the ship is from its limits: 0 within them, and inf off its table."""
        if filling not in self.tried:
            leg = self.leg_with(filling)
            condition = condition_with(self.hull, leg, self.cargo, self.tops)
            limits = limits_of(self.hull, leg, condition) if condition else None
            self.tried[filling] = _excess(limits) if limits else math.inf
        return self.tried[filling]

    def cost(self, filling: Filling) -> tuple[int, int, float]:
        """Count the tanks changed, the tanks left slack, and the tonnes pumped."""
        pumped = [abs(t - was) for t, was in zip(filling, self.start, strict=True) if t != was]
        slack = sum(0 < t < tank.capacity_t for t, tank in zip(filling, self.tanks, strict=True))
        return len(pumped), slack, sum(pumped)

    def _rank(self, filling: Filling) -> tuple[float, tuple[int, int, float]]:
        return self.excess(filling), self.cost(filling)

    def _with_whole_tanks(self) -> Filling:
        """Fill or empty one more tank a round. Return the first within limits, or the nearest."""
        best, kept, rounds_without_gain = self.start, [self.start], 0
        while self.excess(best) and rounds_without_gain < _MOST_ROUNDS_WITHOUT_GAIN:
            one_more = {
                _with(filling, at, content)
                for filling in kept
                for at, tank in enumerate(self.tanks)
                for content in (0.0, tank.capacity_t)
                if filling[at] == self.start[at] != content
            }
            kept = sorted(sorted(one_more), key=self._rank)[:_FILLINGS_KEPT]
            rounds_without_gain += 1
            if kept and self.excess(kept[0]) < self.excess(best):
                best, rounds_without_gain = kept[0], 0
        return best

    def _with_slack_tanks(self, filling: Filling, tanks: Sequence[int]) -> Filling:
        """Pump ever less in some tanks while that helps, then put back those that need none."""
        step = max(self.tanks[at].capacity_t for at in tanks) / 2
        last_trial = len(self.tried) + _MOST_TRIALS
        while self.excess(filling) and step >= _LEAST_STEP_T and len(self.tried) < last_trial:
            for count in (1, 2):
                nearby = self._pumped(filling, tanks, step, count)
                best = min(nearby, key=self._rank, default=filling)
                if self.excess(best) < (1 - _LEAST_GAIN) * self.excess(filling):
                    filling = best
                    break
            else:
                step /= 2
        for at, was in enumerate(self.start):
            if self.excess(_with(filling, at, was)) == 0:
                filling = _with(filling, at, was)
        return filling

    def _pumped(
        self, filling: Filling, tanks: Sequence[int], step: float, count: int
    ) -> Iterator[Filling]:
        """List the fillings with about `step` tonnes more or less in `count` of the tanks."""
        moves = [
            (at, content)
            for at in tanks
            for wanted in (filling[at] + step, filling[at] - step)
            if (content := min(max(round(wanted), 0), self.tanks[at].capacity_t)) != filling[at]
        ]
        for chosen in combinations(moves, count):
            contents = dict(chosen)
            yield tuple(float(contents.get(at, t)) for at, t in enumerate(filling))


def _excess(limits: Sequence[Limit]) -> float:
    """Add up the squares of how far each figure is from the inside of its band."""
    if all(limit.within for limit in limits):
        return 0.0
    units = (_AIM - limit.margin / _UNITS.get(limit.rule, _USUAL_UNIT_M) for limit in limits)
    return sum(min(max(short, 0.0), _MOST_UNITS) ** 2 for short in units)


def _with(filling: Filling, at: int, content: float) -> Filling:
    return (*filling[:at], content, *filling[at + 1 :])
