"""The whole voyage: one line for each departure."""

from __future__ import annotations

import plotly.graph_objects as go

from dashboard.escaping import for_plotly
from dashboard.figures.canvas import Area, Canvas
from dashboard.figures.gauges import draw_scale, gauges, reach_of
from dashboard.figures.look import ACCENT, ALARM, GROUND, INK, SOFT, Look
from dashboard.phrases import tonnes, verdict
from solver.domain import Voyage
from solver.text import msg

_COLUMNS = (0.12, 0.29, 0.46, 0.63)
_WIDTH = 0.15


def overview_figure(voyage: Voyage, look: Look) -> go.Figure:
    """Load, stacks used and both balances at each departure."""
    canvas, vessel, departures = Canvas(), voyage.vessel, voyage.departures
    balances = [gauges(vessel, plan) for plan in departures]
    reaches = [reach_of(*column) for column in zip(*balances, strict=True)]
    titles = (msg("screen.departure"), msg("screen.load"), msg("screen.stacks_used"))
    for x, title in zip((0, *_COLUMNS), (*titles, *(g.title for g in balances[0])), strict=True):
        canvas.text((x, 0.3), look.say(title), 13, SOFT, "right")
    for line, (plan, pair) in enumerate(zip(departures, balances, strict=True)):
        y = -line - 0.5
        canvas.line([(0, -line), (1, -line)], GROUND)
        port = plan.port if len(plan.port) <= 18 else f"{plan.port[:17]}…"
        canvas.text((0, y), f"<b>{for_plotly(port)}</b>", 14, INK, "right")
        colour = INK if plan.complete else ALARM
        canvas.text((0.8, y), look.say(verdict(plan)), 13, colour, "right")
        if not plan.planned:
            continue
        teu = sum(box.teu for box, _ in plan.placements)
        weight = tonnes(sum(box.weight_kg for box, _ in plan.placements))
        texts = (
            msg("screen.load_value", teu=teu, share=teu / vessel.teu, weight=weight),
            msg("screen.of", part=plan.f1, whole=len(vessel.stacks)),
            *(gauge.reading for gauge in pair),
        )
        tracks = [Area(x, x + _WIDTH, y - 0.3, y - 0.12) for x in _COLUMNS]
        for track, text in zip(tracks, texts, strict=True):
            canvas.text((track.left, y + 0.17), look.say(text), 12, INK, "right")
        shares = teu / vessel.teu, plan.f1 / len(vessel.stacks)
        for track, share in zip(tracks[:2], shares, strict=True):
            canvas.fill(track, GROUND)
            canvas.fill(track.part(right=share), ACCENT)
        for track, gauge, reach in zip(tracks[2:], pair, reaches, strict=True):
            draw_scale(canvas, track, gauge, reach)
    lines = len(departures)
    return canvas.figure(Area(0, 1, -lines, 0.6), round(48 * (lines + 0.6)))
