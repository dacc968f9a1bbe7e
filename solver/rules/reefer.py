"""A live reefer needs a tier with a plug."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from solver.domain import Box
from solver.mip import ones
from solver.problem import Kind, Rule, Spot, Stowed, Variables
from solver.text import Message, msg


class ReeferRule(Rule):
    @staticmethod
    def trait(box: Box) -> Hashable:
        return box.reefer

    def applies(self) -> bool:
        return self.stage.has(self.trait)

    def _plugs(self, spot: Spot) -> int:
        return max(self.stage.stacks[stack].plugs for stack in spot.stacks)

    def suits(self, kind: Kind, spot: Spot) -> bool:
        return not kind.box.reefer or self._plugs(spot) > 0

    def allows(self, box: Stowed) -> bool:
        return not box.kind.box.reefer or box.level <= self._plugs(box.spot)

    def add_rows(self, model: Variables) -> None:
        """Count the plugged tiers that a layer's reefers find taken, were they its lowest boxes."""
        for spot in model.spots:
            stack, plugs = spot.stacks[0], self._plugs(spot)
            tiers, levels = (
                self.stage.stacks[stack].tiers,
                model.base[spot.cell].levels(spot.sides[0]),
            )
            for layer, own in model.layers(stack).items():
                kinds = model.aboard(stack, layer.start)
                reefers = [v for v in own if kinds[v].box.reefer]
                if reefers and layer.teu == len(spot.stacks):
                    taken = [v for v, kind in kinds.items() if kind.layer < layer]
                    taken += [
                        v
                        for v, (kind, level) in model.stays.get(spot, {}).items()
                        if kind.layer == layer and level <= plugs and not kind.box.reefer
                    ]
                    row, free = ones([*taken, *reefers]), plugs - levels[layer.start]
                    model.only_if(model.any_of(stack, reefers), "reefer_plug", row, free, tiers)

    def why_unsuited(self, kind: Kind, spots: Sequence[Spot]) -> Message:
        return msg("ashore.no_plug")

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        return msg("ashore.plugs_taken")
