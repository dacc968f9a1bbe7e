"""The single number that guides the search. The exact score has the last word on its results."""

from __future__ import annotations

from dataclasses import dataclass, fields

from solver.problem.goal import Goal
from solver.problem.stage import Stage


@dataclass(frozen=True)
class Prices:
    """What the search pays for each thing. The unit is one leg's list or trim at its limit."""

    # The goal's priorities, from the highest.
    priorities: tuple[float, ...] = (1000.0, 40.0, 15.0, 8.0, 4.0, 2.0)
    tidy_change: float = 0.05  # a slot change, in a goal that doesn't rank them
    later_stack: float = 0.25  # a stack used on a later leg, as a share of one used today
    waiting: float = 0.3  # a box with no slot yet, as a share of a slot change
    rise: float = 8.0  # a metre of KG on a leg
    height: float = 0.04  # a metre of any TEU's height on a leg, to keep a low stow level
    moments: float = 0.1  # a moment with no limit, at one box's worth off the middle
    arrival: float = 0.3  # the list and the weight differences after discharge, at their limits
    mixing: float = 0.02  # each port between a box's destination and that of the box beneath
    eviction: float = 2.0  # pushing a later port's box out of its slot, in changes of that slot
    margin_share: float = 0.125  # a margin costs at most this share of a unit beyond a limit
    # Where a limit stays broken, each slot change must bring it nearer by this share of a unit.
    worth_a_change: float = 0.25

    # A stow in blocks.
    idle_second: float = 0.1  # of the crane
    gathering: float = 0.3  # the square root of the boxes that one visit works, in visits
    other_terminal: float = 8.0  # a box on one for another terminal of the same port
    laden_on_empty: float = 0.5
    covered_dangerous: float = 2.0

    # What a hold by customs is expected to cost.
    risk: float = 4.0  # an expected slot change
    longer_cover: float = 1.5  # the slot changes for a 40 on a held 20; a like box costs 1
    later_cover: float = 0.05  # those for a later port's box, which is not yet aboard
    even_list_odds: float = 1.2  # the squared share of the room for list that costs half a change

    # The room that crowded later ports can't use.
    crowded: float = 0.7  # the share of the ship's slots or weight from which a port is crowded
    weight_binds: float = 0.8  # the share of the stacks' weight limits that average boxes reach
    waste: float = 12.0  # a slot that such a port is unlikely to fill
    replan_waste: float = 100.0  # the same in a re-plan, where no stack is saved at its expense
    capped: float = 0.1  # the share of any slot on through cargo that counts as wasted
    mismatch: float = 0.5  # the same of a slot that lacks its share of the weight limit

    def __post_init__(self) -> None:
        if sorted(self.priorities, reverse=True) != list(self.priorities):
            raise ValueError("priorities must fall from the first to the last")
        if min(*self.priorities, *(getattr(self, f.name) for f in fields(self)[1:])) < 0:
            raise ValueError("no price may be negative")

    def of_figure(self, goal: Goal, figure: str) -> float:
        """Return the price of one unit of a figure, by its rank in a goal."""
        ranked = zip(goal, self.priorities, strict=False)
        return sum(price * getattr(level, figure) / max(level) for level, price in ranked)

    def of_slot_changes(self, stage: Stage) -> tuple[list[float], list[float]]:
        """Return, by loading port, the price of losing a slot and that of leaving a stack."""
        unranked = self.tidy_change if stage.policy.keeps_slots else 0.0
        today = self.of_figure(stage.goal, "reslotted") or unranked
        later = [self.of_figure(stage.goal, "disturbed") or unranked] * (len(stage.legs) - 1)
        return [today, *later], [max(today, self.of_figure(stage.goal, "moved")), *later]
