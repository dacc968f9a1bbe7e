"""One step of the search, and the loop that runs a list of them."""

from __future__ import annotations

import time
from collections.abc import Iterable

from solver.search.search import PhaseStatistics, Search


class Phase:
    """Works on a search's stowage. It keeps no state: that is all in the search."""

    @property
    def name(self) -> str:
        """The name that it is counted and switched off by."""
        return type(self).__name__

    def applies(self, search: Search) -> bool:
        """Say whether it has anything to do for the stowage as it is now."""
        return True

    def run(self, search: Search) -> None:
        """Do its work."""
        raise NotImplementedError


def run_phases(search: Search, phases: Iterable[Phase]) -> None:
    """Run each phase that applies when its turn comes."""
    for phase in phases:
        if phase.name in search.params.switched_off or not phase.applies(search):
            continue
        if search.statistics is None:
            phase.run(search)
        else:
            _run_counted(phase, search, search.statistics.setdefault(phase.name, PhaseStatistics()))


def _run_counted(phase: Phase, search: Search, statistics: PhaseStatistics) -> None:
    before, started = search.stowage.score(), time.process_time()
    phase.run(search)
    statistics.seconds += time.process_time() - started
    after = search.stowage.score()
    statistics.runs += 1
    statistics.less_shortfall += bool(after.shortfall < before.shortfall)
    statistics.better += bool(after < before)
