"""Boxes moved without symmetry: count the stacks that go from each load to each other load.

Only changes that could be part of a plan with at most `budget` moves get a variable. The model
is then small, and still holds every such plan.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.mip.program import Program, Terms, ones, total
from solver.mip.scip import Clock, Outcome, solve
from solver.paper.patterns import Pattern
from solver.paper.problem import CountProblem, Group, StackLoads
from solver.problem import Cost


class Change(NamedTuple):
    """What happens to one stack: its load of a flow, before and after."""

    group: Group
    flow: int
    old: Pattern | None  # None opens a stack for the flow
    new: Pattern | None  # None empties one


def solve_moves(
    problem: CountProblem, caps: Sequence[tuple[Cost, int]], budget: int, most: int, clock: Clock
) -> tuple[Outcome, StackLoads | None]:
    """Find the fewest moves, up to `most`, among plans whose f1 and f2 keep within `caps`."""
    model = _Model(problem, budget)
    model.every_box_loaded()
    model.one_flow_per_stack()
    problem.add_balance(model.program, model.kilograms())
    model.keep_within(caps)
    model.boxes_moved(most)
    result = solve(model.program, clock)
    return result.outcome, None if result.values is None else model.stows(result.values)


class _Model:
    def __init__(self, problem: CountProblem, budget: int) -> None:
        self.problem, self.program = problem, Program()
        self.alike: dict[tuple[Group, int, Pattern], list[int]] = {}
        arriving = {at: np.add(flow.counts, flow.leaving) for at, flow in problem.flows.items()}
        for stack, (flow, load) in (problem.before or {}).items():
            self.alike.setdefault((problem.stacks[stack], flow, load), []).append(stack)
            arriving[flow] -= load
        self.changes: dict[int, Change] = {}

        def offer(group: Group, flow: int, old: Pattern | None, stacks: int) -> None:
            options, leaving = problem.shape(group, flow).patterns, problem.flows[flow].leaving
            gain = options - (old or 0)
            moves_out = np.maximum(0, -gain - leaving).sum(axis=1)
            moves_in = np.maximum(0, gain - arriving[flow]).sum(axis=1)
            enough = (options <= problem.flows[flow].counts).all(axis=1)
            chosen = options[enough & (moves_out <= budget) & (moves_in <= budget)]
            targets: list[Pattern | None] = list(map(tuple, chosen.tolist()))
            if old is not None and np.maximum(0, np.subtract(old, leaving)).sum() <= budget:
                targets.append(None)
            made = {self.program.variable(stacks): Change(group, flow, old, new) for new in targets}
            self.changes |= made
            if old is not None:
                self.program.add("each_stack_changes_once", ones(made), stacks, stacks)

        for (group, flow, load), members in self.alike.items():
            offer(group, flow, load, len(members))
        for group, members in problem.groups.items():
            for flow in problem.flows:
                offer(group, flow, None, len(members))

    def every_box_loaded(self) -> None:
        for at, flow in self.problem.flows.items():
            own = {v: c.new for v, c in self.changes.items() if c.flow == at and c.new}
            for k, n in enumerate(flow.counts):
                self.program.add("every_box_loaded", {v: new[k] for v, new in own.items()}, n, n)
            self.program.add("fewest_stacks", ones(own), self.problem.needs[at])

    def one_flow_per_stack(self) -> None:
        for group, members in self.problem.groups.items():
            used = ones(v for v, c in self.changes.items() if c.group == group and c.new)
            self.program.add("one_flow_per_stack", used, high=len(members))

    def kilograms(self) -> list[tuple[Group, Terms]]:
        weigh = self.problem.kilograms
        return [(c.group, {v: weigh(c.flow, c.new)}) for v, c in self.changes.items() if c.new]

    def keep_within(self, caps: Sequence[tuple[Cost, int]]) -> None:
        f1 = ones(v for v, c in self.changes.items() if c.new)
        # Which flows open or empty stacks decides most, so the search settles that first.
        turnover: dict[tuple[int, bool], list[int]] = {}
        for v, change in self.changes.items():
            if change.old is None or change.new is None:
                turnover.setdefault((change.flow, change.old is None), []).append(v)
        f2: Terms = {}
        for members in turnover.values():
            stacks = self.program.variable()
            self.program.decisive[stacks], f2[stacks] = 2, 1
            self.program.add("f2", ones(members) | {stacks: -1}, 0, 0)
        for weights, cap in caps:
            self.program.add("higher_priority", total((weights.f1, f1), (weights.f2, f2)), high=cap)

    def boxes_moved(self, most: int) -> None:
        """Minimise the boxes that leave a stack, beyond those that leave the ship."""
        for at, flow in self.problem.flows.items():
            own = [(v, c.old, c.new) for v, c in self.changes.items() if c.flow == at and c.old]
            for k, leaving in enumerate(flow.leaving):
                out: Terms = {v: max(0, old[k] - (new[k] if new else 0)) for v, old, new in own}
                if any(out.values()):
                    moved = self.program.variable(most)
                    self.program.add("boxes_moved", out | {moved: -1}, high=leaving)
                    self.program.objective[moved] = 1
        self.program.add("boxes_moved", self.program.objective, high=most)

    def stows(self, values: list[float]) -> StackLoads:
        stows: StackLoads = {}
        alike = {key: iter(members) for key, members in self.alike.items()}
        groups = self.problem.groups
        free = {g: (s for s in members if s not in stows) for g, members in groups.items()}
        # Stacks are opened last in `changes`, so those emptied are free by then.
        for v, (group, flow, old, new) in self.changes.items():
            for _ in range(int(values[v])):
                stack = next(free[group] if old is None else alike[group, flow, old])
                if new:
                    stows[stack] = flow, new
        return stows
