"""Plan any stage: today's boxes and, to look ahead, every later port's, as one stowage."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection
from functools import partial

from solver.domain import Widening
from solver.mip import Clock, Outcome
from solver.problem import RESLOTTED, Entry, Placed, Rulebook, Snapshot, Spot, Stowage
from solver.search.bounds import least_reslotted
from solver.search.feasibility import FeasibilitySearch
from solver.search.first_plan import empty_pile, finish_first_plan, smallest_piles, stow_ports
from solver.search.parameters import SearchParams
from solver.search.proof import Proof
from solver.search.state import TODAY, SearchState


class Engine(SearchState):
    """Plans one stage: afresh, from a forecast, after a change, or as a tidy-up."""

    def __init__(self, rulebook: Rulebook, clock: Clock, seed: int, params: SearchParams) -> None:
        super().__init__(rulebook, clock, seed, params)
        self.proof = Proof(self)
        self.widened: Widening | None = None

    def plan_afresh(self) -> None:
        """Make a first plan from nothing."""
        params = self.params
        stow_ports(self, self.ports)
        self.exchanger.improve()
        FeasibilitySearch(
            self, params.repair.first_work, params.exchange.perturbations, params.repair.patience
        ).run()
        if self.stage.paper_rules or self.neighbourhoods.is_small(TODAY):
            self._improve_goal(None)
        if not self.stage.paper_rules:
            self.keep_if_better(partial(finish_first_plan, self))

    def follow_forecast(self) -> None:
        """Make a later port's first plan from the slots that were foreseen for its boxes."""
        self.restore_last_plan()
        self.mender.mend(self.params.mend.beam)
        self._reduce_shortfall()

    def replan(self, destroyed: Collection[Spot]) -> None:
        """Change the last plan as little as can be: in the destroyed spots, and then in any."""
        stowage, reach = self.stowage, set(destroyed)
        self.restore_last_plan()
        start = stowage.snapshot()
        kept = any(spot not in reach for kind in self.stage.kinds[0] for spot in kind.last_levels)
        self.mender.mend(1, reach if kept else None)
        self._mend_again(start, reach if kept else None)
        self._improve_goal(reach if kept else None)
        score, f2 = stowage.score(), stowage.cost().f2
        if kept:
            self._mend_again(start, None)
            if self.stage.paper_rules or self.neighbourhoods.is_small(TODAY):
                self._improve_goal(None)
        if self._reduce_shortfall():
            self._improve_goal(None)
        if stowage.score().shortfall < score.shortfall:
            self.widened = "infeasible"
        elif stowage.cost().f2 < f2:
            self.widened = "f2"

    def tidy(self) -> None:
        """Bring the last plan as near to a fresh one as few moves can."""
        self.follow_forecast()
        if self.stage.low_stow:
            self.keep_if_better(self.exchanger.improve)
        while not self.stage.low_stow and not self.proof.holds() and self.clock.left():
            piles = smallest_piles(self, 0)[: self.params.construct.piles_to_empty]
            if not any(self.keep_if_better(partial(empty_pile, self, pile)) for pile in piles):
                break
        self._improve_goal(None)

    def restore_last_plan(self) -> None:
        """Put every box where the last plan had it, with a gap for each box that has left."""
        stowage, stage = self.stowage, self.stage
        placed = [
            Placed(kind, spot, level)
            for kinds in stage.kinds
            for kind in kinds
            for spot, levels in kind.last_levels.items()
            for level in levels
        ]
        changes: dict[int, list[Entry]] = {}
        for kind, spot, _ in sorted([*placed, *stage.vacated], key=lambda box: box.level):
            changes.setdefault(spot.cell, []).append(Entry(kind, spot))
        stowage.put(stowage.arrange(changes, evict=True) or ())
        self.proof.least_reslotted = least_reslotted(stowage)
        self.ashore_chooser.lighten()
        foreseen = [
            port for port in self.ports if any(kind.last_levels for kind in stage.kinds[port])
        ]
        unforeseen = range(max([0, *foreseen]) + 1, self.ports.stop)
        if sum(stage.loading.boxes[unforeseen.start :]) > 2 * self.params.mend.beam:
            stow_ports(self, unforeseen)
            self.exchanger.from_port(unforeseen.start).improve()

    def _mend_again(self, start: Snapshot, reach: set[Spot] | None) -> None:
        """Mend the last plan with a wide beam, unless the plan in hand is beyond bettering."""
        stowage, stage = self.stowage, self.stage
        later = sum(stage.loading.boxes[1:])
        few = self.params.mend.few_disturbed_share * later if stage.low_stow else math.inf
        settled = self._is_good_enough() and stowage.cost().disturbed <= few
        if (self._has_new_shortfall() or not settled) and self.clock.left():
            rival = stowage.snapshot()
            stowage.put(start)
            self.mender.mend(self.params.mend.beam, reach, rival=rival)

    def _has_new_shortfall(self) -> bool:
        """Say whether a curable limit is broken, or a box waits that had a slot or is new."""
        waiting = self.stowage.waiting.items()
        new = any(
            not kind.waited or count > kind.count - kind.slots_to_keep for kind, count in waiting
        )
        return new or bool(self.stowage.curable_breaches())

    def _is_good_enough(self) -> bool:
        """Say whether today's plan is proven best, or changes no slot that it could spare."""
        least = self.stowage.cost().reslotted <= self.proof.least_reslotted
        known = self.proof.claim == (RESLOTTED,) and not self._has_new_shortfall()
        return self.proof.holds() or (known and least)

    def _reduce_shortfall(self) -> bool:
        """Deal with the shortfall that the mending left; true if that helped."""
        params, score = self.params, self.stowage.score()
        # Boxes that the last search left ashore get only a brief second try.
        patience = (
            params.repair.patience if self._has_new_shortfall() else params.repair.goal_patience
        )
        FeasibilitySearch(
            self, params.repair.replan_work, params.exchange.replan_perturbations, patience
        ).run()
        return self.stowage.score().shortfall < score.shortfall

    def _improve_goal(self, reach: set[Spot] | None) -> None:
        """Let SCIP better today's plan, in the whole ship if it is small and else in parts."""
        claim, draw, misses = self.proof.claim, self.neighbourhoods, 0
        if not claim or not self.stage.kinds[0] or self._is_good_enough() or not self.clock.left():
            return
        if draw.is_small(TODAY):
            narrow = partial(self.repairer.improve_goal, draw.whole(TODAY, reach), claim)
            self.repair(self.proof.solve_whole if reach is None else narrow)
            return
        slots = claim == (RESLOTTED,)
        patience = 1 if slots else self.params.repair.goal_patience
        while misses < patience and not self.proof.holds() and self.clock.left():
            around = draw.part(TODAY, draw.changed() if slots else draw.part_filled(0), reach=reach)
            goal = self.stowage.score().goal
            after, _ = self.repair(partial(self.repairer.improve_goal, around, claim))
            misses = 0 if after.goal < goal else misses + 1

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

    def load_everything(self) -> Outcome:
        """Find a plan that leaves nothing ashore, prove that there is none, or run out of time."""
        outcome = self.repairer.complete(self.neighbourhoods.whole(TODAY))
        if outcome == "optimal":
            self.widened = "infeasible"
            self._improve_goal(None)
        return outcome

    def load_all_that_fit(self) -> Stowage:
        """Load every box that has a slot, and come as close to the limits as that allows."""
        self.mender.mend(ports=self.ports)
        self.exchanger.balance(1)
        return self.stowage

    def widening(self, destroyed: Collection[Spot]) -> Widening | None:
        """Say why a box left a stack that the method had kept, if one did."""
        reach = set(destroyed)
        now = Counter((box.kind, box.spot) for box in self.stowage.boxes())
        kept = (
            (k, spot, len(was)) for k in self.stage.kinds[0] for spot, was in k.last_levels.items()
        )
        taken = any(now[kind, spot] < count for kind, spot, count in kept if spot not in reach)
        return (self.widened or "tie-break") if taken else None
