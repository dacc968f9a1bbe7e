"""The segments about one box of an EDIFACT message, as the cells of a row."""

from __future__ import annotations

import re
from dataclasses import replace

from solver.domain.box import AttachedUnit
from solver.domain.hazards import PACKING_GROUPS, Hazard, parse_hazards
from solver.reading.edi.syntax import Segment
from solver.reading.report import Report, shown
from solver.reading.tables.headings import RANGE_FIELDS
from solver.reading.tables.rows import InputRow
from solver.reading.values.positions import parse_position
from solver.reading.values.quantities import ExactNumber
from solver.reading.values.remarks import remark_topics
from solver.reading.values.sizes import is_ambiguous, parse_size
from solver.reading.values.temperatures import parse_temperature
from solver.reading.values.words import meaning, tidy
from solver.text import msg

# Qualifiers of LOC, MEA and DIM, and the field or side that each gives.
PLACES = {"9": "origin", "6": "origin", "11": "destination", "12": "destination"}
_WEIGHTS = {
    **dict.fromkeys(("WT", "G", "AET", "AAB"), "weight"),
    **dict.fromkeys(("AAL", "AAA", "N"), "cargo"),
    "VGM": "vgm",
    "T": "tare",
}
_EXCESSES = {"5": "front", "6": "back", "7": "right", "8": "left", "9": "height", "13": "height"}
_GENERAL_EXCESS = "9"  # outside SMDG's manuals, it may give length, width and height at once
_STOPS = frozenset(("72", "74", "76"))  # customs, quarantine, other
_RELEASES = {"73": frozenset(("72",)), "78": _STOPS}  # each with the stops that it ends
_TO_BE_INSPECTED, _NOT_ACCEPTED, _LIVE_REEFER = "63", "107", "118"
ISO = "5"  # as the agency that is responsible for a code
_ADN_CODE = re.compile(r"\d?[A-Z]{1,3}\d{0,2}|1\.[1-6][A-S]")  # such as F1, 2TF or 1.4S
_NOTHING_ON_TOP = ("NO", "TS")
_NOT_TO_BE_LOADED = "LPN"
# References, dates, seals, goods and contacts: none bears on the stowage.
_HARMLESS = frozenset(("RFF", "DTM", "SEL", "GID", "GDS", "TMD", "CTA", "COM", "PIA"))


class Equipment:
    """Gathers one box's segments into a row. A COPRAR's header gives `defaults` for all."""

    def __init__(self, number: int, report: Report, defaults: Equipment | None = None) -> None:
        self.row = InputRow(number, {})
        self.cells = self.row.cells
        self.report, self.defaults = report, defaults
        self.kind = ""  # of equipment; none in a vacant cell
        self.statuses: set[str] = set(defaults.statuses) if defaults else set()
        self.position_code = ""  # says how the position is counted
        self._other_carriage = False
        self._bay = 0

    @property
    def counted(self) -> bool:
        """Whether an EQN segment gives a number of boxes."""
        return bool(re.fullmatch("[0-9]{1,6}", self.cells.get("count", "")))

    def read(self, segment: Segment) -> None:
        """Take in one segment, and note it if it is unknown and may matter."""
        if reader := _READERS.get(segment.tag):
            reader(self, segment)
        elif segment.tag not in _HARMLESS:
            self.unread(segment)

    def finished(self) -> InputRow | None:
        """Return the row, or None for a vacant cell or other equipment than a container."""
        if self.kind not in ("", "CN"):
            problem = msg("reading.edi_not_container", value=shown(self.kind))
            self.report.problem(problem, self.row.number)
            return None
        if not self.kind and not self.cells.keys() & {"weight", "vgm"}:
            return None
        if self.defaults:
            own_ports = {f"{field}_terminal" for field in self.cells}
            for field, value in self.defaults.cells.items():
                port = field.removesuffix("_terminal")
                if field not in own_ports or self.cells[port] == self.defaults.cells.get(port):
                    self.fill(field, value)
        if self.statuses & {*_STOPS, _NOT_ACCEPTED, _NOT_TO_BE_LOADED}:
            self.cells["hold"] = "yes"
        if _TO_BE_INSPECTED in self.statuses:
            self.cells["customs"] = "inspection"
        elif self.statuses & _RELEASES.keys():
            self.cells["customs"] = "released"
        return self.row

    def fill(self, field: str, value: str) -> None:
        """Fill a cell. The first value counts: later ones describe the goods or other equipment."""
        if value and field not in self.cells:
            self.cells[field] = value if isinstance(value, ExactNumber) else tidy(value)

    def unread(self, segment: Segment) -> None:
        """Name a segment that was not understood."""
        text = "+".join(":".join(parts) for parts in segment.elements)
        self.report.note(msg("reading.edi_unread", value=shown(text)), segment.number)

    def _equipment(self, segment: Segment) -> None:
        self.kind = segment.code(1) or "CN"
        number = segment.text(2)
        # A count of boxes has a sequence number in place of a container's.
        if not (number.isdigit() and (segment.code(2, 1) == "ZZZ" or len(number) < 4)):
            self.fill("container", number)
        code, text = segment.text(3), segment.text(3, 3)
        self.fill("size_type", text if code in ("", "9999") and text else code)
        self.fill("size_type_2", text if parse_size(text) else "")
        if (
            not (code or text)
            and self._bay
            and self._bay % 2 == 0
            and self.position_code in ("", ISO)
        ):
            self.fill("length", "40")
            self.report.note_default(msg("reading.edi_even_bay"), self.row.number)
        if is_ambiguous(code) and segment.code(3, 2) == ISO:
            self.fill("length", "40")
        self.fill("empty", "yes" if segment.code(6) == "4" else segment.code(6) and "no")

    def _count(self, segment: Segment) -> None:
        self.fill("count", segment.text(1))

    def _attached(self, segment: Segment) -> None:
        self.row.attached += (AttachedUnit(tidy(segment.text(2)), segment.code(1) or "CN"),)
        self.report.note_default(msg("reading.edi_attached"), self.row.number)

    def _carriage(self, segment: Segment) -> None:
        self._other_carriage = segment.code(1) != "20"

    def _place(self, segment: Segment) -> None:
        if segment.code(1) == "147":
            self.fill("position", segment.text(2))
            self.position_code = segment.code(2, 2)
            self._bay = (parse_position(segment.text(2)) or (0,))[0]
        field = PLACES.get(segment.code(1))
        if field and not self._other_carriage and field not in self.cells:
            self.fill(field, segment.text(2) or segment.text(2, 3))
            if segment.code(3, 1) != "162":  # a country
                self.fill(f"{field}_terminal", segment.text(3) or segment.text(3, 3))

    def _party(self, segment: Segment) -> None:
        if segment.code(1) == "CF" and segment.text(2):  # the box's operator, before the ship's
            self.cells["carrier"] = tidy(segment.text(2))
        elif segment.code(1) == "CA":
            self.fill("carrier", segment.text(2))

    def _measure(self, segment: Segment) -> None:
        field = _WEIGHTS.get(segment.code(2) or segment.code(1))
        amount, unit = segment.text(3, 1).replace(",", "."), segment.code(3) or "KGM"
        # After DGS, a weight is that of the goods.
        if not amount.strip("0.") or (self.row.hazards and field != "vgm"):
            return
        figure = ExactNumber(f"{amount} {unit}")
        if field:
            self.fill(field, figure)
        if self.cells.get(field or "") != figure and meaning("unit", unit):
            self.unread(segment)

    def _dimensions(self, segment: Segment) -> None:
        qualifier, unit = segment.code(1), segment.code(2) or "CMT"
        amounts = [segment.text(2, at).replace(",", ".") for at in (1, 2, 3)]
        if qualifier == _GENERAL_EXCESS and len(list(filter(None, amounts))) > 1:
            sides = ("length", "width", "height")
            excesses = {side: amount for side, amount in zip(sides, amounts, strict=True) if amount}
        elif qualifier in _EXCESSES:  # senders put the figure in any of the three places
            figure = next((a for a in amounts if a.strip("0.")), "0" if any(amounts) else "yes")
            excesses = {_EXCESSES[qualifier]: figure}
        else:
            self.unread(segment)
            return
        for side, amount in excesses.items():
            self.fill(
                f"over_{side}", amount if amount == "yes" else ExactNumber(f"{amount} {unit}")
            )

    def _temperature(self, segment: Segment) -> None:
        self.fill("reefer", "yes")
        if segment.text(2):
            self.fill("temperature", f"{segment.text(2)} {segment.code(2, 1)}")

    def _range(self, segment: Segment) -> None:
        self.fill("reefer", "yes")
        for at, field in enumerate(RANGE_FIELDS, 1):
            self.fill(field, segment.text(2, at) and f"{segment.text(2, at)} {segment.code(2)}")

    def _hazard(self, segment: Segment) -> None:
        # IMDG's own code for a class has no dot, as in 41.
        named = parse_hazards(re.sub(r"^([1-6])([1-6])$", r"\1.\2", segment.text(2)))
        main, *others = [n for h in named for n in (h.imdg_class, *h.subsidiary) if n] or [""]
        labels, adn_code = [segment.text(2, 1), *segment.texts(10)], ""
        if _ADN_CODE.fullmatch(labels[0].upper()):
            adn_code = labels.pop(0).upper()
            main, *implied = _adn_classes(main, adn_code)
            others += implied
        others += [h.imdg_class for text in labels if len(text) < 5 for h in parse_hazards(text)]
        number = re.sub(r"\D", "", segment.text(3))
        flash = parse_temperature(f"{segment.text(4)} {segment.code(4, 1)}".strip())
        celsius = flash.set_point if flash else None
        if flash and celsius is not None and flash.unit == "F":
            celsius = round((celsius - 32) / 1.8, 1)
        group = PACKING_GROUPS.get(segment.code(5), segment.code(5))
        hazard = Hazard(
            main,
            number.zfill(4) if 0 < len(number) <= 4 and int(number) else "",
            tuple(name for name in dict.fromkeys(others) if name and name != main),
            group if group in PACKING_GROUPS.values() else "",
            celsius,
            segment.text(6),
            adn_code=adn_code,
        )
        self.row.hazards += (hazard,)

    def _text(self, segment: Segment) -> None:
        qualifier, code, text = segment.code(1), segment.code(3), tidy(" ".join(segment.texts(4)))
        if qualifier == "ABS":
            self._status(code or text, segment)
        elif qualifier == "HAN":
            self.instruct(code, text)
        elif qualifier == "AAD" and self.row.hazards:
            *others, last = self.row.hazards
            self.row.hazards = (*others, replace(last, name=last.name or tidy(segment.text(4))))
        elif text and not (self.row.hazards and qualifier == "AAC"):  # AAC describes the goods
            self.row.remarks += (text,)
            if qualifier != "AAA":  # the name of the goods
                self.row.unheeded += (text,)

    def _handling_segment(self, segment: Segment) -> None:
        self.instruct(segment.code(1), tidy(segment.text(1, 3)))

    def _status(self, code: str, segment: Segment) -> None:
        if code == _LIVE_REEFER:
            self.fill("reefer", "yes")
        elif code in (*_STOPS, *_RELEASES, _TO_BE_INSPECTED, _NOT_ACCEPTED):
            self.statuses = self.statuses - _RELEASES.get(code, frozenset()) | {code}
        elif remark_topics(code):
            self.row.remarks += (code,)
        else:
            self.unread(segment)

    def instruct(self, code: str, text: str) -> None:
        """Follow a handling instruction, or else pass it on."""
        word = code or text.upper()
        if word in _NOTHING_ON_TOP or word == "NO OVERSTOW":
            self.fill("no_overstow", "yes")
        elif word == _NOT_TO_BE_LOADED:
            self.statuses.add(word)
        elif word.startswith("LIVE REEFER"):
            self.fill("reefer", "yes")
        elif instruction := " ".join(filter(None, (code, text))):
            self.row.handling += (instruction,)
            self.row.remarks += (instruction,)
            if not remark_topics(instruction):
                note = msg("reading.edi_handling", value=shown(instruction))
                self.report.note_default(note, self.row.number)


def _adn_classes(main: str, code: str) -> tuple[str, ...]:
    """Return the class with its division, and the flammable hazards that ADN's code adds.

    The letters are recalled: F is flammable, T toxic, and W gives off flammable gas with water.
    """
    if main == "1" and code.startswith("1."):
        return (code,)
    if main == "2":
        if "T" in code:
            return ("2.3", "2.1") if "F" in code else ("2.3",)
        return ("2.1",) if "F" in code else ("2.2",)
    liquid = code in ("CF1", "CFT", "TF1", "TF2", "TFC", "WF1", "WFC", "TFW")
    return main, *["3"] * liquid, *["4.3"] * ("W" in code)


_READERS = {
    "EQD": Equipment._equipment,
    "EQN": Equipment._count,
    "EQA": Equipment._attached,
    "TDT": Equipment._carriage,
    "LOC": Equipment._place,
    "NAD": Equipment._party,
    "MEA": Equipment._measure,
    "DIM": Equipment._dimensions,
    "TMP": Equipment._temperature,
    "RNG": Equipment._range,
    "DGS": Equipment._hazard,
    "FTX": Equipment._text,
    "HAN": Equipment._handling_segment,
}
