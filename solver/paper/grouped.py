"""f1 and f2 without symmetry: count the stacks and boxes of each flow in each group of stacks.

A flow's boxes in a group lie within its number of stacks times the hull of one stack's loads.
That is a relaxation, so the counts are then split into stacks. Where they won't split, that
group and flow get one variable per load instead, which is exact, and the model runs again.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from solver.mip.program import Program, Terms, ones, total
from solver.mip.scip import Clock, Outcome, solve
from solver.paper.patterns import Pattern, split
from solver.paper.problem import CountProblem, Group, StackLoads
from solver.problem import Cost

Share = tuple[Group, int]  # a flow's part of a group


class GroupedResult(NamedTuple):
    """What the grouped model found and proved."""

    outcome: Outcome
    stows: StackLoads | None
    bound: float  # on the weighted objective


def solve_grouped(problem: CountProblem, weights: Cost, clock: Clock) -> GroupedResult:
    """Minimise `weights.f1 * f1 + weights.f2 * f2`."""
    if sum(problem.needs.values()) > len(problem.stacks):
        return GroupedResult("infeasible", None, math.inf)
    exact: set[Share] = set()
    while True:
        model = GroupedModel(problem, exact)
        model.minimise(weights)
        result = solve(model.program, clock)
        if result.values is None:
            return GroupedResult(result.outcome, None, result.bound)
        dealt = {share: model.loads(share, result.values) for share in model.stacks}
        unsplit = {share for share, loads in dealt.items() if loads is None}
        if not unsplit:
            return GroupedResult(result.outcome, _deal(problem, dealt), result.bound)
        exact |= unsplit


class GroupedModel:
    """Counts the stacks and boxes of each flow in each group; `exact` shares count loads too."""

    def __init__(self, problem: CountProblem, exact: Collection[Share] = ()) -> None:
        self.problem, self.program = problem, Program()
        self.stacks: dict[Share, int] = {}
        self.boxes: dict[Share, list[int]] = {}
        self.patterns: dict[Share, dict[int, Pattern]] = {}
        for group, members in problem.groups.items():
            for at, flow in problem.flows.items():
                if any(flow.counts):
                    self.stacks[group, at] = self.program.variable(len(members))
                    self.program.decisive[self.stacks[group, at]] = 2
                    self.boxes[group, at] = [self.program.variable(n) for n in flow.counts]
        self.every_box_loaded()
        self.one_flow_per_stack()
        for share in self.stacks:
            (self.whole_loads if share in exact else self.stack_height_and_weight)(share)
        problem.add_balance(self.program, self.kilograms())

    def every_box_loaded(self) -> None:
        """Load all of each weight class, in no fewer stacks than the flow needs."""
        for at, flow in self.problem.flows.items():
            shares = [share for share in self.stacks if share[1] == at]
            for k, n in enumerate(flow.counts):
                self.program.add("every_box_loaded", ones(self.boxes[s][k] for s in shares), n, n)
            need = self.problem.needs[at]
            self.program.add("fewest_stacks", ones(self.stacks[s] for s in shares), need)

    def one_flow_per_stack(self) -> None:
        """Share out no more stacks than each group has."""
        for group, members in self.problem.groups.items():
            used = ones(v for share, v in self.stacks.items() if share[0] == group)
            self.program.add("one_flow_per_stack", used, high=len(members))

    def stack_height_and_weight(self, share: Share) -> None:
        """Keep a share's boxes within its stacks times the hull of one stack's loads."""
        shape, boxes, stacks = self.problem.shape(*share), self.boxes[share], self.stacks[share]
        for normal, bound in zip(shape.normals.tolist(), shape.bounds.tolist(), strict=True):
            row = dict(zip(boxes, normal, strict=True)) | {stacks: -bound}
            self.program.add("stack_height_and_weight", row, high=0)
        self.program.add("no_empty_stack", ones(boxes) | {stacks: -1}, 0)

    def whole_loads(self, share: Share) -> None:
        """Make up a share's boxes of whole loads, which is exact."""
        options = map(tuple, self.problem.shape(*share).patterns.tolist())
        chosen = self.patterns[share] = {self.program.variable(): load for load in options}
        self.program.add("whole_loads", ones(chosen) | {self.stacks[share]: -1}, 0, 0)
        for k, boxes in enumerate(self.boxes[share]):
            row: Terms = {v: load[k] for v, load in chosen.items()}
            self.program.add("whole_loads", row | {boxes: -1}, 0, 0)

    def kilograms(self) -> list[tuple[Group, Terms]]:
        """List each share's weight, with its group."""
        return [
            (group, dict(zip(boxes, self.problem.flows[flow].weights, strict=True)))
            for (group, flow), boxes in self.boxes.items()
        ]

    def minimise(self, weights: Cost) -> None:
        """Set the objective. In a group any stack will do, so f2 is the change in their number."""
        program, problem = self.program, self.problem
        changes: Terms = {}
        if weights.f2 and problem.before is not None:
            had = Counter((problem.stacks[s], flow) for s, (flow, _) in problem.before.items())
            for share in dict.fromkeys([*self.stacks, *had]):
                opened, emptied = program.variable(), program.variable(had[share])
                row: Terms = {self.stacks[share]: 1} if share in self.stacks else {}
                program.add("f2", row | {opened: -1, emptied: 1}, had[share], had[share])
                changes |= {opened: 1, emptied: 1}
        program.objective = total((weights.f1, ones(self.stacks.values())), (weights.f2, changes))

    def loads(self, share: Share, values: list[float]) -> list[Pattern] | None:
        """Split a share's boxes into its stacks; None if that fails."""
        if share in self.patterns:
            return [load for v, load in self.patterns[share].items() for _ in range(int(values[v]))]
        counts = tuple(int(values[v]) for v in self.boxes[share])
        return split(counts, int(values[self.stacks[share]]), self.problem.shape(*share))


def _deal(problem: CountProblem, dealt: dict[Share, list[Pattern] | None]) -> StackLoads:
    """Name the stacks: a flow keeps its own first, each with the load most like its last."""
    before, stows = problem.before or {}, {}
    rest = {share: list(loads or ()) for share, loads in dealt.items()}
    for stack, (flow, was) in before.items():
        if options := rest.get((problem.stacks[stack], flow)):
            load = max(options, key=lambda option: sum(map(min, option, was)))
            options.remove(load)
            stows[stack] = flow, load
    free = {g: (s for s in members if s not in stows) for g, members in problem.groups.items()}
    for (group, flow), loads in rest.items():
        for load in loads:
            stows[next(free[group])] = flow, load
    return stows
