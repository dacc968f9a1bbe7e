"""A bay's cross-section, seen from astern."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import plotly.graph_objects as go

from dashboard.escaping import for_plotly
from dashboard.figures.canvas import Area, Canvas
from dashboard.figures.look import ACCENT, ALARM, FOCUS, GROUND, INK, SOFT, Look, awaits_loading
from dashboard.phrases import box_facts, box_notes, marks, size_label, tonnes
from solver.domain import Placement, Plan, Slot, Stack, Voyage, by_stack, stack_weight_kg
from solver.domain.box import STANDARD_WIDTH_MM
from solver.reading.values.containers import is_container_number
from solver.text import msg

_GAP = 0.07  # between two sections, as a share of the width of one
_LINES, _FOUR_LINES = (0.76, 0.5, 0.24), (0.84, 0.5, 0.16)  # the heights of a box's three texts


def section_figure(
    voyage: Voyage,
    plan: Plan,
    look: Look,
    bays: Sequence[int],
    *,
    changed: Collection[str] = (),
    chosen: Slot | None = None,
) -> go.Figure:
    """Draw one section for each 20 ft bay, side by side, the aft one first.

    As in print, a long box stands in its forward bay, and is crossed through in the other.
    """
    vessel, stacks, canvas = voyage.vessel, by_stack(plan.placements), Canvas()
    shown = [stack for stack in vessel.stacks.values() if stack.bay in bays]
    tiers = max((stack.tiers for stack in shown), default=vessel.tiers)
    columns = vessel.rows * len(bays)
    size = 12 if columns <= 8 else 11 if columns <= 10 else 10 if columns <= 12 else 8
    pitch = vessel.rows * (1 + _GAP)
    for at, bay in enumerate(sorted(bays, reverse=True)):
        section = _Section(
            canvas, look, bay, at * pitch, vessel.row_numbers, size, columns > 8 and tiers <= 6
        )
        section.draw_frame(tiers, voyage.leg(plan.port).max_tiers)
        for stack in shown:
            if stack.bay == bay:
                boxes = stacks.get((bay, stack.row), [])
                section.draw_room(stack, boxes, plan)
                for placement in boxes:
                    section.draw_box(placement, plan, placement.box.id in changed)
        if chosen and (bay, chosen.row) in chosen.stacks:
            canvas.line(section.area(chosen).outline, FOCUS, 4, name="chosen")
    view = Area(
        -_GAP * vessel.rows, len(bays) * pitch - _GAP * vessel.rows + 0.02, -0.9, tiers + 0.8
    )
    return canvas.figure(view, round((62 if tiers <= 6 else 46) * (tiers + 1.7)))


class _Section:
    """One 20 ft bay. A unit is one row across and one tier up."""

    def __init__(
        self,
        canvas: Canvas,
        look: Look,
        bay: int,
        left: float,
        rows: Sequence[int],
        size: int,
        narrow: bool,
    ) -> None:
        self._canvas, self._look, self._bay, self._size = canvas, look, bay, size
        self._narrow = narrow
        self._x = {row: left + at for at, row in enumerate(rows)}
        self._left, self._right = left, left + len(rows)

    def area(self, slot: Slot) -> Area:
        x = self._x[slot.row]
        return Area(x + 0.03, x + 0.97, slot.level - 0.96, slot.level - 0.04)

    def draw_frame(self, tiers: int, max_tiers: int | None) -> None:
        canvas, say, left, right = self._canvas, self._look.say, self._left, self._right
        middle = (left + right) / 2
        canvas.text(
            (middle, tiers + 0.55), f"<b>{say(msg('screen.bay_number', bay=self._bay))}</b>", 14
        )
        for row, x in self._x.items():
            name = say(msg("screen.row_number", row=row))
            canvas.text((x + 0.5, -0.68), f"<b>{name}</b>", self._size)
        for level in range(1, tiers + 1):
            canvas.text(
                (left - _GAP * len(self._x) * 0.4, level - 0.5), f"{2 * level:02d}", 12, SOFT
            )
        canvas.line([(left, tiers), (left, -0.04), (right, -0.04), (right, tiers)], SOFT, 1.6)
        canvas.text((left, tiers + 0.2), say(msg("common.port_side")), 12, SOFT, "right")
        canvas.text((right, tiers + 0.2), say(msg("common.starboard")), 12, SOFT, "left")
        if max_tiers is not None and max_tiers < tiers:
            canvas.line([(left, max_tiers), (right, max_tiers)], ALARM, 1.5, "dash")
            canvas.text(
                (middle, tiers + 0.2), say(msg("screen.leg_tiers", count=max_tiers)), 12, ALARM
            )

    def draw_room(self, stack: Stack, boxes: Sequence[Placement], plan: Plan) -> None:
        """Draw a stack's free slots, and its weight against its limit."""
        canvas, closed = self._canvas, False
        for level in range(len(boxes) + 1, stack.tiers + 1):
            slot = Slot(stack.bay, stack.row, 2 * level)
            closed = closed or slot in plan.blocked
            canvas.fill(self.area(slot), GROUND)
            canvas.target(self.area(slot), str(slot), slot)
            if closed:
                self._cross(self.area(slot), SOFT, "blocked")
        kg = stack_weight_kg(boxes)
        foot = self.area(Slot(stack.bay, stack.row, 2))._replace(bottom=-0.2, top=-0.12)
        share = kg / stack.weight_kg
        canvas.fill(foot, GROUND)
        canvas.fill(foot.part(right=min(1, share)), ALARM if share > 1 else ACCENT)
        weights = f"{tonnes(kg)}/{tonnes(stack.weight_kg)} t"
        canvas.text((foot.centre[0], -0.38), weights, self._size)

    def draw_box(self, placement: Placement, plan: Plan, changed: bool) -> None:
        (box, slot), canvas, look = placement, self._canvas, self._look
        area = self.area(slot).stretched(box.width_mm / STANDARD_WIDTH_MM)
        fill, ink = look.paint(box, plan)
        canvas.fill(area, fill)
        if awaits_loading(box, plan):
            canvas.line(area.outline, look.colours[box.destination], 2, name="to-load")
        if slot.bay < self._bay:
            self._cross(area.part(0.04, 0.96, 0.06, 0.94), ink, "long")
        else:
            name, heights = for_plotly(box.id if len(box.id) <= 12 else f"…{box.id[-11:]}"), _LINES
            if self._narrow and is_container_number(
                box.id
            ):  # a tablet has no room for eleven signs
                name, heights = f"{box.id[:4]}<br>{box.id[4:]}", _FOUR_LINES
            lines = (
                f"<b>{look.name(box.destination)}</b> {look.say(size_label(box))}",
                name,
                f"{tonnes(box.weight_kg)} t <b>{look.letters(marks(box, plan))}</b>",
            )
            for text, height in zip(lines, heights, strict=True):
                canvas.text(area.part(bottom=height, top=height).centre, text, self._size, ink)
        facts = map(look.say, (box_facts(box), *box_notes(box, plan)))
        canvas.target(area, "<br>".join((f"<b>{for_plotly(box.id)}</b> {slot}", *facts)), slot)
        if changed:
            canvas.line(area.outline, INK, 2.5, name="outlines")

    def _cross(self, area: Area, colour: str, name: str) -> None:
        corners = area.outline
        self._canvas.line([corners[0], corners[2]], colour, 1, name=name)
        self._canvas.line([corners[1], corners[3]], colour, 1, name=name)
