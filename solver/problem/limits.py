"""The rules' bands and ceilings for one stowage, as arrays that price many changes at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, get_args

import numpy as np

from solver.problem.aims import PricedBand, Role, aims_and_margins, trim_hints, weight_hints
from solver.problem.pricer import Pricer
from solver.problem.rule import Ceiling, Rulebook
from solver.problem.stage import RISE, SUMS, TRIM, WEIGHT, Floats

CEILING_UNIT_MM = 1_000.0  # a ceiling's excess is counted in metres
CEILING_MARGIN_MM = 100.0  # about how far a small ship rises when customs holds a few boxes
_ROLES: tuple[Role, ...] = get_args(Role)
_REMEMBERED = 2_000  # legs' limits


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
    cautions: float = 0.25  # what a unit beyond a caution costs, as a share of one beyond a limit


class Estimate(NamedTuple):
    """What each of many changes would do."""

    price: Floats  # that it adds
    units: Floats  # by which each band would be missed


class _LegLimits(NamedTuple):
    """The bands and ceilings of one leg and of the arrival before it, for some sums."""

    bands: list[PricedBand]
    table: Floats  # a row for each band: its column, axis, low, high, unit, role and price
    ceilings: list[tuple[int, Ceiling]]
    kg: float  # the cargo's weight


class LimitMaker:
    """Asks the rules for each leg's limits, and remembers them: most moves change few legs."""

    def __init__(self, rulebook: Rulebook, pricer: Pricer) -> None:
        self.rulebook, self.pricer, self.stage = rulebook, pricer, rulebook.stage
        self._known: dict[tuple[object, ...], _LegLimits] = {}

    def limits(self, sums: Floats, tops: Floats, waived: tuple[int, str] | None = None) -> Limits:
        """Make the limits for these sums. One that is `waived`, by leg and rule, is left out."""
        if len(self._known) > _REMEMBERED:
            self._known.clear()
        legs = []
        for leg in range(self.stage.judged_legs):
            arrival = len(self.stage.legs) + leg - 1 if leg else leg
            key = leg, waived, sums[leg].tobytes(), sums[arrival].tobytes(), tops[leg].tobytes()
            if key not in self._known:
                self._known[key] = self._of_leg(leg, arrival, sums, tops[leg], waived)
            legs.append(self._known[key])
        return Limits(self.pricer, legs)

    def _of_leg(
        self, leg: int, arrival: int, sums: Floats, tops: Floats, waived: tuple[int, str] | None
    ) -> _LegLimits:
        rules, own = self.rulebook, sums[leg].tolist()
        bands = [band for hook in rules.bands for band in hook(leg, own)]
        ceilings = [ceiling for hook in rules.ceilings for ceiling in hook(leg, own)]
        bands = [band for band in bands if (leg, band.rule) != waived]
        ceilings = [ceiling for ceiling in ceilings if (leg, ceiling.rule) != waived]
        hints = [*trim_hints(bands, ceilings, tops), *weight_hints(ceilings, own, tops)]
        priced = [PricedBand("limit", leg, band) for band in bands]
        priced += [PricedBand("hint", leg, band) for band in hints]
        priced += aims_and_margins(self.stage, self.pricer.prices, leg, [*bands, *hints])
        for column, hook in product(dict.fromkeys((leg, arrival)), rules.cautions):
            cautions = hook(leg, sums[column].tolist(), column != leg)
            priced += [PricedBand("caution", column, band) for band in cautions]
        rows = [(p.column, *p.band[1:], _ROLES.index(p.role), p.price) for p in priced]
        return _LegLimits(
            priced, np.array(rows, float), [(leg, one) for one in ceilings], own[WEIGHT]
        )


class Limits:
    """Prices a stowage's sums against its bands and ceilings.

    The prices are exact for the sums that it was made from, and close for sums nearby.
    """

    def __init__(self, pricer: Pricer, legs: Sequence[_LegLimits]) -> None:
        self.stage, self.pricer = pricer.stage, pricer
        self.bands = [band for leg in legs for band in leg.bands]
        self.ceilings = [ceiling for leg in legs for ceiling in leg.ceilings]
        table = np.concatenate([leg.table for leg in legs]).T
        self.column, self.axis = table[:2].astype(int)
        self.low, self.high, self.unit, roles, self._aim_prices = table[2:]
        self._is = {role: roles == at for at, role in enumerate(_ROLES)}
        self._legs = np.array([leg for leg, _ in self.ceilings], int)
        self._level = np.array([ceiling.level for _, ceiling in self.ceilings])
        self._slope = np.array([ceiling.slope for _, ceiling in self.ceilings])
        self._sinkage = np.array([ceiling.sinkage for _, ceiling in self.ceilings])
        self._kg = np.array([legs[leg].kg for leg in self._legs])

    def set_penalties(self, penalties: Penalties) -> None:
        """Set the prices that `price` and `estimate` use."""
        prices, role, by_leg = self.pricer.prices, self._is, np.array(penalties.legs)
        thin_margin = min(self.pricer.thin_margin, by_leg[0] * prices.margin_share) * penalties.aims
        kept = role["margin"] * thin_margin + role["caution"] * by_leg[0] * penalties.cautions
        beyond = (role["limit"] | role["hint"]) * by_leg[self.column % len(by_leg)]
        linear = self.axis == RISE
        # For any miss at all, for each unit of it, and for its square.
        self._rates = np.array(
            [
                kept + penalties.step * beyond,
                kept + beyond + linear * self._aim_prices,
                ~linear * penalties.aims * self._aim_prices,
            ]
        )
        self.penalties, self._exact = penalties, self._rates * ~role["hint"]
        # For each millimetre of each stack inside a ceiling's margin.
        self.margin_rate = thin_margin / CEILING_MARGIN_MM
        self._ceiling_rates = by_leg[self._legs]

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

    def _allowed_tops(self, sums: Floats) -> Floats:
        sunk = self._sinkage * (sums[self._legs, WEIGHT] - self._kg)
        return self._level + self._slope * sums[self._legs, TRIM, None] + sunk[:, None]

    def _overshoot(self, sums: Floats, tops: Floats, margin: float = 0.0) -> Floats:
        return np.maximum(tops[self._legs] + margin - self._allowed_tops(sums), 0)

    def allowed_tops(self, sums: Floats | None = None) -> Floats:
        """Return the highest top by leg and stack, at these sums' trim or else the one aimed at."""
        legs = len(self.stage.legs)
        allowed = np.full((legs, len(self.stage.stacks)), math.inf)
        if self.ceilings:
            if sums is None:
                sums, aims = np.zeros((legs, SUMS)), self._is["aim"] & (self.axis == TRIM)
                sums[self.column[aims], TRIM], sums[self._legs, WEIGHT] = self.low[aims], self._kg
            np.minimum.at(allowed, self._legs, self._allowed_tops(sums))
        return allowed

    def breaches(self, sums: Floats, tops: Floats) -> list[Breach]:
        """List the limits that don't hold, the earliest leg first."""
        values = sums[self.column, self.axis]
        units = self._units_outside(values)
        found = []
        for at in np.flatnonzero(self._is["limit"] & (units > 0)):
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

    def _missed(self, sums: Floats, role: Role) -> Floats:
        """Mark the bands of a role that the sums are outside."""
        return self._is[role] & (self._units_outside(sums[self.column, self.axis]) > 0)

    def is_near_limit(self, sums: Floats, axis: int) -> bool:
        """Say whether a sum is inside its margin on any leg."""
        return bool(self._missed(sums, "margin")[self.axis == axis].any())

    def cautions(self, sums: Floats) -> int:
        """Count the cautions that are not kept."""
        return int(self._missed(sums, "caution").sum())

    def thin_margins(self, sums: Floats, tops: Floats) -> int:
        """Count the margins and cautions that are not kept."""
        near = self._overshoot(sums, tops, CEILING_MARGIN_MM) if self.ceilings else ()
        return int(self._missed(sums, "margin").sum()) + self.cautions(sums) + sum(map(any, near))
