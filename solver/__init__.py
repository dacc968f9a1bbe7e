"""Riverstow: stowage planning for inland container ships.

The names below are the public API. The sub-packages may change from release to release.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from solver.domain import (
    SHIPS,
    Add,
    Amend,
    Block,
    Box,
    Cancel,
    Cancelled,
    CraneTimes,
    Event,
    Hold,
    Hull,
    Hydrostatics,
    InputError,
    Land,
    Leg,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Move,
    Pin,
    Placement,
    Plan,
    Release,
    Remove,
    Settings,
    Slot,
    Vessel,
    Voyage,
    arrival_from,
)

if TYPE_CHECKING:
    from solver.checking import check_plans, loading_condition
    from solver.lifts import lift_order
    from solver.planning import (
        Watch,
        fewest_restows,
        hold_costs,
        loaded_up_to,
        plan_voyage,
        reopened,
    )
    from solver.reading import load_vessel, load_voyage
    from solver.storage import read_voyage_file, voyage_file
    from solver.writing import baplie_files, plan_json, workbook

# Loaded on first use, so that a command pays only for what it runs.
_LAZY = {
    "load_voyage": "reading",
    "plan_voyage": "planning",
    "Watch": "planning",
    "check_plans": "checking",
    "plan_json": "writing",
    "workbook": "writing",
    "baplie_files": "writing",
    "load_vessel": "reading",
    "fewest_restows": "planning",
    "hold_costs": "planning",
    "loaded_up_to": "planning",
    "reopened": "planning",
    "loading_condition": "checking",
    "lift_order": "lifts",
    "voyage_file": "storage",
    "read_voyage_file": "storage",
}

__all__ = [
    "SHIPS",
    "Add",
    "Amend",
    "Block",
    "Box",
    "Cancel",
    "Cancelled",
    "CraneTimes",
    "Event",
    "Hold",
    "Hull",
    "Hydrostatics",
    "InputError",
    "Land",
    "Leg",
    "LoadedAt",
    "MarkLoaded",
    "MarkTakenOff",
    "Move",
    "Pin",
    "Placement",
    "Plan",
    "Release",
    "Remove",
    "Settings",
    "Slot",
    "Vessel",
    "Voyage",
    "Watch",
    "arrival_from",
    "baplie_files",
    "check_plans",
    "fewest_restows",
    "hold_costs",
    "lift_order",
    "load_vessel",
    "load_voyage",
    "loaded_up_to",
    "loading_condition",
    "plan_json",
    "plan_voyage",
    "read_voyage_file",
    "reopened",
    "voyage_file",
    "workbook",
]


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"solver.{_LAZY[name]}"), name)
