"""The rules' bands and ceilings for one stowage, as arrays that price many changes at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.problem.aims import PricedBand, aims_and_margins, trim_hints
from solver.problem.pricer import Pricer
from solver.problem.rule import Ceiling, Rulebook
from solver.problem.stage import RISE, TRIM, Floats

CEILING_UNIT_MM = 1_000.0  # a ceiling's excess is counted in metres
CEILING_MARGIN_MM = 100.0  # about how far a small ship rises when customs holds a few boxes


class Breach(NamedTuple):
    """A limit that does not hold on one leg."""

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


class Estimate(NamedTuple):
    """What each of many changes would do."""

    price: Floats  # that it adds
    units: Floats  # by which each band would be missed


class Limits:
    """Prices a stowage's sums against its bands and ceilings.

    The prices are exact for the sums that it was made from, and close for sums nearby. A limit
    that is `waived`, given by its leg and rule, is left out.
    """

    def __init__(
        self,
        rulebook: Rulebook,
        pricer: Pricer,
        sums: Floats,
        tops: Floats,
        waived: tuple[int, str] | None = None,
    ) -> None:
        self.stage, self.pricer = rulebook.stage, pricer
        self.bands: list[PricedBand] = []
        self.ceilings: list[tuple[int, Ceiling]] = []
        legs = len(self.stage.legs)
        for leg, own in enumerate(sums[: self.stage.judged_legs].tolist()):
            bands = [band for hook in rulebook.bands for band in hook(leg, own)]
            ceilings = [ceiling for hook in rulebook.ceilings for ceiling in hook(leg, own)]
            bands = [band for band in bands if (leg, band.rule) != waived]
            ceilings = [ceiling for ceiling in ceilings if (leg, ceiling.rule) != waived]
            self.ceilings += [(leg, ceiling) for ceiling in ceilings]
            self.bands += [PricedBand("limit", leg, band) for band in bands]
            hints = trim_hints(bands, ceilings, tops[leg])
            self.bands += [PricedBand("hint", leg, band) for band in hints]
            self.bands += aims_and_margins(self.stage, pricer.prices, leg, [*bands, *hints])
            for column in (leg, legs + leg - 1) if leg else (leg,):
                hooks, state = rulebook.cautions, sums[column].tolist()
                cautions = (band for hook in hooks for band in hook(leg, state, column != leg))
                self.bands += [PricedBand("caution", column, band) for band in cautions]
        aims = (
            priced for priced in self.bands if priced.role == "aim" and priced.band.axis == TRIM
        )
        self.trim_aims = {priced.column: priced.band.low for priced in aims}
        table = np.array([(t.column, *t.band[1:]) for t in self.bands], float).reshape(-1, 5).T
        self.column, self.axis = table[:2].astype(int)
        self.low, self.high, self.unit = table[2:]
        self.is_limit = np.array([priced.role == "limit" for priced in self.bands], bool)
        self._legs = np.array([leg for leg, _ in self.ceilings], int)
        self._level = np.array([ceiling.level for _, ceiling in self.ceilings])
        self._slope = np.array([ceiling.slope for _, ceiling in self.ceilings])

    def set_penalties(self, penalties: Penalties) -> None:
        """Set the prices that `price` and `estimate` use."""
        rates = np.zeros((3, len(self.bands)))
        most = penalties.legs[0] * self.pricer.prices.margin_share
        thin_margin = min(self.pricer.thin_margin, most) * penalties.aims
        for at, priced in enumerate(self.bands):
            if priced.role == "aim":
                linear = priced.band.axis == RISE
                rates[1 if linear else 2, at] = priced.price * (1.0 if linear else penalties.aims)
            elif priced.role == "margin":
                rates[:2, at] = thin_margin
            elif priced.role == "caution":
                rates[:2, at] = penalties.legs[0] * self.pricer.prices.caution_share
            else:
                rates[:2, at] = (
                    penalties.step * penalties.legs[priced.column],
                    penalties.legs[priced.column],
                )
        self._rates, self.penalties = rates, penalties
        # For each millimetre of each stack inside a ceiling's margin.
        self.margin_rate = thin_margin / CEILING_MARGIN_MM
        self._exact = rates * [priced.role != "hint" for priced in self.bands]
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

    def estimate(self, sums: Floats, kg: Floats, arms: Floats) -> Estimate:
        """Price changes that each shift `kg`, by column, through `arms`, by sum."""
        now = sums[self.column, self.axis]
        units = self._units_outside(now + kg[:, self.column] * arms[:, self.axis])
        before = self._priced(self._units_outside(now), self._rates)
        return Estimate(self._priced(units, self._rates) - before, units)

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
            _, leg, band, _ = self.bands[at]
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
        return any(self.bands[at].role == "margin" for at in missed)

    def cautions(self, sums: Floats) -> int:
        """Count the cautions that are not kept."""
        missed = np.flatnonzero(self._units_outside(sums[self.column, self.axis]))
        return sum(self.bands[at].role == "caution" for at in missed)

    def thin_margins(self, sums: Floats, tops: Floats) -> int:
        """Count the margins that are not kept."""
        missed = np.flatnonzero(self._units_outside(sums[self.column, self.axis]))
        near = self._overshoot(sums, tops, CEILING_MARGIN_MM) if self.ceilings else ()
        return sum(self.bands[at].role == "margin" for at in missed) + sum(map(any, near))
