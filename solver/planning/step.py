"""The one step that the command, the dashboard and the study share: last plan + event → next."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from solver.checking import check_plan, hidden_violations
from solver.domain import (
    Event,
    Guide,
    InputError,
    MarkLoaded,
    MarkTakenOff,
    Move,
    Pin,
    Placement,
    Plan,
    Slot,
    Swap,
    Tidy,
    Voyage,
    landed_by,
    named_ids,
)
from solver.domain.facts import later_events
from solver.domain.record import Record
from solver.lifts.work import new_work
from solver.mip import Clock
from solver.planning.fixed_boxes import FixedBoxes, fixed_after_event, fixed_on_arrival
from solver.planning.manual import by_hand, hand_moves
from solver.planning.printed import as_printed
from solver.planning.progress import record_at
from solver.planning.reserved import clear_of_later_facts, reserved_slots
from solver.planning.restows import with_restows
from solver.planning.stage_planner import StagePlanner
from solver.problem import Cargo, Splits, Stage, Start, foreseen_splits, policy_of
from solver.search import Engine
from solver.text import msg

# Of the time limit, so much is kept back for naming the boxes and checking the plan.
_WRAP_UP_SECONDS = 0.01
_WRAP_UP_SECONDS_A_TEU = 4e-5


def step(voyage: Voyage, engine: Engine, cancelled: Callable[[], bool] | None = None) -> Plan:
    """Plan the first stage that has no plan. The result has passed the checker."""
    limit = voyage.settings.time_limit
    kept_back = min(limit / 2, _WRAP_UP_SECONDS + _WRAP_UP_SECONDS_A_TEU * voyage.vessel.teu)
    clock = Clock(limit - kept_back, cancelled)
    clock.left()
    port, number = voyage.stages[len(voyage.plans)]
    previous = voyage.plans[-1] if voyage.plans else None
    if previous is not None and number:
        plan = _replan(voyage, previous, voyage.events_at(port)[number - 1], engine, clock)
    else:
        plan = _first_plan(voyage, port, previous, engine, clock)
    if broken := hidden_violations(voyage, plan):
        fault = msg("voyage.failed_check", problem=broken[0].message)
        raise InputError(msg("voyage.at_stage", port=port, stage=number, problem=fault))
    return replace(plan, seconds=clock.spent)


def first_stage(voyage: Voyage, port: str, previous: Plan | None) -> tuple[Stage, Cargo, Start]:
    """Build the problem of a port's first plan, from what the ship arrives with."""
    planner, start = _first_planner(
        voyage, port, previous, Engine(), Clock(voyage.settings.time_limit)
    )
    return planner.stage(start)


def _first_plan(
    voyage: Voyage, port: str, previous: Plan | None, engine: Engine, clock: Clock
) -> Plan:
    planner, start = _first_planner(voyage, port, previous, engine, clock)
    plan = clear_of_later_facts(planner, start, _plan_with_any_restows)
    former = voyage.guide.slots if voyage.guide and not start.forecast else ()
    if plan.complete or not former or not reserved_slots(voyage, port):
        return _with_lifts(planner, plan)
    # The former plan was clear of what later calls have settled, and may have lost less by it.
    start = _start(voyage, planner.cargo, planner.fixed_boxes, former)
    rival = clear_of_later_facts(planner, start, _plan_with_any_restows)
    plan = min(plan, rival, key=lambda made: (not made.within_limits, len(made.ashore)))
    return _with_lifts(planner, plan)


def _with_lifts(planner: StagePlanner, plan: Plan) -> Plan:
    return replace(plan, work=new_work(planner.voyage, plan, planner.fixed_boxes.record))


def _first_planner(
    voyage: Voyage, port: str, previous: Plan | None, engine: Engine, clock: Clock
) -> tuple[StagePlanner, Start]:
    cargo = Cargo.as_booked(voyage, port)
    cargo.blocked = set(previous.blocked if previous else ())
    fixed_boxes = fixed_on_arrival(voyage, cargo, record_at(voyage, port, 0, None))
    forecast = previous.forecast if previous else ()
    if voyage.guide:
        forecast = voyage.guide.slots if _still_fits(voyage, voyage.guide, port) else ()
    seed = f"{voyage.settings.seed}/{len(voyage.ports) - voyage.ports.index(port)}"
    return StagePlanner(voyage, cargo, fixed_boxes, engine, clock, seed), _start(
        voyage, cargo, fixed_boxes, forecast
    )


def _still_fits(voyage: Voyage, guide: Guide, port: str) -> bool:
    """Say whether the outdated plans are worth following: they had most of the boxes."""
    known, ahead = {box.id for box, _ in guide.slots}, voyage.ports[voyage.ports.index(port) :]
    boxes = [box for box in voyage.bookings if box.origin in ahead and not box.on_hold]
    today = [box for box in boxes if box.origin == port]
    mostly = (2 * sum(box.id in known for box in some) >= len(some) for some in (boxes, today))
    return not guide.afresh and guide.tolerance_kg == voyage.tolerance_kg and all(mostly)


def _start(
    voyage: Voyage,
    cargo: Cargo,
    fixed_boxes: FixedBoxes,
    forecast: tuple[Placement, ...],
    previous: Plan | None = None,
) -> Start:
    """Make the start that keeps to a forecast, and to its restows where those are allowed."""
    splits: Splits = {}
    policy = policy_of(voyage)
    if not policy.looks_ahead:
        forecast = ()
    elif policy.restows:
        boxes = {
            box.id: box for box in (*voyage.bookings, *(p.box for p in fixed_boxes.placements))
        }
        splits = foreseen_splits(forecast, boxes | cargo.stowing)
    placements = previous.placements if previous else None
    return Start(fixed_boxes.placements, placements, forecast, fixed_boxes.confined, splits)


def _plan_with_any_restows(planner: StagePlanner, start: Start) -> Plan:
    voyage = planner.voyage
    if policy_of(voyage).restows:
        return with_restows(voyage, planner.cargo, start, planner.plan, planner.clock)
    return planner.plan(start)


def _replan(voyage: Voyage, previous: Plan, event: Event, engine: Engine, clock: Clock) -> Plan:
    later = later_events(voyage, event.port, previous.stage + 1)
    last, wanted = previous, dict[str, Slot]()
    if event.facts is None:
        last, wanted = _moved_by_hand(voyage, previous, event, later)
    record = record_at(voyage, event.port, previous.stage + 1, last)
    cargo = _cargo_after(voyage, last, event, record, later)
    fixed_boxes = fixed_after_event(voyage, last, cargo, record, wanted)
    settings = replace(voyage.settings, method=event.method or voyage.settings.method)
    seed = f"{settings.seed}/{len(voyage.ports) - voyage.ports.index(event.port)}/{previous.stage}"
    tidy = any(isinstance(action, Tidy) for action in event.actions)
    policy = policy_of(voyage)
    goal = policy.tidy_goal() if tidy else policy.replan_goal(settings)
    as_it_stands = {*fixed_boxes.placements} <= {*last.placements}
    planner = StagePlanner(
        voyage,
        cargo,
        fixed_boxes,
        engine,
        clock,
        seed,
        previous,
        task="tidy" if tidy else "replan",
        goal=goal,
        method="spm" if tidy else settings.method,
        provable=last is previous and as_it_stands and not cargo.amended and not cargo.landed,
    )
    start = _start(voyage, cargo, fixed_boxes, previous.forecast, previous)
    solve = partial(_around_pins, wanted=wanted)
    manual = as_it_stands and _is_manual(event, last) and fixed_boxes.allows(last)
    plan = (manual and _as_it_stands(planner, start, last)) or solve(planner, start)
    if event.facts is not None and plan.stage == len(voyage.events_at(event.port)):
        plan = as_printed(planner, start, plan, solve)
    return plan if plan.work else _with_lifts(planner, plan)


def _as_it_stands(planner: StagePlanner, start: Start, last: Plan) -> Plan | None:
    """Make a stage of marks and moves by hand. None if it has a slot that no fact excuses now."""
    voyage, unmoved = planner.voyage, last is planner.previous
    plan = by_hand(voyage, last, ()) if unmoved else last
    plan = _with_lifts(planner, planner.fixed_boxes.marking(plan, planner.cargo.stowing))
    assert planner.previous
    unmarked = replace(planner.previous, loaded=planner.previous.loaded & plan.loaded)
    declared = plan.status == "out-of-limits"
    if any(not (declared and found.of_limit) for found in check_plan(voyage, plan, unmarked)):
        return None
    return plan if unmoved else _looked_ahead(planner, start, plan)


def _around_pins(planner: StagePlanner, start: Start, wanted: Mapping[str, Slot]) -> Plan:
    """Solve a re-plan. A pin whose stack has no place left for it goes, and refuses no change."""
    try:
        return clear_of_later_facts(planner, start, _plan_with_any_restows)
    except InputError:
        if not (lost := start.confined.keys() - wanted.keys()):
            raise
    pins = {name: slot for name, slot in planner.fixed_boxes.pins.items() if name not in lost}
    planner = replace(planner, fixed_boxes=replace(planner.fixed_boxes, pins=pins))
    start = replace(start, confined=planner.fixed_boxes.confined)
    return clear_of_later_facts(planner, start, _plan_with_any_restows)


def _is_manual(event: Event, last: Plan) -> bool:
    """Say whether an event only moves and marks boxes, so that the rest stands as it is.

    Boxes that are unmarked are free again, which may mend a plan that falls short.
    """
    return bool(event.actions) and all(
        isinstance(a, Move | Swap | MarkTakenOff)
        or (isinstance(a, Pin | MarkLoaded) and a.on)
        or (isinstance(a, MarkLoaded) and last.complete)
        for a in event.actions
    )


def _moved_by_hand(
    voyage: Voyage, previous: Plan, event: Event, later: Sequence[Event]
) -> tuple[Plan, dict[str, Slot]]:
    """Make the moves just as they were asked for or, if that breaks a rule, return the wishes."""
    wanted = hand_moves(voyage, previous, event.actions)
    if not wanted:
        return previous, {}
    settled = {f.id for e in later for f in e.facts or () if f.state in ("loaded", "aboard")}
    if name := next((name for name in wanted if name in settled), None):
        raise InputError(msg("voyage.loaded_later", id=name))
    literal = by_hand(voyage, previous, event.actions)
    moves = Event(event.port, tuple(a for a in event.actions if isinstance(a, Move | Swap)))
    broken = check_plan(voyage.replacing_event(moves, literal.stage), literal, previous)
    return (literal, {}) if all(violation.of_limit for violation in broken) else (previous, wanted)


def _cargo_after(
    voyage: Voyage, last: Plan, event: Event, record: Record, later: Sequence[Event]
) -> Cargo:
    """Apply an event to the cargo of a plan."""
    cargo = Cargo.of(last)
    cargo.immovable |= record.aboard.keys()
    if event.facts is not None:
        cargo.others = voyage.box_ids
    for known in (event, *later) if event.facts is not None else later:
        cargo.spared.update(fact.id for fact in known.facts or ())
        cargo.spared.update(name for action in known.actions for name in named_ids(action))
    stage = voyage.stages[len(voyage.plans)][1]
    if problems := cargo.apply(event, stage):
        raise InputError(*problems)
    passing = {box.id for box, _ in voyage.arriving(last.port) if box.destination != last.port}
    # Planned again, an event lets pass a box that an earlier edit has kept off the ship.
    if event.facts is None:
        _refuse_impossible_landings(event, passing, later)
    cargo.landed = landed_by(voyage.events_at(last.port)[:stage]) & passing
    return cargo


def _refuse_impossible_landings(event: Event, passing: set[str], later: Sequence[Event]) -> None:
    """Raise InputError for a box that is not through cargo here, or is on record further on."""
    landing = landed_by([event])
    if absent := sorted(landing - passing):
        raise InputError(*(msg("voyage.land_only_through", id=n, port=event.port) for n in absent))
    if recorded := sorted(landing & {fact.id for known in later for fact in known.facts or ()}):
        raise InputError(*(msg("voyage.aboard_later", id=name) for name in recorded))


def _looked_ahead(planner: StagePlanner, start: Start, plan: Plan) -> Plan:
    """Fit the later ports' bookings to a plan made by hand, which stays just as it is."""
    voyage = planner.voyage
    if not policy_of(voyage).looks_ahead or plan.port == voyage.ports[-2]:
        return plan
    cargo = Cargo(plan.port, {}, {}, blocked=set(plan.blocked))
    start = replace(start, fixed=plan.placements, previous=plan.placements, confined={})
    ahead = replace(planner, cargo=cargo, task="follow").plan(start)
    return replace(plan, forecast=ahead.forecast, outlook=ahead.outlook)
