"""Today's code beside an earlier release: python -m benchmarks.against_release

It needs a git clone. Each release gets one core, and both plan the same voyages at once.
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple
from pathlib import Path
from typing import Any

from benchmarks.harness import show_as_they_come
from benchmarks.release import ROOT, start, unpacked
from benchmarks.river_voyages import boxes_changed, stored_voyages, without_hull
from benchmarks.stage_times import SETS
from benchmarks.voyages import BARGE, barge_voyage, stored_cases
from solver.domain import Action, Add, Box, Hold, Release, Remove, Voyage
from solver.study import paper_cases

Runs = Sequence[dict[str, Any]]  # the figures of each voyage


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


def _on_both(release: Path, benchmark: str, *options: str, records: str = "") -> list[Any]:
    """Run a benchmark on the release and on today's code, and read the JSON that each writes."""

    def output(tree: Path) -> Any:
        process = start(tree, benchmark, *options, piped=True)
        written, _ = process.communicate(records)
        if process.returncode:
            raise SystemExit(f"{benchmark} failed in {tree}")
        return json.loads(written)

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(output, (release, ROOT)))


def _sums(key: str, *both: Runs, per: int = 0) -> str:
    sums = [sum(run[key] for run in runs) for runs in both]
    return " → ".join(f"{total / per:.2f}" if per else str(total) for total in sums)


def _mean_times(key: str, *both: Runs) -> str:
    stages = [[seconds for run in runs for seconds in run[key]] for runs in both]
    old, new = (sum(own) / max(1, len(own)) for own in stages)
    return f"{old:.3f} → {new:.3f} (× {new / old:.2f})" if old else ""


def _hull_row(name: str, old: Runs, new: Runs) -> dict[str, object]:
    slowest = (
        max(max(run["first"] + run["later"] + run["replans"]) for run in r) for r in (old, new)
    )
    return {
        "Voyages": name,
        "First port's first plan, s": _mean_times("first", old, new),
        "Later ports' first plans, s": _mean_times("later", old, new),
        "Re-plan after inspection, s": _mean_times("replans", old, new),
        "Slowest stage, s": " → ".join(f"{seconds:.2f}" for seconds in slowest),
        "Slot changes a box": _sums("changes", old, new, per=sum(run["boxes"] for run in new)),
        "Ashore": _sums("ashore", old, new),
        "Stages out": _sums("out", old, new),
        "Peak MB": " → ".join(f"{max(run['peak'] for run in runs):.0f}" for runs in (old, new)),
    }


def _with_hulls(release: Path, options: argparse.Namespace) -> Iterator[dict[str, object]]:
    for name in options.sets:
        old, new = _on_both(release, "stage_times", name, *options.only)
        if options.each:
            yield from (_hull_row(voyage, [old[voyage]], [new[voyage]]) for voyage in new)
        if new:
            yield _hull_row(f"{name} ({len(new)})", [*old.values()], [*new.values()])


def _without_hulls(release: Path, seeds: Sequence[int]) -> Iterator[dict[str, object]]:
    sets = {
        "Stored counts": list(stored_cases().values()),
        **{f"Counts, seed {seed}": list(paper_cases(seed).values()) for seed in seeds},
        "600 TEU barge": [barge_voyage(BARGE, 100 + seed) for seed in range(10)],
        "Rivers, no hull": [without_hull(voyage) for voyage in stored_voyages().values()],
    }
    for name, voyages in sets.items():
        old, new = _on_both(release, "any_release", records=_as_json(voyages))
        before, now = (sum(run["seconds"] for run in runs) for runs in (old, new))
        yield {
            "Voyages": f"{name} ({len(voyages)})",
            "Boxes ashore": _sums("ashore", old, new),
            "Stages out of limits": _sums("out", old, new),
            "Slot changes a box": _sums("changes", old, new, per=sum(map(boxes_changed, voyages))),
            "Stacks used": _sums("stacks", old, new),
            "Time, as a ratio": round(now / before, 2),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="c916f2c", help="9c99200 needs --no-hull")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS)
    parser.add_argument("--only", nargs="+", default=[""], help="parts of names; * is any text")
    parser.add_argument("--each", action="store_true", help="also a row for each voyage")
    parser.add_argument("--no-hull", action="store_true", help="compare ships without one instead")
    parser.add_argument("--seeds", type=int, nargs="*", default=[401], help="for --no-hull")
    options = parser.parse_args()
    with unpacked(options.commit) as release:
        show_as_they_come(
            _without_hulls(release, options.seeds)
            if options.no_hull
            else _with_hulls(release, options)
        )


if __name__ == "__main__":
    main()
