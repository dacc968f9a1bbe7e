"""The ports that a file names, as the calls of a route."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.domain import Box, InputError, call_port, pair_of_calls
from solver.domain.calls import on_flow
from solver.reading.report import listed, shown
from solver.reading.values.ports import (
    match_port,
    named_terminal,
    port_key,
    split_call,
    split_terminal,
    town_key,
)
from solver.reading.values.words import meaning
from solver.text import Message, msg

Flow = tuple[str, str]
MAX_NAME = 60  # characters in the name of a port, a ship or a tank
_NO_PORT = re.compile(r'[-‐-―/?."〃”]+|#n/a|#[a-z/0]+[!?]|#\d*|同上|ditt?o|idem', re.IGNORECASE)


def at_terminal(call: str, terminal: str) -> str:
    """Name the call at a port's terminal, as in "Rotterdam/ECT"."""
    port, number = split_call(call)
    if not terminal or split_terminal(port)[1]:
        return call
    name = f"{port}/{terminal.replace('#', ' ').replace(',', ' ')}"[:MAX_NAME].strip()
    return call if port_key(name) == port_key(port) else name + number


def on_calls(box: Box, flow: Flow) -> Box:
    """Return the box on these calls. A terminal that only its ports' names gave stays with it."""
    origin, destination = (
        "" if port_key(old) == port_key(new) else named_terminal(old)
        for old, new in zip(box.flow, flow, strict=True)
    )
    if origin or destination:
        box = replace(
            box,
            origin_terminal=box.origin_terminal or origin,
            destination_terminal=box.destination_terminal or destination,
        )
    return on_flow(box, flow)


def one_call_notes(box: Box, flow: Flow) -> Iterator[Message]:
    """Yield a note for each of a box's ports that is taken as another place in its town."""
    terminals = box.origin_terminal, box.destination_terminal
    for name, terminal, call in zip(box.flow, terminals, flow, strict=True):
        if port_key(call) not in (port_key(name), port_key(at_terminal(name, terminal))):
            yield msg("calls.taken_as_one", name=call_port(name), call=call_port(call))


class Passage(NamedTuple):
    """The port that a BAPLIE's ship leaves, and the port and terminal that she is bound for."""

    leaves: str
    port: str
    terminal: str


class PortNames:
    """Gives each port one spelling: the route's if there is a route, else the first seen.

    A call's number stays as written, since a bare port may mean any of its calls.
    """

    def __init__(self, route: Sequence[str] = (), sailed: int = 0) -> None:
        self.route = tuple(route)
        self.ahead = {call_port(call) for call in self.route[sailed:]}
        self.spellings = {port_key(call): call_port(call) for call in reversed(route)}

    def __call__(self, text: str, terminal: str = "") -> str:
        """Return the port's one spelling. Raises InputError if it is no port, or off the route."""
        if len(split_call(text)[0]) > MAX_NAME:
            raise InputError(msg("reading.port_too_long", value=shown(text), limit=MAX_NAME))
        if _NO_PORT.fullmatch(text) or meaning("filler", text):
            raise InputError(msg("reading.not_a_port", value=text))
        port, number = split_call(text)
        if not self.route:
            return self.spellings.setdefault(port_key(port), port) + number
        if not (name := self.on_route(text, terminal)):
            if calls := self.terminals_of(port):
                value = shown(at_terminal(text, terminal))
                raise InputError(msg("calls.which_terminal", port=value, calls=listed(calls)))
            raise InputError(msg("reading.port_off_route", port=text, ports=listed(self.route)))
        return name

    def on_route(self, text: str, terminal: str = "") -> str | None:
        """Return the route's name for the terminal or else for its port, if it has one."""
        port, number = split_call(text)
        named = at_terminal(port, terminal)
        choices = [named, port, split_terminal(port)[0]]
        if not split_terminal(named)[1] and len(only := self.terminals_of(port)) == 1:
            choices += only
        if town := self.spellings.get(town_key(port)):
            choices.append(town)
        for name in choices:
            if call := match_port(name + number, self.route):
                several = number and len({*self.calls_at(call)}) > 1
                return call_port(call) + number if several or not number else call
        return None

    def terminals_of(self, port: str) -> list[str]:
        """Return the route's terminals in a port: those still ahead, if there are any."""
        key = port_key(split_terminal(port)[0])
        named = (name for name in reversed(self.spellings.values()) if port_key(name) != key)
        own = [n for n in named if key in (port_key(split_terminal(n)[0]), town_key(n))]
        return [name for name in own if name in self.ahead] or own

    def calls_at(self, name: str) -> list[str]:
        """Return the route's calls at a name's port."""
        return [call for call in self.route if call_port(call) == call_port(name)]

    def loading(self, text: str, terminal: str = "") -> str:
        """Return the loading call that the text names: the port's first, if it has no number."""
        name = self(text, terminal)
        call = match_port(name, self.route) or name
        if self.route and call == self.route[-1]:
            raise InputError(msg("reading.last_port", port=call))
        return call

    def flow(self, origin: str, destination: str, terminals: Flow = ("", "")) -> Flow:
        """Return both names, if a box can go from the one to the other."""
        origin, destination = self(origin, terminals[0]), self(destination, terminals[1])
        across = not self.route and all(terminals) and terminals[0] != terminals[1]
        if origin == destination and not across:
            raise InputError(msg("reading.same_port", port=origin))
        if self.route and not pair_of_calls(self.route, origin, destination):
            again = ",".join((*self.route, call_port(destination)))
            message = msg("reading.backwards", origin=origin, destination=destination, route=again)
            raise InputError(message)
        return origin, destination
