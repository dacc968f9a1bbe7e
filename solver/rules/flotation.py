"""How a hull floats with the search's sums: the arithmetic that stability and clearance share.

For a given displacement, trim is linear in TRIM. Units are kilograms and metres.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.domain import Hull, Hydrostatics
from solver.problem import RISE, WEIGHT, Stage

SLACK = 1e-7  # metres or degrees kept clear of each limit, so that rounding can't break it
_WATERPLANE = 0.9  # a hull is fuller at the waterline than below it


class Afloat(NamedTuple):
    """The ship at one displacement."""

    displacement: float
    book: Hydrostatics
    kg: float
    even_trim: float  # the value of TRIM at which she floats level
    stiffness: float  # TRIM for each metre of trim by the bow
    upright: float  # the value of HEEL at which she has no list

    @property
    def sinkage(self) -> float:
        """Return about how many metres a kilogram more sinks her, as if her sides were upright."""
        return _WATERPLANE * self.book.draught_m / self.displacement


class Flotation:
    """A hull on one leg, with its tanks as they are then."""

    def __init__(self, stage: Stage, hull: Hull, leg: int) -> None:
        self.hull, self.pivot = hull, stage.pivot
        contents = dict(stage.legs[leg].tanks)
        weight = hull.light_t
        x, y, z = weight * hull.light_lcg_m, 0.0, weight * hull.light_kg_m
        for tank in hull.tanks:
            t = contents.get(tank.name, tank.content_t)
            surface = tank.free_surface_tm if 0 < t < tank.capacity_t else 0.0
            weight, x, y = weight + t, x + t * tank.x_m, y + t * tank.y_m
            z += t * tank.z_m + surface
        self.weight, self._x, self._y, self._z = (1000 * value for value in (weight, x, y, z))
        self._books: dict[float, Hydrostatics] = {}
        limits = hull.max_draught_m, stage.legs[leg].max_draught_m
        self.max_draught = min((limit for limit in limits if limit is not None), default=math.inf)

    def at(self, sums: Sequence[float]) -> Afloat:
        """Work out how the ship floats with a leg's sums."""
        cargo = sums[WEIGHT]
        total = self.weight + cargo
        book = self._books.get(total) or self._books.setdefault(total, self.hull.at(total / 1000))
        kg = (self._z + sums[RISE] + cargo * self.pivot.z) / total
        if book.kml_m is not None:
            stiffness = total * (book.kml_m - kg) / self.hull.length_m
        else:
            stiffness = 100_000 * (book.mct_tm_cm or 1.0)
        even = book.lcb_m * total - self._x - cargo * self.pivot.x
        return Afloat(total, book, kg, even, stiffness, -self._y)

    def most_cargo(self) -> float:
        """Return the cargo that brings her to the deepest draught allowed, on an even keel."""
        table = self.hull.hydrostatics
        for low, high in pairwise(table):
            if self.max_draught <= high.draught_m:
                share = (self.max_draught - low.draught_m) / (high.draught_m - low.draught_m)
                tonnes = low.displacement_t + share * (high.displacement_t - low.displacement_t)
                return 1000 * tonnes - self.weight
        return math.inf

    def trim_range(self, book: Hydrostatics) -> tuple[float, float]:
        """Return the trims that keep both ends within the draught limit."""
        spare, length = self.max_draught - SLACK - book.draught_m, self.hull.length_m
        return -spare * length / book.lcf_m, spare * length / (length - book.lcf_m)
