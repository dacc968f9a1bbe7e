"""The [hull] block of a vessel file, to and from a Hull."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING, asdict, fields
from typing import Any

from solver.domain import Hull, Hydrostatics, Tank
from solver.domain.hydrostatic_checks import COLUMNS, REQUIRED_COLUMNS
from solver.reading.report import Report, shown
from solver.reading.ships.blocks import VesselBlock, given
from solver.reading.values.words import fold
from solver.text import msg

_FLAGS = ("estimated", "invented", "table_from_book")
_NOT_FIGURES = ("bay_x_m", *_FLAGS, "hydrostatics", "tanks")
FIGURES = tuple(field.name for field in fields(Hull) if field.name not in _NOT_FIGURES)
_HULL_KEYS = (*FIGURES, "bay_x_m", *_FLAGS, "hydrostatics", "tank")
_REQUIRED = tuple(field.name for field in fields(Hull) if field.default is MISSING)
_TANK_KEYS = tuple(field.name for field in fields(Tank))
_TANK_FIGURES = tuple(key for key in _TANK_KEYS if key not in ("name", "kind"))
_MOST_ROW_FAULTS = 5  # the rest of a hydrostatic table will have the same ones


def hull_from_dict(table: object, report: Report) -> Hull | None:
    """Build the hull if every key has a value of its type; `hull_faults` judges the values."""
    if not isinstance(table, Mapping):
        report.problem(msg("vessel.hull_not_table"))
        return None
    before = report.problem_count
    required = tuple(k for k in _REQUIRED if k != "first_bay_x_m" or not table.get("bay_x_m"))
    block = VesselBlock(
        table, _HULL_KEYS, required, report, lambda p: msg("vessel.in_hull", problem=p)
    )
    values = given({key: block.number(key) for key in FIGURES})
    if centres := block.numbers("bay_x_m", "[92.0, 85.87, 78.5]"):
        values = {"first_bay_x_m": centres[0], "bay_x_m": centres} | values
    values |= {key: bool(block.flag(key)) for key in _FLAGS}
    rows, tanks = _rows(block), _tanks(block)
    if report.problem_count > before:
        return None
    return Hull(
        **values,
        hydrostatics=tuple(Hydrostatics(**row) for row in rows),
        tanks=tuple(Tank(**tank) for tank in tanks),
    )


def _rows(hull: VesselBlock) -> list[dict[str, Any]]:
    rows, before = [], hull.report.problem_count
    required = tuple(column for column in REQUIRED_COLUMNS if column != "km_m")
    allowed = (*COLUMNS, "kmt_m")
    for block in hull.blocks("hull.hydrostatics", allowed, required, "vessel.in_table_row"):
        row = given({column: block.number(column) for column in allowed})
        if "kmt_m" in row and "km_m" in row:
            block.fault(msg("vessel.km_twice"))
        elif "kmt_m" in row:
            row["km_m"] = row.pop("kmt_m")
        elif not given(block.table).keys() & {"km_m", "kmt_m"}:
            block.fault(msg("reading.missing_key", key="km_m"))
        rows.append(row)
        if hull.report.problem_count >= before + _MOST_ROW_FAULTS:
            break
    return rows


def _tanks(hull: VesselBlock) -> list[dict[str, Any]]:
    tanks = []
    for block in hull.blocks("hull.tank", _TANK_KEYS, _TANK_KEYS[:4], "vessel.in_tank_entry"):
        kind = block.table.get("kind")
        if kind is not None:
            kind = shown(fold(kind)) if isinstance(kind, str) else "…"
        figures = {key: block.number(key) for key in _TANK_FIGURES}
        tanks.append(given({"name": block.name(), "kind": kind, **figures}))
    return tanks


def hull_to_dict(hull: Hull) -> dict[str, Any]:
    """Give the keys of the [hull] block, without those that say nothing."""
    return given(
        {
            **{key: getattr(hull, key) or None for key in _FLAGS},
            **{key: getattr(hull, key) for key in FIGURES},
            "light_bending_tm": hull.light_bending_tm or None,
            "bay_x_m": list(hull.bay_x_m) or None,
            "hydrostatics": [given(asdict(row)) for row in hull.hydrostatics],
            "tank": [asdict(tank) for tank in hull.tanks] or None,
        }
    )
