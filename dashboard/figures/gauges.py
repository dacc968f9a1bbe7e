"""The two balance gauges, centred on zero."""

from __future__ import annotations

from typing import NamedTuple

import plotly.graph_objects as go

from dashboard.figures.canvas import Area, Canvas
from dashboard.figures.look import ALARM, BAND, GROUND, INK, LINE, SOFT, Look
from dashboard.phrases import tonnes
from solver.domain import Plan, Vessel, balance
from solver.text import Message, msg


class Gauge(NamedTuple):
    """Two sides of the ship, as they lie on the screen, and their kilograms."""

    title: Message
    left: Message
    right: Message
    left_kg: float
    right_kg: float
    limit_kg: int

    @property
    def lean(self) -> float:
        return self.right_kg - self.left_kg

    @property
    def colour(self) -> str:
        return ALARM if abs(self.lean) > self.limit_kg else INK

    @property
    def reading(self) -> Message:
        if tonnes(abs(self.lean)) == "0":
            return msg("screen.level")
        side = self.right if self.lean > 0 else self.left
        return msg("screen.heavier", side=side, weight=tonnes(abs(self.lean)))


def gauges(vessel: Vessel, plan: Plan) -> tuple[Gauge, Gauge]:
    kg = balance(vessel, plan.placements)
    ends = msg("screen.fore_aft"), msg("common.aft"), msg("common.fore")
    sides = msg("screen.port_starboard"), msg("common.port_side"), msg("common.starboard")
    return (
        Gauge(*ends, kg.aft, kg.fore, vessel.fore_aft_limit_kg),
        Gauge(*sides, kg.port, kg.starboard, vessel.port_starboard_limit_kg),
    )


def draw_scale(canvas: Canvas, track: Area, gauge: Gauge, reach: float) -> None:
    """The track from -reach to reach, with the allowed band and the needle."""
    band, needle = gauge.limit_kg / reach / 2, 0.5 + gauge.lean / reach / 2
    canvas.fill(track, GROUND)
    canvas.fill(track.part(0.5 - band, 0.5 + band), BAND)
    canvas.line(track.part(0.5, 0.5).outline[1:3], LINE)
    canvas.line(track.part(needle, needle, -0.25, 1.25).outline[1:3], gauge.colour, 4)


def reach_of(*shown: Gauge) -> float:
    return max(1.0, *(max(1.5 * gauge.limit_kg, 1.1 * abs(gauge.lean)) for gauge in shown))


def gauges_figure(vessel: Vessel, plan: Plan, previous: Plan | None, look: Look) -> go.Figure:
    canvas = Canvas()
    now = gauges(vessel, plan)
    for left, gauge, was in zip((0, 1.1), now, gauges(vessel, previous or plan), strict=True):
        track, reach = Area(left, left + 1, 3.6, 5.2), reach_of(gauge, was)
        draw_scale(canvas, track, gauge, reach)
        canvas.text((track.left, 8.6), f"<b>{look.say(gauge.title)}</b>", 14, INK, "right")
        canvas.text((track.right, 8.6), look.say(gauge.reading), 14, gauge.colour, "left")
        for kg in {-gauge.limit_kg, 0, gauge.limit_kg}:
            tick = f"{tonnes(abs(kg))} t" if kg else "0"
            if kg == 0 or gauge.limit_kg > reach / 6:
                canvas.text((left + 0.5 + kg / reach / 2, 2.5), tick, 11, SOFT)
        for x, side, name, weight in (
            (track.left, "right", gauge.left, gauge.left_kg),
            (track.right, "left", gauge.right, gauge.right_kg),
        ):
            canvas.text((x, 0.9), f"{look.say(name)} {tonnes(weight)} t", 12, INK, side)
        if previous:
            x = left + 0.5 + was.lean / reach / 2
            marker = {"symbol": "triangle-down-open", "size": 8, "color": SOFT}
            canvas.markers("previous", [(x, 6.3)], marker=marker)
            before = look.say(msg("screen.before_value", weight=tonnes(abs(was.lean))))
            gap, side = (-0.02, "left") if was.lean > 0 else (0.02, "right")
            canvas.text((x + gap, 6.5), before, 11, SOFT, side)
    return canvas.figure(Area(-0.01, 2.11, 0, 10), 92)
