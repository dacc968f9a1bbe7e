"""Rules on how a ship with a hull floats. Each size is in metres, or for the list in degrees."""

from __future__ import annotations

import math

from solver.checking.condition import ship_weights
from solver.checking.stage import Findings, Stage
from solver.text import msg


def hydrostatic_table(stage: Stage) -> Findings:
    """Outside the book's table there is no verdict. The size is in kilograms."""
    if (hull := stage.voyage.vessel.hull) is None or stage.limits:
        return
    own = sum(weight.t for weight in ship_weights(hull, stage.voyage.leg(stage.plan.port)))
    total = own + sum(box.weight_kg for box, _ in stage.plan.placements) / 1000
    low, high = hull.hydrostatics[0].displacement_t, hull.hydrostatics[-1].displacement_t
    if not low < total < high:
        beyond_kg = round(1000 * max(low - total, total - high), 3)
        yield beyond_kg, msg("checking.hydrostatic_table", t=total, low=low, high=high)


def draught(stage: Stage) -> Findings:
    return _outside(stage, "draught")


def trim(stage: Stage) -> Findings:
    return _outside(stage, "trim")


def list_angle(stage: Stage) -> Findings:
    return _outside(stage, "list_angle")


def highest_kg(stage: Stage) -> Findings:
    return _outside(stage, "highest_kg")


def least_gm(stage: Stage) -> Findings:
    return _outside(stage, "least_gm")


def air_draught(stage: Stage) -> Findings:
    return _outside(stage, "air_draught")


def blind_zone(stage: Stage) -> Findings:
    return _outside(stage, "blind_zone")


def _outside(stage: Stage, rule: str) -> Findings:
    limit = stage.limits.get(rule)
    # A ship with no list to give has no positive GM, and `least_gm` reports that.
    if limit is None or limit.within or limit.value is None:
        return
    size = max(0.0, -limit.margin)
    words = {"label": limit.label, "reading": limit.reading, "band": limit.band}
    if math.isinf(size):
        yield size, msg("checking.no_sight", **words)
    else:
        # Rounded up, so that a figure a hair outside its band doesn't read as 0 outside it.
        excess = math.ceil(round(1000 * size, 6)) / 1000
        unit = msg("condition.in_degrees" if limit.unit == "°" else "condition.in_metres", x=excess)
        yield size, msg("checking.outside_band", excess=unit, **words)
