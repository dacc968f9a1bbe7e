"""What makes one plan better than another, once both are within limits and load as much."""

from __future__ import annotations

from typing import NamedTuple

from solver.domain import Settings


class Cost(NamedTuple):
    """A plan's figures, or the weights that one priority gives them."""

    moved: int = 0
    f2: int = 0
    f1: int = 0


Goal = tuple[Cost, ...]  # priorities, the highest first
MOVED, F2, F1 = Cost(moved=1), Cost(f2=1), Cost(f1=1)
FIRST_PLAN: Goal = (F1,)
TIDY: Goal = (F1, MOVED)


def replan_goal(settings: Settings) -> Goal:
    first = Cost(f2=settings.lambda2, f1=settings.lambda1) if settings.method == "spm" else F2
    return (first, F1, MOVED) if settings.rules == "paper" else (MOVED, first, F1)


def rank(goal: Goal, cost: Cost) -> tuple[int, ...]:
    """Lower is better."""
    return tuple(w.moved * cost.moved + w.f2 * cost.f2 + w.f1 * cost.f1 for w in goal)


def blend(goal: Goal, spread: int) -> Cost:
    """One set of weights that keeps the priorities, if no figure varies by `spread` or more."""
    total = Cost()
    for level in reversed(goal):
        scale = max(1, sum(total) * spread)
        total = Cost(*(t + scale * w for t, w in zip(total, level, strict=True)))
    return total
