"""How the ship lies after each lift of a call, beside the limits in port."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from solver.checking.condition import attitude, cargo_weights, ship_weights, slack_tm
from solver.domain import Box, Leg, Placement, Slot, StackId, Vessel


class Attitude(NamedTuple):
    """List and trim, positive to starboard and by the bow."""

    list_deg: float | None  # None where GM is not above 0
    trim_m: float


def attitudes(
    vessel: Vessel, leg: Leg, aboard: Sequence[Placement], lifts: Iterable[tuple[Box, Slot, bool]]
) -> Iterator[Attitude | None]:
    """Yield the attitude after each lift: a box, its slot, and whether it comes off.

    The tanks are as on `leg`. It is None where the displacement is outside the hull's table.
    """
    hull = vessel.hull
    assert hull is not None
    weights = [*ship_weights(hull, leg), *cargo_weights(vessel, aboard)[0]]
    total = math.fsum(w.t for w in weights)
    along, across, up = (math.fsum(w.t * getattr(w, axis) for w in weights) for axis in "xyz")
    up += slack_tm(hull, leg)
    heights: dict[StackId, float] = {key: stack.floor_m for key, stack in vessel.stacks.items()}
    bases: dict[str, float] = {}

    def stand(box: Box, slot: Slot) -> None:
        bases[box.id] = max(heights.get(key, hull.hold_floor_m) for key in slot.stacks)
        heights.update(dict.fromkeys(slot.stacks, bases[box.id] + box.height_mm / 1000))

    for box, slot in sorted(aboard, key=lambda placement: placement.slot.tier):
        stand(box, slot)
    for box, slot, off in lifts:
        if off:
            heights.update(dict.fromkeys(slot.stacks, bases.setdefault(box.id, hull.hold_floor_m)))
        else:
            stand(box, slot)
        t = box.weight_kg / (-1000 if off else 1000)
        total += t
        along += t * hull.bay_x(slot.bay)
        across += t * vessel.row_y(slot.row)
        up += t * (bases[box.id] + hull.box_cg * (box.height_mm + box.over_height_mm) / 1000)
        if hull.covers(round(total, 6)):  # running sums leave an empty ship a hair off her weight
            centre = along / total, across / total, up / total
            yield Attitude(*attitude(hull, hull.at(total), total, *centre))
        else:
            yield None
