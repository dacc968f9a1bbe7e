"""The prices of one stage, box by box."""

from __future__ import annotations

from itertools import accumulate
from typing import TypeVar

from solver.problem.goal import Cost
from solver.problem.pile import Stowed
from solver.problem.prices import Prices
from solver.problem.stage import Floats, Stage
from solver.problem.waste import Waste

Share = TypeVar("Share", float, Floats)


class Pricer:
    """Prices each box of a pile by itself, so that a stowage's price is their sum."""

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
        self.waste = Waste(stage, prices)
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
                prices.risk * kind.risk * self.list_cost(kind.kg * self.list_share[box.spot.index])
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

    def burial_cost(self, box: Stowed, under: Stowed) -> float:
        """Estimate the slot changes that a box adds to a hold on the one beneath it."""
        if box.kind.start > under.kind.start:
            return self.prices.later_cover
        return 1.0 if box.kind.teu == under.kind.teu else self.prices.longer_cover

    def list_cost(self, share: Share) -> Share:
        """Estimate the slot changes to right the ship, when this share of the room is lost."""
        return share * share / (self.prices.even_list_odds + share * share)
