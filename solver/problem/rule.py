"""What a rule can tell the search. Each rule overrides only the methods that it needs."""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from solver.domain import Box
from solver.problem.pile import Pile, Room, Stowed
from solver.problem.stage import (
    BEND,
    FORE,
    HEEL,
    PORT,
    RISE,
    TRIM,
    WEIGHT,
    Floats,
    Kind,
    Layer,
    Spot,
    Stage,
)
from solver.text import Message

if TYPE_CHECKING:
    from solver.problem.variables import Variables

# About what moving one box changes each sum by, in kg or kg·m.
ONE_BOX = {WEIGHT: 20e3, TRIM: 400e3, HEEL: 60e3, RISE: 80e3, FORE: 20e3, PORT: 20e3, BEND: 200e3}
_NO_ROOM = Room(0, 0.0, 0.0, False)


class Band(NamedTuple):
    """A limit on one of a leg's sums. The search may pass through plans that break it."""

    rule: str  # the checker's name for it
    axis: int
    low: float
    high: float
    unit: float  # about what moving one box changes the sum by


class Ceiling(NamedTuple):
    """A limit on each stack's top during a leg, which tilts with the ship."""

    rule: str
    level: Floats  # millimetres above the keel, where TRIM is 0
    slope: Floats  # more millimetres for each kg·m of TRIM
    sinkage: float = 0.0  # more millimetres for each kilogram beyond the sums that it was made for


class Rule:
    """One rule of stowage, for one stage."""

    def __init__(self, stage: Stage) -> None:
        self.stage = stage

    @staticmethod
    def trait(box: Box) -> Hashable:
        """Say what the rule must know of a box beyond size and weight; false if nothing."""
        return None

    def applies(self) -> bool:
        """Say whether the stage has anything for the rule to judge."""
        return True

    def suits(self, kind: Kind, spot: Spot) -> bool:
        """Say whether a box could be in a spot at all, whatever else is aboard."""
        return True

    def allows(self, box: Stowed) -> bool:
        """Say whether a box may stand where it does, on what it does."""
        return True

    def is_tight(self, box: Stowed) -> bool:
        """Say whether weights that are off by the tolerance could break the rule at this box."""
        return False

    # The next four save the search hopeless tries. They may overstate, but never understate.

    def free_slots(self, pile: Pile, spot: Spot, layer: Layer) -> float:
        """Bound how many boxes of a layer a spot can still take."""
        return math.inf

    def spare_kg(self, pile: Pile, spot: Spot, layer: Layer) -> float:
        """Bound the weight of a layer that a spot can still take."""
        return math.inf

    def spare_mm(self, pile: Pile, spot: Spot, layer: Layer) -> float:
        """Bound the height of a layer that a spot can still take."""
        return math.inf

    def takes_one(self, pile: Pile, spot: Spot, layer: Layer) -> bool:
        """Say whether one box could join with no other to level the stacks."""
        return True

    def conflicts(
        self, piles: Sequence[Pile], changed: Collection[int]
    ) -> Iterable[tuple[Stowed, Stowed]]:
        """Yield the pairs of boxes that can't both stay, of which one is in a changed cell."""
        return ()

    def cargo_limit(self, leg: int) -> float:
        """Return the most cargo that a leg can carry, however it is stowed."""
        return math.inf

    def bands(self, leg: int, sums: Sequence[float]) -> Iterable[Band]:
        """Yield the leg's linear limits. They must be exact for these sums, and good nearby."""
        return ()

    def cautions(self, leg: int, sums: Sequence[float], arriving: bool) -> Iterable[Band]:
        """Yield the bands to keep where that costs no box: on a leg, or before loading for it."""
        return ()

    def ceilings(self, leg: int, sums: Sequence[float]) -> Iterable[Ceiling]:
        """Yield the leg's limits on height. They too must be exact for these sums."""
        return ()

    def add_rows(self, model: Variables) -> None:
        """Add to a repair what `allows` and `conflicts` ask. Bands need no rows of their own."""

    def why_unsuited(self, kind: Kind, spots: Sequence[Spot]) -> Message:
        """Say why none of these spots suits a box, and what would let it sail."""
        raise NotImplementedError

    def why_refused(self, kind: Kind, refused: Sequence[Stowed]) -> Message:
        """Say why a box can't join, given the box that the rule refuses in each spot tried."""
        raise NotImplementedError

    def why_overloaded(self, leg: int, short_kg: float) -> Message:
        """Say why a box would be `short_kg` too much for a leg."""
        raise NotImplementedError


class Rulebook:
    """The rules that apply to a stage."""

    def __init__(self, stage: Stage, kinds_of_rule: Iterable[type[Rule]]) -> None:
        self.stage = stage
        self.rules = [rule for made in kinds_of_rule if (rule := made(stage)).applies()]
        self.allows, self.is_tight = self._hooks("allows"), self._hooks("is_tight")
        self.conflicts, self._suits = self._hooks("conflicts"), self._hooks("suits")
        self.bands, self.ceilings = self._hooks("bands"), self._hooks("ceilings")
        self.cautions = self._hooks("cautions") if stage.policy.expects_changes else []
        self._free_slots, self._takes_one = self._hooks("free_slots"), self._hooks("takes_one")
        self._spare_kg, self._spare_mm = self._hooks("spare_kg"), self._hooks("spare_mm")
        # What is fixed aboard is a fact, and may outweigh a limit.
        self.cargo_limits = [
            max(min(rule.cargo_limit(leg) for rule in self.rules), stage.fixed_kg(leg))
            for leg in range(len(stage.legs))
        ]
        if not stage.tolerance_kg or not stage.policy.expects_changes:
            self.is_tight = []

    def _hooks(self, name: str) -> list[Any]:
        """Collect a method from the rules that override it; the search calls these very often."""
        own = (rule for rule in self.rules if getattr(type(rule), name) is not getattr(Rule, name))
        return [getattr(rule, name) for rule in own]

    def suits(self, kind: Kind, spot: Spot) -> bool:
        """Say whether every rule lets a box be in a spot, whatever else is aboard."""
        if len(spot.stacks) != kind.teu or kind.required_spot not in (None, spot):
            return False
        return all(suits(kind, spot) for suits in self._suits)

    def spare(self, pile: Pile, spot: Spot, layer: Layer) -> tuple[float, float]:
        """Return the kilograms and millimetres that a spot can still take of a layer."""
        kg = mm = math.inf
        for spare_kg in self._spare_kg:
            kg = min(kg, spare_kg(pile, spot, layer))
        for spare_mm in self._spare_mm:
            mm = min(mm, spare_mm(pile, spot, layer))
        return kg, mm

    def room(self, pile: Pile, spot: Spot, layer: Layer) -> Room:
        """Return the least room that any rule leaves."""
        room = pile.rooms.get((spot, layer))
        if room is None:
            room = _NO_ROOM
            if (slots := min([free(pile, spot, layer) for free in self._free_slots])) > 0:
                level = False not in [takes(pile, spot, layer) for takes in self._takes_one]
                room = Room(int(slots), *self.spare(pile, spot, layer), level)
            pile.rooms[spot, layer] = room
        return room
