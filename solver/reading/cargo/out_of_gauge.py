"""Cargo that sticks out of its box, and boxes that nothing may stand on."""

from __future__ import annotations

import math
import re

from solver.domain import InputError
from solver.domain.box import Overhang
from solver.domain.limits import MAX_OVER_WIDTH_CM
from solver.reading.cargo.flags import read_flag
from solver.reading.report import Report, shown
from solver.reading.tables.headings import FIELD_NAMES
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.lengths import length_unit, possible_metres
from solver.reading.values.words import fold, is_blank, meaning, meanings, plain, yes_or_no
from solver.text import msg

_SIDES = ("height", "left", "right", "front", "back")
_BOTH_SIDES = {"width": ("left", "right"), "length": ("front", "back")}
GAUGE_FIELDS = frozenset(
    ("out_of_gauge", "no_overstow", "stackable", *(f"over_{s}" for s in (*_SIDES, *_BOTH_SIDES)))
)
_MOST_CM = 600  # of excess in height or length
_MOST_ACROSS_CM = {
    "left": MAX_OVER_WIDTH_CM,
    "right": MAX_OVER_WIDTH_CM,
    "width": 2 * MAX_OVER_WIDTH_CM,
}
_FIGURE, _UNIT = r"\d+(?:[.,]\d+)?", r" ?(?:[cm]?m\b|厘米|公分|毫米|米|ft\b|in\b)"
_LABELLED = re.compile(
    rf"([^\d,;:=+]+?)[ :=+]*({_FIGURE})({_UNIT})?(?: ?[/+] ?({_FIGURE})({_UNIT})?)?"
)


def gauge_state(row: InputRow, table: InputTable, report: Report) -> tuple[Overhang | None, bool]:
    """Return how far the cargo sticks out, and whether nothing may stand on the box."""
    excess: dict[str, int] = {}
    unmeasured = []
    for side in (*_SIDES, *_BOTH_SIDES):
        for heading, text in table.entries(row, f"over_{side}"):
            if yes_or_no(text) == "yes" and not text[0].isdigit():
                unmeasured.append(side)
            elif not is_blank(text) and yes_or_no(text) != "no":
                _add(excess, side, _centimetres(text, heading, side, report, row), report, row)
    flagged = False
    for heading, text in table.entries(row, "out_of_gauge"):
        if yes_or_no(text) or not any(map(str.isdigit, text)):
            named = meaning("side", text)
            unmeasured += [named] if named else []
            flagged |= not named and bool(read_flag(text, "gauge", "out_of_gauge"))
        elif fold(text).strip("0") and not read_excess(text, heading, excess, report, row):
            raise InputError(msg("reading.bad_gauge", value=shown(text)))
    for side in unmeasured:
        if side != "height" and not any(excess.get(own) for own in _BOTH_SIDES.get(side, (side,))):
            raise InputError(msg("reading.excess_missing", field=FIELD_NAMES[f"over_{side}"]))
    unknown = (flagged and not any(excess.values())) or (
        "height" in unmeasured and not excess.get("height")
    )
    if unknown:
        report.note(msg("reading.excess_unknown"), row.number)
    barred = [
        read_flag(text, "overstow", "no_overstow") for _, text in table.entries(row, "no_overstow")
    ]
    allowed = [
        read_flag(text, "answer", "stackable") for _, text in table.entries(row, "stackable")
    ]
    return overhang_of(excess), unknown or any(barred) or False in allowed


def overhang_of(excess: dict[str, int]) -> Overhang | None:
    """Return the overhang for centimetres by side, or None if nothing sticks out."""
    return Overhang(*(excess.get(side, 0) for side in _SIDES)) if any(excess.values()) else None


def read_excess(
    text: str, heading: str, excess: dict[str, int], report: Report, row: InputRow
) -> bool:
    """Add what text such as "OH 30 OW 20" gives, and say whether each figure had its label."""
    parts = _LABELLED.findall(plain(text))
    complete = bool(parts)
    for label, figure, unit, second, its_unit in parts:
        words = re.findall(r"[a-z]+|[^\W\da-z]", label)
        tails = ("".join(words[at:]) for at in range(len(words)))
        known = (tail for tail in tails if tail in meanings("side") and (heading or len(tail) > 1))
        side = meaning("side", next(known, "")) or ""
        amounts = {side: figure + unit} if side else {}
        if second and side in _BOTH_SIDES:  # "OW 20/30" gives each side its own
            pair = figure + (unit or its_unit), second + (its_unit or unit)
            amounts = dict(zip(_BOTH_SIDES[side], pair, strict=True))
        elif second or not side:
            complete = False
        for own, amount in amounts.items():
            _add(excess, own, _centimetres(amount, heading, own, report, row), report, row)
    return complete


def _add(excess: dict[str, int], side: str, cm: int, report: Report, row: InputRow) -> None:
    """Record one side's excess. A whole width or length is shared between its two sides."""
    if side in _SIDES:
        excess[side] = max(excess.get(side, 0), cm)
    elif cm and not any(excess.get(own) for own in _BOTH_SIDES[side]):
        excess.update(dict.fromkeys(_BOTH_SIDES[side], math.ceil(cm / 2)))
        report.note_default(
            msg("reading.excess_shared", field=FIELD_NAMES[f"over_{side}"]), row.number
        )


def _centimetres(text: str, heading: str, side: str, report: Report, row: InputRow) -> int:
    name = FIELD_NAMES[f"over_{side}"]
    unit = length_unit(heading)
    if not unit:
        unit = "m" if re.fullmatch(r"\+?[0-5][.,]\d\d?", text) else "cm"
        if text[-1].isdigit() and fold(text).strip("0"):
            report.note_default(msg("reading.excess_unit", field=name, unit=unit), row.number)
    most = _MOST_ACROSS_CM.get(side, _MOST_CM)
    values = [
        cm for value in possible_metres(text, unit) if 0 <= (cm := math.ceil(100 * value)) <= most
    ]
    if not values:
        raise InputError(msg("reading.bad_excess", field=name, value=shown(text), high=most))
    return values[-1]
