"""The one step that the command, the dashboard and the study share: last plan + event → next."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from random import Random

from solver.checking import LIMIT_RULES, check_plan, hidden_violations
from solver.domain import (
    Ashore,
    Event,
    InputError,
    MarkLoaded,
    Move,
    Pin,
    Placement,
    Plan,
    Swap,
    Tidy,
    Voyage,
    figures,
    reslotted,
)
from solver.mip import Clock
from solver.paper import as_counts, solve_counted
from solver.planning.causes import why_out_of_limits
from solver.planning.general import Task, solve_general
from solver.planning.infeasibility import why_infeasible
from solver.planning.manual import anchors, by_hand, hand_moves
from solver.planning.placing import heavier_above, name_boxes
from solver.problem import (
    Answer,
    Cargo,
    Spot,
    Stage,
    Start,
    build_stage,
    first_goal,
    replan_goal,
    tidy_goal,
)
from solver.rules import TRAITS
from solver.search import destroy
from solver.text import msg

_WRAP_UP = 0.01, 4e-5  # seconds kept back for placing and checking: at all, and for each slot


def step(voyage: Voyage, cancelled: Callable[[], bool] | None = None) -> Plan:
    """Plan the first stage that has no plan. The result has passed the checker."""
    limit = voyage.settings.time_limit
    kept_back = min(limit / 2, _WRAP_UP[0] + _WRAP_UP[1] * voyage.vessel.teu)
    clock = Clock(limit - kept_back, cancelled)
    clock.left()
    port, number = voyage.stages[len(voyage.plans)]
    previous = voyage.plans[-1] if voyage.plans else None
    if previous is not None and number:
        plan = _replan(voyage, previous, voyage.events_at(port)[number - 1], clock)
    else:
        plan = _first_plan(voyage, port, previous, clock)
    if broken := hidden_violations(voyage, plan):
        fault = msg("voyage.failed_check", problem=broken[0].message)
        raise InputError(msg("voyage.at_stage", port=port, stage=number, problem=fault))
    return replace(plan, seconds=clock.spent)


def first_stage(voyage: Voyage, port: str, previous: Plan | None) -> tuple[Stage, Cargo, Start]:
    """Build the problem of a port's first plan, from what the ship arrives with."""
    cargo, start = Cargo.as_booked(voyage, port), Start()
    if previous is not None:
        through = tuple(p for p in previous.placements if p.box.destination != port)
        foreseen = () if voyage.settings.rules == "paper" else previous.forecast
        cargo.blocked, start = set(previous.blocked), Start(through, forecast=foreseen)
    goal = first_goal(voyage.settings, voyage.low_stow, bool(start.forecast))
    return build_stage(voyage, cargo, start, goal, TRAITS), cargo, start


def _first_plan(voyage: Voyage, port: str, previous: Plan | None, clock: Clock) -> Plan:
    stage, cargo, start = first_stage(voyage, port, previous)
    rng = Random(f"{voyage.settings.seed}/{len(stage.ports)}")
    answer = _solve(stage, "follow" if start.forecast else "fresh", [], clock, rng)
    return _as_plan(stage, cargo, start, answer, None)


def _replan(voyage: Voyage, previous: Plan, event: Event, clock: Clock) -> Plan:
    last, wanted = previous, hand_moves(voyage, previous, event.actions)
    manual = all(
        isinstance(a, Move | Swap) or (isinstance(a, Pin | MarkLoaded) and a.on)
        for a in event.actions
    )
    if wanted:
        literal = by_hand(voyage, previous, event.actions)
        moves = Event(event.port, tuple(a for a in event.actions if isinstance(a, Move | Swap)))
        broken = check_plan(voyage.replacing_event(moves, literal.stage), literal, previous)
        if all(violation.rule in LIMIT_RULES for violation in broken):
            last, wanted = literal, {}

    cargo = Cargo.of(last)
    if problems := cargo.apply(event, previous.stage + 1):
        raise InputError(*problems)
    cargo.pinned |= wanted.keys()
    fixed, confined, restows = anchors(last, cargo, wanted)
    settings = replace(voyage.settings, method=event.method or voyage.settings.method)
    rng = Random(
        f"{settings.seed}/{len(voyage.ports) - voyage.ports.index(event.port)}/{previous.stage}"
    )
    if manual and event.actions and not wanted:
        plan = (
            by_hand(voyage, previous, ())
            if last is previous
            else _looked_ahead(voyage, last, clock, rng)
        )
        return replace(plan, pinned=frozenset(cargo.pinned), loaded=frozenset(cargo.loaded))

    tidy = any(isinstance(action, Tidy) for action in event.actions)
    goal = (tidy_goal if tidy else replan_goal)(settings, voyage.low_stow)
    start = Start(fixed, previous.placements, _forecast(voyage, previous), confined)
    stage = build_stage(voyage, cargo, start, goal, TRAITS)
    destroyed = destroy(stage, "spm" if tidy else settings.method, rng)
    answer = _solve(stage, "tidy" if tidy else "replan", destroyed, clock, rng)
    if answer.status == "optimal" and (last is not previous or cargo.amended):
        answer = replace(answer, status="feasible")  # the proof didn't count those boxes' moves
    plan = _as_plan(stage, cargo, start, answer, previous)
    return replace(plan, restows=restows) if plan.planned else plan


def _forecast(voyage: Voyage, plan: Plan) -> tuple[Placement, ...]:
    return () if voyage.settings.rules == "paper" else plan.forecast


def _looked_ahead(voyage: Voyage, plan: Plan, clock: Clock, rng: Random) -> Plan:
    """Fit the later ports' bookings to a plan made by hand, which stays just as it is."""
    if not _forecast(voyage, plan):
        return plan
    cargo = Cargo(plan.port, {}, {}, blocked=set(plan.blocked))
    start = Start(plan.placements, plan.placements, plan.forecast)
    stage = build_stage(voyage, cargo, start, replan_goal(voyage.settings, voyage.low_stow), TRAITS)
    answer = _solve(stage, "follow", [], clock, rng)
    forecast = name_boxes(stage, answer.placed or (), start.slots(cargo)).forecast
    return replace(plan, forecast=forecast, outlook=answer.outlook)


def _solve(stage: Stage, task: Task, destroyed: list[Spot], clock: Clock, rng: Random) -> Answer:
    counted = as_counts(stage)
    if counted:
        answer = solve_counted(counted, destroyed, clock)
    else:
        answer = solve_general(stage, task, destroyed, clock, rng.getrandbits(64))
    if answer.status == "infeasible":
        return replace(
            answer, cause=why_infeasible(stage, counted.problem if counted else None, clock)
        )
    return replace(answer, cause=msg("cause.timeout")) if answer.status == "timeout" else answer


def _as_plan(
    stage: Stage, cargo: Cargo, start: Start, answer: Answer, previous: Plan | None
) -> Plan:
    cause, old = answer.cause, previous.placements if previous else None
    forecast: tuple[Placement, ...] = ()
    if answer.placed is None:
        assert cause is not None
        cargo.settle(sorted(cargo.leaving))
        cargo.pinned, cargo.loaded, old = set(), set(), None
        placements = tuple(p for p in stage.fixed if p.box.origin != cargo.port)
        ashore = tuple(Ashore(box, cause) for box in cargo.booked.values())
    else:
        placements, forecast, left, gone = name_boxes(stage, answer.placed, start.slots(cargo))
        cargo.settle(gone)
        ashore = tuple(Ashore(box, answer.reasons[kind]) for kind, box in left)
        if answer.status == "out-of-limits":
            cause = why_out_of_limits(stage.vessel, stage.legs[0], placements, stage.fixed)
    gave_way = previous and not stage.paper_rules and not stage.vessel.hull
    return Plan(
        cargo.port,
        previous.stage + 1 if previous else 0,
        answer.status,
        placements,
        ashore,
        tuple(cargo.held.values()),
        *figures(old, placements),
        lbm1=answer.lbm1,
        lbm2=answer.lbm2,
        widened=answer.widened,
        cause=cause,
        outlook=answer.outlook,
        pinned=frozenset(cargo.pinned),
        loaded=frozenset(cargo.loaded),
        blocked=frozenset(cargo.blocked),
        reslotted=reslotted(old, placements),
        heavier_above=heavier_above(cargo.port, placements) if gave_way else (),
        forecast=forecast,
    )
