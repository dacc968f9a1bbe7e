"""The terms of the goal. docs/rules.md shows how to add one."""

from solver.goals.habits import DangerousOnTop, LadenOnEmpty, TerminalsApart
from solver.goals.holds import BuriedRisk, RiskOffCentre
from solver.goals.later_room import MixedDestinations, WastedRoom
from solver.goals.quay import QuayTime
from solver.goals.slots import BoxesMoved, LaterSlotChanges, SlotChanges
from solver.goals.stacks import LevelStow, StacksChanged, StacksUsed
from solver.problem import GoalTerm

__all__ = ["GOAL_TERMS", "GOAL_TRAITS"]

GOAL_TERMS: tuple[type[GoalTerm], ...] = (
    SlotChanges,
    LaterSlotChanges,
    BoxesMoved,
    StacksUsed,
    StacksChanged,
    LevelStow,
    BuriedRisk,
    RiskOffCentre,
    MixedDestinations,
    WastedRoom,
    QuayTime,
    TerminalsApart,
    LadenOnEmpty,
    DangerousOnTop,
)
GOAL_TRAITS = tuple(term.trait for term in GOAL_TERMS if term.trait is not GoalTerm.trait)
