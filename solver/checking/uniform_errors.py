"""The chance that linear bounds hold, when each error is independent and uniform from -1 to 1."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

VARIANCE = 1 / 3  # of one such error
_NORMAL = NormalDist()
_TERMS = 40  # of the Fourier series
_ERRORS_PER_TERMS = 100  # for each so many errors, the series takes as many terms again
_MOST_DEVIATIONS = 7  # a sum lies farther out with a chance under one in 10^10
_NEGLIGIBLE = 1e-6  # a chance this near to 0 or 1, or a slope this small, needs no more work
_SLICES = 400  # of the integral over several bounds


class Bound(NamedTuple):
    """Holds while the sum of effect times error is at most `room`."""

    room: float
    effects: Sequence[float]


def chance_of_all(bounds: Sequence[Bound]) -> float:
    """Return the chance that every bound holds. Their effects must lie in one plane.

    Each bound's own chance is exact. Where several are in doubt, they are taken to depend on each
    other as normal variables would, which is exact for equal, opposite and unrelated bounds.
    """
    chances = [(_chance(bound), bound) for bound in bounds]
    least = min((chance for chance, _ in chances), default=1.0)
    doubtful = sorted(
        (pair for pair in chances if pair[0] < 1 - _NEGLIGIBLE), key=lambda pair: pair[0]
    )
    if len(doubtful) < 2 or least < _NEGLIGIBLE:
        return least
    directions = [_unit(bound.effects) for _, bound in doubtful]
    along = [_dot(direction, directions[0]) for direction in directions]
    rests = [
        [x - share * y for x, y in zip(direction, directions[0], strict=True)]
        for direction, share in zip(directions, along, strict=True)
    ]
    across = _unit(max(rests, key=lambda rest: _dot(rest, rest)))
    lines = [
        (_NORMAL.inv_cdf(chance), share, _dot(rest, across))
        for (chance, _), share, rest in zip(doubtful, along, rests, strict=True)
    ]
    # Slices of equal chance through the part where the tightest bound holds.
    slices = (_NORMAL.inv_cdf(least * (at + 0.5) / _SLICES) for at in range(_SLICES))
    return least * sum(_share_of_slice(lines[1:], u) for u in slices) / _SLICES


def _share_of_slice(lines: Sequence[tuple[float, float, float]], u: float) -> float:
    """Return the chance that a normal v has a * u + b * v <= z for every line (z, a, b)."""
    low, high = -math.inf, math.inf
    for z, a, b in lines:
        if b > _NEGLIGIBLE:
            high = min(high, (z - a * u) / b)
        elif b < -_NEGLIGIBLE:
            low = max(low, (z - a * u) / b)
        elif a * u > z:
            return 0.0
    return max(0.0, _NORMAL.cdf(high) - _NORMAL.cdf(low))


def _chance(bound: Bound) -> float:
    """Return one bound's chance, by the Fourier series of its sum from -reach to reach."""
    effects = [abs(effect) for effect in bound.effects if effect]
    reach, deviation = sum(effects), math.sqrt(_dot(effects, effects) * VARIANCE)
    if abs(bound.room) >= min(reach, _MOST_DEVIATIONS * deviation):
        return float(bound.room >= 0)
    chance = 0.5 + bound.room / (2 * reach)
    for k in range(1, _TERMS * (1 + len(effects) // _ERRORS_PER_TERMS) + 1):
        wave = math.pi * k / reach
        height = math.prod(math.sin(wave * effect) / (wave * effect) for effect in effects)
        chance += height * math.sin(wave * bound.room) / (math.pi * k)
    return min(max(chance, 0.0), 1.0)


def _dot(a: Sequence[float], b: Sequence[float]) -> float:
    return sum(x * y for x, y in zip(a, b, strict=True))


def _unit(vector: Sequence[float]) -> list[float]:
    length = math.sqrt(_dot(vector, vector)) or 1.0
    return [x / length for x in vector]
