"""The order in which a crane works a plan, and how the ship lies on the way. Needs no solver."""

from solver.lifts.order import Lift, discharge_order, lift_order
from solver.lifts.progress import LoadingState, after_discharge, loading_states, worst_moment

__all__ = [
    "Lift",
    "LoadingState",
    "after_discharge",
    "discharge_order",
    "lift_order",
    "loading_states",
    "worst_moment",
]
