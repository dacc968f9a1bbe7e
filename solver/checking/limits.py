"""The figures of a loading condition, each beside the band that the hull and the leg allow."""

from __future__ import annotations

import math
from dataclasses import dataclass

from solver.checking.condition import Condition, cargo_bending_tm, cargo_weights, loading_condition
from solver.domain import Hull, Leg, Plan, Voyage
from solver.domain.quay import bending_band
from solver.text import Message, msg

BENDING_RULES = ("sagging", "hogging")
HULL_RULES = (
    *("draught", "trim", "list_angle", "highest_kg"),
    *("least_gm", "air_draught", "blind_zone"),
    *BENDING_RULES,
)
_LISTS = ("list_angle", "list_in_port")
_TRIMS = ("trim", "trim_in_port")
_MOMENTS = (*BENDING_RULES, "bending_guard")
_FLOAT_ERROR = 1e-9  # must not put a plan that is on its limit outside it
_READS_AS_ZERO = 0.005  # a trim or list under this shows as 0.00, and so has no side


@dataclass(frozen=True, slots=True)
class Limit:
    """One figure and its band. An end that is None has no limit."""

    rule: str
    value: float | None  # None for the list without a positive GM; inf where the eye sees no water
    low: float | None
    high: float | None

    @property
    def label(self) -> Message:
        """The figure's name."""
        return msg(f"condition.{self.rule}")

    @property
    def unit(self) -> str:
        """The symbol of the unit that the figure is in."""
        return "°" if self.rule in _LISTS else "t·m" if self.rule in _MOMENTS else "m"

    @property
    def limited(self) -> bool:
        """Whether the ship or the leg sets any limit on this figure."""
        return self.low is not None or self.high is not None

    @property
    def margin(self) -> float:
        """The distance to the nearer end of the band: negative outside it, inf with no limit."""
        if self.value is None:
            return -math.inf if self.limited else math.inf
        return min(
            math.inf if self.low is None else self.value - self.low,
            math.inf if self.high is None else self.high - self.value,
        )

    @property
    def within(self) -> bool:
        """Whether the figure is in its band. GM must be above 0, whatever its band."""
        if self.rule == "least_gm" and (self.value or 0.0) <= 0:
            return False
        return self.margin >= -_FLOAT_ERROR

    @property
    def reading(self) -> Message:
        """The figure in words, such as "0.31 m by the stern"."""
        return self._worded(self.value)

    @property
    def band(self) -> Message:
        """The limit in words, such as "at most 2.70 m"."""
        low, high = self.low, self.high
        if low is None and high is None:
            return msg("condition.no_limit")
        if self.rule in _LISTS:
            return msg("condition.either_side", limit=high or 0.0)
        if self.rule == "trim_in_port":
            return msg("condition.either_end", limit=high or 0.0)
        if self.rule == "least_gm":
            least = self._worded(low)
            return msg("condition.at_least", limit=least) if low else msg("condition.above_zero")
        if low is not None and high is not None:
            return msg("condition.between", low=self._worded(low), high=self._worded(high))
        return msg("condition.at_most", limit=self._worded(high if low is None else low))

    def _worded(self, value: float | None) -> Message:
        if value is None:
            return msg("condition.no_list")
        if math.isinf(value):
            return msg("condition.unbounded")
        if self.rule == "blind_zone":
            return msg("condition.whole_metres", value=value)
        if self.rule in _MOMENTS:
            return _with_side(round(value), "sags", "unbent", "hogs")
        if self.rule in _LISTS:
            return _with_side(value, "to_starboard", "upright", "to_port")
        if self.rule in _TRIMS:
            return _with_side(value, "by_bow", "even_keel", "by_stern")
        return msg("condition.metres", value=value)


def hull_limits(voyage: Voyage, plan: Plan) -> list[Limit]:
    """List a stage's figures with their bands; none without a hull, or outside its table."""
    hull, condition = voyage.vessel.hull, loading_condition(voyage, plan)
    return limits_of(hull, voyage.leg(plan.port), condition) if hull and condition else []


def limits_of(hull: Hull, leg: Leg, condition: Condition) -> list[Limit]:
    """List a condition's figures in the order of HULL_RULES.

    The blind zone needs an eye, and sagging and hogging each need the book's limit.
    """
    draughts = [limit for limit in (hull.max_draught_m, leg.max_draught_m) if limit is not None]
    limits = [
        Limit("draught", condition.draught_m, None, min(draughts, default=None)),
        Limit("trim", condition.trim_m, _negated(hull.max_trim_stern_m), hull.max_trim_bow_m),
        Limit("list_angle", condition.list_deg, _negated(hull.max_list_deg), hull.max_list_deg),
        Limit("highest_kg", condition.kg_m, None, condition.max_kg_m),
        Limit("least_gm", condition.gm_m, hull.min_gm_m or 0.0, None),
        Limit("air_draught", condition.air_draught_m, None, leg.max_air_draught_m),
    ]
    if condition.blind_m is not None:
        limits.append(Limit("blind_zone", condition.blind_m, None, hull.max_blind_m))
    if hull.max_sagging_tm is not None:
        limits.append(Limit("sagging", condition.bending_tm, None, hull.max_sagging_tm))
    if hull.max_hogging_tm is not None:
        limits.append(Limit("hogging", condition.bending_tm, -hull.max_hogging_tm, None))
    return limits


def bending_guard(voyage: Voyage, plan: Plan) -> Limit | None:
    """Give the cargo's own bending moment beside the guard, unless the book limits both ways."""
    vessel = voyage.vessel
    if vessel.hull is None or any(slot.bay < 1 for _, slot in plan.placements):
        return None
    low, high, low_from_book, high_from_book = bending_band(vessel, voyage.leg(plan.port))
    moment = cargo_bending_tm(vessel.hull, cargo_weights(vessel, plan.placements)[0])
    guard = Limit(
        "bending_guard", moment, None if low_from_book else low, None if high_from_book else high
    )
    return guard if guard.limited else None


def _with_side(value: float, positive: str, neither: str, negative: str) -> Message:
    """Word a list, a trim or a bending moment by its size and its side."""
    side = (
        positive if value >= _READS_AS_ZERO else negative if value <= -_READS_AS_ZERO else neither
    )
    return msg(f"condition.{side}", value=abs(value))


def _negated(limit: float | None) -> float | None:
    return None if limit is None else -limit
