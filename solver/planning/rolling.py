"""The rolling plan: stage after stage, port after port."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from solver.checking import hidden_violations
from solver.domain import Event, InputError, Plan, Voyage
from solver.domain.events import Progress
from solver.domain.facts import loading_facts, with_facts
from solver.planning.limit_status import with_sailed_restated
from solver.planning.step import step
from solver.problem import check_voyage
from solver.search import Engine
from solver.text import msg


@dataclass(frozen=True)
class Watch:
    """A caller's view of a long solve. Both functions are called on the solving thread."""

    cancelled: Callable[[], bool] | None = None  # true makes the solve raise Cancelled
    on_plan: Callable[[Voyage], None] | None = None  # gets the voyage after each new stage


def plan_voyage(
    voyage: Voyage, watch: Watch | None = None, *, engine: Engine | None = None
) -> Voyage:
    """Plan every stage that has no plan yet. Raises InputError, or Cancelled.

    An `engine` with other phases or parameters is for experiments, and no part of the public API.
    """
    watch, engine = watch or Watch(), engine or Engine()
    check_voyage(voyage)
    voyage = with_sailed_restated(voyage)
    while not voyage.finished:
        voyage = voyage.with_plan(step(voyage, engine, watch.cancelled))
        if watch.on_plan:
            watch.on_plan(voyage)
    return voyage


def next_plan(voyage: Voyage, watch: Watch | None = None) -> Plan:
    """Plan the first stage that has no plan, as a preview of an event."""
    check_voyage(voyage)
    if voyage.finished:
        raise InputError(msg("voyage.nothing_to_plan"))
    return step(voyage, Engine(), watch.cancelled if watch else None)


def with_progress(voyage: Voyage, event: Event) -> Voyage:
    """Record marks of the loading on a call's last plan. They make a stage only if a slot changes.

    Unless they do, no plan is outdated, as the later calls don't depend on how far this one is.
    """
    last, staged = voyage.last_plan(event.port), voyage.with_event(event)
    plan = next_plan(staged)
    if {*plan.placements} == {*last.placements} and plan.status != "timeout" and plan.work:
        marked = replace(last, loaded=plan.loaded, rehandled=plan.rehandled, work=plan.work)
        now = Progress(last.port, last.stage, loading_facts(voyage, last.port, plan.work))
        merged = replace(
            with_facts(voyage, last),
            plans=tuple(marked if other is last else other for other in voyage.plans),
            progress=(*(p for p in voyage.progress if p[:2] != now[:2]), now),
        )
        if not hidden_violations(merged, marked):
            return with_facts(merged, marked, anew=True)
    return staged.with_plan(plan)


def reopened(voyage: Voyage, port: str) -> Voyage:
    """Take back that the ship has sailed from a call. Plans that today's limits forbid go."""
    if port not in voyage.ports[: voyage.sailed]:
        return voyage
    voyage = replace(voyage, sailed=voyage.ports.index(port))
    stale = any(hidden_violations(voyage, plan) for plan in voyage.plans)
    return voyage.outdated() if stale or voyage.guide else voyage
