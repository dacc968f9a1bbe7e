"""The names of a route's calls: one stop at a port each, with "Wuhan#2" for a second stop."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count

from solver.domain.box import Box
from solver.domain.events import Action, Add, Amend, Event, Remove

Flow = tuple[str, str]  # the calls that load and discharge a box
_NUMBERED = re.compile(r"(.+)#\d+", re.DOTALL)


def call_port(call: str) -> str:
    """Return the port of a call: "Wuhan" for "Wuhan#2"."""
    return named[1] if (named := _NUMBERED.fullmatch(call)) else call


def first_of_port(calls: Sequence[str]) -> list[int]:
    """Give each call the place of the first in a row at its port, as "Rotterdam/ECT" has."""
    ports, firsts = [call_port(call).partition("/")[0] for call in calls], list[int]()
    for at, port in enumerate(ports):
        firsts.append(firsts[-1] if at and port == ports[at - 1] else at)
    return firsts


def name_calls(route: Iterable[str]) -> tuple[str, ...]:
    """Name the calls of a route: A, B, A gives A, B, A#2. A name with a number is kept."""
    route, calls = list(route), list[str]()
    for name in route:
        if name in calls and name == call_port(name):
            numbered = (f"{name}#{n}" for n in count(2))
            name = next(call for call in numbered if call not in calls and call not in route)
        calls.append(name)
    return tuple(calls)


def calls_again(calls: Iterable[str]) -> bool:
    """Say whether the route visits a port twice, that is, whether any call has a number."""
    return any(call != call_port(call) for call in calls)


@lru_cache(maxsize=4096)
def pair_of_calls(calls: tuple[str, ...], origin: str, destination: str) -> Flow | None:
    """Find the calls that keep a box aboard the shortest time, the earliest of equals.

    A bare port means any of its calls, and "Wuhan#1" the call named "Wuhan". None if no pair fits.
    """

    def meant(name: str) -> list[int]:
        return [at for at, c in enumerate(calls) if name in (c, call_port(c), f"{c}#1")]

    spans = [(b - a, a, b) for a in meant(origin) for b in meant(destination) if a < b]
    if not spans:
        return None
    _, first, last = min(spans)
    return calls[first], calls[last]


def booked_on_calls(
    calls: tuple[str, ...], boxes: Sequence[Box], first_calls: frozenset[str]
) -> tuple[tuple[Box, ...], frozenset[str]]:
    """Replace each booking's ports by calls.

    Also return the ids of those that load at a port's first call though a later one would keep them
    aboard for less time, so that the choice can be kept.
    """
    named, chosen = [], set()
    for box in boxes:
        origin = numbered_call(box.origin) if box.id in first_calls else box.origin
        flow = pair_of_calls(calls, origin, box.destination) or box.flow
        if pair_of_calls(calls, *flow) not in (None, flow):
            chosen.add(box.id)
        named.append(on_flow(box, flow))
    return tuple(named), frozenset(chosen)


def event_on_calls(calls: tuple[str, ...], event: Event) -> Event:
    """Send an event's boxes from its own call to the next call at their destination."""

    def flow(origin: str, destination: str) -> Flow:
        here = origin in (event.port, call_port(event.port), f"{event.port}#1")
        found = pair_of_calls(calls, numbered_call(event.port), destination) if here else None
        return found or (origin, destination)

    def named(action: Action) -> Action:
        if isinstance(action, Add | Amend):
            return replace(action, boxes=tuple(on_flow(b, flow(*b.flow)) for b in action.boxes))
        if isinstance(action, Remove):
            return replace(action, destination=flow(event.port, action.destination)[1])
        return action

    return replace(event, actions=tuple(map(named, event.actions)))


def on_flow(box: Box, flow: Flow) -> Box:
    """Return the box with these calls."""
    return box if box.flow == flow else replace(box, origin=flow[0], destination=flow[1])


def numbered_call(call: str) -> str:
    """Name one call and no other: a bare "Wuhan" would also match "Wuhan#2"."""
    return f"{call}#1" if call == call_port(call) else call
