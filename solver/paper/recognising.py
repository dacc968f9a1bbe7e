"""Recognise a stage as the paper's own problem, for which there are exact, fast models."""

from __future__ import annotations

import math
from dataclasses import dataclass

from solver.paper.problem import CountProblem, Flow, Group, StackLoads
from solver.problem import Kind, Placed, Spot, Stage

_MOST_LOADS = 500  # of one stack; beyond this, listing them costs more than it saves


@dataclass(frozen=True)
class CountedStage:
    stage: Stage
    problem: CountProblem
    classes: dict[int, list[Kind]]  # by destination, in the order of each flow's counts
    spots: dict[int, Spot]  # by stack

    def placed(self, stows: StackLoads) -> list[Placed]:
        """Stack each load with the heavier boxes below."""
        placed = []
        for stack, (flow, load) in stows.items():
            kinds = [k for k, n in zip(self.classes[flow], load, strict=True) for _ in range(n)]
            kinds.sort(key=lambda kind: -kind.kg)
            placed += [Placed(kind, self.spots[stack], at) for at, kind in enumerate(kinds, 1)]
        return placed


def as_counts(stage: Stage) -> CountedStage | None:
    """Restate a stage in counts; None where it has anything that the paper hasn't."""
    kinds = stage.kinds[0]
    tallest = max((stack.tiers for stack in stage.stacks), default=0)
    classes: dict[int, list[Kind]] = {}
    for kind in kinds:
        classes.setdefault(kind.end, []).append(kind)
    if (
        not stage.paper_rules
        or stage.vessel.hull
        or any(kind.teu > 1 or kind.restricted for kind in kinds)
        or any(kind.layer.origin == 0 for kind, _, _ in stage.fixed_placed)
        or any(leg.max_tiers is not None and leg.max_tiers < tallest for leg in stage.legs)
        or any(leg.max_cargo_kg is not None for leg in stage.legs)
        or any(math.comb(len(own) + tallest, tallest) > _MOST_LOADS for own in classes.values())
        or any(len(own) > 6 for own in classes.values())
    ):
        return None

    taken = {s for _, spot, _ in stage.fixed_placed for s in spot.stacks}
    spots = {spot.stacks[0]: spot for spot in stage.spots.values() if len(spot.stacks) == 1}
    before = None
    if stage.last_flows is not None:
        before = {
            stack: (
                flow,
                tuple(
                    len(kind.last_levels.get(spots[stack], ())) for kind in classes.get(flow, ())
                ),
            )
            for stack, flow in sorted(stage.last_flows)
        }
        stowed = sum(sum(load) for _, load in before.values())
        if (
            len(before) < len(stage.last_flows)
            or taken & before.keys()
            or stowed != sum(len(levels) for kind in kinds for levels in kind.last_levels.values())
        ):
            return None  # the last stage mixed flows, or a box has changed its destination

    flows = {
        destination: Flow(
            tuple(kind.kg for kind in own),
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
        stage.balance_limits,
        before,
    )
    return CountedStage(stage, problem, classes, spots)
