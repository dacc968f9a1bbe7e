"""The order of the ports, worked out from the bookings or checked against them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter

from solver.domain import Box, InputError, Problem
from solver.domain.limits import MAX_PORTS
from solver.reading.values.ports import PortNames, known_port
from solver.reading.values.words import fold, tidy
from solver.text import Message, msg

Flow = tuple[str, str]


def port_order(
    boxes: Iterable[Box], given: Sequence[str] | None = None
) -> tuple[tuple[str, ...], tuple[Box, ...], tuple[Problem, ...]]:
    """The ports in calling order, the boxes with their ports spelt alike, and what was assumed."""
    boxes = tuple(boxes)
    names = PortNames(checked_route(given) if given else ())
    flows: dict[Flow, Flow] = {}
    problems: list[Problem] = []
    for flow in dict.fromkeys(box.flow for box in boxes):
        try:
            flows[flow] = names.flow(*flow)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))
    boxes = tuple(replace(b, origin=flows[b.flow][0], destination=flows[b.flow][1]) for b in boxes)
    if names.route:
        return names.route, boxes, ()
    ports = list(names.spellings.values())
    _check_count(ports)
    order, assumed = _sorted(ports, list(dict.fromkeys(flows.values())))
    return order, boxes, tuple(Problem(note) for note in (*_misspelt(ports), assumed) if note)


def _misspelt(ports: list[str]) -> Iterator[Message]:
    known = {fold(port): port for port in ports if known_port(port)}
    for port in ports:
        if not known_port(port) and (close := get_close_matches(fold(port), known, 1, 0.8)):
            yield msg("reading.similar_ports", port=port, known=known[close[0]])


def checked_route(given: Sequence[str]) -> tuple[str, ...]:
    ports = [port for port in map(tidy, given) if port]
    _check_count(ports)
    names = PortNames()
    for at, port in enumerate(ports):
        if (first := names(port)) in ports[:at]:
            raise InputError(msg("reading.port_twice", first=first, second=port))
    return tuple(ports)


def _check_count(ports: Sequence[str]) -> None:
    if not 2 <= len(ports) <= MAX_PORTS:
        raise InputError(msg("reading.port_count", found=len(ports), limit=MAX_PORTS))


def _sorted(ports: list[str], flows: list[Flow]) -> tuple[tuple[str, ...], Message | None]:
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for origin, destination in flows:
        sorter.add(destination, origin)
    try:
        sorter.prepare()
    except CycleError as error:
        raise InputError(msg("reading.port_cycle", cycle=" → ".join(error.args[1]))) from None
    preferred = _preferred(ports, flows)
    order: list[str] = []
    ready: list[str] = []
    open_choices: set[str] = set()
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()], key=preferred.index)
        if len(ready) > 1:
            open_choices.update(ready)
        order.append(ready.pop(0))
        sorter.done(order[-1])
    if not open_choices:
        return tuple(order), None
    rivers = {known.river if (known := known_port(port)) else None for port in open_choices}
    route = " → ".join(order)
    if len(rivers) == 1 and None not in rivers:
        return tuple(order), msg("reading.order_by_river", route=route)
    return tuple(order), msg("reading.order_by_appearance", route=route)


def _preferred(ports: list[str], flows: list[Flow]) -> list[str]:
    """As they first appear, but a river's ports in the direction that most of its flows take."""
    known = {port: found for port in ports if (found := known_port(port))}
    for river in {found.river for found in known.values()}:
        place = {port: found.position for port, found in known.items() if found.river == river}
        downstream = [place[a] < place[b] for a, b in flows if a in place and b in place]
        upriver = 2 * sum(downstream) < len(downstream)
        along = iter(sorted(place, key=place.__getitem__, reverse=upriver))
        ports = [next(along) if port in place else port for port in ports]
    return ports
