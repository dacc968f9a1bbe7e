"""The whole voyage: one line for each departure."""

from __future__ import annotations

import plotly.graph_objects as go

from dashboard.escaping import for_plotly
from dashboard.figures.canvas import Area, Canvas
from dashboard.figures.gauges import Scale, draw_scale, gauges
from dashboard.figures.look import ACCENT, ALARM, GROUND, INK, SOFT, Look
from dashboard.phrases import tonnes, verdict
from solver.domain import Plan, Voyage
from solver.text import Message, msg

_COLUMNS = (0.1, 0.27, 0.44, 0.61)
_WIDTH = 0.15
_VERDICT = 0.78


def overview_figure(voyage: Voyage, look: Look) -> go.Figure:
    """Draw the load and the gauges at each departure; without a hull, the stacks used too."""
    canvas, ports = Canvas(), voyage.ports[:-1]
    plans = {plan.port: plan for plan in voyage.departures}
    readings = {port: gauges(voyage, plan) for port, plan in plans.items()}
    model = max(readings.values(), key=len)
    # A stage with no plan can be too light for the hull's table, and then has other gauges.
    readings = {port: own for port, own in readings.items() if len(own) == len(model)}
    scales = [Scale.of(column) for column in zip(*readings.values(), strict=True)]
    bars = len(_COLUMNS) - len(model)
    titles = [msg("screen.load"), msg("screen.stacks_used")][:bars] + [g.title for g in model]
    for x, title in zip((0, *_COLUMNS), (msg("screen.departure"), *titles), strict=True):
        canvas.text((x, 0.3), look.say(title), 13, SOFT, "right")
    for line, port in enumerate(ports):
        y, plan = -line - 0.5, plans.get(port)
        canvas.line([(0, -line), (1, -line)], GROUND)
        name = port if len(port) <= 16 else f"{port[:15]}…"
        canvas.text((0, y), f"<b>{for_plotly(name)}</b>", 14, INK, "right")
        said = verdict(plan) if plan else msg("screen.not_planned")
        colour = SOFT if not plan else INK if plan.complete else ALARM
        canvas.text((_VERDICT, y), look.say(said), 13, colour, "right")
        if not (plan and plan.planned and port in readings):
            continue
        tracks = [Area(x, x + _WIDTH, y - 0.3, y - 0.12) for x in _COLUMNS]
        for track, (text, share) in zip(tracks[:bars], _bars(voyage, plan), strict=False):
            canvas.text((track.left, y + 0.17), look.say(text), 12, INK, "right")
            canvas.fill(track, GROUND)
            canvas.fill(track.part(right=share), ACCENT)
        for track, gauge, scale in zip(tracks[bars:], readings[port], scales, strict=True):
            canvas.text((track.left, y + 0.17), look.say(gauge.reading), 12, gauge.colour, "right")
            draw_scale(canvas, track, gauge, scale)
    return canvas.figure(Area(0, 1, -len(ports), 0.6), round(48 * (len(ports) + 0.6)))


def _bars(voyage: Voyage, plan: Plan) -> list[tuple[Message, float]]:
    """Word the load and the stacks used, each with its share of the ship."""
    vessel = voyage.vessel
    teu = sum(box.teu for box, _ in plan.placements)
    weight = tonnes(sum(box.weight_kg for box, _ in plan.placements))
    return [
        (
            msg("screen.load_value", teu=teu, share=teu / vessel.teu, weight=weight),
            teu / vessel.teu,
        ),
        (msg("screen.of", part=plan.f1, whole=len(vessel.stacks)), plan.f1 / len(vessel.stacks)),
    ]
