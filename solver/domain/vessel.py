"""A ship and its ISO 9711 positions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver.domain.hull import BAY_PITCH_M, ROW_PITCH_M, Hull

StackId = tuple[int, int]  # 20 ft bay, row


class Slot(NamedTuple):
    """A position by bay, row and tier. An even bay is a 40 ft one, over the odd bays beside it."""

    bay: int
    row: int
    tier: int

    @property
    def stacks(self) -> tuple[StackId, ...]:
        """The 20 ft stacks that it lies in: one, or two for a 40 ft bay."""
        if self.bay % 2:
            return ((self.bay, self.row),)
        return (self.bay - 1, self.row), (self.bay + 1, self.row)

    @property
    def level(self) -> int:
        """Its place in the stack, from 1 for the bottom tier."""
        return self.tier // 2

    def __str__(self) -> str:
        return f"{self.bay:02d}{self.row:02d}{self.tier:02d}"


@dataclass(frozen=True, slots=True)
class StackException:
    """How one stack differs from the ship's defaults; None keeps the default."""

    bay: int
    row: int
    tiers: int | None = None  # 0 removes the stack
    weight_kg: int | None = None
    plugs: int | None = None
    allows_45: bool | None = None
    floor_m: float | None = None  # above the keel; needs a hull
    allows_dangerous: bool | None = None


@dataclass(frozen=True, slots=True)
class CargoHold:
    """The 20 ft bays between two bulkheads."""

    name: str
    first_bay: int
    last_bay: int


@dataclass(frozen=True, slots=True)
class Stack:
    """One 20 ft bay and row of a ship, with its limits once the exceptions are applied."""

    bay: int
    row: int
    tiers: int
    weight_kg: int
    plugs: int  # this many tiers from the bottom have a plug; a 40 ft box needs one in either stack
    allows_45: bool  # a 45 ft box needs this in both of its stacks
    fore: int  # +1 fore, -1 aft, 0 in a centre bay
    port: int  # +1 port, -1 starboard, 0 in a centre row
    floor_m: float = 0.0
    allows_dangerous: bool = True


@dataclass(frozen=True)
class Vessel:
    """A ship: its grid of stacks, their limits, and its hull if that is known."""

    name: str
    bays: int  # 20 ft bays
    rows: int
    tiers: int
    stack_weight_kg: int
    fore_aft_limit_kg: int | None = None  # a ship with a hull needs neither limit
    port_starboard_limit_kg: int | None = None
    exceptions: tuple[StackException, ...] = ()
    plugs: int = 0
    allows_45: bool = False
    hull: Hull | None = None
    forty_bays: tuple[int, ...] | None = None  # which bays pair up; by default 2, 6, 10, …
    holds: tuple[CargoHold, ...] = ()  # from the bow; with none, the ship is one hold

    @property
    def bay_numbers(self) -> tuple[int, ...]:
        """The 20 ft bays from the bow: 1, 3, 5, …"""
        return tuple(range(1, 2 * self.bays, 2))

    @property
    def row_numbers(self) -> tuple[int, ...]:
        """The rows from port to starboard, such as 4, 2, 1, 3. A centre row is 0."""
        half = self.rows // 2
        return (*range(2 * half, 0, -2), *[0] * (self.rows % 2), *range(1, 2 * half, 2))

    @cached_property
    def stacks(self) -> dict[StackId, Stack]:
        """The stacks that exist, bow to stern and port to starboard."""
        exceptions = {(e.bay, e.row): e for e in self.exceptions}
        stacks, floor = {}, self.hull.hold_floor_m if self.hull else 0.0
        for bay in self.bay_numbers:
            for row in self.row_numbers:
                own = exceptions.get((bay, row), StackException(bay, row))
                if own.tiers != 0:
                    stacks[bay, row] = Stack(
                        bay,
                        row,
                        self.tiers if own.tiers is None else own.tiers,
                        self.stack_weight_kg if own.weight_kg is None else own.weight_kg,
                        self.plugs if own.plugs is None else own.plugs,
                        self.allows_45 if own.allows_45 is None else own.allows_45,
                        fore=(bay < self.bays) - (bay > self.bays),
                        port=0 if row == 0 else -1 if row % 2 else 1,
                        floor_m=floor if own.floor_m is None else own.floor_m,
                        allows_dangerous=own.allows_dangerous is not False,
                    )
        return stacks

    @property
    def teu(self) -> int:
        """The number of 20 ft slots."""
        return sum(stack.tiers for stack in self.stacks.values())

    @cached_property
    def _pairs(self) -> dict[int, int]:
        usual = range(2, 2 * self.bays - 1, 4)
        pairs = usual if self.forty_bays is None else self.forty_bays
        return {bay: pair for pair in pairs for bay in (pair - 1, pair, pair + 1)}

    def forty_bay(self, bay: int) -> int | None:
        """Return the 40 ft bay that a bay belongs to, or None if it pairs with no other."""
        return self._pairs.get(bay)

    def bay_x(self, bay: int) -> float:
        """Return the centre of a bay, in metres forward. Without a hull, 0 is mid-hold."""
        return self.hull.bay_x(bay) if self.hull else (self.bays - bay) / 2 * BAY_PITCH_M

    def row_y(self, row: int) -> float:
        """Return the centre of a row, in metres to starboard."""
        rows = (row + 1) // 2 - (0 if self.rows % 2 else 0.5)
        pitch = self.hull.row_pitch_m if self.hull else ROW_PITCH_M
        return pitch * rows * (1 if row % 2 else -1)


# The paper's three ships.
SHIPS = {
    "S1": Vessel("S1", 8, 4, 3, 45_000, 30_000, 30_000),
    "S2": Vessel("S2", 12, 4, 4, 60_000, 30_000, 30_000),
    "S3": Vessel("S3", 12, 6, 5, 75_000, 40_000, 40_000),
}
