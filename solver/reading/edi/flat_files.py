"""The bay plan that China's terminals exchange as numbered records (平台文件), as rows by field.

There is no public specification. The places in `_FIELDS` were read from public samples, but for
those in `_RECALLED`, which get a note.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from solver.domain.hazards import hazards_label, parse_hazards
from solver.reading.edi.syntax import Segment, check_group, split_segments
from solver.reading.files import check_extent
from solver.reading.report import Report, listed, refusal, shown
from solver.reading.tables.headings import RANGE_FIELDS
from solver.reading.tables.layout import Layout
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.words import tidy
from solver.text import msg

_START = re.compile(r"""(?:^|(?<=[\r\n]))[ \t"]*(?=00:[A-Z][A-Z0-9]{3,9}:)""", re.I)
_SEARCH = 5_000  # characters of mail text that may come first
_HEAD, _SHIP, _BOX, _PORTS, _HAZARD, _END = "00", "10", "50", "52", "54", "99"
_EXCESSES = ("over_front", "over_back", "over_left", "over_right", "over_height")
# The field that each place of a record gives. A blank is known, and bears on no stowage.
_FIELDS: dict[str, dict[int, str]] = {
    _HEAD: {1: ""},
    _SHIP: {1: "", 2: "", 4: "", 9: ""},
    _BOX: {
        **dict(enumerate(("container", "size_type", "empty", "position"), 1)),
        **dict(enumerate(("temperature_unit", "temperature", *RANGE_FIELDS, *_EXCESSES), 5)),
        14: "weight",
        16: "carrier",
    },
    _PORTS: {1: "origin", 3: "destination", 5: ""},
    _HAZARD: {1: "", 3: ""},
    _END: {1: ""},
}
_RECALLED = frozenset((*RANGE_FIELDS, *_EXCESSES))
_FUNCTION = 3  # in the head record. The samples have 9, which is EDIFACT's code for an original
_WITHDRAWALS = ("1", "3")
_CLASS, _UN_NUMBER = re.compile(r"[1-9](\.[1-6][A-S]?)?"), re.compile(r"(UN ?)?[0-3]\d{3}")


def is_flat_file(text: str) -> bool:
    """Say whether a head record, which names its message, starts near the top of the text."""
    return bool(_START.search(text, 0, _SEARCH))


def flat_table(text: str, encoding: str, report: Report) -> InputTable:
    """Return a row for each box of a bay plan. Any other flat file is refused by its name."""
    plan = _BayPlan(report)
    for record in _records(text, report.name):
        plan.read(record)
    plan.finish()
    layout = Layout("BAPLIE", encoding, weight_unit="kg", weight_per="box", sender=plan.sender)
    return InputTable(layout, plan.rows, iso_positions=True)


def _records(text: str, name: str) -> Iterator[Segment]:
    """Yield the records, each with its fields as the components of one element."""
    start = _START.search(text, 0, _SEARCH)
    text = text[start.end() if start else 0 :]
    # A line that starts with a record's number ends the record before it.
    text = re.sub(r"(?<![\s'])\s*[\r\n](?=\d\d:)", "'", text.rstrip() + "'")
    return split_segments(text, ":\0?'", name, most_parts=40)


class _BayPlan:
    """Gathers the records of one or more messages into rows."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.rows: list[InputRow] = []
        self.sender = ""
        self._row: InputRow | None = None
        self._port = ""
        self._start: int | None = None  # of the message that is open
        self._unknown: dict[str, dict[int, tuple[int, str]]] = {}  # by record: place, row and value

    def read(self, record: Segment) -> None:
        """Take in one record."""
        tag, fields = record.tag, [tidy(text) for text in record.elements[0]]
        if self._row:
            check_group(self._row.number, record, self.report.name)
        if tag == _HEAD:
            self._open(record)
        elif tag == _SHIP:
            self._port = record.text(0, 9)
        elif tag == _BOX:
            self._row = InputRow(record.number, {})
            self.rows.append(self._row)
            check_extent(len(self.rows), 1, self.report.name)
        elif tag == _END:
            self._close(record)
        elif tag == _HAZARD or (tag not in _FIELDS and _lists_hazard(fields)):
            self._hazard(record, fields)
        elif tag == _PORTS and (not self._row or "destination" in self._row.cells):
            self.report.problem(msg("flat_file.no_box", record=tag), record.number)
            return
        for at, text in enumerate(fields):
            if at and text:
                self._field(record, at, text)
        if tag == _PORTS and self._row and self._port:
            self._row.cells.setdefault("origin", self._port)

    def finish(self) -> None:
        """Report a missing end, and name all that was not understood."""
        if self._start is not None:
            self.report.problem(msg("flat_file.cut_short"))
        for tag, places in self._unknown.items():
            quoted = listed((f"{at} = {text}" for at, (_, text) in sorted(places.items())), 12)
            key = "flat_file.unknown_fields" if tag in _FIELDS else "flat_file.unknown_record"
            first = min(row for row, _ in places.values())
            self.report.note(msg(key, record=shown(tag), fields=quoted), first, every=True)

    def _open(self, record: Segment) -> None:
        if (kind := record.code(0, 1)) != "BAPLIE":
            key = "flat_file.manifest" if kind == "IFCSUM" else "flat_file.other_message"
            raise refusal(msg(key, value=shown(kind)), self.report.name, record.number)
        if (function := record.code(0, _FUNCTION)) in _WITHDRAWALS:
            message = msg("flat_file.withdrawal", value=function)
            raise refusal(message, self.report.name, record.number)
        if self._start is not None:
            self.report.problem(msg("flat_file.cut_short"), record.number)
        self._start, self._row, self._port = record.number, None, ""
        self.sender = record.code(0, 4)

    def _close(self, record: Segment) -> None:
        found, stated = record.number - (self._start or 1) + 1, record.text(0, 1)
        if stated.lstrip("0") != str(found):
            note = msg("flat_file.count", stated=shown(stated), found=found)
            self.report.note(note, record.number)
        self._start, self._row = None, None

    def _field(self, record: Segment, at: int, text: str) -> None:
        field, row = _FIELDS.get(record.tag, {}).get(at), self._row
        if field is None:
            self._unknown.setdefault(record.tag, {}).setdefault(at, (record.number, text))
            if row and record.tag != _HAZARD and len(text) > 1:
                row.remarks += (text,)
        elif field and row:
            unit = " kg" if field == "weight" else " cm" if field in _EXCESSES else ""
            row.cells[field] = text + unit * text[-1].isdigit()
            if field in _RECALLED and text.strip("0."):
                self.report.note_default(msg("flat_file.recalled"), row.number)

    def _hazard(self, record: Segment, fields: list[str]) -> None:
        """Make the box dangerous whatever the record holds, so that none is ever dropped."""
        if not self._row:
            self.report.problem(msg("flat_file.no_box", record=shown(record.tag)), record.number)
            return
        name, number = record.code(0, 1), record.code(0, 3)
        number = number if _UN_NUMBER.fullmatch(number) else ""
        hazards = parse_hazards(f"{name if len(name) < 12 else ''} {number}")
        self._row.hazards += hazards
        note = msg("flat_file.hazard", value=shown(":".join(fields)), hazard=hazards_label(hazards))
        self.report.note(note, record.number, every=True)


def _lists_hazard(fields: list[str]) -> bool:
    """Say whether a record of another number has a class and a UN number, where 54 has them."""
    return len(fields) > 3 and bool(_CLASS.fullmatch(fields[1]) and _UN_NUMBER.fullmatch(fields[3]))
