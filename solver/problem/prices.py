"""The single number that guides the search. The exact score has the last word on its results."""

from __future__ import annotations

from dataclasses import dataclass, fields
from itertools import accumulate
from typing import TypeVar

from solver.problem.goal import Cost
from solver.problem.pile import Stowed
from solver.problem.stage import Floats, Stage
from solver.problem.waste import Waste

Share = TypeVar("Share", float, Floats)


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
    risk: float = 4.0  # an expected slot change
    waste: float = 12.0  # a slot that a crowded later port is unlikely to fill
    replan_waste: float = 100.0  # the same in a re-plan, where no stack is saved at its expense
    mixing: float = 0.02  # each port between a box's destination and that of the box beneath

    def __post_init__(self) -> None:
        if sorted(self.priorities, reverse=True) != list(self.priorities):
            raise ValueError("priorities must fall from the first to the last")
        if min(*self.priorities, *(getattr(self, f.name) for f in fields(self)[1:])) < 0:
            raise ValueError("no price may be negative")


class Pricer:
    """The prices for one stage's goal, split so that each box in a pile has its own share."""

    def __init__(self, stage: Stage, prices: Prices) -> None:
        self.stage, self.prices = stage, prices
        each = dict.fromkeys(Cost._fields, 0.0)
        for level, price in zip(stage.goal, prices.priorities, strict=False):
            for name, weight in level._asdict().items():
                each[name] += price * weight / max(level)
        self.moved, self.f2, self.thin_margin = each["moved"], each["f2"], each["thin_margins"]
        today = each["reslotted"] or (0.0 if stage.paper_rules else prices.tidy_change)
        later = each["disturbed"] or prices.tidy_change
        # By the port that loads the box.
        self.change = [today] + [later] * (len(stage.legs) - 1)
        self.removal = [max(today, self.moved), *self.change[1:]]
        stacks = [each["f1"]] + [each["f1"] * prices.later_stack] * (stage.judged_legs - 1)
        self.stack = [*stacks, *[0.0] * (len(stage.legs) - len(stacks))]  # by leg
        self._stacks_until = [0.0, *accumulate(self.stack)]
        # By spot: the share of the room for list that one kilogram there takes up.
        self.list_share = [0.0] * len(stage.spots)
        self.height = prices.height * stage.low_stow
        self.waste = Waste(stage)
        self.wasted_slot = prices.replan_waste if stage.goal[0].reslotted else prices.waste

    def of(self, box: Stowed) -> float:
        """Price a box where it stands. A box with no slot is priced at 0, so most are below."""
        kind, price = box.kind, 0.0
        if not kind.real:
            return price
        start, prices = kind.start, self.prices
        price -= prices.waiting * self.removal[start]
        price += self.height * box.base / 1000 * kind.teu * (kind.end - start)
        if box.keeps_slot:
            price -= self.change[start]
        if not start and box.spot in kind.last_levels:
            price -= self.moved
        if kind.risk:
            price += (
                prices.risk * kind.risk * self.heel_cost(kind.kg * self.list_share[box.spot.index])
            )
        before = None if start else self.stage.last_flows
        for stack, under in zip(box.spot.stacks, box.below, strict=True):
            if under is None:
                price += self._stacks_until[kind.end] - self._stacks_until[start]
            else:
                price += self._standing_on(box, under)
            if self.waste.ports:
                price += self.wasted_slot * self.waste.added_by(box, under, stack)
            if before is not None and (not under or under.kind.box.flow != kind.box.flow):
                price += -self.f2 if (stack, kind.end) in before else self.f2
        return price

    def _standing_on(self, box: Stowed, under: Stowed) -> float:
        kind, lower = box.kind, under.kind
        price = self.prices.mixing * (lower.end - kind.end)
        if lower.is_gap:  # some box of this port must fill it, or drop into it
            price += self.removal[kind.start]
        elif lower.risk:
            price += self.prices.risk * lower.risk * self.burial_cost(box, under)
        return price / lower.teu

    @staticmethod
    def burial_cost(box: Stowed, under: Stowed) -> float:
        """Estimate the slot changes that a box adds to a hold on the one beneath it."""
        if box.kind.start > under.kind.start:
            return 0.05
        return 1.0 if box.kind.teu == under.kind.teu else 1.5

    @staticmethod
    def heel_cost(share: Share) -> Share:
        """Estimate the slot changes to right the ship, when this share of the room is lost."""
        return share * share / (1.2 + share * share)
