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
    Score,
    blend,
    rank,
)
from solver.problem.goal_term import Columns, GoalTerm, OneOrMany
from solver.problem.limits import CEILING_MARGIN_MM, CEILING_UNIT_MM, Breach, Limits, Penalties
from solver.problem.pile import Pile, Room, Stowed
from solver.problem.policy import Policy, policy_of
from solver.problem.pricer import Places, Pricer
from solver.problem.prices import Prices
from solver.problem.result import StageResult
from solver.problem.rule import ONE_BOX, Band, Ceiling, Rule, Rulebook
from solver.problem.splitting import Splits, Splitter, foreseen_splits, whole_id
from solver.problem.stage import (
    BEND,
    FORE,
    HEEL,
    NOBODY,
    PORT,
    RISE,
    SUMS,
    TRIM,
    WEIGHT,
    Entry,
    Floats,
    Indices,
    Kind,
    Layer,
    Placed,
    Spot,
    Stage,
    weight_unit,
)
from solver.problem.stowage import Changes, Snapshot, Stowage
from solver.problem.validation import check_voyage
from solver.problem.variables import Figure, Neighbourhood, Variables

__all__ = [
    "BEND",
    "CEILING_MARGIN_MM",
    "CEILING_UNIT_MM",
    "DISTURBED",
    "F1",
    "F2",
    "FORE",
    "HEEL",
    "MOVED",
    "NOBODY",
    "ONE_BOX",
    "PORT",
    "RESLOTTED",
    "RISE",
    "SUMS",
    "THIN_MARGINS",
    "TRIM",
    "WEIGHT",
    "Band",
    "Breach",
    "Cargo",
    "Ceiling",
    "Changes",
    "Columns",
    "Cost",
    "Entry",
    "Figure",
    "Floats",
    "Goal",
    "GoalTerm",
    "Indices",
    "Kind",
    "Layer",
    "Limits",
    "Neighbourhood",
    "OneOrMany",
    "Penalties",
    "Pile",
    "Placed",
    "Places",
    "Policy",
    "Pricer",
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
    "foreseen_splits",
    "policy_of",
    "rank",
    "weight_unit",
    "whole_id",
]
