"""IFTMIN-BICS (D.01A), the transport order that a Rhine operator sends to a ship.

It follows the message implementation guide of Bureau Telematica Binnenvaart.
"""

from __future__ import annotations

import re

from solver.domain import InputError
from solver.domain.box import AttachedUnit
from solver.reading.edi.equipment import Equipment
from solver.reading.edi.orders import BoxEntry, GoodsEntry, Order, Verb
from solver.reading.edi.syntax import Segment
from solver.reading.report import Report, listed, refusal, shown
from solver.reading.values.quantities import KG_PER_UNIT
from solver.reading.values.words import meaning, tidy
from solver.text import msg

# The function in BGM. The guide has no replacement or duplicate, but EDIFACT does.
_FUNCTIONS: dict[str, Verb] = {"9": "add", "4": "change", "1": "delete", "5": "add", "7": "add"}
_REPLACING = ("5", "7")
_CHANGES: dict[str, Verb] = {"2": "add", "3": "delete", "4": "change"}  # in FTX+CHG
# The flags that FTX+CHG sums up for a box, each with what it restates.
_RESTATES = {
    2: ("weight_kg",),
    4: ("overhang",),
    16: ("reefer", "temperature"),
    32: ("handling",),
    64: ("stowage", "no_overstow"),
    128: ("bundle",),
}
_GOODS_BOXES, _GOODS_HAZARDS = 8, 32  # and those for a goods item
_HEADER_PORTS = {"88": "origin", "7": "destination"}  # in LOC
_TERMINALS = {"PW": "origin", "DP": "destination"}  # in NAD
_ORDER_NUMBERS = ("TON", "CN")  # in RFF
_LOCODE_LENGTH = 5
_BARGE = "BR"  # in EQA: the barge of a convoy that is to carry the box
_HANDLING_CODES = ("SCY", "SCN", "CCY", "CCN", "CF0", "CF1", "CF2")  # in FTX+HAN
_MECHANICAL_COOLING = "CF2"
# The codes in FTX+SIN. Those for the top of a stack are planned for, and the rest passed on.
_ON_TOP = ("TS", "NO", "OT", "UT")
_DRY_REEFER = "DR"
STOWAGE_CODES = (
    *("AB", "OD", "UD", "UW", "EO", "OP", "KC", "AL", "BC"),
    *("AF", "BD", "DM", "SW", "ER", "DR", "HT", "DO", "MB"),
)
_MOST_KG = 1_000_000  # of one goods item in one box


class OrderMessage:
    """One IFTMIN: its header, its goods items, and then a group of segments for each box."""

    kind = "IFTMIN"

    def __init__(self, opening: Segment, sender: str, report: Report) -> None:
        self.start, self.sender, self.report = opening.number, sender, report
        self.groups: list[_BoxGroup | _GoodsGroup] = []
        self._function = self._document = self._previous = ""
        self._voyage = opening.code(3)
        self._numbers: list[str] = []
        self._ports: dict[str, str] = {}
        self._count: Segment | None = None

    def read(self, segment: Segment) -> None:
        """Hand a segment to the header, or to the goods or box that it belongs to."""
        if segment.tag == "GID":
            self.groups.append(_GoodsGroup(segment, self.report))
        elif segment.tag == "EQD":
            self.groups.append(_BoxGroup(segment, self.report))
        elif segment.tag == "CNT":
            self._count = segment if segment.code(1) == "16" else self._count
        elif self.groups:
            with self.report.catching(segment.number):
                self.groups[-1].read(segment)
        else:
            self._read_header(segment)

    def order(self) -> Order:
        """Return what the whole message says. Raises InputError if it doesn't say what it is."""
        if not (verb := _FUNCTIONS.get(self._function)):
            message = msg("orders.bad_function", value=shown(self._function))
            raise refusal(message, self.report.name, self.start)
        boxes = [group for group in self.groups if isinstance(group, _BoxGroup)]
        stated = self._count.text(1, 1) if self._count else ""
        # An update may count the boxes of its whole order.
        if self._count and verb == "add" and stated.lstrip("0") != str(len(boxes)).lstrip("0"):
            note = msg("reading.edi_box_count", stated=shown(stated), found=len(boxes))
            self.report.note(note, self._count.number)
        if len(barges := {group.barge for group in boxes} - {""}) > 1:
            self.report.note(msg("orders.convoy", barges=listed(sorted(barges), 6)), self.start)
        entries = (group.entry(verb, self._ports) for group in boxes)
        return Order(
            self.start,
            verb,
            [entry for entry in entries if entry],
            [group.entry(verb) for group in self.groups if isinstance(group, _GoodsGroup)],
            (self._document or f"#{self.start}", *filter(None, (*self._numbers, self._voyage))),
            self._previous,
            self._function in _REPLACING,
        )

    def _read_header(self, segment: Segment) -> None:
        tag, qualifier = segment.tag, segment.code(1)
        if tag == "BGM":
            self._document, self._function = segment.code(2), segment.code(3).lstrip("0")
        elif tag == "RFF" and qualifier == "ACW":
            self._previous = segment.code(1, 1)
        elif tag == "RFF" and qualifier in _ORDER_NUMBERS:
            self._numbers.append(segment.code(1, 1))
        elif tag == "LOC" and qualifier in _HEADER_PORTS:
            self._ports[_HEADER_PORTS[qualifier]] = segment.code(2)
        elif tag == "NAD" and qualifier == "MS":
            self.sender = self.sender or segment.code(2)
        elif tag == "DGS":
            self.report.problem(msg("orders.hazard_in_header"), segment.number)
        elif tag not in ("RFF", "TDT", "DTM", "NAD"):
            Equipment(segment.number, self.report).unread(segment)


def _change(segment: Segment) -> tuple[int, Verb]:
    """Return the flags and the kind of change in an FTX+CHG."""
    flags, kind = segment.text(4), segment.text(4, 1)
    if not re.fullmatch("[0-9]{0,6}", flags) or kind not in _CHANGES:
        raise InputError(msg("orders.bad_change", value=shown(f"{flags}:{kind}")))
    return int(flags or 0), _CHANGES[kind]


class _GoodsGroup:
    """Gathers a GID segment and those after it."""

    def __init__(self, opening: Segment, report: Report) -> None:
        self._goods = GoodsEntry(opening.number, opening.text(1).lstrip("0"), "change")
        self._details = Equipment(opening.number, report)
        self._flags = 0
        self._box: str | None = None

    def read(self, segment: Segment) -> None:
        goods, tag, qualifier = self._goods, segment.tag, segment.code(1)
        if tag == "FTX" and qualifier == "CHG":
            self._flags, goods.verb = _change(segment)
        elif tag == "FTX" and qualifier == "AAA":
            goods.name = tidy(segment.text(4))
        elif tag == "SGP":
            self._box = qualifier
            goods.weights.setdefault(qualifier, None)
        elif tag == "MEA" and self._box is not None and not self._details.row.hazards:
            goods.weights[self._box] = (goods.weights[self._box] or 0) + _kilograms(segment)
        elif tag == "DGS" or (tag == "FTX" and qualifier == "AAD"):
            self._details.read(segment)
        elif tag not in ("DOC", "DTM"):
            self._details.unread(segment)

    def entry(self, of_message: Verb) -> GoodsEntry:
        goods = self._goods
        goods.verb = goods.verb if of_message == "change" else of_message
        goods.hazards = self._details.row.hazards
        goods.restates_boxes = bool(self._flags & _GOODS_BOXES)
        goods.restates_hazards = bool(self._flags & _GOODS_HAZARDS or goods.hazards)
        return goods


def _kilograms(segment: Segment) -> int:
    amount, unit = segment.text(3, 1).replace(",", "."), meaning("unit", segment.code(3) or "KGM")
    if unit and re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", amount):
        return min(round(float(amount) * float(KG_PER_UNIT[unit])), _MOST_KG)
    raise InputError(msg("orders.bad_weight", value=shown(":".join(segment.texts(3)))))


class _BoxGroup:
    """Gathers an EQD segment and those after it. Most are read as a COPRAR's are."""

    def __init__(self, opening: Segment, report: Report) -> None:
        self.barge = ""
        self._report = report
        self._box = Equipment(opening.number, report)
        self._box.read(opening)
        self._references: dict[str, str] = {}
        self._flags = 0
        self._verb: Verb | None = None
        self._restated: set[str] = set()
        self._unclear = False

    def read(self, segment: Segment) -> None:
        tag, qualifier, box = segment.tag, segment.code(1), self._box
        if tag == "RFF":
            self._references.setdefault(qualifier, segment.code(1, 1))
        elif tag == "NAD" and qualifier in _TERMINALS:
            end, code = _TERMINALS[qualifier], segment.code(2)
            box.fill(end, code[:_LOCODE_LENGTH])
            box.fill(f"{end}_terminal", code[_LOCODE_LENGTH:].strip())
        elif tag == "EQA" and qualifier == _BARGE:
            self.barge = segment.code(2)
        elif tag == "EQA":
            box.row.attached += (AttachedUnit(tidy(segment.text(2)), qualifier),)
        elif tag == "FTX" and qualifier == "CHG":
            self._unclear = True  # a change that can't be read must not be taken for another
            self._flags, self._verb = _change(segment)
            self._unclear = False
        elif tag == "FTX" and qualifier == "SIN":
            self._restated.update(_RESTATES[64])
            for text in (segment.text(3), *segment.texts(4)):
                self._stowage(tidy(text))
        elif tag == "FTX" and qualifier == "HAN" and segment.code(3) in _HANDLING_CODES:
            self._restated.add("handling")
            if segment.code(3) == _MECHANICAL_COOLING:
                box.fill("reefer", "yes")
            box.row.handling += (segment.code(3),)
            box.instruct("", tidy(" ".join(segment.texts(4))))
        else:
            box.read(segment)

    def _stowage(self, text: str) -> None:
        codes = re.split(r"[ ,;/]+", text.upper())
        if not all(code in STOWAGE_CODES or code in _ON_TOP for code in codes):
            self._box.instruct("", text)
            return
        for code in codes:
            if code in _ON_TOP:
                self._box.fill("no_overstow", "yes")
                continue
            self._box.row.handling += (code,)
            if code == _DRY_REEFER:
                self._box.fill("reefer", "no")
            else:
                note = msg("orders.passed_on", code=code, meaning=msg(f"orders.stow_{code}"))
                self._report.note_default(note, self._box.row.number)

    def entry(self, of_message: Verb, ports: dict[str, str]) -> BoxEntry | None:
        if self._unclear or not (row := self._box.finished()):
            return None
        verb = (self._verb or "change") if of_message == "change" else of_message
        reference = self._references.get("ABO", "")
        if row.cells.get("container", "").upper() == reference:
            row.cells.pop("container", None)
        if verb == "add":
            row.cells |= {end: port for end, port in ports.items() if end not in row.cells}
        flagged = (name for flag, own in _RESTATES.items() if self._flags & flag for name in own)
        restated = frozenset((*self._restated, *flagged))
        bundle = self._references.get("BU", "")
        return BoxEntry(row, verb, reference, restated, bundle, known=self._verb == "change")
