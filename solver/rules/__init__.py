"""The rules of stowage, one to a file. docs/rules.md shows how to add one."""

from solver.problem import Rule, Rulebook, Stage
from solver.rules.balance import BalanceRule
from solver.rules.bending import BendingRule
from solver.rules.clearance import ClearanceRule
from solver.rules.long_boxes import FortyFiveRule, LongEndsRule, ThirtyRule
from solver.rules.neighbours import ReeferDistanceRule, WideRule
from solver.rules.overhang import OverhangRule
from solver.rules.reefer import ReeferRule
from solver.rules.segregation import SegregationRule
from solver.rules.stability import StabilityRule
from solver.rules.stacking import StackingRule
from solver.rules.weight import WeightRule

__all__ = ["RULES", "TRAITS", "rulebook"]

# A box's reason for staying ashore names the first of these that leaves it no spot.
RULES: tuple[type[Rule], ...] = (
    StackingRule,
    FortyFiveRule,
    ThirtyRule,
    ReeferRule,
    ClearanceRule,
    WeightRule,
    SegregationRule,
    ReeferDistanceRule,
    OverhangRule,
    LongEndsRule,
    WideRule,
    BalanceRule,
    StabilityRule,
    BendingRule,
)
TRAITS = tuple(rule.trait for rule in RULES if rule.trait is not Rule.trait)


def rulebook(stage: Stage) -> Rulebook:
    """Collect the rules that apply to a stage."""
    return Rulebook(stage, RULES)
