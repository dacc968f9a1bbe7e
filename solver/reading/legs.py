"""A legs file: the bridge and low-water limits from each port to the next."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from solver.domain import InputError, Leg, Problem
from solver.domain.limits import MAX_LIMIT_KG, MAX_TIERS
from solver.reading.headings import FIELD_NAMES, LEGS, heading_unit
from solver.reading.layout import ReadOptions
from solver.reading.ports import PortNames
from solver.reading.quantities import KG_PER_UNIT, one_value, readings, split_unit, whole_number
from solver.reading.report import Report, shown
from solver.reading.rows import Row
from solver.reading.tables import read_table
from solver.reading.words import fold, meaning
from solver.text import msg

_LEAST_LIKELY_KG = 10_000  # so 4,600 is not 4.6 t, while 45,000 stays in doubt


def read_legs(
    data: bytes,
    name: str,
    ports: Sequence[str],
    options: ReadOptions | None = None,
    *,
    on_note: Callable[[Problem], None] | None = None,
) -> tuple[Leg, ...]:
    """The legs in route order. A limit is never skipped: any bad row refuses the file."""
    options, report = options or ReadOptions(), Report(name)
    table = read_table(data, LEGS, options, report)
    if on_note:
        for note in report.notes:
            on_note(note)
    layout, names = table.layout, PortNames(ports)
    for at, heading in enumerate(layout.headers):
        if at not in layout.columns.values() and fold(heading).startswith("max"):
            report.problem(msg("reading.unknown_limit", value=shown(heading)), layout.header_row)
    unit = options.weight_unit or heading_unit(table.heading("max_cargo")) or "t"
    legs: dict[str, tuple[int, Leg]] = {}
    for row in table.rows:
        tiers = cargo = None
        with report.catching(row.number):
            tiers = _tiers(row, options.decimal)
        with report.catching(row.number):
            cargo = _cargo_kg(row, unit, options.decimal)
        with report.catching(row.number):
            if not (text := row.cells.get("port") or row.cells.get("origin")):
                raise InputError(msg("reading.blank_cell", field=FIELD_NAMES["port"]))
            if (port := names.loading(text)) in legs:
                first = legs[port][0]
                raise InputError(
                    msg("reading.duplicate", value=port, first=first, second=row.number)
                )
            legs[port] = row.number, Leg(port, tiers, cargo)
    if report.problems:
        raise InputError(*report.problems)
    return tuple(legs[port][1] for port in ports if port in legs)


def _limit(row: Row, field: str) -> str:
    """The cell, or "" where it sets no limit. NaN is a failed calculation, not a blank."""
    text = row.cells.get(field, "")
    return "" if not fold(text) or (meaning("filler", text) and fold(text) != "nan") else text


def _tiers(row: Row, decimal: str | None) -> int | None:
    text = _limit(row, "max_tiers")
    return whole_number(text, FIELD_NAMES["max_tiers"], 1, MAX_TIERS, decimal) if text else None


def _cargo_kg(row: Row, unit: str, decimal: str | None) -> int | None:
    if not (text := _limit(row, "max_cargo")):
        return None
    figure, own_unit = split_unit(text)
    values, factor = readings(figure, decimal), KG_PER_UNIT[own_unit or unit]
    likely = [value for value in values if value * factor >= _LEAST_LIKELY_KG]
    kg = round(one_value(likely or values, text, FIELD_NAMES["max_cargo"]) * factor)
    if not 0 < kg <= MAX_LIMIT_KG:
        raise InputError(msg("reading.bad_cargo_limit", value=text, high=MAX_LIMIT_KG // 1000))
    return kg
