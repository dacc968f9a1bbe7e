"""Cargo that sticks out of its box, and boxes that nothing may stand on."""

from __future__ import annotations

import math
import re
from dataclasses import astuple

from solver.domain import InputError
from solver.domain.box import Overhang
from solver.domain.limits import MAX_OVER_SIZE_CM, MAX_OVER_WIDTH_CM
from solver.reading.cargo.flags import read_flag
from solver.reading.report import Report, shown
from solver.reading.tables.headings import FIELD_NAMES
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.excess_wording import AXES, BOTH_SIDES, Figure, read_wording, senses
from solver.reading.values.lengths import length_unit, possible_metres
from solver.reading.values.words import fold, is_blank, meaning, yes_or_no
from solver.text import msg

_SIDES = ("height", "left", "right", "front", "back")
GAUGE_FIELDS = frozenset(
    ("out_of_gauge", "no_overstow", "stackable", *(f"over_{s}" for s in (*_SIDES, *BOTH_SIDES)))
)
_MOST_ACROSS_CM = {
    "left": MAX_OVER_WIDTH_CM,
    "right": MAX_OVER_WIDTH_CM,
    "width": 2 * MAX_OVER_WIDTH_CM,
}


def gauge_state(row: InputRow, table: InputTable, report: Report) -> tuple[Overhang | None, bool]:
    """Return how far the cargo sticks out, and whether nothing may stand on the box."""
    excess: dict[str, int] = {}
    unmeasured = []
    for side in (*_SIDES, *BOTH_SIDES):
        for heading, text in table.entries(row, f"over_{side}"):
            if yes_or_no(text) == "yes" and not text[0].isdigit():
                unmeasured.append(side)
            elif not is_blank(text) and yes_or_no(text) != "no":
                _read_column(text, heading, side, excess, report, row)
    flagged = False
    for heading, text in table.entries(row, "out_of_gauge"):
        if yes_or_no(text) or not any(map(str.isdigit, text)):
            named = meaning("side", text)
            unmeasured += [named] if named else []
            flagged |= not named and bool(read_flag(text, "gauge", "out_of_gauge"))
        elif fold(text).strip("0"):
            _read_text(text, heading, excess, report, row)
    _share_totals(excess, report, row)
    for side in unmeasured:
        if side != "height" and not any(excess.get(own) for own in BOTH_SIDES.get(side, (side,))):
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
    return _overhang_of(excess), unknown or any(barred) or False in allowed


def _overhang_of(excess: dict[str, int]) -> Overhang | None:
    """Return the overhang for centimetres by side, or None if nothing sticks out."""
    return Overhang(*(excess.get(side, 0) for side in _SIDES)) if any(excess.values()) else None


def remarked_overhang(
    text: str, listed: Overhang | None, report: Report, row: InputRow
) -> Overhang | None:
    """Return the overhang that the columns list, with what a remark adds to it."""
    excess = dict(zip(_SIDES, astuple(listed), strict=True)) if listed else {}
    _read_text(text, "", excess, report, row, remark=True)
    _share_totals(excess, report, row)
    return _overhang_of(excess)


def _read_column(
    text: str, heading: str, side: str, excess: dict[str, int], report: Report, row: InputRow
) -> None:
    """Add a cell of one side's column. Its heading may say more, as "OW (per side)" does."""
    if {"each", "both", "total"}.intersection(senses(text)):
        _read_text(text, heading, excess, report, row, label=side)
        return
    said = [sense for sense in senses(heading) if AXES.get(sense, AXES[side]) == AXES[side]]
    if side in _SIDES and not {*said} >= {*BOTH_SIDES.get(AXES[side], ())}:
        said = [sense for sense in said if sense not in AXES]
    figure = Figure((text,), [*said, side])
    _add(figure, heading, "" in said, excess, report, row)
    if "" in said and side in BOTH_SIDES:
        report.note_default(msg("reading.excess_unclear", value=shown(heading)), row.number)


def _read_text(
    text: str,
    heading: str,
    excess: dict[str, int],
    report: Report,
    row: InputRow,
    label: str = "",
    remark: bool = False,
) -> None:
    """Add what a text such as "OH 30 OW 20" gives. A remark may have other figures too."""
    wording = read_wording(f"{label} {text}", remark)
    unclear = wording.runs_on if remark else wording.unlabelled or not wording.figures
    for figure in wording.figures:
        own = {*figure.before} & {*BOTH_SIDES.get(figure.axis, ())}
        unclear |= bool(own and {*figure.after} & {*BOTH_SIDES[figure.axis]} - own)
        unclear |= len(figure.amounts) > 1 and (figure.axis == "height" or len(own) == 1)
        figure.after += [sense for sense in senses(heading) if sense in ("each", "both")]
        if not unclear:
            _add(figure, heading, wording.unknown, excess, report, row)
    given = {AXES[side] for side, cm in excess.items() if cm} | {f.axis for f in wording.figures}
    loose = remark and all(len(figure.amounts) == 1 for figure in wording.figures)
    stray = [side for side in wording.stray if side in BOTH_SIDES or not loose]  # not "stow aft"
    if unclear or (wording.figures and any(AXES[side] not in given for side in stray)):
        raise InputError(msg("reading.bad_gauge", value=shown(text)))
    if wording.unknown and any(not remark or f.axis in BOTH_SIDES for f in wording.figures):
        report.note(msg("reading.excess_unclear", value=shown(text)), row.number, every=True)


def _add(
    figure: Figure,
    heading: str,
    in_doubt: bool,
    excess: dict[str, int],
    report: Report,
    row: InputRow,
) -> None:
    """Record a figure for its sides, or as their total where nothing suggests that it is each's."""
    said, pair = figure.before + figure.after, BOTH_SIDES.get(figure.axis, ("height",))
    named = [side for side in dict.fromkeys(figure.before if in_doubt else said) if side in pair]
    both = "both" in said or len(named) == 2
    if len(figure.amounts) > 1:  # "OW 20/30" gives each side its own
        amounts = dict(zip(named if len(named) == 2 else pair, figure.amounts, strict=True))
    else:
        if len(named) == 1 and not both and ("each" not in said or named[0] in figure.after):
            sides = tuple(named)
        elif in_doubt or "each" in said or (both and "total" not in said):
            sides = pair
        else:
            sides = (figure.axis,)
        amounts = dict.fromkeys(sides, figure.amounts[0])
    for side, amount in amounts.items():
        excess[side] = max(excess.get(side, 0), _centimetres(amount, heading, side, report, row))


def _share_totals(excess: dict[str, int], report: Report, row: InputRow) -> None:
    """Put on the sides what they lack of a whole width or length: half each, if neither has any."""
    for axis, pair in BOTH_SIDES.items():
        total, (one, other) = excess.pop(axis, 0), (excess.get(side, 0) for side in pair)
        if total <= one + other:
            continue
        if one or other:
            one, other = total - other if other else one, total - one if one else other
        else:
            one = other = math.ceil(total / 2)
        name, most = FIELD_NAMES[f"over_{axis}"], _MOST_ACROSS_CM.get(pair[0], MAX_OVER_SIZE_CM)
        if max(one, other) > most:
            raise InputError(msg("reading.bad_excess", field=name, value=total, high=most))
        excess.update(zip(pair, (one, other), strict=True))
        shares = msg(f"reading.{axis}_shared", total=total, one=one, other=other)
        report.note(shares, row.number, every=True)


def _centimetres(text: str, heading: str, side: str, report: Report, row: InputRow) -> int:
    name = FIELD_NAMES[f"over_{side}"]
    unit = length_unit(heading)
    if not unit:
        unit = "m" if re.fullmatch(r"\+?[0-5][.,]\d\d?", text) else "cm"
        if text[-1].isdigit() and fold(text).strip("0"):
            report.note_default(msg("reading.excess_unit", field=name, unit=unit), row.number)
    most = _MOST_ACROSS_CM.get(side, MAX_OVER_SIZE_CM)
    values = [
        cm for value in possible_metres(text, unit) if 0 <= (cm := math.ceil(100 * value)) <= most
    ]
    if not values:
        raise InputError(msg("reading.bad_excess", field=name, value=shown(text), high=most))
    return values[-1]
