"""`riverstow read`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from solver.cli.console import OK, Console
from solver.cli.inputs import arrival_of, bookings_of, events_of
from solver.domain import (
    SHIPS,
    Add,
    Amend,
    Box,
    Cancel,
    Hold,
    InputError,
    Problem,
    Release,
    Remove,
    Source,
    Vessel,
    Voyage,
)
from solver.reading import BookingList, Layout, load_vessel, port_order, round_trip
from solver.reading.cargo.route import as_typed
from solver.reading.cargo.terminals import shared_call_notes, split_by_terminal
from solver.reading.voyages import assembled
from solver.text import Message, msg
from solver.writing import boxes_csv, csv_bytes, placements_csv

_CHANGES_INSTEAD = (
    "reading.changes_as_bookings",
    "reading.customs_as_bookings",
    "lists.weights_as_bookings",
)
_CHANGES_HEADER = (
    *("port", "stage", "action", "count", "container"),
    *("destination", "length_ft", "weight_kg", "weight_class"),
)


def execute(console: Console, chosen: Namespace) -> int:
    """Print as CSV what Riverstow reads in the files, and return the exit status."""
    vessel = None if chosen.vessel is None else load_vessel(chosen.vessel)
    if chosen.aboard is not None:
        if not vessel or chosen.changes is not None:
            raise InputError(msg("cli.read_aboard_so"))
        table = _arrival(console, chosen, vessel)
    elif not chosen.bookings:
        raise InputError(msg("cli.nothing_to_read"))
    else:
        booked, layouts = _bookings(console, chosen, vessel)
        table = (
            _boxes(console, chosen, booked, layouts)
            if chosen.changes is None
            else _changes(console, chosen, booked)
        )
    sys.stdout.buffer.write(table)
    sys.stdout.buffer.flush()
    return OK


def _bookings(
    console: Console, chosen: Namespace, vessel: Vessel | None
) -> tuple[BookingList, dict[str, Layout]]:
    try:
        return bookings_of(console, chosen, vessel)
    except InputError as error:
        for problem in error.problems:
            if problem.message.key in _CHANGES_INSTEAD and problem.source:
                raise InputError(msg("cli.read_changes_so", file=problem.source.file)) from None
        raise


def _boxes(
    console: Console, chosen: Namespace, booked: BookingList, layouts: Mapping[str, Layout]
) -> bytes:
    for name, layout in layouts.items():
        for line in _choices(layout):
            console.note(Problem(line, Source(name) if len(layouts) > 1 else None))
    if chosen.ports:
        boxes, notes = booked.boxes, list(shared_call_notes(booked.boxes))
    else:
        boxes, notes = split_by_terminal(booked.boxes)
        if route := round_trip(booked.boxes):
            notes.append(msg("cli.round_trip", route=as_typed(route)))
    for line in (*notes, *_totals(boxes)):
        console.note(line)
    return boxes_csv(boxes, bom=False)


def _changes(console: Console, chosen: Namespace, booked: BookingList) -> bytes:
    ports, boxes, _ = port_order(booked.boxes, chosen.ports or None)
    voyage = Voyage(SHIPS["S1"], ports, boxes)  # Reading changes takes no notice of the ship.
    rows = _change_rows(replace(voyage, events=events_of(console, chosen, voyage)))
    return csv_bytes(_CHANGES_HEADER, rows, bom=False)


def _arrival(console: Console, chosen: Namespace, vessel: Vessel) -> bytes:
    """Return the boxes aboard as a list with positions, on the route if there is one."""
    arrival = arrival_of(console, chosen, vessel)
    placements, notes = arrival.placements, tuple[Problem, ...]()
    if chosen.bookings:
        booked, _ = bookings_of(console, chosen, vessel)
        voyage, notes = assembled(vessel, booked, arrival, chosen.ports)
        placements = voyage.aboard
    elif chosen.ports:
        routed = replace(arrival, notes=()).on_route(chosen.ports)
        placements, notes = routed.placements, routed.notes
    boxes = [box for box, _ in placements]
    for note in notes:
        console.note(note)
    for line in (*_choices(arrival.layout), *_totals(boxes)):
        console.note(line)
    return placements_csv(placements, bom=False)


def _choices(layout: Layout) -> Iterator[Message]:
    """Say how the file was read, in the words of the options that would overrule it."""
    chosen = {
        "encoding": layout.encoding,
        "separator": layout.separator and f'"{layout.separator}"'.replace("\t", "tab"),
        "sheet": " --sheet ".join(f'"{s}"' for s in layout.sheets_read or [layout.sheet] if s),
        "header-row": layout.header_row,
        "weight-unit": layout.weight_unit,
        "weight-per": layout.weight_per,
        "size-codes": layout.size_codes,
    }
    if options := " ".join(f"--{name} {value}" for name, value in chosen.items() if value):
        yield msg("cli.read_as", options=options)
    read = [*layout.columns.items(), *((field, at) for at, field in layout.further.items())]
    if columns := [f'{field}="{layout.headers[at]}"' for field, at in read]:
        yield msg("cli.columns", columns=", ".join(columns))


def _totals(boxes: Sequence[Box]) -> Iterator[Message]:
    flows: dict[Message | str, list[Box]] = {}
    for box in boxes:
        flows.setdefault(" → ".join(port or "?" for port in box.flow), []).append(box)
    for flow, own in (*flows.items(), (msg("cli.in_all"), boxes)):
        teu, tonnes = sum(box.teu for box in own), sum(box.weight_kg for box in own) / 1000
        yield msg("cli.flow_total", flow=flow, count=len(own), teu=teu, tonnes=tonnes)


def _change_rows(voyage: Voyage) -> Iterator[tuple[object, ...]]:
    known = {box.id: box for box in voyage.bookings}
    for port in voyage.ports:
        for stage, event in enumerate(voyage.events_at(port), 1):
            for action in event.actions:
                match action:
                    case Add():
                        known |= {box.id: box for box in action.boxes}
                        yield from ((port, stage, "add", *_cells(box)) for box in action.boxes)
                    case Hold() | Release():
                        verb = "hold" if isinstance(action, Hold) else "release"
                        yield from ((port, stage, verb, *_cells(known[id])) for id in action.ids)
                    case Amend():
                        known |= {box.id: box for box in action.boxes}
                        yield from ((port, stage, "amend", *_cells(box)) for box in action.boxes)
                    case Cancel():
                        yield from ((port, stage, "cancel", *_cells(known[n])) for n in action.ids)
                    case Remove():
                        wanted = (action.length_ft, action.weight_kg, action.weight_class)
                        cells = (action.count, "", action.destination, *(v or "" for v in wanted))
                        yield (port, stage, "hold", *cells)


def _cells(box: Box) -> tuple[object, ...]:
    return 1, box.id if box.numbered else "", box.destination, box.length_ft, box.weight_kg, ""
