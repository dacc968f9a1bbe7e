"""The rules' bands and ceilings for one stowage, as arrays that price many changes at once."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from solver.problem.prices import Pricer
from solver.problem.rule import Band, Ceiling, Rulebook
from solver.problem.stage import FORE, HEEL, PORT, RISE, TRIM, Floats

# A limit must hold. A margin is kept where it can be. An aim is the middle of a band. A hint
# tells estimates what the ceilings, which they can't see, ask of the trim.
Role = Literal["limit", "margin", "aim", "hint"]
CEILING_UNIT_MM = 1_000.0
CEILING_MARGIN_MM = 100.0  # about how far a small ship rises when customs holds a few boxes
_SIGMAS = 2.33  # a margin of so many deviations holds 99 times in 100
_KG_MARGIN_M = 0.04  # about what holding a few heavy, low boxes adds to KG
_FREE_UNITS = {TRIM: 400_000.0, HEEL: 60_000.0}  # one box's worth of a moment with no limit
# Customs may hold any box, so a later port's cargo is not counted on to balance the ship:
# none of its last few boxes, and only a share of the rest.
_UNSURE_BOXES, _SURE_SHARE, _FULL = 8, 0.1, 0.8


class Term(NamedTuple):
    role: Role
    column: int  # a leg, or an arrival
    band: Band
    price: float = 0.0  # of an aim


class Breach(NamedTuple):
    leg: int
    rule: str
    axis: int | None  # None for a ceiling
    excess: float  # in the sum's own unit, or millimetres; below 0 for too little
    units: float


class Penalties(NamedTuple):
    """What it costs to be outside a limit, and how much the aims count."""

    legs: Sequence[float]  # for each unit of excess, and twice that for any excess at all
    aims: float = 1.0
    step: float = 2.0


class Limits:
    """Exact for the sums that it was made from, and close for sums nearby."""

    def __init__(self, rulebook: Rulebook, pricer: Pricer, sums: Floats, tops: Floats) -> None:
        self.stage, self.pricer = rulebook.stage, pricer
        self.terms: list[Term] = []
        self.ceilings: list[tuple[int, Ceiling]] = []
        self.trim_aims: dict[int, float] = {}
        for leg, own in enumerate(sums[: self.stage.judged_legs].tolist()):
            bands = [band for hook in rulebook.bands for band in hook(leg, own)]
            ceilings = [ceiling for hook in rulebook.ceilings for ceiling in hook(leg, own)]
            self.ceilings += [(leg, ceiling) for ceiling in ceilings]
            self.terms += [Term("limit", leg, band) for band in bands]
            hints = _trim_hints(bands, ceilings, tops[leg])
            self.terms += [Term("hint", leg, band) for band in hints]
            self.terms += self._preferences(leg, [*bands, *hints], own)
        table = np.array([(t.column, *t.band[1:]) for t in self.terms], float).reshape(-1, 5).T
        self.column, self.axis = table[:2].astype(int)
        self.low, self.high, self.unit = table[2:]
        self.is_limit = np.array([term.role == "limit" for term in self.terms], bool)
        self._legs = np.array([leg for leg, _ in self.ceilings], int)
        self._level = np.array([ceiling.level for _, ceiling in self.ceilings])
        self._slope = np.array([ceiling.slope for _, ceiling in self.ceilings])

    def _preferences(self, leg: int, bands: list[Band], sums: list[float]) -> Iterator[Term]:
        """Yield a leg's aims and margins, from the range that its bands leave for each sum."""
        stage, prices, hull = self.stage, self.pricer.prices, self.stage.vessel.hull
        arrival = len(stage.legs) + leg - 1 if leg else None
        for axis in TRIM, HEEL, FORE, PORT:
            low, high = _range(bands, axis)
            if math.isfinite(high - low):
                half, price = max((high - low) / 2, 1_000.0), 1.0
                yield from self._margins(leg, arrival, Band("", axis, low, high, half))
            elif axis in _FREE_UNITS:
                half, price = _FREE_UNITS[axis], prices.moments
                low = high = min(max(0.0, low + half), high - half)
            else:
                continue
            aim = Band("", axis, (low + high) / 2, (low + high) / 2, half)
            yield Term("aim", leg, aim, price)
            if axis == TRIM:
                self.trim_aims[leg] = aim.low
            elif arrival:
                yield Term("aim", arrival, aim, prices.arrival * price)
        weight = max(stage.booked[2, leg] + (1000 * hull.light_t if hull else 0), 1.0)
        floor = -weight * (abs(stage.pivot[1]) + 1)  # below any stowage, so the price is linear
        price = prices.rise * (1.0 if stage.low_stow else prices.moments)
        yield Term("aim", leg, Band("", RISE, -math.inf, floor, weight), price)
        if math.isfinite(high := _range(bands, RISE)[1]):
            unit = _KG_MARGIN_M * weight
            high -= max(unit, self._spread(leg, RISE))
            yield Term("margin", leg, Band("", RISE, -math.inf, high, unit))

    def _margins(self, leg: int, arrival: int | None, band: Band) -> Iterator[Term]:
        stage = self.stage
        if stage.paper_rules:
            return
        if stage.tolerance_kg:
            # Where the errors are too large for any margin, the middle of the band does best.
            margin = min(self._spread(leg, band.axis), 0.4 * (band.high - band.low))
            yield Term("margin", leg, band._replace(low=band.low + margin, high=band.high - margin))
        if arrival and band.axis != TRIM and (boxes := stage.loading[0][leg]):
            sure = _SURE_SHARE * stage.loading[1][leg] * max(0, 1 - _UNSURE_BOXES / boxes)
            # In a full ship the counterweight has no choice of side.
            roomy = stage.booked[1, leg] < _FULL * stage.teu
            reach = sure * stage.arm_sizes[band.axis] * roomy
            yield Term(
                "margin", arrival, band._replace(low=band.low - reach, high=band.high + reach)
            )

    def _spread(self, leg: int, axis: int) -> float:
        """Return the margin that covers weights which are off evenly within the tolerance."""
        stage = self.stage
        deviation = stage.tolerance_kg * math.sqrt(stage.booked[0, leg] / 3)
        return _SIGMAS * deviation * stage.arm_sizes[axis]

    def set_penalties(self, penalties: Penalties) -> None:
        """Set the prices that `price` and `estimate` use."""
        rates = np.zeros((3, len(self.terms)))
        thin_margin = min(self.pricer.thin_margin, penalties.legs[0] / 8) * penalties.aims
        for at, term in enumerate(self.terms):
            if term.role == "aim":
                linear = term.band.axis == RISE
                rates[1 if linear else 2, at] = term.price * (1.0 if linear else penalties.aims)
            elif term.role == "margin":
                rates[:2, at] = thin_margin
            else:
                rates[:2, at] = (
                    penalties.step * penalties.legs[term.column],
                    penalties.legs[term.column],
                )
        self._rates, self.penalties = rates, penalties
        # For each millimetre of each stack inside a ceiling's margin.
        self.margin_rate = thin_margin / CEILING_MARGIN_MM
        self._exact = rates * [term.role != "hint" for term in self.terms]
        self._ceiling_rates = np.array([penalties.legs[leg] for leg in self._legs])

    def _units_outside(self, values: Floats) -> Floats:
        return np.maximum(np.maximum(values - self.high, self.low - values), 0) / self.unit

    @staticmethod
    def _priced(units: Floats, rates: Floats) -> Floats:
        # An aim's price grows as the square nearby, and in a line far off.
        priced: Floats = (units > 0) @ rates[0] + units @ rates[1]
        return priced + (units * units / (1 + units)) @ rates[2]

    def price(self, sums: Floats, tops: Floats) -> float:
        """Price a stowage's sums, and its stacks' tops by leg."""
        price = float(self._priced(self._units_outside(sums[self.column, self.axis]), self._exact))
        if self.ceilings and (near := self._overshoot(sums, tops, CEILING_MARGIN_MM)).any():
            units = np.maximum(near - CEILING_MARGIN_MM, 0).sum(axis=1) / CEILING_UNIT_MM
            price += float((units + self.penalties.step * (units > 0)) @ self._ceiling_rates)
            price += self.margin_rate * float(np.minimum(near, CEILING_MARGIN_MM).sum())
        return price

    def estimate(self, sums: Floats, kg: Floats, arms: Floats) -> tuple[Floats, Floats]:
        """Price changes that each shift `kg`, by column, through `arms`, by sum.

        Returns what each adds to the price, and the units by which each term would be missed.
        """
        now = sums[self.column, self.axis]
        units = self._units_outside(now + kg[:, self.column] * arms[:, self.axis])
        before = self._priced(self._units_outside(now), self._rates)
        return self._priced(units, self._rates) - before, units

    def _allowed_tops(self, trims: Floats) -> Floats:
        return self._level + self._slope * trims[self._legs, None]

    def _overshoot(self, sums: Floats, tops: Floats, margin: float = 0.0) -> Floats:
        return np.maximum(tops[self._legs] + margin - self._allowed_tops(sums[:, TRIM]), 0)

    def allowed_tops(self, sums: Floats | None = None) -> Floats:
        """Return the highest top by leg and stack, at these sums' trim or else the one aimed at."""
        legs = len(self.stage.legs)
        allowed = np.full((legs, len(self.stage.stacks)), math.inf)
        if self.ceilings:
            aims = np.array([self.trim_aims.get(leg, 0.0) for leg in range(legs)])
            trims = aims if sums is None else sums[:, TRIM]
            np.minimum.at(allowed, self._legs, self._allowed_tops(trims))
        return allowed

    def breaches(self, sums: Floats, tops: Floats) -> list[Breach]:
        """List the limits that don't hold, the earliest leg first."""
        values = sums[self.column, self.axis]
        units = self._units_outside(values)
        found = []
        for at in np.flatnonzero(self.is_limit & (units > 0)):
            _, leg, band, _ = self.terms[at]
            side = 1 if values[at] > band.high else -1
            excess = side * float(units[at]) * band.unit
            found.append(Breach(leg, band.rule, band.axis, excess, float(units[at])))
        overs = self._overshoot(sums, tops) if self.ceilings else ()
        for (leg, ceiling), over in zip(self.ceilings, overs, strict=True):
            if over.any():
                found.append(
                    Breach(leg, ceiling.rule, None, over.max(), over.sum() / CEILING_UNIT_MM)
                )
        return sorted(found, key=lambda breach: breach.leg)

    def is_near_limit(self, sums: Floats, axis: int) -> bool:
        """Say whether a sum is inside its margin on any leg."""
        missed = np.flatnonzero(
            self._units_outside(sums[self.column, self.axis]) * (self.axis == axis)
        )
        return any(self.terms[at].role == "margin" for at in missed)

    def thin_margins(self, sums: Floats, tops: Floats) -> int:
        """Count the margins that are not kept."""
        missed = np.flatnonzero(self._units_outside(sums[self.column, self.axis]))
        near = self._overshoot(sums, tops, CEILING_MARGIN_MM) if self.ceilings else ()
        return sum(self.terms[at].role == "margin" for at in missed) + sum(map(any, near))


def _range(bands: Sequence[Band], axis: int) -> tuple[float, float]:
    own = [band for band in bands if band.axis == axis]
    low = max((band.low for band in own), default=-math.inf)
    return low, min((band.high for band in own), default=math.inf)


def _trim_hints(bands: list[Band], ceilings: list[Ceiling], tops: Floats) -> list[Band]:
    """Find the range of TRIM that keeps the stacks under each ceiling, where trim alone can."""
    low, high = _range(bands, TRIM)
    unit = next((band.unit for band in bands if band.axis == TRIM), _FREE_UNITS[TRIM])
    hints = []
    for rule, level, slope in ceilings:
        with np.errstate(divide="ignore", invalid="ignore"):
            edges = (tops - level) / slope
        least = edges[slope > 0].max(initial=-math.inf)
        most = edges[slope < 0].min(initial=math.inf)
        if (least > low or most < high) and max(least, low) < min(most, high):
            hints.append(Band(rule, TRIM, least, most, unit))
            low, high = max(least, low), min(most, high)
    return hints
