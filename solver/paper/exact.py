"""SPM, MA_Fixed and MA_Random on the paper's own problem, solved exactly."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from solver.domain import Widening
from solver.mip import Clock
from solver.paper.grouped import solve_grouped
from solver.paper.problem import CountProblem, StackLoads
from solver.paper.recognising import CountedStage
from solver.paper.transitions import solve_moves
from solver.problem import F1, F2, Cost, Goal, Spot, StageResult, blend, rank

_FEW_MOVES = 4  # up to so many, one solve covers every better plan


def solve_counted(counted: CountedStage, destroyed: Collection[Spot], clock: Clock) -> StageResult:
    """Solve a stage, or prove that it has no plan."""
    problem, stage = counted.problem, counted.stage
    if sum(problem.needs.values()) > len(problem.stacks):
        return StageResult("infeasible")
    kept = {stack for stack, (_, load) in (problem.before or {}).items() if any(load)}
    kept -= {spot.stacks[0] for spot in destroyed}
    search = _ExactSearch(problem, stage.goal, kept, clock)
    stows = search.first_plan() if problem.before is None else search.replan()
    if stows is None and search.proven:
        return StageResult("infeasible")
    if stows is None:
        return StageResult("timeout")
    cost, through = problem.cost(stows), len(stage.stacks) - len(problem.stacks)
    return StageResult(
        "optimal" if search.proven else "feasible",
        counted.placed(stows),
        through + search.least(F1, cost),
        None if problem.before is None else search.least(F2, cost),
        search.widened,
    )


@dataclass
class _ExactSearch:
    problem: CountProblem
    goal: Goal
    kept: set[int]
    clock: Clock
    proven: bool = True
    widened: Widening | None = None

    def __post_init__(self) -> None:
        self.stack_goal = tuple(level for level in self.goal if not level.moved)
        self.weights = blend(self.stack_goal, len(self.problem.stacks) + 1)
        self.narrow = self.problem.keeping(self.kept) if self.kept else self.problem
        self.known: dict[Cost, int] = {}  # lower bounds that a solve has given

    def first_plan(self) -> StackLoads | None:
        return self._least_stacks()

    def replan(self) -> StackLoads | None:
        # Most changes need no move and no stack that counting alone doesn't ask for. Such a
        # plan meets every bound at once, which spares the other solves.
        ideal = self._by_counting(self.stack_goal)
        _, repaired = self._moves(self.narrow, ideal, 0, 0)
        if repaired is not None:
            return repaired

        repaired = self._repair()
        best = repaired
        if repaired is None or (self.kept and self._rank(repaired) > rank(self.stack_goal, ideal)):
            best = self._least_stacks() if self.kept else None
            if best is None or (repaired and self._rank(repaired) <= self._rank(best)):
                best = repaired
            elif repaired is None:
                self.widened = "infeasible"
            else:
                above = self.problem.cost(repaired).f2 > self.problem.cost(best).f2
                self.widened = "f2" if above else "tie-break"
        return None if best is None else self._fewest_moves(best)

    def _rank(self, stows: StackLoads) -> tuple[int, ...]:
        return rank(self.stack_goal, self.problem.cost(stows))

    def _with_kept(self, stows: StackLoads | None) -> StackLoads | None:
        before = self.problem.before or {}
        return None if stows is None else stows | {stack: before[stack] for stack in self.kept}

    def _repair(self) -> StackLoads | None:
        """Solve LBM2 on the destroyed stacks."""
        if not self.kept:
            return self._least_stacks()
        return self._with_kept(solve_grouped(self.narrow, self.weights, self.clock).stows)

    def _least_stacks(self) -> StackLoads | None:
        result = solve_grouped(self.problem, self.weights, self.clock)
        self.proven &= result.outcome != "stopped"
        if result.outcome == "optimal" and result.stows is not None:
            self.known[self.stack_goal[0]] = self._rank(result.stows)[0]
        return result.stows

    def _fewest_moves(self, best: StackLoads) -> StackLoads:
        if self.kept and not self.widened:
            repaired = self._descend(self.narrow, best)
            best = self._descend(self.problem, repaired, at_once=True)
            self.widened = None if best is repaired else "tie-break"
            return best
        return self._descend(self.problem, best)

    def _descend(
        self, problem: CountProblem, best: StackLoads, at_once: bool = False
    ) -> StackLoads:
        """Grow the budget until it covers every plan with fewer moves than the best known."""
        cost, covered = self.problem.cost(best), -1
        while cost.moved - 1 > covered:
            close = at_once and cost.moved <= _FEW_MOVES
            covered = cost.moved - 1 if close else min(cost.moved - 1, 2 * covered + 2)
            settled, found = self._moves(problem, cost, covered, min(covered + 1, cost.moved - 1))
            if found is not None:
                best, cost = found, self.problem.cost(found)
            if not settled:
                self.proven = False
                break
        return best

    def _moves(
        self, problem: CountProblem, target: Cost, budget: int, most: int
    ) -> tuple[bool, StackLoads | None]:
        narrow = problem is not self.problem
        own = target._replace(f1=target.f1 - len(self.kept)) if narrow else target
        caps = list(zip(self.stack_goal, rank(self.stack_goal, own), strict=True))
        outcome, stows = solve_moves(problem, caps, budget, most, self.clock)
        return outcome != "stopped", self._with_kept(stows) if narrow else stows

    def _by_counting(self, goal: Goal) -> Cost:
        """Find the best f1 and f2 if each flow had the ship to itself, balance aside."""
        had = Counter(flow for flow, _ in (self.problem.before or {}).values())
        f1 = f2 = 0
        for at, flow in self.problem.flows.items():
            need = int(self.problem.needs[at])
            sizes = need, max(need, min(had[at], sum(flow.counts)))
            best = min((Cost(0, abs(n - had[at]), n) for n in sizes), key=lambda c: rank(goal, c))
            f1, f2 = f1 + best.f1, f2 + best.f2
        return Cost(0, f2, f1)

    def least(self, figure: Cost, reached: Cost) -> int:
        """Return LBM1 or LBM2: exact if time allows, and a true lower bound otherwise."""
        if figure in self.known:
            return self.known[figure]
        (floor,), (have,) = rank((figure,), self._by_counting((figure,))), rank((figure,), reached)
        if have == floor:
            return floor
        bound = solve_grouped(self.problem, figure, self.clock).bound
        return max(floor, math.ceil(bound - 1e-6)) if math.isfinite(bound) else floor
