"""A mixed-integer program as plain data, so that no solver object outlives its solve."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

Terms = dict[int, float]  # variable -> coefficient
_SLACK = 0.25  # below the half kilogram by which a row of weights can be missed


class Constraint(NamedTuple):
    """`low <= terms <= high`, named after the rule that asks for it."""

    rule: str
    terms: Terms
    low: float
    high: float


@dataclass
class Program:
    """A program that minimises `objective`. Variables are numbered as made, and are at least 0."""

    upper: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[Constraint] = field(default_factory=list)
    objective: Terms = field(default_factory=dict)
    decisive: dict[int, int] = field(default_factory=dict)  # branch on these first, by rank
    impossible: bool = False  # a row without variables fails

    def variable(self, upper: float = math.inf, whole: bool = True) -> int:
        """Add a variable, and return its number."""
        self.upper.append(upper)
        self.whole.append(whole)
        return len(self.upper) - 1

    def add(self, rule: str, terms: Terms, low: float = -math.inf, high: float = math.inf) -> None:
        """Add `low <= terms <= high`."""
        terms = {v: c for v, c in terms.items() if c}
        if terms:
            self.rows.append(Constraint(rule, terms, low, high))
        elif not low <= 0 <= high:
            self.impossible = True

    def is_met_by(self, values: Sequence[float]) -> bool:
        """Say whether a solution keeps every row, by a tolerance that no large limit widens."""
        for _, terms, low, high in self.rows:
            if not low - _SLACK <= sum([c * values[v] for v, c in terms.items()]) <= high + _SLACK:
                return False
        return True

    def add_weights(
        self, rule: str, kg: Terms, low: float = -math.inf, high: float = math.inf
    ) -> None:
        """Add a row of whole variables in half kilograms, cut down to their common unit.

        With 7, 14 and 21 t boxes, a 45 t limit is then known to mean 42 t.
        """
        unit = math.gcd(*(round(2 * c) for c in kg.values())) / 2 or 1.0
        low = low if low == -math.inf else math.ceil(low / unit)
        high = high if high == math.inf else math.floor(high / unit)
        if low > high:
            self.impossible = True
        else:
            self.add(rule, {v: c / unit for v, c in kg.items()}, low, high)


def total(*parts: tuple[float, Terms]) -> Terms:
    """Add up several expressions, each times its factor."""
    terms: Terms = {}
    for factor, part in parts:
        for v, c in part.items():
            terms[v] = terms.get(v, 0) + factor * c
    return terms


def ones(variables: Iterable[int]) -> Terms:
    """Return the plain sum of some variables."""
    return dict.fromkeys(variables, 1)
