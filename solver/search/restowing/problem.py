"""Stacks, ports and counts of boxes: all that the search for restows knows. Ports count from 0."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.intp]
Bay = tuple[tuple[int, ...], ...]  # each stack's destinations, from the bottom up


class Stay(NamedTuple):
    """A box's time in one slot."""

    start: int  # the port that puts it there; -1 for the slot that it arrives in
    end: int
    stack: int
    level: int  # 1 at the bottom


Trip = list[Stay]  # one box's; each stay after the first is a restow


@dataclass(frozen=True)
class RestowProblem:
    """A voyage as counts of boxes of one length, by origin and destination."""

    heights: Sequence[int]  # of each stack, in tiers
    loads: Sequence[Sequence[int]]  # by origin and destination
    arrival: Bay = ()  # what stays aboard at port 0; by default nothing
    tiers: Sequence[int] = ()  # the most on each leg; by default as many as the stacks take

    @property
    def ports(self) -> int:
        """Count the ports."""
        return len(self.loads)

    @property
    def arriving(self) -> Bay:
        """Return the stacks as the ship arrives at port 0."""
        return self.arrival or ((),) * len(self.heights)

    @property
    def leg_tiers(self) -> Ints:
        """Return the most tiers on each leg."""
        return np.array(self.tiers or [max(self.heights)] * (self.ports - 1), dtype=np.intp)

    def slots(self) -> Ints:
        """Count the slots on each leg."""
        return np.minimum.outer(self.leg_tiers, self.heights).sum(axis=1, dtype=np.intp)

    def aboard(self) -> Ints:
        """Count the boxes on each leg by destination."""
        loads = np.array(self.loads[:-1], dtype=np.intp)
        for stack in self.arrival:
            np.add.at(loads[0], list(stack), 1)
        return np.triu(loads.cumsum(axis=0), 1)

    def fits(self) -> bool:
        """Say whether every leg has a slot for each box, which is all that restows need."""
        return bool((self.aboard().sum(axis=1) <= self.slots()).all())

    def backwards(self) -> RestowProblem:
        """Return the same voyage with time reversed. The ship must arrive empty."""
        loads = np.array(self.loads)[::-1, ::-1].T.tolist()
        return replace(self, loads=loads, tiers=self.tiers[::-1])

    def trips(self, departures: Sequence[Bay]) -> list[Trip]:
        """Follow each box through these departures, lifting none that can stay where it is."""
        ship = [
            [(end, [Stay(-1, end, at, level)]) for level, end in enumerate(stack, 1)]
            for at, stack in enumerate(self.arriving)
        ]
        trips = [trip for stack in ship for _, trip in stack]
        for port, bay in enumerate(departures):
            quay: defaultdict[int, list[Trip]] = defaultdict(list)
            for stack, wanted in zip(ship, bay, strict=True):
                while tuple(end for end, _ in stack) != wanted[: len(stack)]:
                    end, trip = stack.pop()
                    trip[-1] = trip[-1]._replace(end=port)
                    quay[end].append(trip)
            for at, (stack, wanted) in enumerate(zip(ship, bay, strict=True)):
                for end in wanted[len(stack) :]:
                    if not quay[end]:
                        trips.append([])
                    trip = quay[end].pop() if quay[end] else trips[-1]
                    stack.append((end, trip))
                    trip.append(Stay(port, end, at, len(stack)))
        return trips


def count_restows(trips: Sequence[Trip]) -> int:
    """Count the restows at all ports."""
    return sum(len(trip) - 1 for trip in trips)


def turned_round(trips: Sequence[Trip], ports: int) -> list[Trip]:
    """Return the same trips with time reversed."""
    last = ports - 1
    return [
        [stay._replace(start=last - stay.end, end=last - stay.start) for stay in reversed(trip)]
        for trip in trips
    ]
