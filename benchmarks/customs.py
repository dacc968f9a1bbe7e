"""What inspections cost in slot changes: python -m benchmarks.customs"""

from __future__ import annotations

import argparse
import statistics
from collections.abc import Callable, Sequence
from random import Random

from benchmarks.harness import in_processes, median_and_most, show
from benchmarks.river_voyages import (
    boxes_changed,
    generated_voyages,
    stored_voyages,
    with_inspections,
    without_hull,
    without_risk,
)
from solver.domain import Voyage, disturbed
from solver.planning import plan_voyage

CASES: dict[str, Callable[[Voyage], Voyage]] = {
    "Risks listed": lambda voyage: voyage,
    "Risk column removed": without_risk,
    "Holds on boxes not marked": lambda v: with_inspections(
        v, Random(len(v.bookings)), risky=False
    ),
    "No hull, risks listed": without_hull,
}


def _plan(voyage: Voyage) -> tuple[Voyage, float | None]:
    """Plan a voyage, and again without the first port's last event to see what that changed."""
    planned = plan_voyage(voyage)
    first = voyage.ports[0]
    if not (stage := len(voyage.events_at(first))) or len(voyage.ports) < 3:
        return planned, None
    other = plan_voyage(planned.without_event(first, stage))
    slots = [
        {
            box.id: slot
            for plan in v.departures[1:]
            for box, slot in plan.placements
            if box.origin != first
        }
        for v in (planned, other)
    ]
    changed = sum(slots[1].get(name) != slot for name, slot in slots[0].items())
    return planned, changed / max(len(slots[0]), 1)


def row(runs: Sequence[tuple[Voyage, float | None]]) -> dict[str, object]:
    voyages = [voyage for voyage, _ in runs]
    replans = [(v.before(plan) or plan, plan) for v in voyages for plan in v.plans if plan.stage]
    foreseen = [
        len(disturbed(*pair)) / len(pair[1].forecast) for pair in replans if pair[1].forecast
    ]
    changes = sum(plan.reslotted for _, plan in replans) / sum(map(boxes_changed, voyages))
    return {
        "Slot changes a box": round(changes, 2),
        "Most in a re-plan": max(plan.reslotted for _, plan in replans),
        "Later slots changed, %": round(100 * statistics.mean(foreseen), 1),
        "The same at departure, %": round(
            100 * statistics.mean(s for _, s in runs if s is not None), 1
        ),
        "Stages out of limits": sum(not p.within_limits for v in voyages for p in v.plans),
        "Re-plans: median / slowest, s": median_and_most([plan.seconds for _, plan in replans]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="*", default=[11])
    sets = {"Stored": stored_voyages()}
    sets |= {f"Seed {seed}": generated_voyages(seed) for seed in parser.parse_args().seeds}
    show(
        [
            {"Voyages": name, "Case": case, **row(in_processes(_plan, map(change, own.values())))}
            for name, own in sets.items()
            for case, change in CASES.items()
        ]
    )


if __name__ == "__main__":
    main()
