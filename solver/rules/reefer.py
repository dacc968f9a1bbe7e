"""A live reefer needs a tier with a plug."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from solver.domain import Box
from solver.mip import ones
from solver.problem import Kind, Rule, Spot, Stowed, Variables
from solver.text import Message, msg


class ReeferRule(Rule):
    """Keeps live reefers to the tiers that have plugs."""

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
        stage = self.stage
        plugged = [spot for spot in stage.spots_by_teu[kind.teu] if self._plugs(spot)]
        if all(self._is_shut(spot, kind) for spot in plugged):
            bays = sorted({spot.bay for spot in plugged})
            return msg("ashore.plugs_under_fixed", bays=", ".join(f"{bay:02d}" for bay in bays))
        return msg("ashore.plugs_taken")

    def _is_shut(self, spot: Spot, kind: Kind) -> bool:
        """Say whether boxes that can't be moved keep a reefer from all of a spot's plugs."""
        return any(
            level >= self._plugs(spot) or fixed.layer.tops_stack or fixed.teu > kind.teu
            for fixed, its_spot, level in self.stage.fixed_placed
            if not set(its_spot.stacks).isdisjoint(spot.stacks)
        )
