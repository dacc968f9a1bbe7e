"""Whether a 45 ft box has room lengthwise. It reaches 0.76 m beyond a 40 at each end."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations

from solver.domain.measures import bases_mm
from solver.domain.plan import Placement
from solver.domain.vessel import Vessel
from solver.text import Message, msg

_LENGTHS_M = {20: 6.058, 40: 12.192, 45: 13.716}
_MOST_NAMED = 8  # pairs of boxes; the rest are only counted


def cramped_bays(vessel: Vessel) -> list[int]:
    """List the 40 ft bays where a 45 is allowed, but would reach into the next bay's boxes."""
    if vessel.hull is None:
        return []
    cramped = set()
    for (bay, row), stack in vessel.stacks.items():
        if (pair := vessel.forty_bay(bay)) is None:
            continue
        other_half = vessel.stacks.get((2 * pair - bay, row))
        beyond = bay + 2 * (bay - pair)
        allowed = stack.allows_45 and other_half and other_half.allows_45
        if allowed and (beyond, row) in vessel.stacks and _overlap_m(vessel, pair, 45, beyond, 20):
            cramped.add(pair)
    return sorted(cramped)


def clash_notes(
    vessel: Vessel, stowages: Iterable[Iterable[Placement]], known: Iterable[Placement] = ()
) -> list[Message]:
    """Name the 45 ft boxes that, by the hull's bay spacing, overlap the box ahead or astern.

    The overlaps that the `known` stowage has too are left out.
    """
    old = {*_clashes(vessel, [*known])}
    found = (clash for stowage in stowages for clash in _clashes(vessel, [*stowage]))
    clashes = [clash for clash in dict.fromkeys(found) if clash not in old]
    if not clashes:
        return []
    named = "; ".join(clashes[:_MOST_NAMED])
    more = "; …" * (len(clashes) > _MOST_NAMED)
    return [msg("vessel.clashing_45", count=len(clashes), boxes=named + more)]


def _clashes(vessel: Vessel, placements: list[Placement]) -> Iterator[str]:
    """Yield each pair of boxes that overlap, with their positions and by how much."""
    rows = {slot.row for box, slot in placements if box.length_ft == 45}
    if vessel.hull is None or not rows:
        return
    bases = bases_mm(vessel, placements)
    for row in sorted(rows):
        in_row = sorted((p for p in placements if p.slot.row == row), key=lambda p: p.slot)
        for (a, at_a), (b, at_b) in combinations(in_row, 2):
            if 45 not in (a.length_ft, b.length_ft) or {*at_a.stacks} & {*at_b.stacks}:
                continue
            same_height = -a.height_mm < bases[a.id] - bases[b.id] < b.height_mm
            overlap = _overlap_m(vessel, at_a.bay, a.length_ft, at_b.bay, b.length_ft)
            if same_height and overlap:
                yield f"{a.id} ({at_a}) ↔ {b.id} ({at_b}), {overlap:.2f} m"


def _overlap_m(vessel: Vessel, bay: int, length_ft: int, other_bay: int, other_ft: int) -> float:
    """Return how far two boxes, each centred in its bay, overlap lengthwise, to the centimetre."""
    apart = abs(vessel.bay_x(bay) - vessel.bay_x(other_bay))
    return max(0.0, round((_LENGTHS_M[length_ft] + _LENGTHS_M[other_ft]) / 2 - apart, 2))
