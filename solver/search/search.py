"""One stage's stowage, with the operators that work on it and what is known of it so far."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from typing import Literal

import numpy as np

from solver.domain import Widening
from solver.mip import Clock
from solver.problem import RESLOTTED, Score, Snapshot, Spot, Stowage
from solver.search.exchange import Exchanger
from solver.search.leaving_ashore import AshoreChooser
from solver.search.mend import Mender
from solver.search.move_tables import MoveTables
from solver.search.neighbourhoods import TODAY, Neighbourhoods
from solver.search.parameters import SearchParams
from solver.search.proof import Proof
from solver.search.repair import Repair, Repairer

# A first plan from nothing or from a forecast, a plan after a change, or a tidy-up.
Task = Literal["fresh", "follow", "replan", "tidy"]


class Search:
    """Holds what the phases share. `stowage` is the best plan so far."""

    def __init__(
        self,
        stowage: Stowage,
        task: Task,
        destroyed: Collection[Spot],
        params: SearchParams,
        clock: Clock,
        seed: int,
    ) -> None:
        self.stowage, self.stage, self.task = stowage, stowage.stage, task
        self.params, self.clock = params, clock
        self.rng = rng = np.random.default_rng(seed)
        tables = MoveTables(stowage)
        self.exchanger = Exchanger(tables, params, clock, rng)
        self.mender = Mender(tables, params, clock, rng)
        self.ashore_chooser = AshoreChooser(self.exchanger, self.mender)
        self.neighbourhoods = Neighbourhoods(stowage, params.repair, rng)
        self.repairer = Repairer(stowage, params.repair, clock)
        self.proof = Proof(self.repairer, self.neighbourhoods)
        self.ports = range(self.stage.judged_legs)
        self.unstowed = self.ports  # the ports whose boxes no earlier plan gave slots
        self.last_plan: Snapshot = ()  # as it was taken up, gaps and all
        self.destroyed = set(destroyed)
        used = (spot for kind in self.stage.kinds[0] for spot in kind.last_levels)
        keeps_some = task == "replan" and not self.destroyed.issuperset(used)
        # The spots that today's boxes may be taken from; None for any.
        self.reach = self.destroyed if keeps_some else None
        self.within_reach: tuple[Score, int] | None = None  # the best found there, and its f2
        self._done: set[object] = set()

    def is_new(self, attempt: object) -> bool:
        """Say whether something has yet to be tried."""
        return attempt not in self._done

    def note(self, attempt: object) -> None:
        """Remember that something was tried."""
        self._done.add(attempt)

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

    def load_all_that_fit(self) -> Stowage:
        """Load every box that has a slot, and come as close to the limits as that allows."""
        self.mender.mend(ports=self.ports)
        self.exchanger.balance(1)
        return self.stowage

    def has_new_shortfall(self) -> bool:
        """Say whether a curable limit is broken, or a box waits that had a slot or is new."""
        waiting = self.stowage.waiting.items()
        new = any(
            not kind.waited or count > kind.count - kind.slots_to_keep for kind, count in waiting
        )
        return new or bool(self.stowage.curable_breaches())

    def is_good_enough(self) -> bool:
        """Say whether today's plan is proven best, or changes no slot that it could spare."""
        least = self.stowage.cost().reslotted <= self.proof.least_reslotted
        known = self.proof.claim == (RESLOTTED,) and not self.has_new_shortfall()
        return self.proof.holds() or (known and least)

    def is_optimal(self) -> bool:
        """Say whether the plan is proven best, with a stowage of all later bookings found too."""
        if self.stowage.score().falls_short:
            return False
        tiny = self.neighbourhoods.is_small(self.ports) and not self.stage.vessel.hull
        if tiny and self.proof.claim and not self.proof.holds():
            before = self.stowage.snapshot()
            self.proof.solve_whole()
            self.stowage.put(before)
        return self.proof.holds()

    def repairs_today_whole(self) -> bool:
        """Say whether SCIP is to better today's plan wherever a box stands."""
        return self.stage.policy.proves_goal or self.neighbourhoods.is_small(TODAY)

    def widening(self) -> Widening | None:
        """Say why a box left a stack that the method had kept, if one did."""
        stowage = self.stowage
        now = Counter((box.kind, box.spot) for box in stowage.boxes())
        taken = any(
            now[kind, spot] < len(levels)
            for kind in self.stage.kinds[0]
            for spot, levels in kind.last_levels.items()
            if spot not in self.destroyed
        )
        if not (taken and self.within_reach):
            return None
        score, f2 = self.within_reach
        if stowage.score().shortfall < score.shortfall:
            return "infeasible"
        return "f2" if stowage.cost().f2 < f2 else "tie-break"
