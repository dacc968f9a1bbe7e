"""A bay's cross-section, seen from astern."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import plotly.graph_objects as go

from dashboard.escaping import for_plotly
from dashboard.figures.canvas import Area, Canvas
from dashboard.figures.look import ACCENT, ALARM, FOCUS, GROUND, INK, SOFT, Look
from dashboard.phrases import box_facts, marks, tonnes
from solver.domain import Plan, Slot, Voyage, by_stack, stack_weight_kg
from solver.text import msg


def section_figure(
    voyage: Voyage,
    plan: Plan,
    look: Look,
    bays: Sequence[int],
    *,
    changed: Collection[str] = (),
    chosen: Slot | None = None,
) -> go.Figure:
    """One 20 ft bay, or a pair: each row then shows both, aft first, and a 40 spans them."""
    vessel, stacks = voyage.vessel, by_stack(plan.placements)
    rows = {row: i for i, row in enumerate(vessel.row_numbers)}
    size = 12 if vessel.rows * len(bays) <= 8 else 11 if vessel.rows * len(bays) <= 14 else 8
    canvas = Canvas()

    def area(slot: Slot) -> Area:
        row = Area(
            rows[slot.row] + 0.03, rows[slot.row] + 0.97, slot.level - 0.96, slot.level - 0.04
        )
        if slot.bay % 2 == 0 or len(bays) == 1:
            return row
        return row.part(right=0.49) if slot.bay == bays[-1] else row.part(left=0.51)

    shown = [stack for (bay, _), stack in vessel.stacks.items() if bay in bays]
    for stack in shown:
        boxes = stacks.get((stack.bay, stack.row), [])
        closed = False
        for level in range(len(boxes) + 1, stack.tiers + 1):
            slot = Slot(stack.bay, stack.row, 2 * level)
            closed = closed or slot in plan.blocked
            canvas.fill(area(slot), GROUND)
            canvas.target(area(slot), str(slot), slot)
            if closed:
                corners = area(slot).outline
                canvas.line([corners[0], corners[2]], SOFT, 1.5, name="blocked")
                canvas.line([corners[1], corners[3]], SOFT, 1.5, name="blocked")
        kg = stack_weight_kg(boxes)
        foot = area(Slot(stack.bay, stack.row, 2))._replace(bottom=-0.2, top=-0.12)
        canvas.fill(foot, GROUND)
        share = kg / stack.weight_kg
        canvas.fill(foot.part(right=min(1, share)), ALARM if share > 1 else ACCENT)
        x = foot.centre[0]
        canvas.text((x, -0.36), f"{tonnes(kg)}/{tonnes(stack.weight_kg)} t", size)
        if len(bays) > 1:
            canvas.text((x, -0.6), look.say(msg("screen.bay_number", bay=stack.bay)), size, SOFT)
    for box, slot in plan.placements:
        if slot.stacks[0][0] not in bays:
            continue
        fill, ink = look.paint(box, plan)
        canvas.fill(area(slot), fill)
        letters = look.letters(marks(box, plan))
        name = for_plotly(box.id if len(box.id) <= 12 else f"…{box.id[-11:]}")
        narrow = box.teu < len(bays)
        lines = (
            f"<b>{look.name(box.destination)}</b> {box.length_ft}′ <b>{letters}</b>",
            name,
            f"{tonnes(box.weight_kg)} t",
        )
        for text, height in zip(lines, (0.76, 0.5, 0.24), strict=True):
            at = area(slot).part(bottom=height, top=height).centre
            canvas.text(at, text, size - narrow, ink)
        hover = f"<b>{for_plotly(box.id)}</b> {slot}<br>{look.say(box_facts(box))}"
        canvas.target(area(slot), hover, slot)
        if box.id in changed:
            canvas.line(area(slot).outline, INK, 2.5, name="outlines")
    if chosen:
        canvas.line(area(chosen).outline, FOCUS, 4, name="chosen")
    tiers = max((stack.tiers for stack in shown), default=vessel.tiers)
    _frame(canvas, look, rows, tiers, voyage.leg(plan.port).max_tiers)
    view = Area(-0.045 * len(rows), len(rows) + 0.02, -1.1, tiers + 0.4)
    return canvas.figure(view, round((62 if tiers <= 6 else 46) * (tiers + 1.5)))


def _frame(
    canvas: Canvas, look: Look, rows: dict[int, int], tiers: int, max_tiers: int | None
) -> None:
    width = len(rows)
    for row, x in rows.items():
        canvas.text((x + 0.5, -0.9), f"<b>{look.say(msg('screen.row_number', row=row))}</b>")
    for level in range(1, tiers + 1):
        canvas.text((-0.025 * width, level - 0.5), f"{2 * level:02d}", 12, SOFT)
    canvas.line([(0, tiers), (0, -0.04), (width, -0.04), (width, tiers)], SOFT, 1.6)
    canvas.text((0, tiers + 0.2), look.say(msg("common.port_side")), 12, SOFT, "right")
    canvas.text((width, tiers + 0.2), look.say(msg("common.starboard")), 12, SOFT, "left")
    if max_tiers is not None and max_tiers < tiers:
        canvas.line([(0, max_tiers), (width, max_tiers)], ALARM, 1.5, "dash")
        limit = look.say(msg("screen.leg_tiers", count=max_tiers))
        canvas.text((width / 2, tiers + 0.2), limit, 12, ALARM)
