"""What makes one plan better than another."""

from __future__ import annotations

from operator import mul
from typing import NamedTuple


class Cost(NamedTuple):
    """A plan's figures, or the weights that one priority gives them."""

    moved: int = 0
    f2: int = 0
    f1: int = 0
    reslotted: int = 0
    disturbed: int = 0  # later ports' boxes that lose the slot meant for them
    thin_margins: int = 0  # margins that are not kept, and held boxes with no room to return


class Score(NamedTuple):
    """A stowage's exact rank: the priorities in order, and lower is better."""

    must_sail_ashore: int  # boxes that must sail, and have no slot
    broken: int  # limits, at this departure
    later_broken: int
    top_weight: float  # the excess over the limits on KG and GM: no box is worth adding to it
    ashore: tuple[int, ...]  # by priority, the highest first
    excess: float
    later_ashore: int
    cautions: int  # the guard on bending and the limits in port, where they outrank the goal
    goal: tuple[int, ...]
    any_excess: float
    price: float  # all that is merely preferred

    @property
    def faults(self) -> tuple[int, int, int]:
        """Return all that outranks a box ashore."""
        return self[:3]

    @property
    def shortfall(self) -> tuple[object, ...]:
        """Return all that outranks the goal: broken limits and boxes ashore."""
        return self[:7]

    @property
    def falls_short(self) -> bool:
        """Say whether any limit is broken or any box is ashore."""
        return any((*self.faults, *self.ashore, self.later_ashore))


Goal = tuple[Cost, ...]  # priorities, the highest first
MOVED, F2, F1 = Cost(moved=1), Cost(f2=1), Cost(f1=1)
RESLOTTED, DISTURBED, THIN_MARGINS = Cost(reslotted=1), Cost(disturbed=1), Cost(thin_margins=1)


def rank(goal: Goal, cost: Cost) -> tuple[int, ...]:
    """Weigh a plan's figures by each priority. Lower is better."""
    return tuple(sum(map(mul, weights, cost)) for weights in goal)


def blend(goal: Goal, spread: int) -> Cost:
    """Make one set of weights that keeps the priorities, if no figure varies by `spread`."""
    total = Cost()
    for level in reversed(goal):
        scale = max(1, sum(total) * spread)
        total = Cost(*(t + scale * w for t, w in zip(total, level, strict=True)))
    return total
