"""The loads that one stack can take, as counts per weight class."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Pattern = tuple[int, ...]


class PossibleLoads(NamedTuple):
    """Every load that a stack can take, and inequalities that all of them keep."""

    patterns: NDArray[np.int64]  # every load but the empty one, the fullest first
    normals: NDArray[np.int64]  # normals @ load <= bounds, for every load
    bounds: NDArray[np.int64]


@lru_cache(maxsize=512)
def loads(weights: tuple[int, ...], tiers: int, limit_kg: int) -> PossibleLoads:
    """List the loads, and the facets of their convex hull with small or natural coefficients.

    Each inequality is valid, so a facet that is missed costs time, never exactness.
    """
    classes = len(weights)
    every = np.array(
        [
            np.bincount(chosen, minlength=classes + 1)[:classes]
            for chosen in itertools.combinations_with_replacement(range(classes + 1), tiers or 1)
        ]
    )
    every = every[(every @ weights <= limit_kg) & (every.sum(axis=1) <= tiers)]
    natural = [(1,) * classes, tuple(w // math.gcd(*weights) for w in weights)]
    small = itertools.product(range(6 if classes <= 3 else 3), repeat=classes)
    normals = np.array(list(dict.fromkeys(natural + [n for n in small if math.gcd(*n) == 1])))
    values = every @ normals.T
    bounds = values.max(axis=0)
    keep = [
        at
        for at, tight in enumerate((values == bounds).T)
        if tuple(normals[at]) in natural
        or (bounds[at] == 0 and normals[at].sum() == 1)
        or (tight.sum() >= classes and np.linalg.matrix_rank(every[tight]) == classes)
    ]
    every = every[every.any(axis=1)]
    fullness = every.sum(axis=1) / max(tiers, 1) + every @ weights / max(limit_kg, 1)
    order = np.lexsort((every.max(axis=1), -fullness.round(9)))
    return PossibleLoads(every[order], normals[keep], bounds[keep])


def fewest_stacks(counts: Pattern, shapes: Sequence[PossibleLoads]) -> float:
    """Bound the stacks that one flow needs; infinite if a box fits in none."""
    usable = [shape for shape in shapes if len(shape.patterns)]
    if not usable:
        return math.inf if any(counts) else 0
    normals = np.vstack([np.eye(len(counts), dtype=int), *(shape.normals for shape in usable)])
    most = np.max([(shape.patterns @ normals.T).max(axis=0) for shape in usable], axis=0)
    pairs = zip((normals @ counts).tolist(), most.tolist(), strict=True)
    return max(-(-need // each) if each else math.inf if need else 0 for need, each in pairs)


def split(counts: Pattern, stacks: int, shape: PossibleLoads) -> list[Pattern] | None:
    """Deal boxes into so many stacks, none empty. None means that this greedy way failed."""
    left, dealt = np.array(counts), []
    for after in range(stacks - 1, -1, -1):
        rest = left - shape.patterns
        possible = (
            (rest >= 0).all(axis=1)
            & (rest.sum(axis=1) >= after)
            & (rest @ shape.normals.T <= after * shape.bounds).all(axis=1)
        )
        if not possible.any():
            return None
        choice = int(possible.argmax())
        dealt.append(tuple(shape.patterns[choice].tolist()))
        left = rest[choice]
    return None if left.any() else dealt
