"""The order of the calls, worked out from the bookings or checked against them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from solver.domain import Box, InputError, Problem, call_port, name_calls, pair_of_calls
from solver.domain.calls import calls_again, on_flow
from solver.domain.limits import MAX_PORTS
from solver.reading.cargo.terminals import (
    merge_into_towns,
    merging_notes,
    shared_call_notes,
    split_by_terminal,
)
from solver.reading.values.calls import Flow, Passage, PortNames, on_calls
from solver.reading.values.ports import (
    known_port,
    nearest_known,
    port_key,
    split_call,
    split_terminal,
)
from solver.reading.values.words import fold, tidy
from solver.text import Message, msg

_LIKENESS = 0.8  # from which two names may be one port misspelt, on difflib's scale of 0 to 1


def port_order(
    boxes: Iterable[Box],
    given: Sequence[str] | None = None,
    aboard: Iterable[Box] = (),
    passage: Passage | None = None,
    ahead: Sequence[str] = (),
) -> tuple[tuple[str, ...], tuple[Box, ...], tuple[Problem, ...]]:
    """Return the calls in order, the boxes with their ports spelt alike, and what was assumed.

    Without `given`, each terminal of a port that has several is a call, and the route takes in
    the destinations of the boxes that are `aboard` from the start. It begins where the
    `passage` ends, or with the calls that an earlier voyage had `ahead`, if the bookings allow.
    """
    if given:
        names = PortNames(checked_route(given))
        written = tuple(boxes)
        boxes = unify_spellings(written, names)
        notes = [*merging_notes(written, boxes), *shared_call_notes(boxes)]
        return names.route, boxes, tuple(map(Problem, notes))
    boxes, ports, notes = _on_calls(boxes, aboard)
    _check_count(ports)
    try:
        order, assumed = _ordered_calls(ports, _flows(boxes), passage, ahead)
    except CycleError as error:
        cycle, route = " → ".join(error.args[1]), as_typed(_there_and_back(ports, boxes))
        raise InputError(msg("reading.port_cycle", cycle=cycle, route=route)) from None
    return order, boxes, tuple(Problem(n) for n in (*notes, *_misspelt(ports), assumed) if n)


def round_trip(boxes: Iterable[Box], aboard: Iterable[Box] = ()) -> tuple[str, ...]:
    """Return a route for cargo that goes both ways, or nothing where one way serves it all.

    The boxes that are `aboard` from the start set the direction, and are delivered on the way out.
    """
    boxes = tuple(boxes)
    aboard = tuple(aboard)
    ways = {_direction(box.flow) for box in (*boxes, *aboard)}
    if {1, -1} <= ways and (route := onward_route(boxes, aboard)):
        return route
    boxes, ports, _ = _on_calls(boxes, ())
    if len(ports) > MAX_PORTS:  # no route serves them, and `port_order` says so
        return ()
    try:
        _ordered_calls(ports, _flows(boxes))
    except CycleError:
        return _there_and_back(ports, boxes)
    return ()


def onward_route(boxes: Sequence[Box], aboard: Sequence[Box]) -> tuple[str, ...]:
    """Return the calls along the river as the boxes aboard are going, and then back as needed.

    There is no such route unless those boxes show one direction.
    """
    carried = [on_flow(b, (call_port(b.origin), call_port(b.destination))) for b in aboard]
    carried = [box for box in carried if _direction(box.flow)]
    if len({_direction(box.flow) for box in carried}) != 1:
        return ()
    every, ports, _ = _on_calls((*carried, *boxes), aboard)
    if len(ports) > MAX_PORTS:
        return ()
    route = name_calls(_there_and_back(ports, every))
    pairs = [pair_of_calls(route, *box.flow) or box.flow for box in every]
    worked = {pair[1] for pair in pairs} | {pair[0] for pair in pairs[len(carried) :]}
    calls = [call_port(call) for call in route if call in worked]
    # Boxes aboard whose loading port is unknown still need their call.
    return tuple(calls) if {*ports} - {b.origin for b in every[: len(carried)]} <= {*calls} else ()


def _direction(flow: Flow) -> int:
    """Return 1 for a flow that goes downstream, -1 for upstream, and 0 if that is not known."""
    first, last = (nearest_known(call_port(call)) for call in flow)
    if not (first and last and first.river and first.river == last.river):
        return 0
    return (last.position > first.position) - (last.position < first.position)


def as_typed(route: Sequence[str]) -> str:
    """Return a route as the value of --ports, in quotes if a shell would take it apart."""
    text = ",".join(route)
    return f'"{text}"' if re.search(r"[\s()'&]", text) else text


def lists_by_call(calls: Sequence[str], boxes: Iterable[Box]) -> dict[str, tuple[Box, ...]]:
    """Sort boxes by the call that loads them, in route order."""
    route, lists = tuple(calls), {call: list[Box]() for call in calls}
    for box in unify_spellings(boxes, PortNames(route)):
        flow = pair_of_calls(route, *box.flow) or box.flow
        lists[flow[0]].append(on_flow(box, flow))
    return {call: tuple(own) for call, own in lists.items() if own}


def unify_spellings(boxes: Iterable[Box], names: PortNames) -> tuple[Box, ...]:
    """Return the boxes with one spelling for each port. Raises InputError for every bad flow."""
    boxes = tuple(boxes)
    ends = [(*box.flow, (box.origin_terminal, box.destination_terminal)) for box in boxes]
    flows, problems = {}, list[Problem]()
    for own in dict.fromkeys(ends):
        try:
            flows[own] = names.flow(*own)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return tuple(on_calls(box, flows[own]) for box, own in zip(boxes, ends, strict=True))


def _on_calls(
    boxes: Iterable[Box], aboard: Iterable[Box]
) -> tuple[tuple[Box, ...], list[str], list[Message]]:
    """Return the boxes on their terminals' calls, all calls as they first appear, and notes."""
    names = PortNames()
    boxes = unify_spellings(boxes, names)
    arriving = [on_flow(b, ("", call_port(names(b.destination)))) for b in aboard]
    every, notes = split_by_terminal((*boxes, *arriving))
    every, merged = merge_into_towns(every)
    boxes, bound_for = every[: len(boxes)], [box.destination for box in every[len(boxes) :]]
    calls = [_without_first_number(name) for box in boxes for name in box.flow]
    if not calls_again(calls):
        boxes = tuple(
            on_flow(
                box, (_without_first_number(box.origin), _without_first_number(box.destination))
            )
            for box in boxes
        )
    # A box aboard that names no terminal leaves at its port's first, and needs no call of its own.
    towns = {split_terminal(call)[0] for call in (*calls, *bound_for) if split_terminal(call)[1]}
    calls += (port for port in bound_for if port not in towns)
    return boxes, list(dict.fromkeys(calls)), notes + merged


def _without_first_number(name: str) -> str:
    return name.removesuffix("#1")


def _flows(boxes: Iterable[Box]) -> list[Flow]:
    return list(
        dict.fromkeys(
            (_without_first_number(box.origin), _without_first_number(box.destination))
            for box in boxes
        )
    )


def _there_and_back(calls: list[str], boxes: Sequence[Box]) -> tuple[str, ...]:
    """Go along the line that most cargo follows and back, leaving out the calls with no work."""
    ports = list(dict.fromkeys(map(call_port, calls)))
    counted = Counter((call_port(box.origin), call_port(box.destination)) for box in boxes)
    first, *_ = counted
    known = {port: found for port in ports if (found := nearest_known(port))}
    if len(known) == len(ports) and len({found.river for found in known.values()}) == 1:
        upriver = known[first[0]].position > known[first[1]].position
        line = sorted(ports, key=lambda port: known[port].position, reverse=upriver)
    else:
        line, kept = ports, list[Flow]()
        for flow in (first, *(flow for flow, _ in counted.most_common())):
            try:
                line = list(_ordered_calls(ports, [*kept, flow])[0])
                kept.append(flow)
            except CycleError:
                continue
    route = name_calls((*line, *line[-2::-1]))
    flows = {box.flow for box in boxes}
    used = {call for flow in flows for call in pair_of_calls(route, *flow) or ()}
    used |= {call_port(name) for flow in flows for name in flow if split_call(name)[1]}
    return tuple(call_port(call) for call in route if call in used or not used)


def _misspelt(ports: list[str]) -> Iterator[Message]:
    """Yield a note for each unknown port whose name is close to a known one's."""
    known = {fold(port): port for port in ports if known_port(port)}
    for port in ports:
        if not nearest_known(port) and (
            close := get_close_matches(fold(port), known, 1, _LIKENESS)
        ):
            yield msg("reading.similar_ports", port=port, known=known[close[0]])


def checked_route(given: Sequence[str]) -> tuple[str, ...]:
    """Return the calls of a route as typed: Wuhan, Nanjing, 武汉 gives Wuhan, Nanjing, Wuhan#2."""
    typed = [port for port in map(tidy, given) if port]
    _check_count(typed)
    names = PortNames()
    ports = list(map(names, typed))
    calls = name_calls(map(_without_first_number, ports))
    for at, call in enumerate(calls):
        if call in calls[:at] or (at and ports[at] == call_port(ports[at - 1])):
            first = typed[calls.index(call) if call in calls[:at] else at - 1]
            raise InputError(msg("reading.port_twice", first=first, second=typed[at]))
    return calls


def _check_count(ports: Sequence[str]) -> None:
    if not 2 <= len(ports) <= MAX_PORTS:
        raise InputError(msg("reading.port_count", found=len(ports), limit=MAX_PORTS))


def _ordered_calls(
    ports: list[str], flows: list[Flow], passage: Passage | None = None, ahead: Sequence[str] = ()
) -> tuple[tuple[str, ...], Message | None]:
    """Return the calls in an order that serves every flow. Raises CycleError if none does."""
    sorter = TopologicalSorter[str](dict.fromkeys(ports, ()))
    numbered = sorted(ports, key=lambda call: (call_port(call), len(call), call))
    again = [(a, b) for a, b in pairwise(numbered) if call_port(a) == call_port(b)]
    for origin, destination in (*flows, *again):
        sorter.add(destination, origin)
    sorter.prepare()
    preferred = _preferred_order(ports, flows)
    # With cargo still to load where the BAPLIE was made, she may not have left.
    if passage and all(_mismatch(origin, passage.leaves, "") == 2 for origin, _ in flows):
        preferred.sort(key=lambda call: _mismatch(call, passage.port, passage.terminal))
    for due in reversed(ahead):
        port, terminal = split_terminal(call_port(due))
        preferred.sort(key=lambda call: _mismatch(call, port, terminal))
    order: list[str] = []
    ready: list[str] = []
    open_choices: set[str] = set()
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()], key=preferred.index)
        if len(ready) > 1:
            open_choices.update(ready)
        order.append(ready.pop(0))
        sorter.done(order[-1])
    if ahead and open_choices:
        return tuple(order), msg("reading.order_as_earlier", route=" → ".join(order))
    return tuple(order), _order_note(order, open_choices) if open_choices else None


def _order_note(order: Sequence[str], open_choices: set[str]) -> Message:
    """Say how the calls were ordered where the cargo left a choice."""
    places = {nearest_known(port) for port in open_choices}
    rivers = {known and known.river for known in places}
    route = " → ".join(order)
    if len(rivers) == 1 and None not in rivers and len(places) == len(open_choices):
        return msg("reading.order_by_river", route=route)
    return msg("reading.order_by_appearance", route=route)


def _mismatch(call: str, port: str, terminal: str) -> int:
    """Rank a call: 0 for this port's terminal, 1 for another call in that port, and else 2."""
    town, own = split_terminal(call)
    return 2 if port_key(town) != port_key(port) else int(fold(own) != fold(terminal))


def _preferred_order(ports: list[str], flows: list[Flow]) -> list[str]:
    """Order the calls as they first appear, but a river's in the direction of most flows."""
    towns, loading = [split_terminal(port)[0] for port in ports], {flow[0] for flow in flows}
    # A port's terminals stay together, and those that only discharge come first.
    ports = sorted(ports, key=lambda p: (towns.index(split_terminal(p)[0]), p in loading))
    known = {port: found for port in ports if (found := nearest_known(port))}
    for river in {found.river for found in known.values()}:
        place = {port: found.position for port, found in known.items() if found.river == river}
        spans = [place[b] - place[a] for a, b in flows if a in place and b in place]
        downstream = [span > 0 for span in spans if span]
        upriver = 2 * sum(downstream) < len(downstream)
        along = iter(sorted(place, key=place.__getitem__, reverse=upriver))
        ports = [next(along) if port in place else port for port in ports]
    return ports
