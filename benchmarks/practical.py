"""The practical rules beside the paper's: python -m benchmarks.practical"""

from __future__ import annotations

import argparse
import math
import statistics
from dataclasses import replace
from typing import NamedTuple

from benchmarks.harness import in_processes, median_and_most, plan_all, show
from benchmarks.voyages import stored_cases
from solver.domain import Voyage
from solver.mip import Clock, ones, solve
from solver.planning import plan_voyage
from solver.planning.step import first_stage
from solver.problem import Neighbourhood
from solver.search import Engine
from solver.search.repair_model import RepairModel
from solver.study import paper_cases


class Hindsight(NamedTuple):
    found: int  # boxes ashore in the best plan found with every change known from the start
    bound: int  # no such plan leaves fewer


def ashore(voyage: Voyage) -> int:
    return sum(len(plan.ashore) for plan in voyage.departures)


def hindsight(voyage: Voyage) -> Hindsight:
    """One model of the whole voyage, on each port's final list, for up to a minute."""
    final = tuple(box for plan in voyage.departures for box in plan.booked)
    known = replace(voyage, bookings=final, events=(), plans=())
    best = min(ashore(voyage), ashore(plan_voyage(known)))
    stage = first_stage(known, known.ports[0], None)[0]
    stowage = Engine().stowage(stage)
    everything = Neighbourhood(range(len(stage.cells)), range(len(stage.legs)), stowage.waiting)
    model = RepairModel(stowage, everything)
    model.add_limits()
    model.program.objective = ones(model.left.values())
    result = solve(model.program, Clock(60), below=best - 0.5, tuned=False)
    if result.values is not None:
        best = min(best, round(sum(result.values[v] for v in model.left.values())))
    proven = result.outcome != "stopped"
    return Hindsight(best, best if proven else math.ceil(max(0, result.bound - 1e-6)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="*", default=[401, 402])
    sets = {"stored": stored_cases()}
    sets |= {f"seed {seed}": paper_cases(seed) for seed in parser.parse_args().seeds}
    rows: list[dict[str, object]] = []
    short: dict[str, Voyage] = {}
    for name, cases in sets.items():
        results = {rules: plan_all(cases.values(), rules=rules) for rules in ("paper", "practical")}
        both = [a.complete and b.complete for a, b in zip(*results.values(), strict=True)]
        for rules, voyages in results.items():
            plans = [plan for voyage in voyages for plan in voyage.plans]
            shared = [voyage for voyage, ok in zip(voyages, both, strict=True) if ok]
            rows.append(
                {
                    "Cases": name,
                    "Rules": rules,
                    "All loaded": sum(voyage.complete for voyage in voyages),
                    "Stages not within limits": sum(not p.within_limits for p in plans),
                    "Slot changes per re-plan": round(
                        statistics.mean(p.reslotted for p in plans if p.stage and p.planned), 3
                    ),
                    "f1 where both complete": sum(p.f1 for v in shared for p in v.departures),
                    "Median / slowest stage, s": median_and_most([p.seconds for p in plans]),
                }
            )
        voyages = results["practical"]
        short |= {f"{name}, {c}": v for c, v in zip(cases, voyages, strict=True) if ashore(v)}
    show(rows)
    show(
        [
            {
                "Voyage": name,
                "Boxes": sum(len(plan.booked) for plan in voyage.departures),
                "Ashore": ashore(voyage),
                "With full knowledge: best found": best.found,
                "Proven least": best.bound,
            }
            for (name, voyage), best in zip(
                short.items(), in_processes(hindsight, short.values()), strict=True
            )
        ]
    )


if __name__ == "__main__":
    main()
