"""Plan voyages with whichever release is on the path, through the public API alone.

Reads voyages without hulls as JSON on standard input, and writes each one's figures as JSON.
"""

from __future__ import annotations

import json
import sys
import time
from typing import Any

import pyscipopt  # noqa: F401  (loaded now, so that no voyage is charged for it)

import solver
from solver import Add, Box, Event, Remove, Vessel, Voyage, plan_voyage


def _action(name: str, values: Any) -> Any:
    if name == "Add":
        return Add(tuple(Box(*box) for box in values))
    return Remove(*values) if name == "Remove" else getattr(solver, name)(tuple(values))


def figures(record: dict[str, Any]) -> dict[str, float]:
    events = tuple(Event(p, tuple(_action(*a) for a in actions)) for p, actions in record["events"])
    boxes = tuple(Box(*box) for box in record["bookings"])
    started = time.perf_counter()
    voyage = plan_voyage(Voyage(Vessel(*record["vessel"]), tuple(record["ports"]), boxes, events))
    seconds, changes = time.perf_counter() - started, 0
    for plan in voyage.plans:
        if before := voyage.before(plan):
            was = {box.id: slot for box, slot in before.placements}
            changes += sum(was.get(box.id, slot) != slot for box, slot in plan.placements)
    return {
        "seconds": seconds,
        "ashore": sum(len(plan.ashore) for plan in voyage.departures),
        "out": sum(not plan.within_limits for plan in voyage.plans),
        "stacks": sum(plan.f1 for plan in voyage.departures),
        "changes": changes,
    }


if __name__ == "__main__":
    json.dump([figures(record) for record in json.load(sys.stdin)], sys.stdout)
