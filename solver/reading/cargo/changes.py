"""A changes file: rows with one port and stage are one event."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from solver.domain import (
    Action,
    Add,
    Event,
    Hold,
    InputError,
    Release,
    Remove,
    Source,
    Voyage,
    call_port,
    pair_of_calls,
)
from solver.domain.calls import numbered_call
from solver.domain.limits import MAX_BOXES, MAX_EVENTS
from solver.problem import check_voyage
from solver.reading.cargo.boxes import CargoReader
from solver.reading.cargo.customs_lists import is_customs_list, status_events
from solver.reading.cargo.revisions import listed_boxes
from solver.reading.cargo.unheeded_remarks import note_unheeded
from solver.reading.cargo.updates import update_events
from solver.reading.cargo.weighbridge_lists import is_weighbridge_list, weight_events
from solver.reading.edi.orders import OrderTable
from solver.reading.files import collector_paused
from solver.reading.report import Report, listed, refusal, shown
from solver.reading.tables.detection import read_table
from solver.reading.tables.headings import CHANGES
from solver.reading.tables.layout import ReadOptions, ReadResult
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.containers import container_id, id_key
from solver.reading.values.ports import may_mean_call, split_call
from solver.reading.values.words import meaning
from solver.text import msg

_MAX_STAGE = 1_000_000  # stage numbers may have gaps, so this is far above MAX_EVENTS


@dataclass(frozen=True)
class ChangeList(ReadResult):
    """The events that a changes file, a list of statuses or weights, or an EDI update gives."""

    events: tuple[Event, ...]  # in order of port and stage


@collector_paused()
def read_changes(
    data: bytes, name: str, voyage: Voyage, options: ReadOptions | None = None
) -> ChangeList:
    """Read the events that follow the voyage's own. Bad rows are left out, as `problems`."""
    options, report = options or ReadOptions(), Report(name)
    table = read_table(data, CHANGES, options, report)
    reader = _ChangeReader(table, report, voyage)
    if not (table.rows or isinstance(table, OrderTable)):
        report.note(msg("reading.no_changes"))
    if isinstance(table, OrderTable):
        events = update_events(table, voyage, report)
    elif is_weighbridge_list(table):
        events = _list_events(reader, voyage, partial(weight_events, weights=reader.weights))
    elif is_customs_list(table):
        events = _list_events(reader, voyage, status_events)
    else:
        events = _staged_events(reader, voyage)
    note_unheeded(table.rows, report)
    possible = _feasible_events(events, voyage, report)
    return ChangeList(report.problems, report.notes, reader.layout, possible)


def _list_events(
    reader: _ChangeReader, voyage: Voyage, read: Callable[[InputTable, Voyage, Report], list[Event]]
) -> list[Event]:
    """Return what a list of statuses or weights changes. With a stage column, stage by stage."""
    stages: dict[int, list[InputRow]] = {}
    for row in reader.table.rows:
        with reader.report.catching(row.number):
            stage = reader.stage(row)
            stages.setdefault(stage, []).append(row)
    _check_event_count(len(stages), voyage, reader.report)
    events: list[Event] = []
    for _, rows in sorted(stages.items()):
        so_far = replace(voyage, events=(*voyage.events, *events))
        events += read(replace(reader.table, rows=rows), so_far, reader.report)
    return sorted(events, key=lambda event: voyage.ports.index(event.port))


def _staged_events(reader: _ChangeReader, voyage: Voyage) -> list[Event]:
    """Return an event for each port and stage of a file of actions."""
    table, report = reader.table, reader.report
    if table.rows and "stage" not in table.layout.columns:
        report.note(msg("reading.one_stage"))
    stages: dict[tuple[int, int], list[InputRow]] = {}
    for row in table.rows:
        with report.catching(row.number):
            key = voyage.ports.index(reader.port(row)), reader.stage(row)
            stages.setdefault(key, []).append(row)
    _check_event_count(len(stages), voyage, report)
    events = []
    for (at, _), rows in sorted(stages.items()):
        faults, port = report.problem_count, voyage.ports[at]
        actions = tuple(action for row in rows if (action := reader.action(row, port)))
        if actions or report.problem_count == faults:
            events.append(Event(port, actions))
    for at, port in enumerate(voyage.ports):
        numbers = sorted(stage for place, stage in stages if place == at)
        if numbers and numbers[-1] != len(numbers):
            report.note(msg("reading.stages_renumbered", port=port, stages=listed(numbers)))
    return events


def _check_event_count(added: int, voyage: Voyage, report: Report) -> None:
    if added + len(voyage.events) > MAX_EVENTS:
        raise refusal(msg("reading.too_many_events", limit=MAX_EVENTS), report.name)


def _feasible_events(events: list[Event], voyage: Voyage, report: Report) -> tuple[Event, ...]:
    """Drop and report the rows that can't be carried out, such as a second hold of one box."""
    sources = {action.source for event in events for action in event.actions}
    refused = set()
    try:
        check_voyage(replace(voyage, events=(*voyage.events, *events)))
    except InputError as error:
        for problem in error.problems:
            if problem.source and problem.source in sources:
                report.problem(problem.message, problem.source.row)
                refused.add(problem.source)
    kept = []
    for event in events:
        actions = tuple(action for action in event.actions if action.source not in refused)
        if actions or not event.actions:
            kept.append(replace(event, actions=actions))
    return tuple(kept)


class _ChangeReader(CargoReader):
    """Turns the rows of a changes file into actions on a voyage's boxes."""

    def __init__(self, table: InputTable, report: Report, voyage: Voyage) -> None:
        super().__init__(table, report, voyage.ports, voyage.box_ids, voyage.sailed)
        self.known = {id_key(box.id): box for box in listed_boxes(voyage)}
        self.boxes_left -= len(self.known)

    def port(self, row: InputRow) -> str:
        """Return the row's call. Where the row leaves that open, its box settles it."""
        text = row.cells.get("port") or row.cells.get("origin") or self.options.origin
        box = self.known.get(id_key(container_id(row.cells.get("container", ""))))
        if box and (not text or may_mean_call(text, box.origin)):
            return box.origin
        terminals = self.terminals(row)
        call = self.ports.loading(text or self.text(row, "port"), terminals[0])
        bound_for = self.ports.on_route(row.cells.get("destination", "-"), terminals[1])
        if bound_for and not split_call(text or "")[1]:
            return (pair_of_calls(self.ports.route, call_port(call), bound_for) or (call,))[0]
        return call

    def _flow(self, row: InputRow, origin: str | None) -> tuple[str, str]:
        """Return the event's own call, and the next one at the row's destination."""
        call, terminal = origin or self.port(row), self.terminals(row)[1]
        ends = numbered_call(call), self.text(row, "destination")
        return pair_of_calls(self.ports.route, *self.ports.flow(*ends, ("", terminal))) or ends

    def stage(self, row: InputRow) -> int:
        """Return the row's stage, which is 1 in a file without stages."""
        return (
            self.whole(row, "stage", 1, _MAX_STAGE) if "stage" in self.table.layout.columns else 1
        )

    def action(self, row: InputRow, port: str) -> Action | None:
        """Return what the row does at this call; None if it is bad or changes nothing."""
        source = Source(self.report.name, row.number)
        verb, count = "", 0
        with self.report.catching(row.number):
            origin = self.ports(row.cells.get("origin", port), self.terminals(row)[0])
            if "origin" in row.cells and origin not in (port, call_port(port), f"{port}#1"):
                raise InputError(msg("reading.other_origin", origin=origin, port=port))
            number = container_id(row.cells.get("container", ""))
            wanted, count = self._verb(row)
            if wanted == "add" and id_key(number) in self.known:
                raise InputError(msg("reading.already_booked", value=number))
            if wanted == "release" or (wanted == "hold" and number):
                ids = (self._booked(number, port, count),)
                return (Hold if wanted == "hold" else Release)(ids, source=source)
            if wanted == "hold" and count:
                return self._removal(row, port, count, source)
            verb = wanted
        boxes = self.boxes(row, count, port) if verb == "add" and count else []
        self.known.update((id_key(box.id), box) for box in boxes)
        return Add(tuple(boxes), source=source) if boxes else None

    def _verb(self, row: InputRow) -> tuple[str, int]:
        """Return "hold", "release" or "add", and the number of boxes."""
        text = row.cells.get("action", "")
        change = row.cells.get("change", "")
        if not text and meaning("action", change):
            text, change = change, ""
        verb = meaning("action", text)
        if text and not verb:
            raise InputError(msg("reading.bad_action", value=shown(text)))
        if verb and not change:
            return verb, self.count(row)
        if "change" not in self.table.layout.columns:
            self.text(row, "action")
        amount = self.whole(row, "change", -MAX_BOXES, MAX_BOXES)
        if verb in ("add", "release") and amount < 0:
            raise InputError(msg("reading.action_against_change", action=text, change=amount))
        return verb or ("hold" if amount < 0 else "add"), abs(amount)

    def _booked(self, number: str, port: str, count: int) -> str:
        """Return the id of the box that a row names, which this call must load."""
        if not number:
            raise InputError(msg("reading.release_needs_number"))
        if count != 1:
            raise InputError(msg("reading.number_with_count", value=number, found=count))
        if not (box := self.known.get(id_key(number))):
            raise InputError(msg("reading.not_booked", value=number, port=port))
        if box.origin != port:
            raise InputError(
                msg("reading.booked_elsewhere", value=number, origin=box.origin, port=port)
            )
        return box.id

    def _removal(self, row: InputRow, port: str, count: int, source: Source) -> Remove:
        if "container" in self.table.layout.columns and not row.cells.keys() & {"count", "change"}:
            self.text(row, "container")
        _, destination = self._flow(row, port)
        weight_class = self.weights.weight_class(row)
        weight = None if weight_class else self.weights.kilograms(row, count)
        size = self.size(row, count)
        return Remove(
            destination, count, weight_class, weight, size[0] if size else None, source=source
        )
