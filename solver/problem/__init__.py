"""From a voyage to one stage's problem, and the stowage that the search works on."""

from solver.problem.building import Start, build_stage
from solver.problem.cargo import Cargo
from solver.problem.goal import (
    DISTURBED,
    F1,
    F2,
    MOVED,
    RESLOTTED,
    THIN_MARGINS,
    Cost,
    Goal,
    blend,
    first_goal,
    rank,
    replan_goal,
    tidy_goal,
)
from solver.problem.limits import CEILING_MARGIN_MM, CEILING_UNIT_MM, Breach, Penalties
from solver.problem.pile import Pile, Room, Stowed
from solver.problem.prices import Prices
from solver.problem.result import StageResult
from solver.problem.rule import Band, Ceiling, Rule, Rulebook
from solver.problem.splitting import Splits, Splitter, foreseen_splits, whole_id
from solver.problem.stage import (
    FORE,
    HEEL,
    PORT,
    RISE,
    TRIM,
    WEIGHT,
    Entry,
    Floats,
    Kind,
    Layer,
    Placed,
    Spot,
    Stage,
    weight_unit,
)
from solver.problem.stowage import Changes, Score, Snapshot, Stowage
from solver.problem.validation import check_voyage
from solver.problem.variables import Neighbourhood, Variables

__all__ = [
    "CEILING_MARGIN_MM",
    "CEILING_UNIT_MM",
    "DISTURBED",
    "F1",
    "F2",
    "FORE",
    "HEEL",
    "MOVED",
    "PORT",
    "RESLOTTED",
    "RISE",
    "THIN_MARGINS",
    "TRIM",
    "WEIGHT",
    "Band",
    "Breach",
    "Cargo",
    "Ceiling",
    "Changes",
    "Cost",
    "Entry",
    "Floats",
    "Goal",
    "Kind",
    "Layer",
    "Neighbourhood",
    "Penalties",
    "Pile",
    "Placed",
    "Prices",
    "Room",
    "Rule",
    "Rulebook",
    "Score",
    "Snapshot",
    "Splits",
    "Splitter",
    "Spot",
    "Stage",
    "StageResult",
    "Start",
    "Stowage",
    "Stowed",
    "Variables",
    "blend",
    "build_stage",
    "check_voyage",
    "first_goal",
    "foreseen_splits",
    "rank",
    "replan_goal",
    "tidy_goal",
    "weight_unit",
    "whole_id",
]
