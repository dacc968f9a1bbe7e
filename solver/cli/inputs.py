"""The files named on the command line, read into a voyage."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from solver.cli.arguments import READ_OPTIONS, RISK_OPTIONS
from solver.cli.console import Console
from solver.domain import Event, InputError, Leg, Problem, Settings, Source, Voyage
from solver.domain.hull_checks import vessel_notes
from solver.reading import (
    BookingList,
    ChangeList,
    MappingMemory,
    ReadOptions,
    load_vessel,
    match_port,
    port_order,
    read_bookings,
    read_changes,
    read_file,
    read_legs,
)
from solver.reading.sheets.workbooks import column_letter
from solver.reading.tables.headings import REPEATABLE
from solver.storage import data_folder
from solver.text import Message, msg

Value = TypeVar("Value")
_LETTERS = {column_letter(index): index for index in range(26 * 27)}  # A to ZZ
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
        codes = by_port(chosen.port_code, ports, "--port-code")
        voyage = replace(voyage, port_codes=tuple((p, code.upper()) for p, code in codes.items()))
    if problems:
        raise InputError(*problems)
    return voyage


def bookings_of(console: Console, chosen: Namespace) -> BookingList:
    name, options = chosen.bookings, _options(chosen)
    booked = read_bookings(read_file(name), name, options, ports=chosen.ports)
    _accept(console, booked, name, skip=chosen.skip_bad_rows and bool(booked.boxes))
    _remember(chosen, booked, options)
    return booked


def events_of(console: Console, chosen: Namespace, voyage: Voyage) -> tuple[Event, ...]:
    name, options = chosen.changes, _options(chosen, "changes_")
    with _pointing_to(msg("cli.changes_overrides")):
        changed = read_changes(read_file(name), name, voyage, options)
        _accept(console, changed, name, skip=chosen.skip_bad_rows)
    _remember(chosen, changed, options)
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
    columns, further = _columns(getattr(chosen, f"{prefix}column"))
    return ReadOptions(
        **values,
        columns=columns,
        further=further,
        ignore=tuple(getattr(chosen, f"{prefix}ignore_column")),
        memory=None if chosen.no_memory else MappingMemory(data_folder()),
    )


def _columns(given: list[tuple[str, str]]) -> tuple[dict[str, str], dict[int, str]]:
    """Sort the --column options into each field's first column, and its further ones by index."""
    first: dict[str, str] = {}
    further: dict[int, str] = {}
    for field, column in given:
        if first.setdefault(field, column) == column:
            continue
        if field not in REPEATABLE:
            raise InputError(msg("cli.column_twice", field=field))
        if column not in _LETTERS:
            raise InputError(msg("cli.further_by_letter", field=field, value=column))
        further[_LETTERS[column]] = field
    return first, further


def _remember(chosen: Namespace, read: BookingList | ChangeList, options: ReadOptions) -> None:
    if chosen.remember and options.memory:
        options.memory.remember(read.layout, options)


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


def by_port(
    given: Iterable[tuple[str, Value]], ports: tuple[str, ...], option: str
) -> dict[str, Value]:
    """Key an option's values by the voyage's own names for the ports that it names."""
    values, problems = {}, []
    for name, value in given:
        if port := match_port(name, ports):
            values[port] = value
        else:
            route = ", ".join(ports)
            problems.append(msg("cli.no_such_port", option=option, value=name, ports=route))
    if problems:
        raise InputError(*problems)
    return values


@contextmanager
def _gathering(problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems += error.problems
