"""The sheet on the time at the quay: the crane's work and how the ship lies, call by call."""

from __future__ import annotations

from collections.abc import Sequence

from solver.domain import Voyage
from solver.text import msg
from solver.writing.excel.sheet import NOTE, A4Sheet, Book
from solver.writing.excel.table import COUNT, TableColumn, TableRow, table, widths
from solver.writing.excel.voyage_lists import PORT, REMARKS
from solver.writing.quay_report import (
    CRANE_COLUMNS,
    HULL_COLUMNS,
    advisories,
    call_figures,
    calls_reached,
    crane_line,
    timings_line,
    whole_crane_time,
)
from solver.writing.stage_report import joined

_SIGNED = COUNT | {"num_format": "+0.00;-0.00;0.00"}
_STYLES = {"worst_list": _SIGNED, "worst_trim": _SIGNED}


def crane_sheet(book: Book) -> None:
    """Write a row for each call, the last one's discharge included, and the voyage's total."""
    voyage = book.voyage
    names = (*CRANE_COLUMNS, *(HULL_COLUMNS if voyage.vessel.hull else ()))
    figures = (TableColumn(msg(f"quay.{name}"), 66, _STYLES.get(name, COUNT)) for name in names)
    columns = (PORT._replace(width=100), *figures, REMARKS)
    sheet = A4Sheet(book, msg("quay.sheet"), widths(columns), voyage.departures)
    table(sheet, columns, [[_call(voyage, call, names) for call in calls_reached(voyage)]])
    sheet.add_row(8)
    sheet.line(crane_line(whole_crane_time(voyage)), {"bold": True})
    sheet.line(timings_line(voyage), NOTE)
    if voyage.vessel.hull:
        sheet.line(msg("quay.about_lying"), NOTE)


def _call(voyage: Voyage, call: str, names: Sequence[str]) -> TableRow:
    remarks = joined(x.caution for x in advisories(voyage, call) if not x.limit.within)
    return TableRow([call, *map(call_figures(voyage, call).get, names), remarks])
