"""From a voyage to one stage's problem. Plain data; nothing here solves."""

from solver.problem.building import build_stage
from solver.problem.cargo import Cargo, with_beneath
from solver.problem.goal import (
    F1,
    F2,
    FIRST_PLAN,
    MOVED,
    TIDY,
    Cost,
    Goal,
    blend,
    rank,
    replan_goal,
)
from solver.problem.layout import Layout, Score
from solver.problem.stage import Kind, Layer, Spot, Stage, Stowage, weight_unit
from solver.problem.validation import check_voyage

__all__ = [
    "F1",
    "F2",
    "FIRST_PLAN",
    "MOVED",
    "TIDY",
    "Cargo",
    "Cost",
    "Goal",
    "Kind",
    "Layer",
    "Layout",
    "Score",
    "Spot",
    "Stage",
    "Stowage",
    "blend",
    "build_stage",
    "check_voyage",
    "rank",
    "replan_goal",
    "weight_unit",
    "with_beneath",
]
