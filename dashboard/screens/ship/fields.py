"""The editor's input fields, and the names under which it shows a vessel file's keys."""

from __future__ import annotations

import math
from typing import Any

import streamlit as st

from dashboard.quantities import Quantity
from dashboard.screens.ship.sketch import Table
from dashboard.typed_fields import number_field, optional_field
from dashboard.widgets import md, plain
from solver.domain import InputError, Vessel
from solver.reading import vessel_to_dict
from solver.text import Message, msg

LABELS = {
    "bays": "screen_ship.bays",
    "rows": "screen_ship.rows",
    "tiers": "screen_ship.tiers",
    "stack_weight_t": "screen_ship.stack_weight",
    "plugs": "screen_ship.plugs",
    "fore_aft_limit_t": "screen_ship.fore_aft_limit",
    "port_starboard_limit_t": "screen_ship.port_starboard_limit",
    "floor_m": "screen_ship.floor",
    "length_m": "screen_ship.length",
    "beam_m": "screen_ship.beam",
    "depth_m": "screen_ship.depth",
    "max_draught_m": "screen_ship.max_draught",
    "light_t": "screen_ship.light_weight",
    "light_lcg_m": "screen_ship.light_lcg",
    "light_kg_m": "screen_ship.light_kg",
    "hold_floor_m": "screen_ship.hold_floor",
    "first_bay_x_m": "screen_ship.first_bay_x",
    "bay_pitch_m": "screen_ship.bay_pitch",
    "row_pitch_m": "screen_ship.row_pitch",
    "hold_width_m": "screen_reading.hold_width",
    "box_cg": "screen_ship.box_cg",
    "bay_x_m": "screen_ship.bay_centres",
    "hydrostatics": "screen_ship.table",
    "max_list_deg": "screen_ship.max_list",
    "max_trim_bow_m": "screen_ship.max_trim_bow",
    "max_trim_stern_m": "screen_ship.max_trim_stern",
    "max_list_in_port_deg": "screen_ship.max_list_in_port",
    "max_trim_in_port_m": "screen_ship.max_trim_in_port",
    "max_sagging_tm": "screen_ship.max_sagging",
    "max_hogging_tm": "screen_ship.max_hogging",
    "light_bending_tm": "screen_ship.light_bending",
    "min_gm_m": "screen_ship.min_gm",
    "eye_x_m": "screen_ship.eye_x",
    "eye_z_m": "screen_ship.eye_z",
    "max_blind_m": "screen_ship.max_blind",
    "fixed_top_m": "screen_ship.fixed_top",
    "fixed_top_x_m": "screen_ship.fixed_top_x",
    "light_draught_m": "screen_ship.light_draught",
    "speed_kmh": "screen_ship.speed",
    "capacity_t": "screen_ship.capacity",
    "content_t": "screen_ship.content",
    "x_m": "screen_ship.tank_x",
    "y_m": "screen_ship.tank_y",
    "z_m": "screen_ship.tank_z",
    "free_surface_tm": "screen_ship.free_surface",
    "draught_m": "screen_ship.draught",
    "displacement_t": "screen_ship.displacement",
    "lcb_m": "screen_ship.lcb",
    "lcf_m": "screen_ship.lcf",
    "km_m": "screen_ship.km",
    "kml_m": "screen_ship.kml",
    "mct_tm_cm": "screen_ship.mct",
    "max_kg_m": "screen_ship.max_kg",
    "max_cargo_kg_m": "screen_ship.max_cargo_kg",
}
# The vessel file's keys that are no figure.
_OTHER_LABELS = {
    "name": "screen_ship.name",
    "allows_45": "screen_ship.allows_45",
    "forty_bays": "screen_ship.pairs_and_holds",
    "hold": "screen_ship.pairs_and_holds",
    "stack": "screen_ship.exceptions",
    "tank": "screen_ship.tanks",
    **dict.fromkeys(("estimated", "invented", "table_from_book"), "screen_ship_data.estimated"),
}
# So 2.438 is no 2,438 m, nor 1,250 a ship of a tonne. The ship's own checks judge the ranges.
_SMALL = Quantity(likely=(-999, 999))
_BY_UNIT = {"m": Quantity("m", likely=_SMALL.likely), "t": Quantity("t"), "tm": Quantity()}
_BY_NAME = {"light_t": Quantity("t", likely=(10, math.inf)), "max_blind_m": Quantity("m")}
_BY_NAME |= dict.fromkeys(("max_sagging_tm", "max_hogging_tm"), Quantity(likely=(100, math.inf)))


def line() -> Any:
    """Start a line of fields."""
    return st.container(horizontal=True, vertical_alignment="bottom", wrap=False)


def bounded(label: str, low: float, high: float, value: float, key: str) -> float:
    """Ask for what can't be blank: a count if `low` is whole, and else tonnes."""
    if isinstance(low, int):
        return st.number_input(md(label), low, int(high), int(value), key=key)
    return number_field(label, Quantity("t", low, high), value, key)


def figure(name: str, value: float | None, key: str) -> float | None:
    """Ask for a vessel file's figure, which may be blank."""
    quantity = _BY_NAME.get(name) or _BY_UNIT.get(name.rpartition("_")[2], _SMALL)
    return optional_field(LABELS[name], quantity, value, key)


def figures(table: Table, key: str, *lines: tuple[str, ...]) -> None:
    """Ask for these keys of the table, line by line."""
    for names in lines:
        with line():
            for name in names:
                table[name] = figure(name, table.get(name), f"{key}-{name}")


def several(
    label: str, if_none: str, names: dict[int, str], key: str, now: list[int] | None = None
) -> list[int]:
    """Ask for any number of bays or rows, each shown under its name."""
    return st.multiselect(
        md(label),
        names,
        now,
        lambda number: names.get(number, ""),
        key,
        placeholder=plain(if_none),
        select_all=False,
    )


def differences(old: Vessel, new: Vessel) -> list[str]:
    """Name what differs between two ships."""
    was, now, found = vessel_to_dict(old), vessel_to_dict(new), []
    if old.hull and new.hull:
        was, now = was | was["hull"], now | now["hull"]
    elif old.hull or new.hull:
        found = [msg("screen_ship_data.gains_hull" if new.hull else "screen_ship_data.loses_hull")]
    keys = (key for key in _OTHER_LABELS | LABELS if was.get(key) != now.get(key))
    found += (changed(key, was.get(key), now.get(key)) for key in keys)
    return list(dict.fromkeys(map(plain, found)))


def changed(key: str, old: Any, new: Any) -> Message:
    """Name a vessel file's key that changes, with both values where they are figures."""
    label = msg((_OTHER_LABELS | LABELS)[key])
    if not all(value is None or type(value) in (int, float) for value in (old, new)):
        return label
    shown = ("–" if value is None else f"{value:g}" for value in (old, new))
    return msg("screen_ship_data.from_to", what=label, change=" → ".join(shown))


def in_editor_words(error: InputError) -> list[str]:
    """Word the faults with the fields' labels in place of a file's keys, blank fields first."""
    blank, lines = [], []
    for problem in error.problems:
        message = problem.message
        inner = dict(message.values)["problem"] if message.key == "vessel.in_hull" else message
        if isinstance(inner, Message) and inner.key == "reading.missing_key":
            blank.append(plain(LABELS[str(dict(inner.values)["key"])]))
        else:
            lines.append(plain(labelled(message)))
            if isinstance(inner, Message) and (hint := _from_midships(inner)):
                lines.append(plain(hint))
    return [plain("screen_ship.still_needed", fields=", ".join(blank))] * bool(blank) + lines


def _from_midships(fault: Message) -> Message | None:
    """Say what to type for a refused light ship's LCG that may be measured from midships."""
    values = {name: str(value) for name, value in fault.values}
    if fault.key != "vessel.out_of_range" or values["key"] != "light_lcg_m":
        return None
    low, high, off = float(values["low"]), float(values["high"]), abs(float(values["value"]))
    middle = (low + high) / 2  # the range lies evenly about midships
    if middle + off > high:
        return None
    return msg("screen_ship.lcg_from_midships", off=off, aft=middle - off, forward=middle + off)


def labelled(message: Message) -> Message:
    """Put each field's label in place of its key."""
    values = dict(message.values)
    for name, value in values.items():
        if isinstance(value, Message):
            values[name] = labelled(value)
        elif name in ("key", "needed") and value in LABELS:
            values[name] = msg(LABELS[str(value)])
    return msg(_FOR_THE_SCREEN.get(message.key, message.key), **values)


# Sentences whose remedy speaks of a file's lines.
_FOR_THE_SCREEN = {
    "reading.missing_key": "screen_ship.fill_in",
    "vessel.pair_apart": "screen_ship.pair_apart",
    "vessel.pairs_overlap": "screen_ship.pairs_overlap",
    "vessel.pair_crosses_bulkhead": "screen_ship.pair_crosses_bulkhead",
    "vessel.not_a_pair": "screen_ship.not_a_pair",
    "vessel.sign_unknown": "screen_ship.sign_unknown",
}
