"""The gauges: fore-aft and port-starboard on every ship, and KG where there is a hull."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from dashboard.figures.canvas import Area, Canvas
from dashboard.figures.look import ALARM, BAND, GROUND, INK, LINE, SOFT, Look
from dashboard.phrases import tonnes
from solver.checking import Limit, cargo_moments, hull_limits
from solver.domain import Plan, Voyage, balance
from solver.text import Message, msg

_PITCH = 1.1  # from one gauge to the next, in widths of a gauge


class Sides(NamedTuple):
    """Two halves of the ship, as they lie on the screen, and their kilograms."""

    title: Message
    left: Message
    right: Message
    left_kg: float
    right_kg: float
    limit_kg: int | None

    @property
    def lean_kg(self) -> float:
        return self.right_kg - self.left_kg

    @property
    def within(self) -> bool:
        return self.limit_kg is None or abs(self.lean_kg) <= self.limit_kg

    @property
    def reading(self) -> Message:
        weight = tonnes(abs(self.lean_kg))
        side = self.right if self.lean_kg > 0 else self.left
        return (
            msg("screen.heavier", side=side, weight=weight)
            if weight != "0"
            else msg("screen.level")
        )

    @property
    def weights(self) -> tuple[Message, Message]:
        return (
            msg("screen.side_weight", side=self.left, weight=tonnes(self.left_kg)),
            msg("screen.side_weight", side=self.right, weight=tonnes(self.right_kg)),
        )


class Gauge(NamedTuple):
    """A figure and its band. The figure rises to the right; an end that is None has no limit."""

    title: Message
    reading: Message
    value: float | None
    low: float | None
    high: float | None
    within: bool
    pattern: str  # writes a value with its unit
    notes: tuple[Message, ...]  # beneath the scale, from left to right
    notes_within: tuple[bool, bool] = True, True  # the first note, and the last
    decimals: int = 2
    centred: bool = True  # on zero; otherwise the scale starts there

    @property
    def colour(self) -> str:
        return INK if self.within else ALARM


def gauges(voyage: Voyage, plan: Plan) -> list[Gauge]:
    """List trim, list and KG where there is a condition, and else the two weight differences."""
    vessel = voyage.vessel
    kg = balance(vessel, plan.placements)
    names = msg("screen.fore_aft"), msg("common.aft"), msg("common.fore")
    ends = Sides(*names, kg.aft, kg.fore, vessel.fore_aft_limit_kg)
    names = msg("screen.port_starboard"), msg("screen.port_short"), msg("screen.starboard_short")
    sides = Sides(*names, kg.port, kg.starboard, vessel.port_starboard_limit_kg)
    limits = {limit.rule: limit for limit in hull_limits(voyage, plan)}
    if not limits:
        moments = cargo_moments(vessel, plan.placements)
        return [_difference(ends, moments.trimming), _difference(sides, moments.heeling)]
    cargo_kg = sum(box.weight_kg for box, _ in plan.placements)
    return [
        _attitude(ends, limits["trim"], "{:.2f} m", cargo_kg),
        _attitude(sides, limits["list_angle"], "{:g}°", cargo_kg),
        _kg(limits["highest_kg"], limits["least_gm"], limits["draught"]),
    ]


def _difference(sides: Sides, moment: Message) -> Gauge:
    limit = None if sides.limit_kg is None else sides.limit_kg / 1000
    band = None if limit is None else -limit, limit
    left, right = sides.weights
    notes = left, msg("screen.moment", moment=moment), right
    lean = sides.lean_kg / 1000
    return Gauge(
        sides.title, sides.reading, lean, *band, sides.within, "{:,g} t", notes, decimals=1
    )


def _attitude(sides: Sides, limit: Limit, pattern: str, cargo_kg: int) -> Gauge:
    reading = msg("screen_condition.attitude", name=limit.label, value=limit.reading)
    if limit.value is None:
        reading = msg("screen_condition.no_list")
    scale = limit.value, limit.low, limit.high, limit.within
    left, right = sides.weights
    middle_kg = cargo_kg - sides.left_kg - sides.right_kg  # a centre bay or row is on neither side
    middle = [msg("screen_loading.middle_weight", weight=tonnes(middle_kg))] * (middle_kg > 0)
    return Gauge(sides.title, reading, *scale, pattern, (left, *middle, right), (sides.within,) * 2)


def _kg(kg: Limit, gm: Limit, draught: Limit) -> Gauge:
    notes = _named(gm), _named(draught)
    scale = kg.value, None, kg.high, kg.within
    title, others_within = msg("screen_condition.height"), (gm.within, draught.within)
    return Gauge(title, _named(kg), *scale, "{:.2f} m", notes, others_within, centred=False)


def _named(limit: Limit) -> Message:
    """Word a figure with its name, as in "KG 4.14 m"."""
    return msg("screen_condition.named", name=limit.label, value=limit.reading)


class Scale(NamedTuple):
    """The values at the two ends of a track."""

    left: float
    right: float

    @classmethod
    def of(cls, shown: Sequence[Gauge]) -> Scale:
        """Make a scale that holds these readings of one gauge, and their bands."""
        ends = [abs(end) for gauge in shown for end in (gauge.low, gauge.high) if end is not None]
        values = [1.1 * abs(gauge.value) for gauge in shown if gauge.value is not None]
        if not shown[0].centred:
            return cls(0.0, max(1.0, 1.2 * max(ends, default=0), *values))
        reach = max([1.5 * max(ends, default=0), *values]) or 1.0
        return cls(-reach, reach)

    def share(self, value: float) -> float:
        return (value - self.left) / (self.right - self.left)


def draw_scale(canvas: Canvas, track: Area, gauge: Gauge, scale: Scale) -> None:
    """Draw the track, with the allowed band and the needle."""
    canvas.fill(track, GROUND)
    if gauge.low is not None or gauge.high is not None:
        low = 0 if gauge.low is None else scale.share(gauge.low)
        canvas.fill(track.part(low, 1 if gauge.high is None else scale.share(gauge.high)), BAND)
    if gauge.centred:
        canvas.line(track.part(0.5, 0.5).outline[1:3], LINE)
    if gauge.value is not None:
        needle = scale.share(gauge.value)
        canvas.line(track.part(needle, needle, -0.25, 1.25).outline[1:3], gauge.colour, 4)


def gauges_figure(voyage: Voyage, plan: Plan, previous: Plan | None, look: Look) -> go.Figure:
    canvas, now = Canvas(), gauges(voyage, plan)
    before = gauges(voyage, previous) if previous else []
    for at, gauge in enumerate(now):
        was = before[at] if len(before) == len(now) else None
        track = Area(at * _PITCH, at * _PITCH + 1, 3.8, 5.4)
        scale = Scale.of([gauge, was or gauge])
        _draw_gauge(canvas, track, gauge, scale, look)
        if was and was.value is not None:
            x = track.left + scale.share(was.value)
            marker = {"symbol": "triangle-down-open", "size": 8, "color": SOFT}
            canvas.markers("previous", [(x, 6.5)], marker=marker)
            value = was.pattern.format(round(abs(was.value), was.decimals))
            gap, side = (-0.03, "left") if x > track.centre[0] else (0.03, "right")
            text = look.say(msg("screen.before_value", value=value))
            canvas.text((x + gap, 6.7), text, 11, SOFT, side)
    return canvas.figure(Area(-0.01, len(now) * _PITCH - 0.09, 0, 10), 86)


def _draw_gauge(canvas: Canvas, track: Area, gauge: Gauge, scale: Scale, look: Look) -> None:
    draw_scale(canvas, track, gauge, scale)
    canvas.text((track.left, 8.8), f"<b>{look.say(gauge.title)}</b>", 14, INK, "right")
    canvas.text((track.right, 8.8), look.say(gauge.reading), 14, gauge.colour, "left")
    ticks: list[float] = []
    for end in (gauge.low, gauge.high):
        if end is not None and all(abs(scale.share(end) - tick) > 0.14 for tick in ticks):
            ticks.append(scale.share(end))
            canvas.text((track.left + ticks[-1], 2.7), gauge.pattern.format(abs(end)), 11, SOFT)
    first, *middle, last = map(look.say, gauge.notes)
    left, right = (INK if within else ALARM for within in gauge.notes_within)
    canvas.text((track.left, 1), first, 12, left, "right")
    canvas.text((track.right, 1), last, 12, right, "left")
    for note in middle:
        canvas.text((track.centre[0], 1), note, 12, SOFT)
