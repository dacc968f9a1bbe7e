"""A weighbridge list: each box's new weight, as the amendments that it comes to."""

from __future__ import annotations

from dataclasses import replace

from solver.domain import Action, Amend, Box, Event, Hold, InputError, Source, Voyage
from solver.reading.cargo.customs_lists import current_boxes, unknown_number_fault
from solver.reading.cargo.pasted import BoxIndex
from solver.reading.cargo.remark_effects import ABOUT_THE_GOODS, with_remarks
from solver.reading.cargo.weights import WeightReader
from solver.reading.report import Report, listed, shown
from solver.reading.tables.headings import FIELD_NAMES, REPEATABLE, SIZE_FIELDS, STATUS_FIELDS
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.containers import container_id, id_key
from solver.reading.values.remarks import remark_topics
from solver.reading.values.tares import MOST_TARE_KG
from solver.text import msg

_MARKS = REPEATABLE - {*SIZE_FIELDS} | {"temperature", "empty"}


def is_weighbridge_list(table: InputTable) -> bool:
    """Say whether a table of changes gives neither actions nor statuses, and so only weights."""
    return table.layout.columns.keys().isdisjoint(("action", "change", *STATUS_FIELDS))


def weight_events(
    table: InputTable, voyage: Voyage, report: Report, weights: WeightReader
) -> list[Event]:
    """Return an event for each call where the list changes a weight, or a remark holds a box."""
    boxes = {id_key(box.id): box for box, _ in voyage.aboard}
    arrived = set(boxes)
    booked, held = current_boxes(voyage)
    boxes |= booked
    index = BoxIndex(box.id for box in boxes.values())
    actions: dict[str, list[Action]] = {call: [] for call in voyage.ports[voyage.sailed :]}
    seen, unchanged = dict[str, tuple[int, int]](), list[str]()
    for row in table.rows:
        with report.catching(row.number):
            box = _listed_box(row, boxes, index)
            planned = table.options.uncleared == "plan"
            stopped = with_remarks(Box(box.id, "", "", 0), row, planned, report, ABOUT_THE_GOODS)
            new = _weighed(box, row, weights, report)
            first, kg = seen.setdefault(box.id, (row.number, new.weight_kg))
            sailed = id_key(box.id) in arrived or box.origin not in actions
            if kg != new.weight_kg:
                raise InputError(msg("lists.two_weights", value=box.id, first=first))
            if sailed and kg != box.weight_kg:
                raise InputError(msg("lists.weighed_too_late", value=box.id))
            if first != row.number:
                continue
            source = Source(report.name, row.number)
            if stopped.on_hold and box.id not in held:
                if sailed:
                    raise InputError(msg("lists.held_too_late", value=box.id))
                actions[box.origin].append(Hold((box.id,), source=source))
            if sailed or new == box:
                unchanged.append(box.id)
            else:
                actions[box.origin].append(Amend((new,), source=source))
    if count := sum(isinstance(action, Amend) for own in actions.values() for action in own):
        report.note(msg("lists.weights_corrected", count=count))
    if unchanged:
        report.note(msg("lists.same_weights", count=len(unchanged), boxes=listed(unchanged, 10)))
    if unused := [table.heading(field) for field in table.layout.columns if field in _MARKS]:
        report.note(msg("lists.weights_only", value=listed(unused)))
    return [Event(call, tuple(own)) for call, own in actions.items() if own]


def _listed_box(row: InputRow, boxes: dict[str, Box], index: BoxIndex) -> Box:
    if not (number := container_id(row.cells.get("container", ""))):
        raise InputError(msg("reading.blank_cell", field=FIELD_NAMES["container"]))
    if box := boxes.get(id_key(number)):
        return box
    fault = unknown_number_fault(number, False, index)
    raise InputError(fault or msg("lists.weighed_unknown", value=shown(number)))


def _weighed(box: Box, row: InputRow, weights: WeightReader, report: Report) -> Box:
    """Return the box with the row's weight, and point out what else the row says of it."""
    if weights.weight_class(row) or not (kg := weights.kilograms(row, 1)):
        raise InputError(msg("lists.not_weighed", value=box.id))
    if (tare := weights.cell_kg(row, "tare") or 0) > MOST_TARE_KG:
        raise InputError(msg("lists.weighed_with_truck", value=box.id, tare=tare))
    if box.empty and kg > MOST_TARE_KG:
        report.note(msg("lists.heavy_empty", value=box.id, weight=kg), row.number, every=True)
    for remark in (text for text in row.remarks if remark_topics(text) & ABOUT_THE_GOODS):
        report.note(msg("lists.weights_only", value=shown(remark)), row.number, every=True)
        row.heed(remark)
    verified = weights.verified(row) or (box.verified and kg == box.weight_kg)
    return replace(box, weight_kg=kg, verified=verified)
