"""The ship in port: the crane's time, the limits while she lies there, and her bending."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple, Protocol

from solver.domain.hull import Hull
from solver.domain.hydrostatic_checks import is_within
from solver.domain.vessel import Vessel
from solver.text import Message, msg

CranePosition = tuple[int, int]  # the bay that a lift works, and its box's length in feet

_LIST_IN_PORT_DEG = 2.0
_TRIM_IN_PORT = 0.015  # of the length
_HOGGING_GUARD = 0.25  # of the sagging guard, as a light ship hogs already
# The least and the most that each timing may be set to.
CRANE_RANGES: dict[str, tuple[float, int]] = {
    "lift_s": (1, 3_600),
    "gantry_s": (0, 3_600),
    "gantry_m_per_s": (0.01, 100),
    "spreader_s": (0, 3_600),
}


@dataclass(frozen=True, slots=True)
class CraneTimes:
    """How long the terminal's crane takes."""

    lift_s: float = 120
    gantry_s: float = 30  # to start and stop, whatever the distance
    gantry_m_per_s: float = 0.75
    spreader_s: float = 30  # to change to another length of box

    def faults(self) -> Iterator[Message]:
        """Name each timing that is out of its range."""
        for name, (low, high) in CRANE_RANGES.items():
            if not is_within(value := getattr(self, name), low, high):
                yield msg("voyage.not_between", name=name, value=str(value), low=low, high=high)


class CraneTally(NamedTuple):
    """What one crane does at a call. The seconds are estimates."""

    lifts: int
    gantry_moves: int
    spreader_changes: int
    idle_s: float  # on the moves and the changes
    seconds: float  # in all


def idle_seconds(
    vessel: Vessel, times: CraneTimes, last: CranePosition, following: CranePosition
) -> float:
    """Return how long the crane lifts nothing between one lift and the next."""
    seconds = times.spreader_s if last[1] != following[1] else 0.0
    if last[0] != following[0]:
        metres = abs(vessel.bay_x(last[0]) - vessel.bay_x(following[0]))
        seconds += times.gantry_s + metres / times.gantry_m_per_s
    return seconds


def crane_work(vessel: Vessel, times: CraneTimes, lifts: Iterable[CranePosition]) -> CraneTally:
    """Count and time a call's lifts, given in the order that they are worked."""
    positions = list(lifts)
    steps = list(pairwise(positions))
    idle = sum(idle_seconds(vessel, times, *step) for step in steps)
    return CraneTally(
        lifts=len(positions),
        gantry_moves=sum(last[0] != following[0] for last, following in steps),
        spreader_changes=sum(last[1] != following[1] for last, following in steps),
        idle_s=idle,
        seconds=len(positions) * times.lift_s + idle,
    )


class PortLimits(NamedTuple):
    """The most list and trim, either way, after any lift."""

    list_deg: float
    trim_m: float


def port_limits(hull: Hull) -> PortLimits:
    """Return the hull's own limits in port, or else the usual ones."""
    list_deg, trim_m = hull.max_list_in_port_deg, hull.max_trim_in_port_m
    return PortLimits(
        _LIST_IN_PORT_DEG if list_deg is None else list_deg,
        _TRIM_IN_PORT * hull.length_m if trim_m is None else trim_m,
    )


class BendingBand(NamedTuple):
    """The least and the most that the cargo's moment amidships may be, positive when sagging."""

    low_tm: float
    high_tm: float
    low_from_book: bool  # an end that is not the book's limit is the guard
    high_from_book: bool


class _WithTanks(Protocol):
    """A leg, which is defined with the voyage that holds these timings."""

    @property
    def tanks(self) -> tuple[tuple[str, float], ...]: ...


def bending_arm(hull: Hull, x: float) -> float:
    """Return the moment amidships that a tonne at x adds, with its buoyancy spread evenly."""
    return (hull.length_m / 4 - abs(x - hull.length_m / 2)) / 2


def ship_bending_tm(hull: Hull, leg: _WithTanks) -> float:
    """Return the moment without cargo: the light ship's, and that of tanks unlike the usual."""
    own = dict(leg.tanks)
    return hull.light_bending_tm + sum(
        (own.get(tank.name, tank.content_t) - tank.content_t) * bending_arm(hull, tank.x_m)
        for tank in hull.tanks
    )


def bending_band(vessel: Vessel, leg: _WithTanks) -> BendingBand:
    """Return the band for the cargo's own moment on a leg. The vessel must have a hull."""
    hull = vessel.hull
    assert hull is not None
    ship = ship_bending_tm(hull, leg)
    even = fmean(bending_arm(hull, hull.bay_x(bay)) for bay in vessel.bay_numbers)
    guard = max(_deadweight_t(hull) * even, 0.0)
    hogging, sagging = hull.max_hogging_tm, hull.max_sagging_tm
    return BendingBand(
        -_HOGGING_GUARD * guard if hogging is None else -hogging - ship,
        guard if sagging is None else sagging - ship,
        low_from_book=hogging is not None,
        high_from_book=sagging is not None,
    )


def _deadweight_t(hull: Hull) -> float:
    """Return what she carries at her deepest draught, or at the table's end if that is less."""
    deepest, displacement = hull.max_draught_m, hull.hydrostatics[-1].displacement_t
    for lower, upper in pairwise(hull.hydrostatics):
        if deepest is not None and lower.draught_m <= deepest < upper.draught_m:
            share = (deepest - lower.draught_m) / (upper.draught_m - lower.draught_m)
            displacement = lower.displacement_t + share * (
                upper.displacement_t - lower.displacement_t
            )
    return displacement - hull.light_t
