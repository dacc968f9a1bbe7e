"""The files named on the command line, read into a voyage."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import cycle
from typing import Any, TypeVar

from solver.cli.arguments import READ_OPTIONS, RISK_OPTIONS
from solver.cli.console import Console
from solver.domain import Event, InputError, Leg, Problem, Settings, Source, Vessel, Voyage
from solver.domain.hull_checks import vessel_notes
from solver.domain.quay import CRANE_RANGES, CraneTimes
from solver.reading import (
    ArrivalList,
    BookingList,
    ChangeList,
    Layout,
    MappingMemory,
    Numbering,
    ReadOptions,
    join_lists,
    load_vessel,
    match_port,
    read_arrival,
    read_bookings,
    read_changes,
    read_file,
    read_legs,
)
from solver.reading.sheets.workbooks import column_letter
from solver.reading.tables.headings import REPEATABLE
from solver.reading.tables.layout import ReadResult
from solver.reading.voyages import assembled
from solver.storage import data_folder
from solver.text import Message, msg
from solver.writing.baplie import coded_ports

Value = TypeVar("Value")
Note = Callable[[Problem], None]
_LETTERS = {column_letter(index): index for index in range(26 * 27)}  # A to ZZ
_UNLIKELY_STACK_KG = 10_000_000  # a limit of 10 t or more, written in kilograms


def voyage_of(console: Console, chosen: Namespace) -> Voyage:
    """Read the voyage to plan. Files that don't depend on each other report problems together."""
    problems: list[Problem] = []
    vessel = arrival = None
    with _gathering(problems):
        vessel = load_vessel(chosen.vessel)
    with _gathering(problems):
        booked, _ = bookings_of(console, chosen, vessel)
    with _gathering(problems):
        if vessel and chosen.aboard is not None:
            arrival = arrival_of(console, chosen, vessel)
    if problems or not vessel:
        raise InputError(*problems)
    voyage, notes = assembled(vessel, booked, arrival, chosen.ports)
    for note in notes:
        console.note(note)
    for remark in _vessel_remarks(vessel):
        console.note(Problem(remark, Source(chosen.vessel)))
    settings = _settings(chosen)
    voyage = replace(voyage, settings=settings, tolerance_kg=round(1000 * chosen.tolerance))
    with _gathering(problems):
        if chosen.changes is not None:
            voyage = replace(voyage, events=events_of(console, chosen, voyage))
    with _gathering(problems):
        if chosen.legs is not None:
            voyage = replace(voyage, legs=_legs_of(console, chosen, voyage))
    with _gathering(problems):
        given = by_port(chosen.port_code, coded_ports(voyage), "--port-code")
        codes = dict(voyage.port_codes) | {port: code.upper() for port, code in given.items()}
        voyage = replace(voyage, port_codes=tuple(codes.items()))
    if problems:
        raise InputError(*problems)
    return voyage


def _vessel_remarks(vessel: Vessel) -> Iterator[Message]:
    yield from vessel_notes(vessel)
    if vessel.stack_weight_kg >= _UNLIKELY_STACK_KG:
        yield msg("cli.limits_in_kg", tonnes=vessel.stack_weight_kg // 1000)


def _settings(chosen: Namespace) -> Settings:
    fields = ("method", "rules", "seed", "time_limit", "stow", "segregation", "restows")
    values = {field: getattr(chosen, field) for field in (*fields, *RISK_OPTIONS)}
    values["crane"] = CraneTimes(**{field: getattr(chosen, field) for field in CRANE_RANGES})
    return Settings(lambda1=chosen.lambdas[0], lambda2=chosen.lambdas[1], **values)


def bookings_of(
    console: Console, chosen: Namespace, vessel: Vessel | None = None
) -> tuple[BookingList, dict[str, Layout]]:
    """Return all the lists as one, and how each file was read."""
    names, problems, parts = [*chosen.bookings, *chosen.replace], list[Problem](), []
    if len(chosen.origin) not in (0, 1, len(names)):
        raise InputError(msg("cli.origin_count", given=len(chosen.origin), lists=len(names)))
    uses = Counter(map(os.path.realpath, names))
    if twice := [name for name, count in uses.items() if count > 1]:
        raise InputError(msg("cli.list_twice", file=os.path.basename(twice[0])))
    for name, origin in zip(names, cycle(chosen.origin or [None]), strict=False):
        options = _options(chosen, sheets=tuple(chosen.sheet), origin=origin)
        with _gathering(problems):
            part = read_bookings(
                read_file(name),
                name,
                options,
                ports=chosen.ports,
                vessel=vessel,
                one_of_several=len(names) > 1,
                numbering=_numbering(chosen),
            )
            _accept(console.note, part, name, skip=chosen.skip_bad_rows and bool(part.boxes))
            _remember(chosen, part, options)
            parts.append(part)
    if problems:
        raise InputError(*dict.fromkeys(problems))
    booked = join_lists(parts, range(len(chosen.bookings), len(names)))
    if booked.problems and not chosen.skip_bad_rows:
        raise InputError(*booked.problems, msg("cli.may_replace"))
    _accept(console.note, booked, ", ".join(names), skip=True)
    return booked, {name: part.layout for name, part in zip(names, parts, strict=True)}


def arrival_of(console: Console, chosen: Namespace, vessel: Vessel) -> ArrivalList:
    """Read the arrival condition. No row is skipped, as its box would still be in the ship."""
    name, options = chosen.aboard, _options_for(chosen, "aboard")
    with _pointing_to(console, msg("cli.aboard_overrides")) as note:
        arrival = read_arrival(read_file(name), name, vessel, options, numbering=_numbering(chosen))
        for remark in arrival.notes:
            note(remark)
        arrival.require_clean()
    _remember(chosen, arrival, options)
    return arrival


def _numbering(chosen: Namespace) -> Numbering:
    return Numbering(chosen.aboard_bays, chosen.aboard_rows, chosen.aboard_tiers)


def events_of(console: Console, chosen: Namespace, voyage: Voyage) -> tuple[Event, ...]:
    """Read the changes file into events."""
    name, options = chosen.changes, _options_for(chosen, "changes")
    with _pointing_to(console, msg("cli.changes_overrides")) as note:
        changed = read_changes(read_file(name), name, voyage, options)
        _accept(note, changed, name, skip=chosen.skip_bad_rows)
    _remember(chosen, changed, options)
    return changed.events


def _legs_of(console: Console, chosen: Namespace, voyage: Voyage) -> tuple[Leg, ...]:
    name, options = chosen.legs, _options_for(chosen, "legs")
    with _pointing_to(console, msg("cli.legs_overrides")) as note:
        return read_legs(
            read_file(name), name, voyage.ports, options, on_note=note, vessel=voyage.vessel
        )


@contextmanager
def _pointing_to(console: Console, own_options: Message) -> Iterator[Note]:
    """Yield a printer of notes, and add `own_options` if any remedy names an option.

    Remedies name the bookings' options, such as --sheet, but other files have their own.
    """
    said: list[Problem] = []

    def note(problem: Problem) -> None:
        said.append(problem)
        console.note(problem)

    try:
        yield note
    except InputError as error:
        if _name_options((*said, *error.problems)):
            raise InputError(*error.problems, own_options) from None
        raise
    if _name_options(said):
        console.note(own_options)


def _name_options(problems: Iterable[Problem]) -> bool:
    return any(re.search(r"\(--(?!aboard|ports)", problem.text()) for problem in problems)


def _options_for(chosen: Namespace, file: str) -> ReadOptions:
    """Return the options of a file other than the bookings."""
    own = {field: getattr(chosen, f"{file}_{field}") for field in ("sheet", "origin")}
    return _options(chosen, f"{file}_", **own)


def _options(chosen: Namespace, prefix: str = "", **values: Any) -> ReadOptions:
    values |= {field: getattr(chosen, prefix + field) for field in READ_OPTIONS}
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


def _remember(chosen: Namespace, read: ReadResult, options: ReadOptions) -> None:
    if chosen.remember and options.memory:
        options.memory.remember(read.layout, options)


def _accept(note: Note, read: BookingList | ChangeList, name: str, *, skip: bool) -> None:
    """Print the reader's notes, and refuse bad rows unless `skip` allows leaving them out."""
    for remark in read.notes:
        note(remark)
    if not read.problems:
        return
    if not skip:
        usable = read.boxes if isinstance(read, BookingList) else read.events
        raise InputError(*read.problems, *[msg("cli.may_skip")] * bool(usable))
    for problem in read.problems:
        note(problem)
    rows = len({problem.source for problem in read.problems})
    note(Problem(msg("cli.skipped", count=rows), Source(name)))


def by_port(
    given: Iterable[tuple[str, Value]], ports: Sequence[str], option: str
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
    """Collect the problems of an InputError in the block, and carry on after it."""
    try:
        yield
    except InputError as error:
        problems += error.problems
