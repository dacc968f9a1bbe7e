"""Time every stage of one set of voyages with hulls, for `against_release` to compare.

It writes each voyage's figures as JSON. Every port has three inspections.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Mapping
from random import Random

from benchmarks.harness import named, peak_mb, plan_timed
from benchmarks.liner_voyages import generated_liners, stored_liners
from benchmarks.river_voyages import boxes_changed, stored_voyages, with_inspections, without_risk
from solver import Voyage


def _inspected(voyages: Mapping[str, Voyage]) -> dict[str, Voyage]:
    return {name: with_inspections(v, Random(name), risky=False) for name, v in voyages.items()}


SETS: dict[str, Callable[[], Mapping[str, Voyage]]] = {
    "rivers": stored_voyages,
    "rivers-no-risks": lambda: {name: without_risk(v) for name, v in stored_voyages().items()},
    "liners": lambda: _inspected(stored_liners()),
    "generated-liners": lambda: _inspected(generated_liners(1)),
}


def figures(voyage: Voyage) -> dict[str, object]:
    planned, seconds = plan_timed(voyage)
    stages = list(zip(planned.plans, seconds, strict=True))
    return {
        "first": seconds[:1],
        "later": [own for plan, own in stages[1:] if not plan.stage],
        "replans": [own for plan, own in stages if plan.stage],
        "ashore": sum(len(plan.ashore) for plan in planned.departures),
        "out": sum(not plan.within_limits for plan in planned.plans),
        "changes": sum(plan.reslotted for plan in planned.plans if plan.stage),
        "boxes": boxes_changed(voyage),
        "peak": peak_mb(),
    }


if __name__ == "__main__":
    chosen = named(SETS[sys.argv[1]](), sys.argv[2:])
    json.dump({name: figures(voyage) for name, voyage in chosen.items()}, sys.stdout)
