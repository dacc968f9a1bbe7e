"""Numbered 20 and 40 ft boxes on a 600 TEU barge, and ten times that: python -m benchmarks.barge"""

from __future__ import annotations

import math
import statistics

from benchmarks.harness import in_processes, median_and_most, plan_with_peak, show_columns
from benchmarks.voyages import BARGE, BARGE_TIMES_TEN, barge_voyage
from solver.domain import Plan, Vessel


def above_bound(vessel: Vessel, plan: Plan) -> float:
    """Stacks used, in % above those that the cargo would fill if poured in, through cargo too."""
    teu = sum(box.teu for box, _ in plan.placements)
    kg = sum(box.weight_kg for box, _ in plan.placements)
    bound = math.ceil(max(teu / vessel.tiers, kg / vessel.stack_weight_kg))
    return 100 * (plan.f1 / bound - 1)


def main() -> None:
    columns: dict[str, dict[str, object]] = {}
    means = []
    for vessel, count in (BARGE, 20), (BARGE_TIMES_TEN, 4):
        voyages = [barge_voyage(vessel, 100 + seed) for seed in range(count)]
        runs = in_processes(plan_with_peak, voyages, fresh=True)
        plans = [plan for voyage, _ in runs for plan in voyage.plans]
        first, replans = [p for p in plans if not p.stage], [p for p in plans if p.stage]
        departures = [plan for voyage, _ in runs for plan in voyage.departures]
        means.append(statistics.mean(plan.seconds for plan in plans))
        column = columns[f"{vessel.teu:,} TEU"] = {
            "Voyages in which every box sails": f"{sum(v.complete for v, _ in runs)} of {count}",
            "First plans: median / slowest, s": median_and_most([p.seconds for p in first]),
            "Re-plans: median / slowest, s": median_and_most([p.seconds for p in replans]),
            "Mean time of a stage, as a ratio": round(means[-1] / means[0], 1),
            "Slot changes per re-plan": round(statistics.mean(p.reslotted for p in replans), 2),
            "Peak MB": round(max(peak for _, peak in runs)),
        }
        for name, chosen in ("First plans", first), ("Departures", departures):
            gaps = [above_bound(vessel, plan) for plan in chosen]
            column[f"{name}: stacks above the bound, mean / most, %"] = (
                f"{statistics.mean(gaps):.1f} / {max(gaps):.1f}"
            )
            column[f"{name} within 3 %"] = f"{sum(gap <= 3 for gap in gaps)} of {len(gaps)}"
    show_columns(columns)


if __name__ == "__main__":
    main()
