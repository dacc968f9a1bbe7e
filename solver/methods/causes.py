"""Why a stage has no plan, or none within limits, in a planner's words and with numbers."""

from __future__ import annotations

import math
from dataclasses import replace

from solver.methods.bounds import least_cost, stowable
from solver.methods.reasons import tonnes, why_ashore
from solver.models import Clock, CountProblem, GroupedModel, solve, total
from solver.problem import Layout, Stage
from solver.text import Message, msg

_SIDES = ("common.fore", "common.aft"), ("common.port_side", "common.starboard")


def _side(axis: int, tilt: float) -> Message:
    return msg(_SIDES[axis][tilt < 0])


def why_no_room(stage: Stage) -> Message | None:
    """A cause that counting alone proves, under the paper rules."""
    bare = Layout(stage)
    kinds = [kind for kind in stage.kinds[0] if kind.count]
    for kind in kinds:
        if not stowable(bare, kind) and bare.f1 < len(stage.stacks):
            return msg("cause.box", id=kind.boxes[0].id, reason=why_ashore(bare, [kind])[kind])
    for leg, limit in enumerate(stage.leg_weight):
        kg = bare.cargo[leg] + sum(k.weight * k.count for k in kinds if k.destination > leg)
        if kg > limit and kg > bare.cargo[leg]:
            port = stage.ports[leg]
            return msg("cause.draught", port=port, cargo=tonnes(kg), limit=tonnes(limit))
    need = least_cost(bare, [(kind, kind.count) for kind in kinds]).f1
    return _too_few_stacks(stage, need - bare.f1, bare.f1) if need > len(stage.stacks) else None


def _too_few_stacks(stage: Stage, need: float, taken: int) -> Message:
    return msg("cause.stacks", need=int(need), free=len(stage.stacks) - taken, taken=taken)


def why_infeasible(stage: Stage, problem: CountProblem | None, clock: Clock) -> Message:
    """For a stage that is proven to have no plan under the paper rules."""
    if problem and len(problem.stacks) < (need := sum(problem.needs.values())) < math.inf:
        return _too_few_stacks(stage, need, len(stage.stacks) - len(problem.stacks))
    if cause := why_no_room(stage):
        return cause
    loadable = sum(kind.weight * kind.count for kind in stage.kinds[0])
    for axis, (tilt, limit) in enumerate(zip(stage.fixed_tilt(), stage.limits, strict=True)):
        offset = loadable if problem is None else _most_offset(problem, axis, clock)
        if offset is None:
            return _no_packing(stage)
        if abs(tilt) - offset > limit:
            return msg(
                "cause.through" if offset >= 0 else "cause.through_and_worse",
                side=_side(axis, tilt),
                through=tonnes(abs(tilt)),
                offset=tonnes(abs(offset)),
                limit=tonnes(limit),
            )
    cause = msg(
        "cause.packing_or_balance" if problem is None else "cause.balance",
        fore_limit=tonnes(stage.limits[0]),
        port_limit=tonnes(stage.limits[1]),
        boxes=sum(kind.count for kind in stage.kinds[0]),
        cargo=tonnes(loadable),
    )
    for axis, tilt in enumerate(stage.fixed_tilt()):
        if tilt:
            start = msg("cause.starts", side=_side(axis, tilt), through=tonnes(abs(tilt)))
            cause = msg("cause.both", first=cause, second=start)
    return cause


def _no_packing(stage: Stage) -> Message:
    kinds, taken = stage.kinds[0], {s for spot, _ in stage.base for s in spot.stacks}
    return msg(
        "cause.packing",
        boxes=sum(kind.count for kind in kinds),
        cargo=tonnes(sum(kind.weight * kind.count for kind in kinds)),
        free=len(stage.stacks) - len(taken),
    )


def _most_offset(problem: CountProblem, axis: int, clock: Clock) -> float | None:
    """No more than this can be set against the through cargo's tilt; None if nothing packs."""
    model = GroupedModel(replace(problem, limits=(10**10, 10**10)))
    heavy = math.copysign(1, problem.tilt[axis])
    model.program.objective = total(*((heavy * g[axis], kg) for g, kg in model.kilograms()))
    result = solve(model.program, clock)
    return None if result.outcome == "infeasible" else -result.bound


def why_out_of_limits(layout: Layout) -> Message:
    stage = layout.stage
    parts = [
        msg(
            "cause.over_through" if abs(fixed) > limit and fixed * tilt[0] > 0 else "cause.over",
            side=_side(axis, tilt[0]),
            tilt=tonnes(abs(tilt[0])),
            excess=tonnes(abs(tilt[0]) - limit),
            limit=tonnes(limit),
            through=tonnes(abs(fixed)),
        )
        for axis, (tilt, limit, fixed) in enumerate(
            zip(layout.tilt, stage.limits, stage.fixed_tilt(), strict=True)
        )
        if abs(tilt[0]) > limit
    ]
    return parts[0] if len(parts) == 1 else msg("cause.both", first=parts[0], second=parts[1])
