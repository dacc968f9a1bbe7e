"""A 45 ft box needs a bay pair that allows it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from solver.domain import Box
from solver.problem import Kind, Rule, Spot, Stowed
from solver.text import Message, msg


class FortyFiveRule(Rule):
    """Keeps 45 ft boxes to the stacks that allow them."""

    @staticmethod
    def trait(box: Box) -> Hashable:
        return box.length_ft == 45

    def applies(self) -> bool:
        return self.stage.has(self.trait)

    def suits(self, kind: Kind, spot: Spot) -> bool:
        stacks = self.stage.stacks
        return kind.box.length_ft != 45 or all(stacks[s].allows_45 for s in spot.stacks)

    def allows(self, box: Stowed) -> bool:
        return self.suits(box.kind, box.spot)

    def why_unsuited(self, kind: Kind, spots: Sequence[Spot]) -> Message:
        if bays := sorted({stack.bay for stack in self.stage.stacks if stack.allows_45}):
            return msg("ashore.45_not_a_pair", bays=", ".join(f"{bay:02d}" for bay in bays))
        return msg("ashore.no_45_position")

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        return msg("ashore.45_positions_taken")
