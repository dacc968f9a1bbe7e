"""The paper's problem: 20 ft boxes in a few weight classes, one flow to a stack."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from solver.mip.program import Program, Terms
from solver.paper.patterns import Pattern, PossibleLoads, fewest_stacks, loads
from solver.problem import Cost

BALANCE_RULES = "fore_aft_balance", "port_starboard_balance"


class Group(NamedTuple):
    """What makes stacks interchangeable: their quarter of the ship and their limits."""

    fore: int
    port: int
    tiers: int
    weight_kg: int


class Flow(NamedTuple):
    """The boxes for one destination, by weight class."""

    weights: tuple[int, ...]
    counts: Pattern
    leaving: Pattern  # boxes of the last stage that go, wherever the solver likes


StackLoads = dict[int, tuple[int, Pattern]]  # stack -> its flow and load


@dataclass(frozen=True, eq=False)
class CountProblem:
    """One stage in counts: the free stacks, the flows, and the limits on balance."""

    stacks: dict[int, Group]  # those without through cargo
    flows: dict[int, Flow]  # by destination
    tilt: tuple[float, float]  # of the through cargo
    limits: tuple[int, int]
    before: StackLoads | None  # the last stage, less any boxes held by number

    def shape(self, group: Group, flow: int) -> PossibleLoads:
        """Return the loads that one of a group's stacks can take of a flow."""
        return loads(self.flows[flow].weights, group.tiers, group.weight_kg)

    @cached_property
    def groups(self) -> dict[Group, list[int]]:
        """List the stacks of each group."""
        groups: dict[Group, list[int]] = {}
        for stack, group in self.stacks.items():
            groups.setdefault(group, []).append(stack)
        return groups

    @cached_property
    def needs(self) -> dict[int, float]:
        """Bound the stacks that each flow needs, balance aside."""
        sizes = dict.fromkeys(group[2:] for group in self.groups)
        return {
            at: fewest_stacks(flow.counts, [loads(flow.weights, *size) for size in sizes])
            for at, flow in self.flows.items()
        }

    def keeping(self, kept: Collection[int]) -> CountProblem:
        """Return what is left to decide if these stacks stay just as they were."""
        assert self.before is not None
        counts = {at: list(flow.counts) for at, flow in self.flows.items()}
        fore, port = self.tilt
        for stack in kept:
            flow, load = self.before[stack]
            counts[flow] = [n - here for n, here in zip(counts[flow], load, strict=True)]
            kg = self.kilograms(flow, load)
            fore, port = fore + kg * self.stacks[stack].fore, port + kg * self.stacks[stack].port
        return replace(
            self,
            stacks={s: group for s, group in self.stacks.items() if s not in kept},
            flows={at: flow._replace(counts=tuple(counts[at])) for at, flow in self.flows.items()},
            tilt=(fore, port),
            before={s: stow for s, stow in self.before.items() if s not in kept},
        )

    def kilograms(self, flow: int, load: Iterable[int]) -> int:
        """Weigh a stack's load of a flow."""
        return sum(w * n for w, n in zip(self.flows[flow].weights, load, strict=True))

    def cost(self, stows: StackLoads) -> Cost:
        """Count a solution's boxes moved, f2 and f1. f1 counts this port's stacks only."""
        if self.before is None:
            return Cost(f1=len(stows))
        old, new = ({(s, flow) for s, (flow, _) in plan.items()} for plan in (self.before, stows))
        out = {at: [-n for n in flow.leaving] for at, flow in self.flows.items()}
        for stack, (flow, load) in self.before.items():
            stays = stows[stack][1] if (stack, flow) in new else (0,) * len(load)
            for k, (was, now) in enumerate(zip(load, stays, strict=True)):
                out[flow][k] += max(0, was - now)
        moved = sum(max(0, n) for counts in out.values() for n in counts)
        return Cost(moved, len(old ^ new), len(stows))

    def add_balance(self, program: Program, kg: Iterable[tuple[Group, Terms]]) -> None:
        """Add the paper's equations 11 and 12, given the weight in each group.

        Each quarter's weight is a whole variable: one branch on it settles what would take
        thousands on the many ways to make up that weight.
        """
        quarters: dict[tuple[int, int], Terms] = {}
        for group, terms in kg:
            quarters.setdefault(group[:2], {}).update(terms)
        rows: tuple[Terms, Terms] = {}, {}
        for signs, terms in quarters.items():
            unit, weight = math.gcd(*map(int, terms.values())), program.variable()
            program.decisive[weight] = 1
            program.add_weights("quarter_weight", terms | {weight: -unit}, 0, 0)
            for row, sign in zip(rows, signs, strict=True):
                row[weight] = sign * unit
        for rule, row, tilt, limit in zip(BALANCE_RULES, rows, self.tilt, self.limits, strict=True):
            program.add_weights(rule, row, -limit - tilt, limit - tilt)
