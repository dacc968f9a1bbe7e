"""Terminals in one port, as calls of their own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from solver.domain import Box, call_port
from solver.domain.calls import on_flow
from solver.domain.limits import MAX_PORTS
from solver.reading.report import listed
from solver.reading.values.calls import PortNames, at_terminal
from solver.reading.values.ports import port_key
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
