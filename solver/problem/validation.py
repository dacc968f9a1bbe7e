"""Refuse a voyage that makes no sense, before any solving."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator
from typing import get_args

from solver.domain import (
    CLASS_WEIGHTS_KG,
    LENGTHS_FT,
    Add,
    Amend,
    Block,
    Box,
    Cancel,
    Event,
    InputError,
    Land,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Method,
    Problem,
    Remove,
    Restow,
    Rules,
    Segregation,
    Slot,
    Stow,
    Voyage,
    has_position,
    limits,
    named_ids,
    position_faults,
)
from solver.domain.facts import last_report
from solver.domain.hull_checks import vessel_faults
from solver.problem.cargo import Cargo
from solver.text import Message, msg

MAX_LAMBDA = 1_000


def check_voyage(voyage: Voyage) -> None:
    """Raise InputError with every fault of the set-up or, if that is sound, of the events."""
    problems = [Problem(fault) for fault in (*_numbers(voyage), *_route(voyage))]
    problems = problems or list(map(Problem, _hull(voyage)))
    problems = (
        problems or [*_boxes(voyage), *_arrival(voyage)] or [*_recorded(voyage), *_events(voyage)]
    )
    if problems:
        raise InputError(*dict.fromkeys(problems))


def _whole(name: str, value: object, low: int, high: int) -> Iterator[Message]:
    if not isinstance(value, int) or isinstance(value, bool) or not low <= value <= high:
        yield msg("voyage.out_of_range", name=name, value=str(value), low=low, high=high)


def _between(name: str, value: object, low: float, high: float) -> Iterator[Message]:
    if value is not None and not (isinstance(value, int | float) and low <= value <= high):
        yield msg("voyage.not_between", name=name, value=str(value), low=low, high=high)


def _one_of(name: str, value: object, choices: tuple[object, ...]) -> Iterator[Message]:
    if value not in choices:
        offered = ", ".join(map(str, choices))
        yield msg("voyage.not_a_choice", name=name, value=str(value), choices=offered)


def _numbers(voyage: Voyage) -> Iterator[Message]:
    settings, vessel, most_kg = voyage.settings, voyage.vessel, limits.MAX_LIMIT_KG
    yield from _one_of("method", settings.method, get_args(Method))
    yield from _one_of("rules", settings.rules, get_args(Rules))
    yield from _whole("lambda1", settings.lambda1, 0 if settings.lambda2 else 1, MAX_LAMBDA)
    yield from _whole("lambda2", settings.lambda2, 0, MAX_LAMBDA)
    yield from _one_of("stow", settings.stow, get_args(Stow))
    yield from _one_of("segregation", settings.segregation, get_args(Segregation))
    for name in "risk_inspection", "risk_pending", "risk_foreign":
        yield from _between(name, getattr(settings, name), 0, 1)
    yield from settings.crane.faults()
    if not 0 < settings.time_limit < math.inf:
        yield msg("voyage.bad_time_limit", value=str(settings.time_limit))
    yield from _whole("bays", vessel.bays, 1, limits.MAX_BAYS)
    yield from _whole("rows", vessel.rows, 1, limits.MAX_ROWS)
    yield from _whole("tiers", vessel.tiers, 1, limits.MAX_TIERS)
    yield from _whole("stack_weight_kg", vessel.stack_weight_kg, 1, most_kg)
    yield from _whole("fore_aft_limit_kg", vessel.fore_aft_limit_kg or 0, 0, most_kg)
    yield from _whole("port_starboard_limit_kg", vessel.port_starboard_limit_kg or 0, 0, most_kg)
    for stack in vessel.exceptions:
        yield from _whole("tiers", stack.tiers or 0, 0, limits.MAX_TIERS)
        yield from _whole("weight_kg", stack.weight_kg or 0, 0, most_kg)
    for leg in voyage.legs:
        yield from _whole("max_tiers", leg.max_tiers or 0, 0, limits.MAX_TIERS)
        yield from _whole("max_cargo_kg", leg.max_cargo_kg or 0, 0, most_kg)
    yield from _whole("tolerance_kg", voyage.tolerance_kg, 0, limits.MAX_BOX_KG)
    yield from _whole("events", len(voyage.events), 0, limits.MAX_EVENTS)


def _hull(voyage: Voyage) -> Iterator[Message]:
    """Judge the hull, and the legs' figures that need one."""
    yield from vessel_faults(voyage.vessel)
    hull = voyage.vessel.hull
    capacities = {tank.name: tank.capacity_t for tank in hull.tanks} if hull else {}
    for leg in voyage.legs:
        for name in "max_draught_m", "max_air_draught_m":
            yield from _between(f"{leg.port}: {name}", getattr(leg, name), 0.1, 100)
            if getattr(leg, name) is not None and not hull:
                yield msg("voyage.needs_hull", port=leg.port, name=name)
        for name, content in leg.tanks:
            if name in capacities:
                yield from _between(f"{leg.port}: {name}", content, 0, capacities[name])
            else:
                yield msg("voyage.no_such_tank", port=leg.port, name=name)


def _route(voyage: Voyage) -> Iterator[Message]:
    ports = voyage.ports
    if not 2 <= len(ports) <= limits.MAX_PORTS or len(set(ports)) < len(ports):
        yield msg("voyage.bad_route", ports=", ".join(ports), most=limits.MAX_PORTS)
    for port in [event.port for event in voyage.events] + [leg.port for leg in voyage.legs]:
        if port not in ports[:-1]:
            yield msg("voyage.no_loading_port", port=port, ports=", ".join(ports[:-1]))


def _box(box: Box, order: dict[str, int]) -> Iterator[Message]:
    if order.get(box.origin, math.inf) >= order.get(box.destination, -1):
        yield msg(
            "voyage.off_route",
            origin=box.origin,
            destination=box.destination,
            ports=", ".join(order),
        )
    yield from _particulars(box)


def _particulars(box: Box) -> Iterator[Message]:
    yield from _whole(f"{box.id}: weight_kg", box.weight_kg, 1, limits.MAX_BOX_KG)
    yield from _one_of(f"{box.id}: length_ft", box.length_ft, LENGTHS_FT)
    for side in ("left_cm", "right_cm") if box.overhang else ():
        cm = getattr(box.overhang, side)
        yield from _whole(f"{box.id}: {side}", cm, 0, limits.MAX_OVER_WIDTH_CM)
    if box.inspection_risk is not None:
        yield from _between(f"{box.id}: inspection_risk", box.inspection_risk, 0, 1)


def _boxes(voyage: Voyage) -> Iterator[Problem]:
    order = {port: at for at, port in enumerate(voyage.ports)}
    seen = Counter(box.id for box in (*voyage.bookings, *(p.box for p in voyage.aboard)))
    yield from (Problem(msg("voyage.listed_twice", id=i)) for i, n in seen.items() if n > 1)
    yield from (Problem(fault) for box in voyage.bookings for fault in _box(box, order))
    cancelled: set[tuple[str, str]] = set()
    for event in voyage.events:
        for action in event.actions:
            if isinstance(action, Cancel):  # its number may be booked again
                cancelled.update((event.port, name) for name in action.ids)
            for box in action.boxes if isinstance(action, Add | Amend) else ():
                faults = list(_box(box, order))
                if box.origin != event.port:
                    faults.append(msg("voyage.other_origin", id=box.id, port=event.port))
                if isinstance(action, Add):
                    if seen[box.id] and (event.port, box.id) not in cancelled:
                        faults.append(msg("voyage.listed_twice", id=box.id))
                    seen[box.id] += 1
                    cancelled.discard((event.port, box.id))
                yield from (Problem(fault, action.source) for fault in faults)
    yield from map(Problem, _whole("boxes", len(seen), 0, limits.MAX_BOXES))


def _actions(voyage: Voyage, event: Event, known: Collection[str]) -> Iterator[Problem]:
    yield from map(Problem, _one_of("method", event.method or "spm", get_args(Method)))
    paper_rules = voyage.settings.rules == "paper" and event.port in voyage.ports[voyage.sailed :]
    for action in event.actions:
        faults: list[Message] = []
        if isinstance(action, Remove):
            faults += _whole("count", action.count, 1, limits.MAX_BOXES)
            faults += _one_of("class", action.weight_class or "light", tuple(CLASS_WEIGHTS_KG))
        unmarks = isinstance(action, MarkLoaded) and not action.on
        if unmarks or isinstance(action, Restow | MarkTakenOff | LoadedAt):
            absent = (name for name in named_ids(action) if name not in known)
            faults += (msg("voyage.not_on_voyage", id=name) for name in absent)
        if isinstance(action, Land) and paper_rules:
            faults.append(msg("voyage.land_needs_practical"))
        slots = action.slots if isinstance(action, Block) else ()
        for slot in (Slot(*action.slot),) if isinstance(action, LoadedAt) else slots:
            if not has_position(voyage.vessel, slot):
                faults.append(msg("voyage.no_such_slot", slot=str(slot)))
        yield from (Problem(fault, action.source) for fault in faults)


def _arrival(voyage: Voyage) -> Iterator[Problem]:
    faults = [fault for box, _ in voyage.aboard for fault in _particulars(box)]
    yield from map(Problem, faults or position_faults(voyage.vessel, voyage.arrival))


def _recorded(voyage: Voyage) -> Iterator[Problem]:
    """Refuse another ship under boxes on record, and the loss of a box that is loaded."""
    for port in voyage.ports[:-1]:
        if len(voyage.plans_at(port)) <= len(voyage.events_at(port)):
            arrived = {fact.id for fact in last_report(voyage, port) if fact.state == "aboard"}
            if loaded := voyage.loaded_at(port) - arrived:
                for name in sorted(loaded - voyage.box_ids):
                    yield Problem(msg("voyage.loaded_unlisted", id=name, port=port))
    records = (*(e.facts or () for e in voyage.events), *(p.facts for p in voyage.progress))
    for name, slot in {fact[:2]: None for facts in records for fact in facts}:
        if not has_position(voyage.vessel, slot):
            yield Problem(msg("voyage.recorded_off_ship", id=name, slot=str(slot)))


def _events(voyage: Voyage) -> Iterator[Problem]:
    """Play each port's unplanned events through on its list alone."""
    known = voyage.box_ids if voyage.events else frozenset()
    for port in voyage.ports[:-1]:
        plans = voyage.plans_at(port)
        cargo = Cargo.of(plans[-1]) if plans else Cargo.as_booked(voyage, port)
        # The solver chooses what a count takes, so assume here that it spares what is named.
        actions = [action for event in voyage.events_at(port) for action in event.actions]
        cargo.immovable = {name for action in actions for name in named_ids(action)}
        # Which through cargo is lifted, and so can be marked, shows only in the stage before.
        added = (box for a in actions if isinstance(a, Add) for box in a.boxes)
        own = {box.id for box in (*voyage.bookings, *added) if box.origin == port}
        for stage, event in enumerate(voyage.events_at(port), start=1):
            if stage >= len(plans):
                cargo.others = known - own if stage > len(plans) or event.facts is not None else ()
                yield from list(_actions(voyage, event, known)) or cargo.apply(event, stage)
                cargo.remove_counted(sorted(cargo.leaving))
