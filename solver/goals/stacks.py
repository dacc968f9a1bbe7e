"""Use few stacks and change few, as the paper asks; or keep the stow low and level."""

from __future__ import annotations

from collections.abc import Sequence

from solver.mip import Terms, ones
from solver.problem import Figure, GoalTerm, OneOrMany, Stowed, Variables


class StacksUsed(GoalTerm):
    """Counts f1, the 20 ft stacks that hold a box on leaving. Later legs' stacks cost less."""

    figure = "f1"

    def applies(self) -> bool:
        return self.rate > 0

    def on_floor(self, kind: OneOrMany) -> OneOrMany:
        today = kind.start == 0
        later_legs = (kind.end - kind.start - today) * self.stage.policy.looks_ahead
        return self.rate * (today + self.prices.later_stack * later_legs)

    def count(self, boxes: Sequence[Stowed]) -> int:
        return sum([box.kind.teu for box in boxes if box.level == 1 and not box.kind.start])

    def rows(self, model: Variables) -> Figure:
        return model.stacks_opened(0)


class StacksChanged(GoalTerm):
    """Counts f2, the flows that entered or left a stack since the port's last stage."""

    figure = "f2"

    def applies(self) -> bool:
        return self.rate > 0 and self.stage.last_flows is not None

    def of_box(self, box: Stowed) -> float:
        kind, before, price = box.kind, self.stage.last_flows or (), 0.0
        for stack, under in zip(box.spot.stacks, box.below, strict=True):
            if not kind.start and (not under or under.kind.box.flow != kind.box.flow):
                price += -self.rate if (stack, kind.end) in before else self.rate
        return price

    def count(self, boxes: Sequence[Stowed]) -> int:
        if (last := self.stage.last_flows) is None:
            return 0
        own = (box for box in boxes if not box.kind.layer.origin)
        return len(last ^ {(stack, box.kind.end) for box in own for stack in box.spot.stacks})

    def rows(self, model: Variables) -> Figure:
        terms: Terms = {}
        now = 0
        for stack, base, side in model.stacks():
            own = (box.kind for box in base.stowed if side in box.spot.sides)
            fixed = {kind.end for kind in own if not kind.layer.origin}
            flows: dict[int, list[int]] = {}
            for v, kind in model.aboard(stack, 0).items():
                if kind.end not in fixed:
                    flows.setdefault(kind.end, []).append(v)
            for end, variables in flows.items():
                if (stack, end) in (self.stage.last_flows or ()):
                    flag, sign = model.program.variable(1), -1
                    model.program.add("f2", ones(variables) | {flag: -1}, 0)
                else:
                    flag, sign = model.any_of(stack, variables), 1
                terms[flag] = terms.get(flag, 0) + sign
                now += sign * any(model.values[v] for v in variables)
        return Figure(terms, now)


class LevelStow(GoalTerm):
    """Prices the height of every TEU in a low stow, however little it weighs."""

    def applies(self) -> bool:
        return self.stage.policy.stow == "low"

    def at_height(self, kind: OneOrMany, metres: OneOrMany) -> OneOrMany:
        return self.prices.height * metres * kind.teu * (kind.end - kind.start)
