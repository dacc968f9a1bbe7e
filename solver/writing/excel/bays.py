"""The bay plan: a cross-section of each bay, seen from astern, a bay pair side by side."""

from __future__ import annotations

from solver.domain import Placement, Plan
from solver.text import msg
from solver.writing.excel.drawing import AXIS, CAPTION, Drawing, bay_groups
from solver.writing.excel.sheet import NOTE, PAGE_WIDTH, Book, clipped, text_width

_MARGIN = 24  # for the tier numbers
_NARROWEST = 58  # a container number fits
_CAPTION, _AXIS, _BOX = 18, 12, 23


def bay_plan(book: Book, plan: Plan) -> None:
    vessel = book.voyage.vessel
    abreast = 2 if 2 * (_MARGIN + vessel.rows * _NARROWEST) <= 1.1 * PAGE_WIDTH else 1
    width = max(_NARROWEST, (PAGE_WIDTH / abreast - _MARGIN) / vessel.rows)
    widths = [_MARGIN, *[width] * vessel.rows] * abreast
    sheet = Drawing(book, plan, msg("writing.bay_plan"), widths)
    sheet.key(msg("writing.key_bays"))
    occupied = {bay for bay, _ in sheet.stacks}
    pairs = [pair for pair in bay_groups(vessel, 2) if occupied.intersection(pair)]
    drawn = [bay for pair in pairs for bay in pair]
    if unused := [f"{bay:02d}" for bay in vessel.bay_numbers if bay not in drawn]:
        sheet.line(msg("writing.empty_bays", bays=", ".join(unused)), NOTE)
    heights = [_CAPTION, _AXIS, *[_BOX] * sheet.tiers, _AXIS]
    for bays in pairs if abreast == 2 else ([bay] for bay in drawn):
        sheet.keep_together(sum(heights))
        top = min(sheet.add_row(height) for height in heights)
        for side, bay in enumerate(bays):
            _section(sheet, bay, top, side * (vessel.rows + 1))


def _section(sheet: Drawing, bay: int, top: int, left: int) -> None:
    pair = sheet.vessel.forty_bay(bay)
    caption = msg("writing.bay_pair" if pair else "writing.bay_alone", bay=bay, pair=pair or 0)
    sheet.put(top, left + 1, caption, CAPTION)
    lines = list(enumerate(range(2 * sheet.tiers, 0, -2), top + 2))
    for line, tier in lines:
        sheet.put(line, left, tier, AXIS)
    for column, row in enumerate(sheet.vessel.row_numbers, left + 1):
        sheet.put(top + 1, column, row, AXIS)
        for line, tier in lines:
            if placement := sheet.box_in((bay, row), tier):
                _box(sheet, line, column, bay, placement)
            else:
                sheet.vacant(line, column, (bay, row), tier)
        if weight := sheet.weight_t((bay, row)):
            limit = sheet.vessel.stacks[bay, row].weight_kg / 1000
            text = msg("writing.stack_weight", t=weight, limit=limit)
            sheet.put(top + 2 + sheet.tiers, column, text, AXIS)


def _box(sheet: Drawing, line: int, column: int, bay: int, placement: Placement) -> None:
    """A 40 ft box is named in its forward bay; its aft half is crossed, as is the custom."""
    box, slot = placement
    if bay > slot.bay:
        style = sheet.look(box, 8)
        cross = {"diag_type": 3, "diag_border": 7, "diag_color": style["font_color"]}
        sheet.put(line, column, None, style | cross)
        return
    words = [sheet.names[box.destination], f"{box.weight_kg / 1000:.1f}t"]
    words += [f"{box.length_ft}′"] * (box.teu == 2) + sheet.marks(box)
    lines = [clipped(" ".join(box.id.split()), 14), " ".join(words)]
    # Wrapped text can't shrink to fit, so the size is chosen here.
    size = min(8, int(2 * sheet.widths[column] / max(text_width(t, 1) for t in lines)) / 2)
    sheet.put(line, column, "\n".join(lines), sheet.look(box, size) | {"text_wrap": True})
