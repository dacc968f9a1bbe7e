"""Plan any stage by running a list of phases, and keep count of what each one gains."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from solver.goals import GOAL_TERMS
from solver.mip import Clock
from solver.problem import Pricer, Spot, Stage, Stowage
from solver.rules import rulebook
from solver.search.parameters import SearchParams
from solver.search.phases import PHASES, Phase
from solver.search.search import Search, Task


@dataclass
class PhaseStatistics:
    """What one phase did, over all the stages that an engine has planned."""

    runs: int = 0
    less_shortfall: int = 0  # runs that loaded more, or broke fewer limits
    better: int = 0  # runs that gained in any way
    seconds: float = 0.0


@dataclass(frozen=True)
class Engine:
    """The phases and parameters that stages are planned with."""

    params: SearchParams = field(default_factory=SearchParams)
    phases: Mapping[Task, Sequence[Phase]] = field(default_factory=lambda: PHASES)
    statistics: dict[str, PhaseStatistics] | None = None  # filled in by phase, if given

    def without(self, *names: str) -> Engine:
        """Return an engine with these phases switched off."""
        kept = {task: [p for p in own if p.name not in names] for task, own in self.phases.items()}
        return replace(self, phases=kept)

    def counting(self) -> Engine:
        """Return an engine that keeps statistics."""
        return replace(self, statistics=defaultdict(PhaseStatistics))

    def stowage(self, stage: Stage) -> Stowage:
        """Make a stage's stowage, with only the fixed boxes aboard."""
        return Stowage(rulebook(stage), Pricer(stage, self.params.prices, GOAL_TERMS))

    def search(
        self, stage: Stage, task: Task, destroyed: Collection[Spot], clock: Clock, seed: int
    ) -> Search:
        """Set up a stage's search, for `run`."""
        return Search(self.stowage(stage), task, destroyed, self.params, clock, seed)

    def run(self, search: Search) -> None:
        """Run each phase of the search's task that applies when its turn comes."""
        for phase in self.phases[search.task]:
            if not phase.applies(search):
                continue
            if self.statistics is None:
                phase.run(search)
            else:
                _run_counted(phase, search, self.statistics[phase.name])


def _run_counted(phase: Phase, search: Search, statistics: PhaseStatistics) -> None:
    before, started = search.stowage.score(), time.process_time()
    phase.run(search)
    statistics.seconds += time.process_time() - started
    after = search.stowage.score()
    statistics.runs += 1
    statistics.less_shortfall += after.shortfall < before.shortfall
    statistics.better += after < before
