"""Rules on how a ship with a hull floats. Each size is in its figure's unit."""

from __future__ import annotations

import math

from solver.checking.condition import ship_weights
from solver.checking.findings import Findings
from solver.checking.stage import StageToCheck
from solver.text import msg

# By unit: the words for an excess, and the steps to a unit that it is rounded to.
_EXCESSES = {
    "m": ("condition.in_metres", 1000),
    "°": ("condition.in_degrees", 1000),
    "t·m": ("condition.in_tonne_metres", 1),
}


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


def sagging(stage: StageToCheck) -> Findings:
    """Report more weight amidships than the book's limit on bending allows."""
    return _outside(stage, "sagging")


def hogging(stage: StageToCheck) -> Findings:
    """Report more weight at the ends than the book's limit on bending allows."""
    return _outside(stage, "hogging")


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
        key, steps = _EXCESSES[limit.unit]
        excess = math.ceil(round(steps * size, 6)) / steps  # `round` drops float error
        yield size, msg("checking.outside_band", excess=msg(key, x=excess), **words)
