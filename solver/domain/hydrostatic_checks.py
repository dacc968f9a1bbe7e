"""Judge a hydrostatic table by physics: against a box of the hull's main dimensions.

The bands are wide enough for any ship that carries containers, and narrow enough to catch
another unit, another origin or another column.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import fields
from numbers import Real
from typing import Any, NamedTuple

from solver.domain.hull import Hydrostatics
from solver.text import Message, msg

MAX_TABLE_ROWS = 2_000
COLUMNS = tuple(field.name for field in fields(Hydrostatics))
REQUIRED_COLUMNS = COLUMNS[:5]

# What a figure is multiplied by when it is written in another unit.
_OTHER_LENGTHS = {"cm": 100, "mm": 1_000, "dm": 10, "ft": 1 / 0.3048}
_OTHER_UNITS: dict[str, dict[str, float]] = {
    "displacement_t": {"kg": 1_000, "kN": 9.81},
    "mct_tm_cm": {"t·m/m": 100, "kN·m/cm": 9.81},
}
_OWN_UNITS = {"displacement_t": "t", "mct_tm_cm": "t·m/cm"}


class Dimensions(NamedTuple):
    """A hull's main dimensions."""

    length_m: float
    beam_m: float
    depth_m: float


def is_within(value: Any, low: float, high: float) -> bool:
    """Say whether the value is a number in this range. NaN is in none."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and bool(low <= value <= high)


def table_faults(
    table: Sequence[Hydrostatics], size: Dimensions
) -> list[tuple[int | None, Message]]:
    """List a table's faults, each with its row's index, or None if it is the whole table's.

    Only a column's first fault is given, as the rest usually have the same cause.
    """
    if not 2 <= len(table) <= MAX_TABLE_ROWS:
        return [(None, msg("vessel.table_length", found=len(table), limit=MAX_TABLE_ROWS))]
    # Each check relies on those before it.
    for check in (
        _blank_faults,
        _order_faults,
        _draught_faults,
        _band_faults,
        _step_faults,
        _deadweight_faults,
    ):
        first: dict[str, tuple[int | None, Message]] = {}
        for index, column, fault in check(table, size):
            first.setdefault(column, (index, fault))
        if first:
            return list(first.values())
    return []


_Faults = Iterator[tuple[int | None, str, Message]]  # each with its row and its column


def _blank_faults(table: Sequence[Hydrostatics], _: Dimensions) -> _Faults:
    """Find the cells that are empty or no number, in each column that is required or in use."""
    given = {c for c in COLUMNS if any(getattr(row, c) is not None for row in table)}
    if not given & {"kml_m", "mct_tm_cm"}:
        yield None, "kml_m", msg("vessel.no_trim_column")
    for index, row in enumerate(table):
        for column in (c for c in COLUMNS if c in given or c in REQUIRED_COLUMNS):
            if (value := getattr(row, column)) is None:
                yield index, column, msg("vessel.blank_cell", key=column)
            elif not is_within(value, -1e12, 1e12):
                yield index, column, msg("vessel.not_a_number", key=column, value=str(value)[:30])


def _order_faults(table: Sequence[Hydrostatics], _: Dimensions) -> _Faults:
    """Find the rows whose draught or displacement doesn't rise."""
    for index in range(1, len(table)):
        for column in "draught_m", "displacement_t":
            before, value = getattr(table[index - 1], column), getattr(table[index], column)
            if value <= before:
                yield index, "", msg("vessel.out_of_order", key=column, value=value, before=before)


def _draught_faults(table: Sequence[Hydrostatics], size: Dimensions) -> _Faults:
    """Check the draughts first, as every other band is reckoned from them."""
    deepest = 1.5 * size.depth_m + 0.5
    for index, row in enumerate(table):
        if not 0.01 <= row.draught_m <= deepest:
            excess = table[-1].draught_m / size.depth_m
            yield index, "", _implausible("draught_m", row.draught_m, 0.01, deepest, excess)


def _band_faults(table: Sequence[Hydrostatics], size: Dimensions) -> _Faults:
    """Find the figures outside their bands, and name the likely mistake."""
    for index, row in enumerate(table):
        for column, (low, usual, high) in _bands(row, size).items():
            value = getattr(row, column)
            if value is None or low <= value <= high:
                continue
            if column in ("lcb_m", "lcf_m") and abs(value) < 0.2 * size.length_m:
                half = size.length_m / 2
                yield index, column, msg("vessel.from_midships", key=column, value=value, half=half)
            elif column == "max_kg_m" and high < value < 2 * high:
                yield index, column, msg("vessel.kg_above_km", value=value, km=row.km_m)
            else:
                yield index, column, _implausible(column, value, low, high, value / usual)


def _bands(row: Hydrostatics, size: Dimensions) -> dict[str, tuple[float, float, float]]:
    """Give the least, the usual and the greatest value of each column at this row's draught."""
    length, beam, depth = size
    draught = row.draught_m
    box_t = length * beam * draught
    box_bm, box_bml = beam**2 / (12 * draught), length**2 / (12 * draught)
    box_km, box_mct = draught / 2 + box_bm, length**2 * beam / 1_200
    fullness = 1 if draught >= depth / 4 else 0.3  # near the keel, a hull is far from a box
    least_km, most_km = (
        0.4 * draught + 0.35 * fullness * box_bm,
        0.8 * draught + 2.5 / fullness * box_bm,
    )
    km = row.km_m if least_km <= row.km_m <= most_km else most_km
    return {
        "displacement_t": (0.32 * fullness * box_t, box_t, 1.15 * box_t),
        "lcb_m": (0.3 * length, 0.5 * length, 0.7 * length),
        "lcf_m": (0.3 * length, 0.5 * length, 0.7 * length),
        "km_m": (least_km, box_km, most_km),
        "kml_m": (0.25 * fullness * box_bml, box_bml, 2.5 * box_bml + draught),
        "max_kg_m": (0, box_km, km),
        "mct_tm_cm": (0.15 * fullness * box_mct, box_mct, 1.6 * box_mct),
        "max_cargo_kg_m": (0, box_km, 100),
    }


def _implausible(column: str, value: float, low: float, high: float, excess: float) -> Message:
    """Name the unit that would explain a figure which is `excess` times the usual, if one does."""
    span: dict[str, str | float] = {"low": round(low, 2), "high": round(high, 2)}
    span |= {"key": column, "value": value, "unit": _OWN_UNITS.get(column, "m")}
    for other, factor in _OTHER_UNITS.get(column, _OTHER_LENGTHS).items():
        if value > high and 0.4 <= excess / factor <= 1.4:
            return msg("vessel.wrong_unit", other=other, factor=round(factor, 3), **span)
    return msg("vessel.implausible", **span)


def _step_faults(table: Sequence[Hydrostatics], size: Dimensions) -> _Faults:
    """Compare the tonnes between two rows with the waterplane of the box."""
    box_area = size.length_m * size.beam_m
    rounding_t = 1 + 0.005 * box_area
    for index in range(1, len(table)):
        before, row = table[index - 1], table[index]
        rise, gain = row.draught_m - before.draught_m, row.displacement_t - before.displacement_t
        least = 0.3 * box_area * rise if before.draught_m >= size.depth_m / 4 else 0
        if not least - rounding_t <= gain <= 1.2 * box_area * rise + rounding_t:
            yield index, "", msg("vessel.uneven_step", gain=gain, rise=rise)


def _deadweight_faults(table: Sequence[Hydrostatics], size: Dimensions) -> _Faults:
    """Recognise a tonnage scale, which counts from the light draught and lacks the light ship."""
    loaded = [(i, row) for i, row in enumerate(table) if row.draught_m >= size.depth_m / 4]
    if len(loaded) > 1:
        (index, first), last = loaded[0], table[-1]
        per_metre = (last.displacement_t - first.displacement_t) / (
            last.draught_m - first.draught_m
        )
        if first.displacement_t < 0.5 * per_metre * first.draught_m:
            yield index, "", msg("vessel.deadweight", value=first.displacement_t)
