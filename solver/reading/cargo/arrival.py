"""The arrival condition, from a BAPLIE, a list with positions, or an earlier voyage."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from solver.domain import (
    Box,
    InputError,
    Placement,
    Problem,
    Source,
    Vessel,
    Voyage,
    arrival_from,
    call_port,
)
from solver.domain.arrival import aboard_on_leaving
from solver.domain.calls import on_flow
from solver.reading.cargo.numbering import Numbering
from solver.reading.cargo.route import checked_route
from solver.reading.cargo.slots import in_slots, placed_boxes
from solver.reading.cargo.terminals import merging_notes
from solver.reading.report import Report, listed
from solver.reading.tables.detection import read_table
from solver.reading.tables.headings import ARRIVAL
from solver.reading.tables.layout import Layout, LayoutError, ReadOptions, ReadResult
from solver.reading.tables.rows import InputRow
from solver.reading.values.calls import Passage, PortNames, on_calls
from solver.reading.values.ports import match_port, port_key, split_terminal
from solver.text import msg

_JSON = re.compile(rb"[\xef\xbb\xbf\xfe\xff\s\x00]*\{")


@dataclass(frozen=True)
class ArrivalList(ReadResult):
    """The boxes that are aboard as a voyage begins, each in its slot."""

    placements: tuple[Placement, ...]
    suggested: Numbering | None = None  # fits every position, where the one that was used doesn't
    name: str = ""
    earlier: Voyage | None = field(default=None, repr=False)  # if it is taken from that voyage
    passage: Passage | None = None  # a BAPLIE's
    ahead: tuple[str, ...] = ()  # the calls that the earlier voyage had yet to make
    five_foot: tuple[Placement, ...] = ()  # the other reading, where the bays may be 5 ft ones
    refused: tuple[InputRow, ...] = field(default=(), compare=False, repr=False)  # with a problem

    @property
    def _ended_at(self) -> str | None:
        """The last call of an earlier voyage, if this is her state on reaching it."""
        return self.earlier.ports[-1] if self.earlier and not self.ahead else None

    @property
    def to_discharge(self) -> tuple[Box, ...]:
        """The boxes whose destinations the route should take in, as an earlier voyage had them due.

        Those for an earlier voyage's last port are left out, as that port may lie behind.
        """
        behind = call_port(self._ended_at) if self._ended_at else None
        due = {call_port(call): at for at, call in reversed([*enumerate(self.ahead)])}
        boxes = (box for box, _ in self.placements if box.destination != behind)
        return tuple(sorted(boxes, key=lambda box: due.get(box.destination, 0)))

    def on_route(self, ports: Sequence[str]) -> ArrivalList:
        """Return the list in the route's spelling of ports, with a note on any that it lacks."""
        names, report = PortNames(checked_route(ports)), Report(self.name)
        placements = self.placements
        if (last := self._ended_at) and _port_key_of(last) != _port_key_of(names.route[0]):
            placements = tuple(p for p in placements if p.box.destination != call_port(last))
            gone = len(self.placements) - len(placements)
            report.note(msg("arrival.discharged", count=gone, port=last, first=names.route[0]))
        routed = tuple(Placement(_on_calls(box, names), slot) for box, slot in placements)
        unsure = Counter(
            new.destination
            for (old, _), (new, _) in zip(placements, routed, strict=True)
            if not (old.destination_terminal or names.on_route(old.destination))
        )
        for call in filter(names.on_route, unsure):
            report.note(msg("arrival.first_terminal", count=unsure[call], call=call))
        leaving = (on_flow(box, ("", box.destination)) for box, _ in placements)
        for note in merging_notes(leaving, (on_flow(b, ("", b.destination)) for b, _ in routed)):
            if dict(note.values)["call"] not in unsure:
                report.note(note)
        bound = Counter(box.destination for box, _ in routed)
        for port, count in bound.items():
            if not match_port(port, names.route):
                report.note(msg("arrival.off_route", count=count, port=port))
        return replace(self, placements=routed, notes=self.notes + report.notes)


def read_arrival(
    data: bytes,
    name: str,
    vessel: Vessel,
    options: ReadOptions | None = None,
    *,
    ports: Sequence[str] = (),
    numbering: Numbering | None = None,
    mended: Mapping[int, Mapping[str, str]] | None = None,
) -> ArrivalList:
    """Read what is aboard as a voyage begins. Bad rows are left out and listed in `problems`.

    `mended` has cells to read in place of the file's, by row number and field.
    """
    numbering = numbering or Numbering()
    if _JSON.match(data):
        arrival = from_voyage(_earlier_voyage(data, name), None, name, vessel, numbering)
    else:
        arrival = _from_table(data, name, vessel, options or ReadOptions(), numbering, mended or {})
    return arrival.on_route(ports) if ports else arrival


def from_voyage(
    earlier: Voyage, call: str | None, name: str, vessel: Vessel, numbering: Numbering
) -> ArrivalList:
    """Take what is aboard as an earlier voyage leaves a call, or with None as it ends."""
    report = Report(name)
    try:
        aboard = aboard_on_leaving(earlier, call) if call else arrival_from(earlier)
    except InputError as error:
        raise InputError(*(Problem(p.message, Source(name)) for p in error.problems)) from None
    if earlier.vessel.name != vessel.name:
        report.note(msg("arrival.other_ship", other=earlier.vessel.name, ship=vessel.name))
    placements, suggested = in_slots([(None, *p) for p in aboard], vessel, numbering, report)
    ahead = earlier.ports[earlier.ports.index(call) + 1 :] if call else ()
    arrival = _arrival(report, Layout("JSON"), placements, suggested)
    return replace(arrival, earlier=earlier, ahead=ahead)


def _from_table(
    data: bytes,
    name: str,
    vessel: Vessel,
    options: ReadOptions,
    numbering: Numbering,
    mended: Mapping[int, Mapping[str, str]],
) -> ArrivalList:
    report = Report(name)
    table = read_table(data, ARRIVAL, options, report)
    rows = {row.number: row for row in table.rows}
    for number in mended.keys() & rows.keys():
        if "weight" in mended[number]:
            rows[number].cells.pop("vgm", None)
        rows[number].cells |= mended[number]
    placed = any("position" in row.cells for row in table.rows)
    if table.layout.format in ("COPRAR", "IFTMIN") and not placed:
        raise LayoutError(table.layout, Problem(msg("arrival.coprar"), Source(name)))
    placements, suggested, layout, five_foot = placed_boxes(table, vessel, numbering, report)
    arrival = _arrival(report, layout, placements, suggested)
    at_fault = [rows.get(p.source.row or 0) if p.source else None for p in arrival.problems]
    return replace(
        arrival,
        problems=tuple(map(_with_its_box, arrival.problems, at_fault)),
        refused=tuple({row.number: row for row in at_fault if row}.values()),
        passage=table.passage,
        five_foot=five_foot,
    )


def _with_its_box(problem: Problem, row: InputRow | None) -> Problem:
    """Name a row's box and position: in a BAPLIE, a row's number is hard to find."""
    names = [row.cells[key] for key in ("container", "position") if key in row.cells] if row else []
    if not names or problem.message.key.startswith(("arrival.", "voyage.")):  # these name them
        return problem
    return replace(
        problem, message=msg("arrival.of_box", box=listed(names), problem=problem.message)
    )


def _arrival(
    report: Report, layout: Layout, placements: tuple[Placement, ...], suggested: Numbering | None
) -> ArrivalList:
    if not placements and not report.problems:
        report.note(msg("arrival.empty"))
    return ArrivalList(report.problems, report.notes, layout, placements, suggested, report.name)


def _earlier_voyage(data: bytes, name: str) -> Voyage:
    # Imported here because both packages read vessels with this one.
    from solver.checking import require_checked
    from solver.storage.document import FORMAT, read_voyage_file
    from solver.writing import read_plan_json

    if f'"{FORMAT}"'.encode() in data.replace(b"\x00", b""):
        return read_voyage_file(data, name)[1]
    voyage = read_plan_json(data, name)
    require_checked(voyage)
    return voyage


def _port_key_of(call: str) -> str:
    return port_key(split_terminal(call)[0])


def _on_calls(box: Box, names: PortNames) -> Box:
    """Spell a box's ports as the route does. It leaves at the first call that can take it."""
    origin = box.origin and (names.on_route(box.origin, box.origin_terminal) or box.origin)
    destination = names.on_route(box.destination, box.destination_terminal)
    if not (destination or box.destination_terminal or split_terminal(box.destination)[1]):
        destination = next(iter(names.terminals_of(box.destination)), None)
    return on_calls(box, (origin, destination or box.destination))
