"""Find what can't be true of a ship: its hull, tanks, bay pairs and holds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import get_args

from solver.domain.box import LENGTHS_M, STANDARD_WIDTH_MM
from solver.domain.hull import Hull, Tank, TankKind
from solver.domain.hydrostatic_checks import Dimensions, is_within, table_faults
from solver.domain.vessel import Vessel
from solver.text import Message, msg

MAX_TANKS = 100
_BOX_LENGTH_M = LENGTHS_M[20]
_BOX_WIDTH_M = STANDARD_WIDTH_MM / 1000
_CLOSEST_BAYS_M = 5.999  # between their centres: the least pitch, less rounding
_WIDEST_PAIR_M = 7.7  # between two bays' centres; further apart, even a 45 ft box falls short
_OVERHANG_M = 1.0  # boxes may reach a little past the perpendiculars and the moulded beam
_MAIN_DIMENSIONS = {"length_m": (10, 500), "beam_m": (2, 80), "depth_m": (0.5, 40)}
# By the last part of a key's name.
_UNITS = {
    "m": msg("vessel.unit_m"),
    "t": msg("vessel.unit_t"),
    "tm": msg("vessel.unit_tm"),
    "deg": msg("vessel.unit_deg"),
    "kmh": msg("vessel.unit_kmh"),
}


def vessel_faults(vessel: Vessel) -> list[Message]:
    """List the faults of a ship whose counts of bays, rows and tiers are sound."""
    faults = [*_pair_faults(vessel), *_hold_faults(vessel), *_floor_faults(vessel)]
    if vessel.hull is None:
        return faults
    return faults + (hull_faults(vessel.hull) or list(_fit_faults(vessel, vessel.hull)))


def vessel_notes(vessel: Vessel) -> list[Message]:
    """List warnings on a valid ship: figures that won't work as its owner may expect."""
    notes = list(_lone_45_notes(vessel))
    if hull := vessel.hull:
        last = hull.hydrostatics[-1].draught_m
        if hull.max_draught_m is not None and last < hull.max_draught_m:
            notes.append(msg("vessel.table_ends_early", last=last, limit=hull.max_draught_m))
        limits = {
            "vessel.what_draught": [hull.max_draught_m],
            "vessel.what_list": [hull.max_list_deg],
            "vessel.what_trim": [hull.max_trim_bow_m, hull.max_trim_stern_m],
        }
        unset = (what for what, values in limits.items() if set(values) == {None})
        notes += [msg("vessel.unlimited", what=msg(what)) for what in unset]
        if hull.estimated:
            notes.append(msg("vessel.is_estimated"))
    return notes


def hull_faults(hull: Hull) -> list[Message]:
    """List the faults of a hull by itself."""
    if faults := dimension_faults(size := Dimensions(hull.length_m, hull.beam_m, hull.depth_m)):
        return faults
    faults = [*range_faults(hull, _ranges(size)), *_sight_faults(hull), *_tank_faults(hull)]
    faults = faults or list(_bending_faults(hull))
    for index, fault in table_faults(hull.hydrostatics, size):
        if index is not None:
            fault = msg("vessel.in_table_row", number=index + 1, problem=fault)
        faults.append(fault)
    return faults or list(_reach_faults(hull))


def dimension_faults(size: Dimensions) -> list[Message]:
    """List the main dimensions that no ship has."""
    return list(range_faults(size, _MAIN_DIMENSIONS))


def range_faults(owner: object, ranges: Mapping[str, tuple[float, float]]) -> Iterator[Message]:
    """Name each of the owner's figures that is out of its range. An optional one may be None."""
    for key, (low, high) in ranges.items():
        value = getattr(owner, key)
        optional = getattr(type(owner), key, 0) is None
        if not is_within(value, low, high) and not (value is None and optional):
            unit = _UNITS.get(key.rpartition("_")[2], msg("vessel.unit_share"))
            if key.endswith(("x_m", "lcg_m")):
                unit = msg("vessel.unit_from_aft")
            span = {"low": round(low, 3), "high": round(high, 3)}
            yield msg("vessel.out_of_range", key=key, value=str(value)[:30], unit=unit, **span)


def _ranges(size: Dimensions) -> dict[str, tuple[float, float]]:
    """Give the least and the greatest plausible value of each figure, for a hull of this size."""
    length, beam, depth = size
    bending = length**2 * beam * depth / 8  # the whole hull's buoyancy, borne at one point
    return {
        "light_t": (0.01 * length * beam * depth, length * beam * depth),
        "light_lcg_m": (0.25 * length, 0.75 * length),
        "light_kg_m": (0.1, depth + 10),
        "hold_floor_m": (0, depth + 5),
        "first_bay_x_m": (0, length),
        "bay_pitch_m": (6, 15),
        "row_pitch_m": (2.4, 5),
        "hold_width_m": (2.4, beam + _OVERHANG_M),
        "box_cg": (0.1, 1),
        "max_draught_m": (0.1, depth),
        "max_list_deg": (0, 15),
        "max_trim_bow_m": (0, depth + 1),
        "max_trim_stern_m": (0, depth + 1),
        "eye_x_m": (-0.1 * length, length),
        "eye_z_m": (1, 80),
        "max_blind_m": (0, 5_000),
        "min_gm_m": (0, beam / 2),
        "fixed_top_m": (1, 90),
        "fixed_top_x_m": (-0.1 * length, 1.1 * length),
        "max_list_in_port_deg": (0.1, 15),
        "max_trim_in_port_m": (0.05, depth + 1),
        "max_sagging_tm": (1, bending),
        "max_hogging_tm": (1, bending),
        "light_bending_tm": (-bending, bending),
    }


def _sight_faults(hull: Hull) -> Iterator[Message]:
    """Name each key of the line of sight or the fixed top that lacks its companion."""
    needs = {
        "max_blind_m": ("eye_x_m", "eye_z_m"),
        "eye_x_m": ("eye_z_m",),
        "eye_z_m": ("eye_x_m",),
        "fixed_top_x_m": ("fixed_top_m",),
    }
    missing = {
        needed: key
        for key, others in needs.items()
        for needed in others
        if getattr(hull, key) is not None and getattr(hull, needed) is None
    }
    for needed, key in missing.items():
        yield msg("vessel.key_needs", key=key, needed=needed)


def _bending_faults(hull: Hull) -> Iterator[Message]:
    """Refuse a light ship that is beyond her own limit already."""
    light = hull.light_bending_tm
    key = "max_sagging_tm" if light > 0 else "max_hogging_tm"
    if (limit := getattr(hull, key)) is not None and abs(light) > limit:
        yield msg("vessel.light_bending", value=light, key=key, limit=limit)


def _tank_faults(hull: Hull) -> Iterator[Message]:
    if len(hull.tanks) > MAX_TANKS:
        yield msg("vessel.too_many_tanks", found=len(hull.tanks), limit=MAX_TANKS)
        return
    yield from _named_twice([tank.name for tank in hull.tanks])
    for tank in hull.tanks:
        for fault in _one_tank_faults(tank, hull):
            yield msg("vessel.in_tank", name=tank.name, problem=fault)


def _one_tank_faults(tank: Tank, hull: Hull) -> Iterator[Message]:
    length, beam, depth = hull.length_m, hull.beam_m, hull.depth_m
    ranges = {
        "capacity_t": (0.01, length * beam * depth / 2),
        "x_m": (-0.05 * length, 1.05 * length),
        "y_m": (-beam / 2, beam / 2),
        "z_m": (0, depth + 10),
        "free_surface_tm": (0, length * beam**3 / 12),
    }
    if is_within(tank.capacity_t, *ranges["capacity_t"]):
        ranges["content_t"] = (0, tank.capacity_t)
    yield from range_faults(tank, ranges)
    if tank.kind not in get_args(TankKind):
        yield msg("vessel.tank_kind", value=str(tank.kind), kinds=", ".join(get_args(TankKind)))


def _named_twice(names: list[str]) -> Iterator[Message]:
    yield from (msg("vessel.name_twice", name=n) for n, uses in Counter(names).items() if uses > 1)


def _reach_faults(hull: Hull) -> Iterator[Message]:
    """Refuse a table that covers none of the ship's loads, or sets no limit on them."""
    first, last = hull.hydrostatics[0], hull.hydrostatics[-1]
    if last.displacement_t <= hull.light_t:
        fault = msg("vessel.table_below_light", last=last.displacement_t, light=hull.light_t)
        yield msg("vessel.in_table_row", number=len(hull.hydrostatics), problem=fault)
    if hull.max_draught_m is not None and first.draught_m >= hull.max_draught_m:
        fault = msg("vessel.table_above_limit", first=first.draught_m, limit=hull.max_draught_m)
        yield msg("vessel.in_table_row", number=1, problem=fault)
    if first.max_kg_m is None and first.max_cargo_kg_m is None and hull.min_gm_m is None:
        yield msg("vessel.no_stability_limit")


def _fit_faults(vessel: Vessel, hull: Hull) -> Iterator[Message]:
    """Check that the bays and rows fit the hull."""
    width = (vessel.rows - 1) * hull.row_pitch_m + _BOX_WIDTH_M
    if width > hull.beam_m + _OVERHANG_M:
        yield msg("vessel.rows_too_wide", rows=vessel.rows, width=width, beam=hull.beam_m)
    if hull.hold_width_m is not None and hull.hold_width_m < round(width, 3):
        yield msg("sizes.hold_too_narrow", rows=vessel.rows, width=width, hold=hull.hold_width_m)
    if hull.bay_x_m:
        if len(hull.bay_x_m) != vessel.bays:
            yield msg("vessel.bay_x_count", found=len(hull.bay_x_m), bays=vessel.bays)
            return
        if hull.bay_x_m[0] != hull.first_bay_x_m:
            yield msg("vessel.bay_x_first", first=hull.first_bay_x_m, listed=str(hull.bay_x_m[0]))
    reach = _BOX_LENGTH_M / 2 - _OVERHANG_M
    for bay in vessel.bay_numbers:
        if not is_within(x := hull.bay_x(bay), reach, hull.length_m - reach):
            shown = f"{x:g}" if isinstance(x, float) else str(x)[:30]
            yield msg("vessel.bay_outside", bay=bay, x=shown, length=hull.length_m)
            return
    for fore, aft in pairwise(vessel.bay_numbers):
        apart = hull.bay_x(fore) - hull.bay_x(aft)
        if apart < _CLOSEST_BAYS_M:
            yield msg("vessel.bays_overlap", fore=fore, aft=aft, apart=apart)
        elif apart > _WIDEST_PAIR_M and vessel.forty_bay(fore) == fore + 1:
            yield msg("vessel.pair_apart", fore=fore, aft=aft, apart=apart, pair=fore + 1)


def _pair_faults(vessel: Vessel) -> Iterator[Message]:
    """Name the 40 ft bays that the ship doesn't have, or that share a 20 ft bay."""
    last, sound = 2 * vessel.bays - 2, []
    for bay in vessel.forty_bays or ():
        if isinstance(bay, int) and bay in range(2, last + 1, 2):
            sound.append(bay)
        else:
            yield msg("vessel.no_such_pair", value=str(bay)[:30], last=last)
    for fore, aft in pairwise(sorted(sound)):
        if aft - fore < 4:
            yield msg("vessel.pairs_overlap", fore=fore, aft=aft, bay=fore + 1)


def _hold_faults(vessel: Vessel) -> Iterator[Message]:
    """Check that the holds cover all bays in order, with no bulkhead through a 40 ft bay."""
    yield from _named_twice([hold.name for hold in vessel.holds])
    bays, expected = vessel.bay_numbers, 1
    for hold in vessel.holds:
        first, last = hold.first_bay, hold.last_bay
        if first not in bays or last not in bays or last < first:
            span = {"first": str(first), "last": str(last)}
            yield msg("vessel.hold_bays", name=hold.name, most=bays[-1], **span)
            return
        if first != expected:
            yield msg("vessel.hold_start", name=hold.name, first=first, expected=expected)
        if vessel.forty_bay(last) == last + 1:
            pair = {"fore": last, "aft": last + 2, "pair": last + 1}
            yield msg("vessel.pair_crosses_bulkhead", name=hold.name, **pair)
        expected = last + 2
    if vessel.holds and expected <= bays[-1]:
        yield msg("vessel.bays_in_no_hold", first=expected, last=bays[-1])


def _floor_faults(vessel: Vessel) -> Iterator[Message]:
    for stack in vessel.exceptions:
        if stack.floor_m is None:
            continue
        faults = [msg("vessel.floor_needs_hull")]
        if hull := vessel.hull:
            least, most = _MAIN_DIMENSIONS["depth_m"]
            depth = hull.depth_m if is_within(hull.depth_m, least, most) else most
            faults = list(range_faults(stack, {"floor_m": (0, depth + 10)}))
        for fault in faults:
            yield msg("vessel.at_stack", bay=stack.bay, row=stack.row, problem=fault)


def _lone_45_notes(vessel: Vessel) -> Iterator[Message]:
    """Name the stacks that allow 45 ft boxes though the other half of their pair doesn't."""
    allowed = {key for key, stack in vessel.stacks.items() if stack.allows_45}
    lone = {
        (bay, row)
        for bay, row in allowed & {(e.bay, e.row) for e in vessel.exceptions if e.allows_45}
        if (pair := vessel.forty_bay(bay)) is None or (2 * pair - bay, row) not in allowed
    }
    notes = []
    for bay, row in sorted(lone):
        pair = vessel.forty_bay(bay)
        if (bay + 2, row) in lone:
            notes.append(msg("vessel.not_a_pair", fore=bay, aft=bay + 2))
        elif (bay - 2, row) in lone:
            continue
        elif pair is None:
            notes.append(msg("vessel.unpaired_45", bay=bay))
        else:
            notes.append(msg("vessel.half_pair_45", bay=bay, row=row, other=2 * pair - bay))
    yield from dict.fromkeys(notes)
