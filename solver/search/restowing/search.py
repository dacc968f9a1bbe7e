"""Ever wider beams, forwards and backwards in time, and then again from each leg of the best."""

from __future__ import annotations

from itertools import cycle

from solver.mip import Clock
from solver.search.restowing.beam import Beam
from solver.search.restowing.problem import (
    RestowProblem,
    Trip,
    continued,
    count_restows,
    turned_round,
)
from solver.search.restowing.stacks import Stacks

NODES = 8_000_000  # stacks looked at, in all: counted so that a result repeats from run to run
_USUAL_PORTS = 8
_FIRST_WIDTH, _WIDENING = 8, 5
_REWORK_WIDTHS = (0.2, 0.5, 1.0)  # in turn, as shares of the widest pass
_WHOLE_SHARE = 0.5  # of the nodes, for passes over the whole voyage
# Passes weigh the shortage of open slots differently, so that they don't all fail alike.
_SHORTAGE_WEIGHTS = (0.015, 0.04, 0.08)


def fewest_restows(problem: RestowProblem, clock: Clock, nodes: int = NODES) -> list[Trip] | None:
    """Stow every box with as few restows as can be found. None if they don't fit, or time ends."""
    return _Search(problem, clock, nodes).run() if problem.fits() else None


def needs_restows(problem: RestowProblem, clock: Clock) -> bool:
    """Say whether it is proven that the boxes can't all sail without a restow."""
    steps = sum(map(sum, problem.loads)) + problem.ports
    width = max(1, NODES // (steps * len(problem.heights) ** 2))
    for way in _ways(problem):
        beam = Beam(way, Stacks(way), clock, width, 1, _SHORTAGE_WEIGHTS[0])
        if beam.run():
            return False
        if beam.exhaustive:
            return True
    return False


def _ways(problem: RestowProblem) -> list[RestowProblem]:
    """List the directions to search in. One that starts with few choices is often far easier."""
    return [problem] if any(problem.arrival) else [problem.backwards(), problem]


class _Search:
    def __init__(self, problem: RestowProblem, clock: Clock, nodes: int) -> None:
        self.problem, self.clock = problem, clock
        self.nodes = nodes * min(1.0, _USUAL_PORTS / problem.ports)  # a node's cost grows with them
        self.ways = _ways(problem)
        self.best: list[Trip] | None = None
        self.limit = int(problem.aboard().sum()) + 1  # a stowage must have fewer restows than this
        self.spent, self.shortage_weights = 0, cycle(_SHORTAGE_WEIGHTS)

    def run(self) -> list[Trip] | None:
        if width := self._widen():
            for share in _REWORK_WIDTHS:
                self._rework(max(1, int(share * width)))
        return self.best

    def _widen(self) -> int:
        """Pass over the whole voyage. Return the last width, or 0 if no more is to be done."""
        width, trees = _FIRST_WIDTH, [Stacks(way) for way in self.ways]
        while True:
            before, shortage_weight = self.spent, next(self.shortage_weights)
            for way, tree in zip(self.ways, trees, strict=True):
                beam = Beam(way, tree, self.clock, width, self.limit, shortage_weight)
                if departures := beam.run():
                    self._keep(way, way.trips(departures))
                self.spent += beam.nodes
                if not self.limit or beam.exhaustive or not self.clock.left():
                    return 0
            # The last pass is as wide as the effort that is left allows.
            growth = (_WHOLE_SHARE * self.nodes - self.spent) / max(self.spent - before, 1)
            if growth < 1:
                return width
            width = int(width * min(growth, _WIDENING))

    def _rework(self, width: int) -> None:
        """Keep the best stowage on one leg after another, and search again on each side of it."""
        for leg in range(1, self.problem.ports - 2):
            for way in self.ways:
                if self.spent >= self.nodes or not self.clock.left():
                    return
                trips = self._seen(way, self.best or [])
                if not (limit := count_restows(trips, leg)):
                    continue
                rest = way.from_leg(leg, trips)
                beam = Beam(
                    rest, Stacks(rest), self.clock, width, limit, next(self.shortage_weights)
                )
                if departures := beam.run():
                    self._keep(way, continued(trips, leg, rest.trips(departures)))
                self.spent += beam.nodes

    def _keep(self, way: RestowProblem, trips: list[Trip]) -> None:
        self.best, self.limit = self._seen(way, trips), count_restows(trips)

    def _seen(self, way: RestowProblem, trips: list[Trip]) -> list[Trip]:
        """Turn trips from the voyage's own direction into a way's, or back."""
        return trips if way is self.problem else turned_round(trips, way.ports)
