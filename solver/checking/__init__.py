"""Checks a plan against every rule, without the solver, and says how near it is to each limit."""

from solver.checking.ballast import ballast_advice, ballast_cure
from solver.checking.chances import chance_in_words, chances
from solver.checking.check import (
    BALANCE_RULES,
    LIMIT_RULES,
    RULES,
    check_plan,
    check_plans,
    hidden_violations,
    require_checked,
)
from solver.checking.condition import (
    Condition,
    Moments,
    cargo_moments,
    condition_of,
    loading_condition,
    tank_contents,
)
from solver.checking.disclaimers import disclaimers
from solver.checking.findings import Violation
from solver.checking.limits import HULL_RULES, Limit, bending_guard, hull_limits, limits_of
from solver.checking.margins import Margin, margins
from solver.checking.statements import limit_names, limits_held, limits_statement

__all__ = [
    "BALANCE_RULES",
    "HULL_RULES",
    "LIMIT_RULES",
    "RULES",
    "Condition",
    "Limit",
    "Margin",
    "Moments",
    "Violation",
    "ballast_advice",
    "ballast_cure",
    "bending_guard",
    "cargo_moments",
    "chance_in_words",
    "chances",
    "check_plan",
    "check_plans",
    "condition_of",
    "disclaimers",
    "hidden_violations",
    "hull_limits",
    "limit_names",
    "limits_held",
    "limits_of",
    "limits_statement",
    "loading_condition",
    "margins",
    "require_checked",
    "tank_contents",
]
