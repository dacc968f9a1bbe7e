"""Reads plan.json for checking. Its shape is judged here; its stowage is the checker's business."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import fields
from typing import Any, NoReturn, get_args

from solver.checking.claims import STATED_FIGURES
from solver.domain import (
    CLASS_WEIGHTS_KG,
    EDITION,
    LENGTHS_FT,
    Action,
    Ashore,
    Box,
    CraneTimes,
    Event,
    Fact,
    FactState,
    InputError,
    Leg,
    Method,
    Placement,
    Plan,
    Problem,
    Rules,
    Segregation,
    Settings,
    Slot,
    Source,
    Status,
    Stow,
    Vessel,
    Voyage,
    Widening,
    figures,
    position_faults,
    reslotted,
)
from solver.domain.events import Progress
from solver.domain.limits import MAX_EVENTS, MAX_PORTS
from solver.domain.plan import CraneMove, CraneWork
from solver.reading import vessel_from_dict
from solver.text import Message, msg
from solver.writing.plan_file.implied_history import with_implied_history
from solver.writing.plan_file.json_object import JsonObject
from solver.writing.plan_file.records import record
from solver.writing.plan_file.write import ACTIONS, FORMAT

_MOST_FAULTS = 50  # a script's one mistake repeats in every box
# A negative position or figure breaks a rule, which the checker should name: it is not malformed.
_LOWEST = -1_000


def read_plan_json(data: bytes, name: str) -> Voyage:
    """Return the voyage that a file states, unchecked. Raise InputError if it is malformed."""
    top = _document(data, name)
    vessel, ports, stages = top.entry("vessel"), top.texts("ports"), top.entries("stages")
    settings = _settings(top)
    legs = tuple(record(Leg, leg) for leg in top.entries("legs", ()))
    plans: list[Plan] = []
    for stage in stages:
        plans.append(_plan(stage, plans[-1] if plans else None, top.values["format"]))
        _condition(stage)  # only to gather its faults
    events = tuple(_event(e, plan) for e, plan in zip(stages, plans, strict=True) if plan.stage)
    progress = tuple(
        Progress(plan.port, plan.stage, tuple(map(_fact, entry.entries("progress"))))
        for entry, plan in zip(stages, plans, strict=True)
        if entry.values.get("progress") is not None
    )
    bookings = tuple(map(_box, top.entries("bookings", ())))
    aboard = tuple(map(_placement, top.entries("aboard", ())))
    sailed, tolerance = top.whole("sailed", 0), top.whole("tolerance_kg", 0)
    if faults := top.faults or _out_of_order(ports, plans):
        _refuse(name, *faults)
    ship = vessel_from_dict(vessel.values, name)
    if faults := [*_wrong_tanks(ship, legs), *position_faults(ship, aboard)]:
        _refuse(name, *faults)
    named = frozenset(box.id for box in bookings)  # here "Wuhan" is always that port's first call
    voyage = Voyage(
        ship,
        ports,
        bookings,
        events,
        settings,
        legs,
        tuple(plans),
        sailed,
        tolerance,
        aboard=aboard,
        first_calls=named,
        progress=progress,
    )
    return with_implied_history(voyage) if top.values.get("bookings") is None else voyage


def stated_conditions(data: bytes, name: str) -> list[dict[str, float]]:
    """Return the figures that each stage gives of its loading condition, for the checker."""
    return [_condition(stage) for stage in _document(data, name).entries("stages")]


def _settings(top: JsonObject) -> Settings:
    usual = Settings()
    stow = top.choice("stow", get_args(Stow), usual.stow)
    return Settings(
        method=top.choice("method", get_args(Method), usual.method),
        rules=top.choice("rules", get_args(Rules), usual.rules),
        seed=seed if type(seed := top.values.get("seed")) is int else usual.seed,
        lambda1=top.whole("lambda1", usual.lambda1),
        lambda2=top.whole("lambda2", usual.lambda2),
        stow=usual.stow if top.flag("stow_by_default", False) else stow,
        segregation=top.choice("segregation", get_args(Segregation), usual.segregation),
        risk_inspection=top.chance("risk_inspection", usual.risk_inspection),
        risk_pending=top.chance("risk_pending", usual.risk_pending),
        risk_foreign=top.chance("risk_foreign", usual.risk_foreign),
        restows=top.flag("restows", usual.restows),
        crane=_crane_times(top),
    )


def _crane_times(top: JsonObject) -> CraneTimes:
    if top.values.get("crane_times") is None:
        return CraneTimes()
    times = record(CraneTimes, top.entry("crane_times"))
    top.faults.extend(times.faults())
    return times


def _condition(stage: JsonObject) -> dict[str, float]:
    if stage.values.get("condition") is None:
        return {}
    condition = stage.entry("condition")
    stated = {figure: condition.signed(figure, None) for figure in STATED_FIGURES}
    return {figure: value for figure, value in stated.items() if value is not None}


def _wrong_tanks(ship: Vessel, legs: tuple[Leg, ...]) -> list[Message]:
    room = {tank.name: tank.capacity_t for tank in ship.hull.tanks} if ship.hull else {}
    return [
        msg("writing.tank_overfull", port=leg.port, tank=name, t=t, capacity=room[name])
        if name in room
        else msg("writing.no_such_tank", port=leg.port, tank=name)
        for leg in legs
        for name, t in leg.tanks
        if t > room.get(name, -1)
    ]


def _document(data: bytes, name: str) -> JsonObject:
    try:
        values = json.loads(data)
    except json.JSONDecodeError as error:
        problem = msg("writing.not_json", column=error.colno)
        raise InputError(Problem(problem, Source(name, error.lineno))) from None
    except (ValueError, RecursionError):
        values = None
    version = values.get("format") if isinstance(values, dict) else None
    if type(version) is not int or version < 1:
        _refuse(name, msg("writing.not_a_plan"))
    if version > FORMAT:
        _refuse(name, msg("writing.newer_plan", found=version, known=FORMAT))
    return JsonObject(values, [])


def _refuse(name: str, *faults: Message) -> NoReturn:
    if (more := len(faults) - _MOST_FAULTS) > 1:
        faults = (*faults[:_MOST_FAULTS], msg("writing.more_faults", count=more))
    raise InputError(*(Problem(fault, Source(name)) for fault in faults))


def _out_of_order(ports: tuple[str, ...], plans: list[Plan]) -> list[Message]:
    """Check the route, and that the stages follow it with none missing."""
    if not 2 <= len(set(ports)) == len(ports) <= MAX_PORTS:
        return [msg("writing.bad_ports", most=MAX_PORTS)]
    if not 1 <= len(plans) <= MAX_EVENTS + MAX_PORTS:
        return [msg("writing.bad_stages", most=MAX_EVENTS + MAX_PORTS)]
    allowed = [(ports[0], 0)]
    for at, plan in enumerate(plans):
        if (plan.port, plan.stage) not in allowed or plan.port == ports[-1]:
            return [msg("writing.stage_order", at=at, port=plan.port, stage=plan.stage)]
        following = ports[ports.index(plan.port) + 1]
        allowed = [(plan.port, plan.stage + 1), (following, 0)] if plan.planned else []
    return []


def _plan(entry: JsonObject, previous: Plan | None, version: int) -> Plan:
    stage, cause = entry.whole("stage"), entry.text("cause", None)
    placements = tuple(map(_placement, entry.entries("boxes")))
    status = entry.choice("status", get_args(Status))
    planned = status not in ("infeasible", "timeout")
    before = previous.placements if previous and stage and planned else None
    f1, f2, moved = figures(before, placements)
    return Plan(
        port=entry.text("port"),
        stage=stage,
        status=status,
        placements=placements,
        ashore=tuple(
            Ashore(_box(box), msg("common.verbatim", text=box.text("reason", "")))
            for box in entry.entries("ashore", ())
        ),
        held=tuple(map(_box, entry.entries("held", ()))),
        f1=entry.whole("f1", f1, low=_LOWEST),
        f2=entry.whole("f2", f2, low=_LOWEST),
        moved=entry.whole("moved", moved, low=_LOWEST),
        seconds=entry.number("seconds", 0.0),
        lbm1=entry.whole("lbm1", None),
        lbm2=entry.whole("lbm2", None),
        widened=entry.choice("widened", get_args(Widening), None),
        cause=msg("common.verbatim", text=cause) if cause else None,
        pinned=frozenset(entry.texts("pinned", ())),
        loaded=frozenset(entry.texts("loaded", ())),
        blocked=frozenset(map(_slot, entry.entries("blocked", ()))),
        reslotted=entry.whole("reslotted", reslotted(before, placements), low=_LOWEST),
        heavier_above=entry.texts("heavier_above", ()),
        edition=1 if version == 1 else entry.choice("edition", range(EDITION, 0, -1), version),
        restows=entry.texts("restows", ()),
        rehandled=entry.texts("rehandled", ()),
        settled=frozenset(entry.texts("settled", ())),
        work=None if entry.values.get("crane") is None else _work(entry.entry("crane")),
    )


def _work(entry: JsonObject) -> CraneWork:
    lifts = tuple(map(_move, entry.entries("lifts")))
    final = entry.texts("final_discharge", ())
    early = tuple(
        n for n, lift in enumerate(entry.entries("lifts"), 1) if lift.flag("early", False)
    )
    return CraneWork(entry.texts("discharge", ()), lifts, entry.whole("done", 0), final, early)


def _move(entry: JsonObject) -> CraneMove:
    return CraneMove(entry.text("id"), _slot(entry), entry.flag("off", False))


def _box(entry: JsonObject) -> Box:
    return record(Box, entry)


def _slot(entry: JsonObject) -> Slot:
    return Slot(*(entry.whole(key, low=_LOWEST) for key in Slot._fields))


def _placement(entry: JsonObject) -> Placement:
    return Placement(_box(entry), _slot(entry))


def _fact(entry: JsonObject) -> Fact:
    state = entry.choice("state", get_args(FactState))
    return Fact(entry.text("id"), _slot(entry), entry.text("port"), state)


_ACTION_FIELDS: dict[str, Callable[[JsonObject, str], Any]] = {
    **dict.fromkeys(("id", "first", "second", "destination"), JsonObject.text),
    "ids": JsonObject.texts,
    "on": JsonObject.flag,
    "stack": lambda entry, key: entry.flag(key, False),
    "count": JsonObject.whole,
    "weight_kg": lambda entry, key: entry.whole(key, None),
    "weight_class": lambda entry, key: entry.choice(key, CLASS_WEIGHTS_KG, None),
    "length_ft": lambda entry, key: entry.choice(key, LENGTHS_FT, None),
    "boxes": lambda entry, key: tuple(map(_box, entry.entries(key))),
    "slots": lambda entry, key: tuple(map(_slot, entry.entries(key))),
    "slot": lambda entry, key: _slot(entry.entry(key)),
}


def _event(entry: JsonObject, plan: Plan) -> Event:
    actions = tuple(map(_action, entry.entries("event", ())))
    facts = None if entry.values.get("facts") is None else tuple(map(_fact, entry.entries("facts")))
    return Event(plan.port, actions, entry.choice("method", get_args(Method), None), facts)


def _action(entry: JsonObject) -> Action:
    kind = ACTIONS[entry.choice("action", ACTIONS)]
    names = (field.name for field in fields(kind) if field.compare)
    return kind(**{name: _ACTION_FIELDS[name](entry, name) for name in names})
