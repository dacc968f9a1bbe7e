"""Run the engine on one stage, and say what it found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from typing import Literal

from solver.domain import InputError, Outlook, Status
from solver.mip import Clock
from solver.planning.explanations.ashore import Reasons, why_beyond_limits
from solver.planning.explanations.infeasible import why_no_room
from solver.problem import F1, FORE, PORT, Kind, Placed, Spot, Stage, StageResult, Stowage
from solver.rules import rulebook
from solver.search import PARAMS, Engine
from solver.text import Message, msg

Task = Literal["fresh", "follow", "replan", "tidy"]


def solve_with_engine(
    stage: Stage, task: Task, destroyed: Collection[Spot], clock: Clock, seed: int
) -> StageResult:
    """Plan a stage of any cargo and ship, under either rule set."""
    engine = Engine(rulebook(stage), clock, seed, PARAMS)
    stowage = engine.stowage
    if stage.paper_rules and why_no_room(stowage):
        return StageResult("infeasible")
    if task == "fresh":
        engine.plan_afresh()
    elif task == "follow":
        engine.follow_forecast()
    elif task == "replan":
        engine.replan(destroyed)
    else:
        engine.tidy()
    for kind in stowage.ashore(0):
        if kind.required_spot:
            stack = f"{kind.required_spot.bay:02d}{kind.required_spot.row:02d}"
            raise InputError(msg("voyage.cannot_stay", id=kind.box.id, stack=stack))
    if stage.paper_rules and stowage.score().falls_short and (failure := _load_everything(engine)):
        return StageResult(failure)

    reasons = _reasons(engine)
    status: Status = "optimal" if engine.is_optimal() else "feasible"
    if stowage.score().broken:
        status = "out-of-limits"
    bound = engine.proof.bound()
    if status == "optimal" and stage.last_flows is None and stage.goal[-1] == F1:
        bound = stowage.cost()
    return StageResult(
        status,
        [Placed(box.kind, box.spot, box.level) for box in stowage.boxes()],
        bound.f1,
        None if stage.last_flows is None else bound.f2,
        engine.widening(destroyed) if task == "replan" else None,
        outlook=_outlook(stowage),
        reasons=reasons,
    )


def _load_everything(engine: Engine) -> Status | None:
    """Find a plan with nothing ashore, as the paper asks; else return the status for none."""
    outcome = engine.load_everything()
    if engine.stage.vessel.hull:  # the model's limits are close, but prove nothing
        engine.load_all_that_fit()
        return "timeout" if engine.stowage.waiting else None
    return None if outcome == "optimal" else "infeasible" if outcome == "infeasible" else "timeout"


def _reasons(engine: Engine) -> dict[Kind, Message]:
    """Explain each kind that waits. If the trial for that does better than the plan, keep it."""
    stowage = engine.stowage
    while True:
        if not engine.stage.paper_rules:  # each time, as the trial below loads without regard to KG
            engine.ashore_chooser.leave_for_top_weight()
        explain = Reasons(stowage)
        found = {kind: explain.no_slot(kind) for kind in dict.fromkeys(stowage.ashore(0))}
        if all(found.values()):
            return {kind: reason for kind, reason in found.items() if reason}
        score, top_weight, plan = stowage.score(), stowage.top_weight(), stowage.snapshot()
        fuller = engine.load_all_that_fit().score()
        top_heavier = fuller.faults == score.faults and stowage.top_weight() > top_weight
        if fuller.shortfall < score.shortfall and not top_heavier:
            continue
        beyond: dict[object, Message] = {}
        for kind in (kind for kind, reason in found.items() if not reason):
            found[kind] = beyond[kind.end] = beyond.get(kind.end) or why_beyond_limits(
                stowage, kind
            )
        stowage.put(plan)
        return {kind: reason for kind, reason in found.items() if reason}


def _outlook(stowage: Stowage) -> tuple[Outlook, ...]:
    stage = stowage.stage
    stowage.refresh()
    left, breaches = Counter(kind.start for kind in stowage.ashore()), stowage.breaches()
    outlook = []
    for leg in range(1, stage.judged_legs):
        own = [breach for breach in breaches if breach.leg == leg]
        excess = sum(abs(breach.excess) for breach in own if breach.axis in (FORE, PORT))
        broken = tuple(dict.fromkeys(breach.rule for breach in own))
        outlook.append(Outlook(stage.ports[leg], left[leg], round(excess), broken))
    return tuple(outlook)
