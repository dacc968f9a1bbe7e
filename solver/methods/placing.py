"""From counts per spot to named boxes in slots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from solver.domain import Box, Placement, Slot
from solver.problem import Kind, Spot, Stage, Stowage


class Placed(NamedTuple):
    placements: tuple[Placement, ...]
    ashore: list[tuple[Kind, Box]]
    gone: list[str]  # the boxes that falling counts took


def place(stage: Stage, stowage: Stowage, was: Mapping[str, Slot]) -> Placed:
    homes: dict[Kind, Counter[Spot]] = {kind: Counter() for kind in stage.kinds[0]}
    for spot, pile in stowage.items():
        for kind, n in pile.items():
            homes[kind][spot] = n
    piles: dict[Spot, list[tuple[Kind, Box]]] = {spot: [] for spot in stowage}
    ashore: list[tuple[Kind, Box]] = []
    gone: list[str] = []
    for kind, vacant in homes.items():
        displaced, new = [], [box for box in kind.boxes if box.id not in was]
        for box in sorted((b for b in kind.boxes if b.id in was), key=lambda b: was[b.id].tier):
            spot = stage.spots[was[box.id][:2]]
            if vacant[spot]:
                vacant[spot] -= 1
                piles[spot].append((kind, box))
            else:
                displaced.append(box)
        # A box that lost its place is the first to leave, and else the first to get another.
        queue = displaced + new
        gone += [box.id for box in queue[: kind.leaving]]
        waiting = iter(queue[kind.leaving :])
        for spot in vacant.elements():
            piles[spot].append((kind, next(waiting)))
        ashore += [(kind, box) for box in waiting]
    return Placed(stage.fixed + _stack_up(stage, piles), ashore, gone)


def _stack_up(stage: Stage, piles: dict[Spot, list[tuple[Kind, Box]]]) -> tuple[Placement, ...]:
    height = Counter(s for spot, _ in stage.base for s in spot.stacks)
    placements = []
    for spot in sorted(piles, key=lambda s: (len(s.stacks), s.bay, s.row)):
        pile = sorted(piles[spot], key=lambda entry: (entry[0].layer.nearness, -entry[0].weight))
        for _, flow in groupby(pile, key=lambda entry: entry[0].destination):
            boxes = [box for _, box in flow]
            while boxes:
                level = height[spot.stacks[0]] + 1
                box = _next_up(boxes, spot.plugs - level)
                boxes.remove(box)
                height.update(spot.stacks)
                placements.append(Placement(box, Slot(spot.bay, spot.row, 2 * level)))
    return tuple(placements)


def _next_up(boxes: list[Box], plugs_above: int) -> Box:
    """The heaviest, unless the live reefers would then run out of plugs."""
    reefers = [box for box in boxes if box.reefer]
    return reefers[0] if len(reefers) > max(plugs_above, 0) else boxes[0]
