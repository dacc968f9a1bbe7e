"""A ship and its ISO 9711 positions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

StackId = tuple[int, int]  # 20 ft bay, row


class Slot(NamedTuple):
    """A position. An even bay is a 40 ft one, over the odd bays on either side of it."""

    bay: int
    row: int
    tier: int

    @property
    def stacks(self) -> tuple[StackId, ...]:
        if self.bay % 2:
            return ((self.bay, self.row),)
        return (self.bay - 1, self.row), (self.bay + 1, self.row)

    @property
    def level(self) -> int:
        """1 for the bottom tier."""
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


@dataclass(frozen=True, slots=True)
class Stack:
    bay: int
    row: int
    tiers: int
    weight_kg: int
    plugs: int  # this many tiers from the bottom have a plug; a 40 ft box needs one in either stack
    allows_45: bool  # a 45 ft box needs this in both of its stacks
    fore: int  # +1 fore, -1 aft, 0 in a centre bay
    port: int  # +1 port, -1 starboard, 0 in a centre row


@dataclass(frozen=True)
class Vessel:
    name: str
    bays: int  # 20 ft bays
    rows: int
    tiers: int
    stack_weight_kg: int
    fore_aft_limit_kg: int
    port_starboard_limit_kg: int
    exceptions: tuple[StackException, ...] = ()
    plugs: int = 0
    allows_45: bool = False

    @property
    def bay_numbers(self) -> tuple[int, ...]:
        """From the bow."""
        return tuple(range(1, 2 * self.bays, 2))

    @property
    def row_numbers(self) -> tuple[int, ...]:
        """From port to starboard."""
        half = self.rows // 2
        return (*range(2 * half, 0, -2), *[0] * (self.rows % 2), *range(1, 2 * half, 2))

    @cached_property
    def stacks(self) -> dict[StackId, Stack]:
        """The stacks that exist, bow to stern and port to starboard."""
        exceptions = {(e.bay, e.row): e for e in self.exceptions}
        stacks = {}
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
                    )
        return stacks

    @property
    def teu(self) -> int:
        return sum(stack.tiers for stack in self.stacks.values())


def forty_bay(bay: int) -> int:
    """The 40 ft bay (2, 6, 10, …) that a bay belongs to."""
    return bay // 4 * 4 + 2


SHIPS = {
    "S1": Vessel("S1", 8, 4, 3, 45_000, 30_000, 30_000),
    "S2": Vessel("S2", 12, 4, 4, 60_000, 30_000, 30_000),
    "S3": Vessel("S3", 12, 6, 5, 75_000, 40_000, 40_000),
}
