"""What a box may stand on, and how many tiers the ship takes.

No box stands on one that leaves first, or on one that must be on top. A 20 never stands on a
longer box, and a long box only on level stacks. Under the paper rules a stack holds one flow.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import combinations

from solver.domain import Box
from solver.mip import Terms, ones, total
from solver.problem import Kind, Layer, Pile, Rule, Spot, Stage, Stowed, Variables
from solver.text import Message, msg

LEVEL_MM = 50


class StackingRule(Rule):
    """Judges each box by its tier and by what it stands on."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.one_flow = not stage.policy.mixes_flows
        self.floors = stage.floors
        self.tiers = [
            min(stage.stacks[s].tiers for s in spot.stacks) for spot in stage.spots.values()
        ]

    @staticmethod
    def trait(box: Box) -> Hashable:
        return box.tops_stack

    def allows(self, box: Stowed) -> bool:
        if box.level > self.tiers[box.spot.index]:
            return False
        for under in box.below:
            if under and self._forbids(under.kind.layer, box.kind.layer):
                return False
        return box.kind.teu == 1 or self._is_level(box.spot, *box.below)

    def _forbids(self, low: Layer, high: Layer) -> bool:
        """Say whether one layer may not be above another, with both aboard."""
        if low.minus_end > high.minus_end or low.teu > high.teu or low.tops_stack:
            return True
        return self.one_flow and (low.origin, low.minus_end) != (high.origin, high.minus_end)

    def _clash(self, a: Layer, b: Layer) -> bool:
        """Say whether two layers may not share a stack."""
        low, high = (a, b) if a < b else (b, a)
        return low.end > high.start and self._forbids(low, high)

    def _is_level(self, pair: Spot, fore: Stowed | None, aft: Stowed | None) -> bool:
        if fore and aft:
            return fore.level == aft.level and abs(fore.top - aft.top) <= LEVEL_MM
        first, second = pair.stacks
        return fore is aft and abs(self.floors[first] - self.floors[second]) <= LEVEL_MM

    def free_slots(self, pile: Pile, spot: Spot, layer: Layer) -> float:
        start, end, highest = layer.start, layer.end, 0
        for side in spot.sides:
            highest = max(highest, *pile.levels(side)[start:end])
        if highest < self.tiers[spot.index]:
            for box in pile.in_stacks(spot):
                kind = box.kind
                if kind.start < end and start < kind.end and self._clash(kind.layer, layer):
                    return 0
        return self.tiers[spot.index] - highest

    def takes_one(self, pile: Pile, spot: Spot, layer: Layer) -> bool:
        if layer.teu == 2:
            return self._is_level(spot, pile.peaks(0)[layer.start], pile.peaks(1)[layer.start])
        peaks = pile.peaks(spot.sides[0])[layer.start : layer.end]
        return not any(box and box.kind.teu == 2 for box in peaks)

    def add_rows(self, model: Variables) -> None:
        for stack, base, side in model.stacks():
            layers, levels = model.layers(stack), base.levels(side)
            for leg in model.ports:
                free = max(0, self.stage.stacks[stack].tiers - levels[leg])
                model.program.add("stack_height", ones(model.aboard(stack, leg)), high=free)
            for layer, own in layers.items():
                if layer.tops_stack:
                    model.program.add("no_overstow", ones(own), high=1)
            for a, b in combinations(layers, 2):
                if self._clash(a, b):
                    both = ones(model.any_of(stack, layers[layer]) for layer in (a, b))
                    model.program.add("stacking_order", both, high=1)
        for pair in model.spots:
            for leg in model.ports if len(pair.stacks) == 2 else ():
                self._level_rows(model, pair, leg)

    def _level_rows(self, model: Variables, pair: Spot, leg: int) -> None:
        fore, aft = (model.aboard(stack, leg) for stack in pair.stacks)
        if not (longs := [v for v, k in fore.items() if k.teu == 2 and k.start == leg]):
            return
        flag, base = model.any_of(pair.stacks[0], longs), model.base[pair.cell]
        twenties = {v: kind for v, kind in (fore | aft).items() if kind.teu == 1}
        count: Terms = {v: 1 if v in fore else -1 for v in twenties}
        step = base.levels(0)[leg] - base.levels(1)[leg]
        tops = [base.tops(side, self.floors[s])[leg] for side, s in enumerate(pair.stacks)]
        # With as many boxes on each side, only what they have above the lowest height counts.
        lowest = min((kind.height for kind in twenties.values()), default=0)
        rise: Terms = {v: count[v] * (kind.height - lowest) for v, kind in twenties.items()}
        gap = tops[0] - tops[1] - step * lowest
        tiers = max(self.stage.stacks[stack].tiers for stack in pair.stacks)
        for sign in 1, -1:
            model.only_if(flag, "no_floating", total((sign, count)), -sign * step, tiers)
            most = tiers * max([0, *(sign * mm for mm in rise.values())])
            model.only_if(flag, "level_stacks", total((sign, rise)), LEVEL_MM - sign * gap, most)

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        free = [box for box in refused if box.level <= self.tiers[box.spot.index]]
        if not free:
            return msg("ashore.full", teu=kind.teu)
        under = [(box, lower.kind) for box in free for lower in box.below if lower]
        ordered = {box for box, lower in under if self._forbids(lower.layer, box.kind.layer)}
        if len(ordered) < len(free):
            return msg("ashore.no_level_pair" if kind.teu == 2 else "ashore.tips", teu=kind.teu)
        if all(lower.layer.tops_stack for _, lower in under):
            return msg("ashore.no_overstow")
        return msg("ashore.order", destination=self.stage.ports[kind.end])
