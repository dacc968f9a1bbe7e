"""The paper's model as written, with variables for every stack: our oracle and our baseline.

The equation numbers are the paper's. Our copy lacks the displayed equations, so they are rebuilt
from its prose. Through cargo (5) is a constant: its stacks are not in the problem, and its
weight is `tilt`. The counts are those after the stage's changes (4).
"""

from __future__ import annotations

from solver.mip.program import Program, Terms, ones, total
from solver.paper.problem import BALANCE_RULES, CountProblem, StackLoads
from solver.problem import Cost


class TextbookModel:
    """Has y for each stack and flow, and x for each weight class in it."""

    def __init__(self, problem: CountProblem, weights: Cost) -> None:
        self.problem, self.program = problem, Program()
        new = self.program.variable
        pairs = [(j, a) for j in problem.stacks for a in problem.flows]
        self.y = {pair: new(1) for pair in pairs}  # (13)
        self.x = {(j, a): [new() for _ in problem.flows[a].weights] for j, a in pairs}  # (14)
        self.every_box_loaded()
        self.one_flow_per_stack()
        self.stack_height_and_weight()
        self.balance()
        self.program.objective = total(
            (weights.f1, ones(self.y.values())),  # (1)
            (weights.f2, self.f2() if weights.f2 else {}),
            (weights.moved, self.boxes_moved() if weights.moved else {}),
        )

    def every_box_loaded(self) -> None:
        """Add equations 3 and 6."""
        add, stacks = self.program.add, self.problem.stacks
        for a, flow in self.problem.flows.items():
            for g, n in enumerate(flow.counts):
                add("every_box_loaded", ones(self.x[j, a][g] for j in stacks), n, n)  # (3)
            if any(flow.counts):
                add("flow_has_a_stack", ones(self.y[j, a] for j in stacks), 1)  # (6)

    def one_flow_per_stack(self) -> None:
        """Add equations 7 and 8."""
        add, flows = self.program.add, self.problem.flows
        for j, stack in self.problem.stacks.items():
            add("one_flow_per_stack", ones(self.y[j, a] for a in flows), high=1)  # (7)
            for a in flows:  # (8)
                add("stack_holds_flow", ones(self.x[j, a]) | {self.y[j, a]: -1}, 0)
                add("stack_holds_flow", ones(self.x[j, a]) | {self.y[j, a]: -stack.tiers}, high=0)

    def tonnes(self, j: int) -> Terms:
        """Return a stack's weight."""
        return {
            x: weight / 1000
            for a, flow in self.problem.flows.items()
            for x, weight in zip(self.x[j, a], flow.weights, strict=True)
        }

    def stack_height_and_weight(self) -> None:
        """Add equations 9 and 10."""
        for j, stack in self.problem.stacks.items():
            self.program.add("stack_height", ones(self.tonnes(j)), high=stack.tiers)  # (9)
            self.program.add("stack_weight", self.tonnes(j), high=stack.weight_kg / 1000)  # (10)

    def balance(self) -> None:
        """Add equations 11 and 12."""
        problem = self.problem
        for axis, rule in enumerate(BALANCE_RULES):  # (11), (12)
            row = total(*((stack[axis], self.tonnes(j)) for j, stack in problem.stacks.items()))
            tilt, limit = problem.tilt[axis], problem.limits[axis]
            self.program.add(rule, row, (-limit - tilt) / 1000, (limit - tilt) / 1000)

    def f2(self) -> Terms:
        """Return equation 2. The last stage's y is known, so each absolute value is y or 1 - y."""
        was = {(j, a) for j, (a, _) in (self.problem.before or {}).items()}
        return {y: -1 if pair in was else 1 for pair, y in self.y.items()}

    def boxes_moved(self) -> Terms:
        """Count the boxes that change stack. This tie-break is ours, not the paper's."""
        program, moved = self.program, []
        for a, flow in self.problem.flows.items():
            own = [(j, load) for j, (b, load) in (self.problem.before or {}).items() if b == a]
            for g, leaving in enumerate(flow.leaving):
                out = [program.variable() for _ in own]
                for v, (j, load) in zip(out, own, strict=True):
                    program.add("boxes_moved", {v: 1, self.x[j, a][g]: 1}, load[g])
                moved.append(program.variable())
                program.add("boxes_moved", ones(out) | {moved[-1]: -1}, high=leaving)
        return ones(moved)

    def stows(self, values: list[float]) -> StackLoads:
        """Read each stack's flow and load from a solution."""
        return {
            j: (a, tuple(round(values[x]) for x in self.x[j, a]))
            for (j, a), y in self.y.items()
            if round(values[y])
        }
