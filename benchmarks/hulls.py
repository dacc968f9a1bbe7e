"""Ships with a hull, and one of ten times the size: python -m benchmarks.hulls"""

from __future__ import annotations

import argparse
import statistics
from collections.abc import Sequence
from random import Random

from benchmarks.at_the_quay import Figures, measure, planned_work
from benchmarks.harness import in_processes, median_and_most, plan_with_peak, show_columns
from benchmarks.river_voyages import (
    generated_voyages,
    river_voyage,
    scaled,
    stored_voyages,
)
from solver.checking import loading_condition
from solver.domain import Plan, Voyage
from solver.reading import load_vessel


def kg_margin(voyage: Voyage, plan: Plan) -> float:
    """Measure how far KG is below the book's highest, in metres."""
    condition = loading_condition(voyage, plan)
    assert condition is not None
    return condition.max_kg_m - condition.kg_m


def column(runs: Sequence[tuple[Voyage, float]]) -> dict[str, object]:
    voyages = [voyage for voyage, _ in runs]
    plans = [plan for voyage in voyages for plan in voyage.plans]
    margins = [kg_margin(v, plan) for v in voyages for plan in v.plans if not plan.stage]
    quay = sum((measure(v.vessel, planned_work(v)) for v in voyages), Figures())
    loaded = sum(not any(plan.ashore for plan in voyage.departures) for voyage in voyages)
    return {
        "Voyages in which every box sails": f"{loaded} of {len(voyages)}",
        "Stages within every limit": f"{sum(p.within_limits for p in plans)} of {len(plans)}",
        "First port's first plan, s": median_and_most([v.plans[0].seconds for v in voyages]),
        "Later ports' first plans, s": median_and_most(
            [p.seconds for v in voyages for p in v.plans[1:] if not p.stage]
        ),
        "Re-plans, s": median_and_most([plan.seconds for plan in plans if plan.stage]),
        "Idle seconds a lift": f"{quay.idle_a_lift:.1f}",
        "Calls beyond a limit in port": quay.counts["calls out in port"],
        "Legs beyond the bending guard": quay.counts["legs beyond the guard"],
        "KG below its limit, m": f"{statistics.mean(margins):.2f} / {min(margins):.2f}",
        "Peak MB": round(max(peak for _, peak in runs)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="*", default=[11, 12])
    sets = {"Stored": stored_voyages()}
    sets |= {f"Seed {seed}": generated_voyages(seed) for seed in parser.parse_args().seeds}
    show_columns(
        {name: column(in_processes(plan_with_peak, own.values())) for name, own in sets.items()}
    )

    ship, columns, totals = load_vessel("Rhine110"), {}, []
    for vessel in ship, scaled(ship, 4, 2.5):
        loads = "light", "mixed", "full", "bridge"
        voyages = [river_voyage(vessel, load, Random(load), calls=4) for load in loads]
        runs = in_processes(plan_with_peak, voyages, fresh=True)
        totals.append(statistics.mean(p.seconds for voyage, _ in runs for p in voyage.plans))
        ratio = {"Mean time of a stage, as a ratio": round(totals[-1] / totals[0], 1)}
        columns[f"{vessel.teu:,} TEU"] = column(runs) | ratio
    show_columns(columns)


if __name__ == "__main__":
    main()
