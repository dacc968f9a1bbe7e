"""The variables of a repair: how many boxes of each kind go in each spot of a few cells.

The order within a stack follows from the layers, so no variable names a tier.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from solver.mip import Program, Terms, ones, total
from solver.problem.pile import Pile
from solver.problem.stage import Kind, Layer, Spot, weight_unit
from solver.problem.stowage import Stowage

_FEW = 6  # up to so many variables, a row for each tightens a flag more than it costs


class Neighbourhood(NamedTuple):
    """What a repair may change."""

    cells: Sequence[int]
    ports: range  # earlier ports' boxes stay beneath, and later ports' are not seen
    waiting: dict[Kind, int]  # boxes ashore to try as well
    reach: frozenset[Spot] | None = None  # today's boxes leave only these spots; None for any


class Figure(NamedTuple):
    """Something to minimise, and its value in the stowage as it is."""

    terms: Terms
    now: float
    whole: bool = True

    def at(self, values: list[float]) -> Figure:
        """Return the figure with its value in a solution."""
        return self._replace(now=sum(c * values[v] for v, c in self.terms.items()))


class Variables:
    """The variables of one repair, and the ways in which rules and goal terms read them."""

    def __init__(self, stowage: Stowage, around: Neighbourhood, slots: bool) -> None:
        """With `slots`, the variables also tell which of today's boxes keep theirs."""
        self.stowage, self.stage, self.around = stowage, stowage.stage, around
        self.program, self.ports = Program(), around.ports
        self.spots = [spot for cell in around.cells for spot in self.stage.cells[cell]]
        self.base: dict[int, Pile] = {}  # by cell: what stays beneath
        self.now: Counter[tuple[Spot, Kind]] = Counter()
        for cell in around.cells:
            pile, stacker = stowage.piles[cell], stowage.stacker
            first = around.ports.start
            self.base[cell] = stacker.until(pile, first - 1) if first else stacker.bare[cell]
            own = (box for box in pile.loose if box.kind.start in around.ports and box.kind.real)
            self.now.update((box.spot, box.kind) for box in own)
        self.pool, kept = Counter(around.waiting), Counter[tuple[Spot, Kind]]()
        for (spot, kind), count in self.now.items():
            if around.reach is not None and not kind.start and spot not in around.reach:
                kept[spot, kind] = min(count, len(kind.last_levels.get(spot, ())))
            self.pool[kind] += count
        loose = self.pool.copy()
        for (_, kind), count in kept.items():
            loose[kind] -= count

        self.x: dict[tuple[Spot, Kind], int] = {}
        self.inside: dict[int, dict[int, Kind]] = {s: {} for p in self.spots for s in p.stacks}
        self._flags: dict[tuple[int, ...], int] = {}
        for spot in self.spots:
            for kind, count in loose.items():
                if kind.teu == len(spot.stacks):
                    self._offer(spot, kind, count, kept[spot, kind])
        self.values = {v: float(self.now[key]) for key, v in self.x.items()}
        # By spot, a binary for each of today's boxes that could keep its slot there.
        self.stays: dict[Spot, dict[int, tuple[Kind, int]]] = {}
        for (spot, kind), v in self.x.items() if slots else ():
            if not kind.start and spot in kind.last_levels:
                self._keep_slots(spot, kind, v)
        self.left = {kind: self.program.variable(count) for kind, count in self.pool.items()}
        rows = {kind: {v: 1.0} for kind, v in self.left.items()}
        for (_, kind), v in self.x.items():
            rows[kind][v] = 1
        for kind, row in rows.items():
            self.program.add("every_box_counted", row, self.pool[kind], self.pool[kind])

    def _offer(self, spot: Spot, kind: Kind, loose: int, kept: int) -> None:
        rulebook = self.stowage.rulebook
        if not loose + kept or (kind.restricted and not rulebook.suits(kind, spot)):
            return
        room = rulebook.room(self.base[spot.cell], spot, kind.layer)
        most = int(min(loose + kept, room.slots, room.kg // kind.kg))
        if most > 0 and room.mm >= kind.height:
            v = self.x[spot, kind] = self.program.variable(most)
            for stack in spot.stacks:
                self.inside[stack][v] = kind
            if kept:
                self.program.add("kept", {v: 1}, kept)

    def _keep_slots(self, spot: Spot, kind: Kind, count: int) -> None:
        """Let a box keep its level if the boxes that must be beneath it, or may be, allow that."""
        stack, own = spot.stacks[0], {}
        tiers, floor = self.stage.stacks[stack].tiers, self.base[spot.cell].levels(spot.sides[0])[0]
        aboard = self.aboard(stack, 0)
        beneath = ones(v for v, other in aboard.items() if other.order < kind.order)
        up_to = {v: -1.0 for v, other in aboard.items() if other.order <= kind.order}
        for level in kind.last_levels[spot]:
            if level > floor:
                stays = self.program.variable(1)
                own[stays] = kind, level
                self.only_if(stays, "keeps_slot", beneath, level - 1 - floor, tiers - floor)
                self.only_if(stays, "keeps_slot", up_to, floor - level, 0)
        self.program.add("keeps_slot", ones(own) | {count: -1}, high=0)
        self.stays.setdefault(spot, {}).update(own)

    def stacks(self) -> list[tuple[int, Pile, int]]:
        """List each stack with the pile that stays beneath, and its side of that pile."""
        singles = (spot for spot in self.spots if len(spot.stacks) == 1)
        return [(spot.stacks[0], self.base[spot.cell], spot.sides[0]) for spot in singles]

    def aboard(self, stack: int, leg: int) -> dict[int, Kind]:
        """Return the variables of a stack that count on a leg."""
        return {v: kind for v, kind in self.inside[stack].items() if kind.start <= leg < kind.end}

    def layers(self, stack: int) -> dict[Layer, list[int]]:
        """Return a stack's variables by layer, from the bottom up."""
        layers: dict[Layer, list[int]] = {}
        for v, kind in self.inside[stack].items():
            layers.setdefault(kind.layer, []).append(v)
        return dict(sorted(layers.items()))

    def any_of(self, stack: int, variables: Sequence[int]) -> int:
        """Return a binary that is 1 if any of these, all aboard together, is above 0."""
        program, key = self.program, tuple(variables)
        if len(key) == 1 and program.upper[key[0]] == 1:
            return key[0]
        if key not in self._flags:
            flag = self._flags[key] = program.variable(1)
            most = min(self.stage.stacks[stack].tiers, sum(program.upper[v] for v in key))
            program.add("any_box", ones(key) | {flag: -most}, high=0)
            for v in key if len(key) <= _FEW else ():
                if program.upper[v] < most:
                    program.add("any_box", {v: 1, flag: -program.upper[v]}, high=0)
        return self._flags[key]

    def only_if(self, flag: int, rule: str, row: Terms, high: float, most: float) -> None:
        """Add `row <= high` for when a binary is 1. The row can never exceed `most`."""
        if most > high:
            self.program.add(rule, total((1, row), (most - high, {flag: 1})), high=most)

    def stacks_opened(self, leg: int) -> Figure:
        """Count the stacks that would be empty on a leg but for the model's boxes."""
        opened: Terms = {}
        now = 0
        for stack, base, side in self.stacks():
            if (aboard := self.aboard(stack, leg)) and not base.levels(side)[leg]:
                flag = self.any_of(stack, list(aboard))
                opened[flag] = opened.get(flag, 0) + 1
                now += any(self.values[v] for v in aboard)
                kg = {v: kind.kg / kind.teu for v, kind in aboard.items()}
                unit = weight_unit(aboard.values())
                usable = self.stage.stacks[stack].weight_kg // unit * unit
                self.program.add_weights("f1", total((1, kg), (-usable, {flag: 1})), high=0)
        return Figure(opened, now)
