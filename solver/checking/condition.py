"""The loading condition of a stowage, computed from the hull apart from the search."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.domain import Hull, Hydrostatics, Leg, Placement, Plan, Tank, Vessel, Voyage, bases_mm
from solver.domain.quay import bending_arm, ship_bending_tm
from solver.text import Message, msg

_HALF_WAY_UP = 0.5  # where a box has its weight, on a ship with no hull to say so


class PointWeight(NamedTuple):
    """Tonnes, and their centre in metres."""

    t: float
    x: float
    y: float
    z: float


class Moments(NamedTuple):
    """The cargo's moments in tonne-metres, positive to starboard and towards the bow."""

    heeling_tm: float
    trimming_tm: float

    @property
    def heeling(self) -> Message:
        """The heeling moment in words, such as "529 t·m to port"."""
        return _moment(self.heeling_tm, "starboard", "port")

    @property
    def trimming(self) -> Message:
        """The trimming moment in words, such as "80 t·m aft"."""
        return _moment(self.trimming_tm, "forward", "aft")


def _moment(tm: float, positive: str, negative: str) -> Message:
    side = "none" if round(tm) == 0 else positive if tm > 0 else negative
    return msg(f"condition.moment_{side}", value=abs(tm))


@dataclass(frozen=True, slots=True)
class Condition:
    """How the ship floats. Trim is positive by the bow, and list to starboard."""

    displacement_t: float
    draught_fore_m: float
    draught_aft_m: float
    trim_m: float
    list_deg: float | None  # None where GM is not above 0
    kg_m: float  # after free surface
    max_kg_m: float
    gm_m: float
    air_draught_m: float
    blind_m: float | None  # inf where the eye can't see the water; None if no eye is given
    lcg_m: float
    tcg_m: float
    free_surface_m: float  # the part of KG that slack tanks add
    bending_tm: float = 0.0  # amidships, positive when sagging: the ship's own and the cargo's

    @property
    def draught_m(self) -> float:
        """The deeper end."""
        return max(self.draught_fore_m, self.draught_aft_m)


def loading_condition(voyage: Voyage, plan: Plan) -> Condition | None:
    """Compute a stage's condition on leaving; None without a hull, or outside its table."""
    return condition_of(voyage.vessel, plan.placements, voyage.leg(plan.port))


def condition_of(vessel: Vessel, placements: Sequence[Placement], leg: Leg) -> Condition | None:
    """Compute the condition with these boxes, and the tanks as they are on this leg."""
    if (hull := vessel.hull) is None or any(slot.bay < 1 for _, slot in placements):
        return None  # a bay before the first has no place to be weighed in
    return condition_with(hull, leg, *cargo_weights(vessel, placements))


def cargo_weights(
    vessel: Vessel, placements: Sequence[Placement]
) -> tuple[list[PointWeight], dict[int, float]]:
    """Return each box's weight and centre, in the order given, and the top of each 20 ft bay."""
    share = vessel.hull.box_cg if vessel.hull else _HALF_WAY_UP
    bases = bases_mm(vessel, placements)
    boxes: list[PointWeight] = []
    tops: dict[int, float] = {}
    for box, slot in placements:
        base, height = bases[box.id] / 1000, (box.height_mm + box.over_height_mm) / 1000
        x, y = vessel.bay_x(slot.bay), vessel.row_y(slot.row)
        boxes.append(PointWeight(box.weight_kg / 1000, x, y, base + share * height))
        for bay, _ in slot.stacks:
            tops[bay] = max(base + height, tops.get(bay, 0.0))
    return boxes, tops


def combined(weights: Sequence[PointWeight]) -> PointWeight:
    """Add weights up into one, at their common centre."""
    total = math.fsum(weight.t for weight in weights)
    moments = (math.fsum(w.t * getattr(w, axis) for w in weights) for axis in "xyz")
    return PointWeight(total, *(moment / total if total else 0.0 for moment in moments))


def lumped(hull: Hull, boxes: Sequence[PointWeight]) -> list[PointWeight]:
    """Add weights up into one for each half of the ship, which bend her as they all do."""
    middle = hull.length_m / 2
    return [combined([box for box in boxes if (box.x > middle) == fore]) for fore in (True, False)]


def cargo_bending_tm(hull: Hull, boxes: Sequence[PointWeight]) -> float:
    """Return the moment that these weights add amidships, positive when sagging."""
    return math.fsum(box.t * bending_arm(hull, box.x) for box in boxes)


def tank_contents(hull: Hull, leg: Leg) -> dict[str, float]:
    """Return the tonnes in each tank on a leg."""
    own = dict(leg.tanks)
    return {tank.name: own.get(tank.name, tank.content_t) for tank in hull.tanks}


def ship_weights(hull: Hull, leg: Leg) -> list[PointWeight]:
    """List the light ship, and then each tank as it is on a leg."""
    contents = tank_contents(hull, leg)
    tanks = (PointWeight(contents[tank.name], tank.x_m, tank.y_m, tank.z_m) for tank in hull.tanks)
    return [PointWeight(hull.light_t, hull.light_lcg_m, 0.0, hull.light_kg_m), *tanks]


def free_surface_tm(tank: Tank, content_t: float) -> float:
    """Return a tank's free-surface moment, which counts only while it is slack."""
    return tank.free_surface_tm if 0 < content_t < tank.capacity_t else 0.0


def slack_tm(hull: Hull, leg: Leg) -> float:
    """Return the free-surface moment of all tanks on a leg."""
    contents = tank_contents(hull, leg)
    return sum(free_surface_tm(tank, contents[tank.name]) for tank in hull.tanks)


def cargo_moments(vessel: Vessel, placements: Sequence[Placement]) -> Moments:
    """Compute the cargo's moments about the centreline and the middle of the bays."""
    middle = (vessel.bay_x(1) + vessel.bay_x(vessel.bay_numbers[-1])) / 2
    heeling = math.fsum(box.weight_kg * vessel.row_y(slot.row) for box, slot in placements)
    trimming = math.fsum(b.weight_kg * (vessel.bay_x(slot.bay) - middle) for b, slot in placements)
    return Moments(heeling / 1000, trimming / 1000)


def condition_with(
    hull: Hull, leg: Leg, boxes: Sequence[PointWeight], tops: dict[int, float]
) -> Condition | None:
    """Compute the condition from the cargo's weights, and its top in each 20 ft bay."""
    total, lcg, tcg, solid_kg = combined([*ship_weights(hull, leg), *boxes])
    if not hull.covers(total):
        return None
    free_surface = slack_tm(hull, leg) / total
    book, kg = hull.at(total), solid_kg + free_surface
    list_deg, trim = attitude(hull, book, total, lcg, tcg, kg)
    water = _Waterline(book.draught_m, trim / hull.length_m, book.lcf_m)
    return Condition(
        displacement_t=total,
        draught_fore_m=water.at(hull.length_m),
        draught_aft_m=water.at(0.0),
        trim_m=trim,
        list_deg=list_deg,
        kg_m=kg,
        max_kg_m=_highest_kg(book, kg, total, boxes),
        gm_m=book.km_m - kg,
        air_draught_m=_air_draught(hull, water, tops),
        blind_m=_blind_zone(hull, water, tops),
        lcg_m=lcg,
        tcg_m=tcg,
        free_surface_m=free_surface,
        bending_tm=ship_bending_tm(hull, leg) + cargo_bending_tm(hull, boxes),
    )


def attitude(
    hull: Hull, book: Hydrostatics, total: float, lcg: float, tcg: float, kg: float
) -> tuple[float | None, float]:
    """Return the list, or None where GM is not above 0, and the trim."""
    gm = book.km_m - kg
    if book.kml_m is not None:
        trim = (lcg - book.lcb_m) * hull.length_m / (book.kml_m - kg)
    else:  # the book gives the moment to change trim by a centimetre
        trim = (lcg - book.lcb_m) * total / (100 * (book.mct_tm_cm or math.inf))
    return math.degrees(math.atan(tcg / gm)) if gm > 0 else None, trim


class _Waterline(NamedTuple):
    """The water along the hull: its height at the centre of flotation, and its slope."""

    draught: float
    slope: float
    lcf: float

    def at(self, x: float) -> float:
        return self.draught + self.slope * (x - self.lcf)


def _highest_kg(book: Hydrostatics, kg: float, total: float, boxes: Sequence[PointWeight]) -> float:
    """Take the book's limit, or the ship's KG with the cargo's centre at its own limit."""
    limits = [] if book.max_kg_m is None else [book.max_kg_m]
    if book.max_cargo_kg_m is not None:
        limits.append(kg + sum(box.t * (book.max_cargo_kg_m - box.z) for box in boxes) / total)
    return min(limits, default=book.km_m)


def _air_draught(hull: Hull, water: _Waterline, tops: dict[int, float]) -> float:
    """Return the greatest height above the water, of a stack or of the ship's own top."""
    points = [(hull.bay_x(bay), top) for bay, top in tops.items()]
    if hull.fixed_top_m is not None:
        x = hull.length_m / 2 if hull.fixed_top_x_m is None else hull.fixed_top_x_m
        points.append((x, hull.fixed_top_m))
    return max([0.0, *(top - water.at(x) for x, top in points)])


def _blind_zone(hull: Hull, water: _Waterline, tops: dict[int, float]) -> float | None:
    """Return how far ahead of the bow the stacks hide the water from the eye."""
    if hull.eye_x_m is None or hull.eye_z_m is None:
        return None
    eye, blind = hull.eye_z_m - water.at(hull.eye_x_m), 0.0
    for bay, top in tops.items():
        edge = hull.bay_x(bay) + hull.bay_pitch_m / 2
        distance, height = edge - hull.eye_x_m, top - water.at(edge)
        if distance > 0:  # a stack behind the wheelhouse hides nothing ahead
            if height >= eye:
                return math.inf
            blind = max(blind, distance * eye / (eye - height) - (hull.length_m - hull.eye_x_m))
    return blind
