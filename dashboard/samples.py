"""The sample voyages, planned once for all visitors."""

from __future__ import annotations

import threading
from functools import cache
from typing import Any

from dashboard.desk import Solve
from sample_data import load_sample, stored_sample
from solver.domain import Voyage
from solver.reading.values.ports import known_port, spelt_out, split_terminal
from solver.storage.document import from_document, to_document
from solver.text import msg

PAPER = "paper"
_TANKS = {
    name.text(): name
    for name in map(
        msg, ("samples.fore_peak", "samples.double_bottom", "samples.aft_peak", "samples.fuel")
    )
}
_solves: dict[str, Solve] = {}
_lock = threading.Lock()


def sample(key: str, language: str = "en") -> tuple[Voyage, Solve | None]:
    """Return a sample, and its solve while that runs: the first plans show before the last."""
    with _lock:
        if not stored_sample(key) and key not in _solves:
            _solves[key] = Solve(load_sample(key))
    if (solve := _solves.get(key)) and not solve.job.wait(0.05):
        return solve.target, solve
    return _planned(key, language), None


@cache
def _planned(key: str, language: str) -> Voyage:
    """Return a planned sample, with its ports and tanks named in a language."""
    voyage = stored_sample(key) or _solves[key].job.result()
    if language == "en":
        return voyage
    names = {call: _port_name(call, language) for call in voyage.ports}
    names |= {english: name.text(language) for english, name in _TANKS.items()}
    document = _renamed(to_document(voyage), names)
    return from_document(document, key, trusted_plans=len(voyage.plans))


def _port_name(call: str, language: str) -> str:
    port = split_terminal(call)[0]
    known = known_port(port)
    return call.replace(port, spelt_out(known.code, language), 1) if known else call


def _renamed(value: Any, names: dict[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(item, names) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_renamed(item, names) for item in value]
    return names.get(value, value) if isinstance(value, str) else value
