"""The bay plan: a cross-section of each bay, seen from astern, a bay pair side by side."""

from __future__ import annotations

import math

from solver.domain import Placement, Plan
from solver.text import msg
from solver.writing.excel.drawing import AXIS, CAPTION, Drawing, bay_groups
from solver.writing.excel.sheet import NOTE, PAGE_WIDTH, PORTRAIT_WIDTH, Book, text_width
from solver.writing.excel.wording import clipped

# Sizes are in points.
_MARGIN = 24  # for the tier numbers
_NARROWEST_BOX = 58  # a container number fits
_LOWEST_BOX = 29  # its three lines fit
_HIGHEST_BOX = 48  # where a page has room to spare
_CAPTION_HEIGHT = 18
_AXIS_HEIGHT = 12
_MOST_OVERFLOW = 1.1  # two bays stand abreast if they are at most this many pages wide
_LARGEST_FONT = 7.5


def bay_plan(book: Book, plan: Plan) -> None:
    """Draw the bays in use on as few pages as their text allows, and fill those pages evenly."""
    vessel = book.voyage.vessel
    narrowest = _MARGIN + vessel.rows * _NARROWEST_BOX
    upright = 2 * narrowest <= PORTRAIT_WIDTH
    abreast = 2 if 2 * narrowest <= _MOST_OVERFLOW * PAGE_WIDTH else 1
    across = (PORTRAIT_WIDTH if upright else PAGE_WIDTH) / abreast
    widths = [_MARGIN, *[max(_NARROWEST_BOX, (across - _MARGIN) / vessel.rows)] * vessel.rows]
    sheet = Drawing(book, plan, msg("writing.bay_plan"), widths * abreast)
    if upright:
        sheet.upright()
    sheet.key(msg("writing.key_bays"))
    occupied = {bay for bay, _ in sheet.stacks}
    pairs = [pair for pair in bay_groups(vessel, 2) if occupied.intersection(pair)]
    drawn = [bay for pair in pairs for bay in pair]
    if unused := [f"{bay:02d}" for bay in vessel.bay_numbers if bay not in drawn]:
        sheet.line(msg("writing.empty_bays", bays=", ".join(unused)), NOTE)
    _fill_pages(sheet, pairs if abreast == 2 else [[bay] for bay in drawn])


def _fill_pages(sheet: Drawing, strips: list[list[int]]) -> None:
    """Draw strips of bays that stand abreast, about as many on each page."""
    frame = _CAPTION_HEIGHT + 2 * _AXIS_HEIGHT
    lowest = frame + _LOWEST_BOX * sheet.tiers
    a_page = max(1, int(sheet.page_height // lowest))
    while strips:
        sheet.keep_together(lowest)
        room = sheet.page_height - sheet.used
        fitting = max(1, int(room // lowest))
        pages = 1 + math.ceil(max(0, len(strips) - fitting) / a_page)
        count = min(fitting, math.ceil(len(strips) / pages))
        box = min(max((room // count - frame) // sheet.tiers, _LOWEST_BOX), _HIGHEST_BOX)
        for bays in strips[:count]:
            top = min(
                sheet.add_row(h)
                for h in (_CAPTION_HEIGHT, _AXIS_HEIGHT, *[box] * sheet.tiers, _AXIS_HEIGHT)
            )
            for side, bay in enumerate(bays):
                _cross_section(sheet, bay, top, side * (sheet.vessel.rows + 1))
        if strips := strips[count:]:
            sheet.new_page()


def _cross_section(sheet: Drawing, bay: int, top: int, left: int) -> None:
    """Draw one bay, with its caption at this row and its tier numbers in this column."""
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
    """Draw a box in its cell. A 40 ft box is named forward and crossed aft, as is the custom."""
    box, slot = placement
    if bay > slot.bay:
        style = sheet.look(box, 8)
        cross = {"diag_type": 3, "diag_border": 7, "diag_color": style["font_color"]}
        sheet.put(line, column, None, style | cross)
        return
    words = [sheet.names[box.destination], f"{box.weight_kg / 1000:.1f}t"]
    words += [f"{box.length_ft}′"] * (box.teu == 2)
    lift = sheet.lifts.get(box.id)
    number = [sheet.book.text(msg("printout.lift_number", number=lift.number))] if lift else []
    last = " ".join([*number, *sheet.marks(box)])
    lines = [clipped(" ".join(box.id.split()), 14), " ".join(words), last or " "]
    # Wrapped text can't shrink to fit, so the size is chosen here, with room for a wider font.
    ems = max(text_width(text, 1) for text in lines) * (1.22 if lift else 1.05)
    size = min(_LARGEST_FONT, int(2 * (sheet.widths[column] - 2) / ems) / 2)
    sheet.put(line, column, "\n".join(lines), sheet.look(box, size) | {"text_wrap": True})
