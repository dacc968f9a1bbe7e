"""One stage as the models see it. Ports are numbered from this one, which is 0."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from solver.domain import Box, Placement, Stack
from solver.problem.goal import Goal


@dataclass(eq=False, slots=True)
class Spot:
    """Where boxes pile up: one stack for 20 ft boxes, or a bay pair's two for longer ones."""

    bay: int
    row: int
    stacks: tuple[int, ...]  # indices into Stage.stacks
    cell: int  # index into Stage.cells
    fore: float  # the share of a box's weight that counts fore, less the share aft
    port: float
    plugs: int
    allows_45: bool


class Layer(NamedTuple):
    """Boxes that stack in any order among themselves. Layers sort from the bottom up."""

    rank: int  # the loading port, or -1 for boxes that are fixed aboard
    nearness: int  # minus the destination
    teu: int
    dry: bool  # live reefers go first, to reach the plugs
    origin: int

    @property
    def start(self) -> int:
        return max(self.origin, 0)

    def aboard(self, leg: int) -> bool:
        return self.origin <= leg < -self.nearness


@dataclass(eq=False, slots=True)
class Kind:
    """Boxes that no rule can tell apart. Models count them; ids are dealt out afterwards."""

    origin: int
    destination: int
    weight: int
    length: int
    priority: int
    layer: Layer
    only: Spot | None = None  # the planner wants it here
    boxes: list[Box] = field(default_factory=list)
    leaving: int = 0  # so many of `boxes` go, and the solver chooses which
    was: dict[Spot, int] = field(default_factory=dict)  # where the last stage had them

    @property
    def count(self) -> int:
        return len(self.boxes) - self.leaving

    @property
    def teu(self) -> int:
        return self.layer.teu

    @property
    def reefer(self) -> bool:
        return not self.layer.dry

    @property
    def legs(self) -> range:
        return range(self.layer.start, self.destination)

    @property
    def choosy(self) -> bool:
        """It can go in some spots only."""
        return self.reefer or self.length == 45 or self.only is not None

    def suits(self, spot: Spot) -> bool:
        return (
            len(spot.stacks) == self.layer.teu
            and (self.layer.dry or spot.plugs > 0)
            and (self.length != 45 or spot.allows_45)
            and self.only in (None, spot)
        )


Stowage = dict[Spot, dict[Kind, int]]


def weight_unit(kinds: Iterable[Kind]) -> float:
    """Whatever of these is loaded on a stack weighs a multiple of this."""
    return math.gcd(*(2 * kind.weight // kind.teu for kind in kinds)) / 2 or 1


@dataclass(frozen=True, eq=False)
class Stage:
    ports: tuple[str, ...]  # this port and the later ones
    stacks: list[Stack]  # cut off below any blocked slot
    spots: dict[tuple[int, int], Spot]  # by bay and row
    cells: list[list[Spot]]  # the spots of one row of one bay pair, 20 ft ones first
    limits: tuple[int, int]  # fore-aft, port-starboard
    leg_tiers: list[int]  # leg q runs from port q to the next
    leg_weight: list[float]
    one_flow_per_stack: bool
    fixed: tuple[Placement, ...]  # through, loaded and pinned boxes, and those beneath them
    base: list[tuple[Spot, Kind]]  # the same, as kinds of one box
    kinds: list[list[Kind]]  # to be stowed, by loading port; later ports' only to look ahead
    before: frozenset[tuple[int, int]] | None  # last stage's (stack, destination), own flows
    vacated: list[tuple[Spot, int]]  # where boxes held by number stood, and their destinations
    goal: Goal

    @cached_property
    def has_forties(self) -> bool:
        return any(kind.teu == 2 for kinds in self.kinds for kind in kinds)

    @cached_property
    def weight_unit(self) -> float:
        return weight_unit(kind for kinds in self.kinds for kind in kinds)

    def fixed_tilt(self) -> tuple[float, float]:
        return (
            sum(kind.weight * spot.fore for spot, kind in self.base),
            sum(kind.weight * spot.port for spot, kind in self.base),
        )

    def clash(self, a: Layer, b: Layer) -> bool:
        """Whether two layers may not share a stack."""
        low, high = (a, b) if a < b else (b, a)
        if not low.aboard(high.start):
            return False
        if self.one_flow_per_stack and (low.origin, low.nearness) != (high.origin, high.nearness):
            return True
        no_rehandle = low.nearness <= high.nearness
        twenty_not_on_forty = low.teu <= high.teu
        return not (no_rehandle and twenty_not_on_forty)
