"""Whether a box needs a plug, and the temperature that it is to keep."""

from __future__ import annotations

import re

from solver.domain.box import Temperature
from solver.reading.headings import RANGE_FIELDS
from solver.reading.marks import mark
from solver.reading.report import Report, shown
from solver.reading.rows import Row, Table
from solver.reading.temperatures import parse_temperature
from solver.reading.words import answer, fold, plain
from solver.text import msg

_ABOUT_POWER = re.compile("live|power|plug|oper|activ|电|strom|stroom")


def reefer_state(
    row: Row, table: Table, code: str, report: Report
) -> tuple[bool | None, Temperature | None]:
    """Return whether the box is live, or None if the row doesn't say, and its temperature."""
    text = row.cells.get("temperature", "")
    temperature = parse_temperature(text, table.heading("temperature")) if text else None
    said: dict[bool, list[bool]] = {True: [], False: []}  # by whether the heading is about power
    for heading, cell in table.entries(row, "reefer"):
        if not answer(cell) and (own := parse_temperature(cell, heading)):
            temperature, stated = temperature or own, True
        elif (found := mark(cell, "reefer")) is None:
            continue
        else:
            stated = found
        said[bool(_ABOUT_POWER.search(plain(heading)))].append(stated)
    answers = said[True] or said[False]
    if text and not temperature and not answer(text) and fold(text) and not answers:
        answers = [any(map(str.isdigit, text)) or bool(mark(text, "reefer", "temperature"))]
    # Systems fill the column with 0 for boxes that have no temperature.
    filler = fold(text).strip("0") == "" and (code[2:3] in ("G", "0", "1") or answers == [False])
    if temperature and text and filler and not any(answers):
        return False, None
    if answers and not any(answers):
        if temperature:
            report.note(msg("reading.temperature_unused", value=shown(text)), row.number)
        return False, None
    if text and not temperature and any(map(str.isdigit, text)):
        report.note(msg("reading.temperature_unread", value=shown(text)), row.number)
    temperature = _with_range(temperature, row, table, code)
    return bool(answers or temperature or answer(text) == "yes") or None, temperature


def _with_range(
    wanted: Temperature | None, row: Row, table: Table, code: str
) -> Temperature | None:
    """Add the lowest and highest temperature, where they have cells of their own."""
    ends = [parse_temperature(row.cells.get(f, ""), table.heading(f)) for f in RANGE_FIELDS]
    low, high = (end.set_point if end else None for end in ends)
    unit = next((end.unit for end in ends if end), None)
    if not unit or (wanted and wanted.unit != unit) or (not low and not high and code[2:3] == "G"):
        return wanted
    return Temperature(wanted.set_point if wanted else None, low, high, unit)
