"""What the benchmarks share: fresh processes, peak memory and tables."""

from __future__ import annotations

import multiprocessing
import resource
import statistics
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd
import pyscipopt  # noqa: F401  (loaded now, so that no first stage is charged for it)

from solver.domain import Settings, Voyage
from solver.planning import plan_voyage
from solver.study import markdown

Job = TypeVar("Job")
Result = TypeVar("Result")


def in_processes(
    work: Callable[[Job], Result], jobs: Iterable[Job], fresh: bool = False
) -> list[Result]:
    """One process for each core; if `fresh`, a new one for each job, to measure its memory."""
    with multiprocessing.get_context("spawn").Pool(maxtasksperchild=1 if fresh else None) as pool:
        return pool.map(work, jobs, chunksize=1)


def plan_all(voyages: Iterable[Voyage], **settings: Any) -> list[Voyage]:
    return in_processes(_plan, [replace(v, settings=Settings(**settings)) for v in voyages])


def _plan(voyage: Voyage) -> Voyage:
    return plan_voyage(voyage)


def plan_with_peak(voyage: Voyage) -> tuple[Voyage, float]:
    """The planned voyage, and the process's peak memory in MB."""
    planned = plan_voyage(voyage)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return planned, peak / (2**20 if sys.platform == "darwin" else 2**10)


def median_and_most(seconds: Sequence[float]) -> str:
    return f"{statistics.median(seconds):.3f} / {max(seconds):.2f}"


def show(rows: Sequence[dict[str, object]]) -> None:
    print(markdown(pd.DataFrame(rows)), flush=True)


def show_columns(columns: dict[str, dict[str, object]]) -> None:
    """Print a table from its columns."""
    keys = next(iter(columns.values()))
    show([{"": key} | {name: own[key] for name, own in columns.items()} for key in keys])
