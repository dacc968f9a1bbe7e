"""The paper's own problem, with exact models that are far quicker than its textbook one."""

from solver.paper.exact import solve_counted
from solver.paper.grouped import GroupedModel
from solver.paper.problem import CountProblem, Flow, Group
from solver.paper.recognising import as_counts
from solver.paper.textbook import TextbookModel

__all__ = [
    "CountProblem",
    "Flow",
    "Group",
    "GroupedModel",
    "TextbookModel",
    "as_counts",
    "solve_counted",
]
