"""Rules on how a ship with a hull floats. Each size is in metres, or for the list in degrees."""

from __future__ import annotations

import math

from solver.checking.condition import ship_weights
from solver.checking.findings import Findings
from solver.checking.stage import StageToCheck
from solver.text import msg


def hydrostatic_table(stage: StageToCheck) -> Findings:
    """Report a displacement outside the book's table, which has no verdict, in kilograms."""
    if (hull := stage.voyage.vessel.hull) is None:
        return
    own = [weight.t for weight in ship_weights(hull, stage.voyage.leg(stage.plan.port))]
    total = math.fsum([*own, *(box.weight_kg / 1000 for box, _ in stage.plan.placements)])
    if not hull.covers(total):
        low, high = hull.hydrostatics[0].displacement_t, hull.hydrostatics[-1].displacement_t
        beyond_kg = round(1000 * max(low - total, total - high), 3)  # to the gram
        yield beyond_kg, msg("checking.hydrostatic_table", t=total, low=low, high=high)


def draught(stage: StageToCheck) -> Findings:
    """Report the deeper end below the ship's or the leg's greatest draught."""
    return _outside(stage, "draught")


def trim(stage: StageToCheck) -> Findings:
    """Report too much trim, by the bow or by the stern."""
    return _outside(stage, "trim")


def list_angle(stage: StageToCheck) -> Findings:
    """Report too much list, to either side."""
    return _outside(stage, "list_angle")


def highest_kg(stage: StageToCheck) -> Findings:
    """Report a KG above the book's highest."""
    return _outside(stage, "highest_kg")


def least_gm(stage: StageToCheck) -> Findings:
    """Report a GM below the ship's least, or not above 0."""
    return _outside(stage, "least_gm")


def air_draught(stage: StageToCheck) -> Findings:
    """Report a top that is too high for the leg's bridges."""
    return _outside(stage, "air_draught")


def blind_zone(stage: StageToCheck) -> Findings:
    """Report more water hidden from the wheelhouse than is allowed."""
    return _outside(stage, "blind_zone")


def _outside(stage: StageToCheck, rule: str) -> Findings:
    """Report one figure of the condition, if it is outside its band."""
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
        excess = math.ceil(round(1000 * size, 6)) / 1000  # `round` drops float error
        unit = msg("condition.in_degrees" if limit.unit == "°" else "condition.in_metres", x=excess)
        yield size, msg("checking.outside_band", excess=unit, **words)
