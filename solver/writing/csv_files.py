"""Lists of boxes and lifts, and the templates, as CSV that Excel opens safely."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Sequence

from solver.checking import require_checked
from solver.domain import Box, Overhang, Placement, Voyage
from solver.lifts import lift_order
from solver.writing.departures import planned_departures

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_IN_GAUGE = Overhang()
_BOX_COLUMNS: dict[str, Callable[[Box], object]] = {
    "container": lambda box: box.id,
    "origin": lambda box: box.origin,
    "destination": lambda box: box.destination,
    "length_ft": lambda box: box.length_ft,
    "weight_kg": lambda box: box.weight_kg,
    "size_type": lambda box: box.size_type,
    "priority": lambda box: box.priority or "",
    "reefer": lambda box: _yes(box.reefer),
    "dangerous": lambda box: box.dangerous,
    "trade": lambda box: {True: "foreign", False: "domestic", None: ""}[box.foreign],
    "empty": lambda box: _yes(box.empty),
    "verified": lambda box: _yes(box.verified),
    "hold": lambda box: _yes(box.on_hold),
}
# These follow only where some box has a value for them.
_RARER_COLUMNS: dict[str, Callable[[Box], object]] = {
    "inspection_risk": lambda box: "" if box.inspection_risk is None else box.inspection_risk,
    "customs": lambda box: box.customs,
    "over_height_cm": lambda box: (box.overhang or _IN_GAUGE).height_cm or "",
    "over_left_cm": lambda box: (box.overhang or _IN_GAUGE).left_cm or "",
    "over_right_cm": lambda box: (box.overhang or _IN_GAUGE).right_cm or "",
    "over_front_cm": lambda box: (box.overhang or _IN_GAUGE).front_cm or "",
    "over_back_cm": lambda box: (box.overhang or _IN_GAUGE).back_cm or "",
    "no_overstow": lambda box: _yes(box.no_overstow),
    "temperature": lambda box: box.temperature.label if box.temperature else "",
    "attached": lambda box: " ".join(unit.number for unit in box.attached),
    "carrier": lambda box: box.carrier,
    "origin_terminal": lambda box: box.origin_terminal,
    "destination_terminal": lambda box: box.destination_terminal,
}


def csv_bytes(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, bom: bool = True
) -> bytes:
    """Write a table as CSV in UTF-8. Text that a spreadsheet would run gets an apostrophe."""
    out = io.StringIO()
    csv.writer(out).writerows([_inert(value) for value in row] for row in (header, *rows))
    return out.getvalue().encode("utf-8-sig" if bom else "utf-8", "replace")


def boxes_csv(boxes: Iterable[Box], *, bom: bool = True) -> bytes:
    """Write one row a box, as a booking list that reads back to the same boxes."""
    boxes = tuple(boxes)
    columns = _columns_for(boxes)
    rows = ([cell(box) for cell in columns.values()] for box in boxes)
    return csv_bytes(list(columns), rows, bom=bom)


def placements_csv(placements: Sequence[Placement], *, bom: bool = True) -> bytes:
    """Write one row a box with its position first, as an arrival list that reads back."""
    columns = _columns_for([box for box, _ in placements])
    rows = ([str(slot), *(cell(box) for cell in columns.values())] for box, slot in placements)
    return csv_bytes(["position", *columns], rows, bom=bom)


def load_list_csv(voyage: Voyage, only: str | None = None, *, bom: bool = True) -> bytes:
    """Return the lifts of each call, or of one, in order and with their positions."""
    require_checked(voyage)
    sailings = planned_departures(voyage, only)
    lifts = [(plan, lift) for plan in sailings for lift in lift_order(voyage, plan)]
    columns = _columns_for([lift.box for _, lift in lifts])
    rows = (
        [
            *(plan.port, plan.stage, plan.status, lift.number, lift.action),
            *(str(lift.slot), *lift.slot, _yes(lift.loaded)),
            *(cell(lift.box) for cell in columns.values()),
        ]
        for plan, lift in lifts
    )
    header = ("port", "stage", "status", "lift", "action", "position", "bay", "row", "tier")
    return csv_bytes((*header, "loaded", *columns), rows, bom=bom)


def _columns_for(boxes: Sequence[Box]) -> dict[str, Callable[[Box], object]]:
    rarer = _RARER_COLUMNS.items()
    return _BOX_COLUMNS | {name: cell for name, cell in rarer if any(cell(b) != "" for b in boxes)}


def bookings_template() -> bytes:
    """Return a sample booking list, with count rows and a numbered box. It plans on S1."""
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
    """Return sample changes for the bookings template: counts, a hold and a release."""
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
