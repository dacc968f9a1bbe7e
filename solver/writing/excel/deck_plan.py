"""The deck plan: the ship from above with the bow to the right, whole and then tier by tier."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from solver.domain import Placement, Plan, StackId, Vessel, balance
from solver.text import Message, msg
from solver.writing.excel.drawing import AXIS, CAPTION, Drawing, bay_groups
from solver.writing.excel.sheet import PAGE_WIDTH, Book
from solver.writing.excel.wording import condition_line, load_line
from solver.writing.stage_report import tank_work_line
from solver.writing.tank_work import ballast_statement

_BAYS_A_PAGE = 24  # with more, a 20 ft box is too narrow for its label
_MARGIN = 26  # points, for the row numbers
_CAPTION_HEIGHT = 18  # points
_ROW_HEIGHT = 13  # points, at least
_MOST_OVERFLOW = 1.5  # a drawing of up to so many pages is shrunk to one


def deck_plan(book: Book, plan: Plan) -> None:
    """Draw each stack's top box, height and weight, and then each tier from the bottom up."""
    sheet, parts = _start_drawing(book, plan, msg("writing.deck_plan"))
    for part in parts:
        _from_above(sheet, part)
    for tier in sorted({slot.tier for _, slot in plan.placements}):
        for part in parts:
            _tier(sheet, part, tier)


def ship_plan(book: Book, plan: Plan) -> None:
    """Draw the whole ship on one page, tier by tier from the top; a large ship takes more."""
    sheet, parts = _start_drawing(book, plan, msg("printout.ship_plan"))
    tiers = sorted({slot.tier for _, slot in plan.placements} or {2}, reverse=True)
    grids, rows = len(tiers) * len(parts), sheet.vessel.rows
    frames = grids * (_CAPTION_HEIGHT + _ROW_HEIGHT) + len(parts) * _ROW_HEIGHT
    height = (sheet.page_height - sheet.used - frames - 1) / (grids * rows)
    one_page = (
        sheet.used + frames + grids * rows * _ROW_HEIGHT <= _MOST_OVERFLOW * sheet.page_height
    )
    if one_page:
        sheet.worksheet.fit_to_pages(1, 1)
        sheet.page_height = math.inf
    for part in parts:
        for tier in tiers:
            _tier(sheet, part, tier, min(max(height, _ROW_HEIGHT), 3 * _ROW_HEIGHT))
        _bay_weights(sheet, part)


def _start_drawing(book: Book, plan: Plan, kind: Message) -> tuple[Drawing, list[list[int]]]:
    """Start a drawing from above, and deal the bays into parts that each fit across a page."""
    vessel = book.voyage.vessel
    parts = [part[::-1] for part in bay_groups(vessel, _BAYS_A_PAGE)]
    across = max(map(len, parts))
    widths = [_MARGIN, *[(PAGE_WIDTH - 2 * _MARGIN) / across] * across, _MARGIN]
    sheet = Drawing(book, plan, kind, widths)
    sheet.line(load_line(vessel, plan), {})
    sheet.line(condition_line(book.voyage, plan) or _sides(vessel, plan), {})
    if (tiers := book.voyage.leg(plan.port).max_tiers) is not None:
        sheet.line(msg("writing.leg_tiers", count=tiers), {"bold": True})
    if tanks := tank_work_line(book.voyage, plan.port) or ballast_statement(book.voyage, plan.port):
        sheet.line(tanks, {"bold": True})
    sheet.key(msg("writing.key_deck"))
    return sheet, parts


def _bay_weights(sheet: Drawing, bays: Sequence[int]) -> None:
    row = sheet.add_row(_ROW_HEIGHT)
    sheet.put(row, 0, "Σ t", AXIS)
    for column, bay in enumerate(bays, 1):
        tonnes = sum(sheet.weight_t((bay, number)) or 0 for number in sheet.vessel.row_numbers)
        sheet.put(row, column, round(tonnes, 1), AXIS | {"num_format": "0.0"})


def _sides(vessel: Vessel, plan: Plan) -> Message:
    tonnes = {side: kg / 1000 for side, kg in balance(vessel, plan.placements)._asdict().items()}
    return msg("writing.deck_sides", stacks=plan.f1, **tonnes)


def _from_above(sheet: Drawing, bays: Sequence[int]) -> None:
    """Draw each stack's top box, and under it the stack's height and weight."""
    for row, column, key in _grid(sheet, bays, msg("writing.from_above"), lines=2):
        if key not in sheet.stacks:
            sheet.vacant(row, column, key, 2, down=2)
            continue
        top = sheet.stacks[key][-1]
        _box(sheet, row, column, key, top, {"bottom": 0})
        text = msg("writing.stack_load", tiers=top.slot.level, t=sheet.weight_t(key) or 0)
        style = sheet.look(top.box, 8) | {"top": 0, "bold": False, "shrink": True}
        if top.box.teu == 2:
            style |= {"right" if key[0] > top.slot.bay else "left": 0}
        sheet.put(row + 1, column, text, style)


def _tier(sheet: Drawing, bays: Sequence[int], tier: int, height: float = _ROW_HEIGHT) -> None:
    for row, column, key in _grid(sheet, bays, msg("writing.tier_plan", tier=tier), 1, height):
        if placement := sheet.box_in(key, tier):
            _box(sheet, row, column, key, placement, {}, weighed=True)
        else:
            sheet.vacant(row, column, key, tier)


def _grid(
    sheet: Drawing, bays: Sequence[int], caption: Message, lines: int, height: float = _ROW_HEIGHT
) -> Iterator[tuple[int, int, StackId]]:
    """Draw the caption and the axes, and yield each stack with its row and column."""
    rows = sheet.vessel.row_numbers
    sheet.keep_together(_CAPTION_HEIGHT + _ROW_HEIGHT + height * lines * len(rows))
    sheet.put(sheet.add_row(_CAPTION_HEIGHT), 1, caption, CAPTION)
    axis, last = sheet.add_row(_ROW_HEIGHT), len(bays) + 1
    sheet.put(axis, 0, msg("writing.stern"), AXIS | {"bold": True, "shrink": True})
    sheet.put(axis, last, msg("writing.bow"), AXIS | {"bold": True, "shrink": True})
    for column, bay in enumerate(bays, 1):
        # The lists give a long box's position by its 40 ft bay, so that number is here too.
        pair = sheet.vessel.forty_bay(bay)
        label = f"{bay:02d} ({pair:02d})" if pair else bay
        sheet.put(axis, column, label, AXIS | {"shrink": True})
    for number in rows:
        top = min(sheet.add_row(height) for _ in range(lines))
        for column in (0, last):
            sheet.put(top, column, number, AXIS, down=lines)
        yield from ((top, column, (bay, number)) for column, bay in enumerate(bays, 1))


def _box(
    sheet: Drawing,
    row: int,
    column: int,
    key: StackId,
    placement: Placement,
    edges: dict[str, int],
    weighed: bool = False,
) -> None:
    """Draw a box. A 40 ft one is drawn once, from its aft stack, across both of its columns."""
    box, slot = placement
    if key[0] < slot.bay:
        return
    words = [sheet.names[box.destination], *[f"{box.weight_kg / 1000:.0f}t"] * weighed]
    words += [f"{box.length_ft}′"] * (box.length_ft in (30, 45)) + sheet.marks(box)
    style = sheet.look(box, 8) | {"shrink": True} | edges
    sheet.put(row, column, " ".join(words), style, across=box.teu)
