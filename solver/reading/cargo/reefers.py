"""Whether a box needs a plug, and the temperature that it is to keep."""

from __future__ import annotations

import re

from solver.domain import InputError
from solver.domain.box import Temperature
from solver.reading.cargo.flags import read_flag
from solver.reading.report import Report, shown
from solver.reading.tables.headings import RANGE_FIELDS
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.sizes import is_dry_code
from solver.reading.values.temperatures import parse_temperature
from solver.reading.values.words import is_blank, meaning, plain, yes_or_no
from solver.text import msg

_ABOUT_POWER = re.compile("live|power|plug|oper|activ|电|strom|stroom")


def reefer_state(
    row: InputRow, table: InputTable, code: str, report: Report
) -> tuple[bool | None, Temperature | None]:
    """Return whether the box is live, or None if the row doesn't say, and its temperature."""
    live, temperature = _by_reefer_columns(row, table)
    text = row.cells.get("temperature", "")
    stated = parse_temperature(text, _unit(row) or table.heading("temperature"))
    # Systems fill the column with 0 for boxes that have no temperature.
    if stated and stated.set_point == 0 and not live and (live is False or is_dry_code(code)):
        return False, None
    if live is False:
        if stated:
            report.note(msg("reading.temperature_unused", value=shown(text)), row.number)
        return False, None
    if not stated and any(map(str.isdigit, text)):
        report.note(msg("reading.temperature_unread", value=shown(text)), row.number)
        live = True
    elif not stated and live is None:
        live = read_flag(text, "reefer", "temperature")
    temperature = _with_range(stated or temperature, row, table, code)
    return True if temperature else live, temperature


def _unit(row: InputRow) -> str:
    """Return "C" or "F" where the row has a cell for the unit of its temperatures."""
    if is_blank(text := row.cells.get("temperature_unit", "")) or text == "0":
        return ""
    if not (unit := meaning("degrees", text)):
        raise InputError(msg("reading.bad_degrees", value=shown(text)))
    return unit


def _by_reefer_columns(row: InputRow, table: InputTable) -> tuple[bool | None, Temperature | None]:
    """Return what the reefer columns say. One about power overrules one that only says reefer."""
    about_power, others, temperature = [], [], None
    for heading, text in table.entries(row, "reefer"):
        own = None if yes_or_no(text) else parse_temperature(text, _unit(row) or heading)
        temperature = temperature or own
        if (live := True if own else read_flag(text, "reefer")) is None:
            continue
        if _ABOUT_POWER.search(plain(heading)):
            about_power.append(live)
        else:
            others.append(live)
    said = about_power or others
    return any(said) if said else None, temperature


def _with_range(
    wanted: Temperature | None, row: InputRow, table: InputTable, code: str
) -> Temperature | None:
    """Add the lowest and highest temperature, where they have cells of their own."""
    ends = [
        parse_temperature(row.cells.get(f, ""), _unit(row) or table.heading(f))
        for f in RANGE_FIELDS
    ]
    low, high = (end.set_point if end else None for end in ends)
    unit = next((end.unit for end in ends if end), None)
    if not unit or (wanted and wanted.unit != unit) or (not low and not high and is_dry_code(code)):
        return wanted
    return Temperature(wanted.set_point if wanted else None, low, high, unit)
