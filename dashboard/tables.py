"""Boxes as the rows of a table."""

from __future__ import annotations

from dashboard.phrases import box_notes, origin_name
from dashboard.widgets import plain
from solver.domain import Box, Plan, Slot

Row = dict[str, object]


def matches(search: str, text: str) -> bool:
    """Whatever the letter case, spaces and hyphens."""
    wanted, within = ("".join(filter(str.isalnum, each)).casefold() for each in (search, text))
    return wanted in within


def box_row(box: Box, plan: Plan, slot: Slot | None = None, *, origin: bool = True) -> Row:
    notes = [*map(plain, box_notes(box, plan)), *[plain("screen.foreign")] * bool(box.foreign)]
    cells: Row = {"screen.container": box.id}
    if slot:
        cells["screen.position"] = str(slot)
    if origin:
        cells["screen.origin"] = origin_name(box)
    cells |= {
        "screen.destination": box.destination,
        "screen.size_ft": box.length_ft,
        "screen.weight_t": round(box.weight_kg / 1000, 2),
        "screen.notes": ", ".join(notes),
    }
    return headed(cells)


def headed(cells: Row) -> Row:
    """Catalogue keys become the column headings."""
    return {plain(key): value for key, value in cells.items()}
