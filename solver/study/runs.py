"""Plan the study's voyages, on every core, and keep only their figures."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from solver.domain import Settings, Voyage
from solver.planning import plan_voyage
from solver.study.cases import paper_cases

RATIOS = (10, 1), (1, 1), (1, 2), (1, 5), (1, 10), (1, 20)  # SPM's weights on f1 and f2
RATIO_SHIP = "S3"  # the one ship that is run with every ratio
Record = dict[str, Any]


class Run(NamedTuple):
    """One case to plan with one method. `number` counts the repeats of a random method."""

    case: str
    label: str
    number: int
    voyage: Voyage


def spm_label(settings: Settings) -> str:
    """Name the SPM method by its two weights, as in "SPM 1:10"."""
    return f"SPM {settings.lambda1}:{settings.lambda2}"


def list_runs(seed: int, repeats: int, ships: Sequence[str], time_limit: float) -> list[Run]:
    """List every case with every method: MA_Random `repeats` times, and SPM at each ratio."""
    runs = []
    usual = Settings("spm", "paper", seed, time_limit)
    for case, voyage in paper_cases(seed, ships).items():
        ratios = RATIOS if case.startswith(RATIO_SHIP) else [(usual.lambda1, usual.lambda2)]
        spms = [replace(usual, lambda1=a, lambda2=b) for a, b in ratios]
        trials = [(spm_label(settings), 0, settings) for settings in spms]
        trials.append(("MA_Fixed", 0, replace(usual, method="ma-fixed")))
        trials += [
            ("MA_Random", n, replace(usual, method="ma-random", seed=seed + n))
            for n in range(repeats)
        ]
        runs += [Run(case, label, n, replace(voyage, settings=s)) for label, n, s in trials]
    return runs


def perform(runs: Sequence[Run], workers: int | None) -> Iterator[list[Record]]:
    """Plan the runs on this many cores, and yield each one's stages in the order of the runs."""
    if workers == 1:
        yield from map(_stages, runs)
        return
    # Forking a process that may hold threads or a solver is unsafe, and Windows can't.
    with multiprocessing.get_context("spawn").Pool(workers, _leave_ctrl_c_to_parent) as pool:
        yield from pool.imap(_stages, runs)


def _leave_ctrl_c_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _stages(run: Run) -> list[Record]:
    voyage = plan_voyage(run.voyage)
    last = {port: len(voyage.events_at(port)) for port in voyage.ports}
    return [
        {
            "ship": voyage.vessel.name,
            "case": run.case,
            "method": run.label,
            "run": run.number,
            "port": voyage.ports.index(plan.port) + 1,
            "stage": plan.stage,
            "sails": plan.planned and plan.stage == last[plan.port],
            "status": plan.status,
            "f1": plan.f1,
            "lbm1": plan.lbm1,
            "f2": plan.f2,
            "lbm2": plan.lbm2 or 0,
            "moved": plan.moved,
            "widened": plan.widened or "",
            "seconds": round(plan.seconds, 4),
        }
        for plan in voyage.plans
    ]
