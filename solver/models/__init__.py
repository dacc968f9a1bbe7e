"""The mixed-integer models, and SCIP to solve them. Only plain data leaves a solve."""

from solver.models.counts import CountProblem, Flow, Group, Stows
from solver.models.grouped import GroupedModel, solve_grouped
from solver.models.program import Program, Terms, ones, total
from solver.models.repair import RepairModel
from solver.models.scip import Clock, Outcome, solve
from solver.models.textbook import TextbookModel
from solver.models.transitions import solve_moves

__all__ = [
    "Clock",
    "CountProblem",
    "Flow",
    "Group",
    "GroupedModel",
    "Outcome",
    "Program",
    "RepairModel",
    "Stows",
    "Terms",
    "TextbookModel",
    "ones",
    "solve",
    "solve_grouped",
    "solve_moves",
    "total",
]
