"""One stage's stowage, with the operators that work on it and what is known of it so far."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.domain import Widening
from solver.mip import Clock
from solver.problem import RESLOTTED, Kind, Score, Snapshot, Spot, Stowage
from solver.search.exchange import Exchanger
from solver.search.mend import Mender
from solver.search.move_tables import MoveTables
from solver.search.neighbourhoods import TODAY, Neighbourhoods
from solver.search.parameters import SearchParams
from solver.search.proof import Proof
from solver.search.reloading import Reloader
from solver.search.repair import Repair, Repairer
from solver.search.shedding import Shedder, lighten

# A first plan from nothing or from a forecast, a plan after a change, or a tidy-up.
Task = Literal["fresh", "follow", "replan", "tidy"]


@dataclass
class PhaseStatistics:
    """What one phase did, over all the stages that were counted."""

    runs: int = 0
    less_shortfall: int = 0  # runs that loaded more, or broke fewer limits
    better: int = 0  # runs that gained in any way
    seconds: float = 0.0


Statistics = dict[str, PhaseStatistics]  # by the phase's name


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
        statistics: Statistics | None = None,
    ) -> None:
        self.stowage, self.stage, self.task = stowage, stowage.stage, task
        self.params, self.clock, self.statistics = params, clock, statistics
        self.rng = rng = np.random.default_rng(seed)
        tables = MoveTables(stowage)
        self.exchanger = Exchanger(tables, params, clock, rng)
        self.mender = Mender(tables, params, clock, rng)
        self.shedder = Shedder(self.exchanger)
        self.reloader = Reloader(self.exchanger, self.mender)
        self.neighbourhoods = Neighbourhoods(stowage, params.repair, rng)
        self.repairer = Repairer(stowage, params.repair, clock)
        self.proof = Proof(self.repairer, self.neighbourhoods)
        self.ports = range(self.stage.judged_legs)
        self.unstowed = self.ports  # the ports whose boxes no earlier plan gave slots
        self.in_blocks = self.stage.policy.stow == "blocks"  # unless they turn out too loose
        self.before_stowing = stowage.snapshot()
        self.last_plan: Snapshot = ()  # as it was taken up, gaps and all
        self.destroyed = set(destroyed)
        used = (spot for kind in self.stage.kinds[0] for spot in kind.last_levels)
        keeps_some = task == "replan" and not self.destroyed.issuperset(used)
        # The spots that today's boxes may be taken from; None for any.
        self.reach = self.destroyed if keeps_some else None
        self.within_reach: tuple[Score, int] | None = None  # the best found there, and its f2
        self.fullest: Snapshot = ()  # the trial with every box of today that has a slot
        self.tried: set[object] = set()  # by the phases that come up more than once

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
                lighten(self.stowage)
                self.mender.mend(
                    left=[*self.stowage.ashore(0), *self.stowage.still_waiting(waited)]
                )

        self.keep_if_better(change)
        return self.stowage.score(), outcome[0]

    def is_overbooked(self) -> bool:
        """Say whether a ship with a hull has many boxes waiting, and no restow may make room.

        SCIP's model of a hull is rough, so it would then take long to load one or two more.
        """
        if self.stage.policy.restows:
            return False
        waiting = sum(self.stowage.waiting.values())
        return self.stage.vessel.hull is not None and waiting > self.params.repair.few_waiting

    def perturbations(self) -> int:
        """Return how often a descent to the limits may start again: most, to load every box."""
        tuning, whole = self.params.exchange, self.task == "fresh" and not self.stowage.waiting
        return tuning.perturbations if whole else tuning.brief_perturbations

    def repair_work(self) -> float:
        """Return the simplex iterations that one phase may spend on loading more."""
        tuning = self.params.repair
        work = tuning.first_work if self.task == "fresh" else tuning.replan_work
        return work * tuning.overbooked_share if self.is_overbooked() else work

    def given_up(self) -> list[Kind]:
        """List later ports' kinds that wait in a re-plan just as they did before it.

        Each has its next chance when its own port is planned.
        """
        waiting = self.stowage.waiting.items() if self.task == "replan" else ()
        return [k for k, n in waiting if k.start and k.waited and n <= k.count - k.slots_to_keep]

    def has_new_shortfall(self) -> bool:
        """Say whether a curable limit is broken, or a box waits that had a slot or is new.

        Where boxes wait anyway, later ports' shortfall is no reason to change today's plan.
        """
        waiting = self.stowage.waiting.items()
        last = 0 if any(kind.waited for kind, _ in waiting) else self.ports.stop
        new = (k for k, count in waiting if not k.waited or count > k.count - k.slots_to_keep)
        legs = (breach.leg for breach in self.stowage.curable_breaches())
        return any(kind.start <= last for kind in new) or any(leg <= last for leg in legs)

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
