"""Ever wider beams, forwards and backwards in time, until one proves its result or effort ends."""

from __future__ import annotations

from solver.mip import Clock
from solver.search.restowing.beam import Beam
from solver.search.restowing.problem import Problem, Trip
from solver.search.restowing.stacks import Stacks

NODES = 8_000_000  # stacks looked at, in all: counted so that a result repeats from run to run
_FIRST_WIDTH, _WIDENING = 8, 5
_PROOF_NODES = NODES // 8
# Each pass weighs the shortage of open slots differently, so that they don't all fail alike.
_CAUTIONS = (0.03, 0.15)


def fewest_restows(problem: Problem, clock: Clock, nodes: int = NODES) -> list[Trip] | None:
    """Stow every box with as few restows as can be found. None if they don't fit, or time ends."""
    if not problem.fits():
        return None
    ways = _ways(problem)
    best: list[Trip] | None = None
    limit, width, passes = int(problem.aboard().sum()) + 1, _FIRST_WIDTH, 0
    while True:
        spent = 0
        for way, stacks in ways:
            beam = Beam(way, stacks, clock, width, limit, _CAUTIONS[passes % len(_CAUTIONS)])
            if departures := beam.run():
                trips = way.trips(departures)
                best = trips if way is problem else _turned_round(trips, problem.ports)
                limit = sum(len(trip) - 1 for trip in trips)
            if not limit or beam.exhaustive or not clock.left():
                return best
            spent += beam.nodes
        nodes -= spent
        # The last pass is as wide as the effort that is left allows.
        growth = min(_WIDENING, nodes / max(spent, 1))
        if growth < 1:
            return best
        width, passes = int(width * growth), passes + 1


def needs_restows(problem: Problem, clock: Clock) -> bool:
    """Say whether it is proven that the boxes can't all sail without a restow."""
    steps = int(sum(map(sum, problem.loads))) + problem.ports
    width = max(1, _PROOF_NODES // (steps * len(problem.heights) ** 2))
    for way, stacks in _ways(problem):
        beam = Beam(way, stacks, clock, width, 1, _CAUTIONS[0])
        if beam.run():
            return False
        if beam.exhaustive:
            return True
    return False


def _ways(problem: Problem) -> list[tuple[Problem, Stacks]]:
    """List the directions to search in. One that starts with few choices is often far easier."""
    ways = [problem] if any(problem.arrival) else [problem.backwards(), problem]
    return [(way, Stacks(way)) for way in ways]


def _turned_round(trips: list[Trip], ports: int) -> list[Trip]:
    last = ports - 1
    return [
        [stay._replace(start=last - stay.end, end=last - stay.start) for stay in reversed(trip)]
        for trip in trips
    ]
