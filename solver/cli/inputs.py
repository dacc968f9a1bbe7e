"""The files named on the command line, read into a voyage."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from solver.cli.arguments import READ_OPTIONS, RISK_OPTIONS
from solver.cli.console import Console
from solver.domain import Event, InputError, Leg, Problem, Settings, Source, Voyage
from solver.domain.hull_checks import vessel_notes
from solver.reading import (
    BookingList,
    ChangeList,
    ReadOptions,
    load_vessel,
    match_port,
    port_order,
    read_bookings,
    read_changes,
    read_file,
    read_legs,
)
from solver.text import Message, msg

_UNLIKELY_STACK_KG = 10_000_000  # a limit of 10 t or more, written in kilograms


def voyage_of(console: Console, chosen: Namespace) -> Voyage:
    """The voyage to plan. Files that don't depend on each other report their problems together."""
    problems: list[Problem] = []
    with _gathering(problems):
        vessel = load_vessel(chosen.vessel)
    with _gathering(problems):
        booked = bookings_of(console, chosen)
        ports, boxes, notes = port_order(booked.boxes, chosen.ports or None)
    if problems:
        raise InputError(*problems)
    for note in notes:
        console.note(note)
    for remark in vessel_notes(vessel):
        console.note(Problem(remark, Source(chosen.vessel)))
    if vessel.stack_weight_kg >= _UNLIKELY_STACK_KG:
        doubt = msg("cli.limits_in_kg", tonnes=vessel.stack_weight_kg // 1000)
        console.note(Problem(doubt, Source(chosen.vessel)))
    settings = Settings(
        *(chosen.method, chosen.rules, chosen.seed, chosen.time_limit, *chosen.lambdas),
        **{field: getattr(chosen, field) for field in ("stow", "segregation", *RISK_OPTIONS)},
    )
    voyage = Voyage(
        vessel, ports, boxes, settings=settings, tolerance_kg=round(1000 * chosen.tolerance)
    )
    with _gathering(problems):
        if chosen.changes is not None:
            voyage = replace(voyage, events=events_of(console, chosen, voyage))
    with _gathering(problems):
        if chosen.legs is not None:
            voyage = replace(voyage, legs=_legs_of(console, chosen, voyage))
    with _gathering(problems):
        voyage = replace(voyage, port_codes=_port_codes(chosen.port_code, ports))
    if problems:
        raise InputError(*problems)
    return voyage


def bookings_of(console: Console, chosen: Namespace) -> BookingList:
    name = chosen.bookings
    data = read_file(name)
    booked = read_bookings(data, name, _options(chosen), ports=chosen.ports)
    _accept(console, booked, name, skip=chosen.skip_bad_rows and bool(booked.boxes))
    return booked


def events_of(console: Console, chosen: Namespace, voyage: Voyage) -> tuple[Event, ...]:
    name, options = chosen.changes, _options(chosen, "changes_")
    with _pointing_to(msg("cli.changes_overrides")):
        changed = read_changes(read_file(name), name, voyage, options)
        _accept(console, changed, name, skip=chosen.skip_bad_rows)
    return changed.events


def _legs_of(console: Console, chosen: Namespace, voyage: Voyage) -> tuple[Leg, ...]:
    name, options = chosen.legs, _options(chosen, "legs_")
    with _pointing_to(msg("cli.legs_overrides")):
        return read_legs(
            read_file(name), name, voyage.ports, options, on_note=console.note, vessel=voyage.vessel
        )


@contextmanager
def _pointing_to(own_options: Message) -> Iterator[None]:
    """The readers' remedies name the options of the bookings."""
    try:
        yield
    except InputError as error:
        if "(--" in error.text():
            raise InputError(*error.problems, own_options) from None
        raise


def _options(chosen: Namespace, prefix: str = "") -> ReadOptions:
    values = {field: getattr(chosen, prefix + field) for field in READ_OPTIONS}
    return ReadOptions(**values, columns=dict(getattr(chosen, f"{prefix}column")))


def _accept(console: Console, read: BookingList | ChangeList, name: str, *, skip: bool) -> None:
    """Give the reader's notes, and refuse bad rows unless the planner has waved them through."""
    for note in read.notes:
        console.note(note)
    if not read.problems:
        return
    if not skip:
        usable = read.boxes if isinstance(read, BookingList) else read.events
        raise InputError(*read.problems, *[msg("cli.may_skip")] * bool(usable))
    for problem in read.problems:
        console.note(problem)
    rows = len({problem.source for problem in read.problems})
    console.note(Problem(msg("cli.skipped", count=rows), Source(name)))


def _port_codes(
    given: list[tuple[str, str]], ports: tuple[str, ...]
) -> tuple[tuple[str, str], ...]:
    codes, problems = {}, []
    for name, code in given:
        if port := match_port(name, ports):
            codes[port] = code.upper()
        else:
            problems.append(msg("cli.code_for_no_port", value=name, ports=", ".join(ports)))
    if problems:
        raise InputError(*problems)
    return tuple(codes.items())


@contextmanager
def _gathering(problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems += error.problems
