"""plan.json, in both directions."""

from solver.writing.plan_file.read import read_plan_json, stated_conditions
from solver.writing.plan_file.write import plan_json

__all__ = ["plan_json", "read_plan_json", "stated_conditions"]
