"""Our first plans beside the textbook model on SCIP and HiGHS: python -m benchmarks.textbook

Each solver gets the same stage problem and one thread. Times include building the model; ours
also include naming the boxes and the checker. A capped run counts as the cap, which flatters it.
"""

from __future__ import annotations

import argparse
import math
import statistics
import time
from dataclasses import replace
from typing import NamedTuple

from benchmarks.harness import in_processes, show
from benchmarks.solvers import on_highs, on_scip
from benchmarks.voyages import stored_cases
from solver.domain import Settings, Voyage
from solver.paper import TextbookModel, as_counts
from solver.planning import next_plan
from solver.planning.step import first_stage
from solver.problem import F1


class Timed(NamedTuple):
    seconds: float
    proven: bool
    f1: int | None


def race(job: tuple[Voyage, float]) -> dict[str, Timed]:
    voyage, cap = job
    voyage = replace(voyage, settings=Settings(rules="paper"))
    plan = next_plan(voyage)
    times = {"Riverstow": Timed(plan.seconds, plan.status == "optimal", plan.f1)}
    counted = as_counts(first_stage(voyage, voyage.ports[0], None)[0])
    assert counted is not None
    for name, run in ("Textbook, SCIP", on_scip), ("Textbook, HiGHS", on_highs):
        started = time.perf_counter()
        model = TextbookModel(counted.problem, F1)
        proven, values = run(model.program, cap)
        f1 = None if values is None else len(model.stows(values))
        times[name] = Timed(min(cap, time.perf_counter() - started), proven, f1)
        assert f1 is None or (f1 == plan.f1 if proven else f1 >= plan.f1)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=float, default=10, help="seconds for each textbook solve")
    cap = parser.parse_args().cap
    races = in_processes(race, [(voyage, cap) for voyage in stored_cases().values()])
    ours = [times["Riverstow"] for times in races]
    entries = {name: [times[name] for times in races] for name in races[0]}
    entries["The quicker of the two"] = [
        min(list(times.values())[1:], key=lambda run: (run.seconds, run.f1 or math.inf))
        for times in races
    ]
    mean = statistics.geometric_mean
    show(
        [
            {
                "Model": name,
                "Proven optimal": sum(run.proven for run in runs),
                "Optimum found": sum(a.f1 == b.f1 for a, b in zip(runs, ours, strict=True)),
                "No plan": sum(run.f1 is None for run in runs),
                "Geometric mean, s": round(mean(run.seconds for run in runs), 4),
                "Times ours": round(mean(r.seconds for r in runs) / mean(r.seconds for r in ours)),
            }
            for name, runs in entries.items()
        ]
    )


if __name__ == "__main__":
    main()
