"""Plan any stage: today's boxes and, to look ahead, every later port's, as one stowage."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from solver.goals import GOAL_TERMS
from solver.mip import Clock
from solver.problem import Pricer, Spot, Stage, Stowage
from solver.rules import rulebook
from solver.search.parameters import SearchParams
from solver.search.phases import PHASES, run_phases
from solver.search.search import Search, Statistics, Task


@dataclass(frozen=True)
class Engine:
    """Plans stages with these parameters."""

    params: SearchParams = field(default_factory=SearchParams)
    statistics: Statistics | None = None  # if given, it gains what each phase does

    def stowage(self, stage: Stage) -> Stowage:
        """Make a stage's stowage, with only the fixed boxes aboard."""
        return Stowage(rulebook(stage), Pricer(stage, self.params.prices, GOAL_TERMS))

    def search(
        self, stage: Stage, task: Task, destroyed: Collection[Spot], clock: Clock, seed: int
    ) -> Search:
        """Set up a stage's search."""
        stowage = self.stowage(stage)
        return Search(stowage, task, destroyed, self.params, clock, seed, self.statistics)

    @staticmethod
    def run(search: Search) -> None:
        """Run the phases of a search's task."""
        run_phases(search, PHASES[search.task])
