"""A stowage in the making, with running totals so that a trial move is cheap to judge."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

from solver.problem.goal import Cost, rank
from solver.problem.stage import Kind, Layer, Spot, Stage, Stowage

Key = TypeVar("Key")


class Score(NamedTuple):
    """The priorities in order; lower is better."""

    unplaced_pins: int
    excess: float
    later_excess: float
    ashore: int
    priority_ashore: int
    later_ashore: int
    goal: tuple[int, ...]

    @property
    def trouble(self) -> tuple[float, ...]:
        """All that outranks the goal."""
        return self[:-1]


class Layout:
    """Every rule but balance holds between changes, provided that `room` is asked first."""

    def __init__(self, stage: Stage) -> None:
        legs = len(stage.leg_tiers)
        self.stage = stage
        self.horizon = 0  # the last port whose boxes are in play
        self.at: Stowage = {spot: {} for spot in stage.spots.values()}
        self.waiting = {kind: kind.count for kinds in stage.kinds for kind in kinds}
        self.layers: list[dict[Layer, int]] = [{} for _ in stage.stacks]
        self.height = [[0] * legs for _ in stage.stacks]
        self.weight = [[0.0] * legs for _ in stage.stacks]
        self.cargo = [0.0] * legs
        self.tilt = [0.0] * legs, [0.0] * legs  # fore less aft, port less starboard
        self.flows: list[dict[int, int]] = [{} for _ in stage.stacks]  # this port's only
        self.displaced = {kind: sum(kind.was.values()) for kind in stage.kinds[0]}
        self.moved = sum(max(0, n - kind.leaving) for kind, n in self.displaced.items())
        self.f1, self.f2 = 0, len(stage.before or ())
        for spot, kind in stage.base:
            self._tally(spot, kind, 1)

    def put(self, spot: Spot, kind: Kind, n: int = 1) -> None:
        """Add boxes, or take them off if `n` is negative."""
        pile = self.at[spot]
        had = pile.get(kind, 0)
        _count(pile, kind, n)
        self.waiting[kind] -= n
        if was := kind.was.get(spot):
            old = self.displaced[kind]
            self.displaced[kind] = new = old + min(was, had) - min(was, had + n)
            self.moved += max(0, new - kind.leaving) - max(0, old - kind.leaving)
        self._tally(spot, kind, n)

    def _tally(self, spot: Spot, kind: Kind, n: int) -> None:
        legs, kg, before = kind.legs, n * kind.weight, self.stage.before
        share = kg / len(spot.stacks)
        for s in spot.stacks:
            height, weight = self.height[s], self.weight[s]
            self.f1 -= height[0] > 0
            for leg in legs:
                height[leg] += n
                weight[leg] += share
            self.f1 += height[0] > 0
            _count(self.layers[s], kind.layer, n)
            if kind.origin == 0:
                entered = _count(self.flows[s], kind.destination, n)
                if entered and before is not None:
                    self.f2 += -entered if (s, kind.destination) in before else entered
        fore, port = self.tilt
        for leg in legs:
            self.cargo[leg] += kg
            fore[leg] += kg * spot.fore
            port[leg] += kg * spot.port

    def space(self, spot: Spot, kind: Kind) -> tuple[int, float]:
        """Slots and kilograms left for this kind, if the piles were level and plugs no object."""
        stage, slots, kg = self.stage, 99, float("inf")
        start, end = kind.layer.start, kind.destination
        for s in spot.stacks:
            stack, height = stage.stacks[s], self.height[s]
            if height[start] >= stack.tiers:
                return 0, 0
            for layer in self.layers[s]:
                if stage.clash(layer, kind.layer):
                    return 0, 0
            for leg in range(start, end):
                slots = min(slots, min(stack.tiers, stage.leg_tiers[leg]) - height[leg])
            kg = min(kg, stack.weight_kg - max(self.weight[s][start:end]))
        return slots, kg * len(spot.stacks)

    def room(self, spot: Spot, kind: Kind) -> tuple[int, float]:
        """Slots and kilograms that boxes of this kind's layer can take now, by every rule."""
        slots, kg = self.space(spot, kind) if kind.suits(spot) else (0, 0)
        if slots <= 0:
            return 0, 0
        own, first = kind.layer, spot.stacks[0]
        if own.teu == 2 and not self.level(spot, own.start):
            return 0, 0
        if kind.reefer:
            slots = min(slots, spot.plugs - self.top(first, own))
        for s in spot.stacks:
            for layer in self.layers[s]:
                if layer > own and own.aboard(layer.start):
                    if layer.teu > own.teu:  # one more 20 would tip the 40 above it
                        return 0, 0
                    if not layer.dry:
                        slots = min(slots, spot.plugs - self.top(s, layer))
        return slots, min(kg, self.draught_left(kind))

    def unfilled(self, leg: int) -> list[Spot]:
        """The spots with a free slot."""
        free = [
            h[leg] < stack.tiers for h, stack in zip(self.height, self.stage.stacks, strict=True)
        ]
        return [spot for spot in self.at if free[spot.stacks[0]] and free[spot.stacks[-1]]]

    def fits(self, spot: Spot, kind: Kind) -> bool:
        slots, kg = self.room(spot, kind)
        return slots > 0 and kg >= kind.weight

    def draught_left(self, kind: Kind) -> float:
        """Kilograms to the tightest cargo-weight limit on this kind's legs."""
        return min(self.stage.leg_weight[leg] - self.cargo[leg] for leg in kind.legs)

    def level(self, pair: Spot, leg: int) -> bool:
        a, b = pair.stacks
        return self.height[a][leg] == self.height[b][leg]

    def top(self, stack: int, layer: Layer) -> int:
        """How high a stack stands, up to and including a layer."""
        own = self.layers[stack]
        return sum(n for below, n in own.items() if below <= layer and below.aboard(layer.start))

    def sound(self, cell: int) -> bool:
        """Whether a cell keeps every rule, after a change that didn't ask `room`."""
        stage = self.stage
        for spot in stage.cells[cell]:
            for kind in self.at[spot]:
                layer = kind.layer
                if not kind.suits(spot) or self.draught_left(kind) < 0:
                    return False
                if kind.teu == 2 and not self.level(spot, layer.start):
                    return False
                if kind.reefer and self.top(spot.stacks[0], layer) > spot.plugs:
                    return False
                for s in spot.stacks:
                    stack = stage.stacks[s]
                    if any(stage.clash(layer, other) for other in self.layers[s]) or any(
                        self.height[s][leg] > min(stack.tiers, stage.leg_tiers[leg])
                        or self.weight[s][leg] > stack.weight_kg
                        for leg in kind.legs
                    ):
                        return False
        return True

    def overs(self, leg: int, fore: float = 0, port: float = 0) -> tuple[float, float]:
        """Kilograms beyond each balance limit, if so much more were fore and to port."""
        lengthwise = abs(self.tilt[0][leg] + fore) - self.stage.limits[0]
        across = abs(self.tilt[1][leg] + port) - self.stage.limits[1]
        return max(0.0, lengthwise), max(0.0, across)

    def excess(self, leg: int, fore: float = 0, port: float = 0) -> float:
        return sum(self.overs(leg, fore, port))

    def ashore(self, origin: int) -> Iterator[tuple[Kind, int]]:
        return ((k, n) for k in self.stage.kinds[origin] if (n := self.waiting[k]))

    @property
    def cost(self) -> Cost:
        return Cost(self.moved, self.f2, self.f1)

    def score(self) -> Score:
        left, later = list(self.ashore(0)), range(1, self.horizon + 1)
        return Score(
            sum(n for kind, n in left if kind.only),
            self.excess(0),
            sum(self.excess(leg) for leg in later),
            sum(n for _, n in left),
            sum(n * kind.priority for kind, n in left),
            sum(n for origin in later for _, n in self.ashore(origin)),
            rank(self.stage.goal, self.cost),
        )

    def last_port(self) -> int:
        """The latest loading port with a box in the layout, or the horizon if that is later."""
        ports = range(self.horizon + 1, len(self.stage.kinds))
        placed = (q for q in ports for k in self.stage.kinds[q] if self.waiting[k] < k.count)
        return max(placed, default=self.horizon)

    def forget_after(self, port: int) -> bool:
        """Take out the boxes of later ports; false if there were none."""
        later = [
            (s, k, n) for s, pile in self.at.items() for k, n in pile.items() if k.origin > port
        ]
        for spot, kind, n in later:
            self.put(spot, kind, -n)
        return bool(later)

    def snapshot(self) -> Stowage:
        return {spot: dict(pile) for spot, pile in self.at.items()}

    def restore(self, stowage: Stowage) -> None:
        """Make the spots that `stowage` names hold just what it says."""
        for spot, wanted in stowage.items():
            pile = self.at[spot]
            if pile != wanted:
                for kind in {**pile, **wanted}:
                    if change := wanted.get(kind, 0) - pile.get(kind, 0):
                        self.put(spot, kind, change)


def _count(counts: dict[Key, int], key: Key, n: int) -> int:
    """Add to a count, keeping no zeros. Returns 1 if the key appeared, and -1 if it went."""
    had = counts.get(key, 0)
    if had + n:
        counts[key] = had + n
        return int(had == 0)
    return -1 if counts.pop(key, 0) else 0
