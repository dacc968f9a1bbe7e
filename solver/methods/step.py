"""The one step that the command, the dashboard and the study share: last plan + event → next."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from random import Random

from solver.checking import BALANCE_RULES, check_plan, hidden_violations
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
from solver.methods.answer import Answer
from solver.methods.causes import why_out_of_limits
from solver.methods.counting import as_counts
from solver.methods.destroy import destroy
from solver.methods.general import solve_general
from solver.methods.manual import anchors, by_hand, hand_moves
from solver.methods.paper import solve_counted
from solver.methods.placing import place
from solver.methods.reasons import why_ashore
from solver.models import Clock
from solver.problem import FIRST_PLAN, TIDY, Cargo, Layout, Spot, Stage, build_stage, replan_goal
from solver.text import msg

_WRAP_UP = 0.01, 2e-5  # seconds kept back for placing and checking: at all, and for each slot


def step(voyage: Voyage, cancelled: Callable[[], bool] | None = None) -> Plan:
    """The plan of the first stage that has none. It has passed the checker."""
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


def first_stage(voyage: Voyage, port: str, previous: Plan | None) -> tuple[Stage, Cargo]:
    cargo = Cargo.as_booked(voyage, port)
    through: tuple[Placement, ...] = ()
    if previous is not None:
        through = tuple(p for p in previous.placements if p.box.destination != port)
        cargo.blocked = set(previous.blocked)
    return build_stage(voyage, cargo, through, FIRST_PLAN), cargo


def _first_plan(voyage: Voyage, port: str, previous: Plan | None, clock: Clock) -> Plan:
    stage, cargo = first_stage(voyage, port, previous)
    answer = _solve(stage, [], clock, Random(f"{voyage.settings.seed}/{len(stage.ports)}"))
    return _as_plan(stage, cargo, answer, None)


def _replan(voyage: Voyage, previous: Plan, event: Event, clock: Clock) -> Plan:
    start, wanted = previous, hand_moves(voyage, previous, event.actions)
    manual = all(
        isinstance(a, Move | Swap) or (isinstance(a, Pin | MarkLoaded) and a.on)
        for a in event.actions
    )
    if wanted:
        literal = by_hand(voyage, previous, event.actions)
        moves = Event(event.port, tuple(a for a in event.actions if isinstance(a, Move | Swap)))
        broken = check_plan(voyage.replacing_event(moves, literal.stage), literal, previous)
        if all(violation.rule in BALANCE_RULES for violation in broken):
            start, wanted = literal, {}

    cargo = Cargo.of(start)
    if problems := cargo.apply(event, previous.stage + 1):
        raise InputError(*problems)
    cargo.pinned |= wanted.keys()
    fixed, confined, restows = anchors(start, cargo, wanted)
    if manual and event.actions and not wanted:
        plan = by_hand(voyage, previous, ()) if start is previous else start
        return replace(plan, pinned=frozenset(cargo.pinned), loaded=frozenset(cargo.loaded))

    settings = replace(voyage.settings, method=event.method or voyage.settings.method)
    tidy = any(isinstance(action, Tidy) for action in event.actions)
    goal = TIDY if tidy else replan_goal(settings)
    stage = build_stage(voyage, cargo, fixed, goal, previous.placements, confined)
    rng = Random(f"{settings.seed}/{len(stage.ports)}/{previous.stage}")
    destroyed = destroy(stage, "spm" if tidy else settings.method, rng)
    answer = _solve(stage, destroyed, clock, rng)
    if answer.status == "optimal" and (start is not previous or cargo.amended):
        answer = replace(answer, status="feasible")  # the proof didn't count those boxes' moves
    plan = _as_plan(stage, cargo, answer, previous)
    return replace(plan, restows=restows) if plan.planned else plan


def _solve(stage: Stage, destroyed: list[Spot], clock: Clock, rng: Random) -> Answer:
    if counted := as_counts(stage):
        return solve_counted(counted, destroyed, clock)
    return solve_general(stage, destroyed, clock, rng)


def _as_plan(stage: Stage, cargo: Cargo, answer: Answer, previous: Plan | None) -> Plan:
    cause = answer.cause
    if answer.stowage is None:
        assert cause is not None
        cargo.settle(sorted(cargo.leaving))
        cargo.pinned, cargo.loaded = set(), set()
        placements = tuple(p for p in stage.fixed if p.box.origin != cargo.port)
        ashore = tuple(Ashore(box, cause) for box in cargo.booked.values())
        f1, f2, moved = figures(None, placements)
    else:
        placements, left, gone = place(stage, answer.stowage, cargo.slots)
        cargo.settle(gone)
        ashore = ()
        if left or answer.status == "out-of-limits":
            layout = Layout(stage)
            layout.restore(answer.stowage)
            reasons = why_ashore(layout, dict(left))
            ashore = tuple(Ashore(box, reasons[kind]) for kind, box in left)
            cause = why_out_of_limits(layout) if layout.excess(0) else None
        f1, f2, moved = figures(previous.placements if previous else None, placements)
    return Plan(
        cargo.port,
        previous.stage + 1 if previous else 0,
        answer.status,
        placements,
        ashore,
        tuple(cargo.held.values()),
        f1,
        f2,
        moved,
        lbm1=answer.lbm1,
        lbm2=answer.lbm2,
        widened=answer.widened,
        cause=cause,
        outlook=answer.outlook,
        pinned=frozenset(cargo.pinned),
        loaded=frozenset(cargo.loaded),
        blocked=frozenset(cargo.blocked),
        reslotted=reslotted(previous.placements if previous else None, placements)
        if answer.stowage is not None
        else 0,
    )
