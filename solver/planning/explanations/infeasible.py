"""Why a stage has no plan under the paper rules, in a planner's words and with numbers."""

from __future__ import annotations

import math
from dataclasses import replace

from solver.domain.limits import MAX_LIMIT_KG
from solver.mip import Clock, solve, total
from solver.paper import CountProblem, GroupedModel
from solver.planning.explanations.ashore import Reasons
from solver.planning.explanations.out_of_limits import heavy_side, sentences
from solver.problem import Stage, Stowage
from solver.search import Capacity, Engine
from solver.text import Message, msg, tonnes


def why_no_room(stowage: Stowage) -> Message | None:
    """Give a cause that counting alone proves, if there is one."""
    stage, bare = stowage.stage, Capacity.bare(stowage)
    kinds, taken = [kind for kind in stage.kinds[0] if kind.count], bare.least_stacks([])
    for kind in kinds:
        hopeless = not bare.stowable(kind) and taken < len(stage.stacks)
        if hopeless and (reason := Reasons(stowage, stowage.stacker.bare).no_slot(kind)):
            return msg("cause.box", id=kind.box.id, reason=reason)
    for leg, limit in enumerate(stowage.rulebook.cargo_limits):
        own = sum(kind.kg * kind.count for kind in kinds if kind.end > leg)
        if own > max(bare.leg_kg(leg), 0):
            cargo, most = tonnes(stage.booked.kg[leg]), tonnes(limit)
            return msg("cause.draught", port=stage.ports[leg], cargo=cargo, limit=most)
    need = bare.least_cost([(kind, kind.count) for kind in kinds]).f1
    return _too_few_stacks(stage, need - taken, taken) if need > len(stage.stacks) else None


def _too_few_stacks(stage: Stage, need: float, taken: int) -> Message:
    return msg("cause.stacks", need=int(need), free=len(stage.stacks) - taken, taken=taken)


def why_infeasible(stage: Stage, problem: CountProblem | None, clock: Clock) -> Message:
    """Explain a stage that is proven to have no plan."""
    if problem and len(problem.stacks) < (need := sum(problem.needs.values())) < math.inf:
        return _too_few_stacks(stage, need, len(stage.stacks) - len(problem.stacks))
    if cause := why_no_room(Engine().stowage(stage)):
        return cause
    boxes, loadable = (amounts[0] for amounts in stage.loading)
    limits = stage.balance_limits
    for axis, (tilt, limit) in enumerate(zip(stage.fixed_tilt(), limits, strict=True)):
        offset = loadable if problem is None else _most_offset(problem, axis, clock)
        if offset is None:
            free = len(stage.stacks) - len(
                {s for _, spot, _ in stage.fixed_placed for s in spot.stacks}
            )
            return msg("cause.packing", boxes=boxes, cargo=tonnes(loadable), free=free)
        if abs(tilt) - offset > limit:
            return msg(
                "cause.through" if offset >= 0 else "cause.through_and_worse",
                side=heavy_side(axis, tilt),
                through=tonnes(abs(tilt)),
                offset=tonnes(abs(offset)),
                limit=tonnes(limit),
            )
    cause = msg(
        "cause.packing_or_balance" if problem is None else "cause.balance",
        fore_limit=tonnes(limits[0]),
        port_limit=tonnes(limits[1]),
        boxes=boxes,
        cargo=tonnes(loadable),
    )
    starts = (
        msg("cause.starts", side=heavy_side(axis, tilt), through=tonnes(abs(tilt)))
        for axis, tilt in enumerate(stage.fixed_tilt())
        if tilt
    )
    return sentences([cause, *starts])


def _most_offset(problem: CountProblem, axis: int, clock: Clock) -> float | None:
    """Bound what can be set against the through cargo's tilt; None if nothing packs."""
    model = GroupedModel(replace(problem, limits=(MAX_LIMIT_KG, MAX_LIMIT_KG)))
    heavy = math.copysign(1, problem.tilt[axis])
    model.program.objective = total(*((heavy * g[axis], kg) for g, kg in model.kilograms()))
    result = solve(model.program, clock)
    return None if result.outcome == "infeasible" else -result.bound
