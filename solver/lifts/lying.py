"""How the ship lies while the crane works, as shares of her limits in port."""

from __future__ import annotations

import math

from solver.checking.condition import PointWeight, attitude, combined, ship_weights, slack_tm
from solver.domain import Hull, Leg
from solver.domain.quay import port_limits

_CAPSIZED = 1e6  # the share that stands for a list with no GM


class Lying:
    """The sums of weight and moments. Without a hull they are the cargo's, and have no limit."""

    def __init__(self, hull: Hull | None, leg: Leg, cargo: list[PointWeight]) -> None:
        self.hull = hull
        t, x, y, z = combined([*(ship_weights(hull, leg) if hull else ()), *cargo])
        self.t, self.tx, self.ty = t, t * x, t * y
        self.tz = t * z + (slack_tm(hull, leg) if hull else 0.0)
        self.limits = port_limits(hull) if hull else (math.inf, math.inf)

    def add(self, box: PointWeight) -> None:
        """Count a lift. One that takes a box off has a weight below 0."""
        t, x, y, z = box
        self.t, self.tx = self.t + t, self.tx + t * x
        self.ty, self.tz = self.ty + t * y, self.tz + t * z

    def shares(self, box: PointWeight | None = None) -> tuple[float, float]:
        """Return her list and her trim as shares of their limits, now or after one more lift."""
        if self.hull is None:
            return 0.0, 0.0
        t, x, y, z = box or (0.0, 0.0, 0.0, 0.0)
        total = self.t + t
        lcg, tcg, kg = (
            (self.tx + t * x) / total,
            (self.ty + t * y) / total,
            (self.tz + t * z) / total,
        )
        degrees, trim = attitude(self.hull, self.hull.at(total), total, lcg, tcg, kg)
        return _CAPSIZED if degrees is None else degrees / self.limits[0], trim / self.limits[1]

    def worst(self) -> float:
        """Return the greater of the two `shares` whichever way she leans, and at least 1."""
        return max(1.0, *map(abs, self.shares()))
