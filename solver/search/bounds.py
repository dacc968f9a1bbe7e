"""Lower bounds from counting alone, which hold under every rule set."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from solver.problem import WEIGHT, Cost, Kind, Layer, Pile, Spot, Stowage, Stowed, weight_unit

Sailing = Sequence[tuple[Kind, int]]  # kinds, and how many boxes of each


def fewest(sizes: Iterable[float], amount: float) -> int:
    """Count how many of these it takes to make up an amount; one more than all if they don't."""
    taken = 0
    for size in sorted(sizes, reverse=True) if amount > 0 else ():
        amount, taken = amount - size, taken + 1
        if amount <= 0:
            break
    return taken + (amount > 0)


class Capacity:
    """What one port could load on top of these piles."""

    def __init__(self, stowage: Stowage, piles: Sequence[Pile], port: int) -> None:
        self.rulebook, self.stage, self.piles, self.port = (
            stowage.rulebook,
            stowage.stage,
            piles,
            port,
        )
        self.singles = self.stage.spots_by_teu[1]
        self._cargo = sum(pile.sums[:, WEIGHT] for pile in piles)

    @classmethod
    def bare(cls, stowage: Stowage) -> Capacity:
        """Measure today's capacity, with only the fixed boxes aboard."""
        return cls(stowage, stowage.stacker.bare, 0)

    def _tiers(self, stack: int, legs: Iterable[int]) -> int:
        limits = (self.stage.legs[leg].max_tiers for leg in legs)
        return min([self.stage.stacks[stack].tiers, *(n for n in limits if n is not None)])

    def leg_kg(self, leg: int) -> float:
        """Return what a leg's limit on cargo leaves for the port to load."""
        return float(self.rulebook.cargo_limits[leg] - self._cargo[leg])  # type: ignore[index]

    def stowable(self, kind: Kind) -> bool:
        """Say whether one such box could go anywhere, if no other loose box were in its way."""
        if any(self.leg_kg(leg) < kind.kg for leg in kind.legs):
            return False
        for spot in self.stage.spots_by_teu[kind.teu]:
            room = self.rulebook.room(self.piles[spot.cell], spot, kind.layer)
            fits = room.slots > 0 and room.kg >= kind.kg and room.mm >= kind.height
            if fits and self.rulebook.suits(kind, spot):
                return True
        return False

    def free(self, leg: int) -> tuple[int, float]:
        """Return the TEU and kilograms that the port could still load for a leg."""
        slots, kg, unit = 0, 0.0, weight_unit(self.stage.kinds[self.port])
        lowest = min((kind.height for kind in self.stage.kinds[self.port]), default=1)
        on_leg = Layer(self.port, 1, -leg - 1, False, self.port, leg, leg + 1)
        for spot in self.singles:
            (stack,), (side,), pile = spot.stacks, spot.sides, self.piles[spot.cell]
            top, mm = pile.peaks(side)[leg], self.rulebook.spare(pile, spot, on_leg)[1]
            free = self._tiers(stack, [leg]) - (top.level if top else 0)
            if (free := int(min(free, mm / lowest))) > 0:
                load = top.loads[-side] if top else 0
                slots += free
                kg += max(0, self.stage.stacks[stack].weight_kg - load) // unit * unit
        return slots, min(kg, self.leg_kg(leg))

    def least_ashore(self) -> int:
        """Bound how many of the port's boxes must stay."""
        own = self.stage.kinds[self.port]
        kinds = [kind for kind in own if self.stowable(kind)]
        hopeless, surplus = sum(k.count for k in own) - sum(k.count for k in kinds), 0
        for leg in range(self.port, max((kind.end for kind in kinds), default=0)):
            boxes = [kind for kind in kinds if kind.end > leg for _ in range(kind.count)]
            sizes = [k.teu for k in boxes], [k.kg for k in boxes]
            for size, room in zip(sizes, self.free(leg), strict=True):
                surplus = max(surplus, fewest(size, sum(size) - max(room, 0)))
        return hopeless + surplus

    def least_stacks(self, sailing: Sailing) -> int:
        """Bound the stacks in use on leaving, with these boxes aboard."""
        tops = {s: self.piles[s.cell].peaks(s.sides[0])[self.port] for s in self.singles}
        empty = [spot.stacks[0] for spot, top in tops.items() if not top]
        stacks, least = self.stage.stacks, 0
        for end in sorted({kind.end for kind, _ in sailing}):
            boxes = [(kind, n) for kind, n in sailing if kind.end >= end]
            layers, legs = dict.fromkeys(kind.layer for kind, _ in boxes), range(self.port, end)
            unit = weight_unit(kind for kind, _ in boxes)
            slots: float = sum(kind.teu * n for kind, n in boxes)
            kg: float = sum(kind.kg * n for kind, n in boxes)
            for spot, top in tops.items():
                (stack,) = spot.stacks
                free = self._tiers(stack, legs) - top.level if top else 0
                if top and free > 0 and any(self._takes(spot, layer) for layer in layers):
                    slots -= free
                    kg -= (stacks[stack].weight_kg - top.loads[-spot.sides[0]]) // unit * unit
            least = max(
                least,
                fewest((self._tiers(stack, legs) for stack in empty), slots),
                fewest((stacks[stack].weight_kg // unit * unit for stack in empty), kg),
            )
        return len(tops) - len(empty) + least

    def _takes(self, single: Spot, layer: Layer) -> bool:
        """Say whether a stack has room for a layer, alone or with its pair."""
        spot = single if layer.teu == 1 else self.stage.cells[single.cell][-1]
        pile = self.piles[single.cell]
        return len(spot.stacks) == layer.teu and self.rulebook.room(pile, spot, layer).slots > 0

    def _stacks_for(self, flow: Sailing) -> int:
        """Count the empty stacks that one flow's boxes fill."""
        stacks, legs = self.stage.stacks, flow[0][0].legs
        return max(
            fewest(
                (self._tiers(s, legs) for s in range(len(stacks))), sum(k.teu * n for k, n in flow)
            ),
            fewest((stack.weight_kg for stack in stacks), sum(k.kg * n for k, n in flow)),
        )

    def least_cost(self, sailing: Sailing) -> Cost:
        """Bound f1 and f2 for these of today's boxes."""
        stage = self.stage
        sailing = [(kind, n) for kind, n in sailing if n]
        flows: dict[int, list[tuple[Kind, int]]] = {}
        for kind, n in sailing:
            flows.setdefault(kind.end, []).append((kind, n))
        own = {
            (s, k.end)
            for k, spot, _ in stage.fixed_placed
            if not k.layer.origin
            for s in spot.stacks
        }
        fixed = Counter(end for _, end in own)
        needs = {end: self._stacks_for(flow) for end, flow in flows.items()}
        f1, f2 = self.least_stacks(sailing), 0
        if not stage.policy.mixes_flows:
            opened = sum(max(0, need - fixed[end]) for end, need in needs.items())
            f1 = max(f1, self.least_stacks([]) + opened)
        if stage.last_flows is not None:
            had = Counter(end for _, end in stage.last_flows)
            for end in had.keys() | flows.keys():
                most = fixed[end] + sum(kind.teu * n for kind, n in flows.get(end, ()))
                f2 += max(0, needs.get(end, 0) - had[end], had[end] - most)
        return Cost(f2=f2, f1=f1)


def is_as_full_as_can_be(stowage: Stowage) -> bool:
    """Say whether counting shows that no other choice of boxes to leave would be better."""
    if not (left := stowage.ashore()):
        return True
    bare, today = Capacity.bare(stowage), stowage.ashore(0)
    aboard = (k.priority for k in stowage.stage.kinds[0] if stowage.waiting.get(k, 0) < k.count)
    lowest = min(aboard, default=math.inf)
    outranked = any(kind.priority > lowest and bare.stowable(kind) for kind in set(today))
    if outranked or any(kind.must_sail for kind in left):
        return False
    if today and len(today) > bare.least_ashore():
        return False
    return len(left) == len(today) or len(left) <= _least_ashore_overall(stowage)


def _least_ashore_overall(stowage: Stowage) -> int:
    """Bound how many boxes of all ports together must stay, whichever they are."""
    bare, stage = Capacity.bare(stowage), stowage.stage
    hopeless = {kind for kind in stowage.waiting if not bare.stowable(kind)}
    kinds = [kind for own in stage.kinds for kind in own if kind not in hopeless]
    surplus, unit = 0, stage.weight_unit
    most_kg = sum(stack.weight_kg // unit * unit for stack in stage.stacks)
    for leg in range(len(stage.legs)):
        boxes = [kind for kind in kinds if leg in kind.legs for _ in range(kind.count)]
        teu, kg = [kind.teu for kind in boxes], [kind.kg for kind in boxes]
        room = bare.free(leg)[0], max(0, min(most_kg, bare.leg_kg(leg)))
        surplus = max(surplus, fewest(teu, sum(teu) - room[0]), fewest(kg, sum(kg) - room[1]))
    return sum(kind.count for kind in hopeless) + surplus


def least_reslotted(stowage: Stowage) -> int:
    """Bound the slot changes of a plan that loads every box within limits.

    The stowage must be the last plan as it was taken up, gaps and all. A gap's cell needs a box
    from elsewhere, or else every box above the gap changes slot; and each box that changes slot
    leaves one cell and enters one.
    """
    stage = stowage.stage
    today = stage.kinds[0]
    if any(stowage.waiting.get(kind, 0) > kind.count - kind.slots_to_keep for kind in today):
        # The last plan breaks a rule now. Some box must change, unless one that leaves cures it.
        return int(not stage.vacated and not any(kind.leaving for kind in today))
    new = sum(kind.count - kind.slots_to_keep for kind in today)
    covers = []
    for pile in stowage.piles:
        over_a_gap: set[Stowed] = set()
        for box in stowage.stacker.until(pile, 0).loose if pile.gaps else ():
            if box.kind.is_gap or not over_a_gap.isdisjoint(box.below):
                over_a_gap.add(box)
        if cover := sum(box.kind.real and not box.kind.leaving for box in over_a_gap):
            covers.append(cover)
    covers.sort()
    changes = 0
    while sum(covers[: max(0, len(covers) - changes - new)]) > changes:
        changes += 1
    if not changes and not new and not any(kind.leaving for kind in today):
        stowage.refresh()
        return int(any(breach.leg == 0 for breach in stowage.breaches()))
    return changes
