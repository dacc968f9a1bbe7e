"""A list's own totals against its rows, which shows a list that was cut short or filtered."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from solver.domain import Box
from solver.reading.cargo.weights import WeightReader
from solver.reading.report import Report, listed
from solver.reading.tables.headings import WEIGHT_FIELDS
from solver.reading.tables.rows import InputRow, InputTable
from solver.reading.values.quantities import KG_PER_UNIT, possible_numbers, split_unit
from solver.reading.values.words import meaning, plain
from solver.text import Message, msg

_MOST_TOTALS = 60  # that are compared, as each takes a pass over the list
_WHOLE_TONNES_TOLERANCE_KG = 500  # for a total that may have been rounded to tonnes
_TOLERANCE_KG = 60  # for one that may have been rounded to a tenth of a tonne
_AMOUNT = re.compile(r"(?<![a-z\d.,])(\d(?:[\d.,]*\d)?) ?([a-z]+|标箱|个|箱|柜|只|吨|公斤|千克)")
_LABELLED_COUNT = re.compile(r"(?:boxes|containers|units|箱量|箱数)\W{1,3}(\d+)\b(?![.,'x])")
_BOXES = re.compile("box(es)?|cont|cntr|ctnr|units?|pcs|stu|[个箱柜只]")


class _Claim(NamedTuple):
    """One figure of a totals row."""

    what: str  # "boxes", "teu", "kg", or the field of a weight column
    values: list[Decimal]  # each reading of the figure
    text: str


def compare_totals(
    table: InputTable, boxes: Mapping[int, Sequence[Box]], weights: WeightReader, report: Report
) -> None:
    """Note each totals row that is the sum of neither the list nor one of its natural parts."""
    if not table.totals:
        return
    sums = {row.number: _sums(row, boxes.get(row.number, ()), weights) for row in table.rows}
    whole = _added(list(sums.values()))
    groups = [whole, *(_added([sums[n] for n in part]) for part in _like_rows(boxes))]
    edges = [0, *(total.number for total in table.totals), max(sums, default=0) + 1]
    for at, total in enumerate(table.totals[:_MOST_TOTALS]):
        spans = ((edges[at], total.number), (0, total.number), (total.number, edges[at + 2]))
        near = [_added([own for n, own in sums.items() if a < n < b]) for a, b in spans]
        claims = list(_claims(total, weights))
        if not any(all(_agrees(claim, group) for claim in claims) for group in (*near, *groups)):
            last = total is table.totals[-1] or not near[0]
            report.note(_mismatch(claims, whole if last else near[0]), total.number)


def _sums(row: InputRow, boxes: Sequence[Box], weights: WeightReader) -> dict[str, Decimal]:
    """Return what a row adds to each kind of total. A sum of cells ignores the row's count."""
    sums = {
        "boxes": Decimal(len(boxes)),
        "teu": Decimal(sum(box.teu for box in boxes)),
        "kg": Decimal(sum(box.weight_kg for box in boxes)),
    }
    for field in row.cells.keys() & WEIGHT_FIELDS if boxes else ():
        sums[field] = Decimal(weights.cell_kg(row, field) or 0)
        sums[f"{field} times count"] = sums[field] * len(boxes)
    return sums


def _added(rows: list[dict[str, Decimal]]) -> dict[str, Decimal]:
    total: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        for what, amount in row.items():
            total[what] += amount
    return total


def _like_rows(boxes: Mapping[int, Sequence[Box]]) -> list[list[int]]:
    """Return the rows of each port, flow, size and kind that a subtotal may stand for."""
    parts = defaultdict(list)
    for number, own in boxes.items():
        for box in own[:1]:
            for name in ("origin", "destination", "flow", "length_ft", "size_type", "empty"):
                parts[name, getattr(box, name)].append(number)
    return list(parts.values())


def _claims(total: InputRow, weights: WeightReader) -> Iterator[_Claim]:
    fields = {at: field for field, at in weights.table.layout.columns.items()}
    for at, text in enumerate(total.line):
        field, (figure, unit) = fields.get(at, ""), split_unit(text)
        if not (values := possible_numbers(figure)):
            yield from _worded_claims(text)
        elif field in WEIGHT_FIELDS or unit:
            factor = KG_PER_UNIT[unit or weights.units.get(field) or "kg"]
            what = field if field in WEIGHT_FIELDS else "kg"
            yield _Claim(what, [value * factor for value in values], text)
        elif field == "teu":
            yield _Claim("teu", values, f"{text} TEU")
        elif field in ("count", "container", "origin", "destination", "size_type"):
            yield _Claim("boxes" if field == "count" else "boxes or teu", values, text)


def _worded_claims(text: str) -> Iterator[_Claim]:
    for found in _LABELLED_COUNT.finditer(plain(text)):
        yield _Claim("boxes", possible_numbers(found[1]), found[0])
    for found in _AMOUNT.finditer(plain(text)):
        values, word = possible_numbers(found[1]), found[2]
        if unit := meaning("unit", word):
            yield _Claim("kg", [value * KG_PER_UNIT[unit] for value in values], found[0])
        elif word in ("teu", "teus", "标箱"):
            yield _Claim("teu", values, found[0])
        elif _BOXES.match(word):
            yield _Claim("boxes", values, found[0])


def _agrees(claim: _Claim, sums: Mapping[str, Decimal]) -> bool:
    if claim.what in ("boxes", "teu", "boxes or teu"):
        return any(sums.get(what, 0) in claim.values for what in claim.what.split(" or "))
    kinds = WEIGHT_FIELDS if claim.what == "kg" else (claim.what, f"{claim.what} times count")
    return any(
        abs(value - sums.get(what, 0))
        <= (_WHOLE_TONNES_TOLERANCE_KG if value % 1_000 == 0 else _TOLERANCE_KG)
        for value in claim.values
        for what in ("kg", *kinds)
    )


def _mismatch(claims: list[_Claim], sums: Mapping[str, Decimal]) -> Message:
    boxes, teu, kg = (sums.get(what, 0) for what in ("boxes", "teu", "kg"))
    counts = [int(c.values[-1]) for c in claims if c.what.startswith("boxes") and c.values]
    weighed = [c for c in claims if c.what in ("kg", "weight", "vgm") and c.values]
    stated: str | Message = listed(claim.text for claim in claims)
    if len(counts) == len(weighed) == 1 and len(claims) == 2:
        tonnes = float(weighed[0].values[-1] / 1_000)
        stated = msg("reading.boxes_and_tonnes", count=counts[0], tonnes=tonnes)
    found = msg("reading.boxes_and_tonnes", count=int(boxes), tonnes=float(kg / 1_000))
    return msg("reading.totals_differ", stated=stated, found=found, teu=int(teu))
