"""Riverstow: stowage planning for inland container ships.

The names below are the public API. The sub-packages may change from release to release.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from solver.domain import (
    SHIPS,
    Add,
    Box,
    Cancelled,
    Event,
    Hold,
    InputError,
    Leg,
    Plan,
    Release,
    Remove,
    Settings,
    Slot,
    Vessel,
    Voyage,
)

if TYPE_CHECKING:
    from solver.checking import check_plans
    from solver.planning import Watch, plan_voyage
    from solver.reading import load_voyage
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
}

__all__ = [
    "SHIPS",
    "Add",
    "Box",
    "Cancelled",
    "Event",
    "Hold",
    "InputError",
    "Leg",
    "Plan",
    "Release",
    "Remove",
    "Settings",
    "Slot",
    "Vessel",
    "Voyage",
    "Watch",
    "baplie_files",
    "check_plans",
    "load_voyage",
    "plan_json",
    "plan_voyage",
    "workbook",
]


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"solver.{_LAZY[name]}"), name)
