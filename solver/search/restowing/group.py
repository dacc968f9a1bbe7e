"""A few stacks of a stowage, as a narrow problem of their own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from solver.search.restowing.problem import RestowProblem, Trip, count_restows


class Group:
    """Some stacks over the whole voyage, with just the boxes that they carry now.

    A box that is restowed into the group, or out of it, counts as loaded or discharged there.
    """

    def __init__(self, whole: RestowProblem, trips: Sequence[Trip], stacks: Sequence[int]) -> None:
        self.stacks = stacks
        self._pieces = [
            [(inside, list(stays)) for inside, stays in groupby(trip, lambda s: s.stack in stacks)]
            for trip in trips
        ]
        own = [piece for pieces in self._pieces for inside, piece in pieces if inside]
        loads = [[0] * whole.ports for _ in range(whole.ports)]
        arrival: list[list[int]] = [[] for _ in stacks]
        for piece in sorted(own, key=lambda piece: piece[0].level):
            if piece[0].start < 0:
                arrival[stacks.index(piece[0].stack)].append(piece[-1].end)
            else:
                loads[piece[0].start][piece[-1].end] += 1
        heights = [whole.heights[stack] for stack in stacks]
        self.problem = RestowProblem(heights, loads, tuple(map(tuple, arrival)), whole.tiers)
        self.restows = count_restows(own)

    def with_trips(self, found: Sequence[Trip]) -> list[Trip]:
        """Return the whole ship's trips, with another stowage of the group's problem."""
        alike: defaultdict[object, list[Trip]] = defaultdict(list)
        for trip in found:
            piece = [stay._replace(stack=self.stacks[stay.stack]) for stay in trip]
            alike[_ends(piece)].append(piece)
        return [
            [
                stay
                for inside, old in pieces
                for stay in (alike[_ends(old)].pop() if inside else old)
            ]
            for pieces in self._pieces
        ]


def _ends(piece: Trip) -> tuple[object, int]:
    """Return where a piece of a trip comes from, a port or a slot of the arrival, and its end."""
    first = piece[0]
    return (first.stack, first.level) if first.start < 0 else first.start, piece[-1].end
