"""Re-plans under the paper rules, and a ship ten times S3: python -m benchmarks.paper"""

from __future__ import annotations

import statistics
from dataclasses import replace
from random import Random
from typing import get_args

from benchmarks.harness import in_processes, median_and_most, plan_all, plan_with_peak, show
from benchmarks.voyages import S3_TIMES_TEN, stored_cases
from solver.domain import SHIPS, Method, Rules, Settings
from solver.study import count_voyage


def replans() -> None:
    rows: list[dict[str, object]] = []
    cases = stored_cases().values()
    for method in get_args(Method):
        voyages = plan_all(cases, rules="paper", method=method)
        plans = [p for voyage in voyages for p in voyage.plans if p.stage and p.planned]
        rows.append(
            {
                "Method": method,
                "Re-plans": len(plans),
                "Proven optimal": sum(p.status == "optimal" for p in plans),
                "f2 = LBM2": sum(p.f2 == p.lbm2 for p in plans),
                "Moves per re-plan": round(statistics.mean(p.moved for p in plans), 2),
                "Median / slowest, s": median_and_most([p.seconds for p in plans]),
            }
        )
    show(rows)


def scale() -> None:
    rows: list[dict[str, object]] = []
    ports = [f"Port {n}" for n in range(1, 11)]
    for rules in get_args(Rules):
        means = []
        for vessel in SHIPS["S3"], S3_TIMES_TEN:
            voyages = [
                replace(
                    count_voyage(vessel, ports, rate, Random(rate)), settings=Settings(rules=rules)
                )
                for rate in (0.45, 0.65, 0.85)
            ]
            runs = in_processes(plan_with_peak, voyages, fresh=True)
            seconds = [plan.seconds for voyage, _ in runs for plan in voyage.plans]
            means.append(statistics.mean(seconds))
            rows.append(
                {
                    "Rules": rules,
                    "TEU": vessel.teu,
                    "Stages": len(seconds),
                    "Mean, s": round(means[-1], 3),
                    "Times S3": round(means[-1] / means[0], 1),
                    "Slowest, s": round(max(seconds), 2),
                    "Peak MB": round(max(peak for _, peak in runs)),
                }
            )
    show(rows)


if __name__ == "__main__":
    replans()
    scale()
