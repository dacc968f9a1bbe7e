"""The step from one plan to the next, the rolling loop, the planner's orders, and explanations."""

from solver.planning.cost_of_holds import expected_slot_changes, hold_costs
from solver.planning.cure import fewest_restows
from solver.planning.inspection import random_inspection
from solver.planning.manual import by_hand
from solver.planning.progress import loaded_up_to, out_of_turn
from solver.planning.rolling import Watch, next_plan, plan_voyage, reopened, with_progress
from solver.problem import check_voyage

__all__ = [
    "Watch",
    "by_hand",
    "check_voyage",
    "expected_slot_changes",
    "fewest_restows",
    "hold_costs",
    "loaded_up_to",
    "next_plan",
    "out_of_turn",
    "plan_voyage",
    "random_inspection",
    "reopened",
    "with_progress",
]
