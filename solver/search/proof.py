"""What is proven about a stage: lower bounds, and whether a plan meets one."""

from __future__ import annotations

from solver.problem import F1, RESLOTTED, Cost, Goal, rank
from solver.search.bounds import Capacity
from solver.search.neighbourhoods import TODAY, Neighbourhoods
from solver.search.repair import Repair, Repairer


class Proof:
    """Bounds the plans that load all of today's boxes within limits, and compares one with that."""

    def __init__(self, repairer: Repairer, neighbourhoods: Neighbourhoods) -> None:
        self.repairer, self.neighbourhoods = repairer, neighbourhoods
        self.stowage, self.stage = repairer.stowage, repairer.stage
        self.least_reslotted = 0
        self._solved: Cost | None = None  # the optimum of the whole ship, by SCIP
        self._bounds: dict[frozenset[object], Cost] = {}
        self.claim = self._claim()

    def _claim(self) -> Goal:
        """Return the priorities that "optimal" speaks of; a first plan claims only its stacks."""
        stage = self.stage
        if stage.policy.proves_goal:
            return stage.goal
        if stage.keeps_printed_slots:
            return (RESLOTTED,)
        return (F1,) if stage.policy.saves_stacks else ()

    def bound(self) -> Cost:
        """Bound each figure by counting, for the boxes that are aboard."""
        waiting = self.stowage.waiting
        key = frozenset((kind, count) for kind, count in waiting.items() if not kind.start)
        if key not in self._bounds:
            sailing = [(kind, kind.count - waiting.get(kind, 0)) for kind in self.stage.kinds[0]]
            self._bounds[key] = Capacity.bare(self.stowage).least_cost(sailing)
        return self._bounds[key]._replace(reslotted=self.least_reslotted)

    def holds(self) -> bool:
        """Say whether today's plan loads every box within limits, and meets a bound."""
        score, claim = self.stowage.score(), self.claim
        if score.broken or any(score.ashore) or not claim:
            return False
        cost = self.stowage.cost()
        if self._solved and rank(claim, cost) == rank(claim, self._solved):
            return True
        if claim == (RESLOTTED,):
            return cost.reslotted <= self.least_reslotted
        if claim[0].f2 and not claim[0].f1 and not cost.moved + cost.f2:
            return True  # f1 ranks lower, and can't change unless f2 does
        return rank(claim, cost) == rank(claim, self.bound())

    def solve_whole(self) -> Repair:
        """Solve today's plan as a whole. Without a hull the model is exact, and so proves."""
        stowage = self.stowage
        exact = not self.stage.vessel.hull and not stowage.ashore(0) and not self._sees_a_breach()
        repair = self.repairer.improve_goal(self.neighbourhoods.whole(TODAY), self.claim)
        if repair.proven and exact:
            self._solved = stowage.cost()
        return repair

    def _sees_a_breach(self) -> bool:
        """Say whether a limit is broken on a leg that today's boxes alone decide."""
        self.stowage.refresh()
        loading = self.stage.loading.boxes
        return any(not any(loading[1 : breach.leg + 1]) for breach in self.stowage.breaches())
