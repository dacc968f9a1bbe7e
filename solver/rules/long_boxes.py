"""A 45 ft box needs a bay pair that allows it and room for its ends. A 30 stacks only with 30s."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from solver.domain import Box
from solver.domain.box import LENGTHS_M
from solver.mip import ones
from solver.problem import Kind, Rule, Spot, Stowed, Variables
from solver.rules.overhang import ReachingRule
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


class LongEndsRule(ReachingRule):
    """Keeps the room that a 45's ends take in the next bays, and lets the crane reach beneath."""

    name = "forty_five_room"

    @staticmethod
    def reaches(box: Box) -> bool:
        return box.length_ft == 45

    def stacks_reached(self, box: Box, spot: Spot) -> list[Spot | None]:
        near = (self.stage.spots.get((spot.bay + step, spot.row)) for step in (-3, 3))
        return [other for other in near if other and _overlap(spot, other, LENGTHS_M[20])]

    def meet(self, box: Stowed, other: Stowed) -> bool:
        here, there = box.spot, other.spot
        return here.row == there.row and here is not there and _overlap(here, there, LENGTHS_M[45])

    def strikes(self, box: Stowed, other: Stowed) -> bool:
        long, under = box.kind, other.kind
        goes_in_later = under.start > long.start or long.layer.rank < 0
        return goes_in_later or under.end < long.end or super().strikes(box, other)

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        return msg("sizes.no_room_for_ends" if self.reaches(kind.box) else "sizes.under_an_end")


def _overlap(long: Spot, other: Spot, length_m: float) -> bool:
    """Say whether a 45 and a box of this length overlap by a centimetre, once that is rounded."""
    return round((LENGTHS_M[45] + length_m) / 2 - abs(long.x - other.x), 2) > 0


class ThirtyRule(Rule):
    """Keeps 30 ft boxes in stacks of their own, as their castings meet no others."""

    @staticmethod
    def trait(box: Box) -> Hashable:
        return box.length_ft == 30

    def applies(self) -> bool:
        return self.stage.has(self.trait)

    def allows(self, box: Stowed) -> bool:
        own = self.trait(box.kind.box)
        return all(self.trait(under.kind.box) == own for under in box.below if under)

    def add_rows(self, model: Variables) -> None:
        for stack, base, side in model.stacks():
            for leg in model.ports:
                kinds, peak = model.aboard(stack, leg), base.peaks(side)[leg]
                thirties = [v for v, kind in kinds.items() if self.trait(kind.box)]
                others = [v for v in kinds if v not in thirties]
                if peak and (barred := others if self.trait(peak.kind.box) else thirties):
                    model.program.add("thirty_with_thirties", ones(barred), high=0)
                elif thirties and others:
                    both = ones(model.any_of(stack, own) for own in (thirties, others))
                    model.program.add("thirty_with_thirties", both, high=1)

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        return msg(
            "sizes.no_stack_of_thirties" if self.trait(kind.box) else "sizes.only_on_thirties"
        )
