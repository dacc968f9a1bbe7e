"""The paper's two destroy steps: which of the last stage's stacks a repair may change."""

from __future__ import annotations

from random import Random

from solver.domain import Method
from solver.problem import Kind, Spot, Stage

_REDRAWS = 1_000  # then take the whole flow, which always holds the boxes that leave


def destroy(stage: Stage, method: Method, rng: Random) -> list[Spot]:
    """SPM takes every stack. No method can keep one that lost a named box or is over a limit."""
    flows: dict[int, list[Kind]] = {}
    for kind in stage.kinds[0]:
        flows.setdefault(kind.destination, []).append(kind)
    destroyed = dict.fromkeys([*(spot for spot, _ in stage.vacated), *_overloaded(stage)])
    for destination, kinds in flows.items():
        spots = list(dict.fromkeys(spot for kind in kinds for spot in kind.was))
        if method == "ma-random":
            spots = _ma_random(kinds, spots, rng)
        elif method == "ma-fixed" and not _changed(stage, destination, kinds):
            spots = []
        destroyed.update(dict.fromkeys(spots))
    return list(destroyed)


def _overloaded(stage: Stage) -> list[Spot]:
    """Where a slot was blocked, or a box turned out heavier."""
    piles: dict[Spot, tuple[int, int]] = {}
    for kind in stage.kinds[0]:
        for spot, n in kind.was.items():
            boxes, kg = piles.get(spot, (0, 0))
            piles[spot] = boxes + n, kg + n * kind.weight // kind.teu
    return [
        spot
        for spot, (boxes, kg) in piles.items()
        if any(boxes > stage.stacks[s].tiers or kg > stage.stacks[s].weight_kg for s in spot.stacks)
    ]


def _changed(stage: Stage, destination: int, kinds: list[Kind]) -> bool:
    return any(flow == destination for _, flow in stage.vacated) or any(
        kind.leaving or len(kind.boxes) != sum(kind.was.values()) for kind in kinds
    )


def _ma_random(kinds: list[Kind], spots: list[Spot], rng: Random) -> list[Spot]:
    """k of the flow's O stacks: k in [0, O], or in [1, O] and holding the boxes that leave."""
    leaving = {kind: n for kind in kinds if (n := sum(kind.was.values()) - kind.count) > 0}
    if not leaving:
        return rng.sample(spots, rng.randint(0, len(spots)))
    for _ in range(_REDRAWS):
        drawn = rng.sample(spots, rng.randint(1, len(spots)))
        if all(sum(kind.was.get(spot, 0) for spot in drawn) >= n for kind, n in leaving.items()):
            return drawn
    return spots
