"""The aims, margins and hints that guide a leg's sums inside the rules' bands."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from solver.problem.prices import Prices
from solver.problem.rule import ONE_BOX, Band, Ceiling
from solver.problem.stage import FORE, HEEL, PORT, RISE, TRIM, WEIGHT, Floats, Stage

# A limit must hold. A caution is kept where that costs no box, and a margin where it can be.
# An aim is the middle of a band. A hint tells estimates what the ceilings ask of a sum.
Role = Literal["limit", "caution", "margin", "aim", "hint"]

_SIGMAS = 2.33  # a margin of so many deviations holds 99 times in 100
_WIDEST_MARGIN = 0.4  # of a band, on each side
_KG_MARGIN_M = 0.04  # about what holding a few heavy, low boxes adds to KG
_TRIM_MARGIN, _TRIM_MARGIN_KG_M = 0.1, 500e3  # of the band, and at most
_FEW_BOXES = 4
_LEAST_HALF = 1_000.0  # of a band, so that a limit of 0 still has a unit
# Customs may hold any box, so a later port's cargo is not counted on to balance the ship.
_UNSURE_BOXES = 8  # none of its last few boxes counts
_UNSURE_FOR_TRIM = 3  # the same for the trim of a stow in blocks, where all the rest count
_SURE_SHARE = 0.1  # of the rest
_FULL_SHARE = 0.8  # of the slots: in a fuller ship, none of it counts


class PricedBand(NamedTuple):
    """A band on one sum, and what it means to the search."""

    role: Role
    column: int  # a leg, or an arrival
    band: Band
    price: float = 0.0  # of an aim


def aims_and_margins(
    stage: Stage, prices: Prices, leg: int, bands: list[Band]
) -> Iterator[PricedBand]:
    """Yield a leg's aims and margins, from the range that its bands leave for each sum."""
    hull = stage.vessel.hull
    arrival = len(stage.legs) + leg - 1 if leg else None
    for axis in TRIM, HEEL, FORE, PORT:
        low, high = _range(bands, axis)
        if math.isfinite(high - low):
            half, price = max((high - low) / 2, _LEAST_HALF), 1.0
            yield from _margins(stage, leg, arrival, Band("", axis, low, high, half))
        elif axis in (TRIM, HEEL):
            half, price = ONE_BOX[axis], prices.moments
            low = high = min(max(0.0, low + half), high - half)
        else:
            continue
        aim = Band("", axis, (low + high) / 2, (low + high) / 2, half)
        yield PricedBand("aim", leg, aim, price)
        if arrival and axis != TRIM:
            yield PricedBand("aim", arrival, aim, prices.arrival * price)
    weight = max(stage.booked.kg[leg] + (1000 * hull.light_t if hull else 0), 1.0)
    floor = -weight * (abs(stage.pivot.z) + 1)  # below any stowage, so the price is linear
    price = prices.rise * (1.0 if stage.policy.stow == "low" else prices.moments)
    yield PricedBand("aim", leg, Band("", RISE, -math.inf, floor, weight), price)
    if math.isfinite(high := _range(bands, RISE)[1]):
        unit = _KG_MARGIN_M * weight
        high -= max(unit, _spread(stage, leg, RISE))
        yield PricedBand("margin", leg, Band("", RISE, -math.inf, high, unit))


def _margins(stage: Stage, leg: int, arrival: int | None, band: Band) -> Iterator[PricedBand]:
    if not stage.policy.expects_changes:
        return
    if stage.policy.stow == "blocks" and band.axis == TRIM:
        # Blocks leave few ways to trim her, so one hold should not need any.
        margin = min(band.unit * 2 * _TRIM_MARGIN, _TRIM_MARGIN_KG_M)
        yield PricedBand(
            "margin", leg, band._replace(low=band.low + margin, high=band.high - margin)
        )
        if arrival and (boxes := stage.loading.boxes[leg]):
            # Nor should she need all of the next port's cargo, and at her very end, to trim her.
            sure = stage.loading.kg[leg] * max(0, 1 - _UNSURE_FOR_TRIM / boxes)
            reach = sure * stage.arm_sizes[TRIM]
            loosened = band._replace(low=band.low - reach, high=band.high + reach)
            yield PricedBand("margin", arrival, loosened)
    if stage.tolerance_kg:
        # Where the errors are too large for any margin, the middle of the band does best.
        margin = min(_spread(stage, leg, band.axis), _WIDEST_MARGIN * (band.high - band.low))
        yield PricedBand(
            "margin", leg, band._replace(low=band.low + margin, high=band.high - margin)
        )
    if arrival and band.axis != TRIM and (boxes := stage.loading.boxes[leg]):
        sure = _SURE_SHARE * stage.loading.kg[leg] * max(0, 1 - _UNSURE_BOXES / boxes)
        # In a full ship the counterweight has no choice of side.
        roomy = stage.booked.teu[leg] < _FULL_SHARE * stage.teu
        reach = sure * stage.arm_sizes[band.axis] * roomy
        yield PricedBand(
            "margin", arrival, band._replace(low=band.low - reach, high=band.high + reach)
        )


def _spread(stage: Stage, leg: int, axis: int) -> float:
    """Return the margin that covers weights which are off evenly within the tolerance."""
    deviation = stage.tolerance_kg * math.sqrt(stage.booked.boxes[leg] / 3)
    return _SIGMAS * deviation * stage.arm_sizes[axis]


def _range(bands: Sequence[Band], axis: int) -> tuple[float, float]:
    own = [band for band in bands if band.axis == axis]
    low = max((band.low for band in own), default=-math.inf)
    return low, min((band.high for band in own), default=math.inf)


def trim_hints(bands: list[Band], ceilings: list[Ceiling], tops: Floats) -> list[Band]:
    """Find the range of TRIM that keeps the stacks under each ceiling, where trim alone can."""
    low, high = _range(bands, TRIM)
    unit = next((band.unit for band in bands if band.axis == TRIM), ONE_BOX[TRIM])
    hints = []
    for rule, level, slope, _ in ceilings:
        with np.errstate(divide="ignore", invalid="ignore"):
            edges = (tops - level) / slope
        least = edges[slope > 0].max(initial=-math.inf)
        most = edges[slope < 0].min(initial=math.inf)
        if (least > low or most < high) and max(least, low) < min(most, high):
            hints.append(Band(rule, TRIM, least, most, unit))
            low, high = max(least, low), min(most, high)
    return hints


def weight_hints(ceilings: list[Ceiling], sums: Sequence[float], tops: Floats) -> Iterator[Band]:
    """Yield the least WEIGHT that sinks the stacks under each bridge, unless she has plenty."""
    for rule, level, slope, sinkage in ceilings:
        short = float((tops - level - slope * sums[TRIM]).max()) / sinkage if sinkage else -math.inf
        if short > -_FEW_BOXES * ONE_BOX[WEIGHT]:
            yield Band(rule, WEIGHT, sums[WEIGHT] + short, math.inf, _FEW_BOXES * ONE_BOX[WEIGHT])
