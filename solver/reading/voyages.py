"""A whole voyage from its files, read with the default options."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

from solver.domain import InputError, Problem, Settings, Vessel, Voyage
from solver.reading.cargo.arrival import ArrivalList, read_arrival
from solver.reading.cargo.bookings import read_bookings
from solver.reading.cargo.changes import read_changes
from solver.reading.cargo.joining import BookingList, join_lists
from solver.reading.cargo.numbering import Numbering
from solver.reading.cargo.route import port_order
from solver.reading.files import read_file
from solver.reading.legs import read_legs
from solver.reading.ships.vessels import load_vessel
from solver.reading.values.containers import id_key
from solver.text import msg

File = str | PathLike[str]


def load_voyage(
    bookings: File | Sequence[File],
    vessel: Vessel | File,
    *,
    ports: Sequence[str] = (),
    changes: File | None = None,
    legs: File | None = None,
    settings: Settings | None = None,
    aboard: File | None = None,
    numbering: Numbering | None = None,
    replacing: File | Sequence[File] = (),
) -> Voyage:
    """Read a voyage's files and return it, without plans. Any bad row raises InputError.

    `aboard` is the arrival condition, whose positions `numbering` maps. Each list in `replacing`
    takes the place of what `bookings` have for its loading ports.
    """
    ship = vessel if isinstance(vessel, Vessel) else load_vessel(vessel)
    adding, files = _paths(bookings), _paths(bookings) + _paths(replacing)
    if not files:
        raise InputError(msg("reading.no_boxes"))
    parts = [
        read_bookings(
            read_file(f),
            str(f),
            ports=ports,
            vessel=ship,
            one_of_several=len(files) > 1,
            numbering=numbering,
        )
        for f in files
    ]
    if problems := [problem for part in parts for problem in part.problems]:
        raise InputError(*problems)
    booked = join_lists(parts, range(len(adding), len(files))).require_clean()
    arrival = None
    if aboard is not None:
        arrival = read_arrival(read_file(aboard), str(aboard), ship, numbering=numbering)
        arrival.require_clean()
    voyage, _ = assembled(ship, booked, arrival, ports)
    route = voyage.ports
    limits = () if legs is None else read_legs(read_file(legs), str(legs), route, vessel=ship)
    voyage = replace(voyage, settings=settings or Settings(), legs=limits)
    if changes is None:
        return voyage
    changed = read_changes(read_file(changes), str(changes), voyage).require_clean()
    return replace(voyage, events=changed.events)


def assembled(
    vessel: Vessel, booked: BookingList, arrival: ArrivalList | None, ports: Sequence[str]
) -> tuple[Voyage, tuple[Problem, ...]]:
    """Return the voyage of these bookings and this arrival condition, and notes on its route."""
    aboard, passage = (arrival.to_discharge, arrival.passage) if arrival else ((), None)
    route, boxes, notes = port_order(booked.boxes, ports, aboard, passage)
    voyage = Voyage(vessel, route, boxes)
    if not arrival and not booked.aboard:
        return voyage, notes
    arrival = arrival or ArrivalList((), (), booked.layout, ())
    arrived = {id_key(box.id) for box, _ in arrival.placements if box.numbered}
    further = tuple(p for p in booked.aboard if id_key(p.box.id) not in arrived)
    arrival = replace(arrival, notes=(), placements=arrival.placements + further).on_route(route)
    slots = {id_key(box.id): slot for box, slot in arrival.placements if box.numbered}
    if twice := [box.id for box in boxes if id_key(box.id) in slots]:
        faults = {n: msg("arrival.also_booked", value=n, slot=str(slots[id_key(n)])) for n in twice}
        raise InputError(*(Problem(fault, booked.sources.get(n)) for n, fault in faults.items()))
    codes = arrival.earlier.port_codes if arrival.earlier else ()
    voyage = replace(voyage, port_codes=tuple(pair for pair in codes if pair[0] in route))
    return replace(voyage.with_arrival(arrival.placements), guide=None), notes + arrival.notes


def _paths(files: File | Sequence[File]) -> list[File]:
    return [files] if isinstance(files, str | PathLike) else list(files)
