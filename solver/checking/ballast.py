"""Which ballast tanks to fill or empty, so that a stowage comes within its limits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from solver.checking.condition import cargo_weights, combined, condition_with, tank_contents
from solver.checking.limits import limits_of
from solver.checking.statements import listed
from solver.domain import Hull, Leg, Placement, TankContent, Vessel, balance
from solver.text import Message, msg

Filling = tuple[float, ...]  # the tonnes in each ballast tank

_FILLINGS_KEPT = 35  # of each number of tanks changed: all there are, for up to seven tanks
_MOST_TRIALS = 5_000  # conditions computed, after which part-filled tanks are given up
_LEAST_STEP_T = 1.0
# What counts as one unit of excess in each figure, so that degrees and metres can be added.
_SCALES = {"list_angle": 1.0, "blind_zone": 100.0}
_USUAL_SCALE_M = 0.1
_AIM = 0.02  # units inside each band: a search that aims at the very edge never quite arrives
_FAR = 1_000.0  # the excess of a figure that has no finite value


def ballast_advice(vessel: Vessel, placements: Sequence[Placement], leg: Leg) -> Message | None:
    """Say which tanks to fill or empty; None if none is needed, or no way is found."""
    hull, cure = vessel.hull, ballast_cure(vessel, placements, leg)
    if hull is None or cure is None:
        return None
    now, wanted = tank_contents(hull, leg), dict(cure)
    fill, empty, steps = [], [], []
    for tank in hull.tanks:
        if (content := wanted.get(tank.name, tank.content_t)) == now[tank.name]:
            continue
        if content == tank.capacity_t:
            fill.append(msg("condition.tank_with", tank=tank.name, t=content))
        elif content == 0:
            empty.append(msg("common.verbatim", text=tank.name))
        else:
            steps.append(msg("condition.bring_to", tank=tank.name, t=content))
    if empty:
        steps.insert(0, msg("condition.empty", tanks=listed(empty)))
    if fill:
        steps.insert(0, msg("condition.fill", tanks=listed(fill)))
    words = steps.pop()
    while steps:
        words = msg("condition.then", first=steps.pop(), rest=words)
    return msg("condition.ballast_estimate" if hull.estimated else "condition.ballast", steps=words)


def ballast_cure(
    vessel: Vessel, placements: Sequence[Placement], leg: Leg
) -> tuple[TankContent, ...] | None:
    """Return the `Leg.tanks` that bring a stowage within its limits; None as for the advice.

    It changes the fewest tanks that it can find a way with. Among those it prefers full and
    empty tanks, which have no free surface, and then the least water pumped.
    """
    on_ship = all(key in vessel.stacks for _, slot in placements for key in slot.stacks)
    if vessel.hull is None or not on_ship or not _balanced(vessel, placements):
        return None
    search = _Search(vessel, vessel.hull, placements, leg)
    if not search.tanks or search.excess(search.start) == 0:
        return None
    found = [search.whole_tanks()]
    # A part-filled tank may do the work of two or three whole ones that offset each other.
    if search.excess(found[0]) or search.changed(found[0]) in (2, 3):
        found += [search.part_filled(search.start), search.part_filled(found[0])]
    cures = [filling for filling in found if search.excess(filling) == 0]
    return search.leg_with(min(cures, key=search.cost)).tanks if cures else None


def _balanced(vessel: Vessel, placements: Sequence[Placement]) -> bool:
    """Say whether the cargo's weight differences hold, which no ballast changes."""
    sides = balance(vessel, placements)
    pairs = (
        (sides.fore_aft, vessel.fore_aft_limit_kg),
        (sides.port_starboard, vessel.port_starboard_limit_kg),
    )
    return all(limit is None or abs(difference) <= limit for difference, limit in pairs)


class _Search:
    """Tries fillings of the ballast tanks under one stowage."""

    def __init__(self, vessel: Vessel, hull: Hull, placements: Sequence[Placement], leg: Leg):
        self.hull, self.leg = hull, leg
        boxes, self.tops = cargo_weights(vessel, placements)
        self.cargo = [combined(boxes)]
        self.tanks = [tank for tank in hull.tanks if tank.kind == "ballast"]
        contents = tank_contents(hull, leg)
        self.start = tuple(contents[tank.name] for tank in self.tanks)
        self.tried: dict[Filling, float] = {}

    def leg_with(self, filling: Filling) -> Leg:
        changes = zip(self.tanks, filling, self.start, strict=True)
        contents = dict(self.leg.tanks) | {tank.name: t for tank, t, was in changes if t != was}
        return replace(self.leg, tanks=tuple(TankContent(*item) for item in contents.items()))

    def excess(self, filling: Filling) -> float:
        """Measure how far the ship is from its limits; 0 is within all of them."""
        if filling not in self.tried:
            leg = self.leg_with(filling)
            condition = condition_with(self.hull, leg, self.cargo, self.tops)
            limits = limits_of(self.hull, leg, condition) if condition else []
            if limits and all(limit.within for limit in limits):
                self.tried[filling] = 0.0
            else:
                units = (_AIM - x.margin / _SCALES.get(x.rule, _USUAL_SCALE_M) for x in limits)
                self.tried[filling] = sum(min(u, _FAR) ** 2 for u in units if u > 0) or math.inf
        return self.tried[filling]

    def changed(self, filling: Filling) -> int:
        return sum(t != was for t, was in zip(filling, self.start, strict=True))

    def cost(self, filling: Filling) -> tuple[int, int, float]:
        slack = sum(0 < t < tank.capacity_t for t, tank in zip(filling, self.tanks, strict=True))
        pumped = sum(abs(t - was) for t, was in zip(filling, self.start, strict=True))
        return self.changed(filling), slack, pumped

    def whole_tanks(self) -> Filling:
        """Fill or empty one more tank at a time, and return the first cure or the nearest miss."""
        best, kept, fruitless = self.start, [self.start], 0
        # One wing tank lists the ship until its twin is filled, so one vain round proves nothing.
        while kept and self.excess(best) and fruitless < 3:
            wider = {
                _with(filling, at, content)
                for filling in kept
                for at, tank in enumerate(self.tanks)
                for content in (0.0, tank.capacity_t)
                if filling[at] == self.start[at] != content
            }
            kept = sorted(wider, key=lambda f: (self.excess(f), self.cost(f), f))[:_FILLINGS_KEPT]
            fruitless += 1
            if kept and self.excess(kept[0]) < self.excess(best):
                best, fruitless = kept[0], 0
        return best

    def part_filled(self, filling: Filling) -> Filling:
        """Pump ever smaller amounts while that helps, then put back what a cure doesn't need."""
        step = max(tank.capacity_t for tank in self.tanks) / 2
        budget = len(self.tried) + _MOST_TRIALS // 2
        while self.excess(filling) and step >= _LEAST_STEP_T / 2 and len(self.tried) < budget:
            for count in (1, 2):
                nearby = self._pumped(filling, step, count)
                best = min(nearby, key=lambda f: (self.excess(f), self.cost(f)), default=filling)
                if self.excess(best) < 0.99 * self.excess(filling):
                    filling = best
                    break
            else:
                step /= 2
        for at, was in enumerate(self.start):
            if self.excess(_with(filling, at, was)) == 0:
                filling = _with(filling, at, was)
        return filling

    def _pumped(self, filling: Filling, step: float, count: int) -> Iterator[Filling]:
        """List the fillings with `step` tonnes more or less in `count` tanks, in whole tonnes."""
        moves = [
            (at, content)
            for at, tank in enumerate(self.tanks)
            for sign in (1, -1)
            if (content := min(max(round(filling[at] + sign * step), 0), tank.capacity_t))
            != filling[at]
        ]
        for chosen in combinations(moves, count):
            contents = dict(chosen)
            yield tuple(float(contents.get(at, t)) for at, t in enumerate(filling))


def _with(filling: Filling, at: int, content: float) -> Filling:
    return (*filling[:at], content, *filling[at + 1 :])
