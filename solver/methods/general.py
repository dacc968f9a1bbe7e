"""One stage of any cargo, under either rule set."""

from __future__ import annotations

from collections.abc import Collection
from random import Random

from solver.domain import InputError, Status
from solver.methods import neighbourhoods
from solver.methods.answer import Answer
from solver.methods.causes import why_infeasible, why_no_room
from solver.methods.lookahead import look_ahead
from solver.methods.search import Search
from solver.methods.tidying import tidy
from solver.models import Clock
from solver.problem import FIRST_PLAN, TIDY, Spot, Stage
from solver.text import msg


def solve_general(stage: Stage, destroyed: Collection[Spot], clock: Clock, rng: Random) -> Answer:
    search = Search(stage, clock, rng)
    if stage.one_flow_per_stack and (cause := why_no_room(stage)):
        return Answer("infeasible", cause=cause)
    if stage.before is None:
        search.first_plan()
    else:
        search.replan(destroyed)
    if stage.goal == TIDY:
        tidy(search)
    layout = search.layout
    for kind, _ in layout.ashore(0):
        if kind.only:
            stack = f"{kind.only.bay:02d}{kind.only.row:02d}"
            raise InputError(msg("voyage.cannot_stay", id=kind.boxes[0].id, stack=stack))

    if stage.one_flow_per_stack and any(layout.score().trouble):
        failure = _load_everything(search)
        if failure == "infeasible":
            return Answer(failure, cause=why_infeasible(stage, None, clock))
        if failure:
            return Answer(failure, cause=msg("cause.timeout"))
        search.widened = "infeasible"
        search.polish(None)
    moved = layout.moved
    outlook = () if stage.one_flow_per_stack else look_ahead(search.repairer, rng)
    if layout.moved > moved:  # the later ports had no plan after the repair
        search.widened = "infeasible"

    status: Status = "out-of-limits" if layout.excess(0) else "feasible"
    seen_all = stage.one_flow_per_stack or len(outlook) == len(stage.kinds) - 1
    if search.optimal and seen_all and not any(o.ashore or o.excess_kg for o in outlook):
        status = "optimal"
    bound = search.bound
    if stage.goal == FIRST_PLAN and search.proven is not None and not layout.score().ashore:
        bound = search.proven
    lbm2 = None if stage.before is None else bound.f2
    return Answer(
        status, layout.snapshot(), bound.f1, lbm2, search.widening(destroyed), outlook=outlook
    )


def _load_everything(search: Search) -> Status | None:
    """The paper leaves nothing ashore: find such a plan, prove that there is none, or time out."""
    outcome = search.repairer.complete(neighbourhoods.everything(search.layout))
    return None if outcome == "optimal" else "infeasible" if outcome == "infeasible" else "timeout"
