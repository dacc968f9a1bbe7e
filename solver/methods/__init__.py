"""The methods: destroy, repair, look ahead, and the rolling loop over ports and stages."""

from solver.methods.inspection import random_inspection
from solver.methods.manual import by_hand
from solver.methods.rolling import Watch, next_plan, plan_voyage
from solver.problem import check_voyage

__all__ = ["Watch", "by_hand", "check_voyage", "next_plan", "plan_voyage", "random_inspection"]
