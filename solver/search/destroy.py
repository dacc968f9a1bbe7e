"""The paper's two destroy steps: which of the last stage's stacks a repair may change."""

from __future__ import annotations

from random import Random

from solver.domain import Method
from solver.problem import Kind, Spot, Stage

_REDRAWS = 1_000  # then take the whole flow, which always holds the boxes that leave


def destroy(stage: Stage, method: Method, rng: Random) -> list[Spot]:
    """Choose the spots to destroy. SPM takes them all.

    No method can keep one that lost a named box or is over a limit.
    """
    flows: dict[int, list[Kind]] = {}
    for kind in stage.kinds[0]:
        flows.setdefault(kind.end, []).append(kind)
    destroyed = dict.fromkeys(
        [*(gap.spot for gap in stage.vacated if not gap.kind.start), *_overloaded(stage)]
    )
    for destination, kinds in flows.items():
        spots = list(dict.fromkeys(spot for kind in kinds for spot in kind.last_levels))
        if method == "ma-random":
            spots = _ma_random(kinds, spots, rng)
        elif method == "ma-fixed" and not _changed(stage, destination, kinds):
            spots = []
        destroyed.update(dict.fromkeys(spots))
    return list(destroyed)


def _overloaded(stage: Stage) -> list[Spot]:
    """List where a slot was blocked, or a box turned out heavier."""
    piles: dict[Spot, tuple[int, int]] = {}
    for kind in stage.kinds[0]:
        for spot, levels in kind.last_levels.items():
            top, kg = piles.get(spot, (0, 0))
            piles[spot] = max(top, *levels), kg + len(levels) * kind.kg // kind.teu
    return [
        spot
        for spot, (top, kg) in piles.items()
        if any(top > stage.stacks[s].tiers or kg > stage.stacks[s].weight_kg for s in spot.stacks)
    ]


def _changed(stage: Stage, destination: int, kinds: list[Kind]) -> bool:
    return any((gap.kind.start, gap.kind.end) == (0, destination) for gap in stage.vacated) or any(
        kind.leaving or kind.count != kind.slots_to_keep for kind in kinds
    )


def _ma_random(kinds: list[Kind], spots: list[Spot], rng: Random) -> list[Spot]:
    """Draw k of a flow's O stacks: k in [0, O], or in [1, O] and holding the boxes that leave."""
    leaving = {
        kind: n
        for kind in kinds
        if (n := sum(map(len, kind.last_levels.values())) - kind.count) > 0
    }
    if not leaving:
        return rng.sample(spots, rng.randint(0, len(spots)))
    for _ in range(_REDRAWS):
        drawn = rng.sample(spots, rng.randint(1, len(spots)))
        if all(
            sum(len(k.last_levels.get(spot, ())) for spot in drawn) >= n for k, n in leaving.items()
        ):
            return drawn
    return spots
