"""`riverstow read`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.cli.console import OK, Console
from solver.cli.inputs import bookings_of, events_of
from solver.domain import SHIPS, Add, Box, Hold, InputError, Release, Remove, Voyage
from solver.reading import Layout, port_order
from solver.text import Message, msg
from solver.writing import boxes_csv, csv_bytes

_CHANGES_HEADER = (
    *("port", "stage", "action", "count", "container"),
    *("destination", "length_ft", "weight_kg", "weight_class"),
)


def execute(console: Console, chosen: Namespace) -> int:
    try:
        booked = bookings_of(console, chosen)
    except InputError as error:
        if any(problem.message.key == "reading.changes_as_bookings" for problem in error.problems):
            raise InputError(msg("cli.read_changes_so", file=chosen.bookings)) from None
        raise
    if chosen.changes is None:
        for line in (*_choices(booked.layout), *_totals(booked.boxes)):
            console.note(line)
        table = boxes_csv(booked.boxes, bom=False)
    else:
        ports, boxes, _ = port_order(booked.boxes, chosen.ports or None)
        voyage = Voyage(SHIPS["S1"], ports, boxes)  # Reading changes takes no notice of the ship.
        rows = _change_rows(replace(voyage, events=events_of(console, chosen, voyage)))
        table = csv_bytes(_CHANGES_HEADER, rows, bom=False)
    sys.stdout.buffer.write(table)
    sys.stdout.buffer.flush()
    return OK


def _choices(layout: Layout) -> Iterator[Message]:
    """How the file was read, in the words of the options that would overrule it."""
    chosen = {
        "encoding": layout.encoding,
        "separator": layout.separator and f'"{layout.separator}"'.replace("\t", "tab"),
        "sheet": layout.sheet and f'"{layout.sheet}"',
        "header-row": layout.header_row,
        "weight-unit": layout.weight_unit,
        "weight-per": layout.weight_per,
    }
    options = " ".join(f"--{name} {value}" for name, value in chosen.items() if value)
    yield msg("cli.read_as", options=options)
    read = [*layout.columns.items(), *((field, at) for at, field in layout.further.items())]
    if columns := [f'{field}="{layout.headers[at]}"' for field, at in read]:
        yield msg("cli.columns", columns=", ".join(columns))


def _totals(boxes: Sequence[Box]) -> Iterator[Message]:
    flows: dict[Message | str, list[Box]] = {}
    for box in boxes:
        flows.setdefault(" → ".join(box.flow), []).append(box)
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
                    case Remove():
                        wanted = (action.length_ft, action.weight_kg, action.weight_class)
                        cells = (action.count, "", action.destination, *(v or "" for v in wanted))
                        yield (port, stage, "hold", *cells)


def _cells(box: Box) -> tuple[object, ...]:
    return 1, box.id if box.numbered else "", box.destination, box.length_ft, box.weight_kg, ""
