"""Checks a plan against every rule, without the solver."""

from solver.checking.check import (
    BALANCE_RULES,
    RULES,
    check_plan,
    check_plans,
    hidden_violations,
    require_checked,
)
from solver.checking.condition import Condition, condition_of, loading_condition
from solver.checking.margins import Margin, margins
from solver.checking.stage import Violation

__all__ = [
    "BALANCE_RULES",
    "RULES",
    "Condition",
    "Margin",
    "Violation",
    "check_plan",
    "check_plans",
    "condition_of",
    "hidden_violations",
    "loading_condition",
    "margins",
    "require_checked",
]
