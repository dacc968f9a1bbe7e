"""One stage's stowage, with the operators that work on it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from solver.mip import Clock
from solver.problem import Rulebook, Score, Stowage
from solver.search.exchange import Exchanger
from solver.search.leaving_ashore import AshoreChooser
from solver.search.mend import Mender
from solver.search.move_tables import MoveTables
from solver.search.neighbourhoods import Neighbourhoods
from solver.search.parameters import SearchParams
from solver.search.repair import Repair, Repairer

TODAY = range(1)


class SearchState:
    """Holds what every phase of the search shares. `stowage` is the best plan so far."""

    def __init__(self, rulebook: Rulebook, clock: Clock, seed: int, params: SearchParams) -> None:
        self.stage, self.clock, self.params = rulebook.stage, clock, params
        self.stowage = stowage = Stowage(rulebook, params.prices)
        self.rng = rng = np.random.default_rng(seed)
        tables = MoveTables(stowage)
        self.exchanger = Exchanger(tables, params, clock, rng)
        self.mender = Mender(tables, params, clock, rng)
        self.ashore_chooser = AshoreChooser(self.exchanger, self.mender)
        self.neighbourhoods = Neighbourhoods(stowage, params.repair, rng)
        self.repairer = Repairer(stowage, params.repair, clock)
        self.ports = range(self.stage.judged_legs)

    def keep_if_better(self, change: Callable[[], object]) -> bool:
        """Make a change, and undo it unless the stowage then ranks better."""
        stowage = self.stowage
        score, before, overload = stowage.score(), stowage.snapshot(), stowage.overload()
        change()
        if stowage.score() < score and (stowage.overload() <= overload).all():
            return True
        stowage.put(before)
        stowage.refresh()
        return False

    def repair(self, solve: Callable[[], Repair]) -> tuple[Score, Repair]:
        """Run a repair, mend what it unsettled, and keep the result if it ranks better."""
        outcome = []

        def change() -> None:
            waited = dict(self.stowage.waiting)
            outcome.append(solve())
            if outcome[0].changed:
                self.ashore_chooser.lighten()
                self.mender.mend(
                    left=[*self.stowage.ashore(0), *self.stowage.still_waiting(waited)]
                )

        self.keep_if_better(change)
        return self.stowage.score(), outcome[0]
