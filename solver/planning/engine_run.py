"""Run the engine on one stage, and say what it found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from solver.domain import InputError, Outlook, Status
from solver.mip import Clock
from solver.planning.explanations.ashore import Reasons, why_beyond_limits
from solver.planning.explanations.infeasible import why_no_room
from solver.problem import F1, FORE, PORT, Kind, Placed, Spot, Stage, StageResult, Stowage
from solver.search import Engine, Search, Task
from solver.search.neighbourhoods import TODAY
from solver.search.phases.replan import RepairGoal
from solver.text import Message, msg


def solve_with_engine(
    engine: Engine, stage: Stage, task: Task, destroyed: Collection[Spot], clock: Clock, seed: int
) -> StageResult:
    """Plan a stage of any cargo and ship, under either rule set."""
    search = engine.search(stage, task, destroyed, clock, seed)
    stowage, must_load_all = search.stowage, not stage.policy.leaves_ashore
    if must_load_all and why_no_room(stowage):
        return StageResult("infeasible")
    engine.run(search)
    for kind in stowage.ashore(0):
        if kind.required_spot:
            stack = f"{kind.required_spot.bay:02d}{kind.required_spot.row:02d}"
            raise InputError(msg("voyage.cannot_stay", id=kind.box.id, stack=stack))
    if must_load_all and stowage.score().falls_short and (failure := _load_everything(search)):
        return StageResult(failure)

    reasons = _reasons(search)
    status: Status = "optimal" if search.is_optimal() else "feasible"
    if stowage.score().broken:
        status = "out-of-limits"
    bound = search.proof.bound()
    if status == "optimal" and stage.last_flows is None and stage.goal[-1] == F1:
        bound = stowage.cost()
    return StageResult(
        status,
        [Placed(box.kind, box.spot, box.level) for box in stowage.boxes()],
        bound.f1,
        None if stage.last_flows is None else bound.f2,
        search.widening(),
        outlook=_outlook(stowage),
        reasons=reasons,
    )


def _load_everything(search: Search) -> Status | None:
    """Find a plan with nothing ashore, as the paper asks; else return the status for none."""
    outcome = search.repairer.complete(search.neighbourhoods.whole(TODAY))
    if outcome == "optimal" and (repair := RepairGoal()).applies(search):
        repair.run(search)
    if search.stage.vessel.hull:  # the model's limits are close, but prove nothing
        search.load_all_that_fit()
        return "timeout" if search.stowage.waiting else None
    return None if outcome == "optimal" else "infeasible" if outcome == "infeasible" else "timeout"


def _reasons(search: Search) -> dict[Kind, Message]:
    """Explain each kind that waits. If the trial for that does better than the plan, keep it."""
    stowage = search.stowage
    while True:
        if search.stage.policy.leaves_ashore:  # each time, as the trial below ignores KG
            search.ashore_chooser.leave_for_top_weight()
        explain = Reasons(stowage)
        found = {kind: explain.no_slot(kind) for kind in dict.fromkeys(stowage.ashore(0))}
        if all(found.values()):
            return {kind: reason for kind, reason in found.items() if reason}
        score, top_weight, plan = stowage.score(), stowage.top_weight(), stowage.snapshot()
        fuller = search.load_all_that_fit().score()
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
