"""Leave later ports room that they can use.

Customs will add boxes that no booking shows. They need room that is not capped by a box that
leaves before them, and that is short of neither weight nor height.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.problem import Floats, GoalTerm, OneOrMany, Pile, Prices, Stage, Stowed


class MixedDestinations(GoalTerm):
    """Prices each port between a box's destination and that of the box beneath it."""

    def on_top(self, upper: OneOrMany, lower: OneOrMany) -> OneOrMany:
        return self.prices.mixing * (lower.end - upper.end)


class WastedRoom(GoalTerm):
    """Prices the slots that a compact stow wastes, as the ship arrives at her crowded ports."""

    def __init__(self, stage: Stage, prices: Prices) -> None:
        super().__init__(stage, prices)
        self.rate = prices.replan_waste if stage.goal[0].reslotted else prices.waste
        self.capped, self.mismatch = prices.capped, prices.mismatch
        _, teu, kg = stage.booked
        slots = stage.teu
        most_kg = sum(stack.weight_kg for stack in stage.stacks)
        self.slot_kg = float(kg.sum() / teu.sum()) if teu.any() else 1.0
        # Where weight is to spare, a stack of light boxes wastes nothing.
        self.weight_binds = self.slot_kg * slots > prices.weight_binds * most_kg
        crowded = (teu > prices.crowded * slots) | (kg > prices.crowded * most_kg)
        later = range(1, stage.judged_legs if stage.policy.saves_stacks else 1)
        self.ports, self.last = [port for port in later if crowded[port]], len(stage.legs)
        unit = stage.weight_unit
        self.sizes = [(stack.tiers, stack.weight_kg // unit * unit) for stack in stage.stacks]
        self._spans: dict[tuple[int, int], tuple[int, float]] = {}

    def applies(self) -> bool:
        return bool(self.ports)

    def of_box(self, box: Stowed) -> float:
        stacks = zip(box.below, box.spot.stacks, strict=True)
        return self.rate * sum([self._added_by(box, under, stack) for under, stack in stacks])

    def _span(self, start: int, end: int) -> tuple[int, float]:
        """Count the crowded ports that a flow passes, and add up 1 / their ports to come."""
        if (start, end) not in self._spans:
            own = [1 / (self.last - port) for port in self.ports if start < port < end]
            self._spans[start, end] = len(own), sum(own)
        return self._spans[start, end]

    def _added_by(self, box: Stowed, under: Stowed | None, stack: int) -> float:
        """Return what a box adds to one of its stacks' waste, over the ports that it passes."""
        span = self._span(box.kind.start, box.kind.end)
        if not span[0]:
            return 0.0
        load = box.loads[stack != box.spot.stacks[0]]
        waste = self._above(stack, box.level, load, box.kind.end, span)
        if under:
            load -= box.kind.kg / box.kind.teu
            waste -= self._above(stack, under.level, load, under.kind.end, span)
        return waste

    def _above(
        self, stack: int, level: int, load: float, end: int, span: tuple[int, float]
    ) -> float:
        """Measure the waste above a top box that is bound for port `end`."""
        (tiers, limit), (ports, shares) = self.sizes[stack], span
        slots, worth = tiers - level, (limit - load) / self.slot_kg
        shut_out = (self.last - end) * shares  # the share of destinations that can't go on it
        mismatch = abs(slots - worth) if self.weight_binds else max(0, slots - worth)
        return (
            min(slots, worth) * (self.capped * ports + shut_out) + self.mismatch * mismatch * ports
        )

    def on_arrival(self, piles: Sequence[Pile]) -> Floats:
        """Return the level, load and top box's destination, by stack and crowded port."""
        state = np.zeros((len(self.sizes), len(self.ports), 3))
        state[:, :, 2] = self.last
        for pile in piles:
            for box in pile.stowed:
                for at, port in enumerate(self.ports):
                    if box.kind.start < port < box.kind.end:
                        for stack, load in zip(box.spot.stacks, box.loads, strict=True):
                            state[stack, at] = box.level, load, box.kind.end
        return state

    def gained(
        self, state: Floats, stacks: NDArray[np.intp], boxes: Floats, kg: Floats, end: Floats
    ) -> Floats:
        """Estimate the waste that stacks gain with so many more boxes and kilograms, by port.

        The boxes that come are bound for `end`. Each argument has a row for each stack.
        """
        level, load, top = np.moveaxis(state[stacks], 2, 0)
        tiers, limit = np.array(self.sizes)[stacks].T[:, :, None]
        ports = np.array(self.ports)

        def waste(level: Floats, load: Floats, top: Floats) -> Floats:
            slots, worth = tiers - level, (limit - load) / self.slot_kg
            mismatch = abs(slots - worth) if self.weight_binds else np.maximum(0, slots - worth)
            shut_out = self.capped + (self.last - top) / (self.last - ports)
            return (level > 0) * (np.minimum(slots, worth) * shut_out + self.mismatch * mismatch)

        lowered = np.where(end[:, None] > ports, np.minimum(top, end[:, None]), top)
        return (waste(level + boxes, load + kg, lowered) - waste(level, load, top)).sum(axis=1)
