"""BAPLIE 1.5 to 2.2 and COPRAR as a cargo list, one row for each equipment group."""

from __future__ import annotations

from solver.reading.edifact import Segment, segments
from solver.reading.files import check_extent
from solver.reading.layout import Layout
from solver.reading.quantities import Exact
from solver.reading.report import Report, refusal, shown
from solver.reading.rows import Row, Table
from solver.reading.words import tidy
from solver.text import msg

_PLACES = {"9": "origin", "6": "origin", "11": "destination", "12": "destination"}
_WEIGHTS = {"WT": "weight", "G": "weight", "AET": "weight", "VGM": "vgm"}
_CUSTOMS = {"63": "yes", "72": "yes", "73": "no"}
_DISCHARGE_ORDERS = ("43", "118")
_WITHDRAWALS = ("1", "3")  # BGM functions: cancellation, deletion
_AMENDMENTS = ("2", "4")  # addition, change


def edi_table(text: str, encoding: str, report: Report) -> Table:
    rows: list[Row] = []
    message: _Message | None = None
    kind = ""
    for segment in segments(text, report.name):
        if segment.tag == "UNH":
            if message:
                report.problem(msg("reading.edi_cut_short"), segment.number)
            kind = _kind(segment, report.name)
            message = _Message(kind, segment.number, rows, report)
        elif message and segment.tag == "UNT":
            count = segment.number - message.start + 1
            if segment.text(1).lstrip("0") != str(count):
                stated = shown(segment.text(1))
                report.note(msg("reading.edi_count", stated=stated, found=count), segment.number)
            message = None
        elif message:
            message.read(segment)
    if message or not kind:
        report.problem(msg("reading.edi_cut_short"))
    cargo = []
    for row in rows:
        equipment = row.cells.pop("equipment", "")
        if equipment not in ("", "CN"):
            report.problem(msg("reading.edi_not_container", value=shown(equipment)), row.number)
        elif equipment or row.cells.keys() & {"weight", "vgm"}:  # else a vacant cell
            cargo.append(Row(row.number, {f: c for f, c in row.cells.items() if c}))
    return Table(Layout(kind or "text", encoding, weight_unit="kg", weight_per="box"), cargo)


def _kind(header: Segment, name: str) -> str:
    kind, directory, version = header.code(2), header.code(2, 2), header.code(2, 4)
    known = directory in ("911", "95B") and not version.startswith("SMDG3")
    if kind == "COPRAR" or (kind == "BAPLIE" and known):
        return kind
    found = shown(":".join(header.elements[2]) if kind else "")
    raise refusal(msg("reading.edi_version", value=found), name, header.number)


class _Message:
    """Reads one message's segments into rows. Until the first group, `cells` is the header's."""

    def __init__(self, kind: str, start: int, rows: list[Row], report: Report) -> None:
        self.baplie = kind == "BAPLIE"
        self.start = start
        self.rows = rows
        self.report = report
        self.header: dict[str, str] = {}
        self.cells = self.header
        self.own: set[str] = set()  # the fields that the group itself has given
        self.other_carriage = False

    def read(self, segment: Segment) -> None:
        tag, qualifier = segment.tag, segment.code(1)
        if self._opens_group(tag, qualifier):
            self.cells = {f: self.header.get(f, "") for f in _PLACES.values() if not self.baplie}
            self.own, self.other_carriage = set(), False
            self.rows.append(Row(segment.number, self.cells))
            check_extent(len(self.rows), 1, self.report.name)
        if tag == "BGM":
            self._purpose(segment)
        elif tag == "TDT":
            self.other_carriage = qualifier != "20"
        elif tag == "LOC" and qualifier in _PLACES and not self.other_carriage:
            self._set(_PLACES[qualifier], segment.text(2) or segment.text(2, 3))
        elif self.cells is not self.header:
            self._detail(segment)

    def _opens_group(self, tag: str, qualifier: str) -> bool:
        if self.baplie and tag == "LOC":
            return qualifier == "147"
        # A second EQD in a BAPLIE cell is a box with no weight of its own, and is reported so.
        return tag == "EQD" and (not self.baplie or "equipment" in self.own)

    def _set(self, field: str, value: str) -> None:
        """The first value counts: later ones describe the goods or other equipment."""
        if value and field not in self.own:
            self.own.add(field)
            self.cells[field] = value if isinstance(value, Exact) else tidy(value)

    def _purpose(self, segment: Segment) -> None:
        if self.baplie:
            return
        if segment.code(3) in _WITHDRAWALS:
            raise refusal(msg("reading.edi_withdrawal"), self.report.name, segment.number)
        if segment.code(3) in _AMENDMENTS:
            self.report.note(msg("reading.edi_amendment"), segment.number)
        if segment.code(1) in _DISCHARGE_ORDERS:
            self.report.note(msg("reading.edi_discharge"), segment.number)

    def _detail(self, segment: Segment) -> None:
        tag, qualifier = segment.tag, segment.code(1)
        if tag == "EQD":
            self._set("equipment", qualifier or "CN")
            self._set("container", segment.text(2))
            self._set("size_type", segment.text(3))
            self._set("empty", "yes" if segment.code(6) == "4" else "no")
        elif tag == "EQN":
            self._set("count", segment.text(1))
        elif tag == "MEA" and "dangerous" not in self.own:
            field = _WEIGHTS.get(segment.code(2) or qualifier)
            amount = segment.text(3, 1).replace(",", ".")
            if field and amount.strip("0."):
                self._set(field, Exact(f"{amount} {segment.code(3) or 'KGM'}"))
        elif tag == "TMP":
            self._set("reefer", "yes")
        elif tag == "DGS":
            self._set("dangerous", segment.text(2) or segment.text(3) or "yes")
        elif tag == "FTX" and qualifier == "ABS":
            for code in (segment.code(3), segment.code(4)):
                if code in _CUSTOMS:
                    self.cells["hold"] = _CUSTOMS[code]
