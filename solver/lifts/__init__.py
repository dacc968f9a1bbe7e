"""The order in which a crane works a plan, and how the ship lies on the way. Needs no solver."""

from solver.lifts.call_work import WorstInPort, crane_time, worst_in_port
from solver.lifts.order import (
    Lift,
    RestowLifts,
    discharge_at,
    discharge_order,
    lift_order,
    remaining_lifts,
    restows_at,
)
from solver.lifts.progress import LoadingState, after_discharge, loading_states, worst_moment

__all__ = [
    "Lift",
    "LoadingState",
    "RestowLifts",
    "WorstInPort",
    "after_discharge",
    "crane_time",
    "discharge_at",
    "discharge_order",
    "lift_order",
    "loading_states",
    "remaining_lifts",
    "restows_at",
    "worst_in_port",
    "worst_moment",
]
