"""Recognise a stage as the paper's own problem, for which there are exact, fast models."""

from __future__ import annotations

import math
from dataclasses import dataclass

from solver.models import CountProblem, Flow, Group, Stows
from solver.problem import Kind, Spot, Stage, Stowage

_MOST_LOADS = 500  # of one stack; beyond this, listing them costs more than it saves


@dataclass(frozen=True)
class Counted:
    stage: Stage
    problem: CountProblem
    classes: dict[int, list[Kind]]  # by destination, in the order of each flow's counts
    spots: dict[int, Spot]  # by stack

    def stowage(self, stows: Stows) -> Stowage:
        return {
            self.spots[stack]: {k: n for k, n in zip(self.classes[flow], load, strict=True) if n}
            for stack, (flow, load) in stows.items()
        }


def as_counts(stage: Stage) -> Counted | None:
    """None where the stage has anything that the paper hasn't."""
    kinds = stage.kinds[0]
    tallest = max((stack.tiers for stack in stage.stacks), default=0)
    classes: dict[int, list[Kind]] = {}
    for kind in kinds:
        classes.setdefault(kind.destination, []).append(kind)
    if (
        not stage.one_flow_per_stack
        or any(kind.teu > 1 or kind.choosy for kind in kinds)
        or any(kind.origin == 0 for _, kind in stage.base)
        or min(stage.leg_tiers) < tallest
        or min(stage.leg_weight) < math.inf
        or any(math.comb(len(own) + tallest, tallest) > _MOST_LOADS for own in classes.values())
        or any(len(own) > 6 for own in classes.values())
    ):
        return None

    taken = {s for spot, _ in stage.base for s in spot.stacks}
    spots = {spot.stacks[0]: spot for spot in stage.spots.values() if len(spot.stacks) == 1}
    before = None
    if stage.before is not None:
        before = {
            stack: (flow, tuple(kind.was.get(spots[stack], 0) for kind in classes.get(flow, ())))
            for stack, flow in sorted(stage.before)
        }
        stowed = sum(sum(load) for _, load in before.values())
        if (
            len(before) < len(stage.before)
            or taken & before.keys()
            or stowed != sum(sum(kind.was.values()) for kind in kinds)
        ):
            return None  # the last stage mixed flows, or a box has changed its destination

    flows = {
        destination: Flow(
            tuple(kind.weight for kind in own),
            tuple(kind.count for kind in own),
            tuple(kind.leaving for kind in own),
        )
        for destination, own in classes.items()
    }
    for stack, (flow, _) in (before or {}).items():
        if flow not in classes:  # its last box was held by number
            assert before is not None
            flows[flow], before[stack] = Flow((1,), (0,), (0,)), (flow, (0,))
    problem = CountProblem(
        {
            at: Group(s.fore, s.port, s.tiers, s.weight_kg)
            for at, s in enumerate(stage.stacks)
            if at not in taken
        },
        flows,
        stage.fixed_tilt(),
        stage.limits,
        before,
    )
    return Counted(stage, problem, classes, spots)
