"""Terminals in one port, as calls of their own or as one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from solver.domain import Box, call_port
from solver.domain.calls import on_flow
from solver.domain.limits import MAX_PORTS
from solver.reading.report import listed
from solver.reading.values.calls import Flow, PortNames, at_terminal, on_calls, one_call_notes
from solver.reading.values.ports import (
    port_key,
    split_call,
    split_terminal,
    stands_for_town,
    town_key,
)
from solver.text import Message, msg


def split_by_terminal(boxes: Sequence[Box]) -> tuple[tuple[Box, ...], list[Message]]:
    """Return the boxes with a call for each terminal of a port that has several, and notes."""
    shared, names = _shared_ports(boxes), PortNames()
    for port in filter(None, dict.fromkeys(port for box in boxes for port in box.flow)):
        names(port)  # a terminal that some row names as its port is a call, and keeps that spelling

    def call(port: str, terminal: str) -> str:
        name = at_terminal(port, terminal)
        own = port and (call_port(port) in shared or port_key(name) in names.spellings)
        return names(name) if own and terminal else port

    apart = tuple(on_flow(box, (call(*_ends(box)[0]), call(*_ends(box)[1]))) for box in boxes)
    calls = {port for box in apart for port in box.flow if port}
    if shared and len(calls) > MAX_PORTS:
        return tuple(boxes), list(shared_call_notes(boxes))
    notes = [
        msg("calls.terminals_apart", port=port, calls=listed(call(port, name) for name in own))
        for port, own in shared.items()
    ]
    plain = {port for box in apart if box.origin for port in box.flow}
    return apart, notes + [msg("calls.no_terminal", port=port) for port in shared if port in plain]


def merge_into_towns(boxes: Sequence[Box]) -> tuple[tuple[Box, ...], list[Message]]:
    """Make one call of a town and its only terminal, such as 武汉 and 武汉阳逻, and give notes.

    They stay apart where cargo goes from the one to the other, even by way of other ports.
    """
    flows = list(dict.fromkeys(box.flow for box in boxes))
    calls = [call for call in dict.fromkeys(call for flow in flows for call in flow) if call]
    if len(calls) > 2 * MAX_PORTS:  # too many for a route, even if every pair were merged
        return tuple(boxes), []
    # A box aboard that names no terminal is put on the call at "Rotterdam/ECT" later.
    booked = {call for flow in flows if flow[0] for call in flow}
    towns, notes = {}, []
    for town in (call for call in calls if port_key(call) == town_key(call)):
        others = [call for call in calls if call != town and town_key(call) == town_key(town)]
        if any(split_call(call)[1] for call in (town, *others)) or any(
            other in _reached(town, flows) or town in _reached(other, flows) for other in others
        ):
            continue
        all_set_off = all(split_terminal(other)[1] for other in others)
        if len(others) == 1 and stands_for_town(others[0]):
            if town in booked or not all_set_off:
                towns[others[0]] = town
        elif not all_set_off:
            notes.append(msg("calls.may_be_one", calls=listed((town, *others)), port=town))
    merged = tuple(
        on_calls(b, (towns.get(b.origin, b.origin), towns.get(b.destination, b.destination)))
        for b in boxes
    )
    return merged, merging_notes(boxes, merged) + notes


def merging_notes(written: Iterable[Box], routed: Iterable[Box]) -> list[Message]:
    """Return a note for each name that the boxes' calls take as another place in its town."""
    pairs = zip(written, routed, strict=True)
    moved = ((old, new.flow) for old, new in pairs if old.flow != new.flow)
    return list(dict.fromkeys(note for box, flow in moved for note in one_call_notes(box, flow)))


def _reached(start: str, flows: Sequence[Flow]) -> set[str]:
    """Return the calls that the flows put after this one."""
    reached = {start}
    while further := {end for origin, end in flows if origin in reached} - reached:
        reached |= further
    return reached


def shared_call_notes(boxes: Iterable[Box]) -> Iterator[Message]:
    """Yield a note for each call that serves several terminals."""
    for port, own in _shared_ports(boxes).items():
        example = at_terminal(port, own[0])
        yield msg("reading.terminals_as_one", port=port, terminals=listed(own), call=example)


def _ends(box: Box) -> tuple[tuple[str, str], tuple[str, str]]:
    return (box.origin, box.origin_terminal), (box.destination, box.destination_terminal)


def _shared_ports(boxes: Iterable[Box]) -> dict[str, list[str]]:
    """Return the terminals of each port that has several."""
    terminals: dict[str, dict[str, str]] = {}
    for port, terminal in dict.fromkeys(end for box in boxes for end in _ends(box)):
        if port and terminal:
            own = terminals.setdefault(call_port(port), {})
            own.setdefault(port_key(at_terminal(port, terminal)), terminal)
    return {port: list(own.values()) for port, own in terminals.items() if len(own) > 1}
