"""A lower bound on the idle seconds of any plan that loads every box, with the default timings.

A call's discharge and its loading are each bounded alone, as if the ship were otherwise empty.
The crane must visit enough bays to hold the boxes, travel from the first of those to the last,
and change its spreader for each further length.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, combinations_with_replacement
from typing import NamedTuple

from benchmarks.at_the_quay import GANTRY_M_PER_S, GANTRY_S, SPREADER_S
from solver import Box, Slot, Vessel, Voyage


class _Bay(NamedTuple):
    """A 20 or 40 ft bay, and the most that it holds."""

    x: float
    teu: int  # of a box in it
    boxes: int
    kg: int
    stacks: dict[tuple[int, int], int]  # their tiers


class _Cargo(NamedTuple):
    """The boxes of one length in TEU."""

    teu: int
    boxes: int
    kg: int


def least_idle_s(voyage: Voyage) -> float:
    bays, total = _bays(voyage.vessel), 0.0
    for call in voyage.ports:
        off = [box for box in voyage.bookings if box.destination == call]
        on = [box for box in voyage.bookings if box.origin == call]
        total += sum(_one_way(bays, boxes) for boxes in (off, on) if boxes)
        if off and on and not {b.length_ft for b in off} & {b.length_ft for b in on}:
            total += SPREADER_S
    return total


def _bays(vessel: Vessel) -> list[_Bay]:
    bays = []
    for bay in sorted(
        {*vessel.bay_numbers, *filter(None, map(vessel.forty_bay, vessel.bay_numbers))}
    ):
        under = {own for own, _ in Slot(bay, 0, 2).stacks}
        stacks = [stack for stack in vessel.stacks.values() if stack.bay in under]
        tiers, kg = {(s.bay, s.row): s.tiers for s in stacks}, sum(s.weight_kg for s in stacks)
        bays.append(
            _Bay(vessel.bay_x(bay), len(under), sum(tiers.values()) // len(under), kg, tiers)
        )
    return bays


def _one_way(bays: Sequence[_Bay], boxes: Sequence[Box]) -> float:
    """Bound a discharge or a loading, by trying every foremost and aftmost bay."""
    by_teu = {teu: [box.weight_kg for box in boxes if box.teu == teu] for teu in (1, 2)}
    cargo = [_Cargo(teu, len(kg), sum(kg)) for teu, kg in by_teu.items() if kg]
    gantry_s = min(
        GANTRY_S * (_fewest_bays(bays[first : last + 1], cargo) - 1)
        + abs(bays[first].x - bays[last].x) / GANTRY_M_PER_S
        for first, last in combinations_with_replacement(range(len(bays)), 2)
    )
    return gantry_s + SPREADER_S * (len({box.length_ft for box in boxes}) - 1)


def _fewest_bays(bays: Sequence[_Bay], cargo: Sequence[_Cargo]) -> float:
    """Count the bays that the cargo needs among these, by slots and weight; inf if too few."""
    tiers: dict[tuple[int, int], int] = {}
    for bay in bays:
        tiers |= bay.stacks
    if sum(own.teu * own.boxes for own in cargo) > sum(tiers.values()):
        return math.inf
    return sum(
        max(
            _enough([bay.boxes for bay in bays if bay.teu == own.teu], own.boxes),
            _enough([bay.kg for bay in bays if bay.teu == own.teu], own.kg),
        )
        for own in cargo
    )


def _enough(sizes: Sequence[int], needed: int) -> float:
    """Count the largest sizes that add up to what is needed; inf if all of them don't."""
    at = bisect_left([*accumulate(sorted(sizes, reverse=True))], needed)
    return at + 1 if at < len(sizes) else math.inf
