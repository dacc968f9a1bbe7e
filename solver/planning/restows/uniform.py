"""Hand cargo of one length to the beam search, and name the boxes in what it finds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.domain import Box, Slot, Vessel, Voyage
from solver.planning.restows.itineraries import ARRIVED, Itineraries, Stops
from solver.problem import Cargo, Start
from solver.search.restowing import RestowProblem, Trip

_Place = tuple[int, int]  # bay and row, of a 20 or of a longer box


@dataclass(frozen=True)
class UniformCargo:
    """A first plan whose boxes all have one length, seen as stacks of destinations."""

    problem: RestowProblem
    places: list[_Place]
    unplanned: Itineraries

    def named(self, trips: Sequence[Trip]) -> Itineraries:
        """Deal out the boxes of each flow among its trips: reefers and heavy ones lowest."""
        known = self.unplanned
        aboard = {own[ARRIVED]: name for name, own in known.stops.items() if min(own) == ARRIVED}
        on_quay: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
        for box in sorted(known.boxes.values(), key=_depth):
            if None in known.stops[box.id].values():
                on_quay[max(known.stops[box.id]), known.end(box.id)].append(box.id)
        stops = dict(known.stops)
        for trip in sorted(trips, key=lambda trip: trip[0].level):
            own: Stops = {s.start: Slot(*self.places[s.stack], 2 * s.level) for s in trip}
            first = trip[0].start
            name = aboard[own[first]] if first == ARRIVED else on_quay[first, trip[-1].end].pop()
            stops[name] = stops[name] | own
        return Itineraries(known.calls, known.boxes, stops)


def as_uniform(voyage: Voyage, cargo: Cargo, start: Start) -> UniformCargo | None:
    """Return the stage for the beam search, or None if it is not one that the search can take."""
    known = _unplanned(voyage, cargo, start)
    lengths = {box.teu for box in known.boxes.values()}
    if start.previous is not None or start.confined or len(lengths) != 1:
        return None
    heights = _heights(voyage.vessel, cargo.blocked | start.closed, lengths.pop())
    loads = [[0] * len(known.calls) for _ in known.calls]
    for name, own in known.stops.items():
        if None in own.values():
            loads[max(own)][known.end(name)] += 1
    stacks: dict[_Place, list[int]] = {place: [] for place in heights}
    for box, slot in sorted(start.fixed, key=lambda p: p.slot.tier):
        stack = stacks.get(slot[:2])
        settled = box.origin == cargo.port or box.id in cargo.pinned | cargo.loaded
        if settled or stack is None or not len(stack) + 1 == slot.level <= heights[slot[:2]]:
            return None
        stack.append(known.end(box.id))
    if not heights:
        return None
    tallest = max(heights.values())
    tiers = [voyage.leg(call).max_tiers for call in known.calls[:-1]]
    problem = RestowProblem(
        list(heights.values()),
        loads,
        tuple(map(tuple, stacks.values())),
        [tallest if most is None else most for most in tiers],
    )
    return UniformCargo(problem, list(heights), known) if problem.fits() else None


def _unplanned(voyage: Voyage, cargo: Cargo, start: Start) -> Itineraries:
    calls = voyage.ports[voyage.ports.index(cargo.port) :]
    later = (box for box in voyage.bookings if box.origin in calls[1:] and not box.on_hold)
    boxes = {box.id: box for box in (*later, *cargo.booked.values())}
    stops: dict[str, Stops] = {name: {calls.index(b.origin): None} for name, b in boxes.items()}
    fixed = {box.id for box, _ in start.fixed}
    for box, slot in voyage.arriving(cargo.port):
        if box.destination != cargo.port:
            boxes[box.id] = box
            stops[box.id] = {ARRIVED: slot} if box.id in fixed else {ARRIVED: slot, 0: None}
    return Itineraries(calls, boxes, stops)


def _heights(vessel: Vessel, blocked: Iterable[Slot], teu: int) -> dict[_Place, int]:
    """Return how many such boxes each place takes, amidships and near the centreline first."""
    tiers = {key: stack.tiers for key, stack in vessel.stacks.items()}
    for slot in blocked:
        tiers[slot[:2]] = min(tiers[slot[:2]], slot.level - 1)
    if teu == 2:
        pairs = ((bay + 1, row) for bay, row in tiers if vessel.forty_bay(bay) == bay + 1)
        tiers = {p: min(tiers.get(key, 0) for key in Slot(*p, 2).stacks) for p in pairs}
    inside_out = sorted(tiers, key=lambda place: (abs(place[0] - vessel.bays), place[1]))
    return {place: tiers[place] for place in inside_out if tiers[place]}


def _depth(box: Box) -> tuple[bool, bool, int]:
    return box.reefer, not box.tops_stack, box.weight_kg
