"""Paid restows: `python -m benchmarks.restows [FOLDER ...]`.

A FOLDER holds instances in the format of Parreño-Torres et al. (2019), and may have an `index.csv`
with the columns `file` and `least_restows`. Generated bays, and generated voyages of 20s and 40s,
follow.
"""

from __future__ import annotations

import argparse
import csv
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.harness import show
from solver import Box, Settings, Vessel, Voyage, plan_voyage
from solver.domain.box import fresh_ids
from solver.reading import load_vessel
from solver.search.restowing import RestowProblem

_BOX_KG = 10_000


class Instance(NamedTuple):
    name: str
    problem: RestowProblem
    least: int | None = None  # the proven least restows, where known


def read_instances(folder: Path) -> Iterator[Instance]:
    """Read each file's `N:`, `R:`, `C:` and `seed:` lines, and the counts below them."""
    least = {}
    if (index := folder / "index.csv").exists():
        rows = csv.DictReader(index.read_text().splitlines())
        least = {row["file"]: int(row["least_restows"]) for row in rows}
    for path in sorted(folder.glob("*.txt"), key=lambda path: (len(path.name), path.name)):
        lines = [line for line in path.read_text().splitlines() if line.strip()]
        size = {name: int(value) for name, value in (x.split(":") for x in lines if ":" in x)}
        loads = [[*map(int, line.split())] for line in lines if ":" not in line]
        yield Instance(
            path.stem, RestowProblem([size["R"]] * size["C"], loads), least.get(path.name)
        )


def generated(ports: int, tiers: int, stacks: int, seed: int) -> RestowProblem:
    """Make a bay that leaves every port full, with boxes in lots for random later ports."""
    rng = Random(f"{ports}/{tiers}/{stacks}/{seed}")
    loads = [[0] * ports for _ in range(ports)]
    for port in range(ports - 1):
        free = sum(row[port] for row in loads) if port else tiers * stacks
        while free:
            lot = rng.randint(1, max(1, free // 3))
            loads[port][rng.randrange(port + 1, ports)] += lot
            free -= lot
    return RestowProblem([tiers] * stacks, loads)


def as_voyage(problem: RestowProblem) -> Voyage:
    """Make a voyage of one bay, on which weight doesn't matter and restows are allowed."""
    stacks, tiers = len(problem.heights), max(problem.heights)
    ample = _BOX_KG * stacks * tiers
    ports, ids = tuple(f"P{n}" for n in range(1, problem.ports + 1)), fresh_ids()
    boxes = tuple(
        Box(next(ids), origin, destination, _BOX_KG, numbered=False)
        for origin, counts in zip(ports, problem.loads, strict=True)
        for destination, count in zip(ports, counts, strict=True)
        for _ in range(count)
    )
    vessel = Vessel("Bay", 1, stacks, tiers, ample, ample, ample)
    return Voyage(vessel, ports, boxes, settings=Settings(restows=True))


def mixed_voyage(vessel: Vessel, ports: int, seed: int) -> Voyage:
    """Book 20s and 40s of many weights, some of them reefers, that fill every leg.

    The ship arrives at the second port as the first stowed it, knowing nothing of later bookings.
    """
    rng, ids = Random(f"{vessel.name}/{ports}/{seed}"), fresh_ids()
    calls = tuple(f"P{n}" for n in range(1, ports + 1))
    boxes: list[Box] = []
    for at, call in enumerate(calls[:-1]):
        free = vessel.teu - sum(b.teu for b in boxes if b.destination in calls[at + 1 :])
        long = rng.choice((0.1, 0.5, 0.9))  # ports differ in their mix
        while free > 0:
            teu = 2 if free > 1 and rng.random() < long else 1
            kg, cold = 100 * rng.randint(30, 130) * teu, bool(vessel.plugs) and rng.random() < 0.03
            end = rng.choice(calls[at + 1 :])
            boxes.append(Box(next(ids), call, end, kg, 20 * teu, numbered=False, reefer=cold))
            free -= teu
    first = plan_voyage(Voyage(vessel, calls, tuple(b for b in boxes if b.origin == calls[0])))
    later = tuple(box for box in boxes if box.origin != calls[0])
    return Voyage(vessel, calls[1:], later, aboard=first.plans[0].placements)


def _run_mixed(seed: int) -> None:
    rows = []
    for name, ports in product(("S1", "S2", "Canal86", "Rhine110"), (5, 7)):
        voyage = mixed_voyage(load_vessel(name), ports, seed)
        row: dict[str, object] = {"Generated voyage": f"{name}, {ports} ports"}
        for label, allowed in ("without", False), ("with", True):
            planned = plan_voyage(replace(voyage, settings=Settings(restows=allowed)))
            plans = planned.departures
            row[f"Ashore {label}"] = sum(len(plan.ashore) for plan in plans)
            row[f"Out of limits {label}"] = sum(not plan.within_limits for plan in plans)
            row[f"Seconds {label}"] = f"{sum(plan.seconds for plan in plans):.1f}"
        rows.append(row | {"Restows": sum(len(plan.rehandled) for plan in plans)})
    show(rows)


def _run(instances: list[Instance]) -> None:
    rows: list[dict[str, object]] = []
    restows, seconds = [], []
    for name, problem, least in instances:
        started = time.perf_counter()
        plans = plan_voyage(as_voyage(problem)).departures
        seconds.append(time.perf_counter() - started)
        restows.append(sum(len(plan.rehandled) for plan in plans))
        rows.append(
            {
                "Instance": name,
                "Ashore": sum(len(plan.ashore) for plan in plans),
                "Restows": restows[-1],
                "Least": "" if least is None else least,
                "Seconds": f"{seconds[-1]:.2f}",
            }
        )
    show(rows)
    print(f"{sum(restows)} restows in all; the slowest instance took {max(seconds):.2f} s.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="of published instances")
    parser.add_argument("--published-only", action="store_true")
    parser.add_argument("--seed", type=int, default=1, help="of the generated instances")
    arguments = parser.parse_args()
    for folder in arguments.folders:
        if not (published := list(read_instances(folder))):
            parser.error(f"{folder} holds no instance")
        _run(published)
    if arguments.published_only:
        return
    sizes = product((8, 12, 16), ((6, 4), (8, 8), (10, 12)))
    _run(
        [
            Instance(f"generated N{n} R{r} C{c}", generated(n, r, c, arguments.seed))
            for n, (r, c) in sizes
        ]
    )
    _run_mixed(arguments.seed)


if __name__ == "__main__":
    main()
