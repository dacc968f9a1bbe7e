"""One stage as the search sees it. Ports are numbered from this one, which is 0.

Leg q runs from port q to the next. Weights are kilograms, and heights millimetres above the keel.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.domain import Box, Leg, Placement, Settings, Stack, Vessel
from solver.domain.calls import first_of_port
from solver.domain.limits import MAX_LIMIT_KG
from solver.problem.goal import Goal
from solver.problem.policy import Policy

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# The sums that are kept for each leg: the cargo's weight, its three moments in kg·m, the two
# weight differences, and the bending moment amidships.
SUMS = 7
WEIGHT, TRIM, HEEL, RISE, FORE, PORT, BEND = range(SUMS)
NOBODY = -1  # the index of no kind
_USUAL_HEIGHT_M = 2.7  # between a standard box and a high cube


@dataclass(eq=False, slots=True)
class Spot:
    """Where boxes stand on each other: one stack for 20 ft boxes, or two for longer ones."""

    index: int
    bay: int
    row: int
    stacks: tuple[int, ...]  # indices into Stage.stacks
    cell: int  # index into Stage.cells
    sides: tuple[int, ...]  # which of the cell's stacks: 0 is the forward one
    x: float  # metres forward of Stage.pivot
    y: float
    fore: float  # the share of a box's weight that counts fore, less the share aft
    port: float
    bend: float  # the bending moment of a kilogram, in kg·m


class Layer(NamedTuple):
    """Boxes that may stand in any order among themselves. Layers sort from the bottom up."""

    rank: int  # the loading port, or -1 for boxes that are fixed aboard
    teu: int
    minus_end: int  # so that the farthest destination sorts first
    tops_stack: bool
    origin: int  # below 0 for through cargo
    start: int  # aboard from this leg, up to but not including `end`
    end: int


@dataclass(eq=False, slots=True)
class Kind:
    """Boxes that no rule can tell apart. The search counts them; ids are dealt out afterwards."""

    box: Box  # any one of them
    layer: Layer
    start: int
    end: int
    flow: int  # its row in Stage.presence
    teu: int
    kg: int
    height: int
    over_height: int
    risk: float
    order: tuple[int, ...]  # a cell's boxes are stacked in this order; ties stay as they are
    town: int = 0  # the first of the calls in a row at its destination's port
    empty: bool = False  # by its list, or by its weight
    dangerous: bool = False
    index: int = NOBODY  # its place in Stage.all_kinds
    restricted: bool = False  # some rule narrows where it can go
    required_spot: Spot | None = None  # the planner wants it here
    must_sail: bool = False  # pinned, or lifted on the way: it can't stay ashore
    real: bool = True  # false for a gap, and for the room that is kept for a held box
    boxes: list[Box] = field(default_factory=list)
    leaving: int = 0  # so many of `boxes` go, and the solver chooses which
    last_levels: dict[Spot, list[int]] = field(default_factory=dict)  # its levels in the last plan
    waited: bool = False  # the last plan had no slot for such a box
    slots_to_keep: int = 0  # how many had a slot there, and should still sail

    @property
    def count(self) -> int:
        """Count the boxes that are to be stowed."""
        return len(self.boxes) - self.leaving

    @property
    def priority(self) -> int:
        """Return the boxes' priority; the higher sails first."""
        return self.box.priority

    @property
    def legs(self) -> range:
        """Return the legs on which the boxes are aboard."""
        return range(self.start, self.end)

    @property
    def is_gap(self) -> bool:
        """Say whether it only stands in for a box that has left."""
        return not self.kg

    def gap(self, teu: int | None = None) -> Kind:
        """Make the weightless stand-in that holds up the boxes above one that has left."""
        layer = self.layer._replace(teu=teu or self.teu, tops_stack=False)
        return replace(
            self,
            box=Box("", *self.box.flow, 0, 20 * layer.teu),
            layer=layer,
            teu=layer.teu,
            order=(*layer[:4], *self.order[4:]),
            kg=0,
            over_height=0,
            risk=0.0,
            empty=False,
            dangerous=False,
            index=NOBODY,
            restricted=False,
            required_spot=None,
            real=False,
            last_levels={},
        )


class Entry(NamedTuple):
    """A box in a spot. Its level follows from the entries before it."""

    kind: Kind
    spot: Spot


class Placed(NamedTuple):
    """A box in a spot, at a level."""

    kind: Kind
    spot: Spot
    level: int


class Pivot(NamedTuple):
    """The point that TRIM and RISE are taken about, in metres."""

    x: float
    z: float


class Booked(NamedTuple):
    """What is aboard on each leg if every box sails."""

    boxes: Floats
    teu: Floats
    kg: Floats


class ToLoad(NamedTuple):
    """What each port has to stow."""

    boxes: list[int]
    kg: list[int]


def weight_unit(kinds: Iterable[Kind]) -> float:
    """Return the unit of which any stack's load of these boxes is a multiple."""
    return math.gcd(*(2 * kind.kg // kind.teu for kind in kinds)) / 2 or 1


@dataclass(frozen=True, eq=False)
class Stage:
    """One stage's problem: the ship's stacks, the boxes to stow, and the goal."""

    vessel: Vessel
    settings: Settings
    tolerance_kg: int
    ports: tuple[str, ...]  # this port and the later ones
    legs: list[Leg]
    stacks: list[Stack]  # cut off below any blocked slot
    spots: dict[tuple[int, int], Spot]  # by bay and row
    cells: list[list[Spot]]  # a bay pair's row, or a lone stack; its 20 ft spots come first
    pivot: Pivot
    fixed: tuple[Placement, ...]  # through, loaded and pinned boxes, and those beneath them
    fixed_placed: list[Placed]  # the same, as kinds of one box
    kinds: list[list[Kind]]  # to be stowed, by loading port; later ports' only to look ahead
    standby: list[Kind]  # the room to keep for each of this port's held boxes
    vacated: list[Placed]  # gaps where boxes of the last plan stood
    last_flows: frozenset[tuple[int, int]] | None  # last stage's (stack, destination), own flows
    goal: Goal
    policy: Policy
    judged_legs: int  # the departures that must be within limits, from today's on

    @property
    def keeps_printed_slots(self) -> bool:
        """Say whether this is a re-plan that changes the fewest slots."""
        return self.last_flows is not None and bool(self.goal[0].reslotted)

    @property
    def towns(self) -> list[int]:
        """List, for each call, the first of the calls in a row at its port."""
        return first_of_port(self.ports)

    @property
    def balance_limits(self) -> tuple[int, int]:
        """Return the two limits on weight differences; beyond any cargo where none is set."""
        fore, port = self.vessel.fore_aft_limit_kg, self.vessel.port_starboard_limit_kg
        return MAX_LIMIT_KG if fore is None else fore, MAX_LIMIT_KG if port is None else port

    @cached_property
    def room_for_list(self) -> tuple[float, float]:
        """Estimate how far the cargo may be off centre today: in kg·m, and in kg on one side."""
        hull, side = self.vessel.hull, self.vessel.port_starboard_limit_kg
        if not hull or hull.max_list_deg is None:
            return math.inf, math.inf if side is None else max(side, 1)
        displacement = 1000 * hull.light_t + self.booked.kg[0]
        book = hull.at(displacement / 1000)
        tiers = self.booked.teu[0] / max(len(self.stacks), 1)
        cargo_z = hull.hold_floor_m + _USUAL_HEIGHT_M * tiers / 2
        moment = 1000 * hull.light_t * hull.light_kg_m + self.booked.kg[0] * cargo_z
        gm = book.km_m - min(moment / displacement, book.max_kg_m or math.inf)
        return max(
            float(math.tan(math.radians(hull.max_list_deg)) * gm * displacement), 1
        ), math.inf

    def all_kinds(self) -> Iterator[Kind]:
        """Yield the kinds to be stowed, and those that are fixed aboard."""
        yield from (kind for kinds in self.kinds for kind in kinds)
        yield from (placed.kind for placed in self.fixed_placed)

    def has(self, trait: Callable[[Box], object]) -> bool:
        """Say whether any box, a held one included, has a trait."""
        return any(trait(kind.box) for kind in (*self.all_kinds(), *self.standby))

    @cached_property
    def floors(self) -> list[int]:
        """List each stack's floor above the keel."""
        return [round(1000 * stack.floor_m) for stack in self.stacks]

    @cached_property
    def teu(self) -> int:
        """Count the slots that can be used."""
        return sum(stack.tiers for stack in self.stacks)

    @cached_property
    def weight_unit(self) -> float:
        """Return the unit of which any stack's load of the loose boxes is a multiple."""
        return weight_unit(kind for kinds in self.kinds for kind in kinds)

    @cached_property
    def presence(self) -> Floats:
        """Mark, for each flow, the columns where it is aboard: each leg, then each arrival.

        An arrival is the ship at port 1, 2, … after discharge and before loading.
        """
        legs = len(self.legs)
        table = np.zeros((legs * (legs + 1), 2 * legs - 1))
        for start in range(legs):
            for end in range(start + 1, legs + 1):
                row = table[flow_number(start, end, legs)]
                row[start:end] = row[legs + start : legs + end - 1] = 1
        return table

    @cached_property
    def booked(self) -> Booked:
        """Add up what is aboard on each leg if every box sails."""
        flows: dict[int, list[int]] = {}
        for kind in self.all_kinds():
            sums, count = flows.setdefault(kind.flow, [0, 0, 0]), kind.count
            sums[:] = sums[0] + count, sums[1] + count * kind.teu, sums[2] + count * kind.kg
        amounts = np.array(list(flows.values()), dtype=float).reshape(-1, 3)
        return Booked(*amounts.T @ self.presence[list(flows), : len(self.legs)])

    @cached_property
    def arms(self) -> Floats:
        """Tabulate what a kilogram in each spot adds to each sum, but for its height."""
        return np.array(
            [(1, s.x, s.y, 0, s.fore, s.port, s.bend) for s in self.spots.values()], float
        )

    @cached_property
    def arm_sizes(self) -> list[float]:
        """Return the typical size of each sum's arm: its root mean square over the ship."""
        sizes = np.sqrt((self.arms**2).mean(axis=0))
        sizes[RISE] = self.vessel.tiers * _USUAL_HEIGHT_M / 3  # a third of a full stack
        return list(sizes.tolist())

    @cached_property
    def loading(self) -> ToLoad:
        """Add up what each port has to stow."""
        boxes = [sum(kind.count for kind in kinds) for kinds in self.kinds]
        return ToLoad(boxes, [sum(kind.count * kind.kg for kind in kinds) for kinds in self.kinds])

    @cached_property
    def spots_by_teu(self) -> dict[int, list[Spot]]:
        """List the spots for 20s, and those for longer boxes."""
        return {teu: [s for s in self.spots.values() if len(s.stacks) == teu] for teu in (1, 2)}

    def fixed_kg(self, leg: int) -> int:
        """Return the weight of the fixed cargo on a leg."""
        return sum(kind.kg for kind, _, _ in self.fixed_placed if kind.end > leg)

    def fixed_tilt(self) -> tuple[float, float]:
        """Return how much heavier the fixed cargo is fore, and to port."""
        return (
            sum(kind.kg * spot.fore for kind, spot, _ in self.fixed_placed),
            sum(kind.kg * spot.port for kind, spot, _ in self.fixed_placed),
        )


def flow_number(start: int, end: int, legs: int) -> int:
    """Return a flow's row in `Stage.presence`."""
    return start * (legs + 1) + end
