"""The sample voyages, planned once for all visitors."""

from __future__ import annotations

import threading

from dashboard.desk import Solve
from sample_data import load_sample, stored_sample
from solver.domain import Voyage

PAPER = "paper"
_solves: dict[str, Solve] = {}
_lock = threading.Lock()


def sample(key: str) -> tuple[Voyage, Solve | None]:
    """Return a sample, and its solve while that runs: the first plans show before the last."""
    with _lock:
        if voyage := stored_sample(key):
            return voyage, None
        if key not in _solves:
            _solves[key] = Solve(load_sample(key))
        solve = _solves[key]
    return (solve.job.result(), None) if solve.job.wait(0.05) else (solve.target, solve)
