"""A customs list: each box's status, as the holds and releases that it comes to."""

from __future__ import annotations

from dataclasses import replace

from solver.domain import (
    Action,
    Add,
    Amend,
    Box,
    Cancel,
    Event,
    Hold,
    InputError,
    Release,
    Source,
    Voyage,
)
from solver.domain.box import Customs
from solver.reading.cargo.box_status import customs_state
from solver.reading.cargo.pasted import BoxIndex
from solver.reading.cargo.remark_effects import ABOUT_THE_GOODS, with_remarks
from solver.reading.report import Report, listed
from solver.reading.tables.headings import FIELD_NAMES
from solver.reading.tables.rows import InputTable
from solver.reading.values.containers import container_id, id_key, is_container_number
from solver.text import Message, msg

Status = tuple[bool, Customs]  # whether it is held, and what customs says


def is_customs_list(table: InputTable) -> bool:
    """Say whether a table of changes gives statuses, and no actions."""
    return table.layout.columns.keys().isdisjoint(("action", "change"))


def status_events(table: InputTable, voyage: Voyage, report: Report) -> list[Event]:
    """Return an event for each call where the list changes something."""
    boxes, held = current_boxes(voyage)
    open_calls = voyage.ports[voyage.sailed :]
    arrived = {id_key(box.id) for box, _ in voyage.aboard}
    actions: dict[str, list[Action]] = {call: [] for call in open_calls}
    unknown, unchanged, still = list[str](), list[str](), list[str]()
    index = BoxIndex(box.id for box in boxes.values())
    for number, (row, (holds, customs)) in _statuses(table, report).items():
        box, source = boxes.get(id_key(number)), Source(report.name, row)
        if id_key(number) in arrived or (box and box.origin not in open_calls):
            if holds and not (box and box.id in held):
                report.problem(msg("lists.held_too_late", value=number), row)
        elif not box:
            if fault := unknown_number_fault(number, holds, index):
                report.problem(fault, row)
            else:
                unknown.append(number)
        else:
            own = _actions(box, box.id in held, (holds, customs), voyage, source)
            actions[box.origin] += own
            if box.id in held and not holds and customs != "released":
                still.append(box.id)
            elif not own:
                unchanged.append(box.id)
    for key, ids in (("strangers", unknown), ("no_change", unchanged), ("still_held", still)):
        if ids:
            report.note(msg(f"lists.{key}", count=len(ids), boxes=listed(ids, 10)))
    return [Event(call, tuple(own)) for call, own in actions.items() if own]


def unknown_number_fault(number: str, holds: bool, index: BoxIndex) -> Message | None:
    """Return the fault of a number that no box has, or None if it may be another voyage's."""
    whole = is_container_number(number)
    near = (*index.numbers(number), *(() if whole else index.endings(number)))
    if meant := dict.fromkeys(name for *_, found in near for name in found.ids):
        return msg("lists.maybe_meant", value=number, boxes=listed(meant))
    return msg("lists.holds_no_number", value=number) if holds and not whole else None


def _actions(box: Box, held: bool, status: Status, voyage: Voyage, source: Source) -> list[Action]:
    """Return the actions that bring a box to the status that the list gives."""
    holds, customs = status
    if holds:
        return [] if held else [Hold((box.id,), source=source)]
    restated = replace(box, customs=customs or box.customs)
    risk_changes = voyage.settings.risk(restated) != voyage.settings.risk(box)
    actions: list[Action] = [Amend((restated,), source=source)] if risk_changes else []
    if held and customs == "released":
        actions.append(Release((box.id,), source=source))
    return actions


def _statuses(table: InputTable, report: Report) -> dict[str, tuple[int, Status]]:
    """Return each number's row and status."""
    statuses: dict[str, tuple[int, Status]] = {}
    for row in table.rows:
        with report.catching(row.number):
            if not (number := container_id(row.cells.get("container", ""))):
                raise InputError(msg("reading.blank_cell", field=FIELD_NAMES["container"]))
            planned = table.options.uncleared == "plan"
            held, customs = customs_state(row, table, planned)
            stated = Box(number, "", "", 0, on_hold=held, customs=customs)
            marked = with_remarks(stated, row, planned, report, ABOUT_THE_GOODS)
            status = marked.on_hold, marked.customs
            first, earlier = statuses.setdefault(number, (row.number, status))
            if earlier != status:
                statuses[number] = (row.number, status) if status[0] else (first, earlier)
                raise InputError(msg("lists.two_statuses", value=number, first=first))
    return statuses


def current_boxes(voyage: Voyage) -> tuple[dict[str, Box], set[str]]:
    """Return the listed boxes by number as the last event leaves them, and the ids of held ones."""
    boxes = {id_key(box.id): box for box in voyage.bookings}
    held = {box.id for box in voyage.bookings if box.on_hold}
    for action in (action for event in voyage.events for action in event.actions):
        match action:
            case Add(new) | Amend(new):
                boxes |= {id_key(box.id): box for box in new}
                held |= {box.id for box in new if box.on_hold and isinstance(action, Add)}
            case Hold(ids):
                held |= {*ids}
            case Release(ids):
                held -= {*ids}
            case Cancel(ids):
                held -= {*ids}
                boxes = {key: box for key, box in boxes.items() if box.id not in ids}
    return boxes, held
