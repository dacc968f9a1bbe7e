"""Ever wider beams, forwards and backwards in time, and then again from each leg of the best."""

from __future__ import annotations

from itertools import cycle

from solver.mip import Clock
from solver.search.restowing.beam import Beam
from solver.search.restowing.parameters import BeamParams
from solver.search.restowing.problem import (
    RestowProblem,
    Trip,
    continued,
    count_restows,
    turned_round,
)
from solver.search.restowing.stacks import Stacks


def fewest_restows(problem: RestowProblem, clock: Clock, params: BeamParams) -> list[Trip] | None:
    """Stow every box with as few restows as can be found. None if they don't fit, or time ends."""
    return _WideningSearch(problem, clock, params).run() if problem.fits() else None


def needs_restows(problem: RestowProblem, clock: Clock, params: BeamParams) -> bool:
    """Say whether it is proven that the boxes can't all sail without a restow."""
    steps = sum(map(sum, problem.loads)) + problem.ports
    width = max(1, params.nodes // (steps * len(problem.heights) ** 2))
    for way in _ways(problem):
        beam = Beam(way, Stacks(way), clock, width, 1, params.shortage_weights[0])
        if beam.run():
            return False
        if beam.exhaustive:
            return True
    return False


def _ways(problem: RestowProblem) -> list[RestowProblem]:
    """List the directions to search in. One that starts with few choices is often far easier."""
    return [problem] if any(problem.arrival) else [problem.backwards(), problem]


class _WideningSearch:
    def __init__(self, problem: RestowProblem, clock: Clock, params: BeamParams) -> None:
        self.problem, self.clock, self.params = problem, clock, params
        self.nodes = params.nodes * min(1.0, params.usual_ports / problem.ports)
        self.ways = _ways(problem)
        self.best: list[Trip] | None = None
        self.limit = int(problem.aboard().sum()) + 1  # a stowage must have fewer restows than this
        self.spent, self.shortage_weights = 0, cycle(params.shortage_weights)

    def run(self) -> list[Trip] | None:
        if width := self._widen():
            for share in self.params.rework_widths:
                self._rework(max(1, int(share * width)))
        return self.best

    def _widen(self) -> int:
        """Pass over the whole voyage. Return the last width, or 0 if no more is to be done."""
        width, trees = self.params.first_width, [Stacks(way) for way in self.ways]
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
            left = self.params.whole_voyage_share * self.nodes - self.spent
            growth = left / max(self.spent - before, 1)
            if growth < 1:
                return width
            width = int(width * min(growth, self.params.most_widening))

    def _rework(self, width: int) -> None:
        """Keep the best stowage on one leg after another, and search again on each side of it."""
        for leg in range(1, self.problem.ports - 2):
            for way in self.ways:
                if self.spent >= self.nodes or not self.clock.left():
                    return
                trips = self._turned(way, self.best or [])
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
        self.best, self.limit = self._turned(way, trips), count_restows(trips)

    def _turned(self, way: RestowProblem, trips: list[Trip]) -> list[Trip]:
        """Turn trips from the voyage's own direction into a way's, or back."""
        return trips if way is self.problem else turned_round(trips, way.ports)
