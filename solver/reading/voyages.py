"""A whole voyage from its files, for programs that want no say in how they are read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

from solver.domain import Settings, Vessel, Voyage
from solver.reading.cargo.bookings import read_bookings
from solver.reading.cargo.changes import read_changes
from solver.reading.cargo.route import port_order
from solver.reading.files import read_file
from solver.reading.legs import read_legs
from solver.reading.ships.vessels import load_vessel

File = str | PathLike[str]


def load_voyage(
    bookings: File,
    vessel: Vessel | File,
    *,
    ports: Sequence[str] = (),
    changes: File | None = None,
    legs: File | None = None,
    settings: Settings | None = None,
) -> Voyage:
    """The voyage, without plans. Any bad row raises InputError."""
    ship = vessel if isinstance(vessel, Vessel) else load_vessel(vessel)
    booked = read_bookings(read_file(bookings), str(bookings), ports=ports).require_clean()
    route, boxes, _ = port_order(booked.boxes, ports or None)
    limits = () if legs is None else read_legs(read_file(legs), str(legs), route, vessel=ship)
    voyage = Voyage(ship, route, boxes, settings=settings or Settings(), legs=limits)
    if changes is None:
        return voyage
    changed = read_changes(read_file(changes), str(changes), voyage).require_clean()
    return replace(voyage, events=changed.events)
