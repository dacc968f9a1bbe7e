"""A ship to and from its TOML file, and the same keys as a dictionary."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from solver.domain import SHIPS, CargoHold, InputError, StackException, Vessel
from solver.domain.hull_checks import vessel_faults
from solver.domain.limits import MAX_BAYS, MAX_ROWS, MAX_TEU, MAX_TIERS
from solver.reading.files import MAX_VESSEL_BYTES, check_size, read_file
from solver.reading.report import Report, listed, refusal, shown
from solver.reading.sheets.decoding import decode
from solver.reading.ships.blocks import VesselBlock, given, toml_value
from solver.reading.ships.hulls import hull_from_dict, hull_to_dict
from solver.reading.values.calls import MAX_NAME
from solver.reading.values.words import DATA, tidy
from solver.text import msg

FORMAT = 3
_REQUIRED = ("bays", "rows", "tiers", "stack_weight_t")
_LIMITS = ("fore_aft_limit_t", "port_starboard_limit_t")  # required without a hull
_SHIP_KEYS_1 = ("format", "name", *_REQUIRED, *_LIMITS, "plugs", "allows_45", "stack")
_SHIP_KEYS = (*_SHIP_KEYS_1, "forty_bays", "hull", "hold")
_STACK_KEYS_1 = ("bay", "row", "tiers", "weight_t", "plugs", "allows_45")
_STACK_KEYS = (*_STACK_KEYS_1, "floor_m", "allows_dangerous")
_HULL_KEYS_3 = {
    *("max_list_in_port_deg", "max_trim_in_port_m"),
    *("max_sagging_tm", "max_hogging_tm", "light_bending_tm"),
}
_HOLD_KEYS = ("name", "first_bay", "last_bay")


@cache
def built_in_vessels() -> dict[str, Vessel]:
    """Return the ships known by name: the paper's three, then four invented ones with hulls."""
    files = sorted((DATA / "ships").glob("*.toml"))
    return SHIPS | {path.stem: read_vessel(path.read_bytes(), path.name) for path in files}


def load_vessel(name_or_path: str | PathLike[str]) -> Vessel:
    """Return a built-in ship by its name, or read a vessel file."""
    path, name = Path(name_or_path), str(name_or_path).strip().upper()
    if name in SHIPS:
        return SHIPS[name]
    if path.suffix or len(path.parts) > 1 or path.is_file():
        return read_vessel(read_file(path), str(path))
    ships = built_in_vessels()
    for known, ship in ships.items():
        if known.upper() == name:
            return ship
    raise InputError(msg("reading.no_such_ship", value=shown(path), ships=listed(ships)))


def read_vessel(data: bytes, name: str) -> Vessel:
    """Read a vessel file of any format. `name` is the file's, for messages."""
    check_size(data, name, MAX_VESSEL_BYTES)
    text = re.sub("\r\n?", "\n", decode(data, name)[0])
    text = re.sub("[\xa0\u202f\u3000]", " ", text)  # pasted from mail, or typed in Chinese
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        at = re.search(r"line (\d+)", str(error))
        lines = text.split("\n") if at else text.strip().split("\n")
        row = int(at[1]) if at else len(lines)
        raise refusal(msg("reading.bad_toml", value=shown(lines[row - 1])), name, row) from None
    return vessel_from_dict(table, name)


def vessel_from_dict(table: Mapping[str, Any], name: str) -> Vessel:
    """Check every key and build the ship. `name` says where the keys came from."""
    report = Report(name)
    if not isinstance(table, Mapping):
        raise refusal(msg("reading.vessel_not_table", keys=listed(_REQUIRED + _LIMITS)), name)
    version = table.get("format")
    if isinstance(version, int) and FORMAT < version < 2**63:
        raise refusal(msg("reading.vessel_newer", found=version, known=FORMAT), name)
    has_hull = table.get("hull") is not None
    block = VesselBlock(table, _SHIP_KEYS, _REQUIRED if has_hull else _REQUIRED + _LIMITS, report)
    block.whole("format", 1, FORMAT)
    bays, rows = block.whole("bays", 1, MAX_BAYS), block.whole("rows", 1, MAX_ROWS)
    # Where the outline is itself at fault, stacks are checked against the largest one.
    outline = Vessel("", bays or MAX_BAYS, rows or 0, 1, 0)
    vessel = Vessel(
        block.name("reading.bad_vessel_name") or tidy(Path(name).stem)[:MAX_NAME],
        outline.bays,
        outline.rows,
        block.whole("tiers", 1, MAX_TIERS) or 0,
        block.kilograms("stack_weight_t", 1) or 0,
        block.kilograms("fore_aft_limit_t", 0),
        block.kilograms("port_starboard_limit_t", 0),
        _exceptions(block, outline),
        block.whole("plugs", 0, MAX_TIERS) or 0,
        bool(block.flag("allows_45")),
        hull_from_dict(table["hull"], report) if has_hull else None,
        _forty_bays(block),
        _holds(block),
    )
    if not report.problems:
        if not 0 < vessel.teu <= MAX_TEU:
            report.problem(msg("reading.vessel_teu", found=vessel.teu, limit=MAX_TEU))
        for fault in vessel_faults(vessel):
            report.problem(fault)
    if report.problems:
        raise InputError(*report.problems)
    return vessel


def _exceptions(ship: VesselBlock, outline: Vessel) -> tuple[StackException, ...]:
    found: dict[tuple[int, int], StackException] = {}
    for block in ship.blocks("stack", _STACK_KEYS, ("bay", "row"), "reading.in_stack"):
        bay, row = block.whole("bay", 0, 2 * MAX_BAYS), block.whole("row", 0, MAX_ROWS)
        own = (
            block.whole("tiers", 0, MAX_TIERS),
            block.kilograms("weight_t", 1),
            block.whole("plugs", 0, MAX_TIERS),
            block.flag("allows_45"),
            block.number("floor_m"),
            block.flag("allows_dangerous"),
        )
        if bay is None or row is None or not outline.rows:
            continue
        if (bay, row) not in outline.stacks:
            last, rows = outline.bay_numbers[-1], listed(outline.row_numbers)
            block.fault(msg("reading.no_such_stack", bay=bay, row=row, last=last, rows=rows))
        elif (bay, row) in found:
            block.fault(msg("reading.stack_twice", bay=bay, row=row))
        found[bay, row] = StackException(bay, row, *own)
    return tuple(found.values())


def _forty_bays(ship: VesselBlock) -> tuple[int, ...] | None:
    bays = ship.numbers("forty_bays", "[2, 6, 12]")
    for bay in bays or ():
        if not bay.is_integer():
            ship.fault(msg("vessel.not_a_list", key="forty_bays", value=bay, example="[2, 6, 12]"))
    return None if bays is None else tuple(map(int, bays))


def _holds(ship: VesselBlock) -> tuple[CargoHold, ...]:
    return tuple(
        CargoHold(
            block.name() or "",
            block.whole("first_bay", 1, 2 * MAX_BAYS) or 0,
            block.whole("last_bay", 1, 2 * MAX_BAYS) or 0,
        )
        for block in ship.blocks("hold", _HOLD_KEYS, _HOLD_KEYS, "vessel.in_hold_entry")
    )


def vessel_to_dict(vessel: Vessel) -> dict[str, Any]:
    """Give the keys of the ship's file, in the oldest format that holds them all."""
    table = given(
        {
            "format": FORMAT,
            "name": vessel.name,
            "bays": vessel.bays,
            "rows": vessel.rows,
            "tiers": vessel.tiers,
            "stack_weight_t": _tonnes(vessel.stack_weight_kg),
            "fore_aft_limit_t": _tonnes(vessel.fore_aft_limit_kg),
            "port_starboard_limit_t": _tonnes(vessel.port_starboard_limit_kg),
            "plugs": vessel.plugs,
            "allows_45": vessel.allows_45,
            "forty_bays": None if vessel.forty_bays is None else list(vessel.forty_bays),
            "hull": vessel.hull and hull_to_dict(vessel.hull),
            "hold": [asdict(hold) for hold in vessel.holds] or None,
            "stack": [_stack_to_dict(stack) for stack in vessel.exceptions],
        }
    )
    if table.keys() <= {*_SHIP_KEYS_1} and {*_STACK_KEYS_1} >= set().union(*table["stack"]):
        table["format"] = 1
    elif _HULL_KEYS_3.isdisjoint(table.get("hull", ())):
        table["format"] = 2
    return table


def _stack_to_dict(stack: StackException) -> dict[str, Any]:
    values = asdict(stack) | {"weight_t": _tonnes(stack.weight_kg)}
    return given({key: values[key] for key in _STACK_KEYS})


def vessel_toml(vessel: Vessel) -> str:
    """Write the ship's file."""
    table = vessel_to_dict(vessel)
    hull = table.pop("hull", {})
    blocks = [("", table), *[("[hull]\n", hull)] * bool(hull)]
    for path, owner, key in ("hull.", hull, "tank"), ("", table, "hold"), ("", table, "stack"):
        blocks += [(f"[[{path}{key}]]\n", entry) for entry in owner.pop(key, ())]
    return "\n".join(
        heading + "".join(f"{key} = {toml_value(value)}\n" for key, value in block.items())
        for heading, block in blocks
    )


def _tonnes(kg: int | None) -> float | None:
    if kg is None:
        return None
    return kg / 1000 if kg % 1000 else kg // 1000
