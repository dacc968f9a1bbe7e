"""CSV that Excel opens rightly: marked as UTF-8, and with no live formula."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence

from solver.domain import Box

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_BOX_COLUMNS = (
    *("container", "origin", "destination", "length_ft", "weight_kg", "size_type", "priority"),
    *("reefer", "dangerous", "trade", "empty", "verified", "hold"),
)


def csv_bytes(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, bom: bool = True
) -> bytes:
    """Text that a spreadsheet would run gets an apostrophe before it; numbers stay numbers."""
    out = io.StringIO()
    csv.writer(out).writerows([_inert(value) for value in row] for row in (header, *rows))
    return out.getvalue().encode("utf-8-sig" if bom else "utf-8", "replace")


def boxes_csv(boxes: Iterable[Box], *, bom: bool = True) -> bytes:
    """One row a box, as a booking list that reads back to the same boxes."""
    rows = (
        (
            box.id,
            *box.flow,
            box.length_ft,
            box.weight_kg,
            box.size_type,
            box.priority or "",
            _yes(box.reefer),
            box.dangerous,
            {True: "foreign", False: "domestic", None: ""}[box.foreign],
            *map(_yes, (box.empty, box.verified, box.on_hold)),
        )
        for box in boxes
    )
    return csv_bytes(_BOX_COLUMNS, rows, bom=bom)


def bookings_template() -> bytes:
    """Count rows and numbered boxes in one list. It plans on S1."""
    header = ("origin", "destination", "weight_class", "count", "container", "size_type")
    rows = [
        ("Chongqing", "Wuhan", "heavy", 6, "", "", ""),
        ("Chongqing", "Wuhan", "light", 8, "", "", ""),
        ("Chongqing", "Shanghai", "medium", 12, "", "", ""),
        ("Chongqing", "Shanghai", "", 4, "", "42G1", 18_000),
        ("Chongqing", "Shanghai", "", 1, "CSQU3054383", "45G1", 21_500),
        ("Wuhan", "Shanghai", "heavy", 8, "", "", ""),
        ("Wuhan", "Shanghai", "light", 6, "", "", ""),
    ]
    return csv_bytes((*header, "weight_kg"), rows)


def changes_template() -> bytes:
    """Counts that rise and fall, a hold and a release, for the bookings template."""
    header = ("port", "stage", "destination", "weight_class", "change", "container", "action")
    rows = [
        ("Chongqing", 1, "Wuhan", "heavy", -2, "", ""),
        ("Chongqing", 1, "Shanghai", "light", 3, "", ""),
        ("Chongqing", 2, "", "", "", "CSQU3054383", "hold"),
        ("Chongqing", 3, "", "", "", "CSQU3054383", "release"),
        ("Wuhan", 1, "Shanghai", "light", -1, "", ""),
    ]
    return csv_bytes(header, rows)


def _inert(value: object) -> object:
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def _yes(flag: bool) -> str:
    return "yes" if flag else ""
