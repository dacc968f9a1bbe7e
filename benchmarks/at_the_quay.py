"""What the crane and the ship go through at each call, worked out apart from the solver.

It has its own arithmetic, with the default timings and limits, so that it can judge any release.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver import Box, Hull, Slot, Vessel, Voyage, lift_order
from solver.lifts import discharge_at

GANTRY_S, GANTRY_M_PER_S, SPREADER_S = 30, 0.75, 30
MAX_LIST_DEG, MAX_TRIM_SHARE, HOGGING_SHARE = 2.0, 0.015, 0.25
_EMPTY_KG_A_TEU = 2_400  # a list that marks no empties still gives their weight


class Move(NamedTuple):
    box: Box
    slot: Slot
    off: bool


Work = Mapping[str, Sequence[Move]]  # by call, in the order of the route and of the crane


@dataclass
class Figures:
    """Counts, which add up over voyages, and worst values, which don't."""

    counts: Counter[str] = field(default_factory=Counter)
    idle_s: float = 0.0
    least_idle_s: float = 0.0  # of any plan, where that has been worked out
    list_deg: float = 0.0
    trim: float = 0.0  # this and the next as a share of their limit
    bending: float = 0.0

    def __add__(self, other: Figures) -> Figures:
        return Figures(
            self.counts + other.counts,
            self.idle_s + other.idle_s,
            self.least_idle_s + other.least_idle_s,
            max(self.list_deg, other.list_deg),
            max(self.trim, other.trim),
            max(self.bending, other.bending),
        )

    @property
    def idle_a_lift(self) -> float:
        return self.idle_s / max(1, self.counts["lifts"])

    def percent(self, part: str, whole: str) -> str:
        return f"{100 * self.counts[part] / self.counts[whole]:.1f}" if self.counts[whole] else ""


def planned_work(voyage: Voyage) -> Work:
    """List each call's discharge and loading, as Riverstow orders them."""
    loading = {plan.port: lift_order(voyage, plan) for plan in voyage.departures}
    return {
        call: [
            Move(x.box, x.slot, x.off)
            for x in (*discharge_at(voyage, call), *loading.get(call, ()))
        ]
        for call in voyage.ports
    }


def measure(vessel: Vessel, work: Work) -> Figures:
    """Make every lift of a voyage on a ship that starts empty, with her tanks as usual."""
    ship, total, seaport = _Ship(vessel), Figures(), ""
    for call, moves in work.items():
        own = _crane(vessel, moves)
        if seaport != (seaport := _port(call)):
            own.counts += ship.buried_on_reaching(seaport)
        for move in moves:
            ship.make(move)
            list_deg, trim = ship.lying()
            own.list_deg, own.trim = max(own.list_deg, list_deg), max(own.trim, trim)
        own.bending = ship.bending()
        own.counts += ship.habits(move.box for move in moves if not move.off)
        own.counts["calls out in port"] += own.list_deg > MAX_LIST_DEG or own.trim > 1
        own.counts["legs beyond the guard"] += own.bending > 1
        total += own
    return total


def _crane(vessel: Vessel, moves: Sequence[Move]) -> Figures:
    own = Figures(Counter(lifts=len(moves)))
    own.counts["pairs"] = len({vessel.forty_bay(m.slot.bay) or m.slot.bay for m in moves})
    for last, move in pairwise(moves):
        if last.slot.bay != move.slot.bay:
            metres = abs(vessel.bay_x(last.slot.bay) - vessel.bay_x(move.slot.bay))
            own.counts["gantry moves"] += 1
            own.idle_s += GANTRY_S + metres / GANTRY_M_PER_S
        if last.box.length_ft != move.box.length_ft:
            own.counts["spreader changes"] += 1
            own.idle_s += SPREADER_S
    return own


def _port(call: str) -> str:
    return call.partition("#")[0].partition("/")[0]


def _is_empty(box: Box) -> bool:
    return box.empty or box.weight_kg <= _EMPTY_KG_A_TEU * box.teu


def _lever(hull: Hull, x: float) -> float:
    """Return the sagging moment amidships of one tonne at x."""
    return (hull.length_m / 4 - abs(x - hull.length_m / 2)) / 2


class _Aboard(NamedTuple):
    box: Box
    slot: Slot
    base_m: float


class _Ship:
    """The stacks, and the sums of weight and moments."""

    def __init__(self, vessel: Vessel) -> None:
        self.vessel, self.aboard = vessel, dict[str, _Aboard]()
        self.stacks: dict[tuple[int, int], list[_Aboard]] = {key: [] for key in vessel.stacks}
        self.t = self.tx = self.ty = self.tz = 0.0
        if hull := vessel.hull:
            self._weigh(hull.light_t, hull.light_lcg_m, 0, hull.light_kg_m)
            for tank in hull.tanks:
                self._weigh(tank.content_t, tank.x_m, tank.y_m, tank.z_m)
                self.tz += tank.free_surface_tm * (0 < tank.content_t < tank.capacity_t)

    def make(self, move: Move) -> None:
        """Make a lift, or fail if the crane can't."""
        box, slot, off = move
        stacks = [self.stacks[key] for key in slot.stacks]
        if off:
            own = self.aboard.pop(box.id)
            lifted = {stack.pop() for stack in stacks}
            assert lifted == {own}, f"{box.id} is not on top"
        else:
            assert all(len(stack) == slot.level - 1 for stack in stacks), f"{box.id} has no base"
            own = self.aboard[box.id] = _Aboard(box, slot, max(map(self._top, slot.stacks)))
            for stack in stacks:
                stack.append(own)
        share = self.vessel.hull.box_cg if self.vessel.hull else 0.5
        z = own.base_m + share * (box.height_mm + box.over_height_mm) / 1000
        x, y = self.vessel.bay_x(slot.bay), self.vessel.row_y(slot.row)
        self._weigh((-1 if off else 1) * box.weight_kg / 1000, x, y, z)

    def lying(self) -> tuple[float, float]:
        """Return the list in degrees, and the trim as a share of its limit in port."""
        if not (hull := self.vessel.hull):
            return 0.0, 0.0
        book, kg = hull.at(self.t), self.tz / self.t
        heel = math.atan2(abs(self.ty / self.t), book.km_m - kg)
        lever = abs(self.tx / self.t - book.lcb_m)
        if book.kml_m is not None:
            trim = lever * hull.length_m / (book.kml_m - kg)
        else:
            trim = lever * self.t / (100 * (book.mct_tm_cm or math.inf))
        return math.degrees(heel), trim / (MAX_TRIM_SHARE * hull.length_m)

    def bending(self) -> float:
        """Return the cargo's moment amidships as a share of the guard, sagging or hogging."""
        if not (hull := self.vessel.hull):
            return 0.0
        deepest = hull.max_draught_m or hull.hydrostatics[-1].draught_m
        draughts = [row.draught_m for row in hull.hydrostatics]
        displacements = [row.displacement_t for row in hull.hydrostatics]
        deadweight = float(np.interp(deepest, draughts, displacements)) - hull.light_t
        levers = [_lever(hull, hull.bay_x(bay)) for bay in self.vessel.bay_numbers]
        guard = deadweight * sum(levers) / len(levers)
        moment = sum(
            box.weight_kg / 1000 * _lever(hull, hull.bay_x(slot.bay))
            for box, slot, _ in self.aboard.values()
        )
        return max(moment, -moment / HOGGING_SHARE) / guard

    def buried_on_reaching(self, port: str) -> Counter[str]:
        """Count a port's boxes, and those over one for another of its terminals."""
        own = [a for a in self.aboard.values() if _port(a.box.destination) == port]
        if len({a.box.destination for a in own}) < 2:
            return Counter()
        over = sum(
            any(
                _port(below.destination) == port and below.destination != a.box.destination
                for below in self._beneath(a)
            )
            for a in own
        )
        return Counter({"for terminals": len(own), "over another terminal": over})

    def habits(self, loaded: Iterable[Box]) -> Counter[str]:
        """Count, among the boxes that a call loaded, those that stand against a planner's habit."""
        counts = Counter[str]()
        for own in (self.aboard[name] for name in {box.id for box in loaded} & self.aboard.keys()):
            box, slot, _ = own
            above = [a.box for key in slot.stacks for a in self.stacks[key][slot.level :]]
            risky, dangerous = bool(box.inspection_risk), bool(box.dangerous)
            counts["laden"] += not _is_empty(box)
            counts["laden on empty"] += not _is_empty(box) and any(
                map(_is_empty, self._beneath(own))
            )
            counts["dangerous"] += dangerous
            counts["dangerous covered"] += dangerous and not all(b.dangerous for b in above)
            counts["risky"] += risky
            counts["risky covered"] += risky and not all(b.inspection_risk for b in above)
        return counts

    def _beneath(self, own: _Aboard) -> list[Box]:
        return [a.box for key in own.slot.stacks for a in self.stacks[key][: own.slot.level - 1]]

    def _top(self, key: tuple[int, int]) -> float:
        if not (stack := self.stacks[key]):
            return self.vessel.stacks[key].floor_m
        return stack[-1].base_m + stack[-1].box.height_mm / 1000

    def _weigh(self, t: float, x: float, y: float, z: float) -> None:
        self.t += t
        self.tx += t * x
        self.ty += t * y
        self.tz += t * z
