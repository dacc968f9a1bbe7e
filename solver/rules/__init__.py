"""The rules of stowage, one to a file. docs/rules.md shows how to add one."""

from solver.problem import Rule, Rulebook, Stage
from solver.rules.balance import Balance
from solver.rules.clearance import Clearance
from solver.rules.long_boxes import FortyFive
from solver.rules.overhang import Overhang
from solver.rules.reefer import Reefer
from solver.rules.segregation import Segregation
from solver.rules.stability import Stability
from solver.rules.stacking import Stacking
from solver.rules.weight import Weight

__all__ = ["RULES", "TRAITS", "rulebook"]

# A box's reason for staying ashore names the first of these that leaves it no spot.
RULES: tuple[type[Rule], ...] = (
    Stacking,
    FortyFive,
    Reefer,
    Clearance,
    Weight,
    Segregation,
    Overhang,
    Balance,
    Stability,
)
TRAITS = tuple(rule.trait for rule in RULES if rule.trait is not Rule.trait)


def rulebook(stage: Stage) -> Rulebook:
    """Collect the rules that apply to a stage."""
    return Rulebook(stage, RULES)
