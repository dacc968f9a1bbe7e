"""Each stack keeps its weight limit, and each leg its limit on cargo."""

from __future__ import annotations

import math
from collections.abc import Sequence

from solver.problem import Kind, Layer, Pile, Rule, Spot, Stage, Stowed, Variables
from solver.text import Message, msg, tonnes, tonnes_up


class WeightRule(Rule):
    """Limits each stack's weight, and each leg's cargo."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.limits = [[stage.stacks[s].weight_kg for s in p.stacks] for p in stage.spots.values()]

    def suits(self, kind: Kind, spot: Spot) -> bool:
        return kind.kg <= kind.teu * min(self.limits[spot.index])

    def allows(self, box: Stowed) -> bool:
        limits = self.limits[box.spot.index]
        return box.loads[0] <= limits[0] and box.loads[-1] <= limits[-1]

    def is_tight(self, box: Stowed) -> bool:
        return self._over(box) + self.stage.tolerance_kg * _shares(box) > 0

    def _over(self, box: Stowed) -> float:
        limits = self.limits[box.spot.index]
        return max(box.loads[0] - limits[0], box.loads[-1] - limits[-1])

    def spare_kg(self, pile: Pile, spot: Spot, layer: Layer) -> float:
        spare, limits = math.inf, self.limits[spot.index]
        for side in spot.sides:
            spare = min(spare, limits[-side] - max(pile.loads(side)[layer.start : layer.end]))
        return spare * layer.teu

    def cargo_limit(self, leg: int) -> float:
        limit = self.stage.legs[leg].max_cargo_kg
        return math.inf if limit is None else limit

    def add_rows(self, model: Variables) -> None:
        for stack, base, side in model.stacks():
            limit, loads = self.stage.stacks[stack].weight_kg, base.loads(side)
            for leg in model.ports:
                kg = {v: kind.kg / kind.teu for v, kind in model.aboard(stack, leg).items()}
                model.program.add_weights("stack_weight", kg, high=max(0, limit - loads[leg]))

    def why_unsuited(self, kind: Kind, spots: Sequence[Spot]) -> Message:
        most = kind.teu * max(min(self.limits[spot.index]) for spot in spots)
        return msg("ashore.too_heavy", weight=tonnes(kind.kg), limit=tonnes(most))

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        short = kind.teu * min(map(self._over, refused))
        return msg(
            "ashore.stack_weight", spare=tonnes(max(0, kind.kg - short)), short=tonnes_up(short)
        )

    def why_overloaded(self, leg: int, short_kg: float) -> Message:
        limit = tonnes(self.cargo_limit(leg))
        return msg(
            "ashore.draught", port=self.stage.ports[leg], limit=limit, short=tonnes_up(short_kg)
        )


def _shares(box: Stowed | None) -> float:
    """Count the boxes that weigh on a stack, up to this one. A long box counts half."""
    return 1 / box.kind.teu + _shares(box.below[0]) if box else 0.0
