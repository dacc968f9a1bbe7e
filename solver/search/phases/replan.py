"""The phases that change the last plan as little as can be: in the destroyed spots, then in any."""

from __future__ import annotations

import math
from functools import partial

from solver.problem import RESLOTTED, Entry, Placed
from solver.search.bounds import least_reslotted
from solver.search.neighbourhoods import TODAY
from solver.search.phases.phase import Phase
from solver.search.search import Search
from solver.search.shedding import lighten


class TakeUpLastPlan(Phase):
    """Puts every box where the last plan had it, with a gap for each box that has left."""

    def run(self, search: Search) -> None:
        stowage, stage = search.stowage, search.stage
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
        search.proof.least_reslotted = least_reslotted(stowage)
        lighten(stowage)
        first = max([0, *(kind.start for kind, _, _ in placed)]) + 1
        many = sum(stage.loading.boxes[first:]) > 2 * search.params.mend.beam
        search.before_stowing = stowage.snapshot()
        search.unstowed = range(first, search.ports.stop if many else first)


class Mend(Phase):
    """Fills the gaps, places waiting boxes and rights the ship. A re-plan's first try is quick."""

    def run(self, search: Search) -> None:
        search.last_plan = search.stowage.snapshot()
        width = 1 if search.task == "replan" else search.params.mend.beam
        search.mender.mend(width, search.reach, left=search.given_up())


class MendWider(Phase):
    """Mends the last plan again with a wide beam, unless the plan in hand is beyond bettering."""

    def applies(self, search: Search) -> bool:
        if (self.name, search.reach is None) in search.tried or not search.clock.left():
            return False
        stage, share = search.stage, search.params.mend.few_disturbed_share
        few = math.inf if stage.policy.saves_stacks else share * sum(stage.loading.boxes[1:])
        settled = search.is_good_enough() and search.stowage.cost().disturbed <= few
        return search.has_new_shortfall() or not settled

    def run(self, search: Search) -> None:
        search.tried.add((self.name, search.reach is None))
        rival = search.stowage.snapshot()
        search.stowage.put(search.last_plan)
        search.mender.mend(
            search.params.mend.beam, search.reach, left=search.given_up(), rival=rival
        )


class Widen(Phase):
    """Lets the later phases take boxes from the stacks that the method kept."""

    def applies(self, search: Search) -> bool:
        return search.reach is not None

    def run(self, search: Search) -> None:
        search.within_reach = search.stowage.score(), search.stowage.cost().f2
        search.reach = None


class RepairGoal(Phase):
    """Lets SCIP better today's plan, in the whole ship if it is small and else in parts."""

    def _attempt(self, search: Search) -> object:
        """Name a try. Another is worth making after less shortfall, or with a wider reach."""
        anywhere = search.reach is None and search.repairs_today_whole()
        return self.name, anywhere, search.stowage.score().shortfall

    def applies(self, search: Search) -> bool:
        if not (search.proof.claim and search.stage.kinds[0] and search.clock.left()):
            return False
        if search.task == "fresh" and not search.repairs_today_whole():
            return False
        if search.is_overbooked() and search.stage.policy.leaves_ashore:
            return False
        return not search.is_good_enough() and self._attempt(search) not in search.tried

    def run(self, search: Search) -> None:
        draw, proof, reach = search.neighbourhoods, search.proof, search.reach
        if not draw.is_small(TODAY):
            self._in_parts(search)
        elif reach is None:
            search.repair(proof.solve_whole)
        else:
            whole = draw.whole(TODAY, reach)
            search.repair(partial(search.repairer.improve_goal, whole, proof.claim))
        search.tried.add(self._attempt(search))

    @staticmethod
    def _in_parts(search: Search) -> None:
        draw, claim, misses = search.neighbourhoods, search.proof.claim, 0
        slots = claim == (RESLOTTED,)
        patience = 1 if slots else search.params.repair.goal_patience
        while misses < patience and not search.proof.holds() and search.clock.left():
            odds = draw.changed() if slots else draw.part_filled(0)
            around = draw.part(TODAY, odds, reach=search.reach)
            goal = search.stowage.score().goal
            after, _ = search.repair(partial(search.repairer.improve_goal, around, claim))
            misses = 0 if after.goal < goal else misses + 1
