"""What is certain before any planning: a limit that can't be met, or more cargo than a leg takes.

Each is a bound that holds for every stowage, so none is a guess, and none refuses a voyage.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Literal, NamedTuple

import numpy as np

from solver.checking.condition import PointWeight, condition_with, ship_weights
from solver.domain import Box, Hull, Leg, Slot, Vessel, Voyage
from solver.text import Message, msg

Kind = Literal[
    "too_deep",  # metres: the least that she can draw, and the leg's draught
    "too_high",  # metres: her own top as low as she can lie, and the leg's air draught
    "full",  # this and the next two are TEU, booked and possible
    "tiers",
    "bridge",
    "long_boxes",  # this and the next are boxes, booked and possible
    "plugs",
    "deadweight",  # the rest are tonnes, booked and possible
    "draught",
    "cargo_limit",
    "stack_weights",
]
_FLOAT_ERROR = 1e-9
_TRIMMING_STEP = 0.005  # of the ship's own weight: the cargo is tried in such steps


class Forewarning(NamedTuple):
    """A figure that is beyond its limit on the leg from a call, however the ship is stowed."""

    kind: Kind
    port: str
    value: float
    limit: float

    @property
    def unmeetable(self) -> bool:
        """Whether the leg is out of limits even if boxes stay ashore."""
        return self.kind in ("too_deep", "too_high")

    @property
    def message(self) -> Message:
        """The forewarning in a sentence or two."""
        excess = math.ceil(round(self.value - self.limit, 6))
        figures = {"value": self.value, "limit": self.limit, "count": excess}
        return msg(f"forewarning.{self.kind}", port=self.port, **figures)


def forewarnings(voyage: Voyage) -> list[Forewarning]:
    """Find them for every leg that has not sailed, in the order of the route."""
    found = []
    for port, boxes in _booked_by_leg(voyage).items():
        figures = _figures(voyage.vessel, voyage.leg(port), boxes)
        own = [Forewarning(k, port, a, b) for k, a, b in figures if a > b + _FLOAT_ERROR]
        found += [warning for warning in own if warning.unmeetable] or own
    return found


def in_words(found: Iterable[Forewarning]) -> list[Message]:
    """Word each kind once, by its worst leg. Limits that can't be met come first."""
    by_kind: dict[Kind, list[Forewarning]] = {}
    for warning in sorted(found, key=lambda warning: not warning.unmeetable):
        by_kind.setdefault(warning.kind, []).append(warning)
    lines = []
    for alike in by_kind.values():
        worst = max(alike, key=lambda warning: warning.value - warning.limit)
        others = [warning.port for warning in alike if warning is not worst]
        also = msg(
            "forewarning.also", text=worst.message, count=len(others), ports=", ".join(others)
        )
        lines.append(also if others else worst.message)
    return lines


def _booked_by_leg(voyage: Voyage) -> dict[str, list[Box]]:
    """List what should be aboard on leaving each call, by its latest plan or else its bookings."""
    calls, latest = voyage.ports[voyage.sailed : -1], {p.port: p for p in voyage.departures}
    aboard = [box for box, _ in voyage.arriving(calls[0])] if calls else []
    legs = {}
    for call in calls:
        if plan := latest.get(call):
            own, landed = plan.booked, {box.id for box in plan.landed}
        else:
            own = tuple(box for box in voyage.bookings if box.origin == call and not box.on_hold)
            landed = set()
        through = (box for box in aboard if box.destination != call and box.id not in landed)
        aboard = legs[call] = [*through, *own]
    return legs


def _figures(vessel: Vessel, leg: Leg, boxes: Sequence[Box]) -> Iterator[tuple[Kind, float, float]]:
    """Yield each figure of a leg with its limit, but no limit of the leg above the ship's own."""
    stacks = vessel.stacks.values()
    teu, cargo_t = sum(box.teu for box in boxes), sum(box.weight_kg for box in boxes) / 1000
    yield "full", teu, vessel.teu
    if leg.max_tiers is not None and any(stack.tiers > leg.max_tiers for stack in stacks):
        yield "tiers", teu, sum(min(stack.tiers, leg.max_tiers) for stack in stacks)
    if teu <= vessel.teu:
        yield "long_boxes", sum(box.teu == 2 for box in boxes), _long_positions(vessel)
    yield "plugs", sum(b.reefer for b in boxes), sum(min(s.plugs, s.tiers) for s in stacks)
    yield "stack_weights", cargo_t, sum(stack.weight_kg for stack in stacks) / 1000
    if leg.max_cargo_kg is not None:
        yield "cargo_limit", cargo_t, leg.max_cargo_kg / 1000
    if hull := vessel.hull:
        yield from _water(vessel, hull, leg, cargo_t)
        yield from _headroom(vessel, hull, leg, boxes)


def _long_positions(vessel: Vessel) -> int:
    tiers = {key: stack.tiers for key, stack in vessel.stacks.items()}
    pairs = (Slot(bay + 1, row, 2) for bay, row in tiers if vessel.forty_bay(bay) == bay + 1)
    return sum(min(tiers.get(key, 0) for key in pair.stacks) for pair in pairs)


def _water(
    vessel: Vessel, hull: Hull, leg: Leg, cargo_t: float
) -> Iterator[tuple[Kind, float, float]]:
    """Judge the cargo's weight on an even keel, as any trim makes one end deeper."""
    ship_t = sum(weight.t for weight in ship_weights(hull, leg))
    deepest = _displacement_t(hull, hull.max_draught_m)
    yield "deadweight", cargo_t, max(deepest - ship_t, 0)
    if leg.max_draught_m is not None:
        yield "too_deep", _least_draught(vessel, hull, leg, ship_t), leg.max_draught_m
        if (afloat := _displacement_t(hull, leg.max_draught_m)) < deepest:
            yield "draught", cargo_t, max(afloat - ship_t, 0)


def _least_draught(vessel: Vessel, hull: Hull, leg: Leg, ship_t: float) -> float:
    """Bound the deeper end from below, over any weight of cargo in any bay.

    An empty ship trims, so cargo in the bay at her high end may lift the other.
    """
    step_t, last = _TRIMMING_STEP * ship_t, condition_with(hull, leg, [], {})
    if last is None:
        return hull.at(ship_t).draught_m
    x = hull.bay_x(vessel.bay_numbers[0 if last.trim_m < 0 else -1])
    for steps in count(1):
        cargo = PointWeight(steps * step_t, x, 0.0, hull.hold_floor_m)
        now = condition_with(hull, leg, [cargo], {})
        if now is None or now.trim_m * last.trim_m <= 0:  # she comes level within this step
            return hull.at(last.displacement_t).draught_m
        if now.draught_m >= last.draught_m:
            break
        last = now
    return last.draught_m


def _headroom(
    vessel: Vessel, hull: Hull, leg: Leg, boxes: Sequence[Box]
) -> Iterator[tuple[Kind, float, float]]:
    """Judge a bridge with the ship as deep as her limits and all the cargo could make her."""
    if leg.max_air_draught_m is None:
        return
    weight_t = sum(w.t for w in ship_weights(hull, leg)) + sum(b.weight_kg for b in boxes) / 1000
    trims = hull.max_trim_bow_m, hull.max_trim_stern_m
    most_trim = max(math.inf if trim is None else trim for trim in trims)
    depths = hull.at(weight_t).draught_m + most_trim, hull.max_draught_m, leg.max_draught_m
    deepest = min(hull.depth_m, *(depth for depth in depths if depth is not None))
    if hull.fixed_top_m is not None:
        yield "too_high", hull.fixed_top_m - deepest, leg.max_air_draught_m
    if boxes:
        top, lowest = leg.max_air_draught_m + deepest, min(b.height_mm for b in boxes) / 1000
        slots = sum(
            min(stack.tiers, max(0, math.floor((top - stack.floor_m) / lowest + _FLOAT_ERROR)))
            for stack in vessel.stacks.values()
        )
        if slots < vessel.teu:
            yield "bridge", sum(box.teu for box in boxes), slots


def _displacement_t(hull: Hull, draught_m: float | None) -> float:
    """Return the displacement at a draught, or at the table's nearer end."""
    table = hull.hydrostatics
    draughts, tonnes = [row.draught_m for row in table], [row.displacement_t for row in table]
    return tonnes[-1] if draught_m is None else float(np.interp(draught_m, draughts, tonnes))
