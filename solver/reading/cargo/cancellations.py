"""An EDI message that cancels boxes, as the events that take them off the list."""

from __future__ import annotations

from solver.domain import Cancel, Event, InputError, Source, Voyage
from solver.reading.cargo.customs_lists import current_boxes
from solver.reading.report import Report, shown
from solver.reading.tables.headings import FIELD_NAMES
from solver.reading.tables.rows import InputTable
from solver.reading.values.containers import id_key
from solver.text import msg


def cancellation_events(table: InputTable, voyage: Voyage, report: Report) -> list[Event]:
    """Return an event for each call that was to load one of the table's boxes."""
    boxes, _ = current_boxes(voyage)
    arrived = {id_key(box.id) for box, _ in voyage.aboard}
    actions: dict[str, list[Cancel]] = {call: [] for call in voyage.ports[voyage.sailed :]}
    for row in table.rows:
        with report.catching(row.number):
            if not (number := id_key(row.cells["container"])):
                raise InputError(msg("reading.blank_cell", field=FIELD_NAMES["container"]))
            box = boxes.pop(number, None)
            if number in arrived or (box and box.origin not in actions):
                raise InputError(msg("lists.cancelled_too_late", value=shown(number)))
            if box:
                source = Source(report.name, row.number)
                actions[box.origin].append(Cancel((box.id,), source=source))
            else:
                report.note(msg("lists.cancelled_unknown", value=shown(number)), row.number)
    return [Event(call, tuple(own)) for call, own in actions.items() if own]
