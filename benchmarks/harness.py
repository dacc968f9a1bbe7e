"""What the benchmarks share: fresh processes, peak memory and tables."""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatch
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import pandas as pd
import pyscipopt  # noqa: F401  (loaded now, so that no first stage is charged for it)

from solver.domain import Settings, Voyage
from solver.planning import Watch, plan_voyage
from solver.study import markdown

Job = TypeVar("Job")
Result = TypeVar("Result")


def in_processes(
    work: Callable[[Job], Result], jobs: Iterable[Job], fresh: bool = False
) -> list[Result]:
    """One process for each core; if `fresh`, a new one for each job, to measure its memory."""
    with multiprocessing.get_context("spawn").Pool(maxtasksperchild=1 if fresh else None) as pool:
        return pool.map(work, jobs, chunksize=1)


def each(work: Callable[[Job], Result], jobs: Iterable[Job], processes: int) -> Iterator[Result]:
    """Yield the results in order as they come. With one process, it is this one."""
    if processes == 1:
        yield from map(work, jobs)
        return
    with multiprocessing.get_context("spawn").Pool(processes) as pool:
        yield from pool.imap(work, jobs)


def voyage_options(description: str | None, seeds: Sequence[int]) -> argparse.ArgumentParser:
    """Start a parser with the options that choose the voyages and the processes."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", nargs="+", default=[""], help="parts of names; * is any text")
    parser.add_argument("--seeds", type=int, nargs="*", default=seeds, help="of the generator")
    parser.add_argument("--processes", type=int, default=1)
    return parser


def named(jobs: Mapping[str, Job], parts: Sequence[str]) -> dict[str, Job]:
    """Keep the jobs whose name holds one of these parts."""
    return {name: job for name, job in jobs.items() if any(fnmatch(name, f"*{p}*") for p in parts)}


class Timed(NamedTuple):
    """A planned voyage, and the process time of each stage that was planned."""

    voyage: Voyage
    seconds: list[float]


def plan_timed(voyage: Voyage) -> Timed:
    ticks = [time.process_time()]
    planned = plan_voyage(voyage, Watch(on_plan=lambda _: ticks.append(time.process_time())))
    return Timed(planned, [after - before for before, after in pairwise(ticks)])


def plan_all(voyages: Iterable[Voyage], **settings: Any) -> list[Voyage]:
    return in_processes(_plan, [replace(v, settings=Settings(**settings)) for v in voyages])


def _plan(voyage: Voyage) -> Voyage:
    return plan_voyage(voyage)


def plan_with_peak(voyage: Voyage) -> tuple[Voyage, float]:
    """The planned voyage, and the process's peak memory in MB."""
    return plan_voyage(voyage), peak_mb()


def peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def median_and_most(seconds: Sequence[float]) -> str:
    return f"{statistics.median(seconds):.3f} / {max(seconds):.2f}"


def show(rows: Sequence[dict[str, object]]) -> None:
    print(markdown(pd.DataFrame(rows)), flush=True)


def show_as_they_come(rows: Iterable[dict[str, object]]) -> None:
    """Print a table a row at a time, with its columns in line."""
    widths: list[int] = []
    for row in rows:
        if not widths:
            widths = [max(len(name), 0 if at else 26) for at, name in enumerate(row)]
            _print_row(row, widths)
            _print_row(("-" * width for width in widths), widths)
        _print_row(row.values(), widths)
    print()


def _print_row(cells: Iterable[object], widths: Sequence[int]) -> None:
    padded = (f"{cell!s:{width}}" for cell, width in zip(cells, widths, strict=True))
    print(f"| {' | '.join(padded)} |", flush=True)


def show_columns(columns: dict[str, dict[str, object]]) -> None:
    """Print a table from its columns."""
    keys = next(iter(columns.values()))
    show([{"": key} | {name: own[key] for name, own in columns.items()} for key in keys])
