"""Estimate a hull from its main dimensions, for a ship whose stability book is not at hand.

The form and the light weight follow brokers' figures for Rhine ships of 110 × 11.45 m. The
highest KG follows the Rhine rule for boxes that are not secured.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from solver.domain.box import HIGH_CUBE_MM
from solver.domain.errors import InputError
from solver.domain.hull import BAY_PITCH_M, ROW_PITCH_M, Hull, Hydrostatics
from solver.domain.hull_checks import dimension_faults, range_faults
from solver.domain.hydrostatic_checks import Dimensions
from solver.domain.vessel import Vessel
from solver.text import msg

_BLOCK = 0.897  # the share of its box that the hull fills, up to the deck
_FLARE = 1.07  # displacement grows as this power of the draught
_LIGHT_T_PER_M3 = 0.19  # of length × beam × depth
_LIGHT_LCG = 0.45  # as a share of the length: the engine is aft
_LIGHT_KG = 0.52  # as a share of the depth
_FLOOR = 0.17  # the height of the double bottom, as a share of the depth
_LOWEST_FLOOR_M = 0.5
_LEAST_FREEBOARD_M = 0.1  # where the table ends
_USUAL_FREEBOARD_M = 0.4  # at the greatest draught, where none is given
_LEAST_GM_M = 1.0  # the Rhine rule's, for boxes that are not secured
_MOST_LIST_DEG = 0.5  # this and the next are China's inland limits on sailing
_MOST_BOW_TRIM = 0.005  # as a share of the length
_MOST_STERN_TRIM = 0.01  # likewise; twice the bow's, as a light ship trims by the stern


@dataclass(frozen=True)
class Particulars:
    """What a ship's certificate says. A figure that is None is estimated too."""

    length_m: float
    beam_m: float
    depth_m: float
    max_draught_m: float | None = None
    light_draught_m: float | None = None  # the mean draught of the empty ship
    speed_kmh: float = 18.0  # the top speed through the water


class CargoSpace(NamedTuple):
    """The hold, and the top of its boxes above the keel."""

    length_m: float
    breadth_m: float
    top_m: float


def estimate_hull(vessel: Vessel, particulars: Particulars) -> Hull:
    """Make a hull round the vessel's bays, rows and tiers, or raise InputError."""
    size = Dimensions(particulars.length_m, particulars.beam_m, particulars.depth_m)
    length, beam, depth = size
    _check(vessel, particulars, size)
    floor = round(max(_LOWEST_FLOOR_M, _FLOOR * depth), 2)
    tiers = max(stack.tiers for stack in vessel.stacks.values())
    space = CargoSpace(
        vessel.bays * BAY_PITCH_M, vessel.rows * ROW_PITCH_M, floor + tiers * HIGH_CUBE_MM / 1000
    )
    light_t = _LIGHT_T_PER_M3 * length * beam * depth
    if particulars.light_draught_m is not None:
        light_t = _displacement(size, particulars.light_draught_m)
    # The engine room and the quarters take more of the length than the bow does.
    hold_centre = length / 2 + min(0.13 * (length - space.length_m), 0.045 * length)
    return Hull(
        *size,
        light_t=round(light_t),
        light_lcg_m=round(_LIGHT_LCG * length, 2),
        light_kg_m=round(_LIGHT_KG * depth, 2),
        hold_floor_m=floor,
        first_bay_x_m=round(hold_centre + (space.length_m - BAY_PITCH_M) / 2, 2),
        hydrostatics=tuple(
            _row(size, draught, space, particulars.speed_kmh / 3.6)
            for draught in _draughts(size, light_t)
        ),
        max_draught_m=particulars.max_draught_m or round(depth - _USUAL_FREEBOARD_M, 2),
        max_list_deg=_MOST_LIST_DEG,
        max_trim_bow_m=round(min(_MOST_BOW_TRIM * length, depth / 4), 2),
        max_trim_stern_m=round(min(_MOST_STERN_TRIM * length, depth / 2), 2),
        min_gm_m=_LEAST_GM_M,
        estimated=True,
    )


def _check(vessel: Vessel, particulars: Particulars, size: Dimensions) -> None:
    if faults := dimension_faults(size):
        raise InputError(*faults)
    length, beam, depth = size
    ranges = {
        "depth_m": (1.5, max(beam, 1.5)),
        "max_draught_m": (0.5 * depth, round(depth - _LEAST_FREEBOARD_M, 6)),
        "light_draught_m": (0.1 * depth, 0.45 * depth),
        "speed_kmh": (5, 40),
    }
    faults = list(range_faults(particulars, ranges))
    if (hold := vessel.bays * BAY_PITCH_M) > length:
        faults.append(msg("vessel.bays_too_long", bays=vessel.bays, hold=hold, length=length))
    if (width := vessel.rows * ROW_PITCH_M) > beam:
        faults.append(msg("vessel.rows_too_wide", rows=vessel.rows, width=width, beam=beam))
    if faults:
        raise InputError(*faults)


def _displacement(size: Dimensions, draught: float) -> float:
    return _BLOCK * math.prod(size) * math.pow(draught / size.depth_m, _FLARE)


def _draughts(size: Dimensions, light_t: float) -> list[float]:
    """Give every tenth of a metre from below the light draught to just under the deck."""
    light = size.depth_m * math.pow(light_t / _displacement(size, size.depth_m), 1 / _FLARE)
    deepest = round(size.depth_m - _LEAST_FREEBOARD_M, 3)
    tenths = range(max(1, math.floor(10 * light - 0.2)), math.ceil(10 * deepest - 0.2))
    return [*(tenth / 10 for tenth in tenths), deepest]


def _row(size: Dimensions, draught: float, space: CargoSpace, speed: float) -> Hydrostatics:
    """Estimate one row of the hydrostatic table. `speed` is in m/s."""
    length, beam, depth = size
    displacement = _displacement(size, draught)
    # The rule's own divisor gives more than a box has once the ship is deep, so stop at the box's.
    km = beam**2 / (max(12.7 - 1.2 * draught / depth, 12) * draught) + draught / 2
    return Hydrostatics(
        draught_m=draught,
        displacement_t=round(displacement, 1),
        lcb_m=round(length * (0.51 - 0.01 * draught / depth), 2),
        lcf_m=round(length * (0.505 - 0.02 * draught / depth), 2),
        km_m=round(km, 3),
        kml_m=round(0.9 * length**2 / (12 * draught) + draught / 2, 1),
        max_kg_m=round(max(rhine_highest_kg(size, draught, displacement, km, space, speed), 0), 3),
    )


def rhine_highest_kg(
    size: Dimensions, draught: float, tonnes: float, km: float, space: CargoSpace, speed: float
) -> float:
    """Return the KG at which turning, wind and water in the hold heel the ship as far as allowed.

    That is 5°, or less where the deck's edge would dip sooner. `speed` is in m/s.
    """
    length, beam, depth = size
    freeboard, cargo = depth - draught, max(space.top_m - depth, 0)
    hull_area, cargo_area = length * freeboard, space.length_m * cargo
    area_moment = hull_area * freeboard / 2 + cargo_area * (freeboard + cargo / 2)
    wind = 0.025 / tonnes * (area_moment + (hull_area + cargo_area) * draught / 2)
    breadth = space.breadth_m
    water = 0.015 / tonnes * breadth * space.length_m * (breadth - 0.55 * math.sqrt(breadth))
    turning = 0.04 * speed**2 / length
    cotangent = max(beam / (2 * freeboard), 11.5)
    heeled = (km + cotangent * (turning * draught / 2 - wind - water)) / (cotangent * turning + 1)
    return min(heeled, km - _LEAST_GM_M)
