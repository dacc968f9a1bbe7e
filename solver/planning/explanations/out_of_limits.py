"""Why a departure is out of limits, and what would bring it within them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from solver.checking import ballast_advice, condition_of, limits_of
from solver.checking.condition import PointWeight, cargo_weights, condition_with, lumped
from solver.domain import Hull, Leg, Placement, Vessel, balance
from solver.text import Message, chained, msg, tonnes, tonnes_up

_SIDES = ("common.fore", "common.aft"), ("common.port_side", "common.starboard")
_STEPS = 200  # amounts of counterweight that are tried, up to the end of the table
_FLOOR_BOX_CG_M = 1.3  # the counterweight is taken to be boxes in the lowest tier


def heavy_side(axis: int, tilt: float) -> Message:
    """Name the heavier side: axis 0 runs fore and aft, and 1 across."""
    return msg(_SIDES[axis][tilt < 0])


def sentences(parts: Iterable[Message]) -> Message:
    """Join one or more messages."""
    return chained(parts, "cause.both")


def beyond_balance(
    vessel: Vessel, placements: Sequence[Placement]
) -> Iterator[tuple[int, float, int]]:
    """Yield the axis, the weight difference and the limit of each balance that is broken."""
    sides = balance(vessel, placements)
    limits = vessel.fore_aft_limit_kg, vessel.port_starboard_limit_kg
    for axis, (tilt, limit) in enumerate(
        zip((sides.fore_aft, sides.port_starboard), limits, strict=True)
    ):
        if limit is not None and abs(tilt) > limit:
            yield axis, tilt, limit


def why_out_of_limits(
    vessel: Vessel, leg: Leg, placements: Sequence[Placement], fixed: Sequence[Placement]
) -> Message:
    """Name each limit that the closest plan misses, and by how much."""
    closest = msg("cause.closest_around_fixed" if fixed else "cause.closest")
    if not placements:
        closest = msg("cause.nothing_aboard")
    stuck = {axis: tilt for axis, tilt, _ in beyond_balance(vessel, fixed)}
    parts = [
        msg(
            "cause.over_through" if stuck.get(axis, 0) * tilt > 0 else "cause.over",
            side=heavy_side(axis, tilt),
            tilt=tonnes(abs(tilt)),
            excess=tonnes(abs(tilt) - limit),
            limit=tonnes(limit),
            through=tonnes(abs(stuck.get(axis, 0))),
        )
        for axis, tilt, limit in beyond_balance(vessel, placements)
    ]
    if figures := beyond_hull_limits(vessel, leg, placements):
        parts += [*figures, closest, *hull_remedies(vessel, leg, placements)]
    return sentences(parts or [closest])


def beyond_hull_limits(vessel: Vessel, leg: Leg, placements: Sequence[Placement]) -> list[Message]:
    """Give each figure of the loading condition that is outside its band."""
    condition = condition_of(vessel, placements, leg)
    if not (vessel.hull and condition):
        return []
    return [
        msg("cause.figure", label=limit.label, reading=limit.reading, band=limit.band)
        for limit in limits_of(vessel.hull, leg, condition)
        if not limit.within
    ]


def hull_remedies(vessel: Vessel, leg: Leg, placements: Sequence[Placement]) -> list[Message]:
    """Say which tanks would cure the condition, or else what weight and where."""
    if advice := ballast_advice(vessel, placements, leg):
        return [advice]
    assert vessel.hull is not None
    if too_heavy := _too_heavy(vessel, vessel.hull, leg, placements):
        return [too_heavy]
    found = _counterweight(vessel, vessel.hull, leg, placements)
    bare = condition_with(vessel.hull, leg, cargo_weights(vessel, placements)[0], {})
    if bare and leg.max_air_draught_m is not None and bare.air_draught_m > leg.max_air_draught_m:
        short = math.ceil(100 * (bare.air_draught_m - leg.max_air_draught_m)) / 100
        too_high = msg("cause.fixed_top", height=bare.air_draught_m, short=short)
        return [too_high, found] if found else [too_high]
    return [found or msg("cause.no_counterweight")]


def _too_heavy(
    vessel: Vessel, hull: Hull, leg: Leg, placements: Sequence[Placement]
) -> Message | None:
    """Say what weight must come off, if she would be too deep even when level."""
    limits = [limit for limit in (hull.max_draught_m, leg.max_draught_m) if limit is not None]
    condition = condition_of(vessel, placements, leg)
    if not (limits and condition):
        return None
    table, limit = hull.hydrostatics, min(limits)
    most_t = np.interp(limit, [r.draught_m for r in table], [r.displacement_t for r in table])
    excess_kg = 1000 * (condition.displacement_t - float(most_t))
    if excess_kg <= 0:
        return None
    if limit < table[0].draught_m or excess_kg > sum(box.weight_kg for box, _ in placements):
        return msg("cause.too_deep_empty", limit=limit)
    return msg("cause.too_heavy", excess=tonnes_up(excess_kg), limit=limit)


def _counterweight(
    vessel: Vessel, hull: Hull, leg: Leg, placements: Sequence[Placement]
) -> Message | None:
    """Find the least weight that, on the floor of one end, side or the middle, cures it all."""
    each, tops = cargo_weights(vessel, placements)
    boxes = lumped(hull, each)
    bays = (
        vessel.bay_numbers[0],
        vessel.bay_numbers[len(vessel.bay_numbers) // 2],
        vessel.bay_numbers[-1],
    )
    sides = {
        "cause.on_centreline": 0.0,
        "cause.to_port": vessel.row_y(vessel.row_numbers[0]),
        "cause.to_starboard": vessel.row_y(vessel.row_numbers[-1]),
    }
    z, most = (
        hull.hold_floor_m + _FLOOR_BOX_CG_M,
        hull.hydrostatics[-1].displacement_t - hull.light_t,
    )
    for t in dict.fromkeys(math.ceil(most * (n / _STEPS) ** 2) for n in range(1, _STEPS + 1)):
        for side, y in sides.items():
            for bay in bays:
                condition = condition_with(
                    hull, leg, [*boxes, PointWeight(t, hull.bay_x(bay), y, z)], tops
                )
                if condition and all(limit.within for limit in limits_of(hull, leg, condition)):
                    return msg("cause.counterweight", t=t, bay=bay, side=msg(side))
    return None
