"""Recognise a stage as the paper's own problem, for which there are exact, fast models."""

from __future__ import annotations

import math
from dataclasses import dataclass

from solver.paper.problem import CountProblem, Flow, Group, StackLoads
from solver.problem import Kind, Placed, Spot, Stage
from solver.rules import rulebook
from solver.rules.balance import BalanceRule
from solver.rules.clearance import ClearanceRule
from solver.rules.stacking import StackingRule
from solver.rules.weight import WeightRule

# The rules that the exact models know. A stage that any other applies to goes to the engine.
_MODELLED = StackingRule, WeightRule, BalanceRule, ClearanceRule
_MOST_LOADS = 500  # of one stack; beyond this, listing them costs more than it saves
_MOST_WEIGHTS = 6  # in one flow, likewise
_EMPTIED = Flow((1,), (0,), (0,))  # a flow whose last box was held by number


@dataclass(frozen=True)
class CountedStage:
    """A stage with its problem in counts, and what turns a solution back into slots."""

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
    classes: dict[int, list[Kind]] = {}
    for kind in stage.kinds[0]:
        classes.setdefault(kind.end, []).append(kind)
    if not _is_the_papers(stage, classes):
        return None
    taken = {stack for _, spot, _ in stage.fixed_placed for stack in spot.stacks}
    spots = {spot.stacks[0]: spot for spot in stage.spots_by_teu[1]}
    flows = {destination: _flow(kinds) for destination, kinds in classes.items()}
    before = None
    if stage.last_flows is not None:
        before = _last_loads(stage.last_flows, classes, spots)
        if before is None or taken & before.keys():
            return None
        flows |= {flow: _EMPTIED for flow, _ in before.values() if flow not in classes}
    stacks = {
        at: Group(stack.fore, stack.port, stack.tiers, stack.weight_kg)
        for at, stack in enumerate(stage.stacks)
        if at not in taken
    }
    problem = CountProblem(stacks, flows, stage.fixed_tilt(), stage.balance_limits, before)
    return CountedStage(stage, problem, classes, spots)


def _is_the_papers(stage: Stage, classes: dict[int, list[Kind]]) -> bool:
    """Say whether a stage has only plain 20s in a few weights, and no hull, leg limit or pin."""
    tallest = max((stack.tiers for stack in stage.stacks), default=0)
    weights = max(map(len, classes.values()), default=0)
    return not (
        stage.policy.mixes_flows
        or any(type(rule) not in _MODELLED for rule in rulebook(stage).rules)
        or stage.vessel.hull
        or any(kind.teu > 1 or kind.restricted for kind in stage.kinds[0])
        or any(kind.layer.origin == 0 for kind, _, _ in stage.fixed_placed)
        or any(leg.max_tiers is not None and leg.max_tiers < tallest for leg in stage.legs)
        or any(leg.max_cargo_kg is not None for leg in stage.legs)
        or math.comb(weights + tallest, tallest) > _MOST_LOADS
        or weights > _MOST_WEIGHTS
    )


def _flow(kinds: list[Kind]) -> Flow:
    return Flow(
        tuple(kind.kg for kind in kinds),
        tuple(kind.count for kind in kinds),
        tuple(kind.leaving for kind in kinds),
    )


def _last_loads(
    last_flows: frozenset[tuple[int, int]], classes: dict[int, list[Kind]], spots: dict[int, Spot]
) -> StackLoads | None:
    """Restate the last stage; None if it mixed flows, or a box has changed its destination."""
    loads: StackLoads = {}
    for stack, flow in sorted(last_flows):
        counts = (len(kind.last_levels.get(spots[stack], ())) for kind in classes.get(flow, ()))
        loads[stack] = flow, tuple(counts) or _EMPTIED.counts
    kinds = (kind for own in classes.values() for kind in own)
    boxes = sum(len(levels) for kind in kinds for levels in kind.last_levels.values())
    counted = sum(sum(load) for _, load in loads.values())
    return loads if len(loads) == len(last_flows) and counted == boxes else None
