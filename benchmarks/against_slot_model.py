"""The engine beside a plain slot-by-slot model: python -m benchmarks.against_slot_model"""

from __future__ import annotations

import argparse
import statistics
import time
from collections.abc import Sequence
from dataclasses import replace
from random import Random

from benchmarks.harness import in_processes, show
from benchmarks.river_voyages import (
    LOADS,
    river_voyage,
    stored_voyage,
    stored_voyages,
    without_risk,
)
from benchmarks.slot_model import SlotModel
from benchmarks.solvers import on_highs, on_scip
from solver.checking import check_plan
from solver.domain import Placement, Plan, Voyage
from solver.planning import next_plan, plan_voyage
from solver.reading import load_vessel

SOLVERS = {"SCIP": on_scip, "HiGHS": on_highs}
# Two voyages for each ship, and each kind of load at least once.
RACED = (
    *("Canal86-light", "Canal86-heavy", "Rhine110-bridge", "Rhine110-full"),
    *("Rhine135-mixed", "Rhine135-shoal", "Yangtze110-light", "Yangtze110-heavy"),
)


def _passes(voyage: Voyage, plan: Plan, placements: Sequence[Placement]) -> bool:
    found = check_plan(voyage, replace(plan, placements=tuple(placements)))
    return all(violation.rule == "reported_figures" for violation in found)


def race(job: tuple[str, float]) -> dict[str, float]:
    """Time each way to a first plan within limits. One that finds none counts as the cap."""
    name, cap = job
    voyage = stored_voyage(name)
    plan = next_plan(voyage)
    assert plan.complete
    seconds = {"Riverstow": plan.seconds}
    for solver, run in SOLVERS.items():
        started = time.perf_counter()
        model = SlotModel(voyage, plan.port, plan.booked)
        values = run(model.program, cap).values
        spent = time.perf_counter() - started
        assert values is None or _passes(voyage, plan, model.placements(values))
        seconds[solver] = cap if values is None else min(cap, spent)
    return seconds


def first_plans(names: Sequence[str], cap: float) -> None:
    rows: list[dict[str, object]] = []
    ratios = []
    for name, seconds in zip(names, in_processes(race, [(n, cap) for n in names]), strict=True):
        ratios.append(min(seconds[solver] for solver in SOLVERS) / seconds["Riverstow"])
        times = {f"{way}, s": round(spent, 2) for way, spent in seconds.items()}
        rows.append({"Voyage": name, **times, "The quicker, times ours": round(ratios[-1])})
    show(rows)
    print(f"Geometric mean: {statistics.geometric_mean(ratios):.0f} times", flush=True)


def exactness(voyage: Voyage) -> list[tuple[str, str]]:
    """Give each re-plan's status, and ask the model for one with fewer slot changes."""
    voyage, verdicts = plan_voyage(voyage), list[tuple[str, str]]()
    for plan in voyage.plans:
        if not (before := voyage.before(plan)) or not plan.complete:
            continue
        verdict = "equal"
        if plan.reslotted:
            through = [p for p in plan.placements if p.box.origin != plan.port]
            model = SlotModel(voyage, plan.port, plan.booked, through)
            stays, boxes = model.slot_changes(before.placements)
            model.program.add("fewer", stays, high=plan.reslotted - 1 - boxes)
            proven, values = on_scip(model.program, 30)
            verdict = "more" if values else "equal" if proven else "unknown"
        verdicts.append((plan.status, verdict))
    return verdicts


def replans(seeds: Sequence[int]) -> None:
    ship, rows = load_vessel("Canal86"), list[dict[str, object]]()
    for name, calls in ("One leg", 2), ("Three legs", 4):
        voyages = [
            without_risk(river_voyage(ship, load, Random(f"{seed}/{load}"), calls))
            for seed in seeds
            for load in LOADS
        ]
        found = [pair for verdicts in in_processes(exactness, voyages) for pair in verdicts]
        verdicts = [verdict for _, verdict in found]
        rows.append(
            {
                "Voyages of Canal86": name,
                "Re-plans": len(found),
                "As few slot changes as the model": verdicts.count("equal"),
                "More": verdicts.count("more"),
                "Model undecided": verdicts.count("unknown"),
                "Called optimal": sum(status == "optimal" for status, _ in found),
                "Wrongly so": found.count(("optimal", "more")),
            }
        )
    show(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("first-plans", "re-plans"))
    parser.add_argument("--cap", type=float, default=60, help="seconds for each solve of the model")
    parser.add_argument("--all", action="store_true", help="race all 24 stored voyages")
    parser.add_argument("--seeds", type=int, nargs="*", default=range(21, 27))
    options = parser.parse_args()
    if options.part == "first-plans":
        first_plans(list(stored_voyages()) if options.all else RACED, options.cap)
    else:
        replans(options.seeds)


if __name__ == "__main__":
    main()
