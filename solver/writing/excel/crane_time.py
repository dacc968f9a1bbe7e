"""The sheet on the time at the quay: the crane's work and how the ship lies, call by call."""

from __future__ import annotations

from solver.domain import CraneTally, Voyage
from solver.lifts import crane_time, worst_in_port
from solver.text import msg
from solver.writing.excel.sheet import NOTE, A4Sheet, Book, Value
from solver.writing.excel.table import COUNT, TableColumn, TableRow, table, widths
from solver.writing.excel.voyage_lists import PORT, REMARKS
from solver.writing.quay_report import advisories, calls_reached, crane_line, summed, timings_line
from solver.writing.stage_report import joined

_SIGNED = COUNT | {"num_format": "+0.00;-0.00;0.00"}
_CRANE = ("lifts", "gantry_moves", "spreader_changes", "idle_min", "crane_min")
_LYING = ("worst_list", "worst_trim")


def crane_sheet(book: Book) -> None:
    """Write a row for each call, the last one's discharge included, and the voyage's total."""
    voyage = book.voyage
    columns = (
        PORT._replace(width=110),
        *(TableColumn(msg(f"quay.{name}"), 62, COUNT) for name in _CRANE),
        *(TableColumn(msg(f"quay.{name}"), 62, _SIGNED) for name in _LYING if voyage.vessel.hull),
        REMARKS,
    )
    tallies = {call: crane_time(voyage, call) for call in calls_reached(voyage)}
    sheet = A4Sheet(book, msg("quay.sheet"), widths(columns), voyage.departures)
    table(sheet, columns, [[_call(voyage, call, tally) for call, tally in tallies.items()]])
    sheet.add_row(8)
    sheet.line(crane_line(summed(tallies.values())), {"bold": True})
    sheet.line(timings_line(voyage), NOTE)
    if voyage.vessel.hull:
        sheet.line(msg("quay.about_lying"), NOTE)


def _call(voyage: Voyage, call: str, tally: CraneTally) -> TableRow:
    values: list[Value] = [call, *tally[:3], tally.idle_s / 60, tally.seconds / 60]
    if voyage.vessel.hull:
        worst = worst_in_port(voyage, call)
        values += [extreme.limit.value for extreme in worst] if worst else [None, None]
    remarks = joined(x.caution for x in advisories(voyage, call) if not x.limit.within)
    return TableRow([*values, remarks], bold=remarks is not None)
