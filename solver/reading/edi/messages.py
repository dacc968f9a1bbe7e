"""An EDIFACT file's messages as a cargo list, or as changes to an earlier one."""

from __future__ import annotations

from dataclasses import replace

from solver.reading.edi.equipment import ISO, PLACES, Equipment
from solver.reading.edi.iftmin import OrderMessage
from solver.reading.edi.orders import BoxEntry, Order, OrderTable, Verb
from solver.reading.edi.syntax import Segment, check_group, segments
from solver.reading.files import check_extent
from solver.reading.report import Report, listed, refusal, shown
from solver.reading.tables.layout import Layout
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.calls import Passage
from solver.reading.values.containers import id_key
from solver.reading.values.remarks import remark_topics
from solver.text import msg

_DISCHARGE_ORDERS = ("43", "118")  # document codes in BGM
# The functions of a message, in BGM.
_CANCELLATION, _ADDITION, _DELETION, _CHANGE, _REPLACEMENT, _DUPLICATE = "123457"
_VERBS: dict[str, Verb] = {
    _CANCELLATION: "delete",
    _DELETION: "delete",
    _ADDITION: "add",
    _CHANGE: "change",
}
_TEST_INDICATOR = 11  # its place in UNB
_EQUIPMENT_COUNT = "16"  # in CNT


def edi_table(text: str, encoding: str, report: Report) -> InputTable:
    """Return a cargo list: the boxes that the messages leave standing, or their orders."""
    every = _messages(text, report)
    if not every:
        return InputTable(Layout("text", encoding), [])
    messages = [message for message in every if isinstance(message, _EdiMessage)]
    if not messages:
        table = _order_table(every, encoding)
        if (first := table.orders[0]).verb != "add":
            raise refusal(msg("orders.update_as_list"), report.name, first.start)
        return table
    rows, last = _standing_rows(messages, report), messages[-1]
    counted = {group.position_code for m in messages for group in m.groups if group.kind} - {""}
    amends = all(message.function in _VERBS for message in messages)
    return InputTable(
        replace(_layout(last, encoding), amends=amends),
        rows,
        passage=last.passage,
        iso_codes=last.kind == "BAPLIE",
        iso_positions=counted == {ISO} if counted and rows else None,
    )


def update_table(text: str, encoding: str, report: Report) -> InputTable:
    """Return messages that add to, change or cancel an earlier file. A load list is refused."""
    messages = _messages(text, report)
    table = _order_table(messages, encoding) if messages else None
    if not table or any(order.verb == "add" for order in table.orders):
        raise refusal(msg("reading.edi_is_cargo"), report.name)
    return table


def _order_table(messages: list[_Message], encoding: str) -> OrderTable:
    orders = tuple(message.order() for message in messages)
    rows = [entry.row for order in orders for entry in order.boxes if entry.verb != "delete"]
    layout = _layout(messages[-1], encoding)
    return OrderTable(layout, rows, iso_codes=layout.format != "COPRAR", orders=orders)


def _layout(message: _Message, encoding: str) -> Layout:
    return Layout(message.kind, encoding, weight_unit="kg", weight_per="box", sender=message.sender)


def _messages(text: str, report: Report) -> list[_Message]:
    """Split the text into messages, and report any that lacks its start or its end."""
    messages: list[_Message] = []
    message: _Message | None = None
    groups, opened, sender = 0, 0, ""
    for segment in segments(text, report.name):
        if segment.tag == "UNB" and not message:
            sender = segment.code(2)
            if segment.code(_TEST_INDICATOR) == "1":
                report.note(msg("orders.test_message"), segment.number)
        elif segment.tag == "UNH":
            if message:
                report.problem(msg("reading.edi_cut_short"), segment.number)
            groups += len(messages[-1].groups) if messages else 0
            kind = OrderMessage if _kind(segment, report.name) == "IFTMIN" else _EdiMessage
            message = kind(segment, sender, report)
            if messages and type(messages[0]) is not kind:
                raise refusal(msg("orders.mixed"), report.name, segment.number)
            messages.append(message)
        elif message and segment.tag == "UNT":
            count = segment.number - message.start + 1
            if segment.text(1).lstrip("0") != str(count):
                note = msg("reading.edi_count", stated=shown(segment.text(1)), found=count)
                report.note(note, segment.number)
            message = None
        elif message:
            before = len(message.groups)
            message.read(segment)
            opened = segment.number if len(message.groups) > before else opened
            check_group(max(opened, message.start), segment, report.name)
            check_extent(groups + len(message.groups), 1, report.name)
        elif segment.tag == "EQD" and messages:
            report.problem(msg("reading.edi_no_start"), segment.number)
    if message or not messages:
        report.problem(msg("reading.edi_cut_short" if messages else "reading.edi_no_start"))
    return messages


def _standing_rows(messages: list[_EdiMessage], report: Report) -> list[InputRow]:
    """Apply each message to the earlier ones, and return the rows that remain."""
    earlier: list[_EdiMessage] = []
    for message in messages:
        message.rows = [row for group in message.groups if (row := group.finished())]
        function, at = message.function, message.start
        if function in (_CANCELLATION, _DELETION):
            if not earlier:
                boxes = listed(filter(None, map(_number, message.rows)), 10)
                named = msg("reading.edi_cancels_boxes", boxes=boxes)
                raise refusal(named if boxes else msg("reading.edi_withdrawal"), report.name, at)
            _withdraw(message, earlier, report)
            continue
        if function in (_REPLACEMENT, _DUPLICATE):
            if old := message.refers_to(earlier):
                earlier.remove(old)
                report.note(msg("reading.edi_replaced", first=old.start, count=len(old.rows)), at)
            elif function == _REPLACEMENT:
                report.note(msg("reading.edi_replaces_other"), at)
        elif function == _CHANGE and (changed := _take_out(message.rows, earlier)):
            report.note(msg("reading.edi_changed", value=listed(changed, 10)), at)
        elif function in (_ADDITION, _CHANGE) and not earlier:
            report.note(msg("reading.edi_amendment"), at)
        earlier.append(message)
    return [row for message in earlier for row in message.rows]


def _withdraw(message: _EdiMessage, earlier: list[_EdiMessage], report: Report) -> None:
    """Take out the boxes that a message deletes, or the whole message that it cancels."""
    old = message.refers_to(earlier)
    if old and (message.function == _CANCELLATION or not message.rows):
        earlier.remove(old)
        note = msg("reading.edi_cancelled", first=old.start, count=len(old.rows))
        report.note(note, message.start)
        return
    if deleted := _take_out(message.rows, earlier):
        report.note(msg("reading.edi_deleted", value=listed(deleted, 10)), message.start)
    unmatched = [row.number for row in message.rows if _number(row) not in deleted]
    for number in unmatched if message.rows else [message.start]:
        report.problem(msg("reading.edi_deletes_unknown"), number)


def _take_out(rows: list[InputRow], earlier: list[_EdiMessage]) -> list[str]:
    """Remove the boxes with these rows' numbers from earlier messages, and return the numbers."""
    numbers = set(map(_number, rows)) - {""}
    found = []
    for message in earlier:
        found += [_number(row) for row in message.rows if _number(row) in numbers]
        message.rows = [row for row in message.rows if _number(row) not in numbers]
    return found


def _number(row: InputRow) -> str:
    return id_key(row.cells.get("container", ""))


class _EdiMessage:
    """One message: its header, and a group of segments for each box."""

    def __init__(self, opening: Segment, sender: str, report: Report) -> None:
        self.sender = sender
        self.kind = _kind(opening, report.name)
        self.start = opening.number
        self.report = report
        self.header = Equipment(opening.number, report)
        self.groups: list[Equipment] = []
        self.rows: list[InputRow] = []
        self.function = self.document = self.voyage = self.previous = ""
        self.reference = opening.code(1)
        self.passage: Passage | None = None

    def read(self, segment: Segment) -> None:
        """Hand a segment to the header or to the box that it belongs to."""
        tag, qualifier = segment.tag, segment.code(1)
        if self._opens_group(tag, qualifier):
            defaults = self.header if self.kind == "COPRAR" else None
            self.groups.append(Equipment(segment.number, self.report, defaults))
        if tag == "CNT":
            self._check_count(segment)
        elif self.groups:
            self.groups[-1].read(segment)
        else:
            self._read_header(segment)

    def order(self) -> Order:
        """Return the message as a change to boxes that are known by their numbers."""
        verb = _VERBS.get(self.function, "add")
        rows = [row for group in self.groups if (row := group.finished())]
        if verb == "delete" and not rows:
            raise refusal(msg("reading.edi_withdrawal"), self.report.name, self.start)
        entries = [BoxEntry(row, verb) for row in rows]
        return Order(self.start, "change" if self.function in _VERBS else "add", entries)

    def refers_to(self, earlier: list[_EdiMessage]) -> _EdiMessage | None:
        """Return the earlier message that this names, or else the last one for the same call."""
        latest = earlier[::-1]
        if self.previous:
            named = [m for m in latest if m.document == self.previous]
            named += [m for m in latest if m.reference == self.previous]
            if named:
                return next((m for m in named if m.call == self.call), named[0])
        same_call = [m for m in latest if m.call == self.call]
        return next(
            (m for m in same_call if m.document == self.document), next(iter(same_call), None)
        )

    @property
    def call(self) -> tuple[str, ...]:
        """What two messages about the same call have in common."""
        cells = self.header.cells
        return self.kind, self.voyage, *(cells.get(f, "") for f in ("origin", "carrier"))

    def _opens_group(self, tag: str, qualifier: str) -> bool:
        if self.kind == "BAPLIE" and tag == "LOC":
            return qualifier == "147"
        # A second EQD in a BAPLIE cell is a box with no ports of its own, and is reported so.
        return tag == "EQD" and (
            self.kind == "COPRAR" or not self.groups or bool(self.groups[-1].kind)
        )

    def _read_header(self, segment: Segment) -> None:
        tag, qualifier = segment.tag, segment.code(1)
        if tag == "BGM":
            self.document, self.function = segment.code(2), segment.code(3).lstrip("0")
            if self.kind == "COPRAR" and qualifier in _DISCHARGE_ORDERS:
                self.report.note(msg("reading.edi_discharge"), segment.number)
        elif tag == "RFF" and qualifier == "ACW":
            self.previous = segment.code(1, 1)
        elif tag == "LOC" and qualifier == "5" and self.kind == "BAPLIE":
            self.header.cells["origin"] = segment.code(2)
        elif tag == "LOC" and qualifier == "61" and self.kind == "BAPLIE":
            leaves = self.header.cells.get("origin", "")
            self.passage = Passage(leaves, segment.code(2), segment.code(3))
        elif tag == "FTX" and qualifier not in ("ABS", "HAN"):
            if self.kind == "COPRAR" and remark_topics(text := " ".join(segment.texts(4))):
                self.report.note(msg("reading.edi_header_text", value=shown(text)), segment.number)
        elif tag in ("TDT", "NAD", "FTX") or (tag == "LOC" and qualifier in PLACES):
            self.voyage = segment.code(2) if tag == "TDT" and qualifier == "20" else self.voyage
            self.header.read(segment)

    def _check_count(self, segment: Segment) -> None:
        stated = segment.text(1, 1)
        boxes = sum(int(g.cells["count"]) if g.counted else 1 for g in self.groups if g.kind)
        found = {str(boxes), str(sum(bool(group.kind) for group in self.groups))}
        if segment.code(1) == _EQUIPMENT_COUNT and stated.lstrip("0") not in found | {""}:
            note = msg("reading.edi_box_count", stated=shown(stated), found=boxes)
            self.report.note(note, segment.number)


_Message = _EdiMessage | OrderMessage


def _kind(header: Segment, name: str) -> str:
    """Return "COPRAR", "BAPLIE" or "IFTMIN". Any other message or version is refused."""
    kind, directory, version = header.code(2), header.code(2, 2), header.code(2, 4)
    known = directory in ("911", "95B") and not version.startswith("SMDG3")
    inland = version.startswith("BICS") or (directory == "01A" and not version)
    if kind == "COPRAR" or (kind == "BAPLIE" and known) or (kind == "IFTMIN" and inland):
        return kind
    found = shown(":".join(header.elements[2]) if kind else "")
    raise refusal(msg("reading.edi_version", value=found), name, header.number)
