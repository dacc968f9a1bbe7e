"""Run the engine on one stage, and say what it found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from solver.domain import InputError, Outlook, Status
from solver.mip import Clock
from solver.planning.explanations.ashore import reasons_for_waiting
from solver.planning.explanations.infeasible import why_no_room
from solver.problem import F1, FORE, PORT, Placed, Spot, Stage, StageResult, Stowage
from solver.search import Engine, Search, Task
from solver.search.neighbourhoods import TODAY
from solver.search.phases.replan import RepairGoal
from solver.text import msg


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

    reasons = reasons_for_waiting(search)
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
        search.mender.mend(ports=search.ports)
        search.exchanger.balance(1)
        return "timeout" if search.stowage.waiting else None
    return None if outcome == "optimal" else "infeasible" if outcome == "infeasible" else "timeout"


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
