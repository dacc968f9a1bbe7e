"""What one cell holds over the rest of the voyage.

No box is lifted before its port, so each has one level and one height for as long as it is
aboard. A cell's boxes, in the order of loading, therefore settle every leg at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.problem.stage import Entry, Floats, Kind, Layer, Spot


@dataclass(eq=False, slots=True)
class Stowed:
    """A box in its slot. It is never changed once it is in a pile."""

    kind: Kind
    spot: Spot
    level: int
    base: int  # its underside, above the keel
    below: tuple[Stowed | None, ...]  # what it stands on, in each of its stacks
    loads: tuple[float, ...]  # the weight of each of its stacks, up to and including itself
    keeps_slot: bool  # it had this slot in the last plan
    moments: tuple[float, ...] = ()  # what it adds to each sum
    price: float = 0.0  # its share of the objective

    @property
    def top(self) -> int:
        """Return its top above the keel, over-height included."""
        return self.base + self.kind.height + self.kind.over_height

    @property
    def entry(self) -> Entry:
        """Return it without its level, to be stacked again."""
        return Entry(self.kind, self.spot)


class Room(NamedTuple):
    """What a spot can still take of one layer. It may overstate, but never understates."""

    slots: int
    kg: float
    mm: float
    level: bool = True  # false if one box alone would stand unevenly, or tip another


class _Side(NamedTuple):
    """One stack of a pile, leg by leg."""

    peaks: list[Stowed | None]
    levels: list[int]
    loads: list[float]


@dataclass(eq=False, slots=True, weakref_slot=True)
class Pile:
    """A cell's boxes. A change makes a new pile, so that the old one is its own undo."""

    cell: int
    stowed: tuple[Stowed, ...]  # those that are fixed aboard come first
    fixed: int
    legs: int
    sums: Floats  # by leg or arrival, and by sum
    totals: Floats  # what it adds to the goal's counters
    price: float
    gaps: bool
    rooms: dict[tuple[Spot, Layer], Room] = field(default_factory=dict)
    earlier: dict[int, Pile] = field(default_factory=dict)  # itself as far as a port
    _profile: tuple[_Side, ...] = ()

    @property
    def loose(self) -> tuple[Stowed, ...]:
        """Return the boxes that the search may move."""
        return self.stowed[self.fixed :]

    def entries(self) -> list[Entry]:
        """List the loose boxes without their levels."""
        return [Entry(box.kind, box.spot) for box in self.stowed[self.fixed :]]

    def _side(self, side: int) -> _Side:
        if not self._profile:
            legs = self.legs
            self._profile = tuple(_Side([None] * legs, [0] * legs, [0.0] * legs) for _ in range(2))
            for box in self.stowed:
                start, end = box.kind.start, box.kind.end
                for own in box.spot.sides:
                    peaks, levels, loads = self._profile[own]
                    for leg in range(start, end):
                        peaks[leg], levels[leg], loads[leg] = box, box.level, box.loads[-own]
        return self._profile[side]

    def peaks(self, side: int) -> list[Stowed | None]:
        """Return the top box of one stack on each leg."""
        return self._side(side).peaks

    def levels(self, side: int) -> list[int]:
        """Return one stack's height in tiers on each leg."""
        return self._side(side).levels

    def loads(self, side: int) -> list[float]:
        """Return one stack's weight on each leg."""
        return self._side(side).loads

    def tops(self, side: int, floor: float) -> list[float]:
        """Return one stack's top on each leg, or `floor` where it is empty."""
        return [box.top if box else floor for box in self.peaks(side)]

    def in_stacks(self, spot: Spot) -> Sequence[Stowed]:
        """List the boxes that share a stack with a spot, on any leg."""
        if len(spot.sides) == 2:
            return self.stowed
        return [box for box in self.stowed if box.spot is spot or box.kind.teu == 2]

    def find(self, like: Stowed) -> int | None:
        """Return where a box of an earlier pile is among the entries, if it kept its slot."""
        for at, box in enumerate(self.stowed):
            if box.kind is like.kind and box.spot is like.spot and box.level == like.level:
                return at - self.fixed
        return None
