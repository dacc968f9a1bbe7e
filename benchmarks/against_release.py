"""Ships without a hull, beside an earlier release: python -m benchmarks.against_release

It needs a git clone. Each release gets one core, and both plan the same voyages at once.
"""

from __future__ import annotations

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple
from functools import partial
from pathlib import Path

from benchmarks.harness import show
from benchmarks.river_voyages import boxes_changed, stored_voyages, without_hull
from benchmarks.voyages import BARGE, barge_voyage, stored_cases
from solver.domain import Action, Add, Box, Hold, Release, Remove, Voyage
from solver.study import paper_cases

ROOT = Path(__file__).parents[1]


def _box(box: Box) -> tuple[object, ...]:
    return box.id, *box.flow, box.weight_kg, box.length_ft, box.numbered, box.size_type


def _action(action: Action) -> tuple[str, object]:
    if isinstance(action, Add):
        return "Add", [_box(box) for box in action.boxes]
    if isinstance(action, Remove):
        return "Remove", astuple(action)[1:]
    assert isinstance(action, Hold | Release)
    return type(action).__name__, action.ids


def _as_json(voyages: Iterable[Voyage]) -> str:
    return json.dumps(
        [
            {
                "vessel": astuple(voyage.vessel)[:7],
                "ports": voyage.ports,
                "bookings": [_box(box) for box in voyage.bookings],
                "events": [(e.port, [_action(a) for a in e.actions]) for e in voyage.events],
            }
            for voyage in voyages
        ]
    )


def _plan(records: str, tree: Path) -> dict[str, float]:
    command = [sys.executable, str(ROOT / "benchmarks" / "any_release.py")]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    runs = json.loads(subprocess.check_output(command, input=records, text=True, env=environment))
    return {key: sum(run[key] for run in runs) for key in runs[0]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="9c99200")
    parser.add_argument("--seeds", type=int, nargs="*", default=[401])
    options = parser.parse_args()
    sets = {
        "Stored counts": list(stored_cases().values()),
        **{f"Counts, seed {seed}": list(paper_cases(seed).values()) for seed in options.seeds},
        "600 TEU barge": [barge_voyage(BARGE, 100 + seed) for seed in range(10)],
        "Rivers, no hull": [without_hull(voyage) for voyage in stored_voyages().values()],
    }
    rows: list[dict[str, object]] = []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        archive = subprocess.check_output(["git", "archive", options.commit, "solver"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        for name, voyages in sets.items():
            old, new = pool.map(partial(_plan, _as_json(voyages)), (Path(folder), ROOT))
            boxes, changes = sum(map(boxes_changed, voyages)), (old["changes"], new["changes"])
            rows.append(
                {
                    "Voyages": f"{name} ({len(voyages)})",
                    "Boxes ashore": f"{old['ashore']} → {new['ashore']}",
                    "Stages out of limits": f"{old['out']} → {new['out']}",
                    "Slot changes a box": " → ".join(f"{n / boxes:.2f}" for n in changes),
                    "Stacks used": f"{old['stacks']} → {new['stacks']}",
                    "Time, as a ratio": round(new["seconds"] / old["seconds"], 2),
                }
            )
    show(rows)


if __name__ == "__main__":
    main()
