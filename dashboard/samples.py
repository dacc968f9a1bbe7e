"""The sample voyages, planned once for all visitors."""

from __future__ import annotations

import threading
from contextlib import suppress

from dashboard.desk import Solve
from sample_data import SAMPLES, load_sample
from solver.domain import InputError
from solver.storage import Store

_solves: dict[str, Solve] = {}
_lock = threading.Lock()


def sample_solve(key: str) -> Solve:
    with _lock:
        if key not in _solves:
            _solves[key] = Solve(load_sample(key))
        return _solves[key]


def start_first_sample() -> None:
    """Unless there is a saved voyage, which the page would open instead."""
    with suppress(InputError):  # the page reports a damaged store
        if not Store().voyages():
            sample_solve(SAMPLES[0])
