"""Ever wider beams over the whole ship, and then beams over a few of its stacks at a time."""

from __future__ import annotations

from itertools import cycle, pairwise
from math import comb
from random import Random

from solver.mip import Clock
from solver.search.restowing.beam import Beam
from solver.search.restowing.group import Group
from solver.search.restowing.parameters import BeamParams
from solver.search.restowing.problem import RestowProblem, Trip, count_restows, turned_round


def fewest_restows(problem: RestowProblem, clock: Clock, params: BeamParams) -> list[Trip] | None:
    """Stow every box with as few restows as can be found. None if they don't fit, or time ends."""
    if not problem.fits():
        return None
    search = _Search(problem, clock, params)
    search.widen()
    search.regroup()
    return search.best


def needs_restows(problem: RestowProblem, clock: Clock, params: BeamParams) -> bool:
    """Say whether it is proven that the boxes can't all sail without a restow."""
    steps = sum(map(sum, problem.loads)) + problem.ports
    width = max(1, params.proof_nodes // (steps * len(problem.heights) ** 2))
    for way in _ways(problem):
        beam = Beam(way, clock, width, 1, params.shortage_weights[0])
        if beam.run():
            return False
        if beam.exhaustive:
            return True
    return False


def _ways(problem: RestowProblem) -> list[RestowProblem]:
    """List the directions to search in. One that starts with few choices is often far easier."""
    return [problem] if any(problem.arrival) else [problem.backwards(), problem]


class _Search:
    def __init__(self, problem: RestowProblem, clock: Clock, params: BeamParams) -> None:
        self.problem, self.clock, self.params = problem, clock, params
        self.best: list[Trip] | None = None
        self.restows = int(problem.aboard().sum()) + 1  # of the best; at first more than any
        self.proven = False  # no stowage has fewer
        self.spent, self.rng = 0.0, Random(0)
        self.shortage_weights = cycle(params.shortage_weights)

    def widen(self) -> None:
        """Pass over the whole ship, each time wider, until that is exhaustive or costs too much."""
        width = self.params.first_width
        while self._goes_on():
            before = self.spent
            for way in _ways(self.problem):
                trips, exhaustive = self._pass(self.problem, way, width, self.restows)
                self._keep(trips)
                self.proven |= exhaustive
                if not self._goes_on():
                    return
            # The last pass is as wide as the effort that is left allows.
            growth = (self.params.whole_ship_nodes - self.spent) / (self.spent - before)
            if growth < 1:
                return
            width = int(width * min(growth, self.params.most_widening))

    def regroup(self) -> None:
        """Stow the stacks of one restow afresh, with a few others, again and again.

        A beam that loses its way among many stacks is nearly exact on a few. A stowage with as many
        restows is taken too, so that the next group has other boxes to work with.
        """
        params, clock = self.params, self.clock
        choices = comb(len(self.problem.heights), max(size for size, _ in params.groups))
        patience = max(params.least_patience, params.patience_a_group * choices)
        groups, gained_at = cycle(params.groups), self.spent
        while (
            self.best
            and self._goes_on()
            and self.spent < min(gained_at + patience, params.nodes)
            and clock.left() > params.time_kept_share * clock.seconds
        ):
            (size, width), before = next(groups), self.restows
            group = Group(self.problem, self.best, self._around_a_restow(self.best, size))
            way = self.rng.choice(_ways(group.problem))
            if trips := self._pass(group.problem, way, width, group.restows + 1)[0]:
                self._keep(group.with_trips(trips))
            if self.restows < before:
                gained_at = self.spent

    def _around_a_restow(self, trips: list[Trip], size: int) -> list[int]:
        moves = [(a.stack, b.stack) for trip in trips for a, b in pairwise(trip)]
        stacks = range(len(self.problem.heights))
        in_turn = (*self.rng.choice(moves), *self.rng.sample(stacks, len(stacks)))
        return list(dict.fromkeys(in_turn))[:size]

    def _pass(
        self, problem: RestowProblem, way: RestowProblem, width: int, limit: int
    ) -> tuple[list[Trip] | None, bool]:
        """Look for fewer restows than the limit, and say whether every stowage was tried."""
        beam = Beam(
            way, self.clock, width, limit, next(self.shortage_weights), self.rng.getrandbits(32)
        )
        departures = beam.run()
        self.spent += beam.nodes
        if not departures:
            return None, beam.exhaustive
        trips = way.trips(departures)
        return trips if way is problem else turned_round(trips, way.ports), beam.exhaustive

    def _keep(self, trips: list[Trip] | None) -> None:
        if trips is not None:
            self.best, self.restows = trips, count_restows(trips)

    def _goes_on(self) -> bool:
        return bool(self.restows and not self.proven and self.clock.left())
