"""The empty ship from above, bow to the right, with its ISO bay and row numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from dashboard.figures.canvas import Area, Canvas, Point
from dashboard.figures.look import GROUND, INK, LINE, SOFT, Look
from dashboard.phrases import tonnes
from solver.domain import StackId, Vessel
from solver.text import msg

_HATCH_GAP = 0.1  # between 40 ft bays, in 20 ft bays


class TopView:
    """Where each stack lies. A unit is one 20 ft bay along the ship and one row across it."""

    def __init__(self, vessel: Vessel, height: int) -> None:
        self.vessel = vessel
        self._x = {1: 0.0}
        for bay in vessel.bay_numbers[1:]:
            self._x[bay] = self._x[bay - 2] - 1 - _HATCH_GAP * (vessel.forty_bay(bay) != bay - 1)
        self._y = {row: -i for i, row in enumerate(vessel.row_numbers)}
        self.hold = Area(min(self._x.values()) - 0.5, 0.5, 0.5 - vessel.rows, 0.5)
        # A line of captions takes the same pixels in a figure of any height.
        line = 18 if height > 300 else 14
        pixel = vessel.rows / (height - 4 * line - 14)
        self._rim, self._caption = 7 * pixel, line * pixel
        along = self.hold.part(left=-0.045, right=1.125)
        margin = self._rim + 2 * self._caption
        self.view = Area(
            along.left, along.right, self.hold.bottom - margin, 0.5 + margin + self._rim / 2
        )
        self.corner = along.right, self.view.bottom + self._caption / 2  # free for a remark

    def area(self, stacks: Sequence[StackId]) -> Area:
        """One stack, or the two that a 40 ft box spans."""
        xs, y = [self._x[bay] for bay, _ in stacks], self._y[stacks[0][1]]
        return Area(min(xs) - 0.46, max(xs) + 0.46, y - 0.45, y + 0.45)

    def draw(self, look: Look, forties: bool, size: float = 11) -> Canvas:
        canvas, hold = Canvas(), self.hold
        middle, halfway = hold.centre
        top, bottom, step = hold.top + self._rim, hold.bottom - self._rim, self._caption
        canvas.line(self._outline(), SOFT, 1.6)
        for row, y in self._y.items():
            canvas.text((hold.part(left=-0.02).left, y), f"{row:02d}", size, SOFT)
        for bay, x in self._x.items():
            canvas.text((x, bottom - 0.55 * step), f"{bay:02d}", size, SOFT)
            if forties and self.vessel.forty_bay(bay) == bay - 1:
                canvas.text((x + 0.5, top + 0.5 * step), f"{bay - 1:02d}", size, SOFT)
        for aft in self.vessel.holds[1:]:  # a bulkhead lies ahead of every hold but the first
            if {aft.first_bay, aft.first_bay - 2} <= self._x.keys():
                x = (self._x[aft.first_bay] + self._x[aft.first_bay - 2]) / 2
                canvas.line([(x, bottom), (x, top)], SOFT, 3, name="bulkheads")
        above = top + (1.45 if forties else 0.65) * step
        canvas.text((middle, above), look.say(msg("common.port_side")), size + 1, SOFT)
        below = (middle, bottom - 1.5 * step)
        canvas.text(below, look.say(msg("common.starboard")), size + 1, SOFT)
        canvas.text((hold.left, below[1]), look.say(msg("screen.stern")), size + 1, SOFT)
        bow = (hold.part(right=1.055).right, halfway)
        canvas.text(bow, look.say(msg("screen.bow")), size + 1, SOFT)
        return canvas

    def _outline(self) -> list[Point]:
        hold = self.hold
        length, y = hold.right - hold.left, hold.centre[1]
        half = (hold.top - hold.bottom) / 2 + self._rim
        side = []
        for i in range(7):  # a rounded transom
            angle = i / 6 * math.pi / 2
            x = hold.left - length * (0.015 + 0.027 * math.cos(angle))
            side.append((x, half * (0.8 + 0.2 * math.sin(angle))))
        for i in range(17):  # a spoon bow
            share = i / 16
            side.append((hold.right + length * 0.12 * share, half * (1 - share**2.2) ** 0.8))
        port = [(x, y + offset) for x, offset in side]
        return [*port, *((x, y - offset) for x, offset in reversed(side)), port[0]]


def vessel_figure(vessel: Vessel, look: Look, height: int, labelled: bool = True) -> go.Figure:
    """Each stack with its tiers and weight limit; those that differ from the rest are outlined."""
    top_view = TopView(vessel, height)
    canvas = top_view.draw(look, labelled, 11 if height > 300 else 9)
    exceptions = {(e.bay, e.row) for e in vessel.exceptions}
    for key in exceptions - vessel.stacks.keys():  # removed, but a click can bring it back
        canvas.target(top_view.area([key]), look.say(msg("screen_ship.no_stack")), key)
    for key, stack in vessel.stacks.items():
        area = top_view.area([key])
        canvas.fill(area, GROUND)
        canvas.fill(area.part(top=min(1, stack.tiers / vessel.tiers)), "rgba(43,140,171,0.22)")
        if labelled and vessel.bays <= 30 and vessel.rows <= 10:
            extras = [look.letters(["reefer"])] * bool(stack.plugs) + ["45"] * stack.allows_45
            text = f"<b>{stack.tiers}</b>" + f"<br>{' '.join(extras)}" * bool(extras)
            canvas.text(area.part(bottom=0.25 * bool(extras)).centre, text, 12)
        canvas.line(area.outline, *((INK, 1.5) if key in exceptions else (LINE, 0.5)))
        facts = msg(
            "screen_ship.stack_facts",
            bay=stack.bay,
            row=stack.row,
            tiers=stack.tiers,
            weight=tonnes(stack.weight_kg),
            plugs=stack.plugs,
        )
        canvas.target(area, look.say(facts), key)
    return canvas.figure(top_view.view, height)
