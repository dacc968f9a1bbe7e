"""What each box would cost in slot changes if customs held it."""

from __future__ import annotations

from collections.abc import Mapping

import plotly.graph_objects as go

from dashboard.escaping import for_plotly
from dashboard.figures.look import GROUND, INK, SOFT, Look
from dashboard.figures.top_view import TopView
from dashboard.phrases import box_facts
from solver.domain import Plan, Voyage
from solver.text import msg
from solver.writing import ink_on

# For 0, 1, 2, and 3 or more slot changes; then for a box whose loss leaves no plan within limits.
COST_COLOURS = ("#cfe8da", "#fbe08a", "#f5a65b", "#d9542b")
NO_PLAN_COLOUR = "#67101f"
NO_PLAN_SIGN, RISK_SIGN = "✕", "◆"
RISKY = 0.1  # a box is marked from this chance of a hold
_TIER_PIXELS = 14


def hold_costs_height(voyage: Voyage, plan: Plan) -> int:
    """Return the pixels that the figure needs for a readable line for every tier."""
    return voyage.vessel.rows * _tiers(plan) * _TIER_PIXELS + 80


def hold_costs_figure(
    voyage: Voyage, plan: Plan, costs: Mapping[str, int | None], look: Look
) -> go.Figure:
    """Draw the ship from above, with each stack's boxes from the bottom tier up."""
    vessel, tiers = voyage.vessel, _tiers(plan)
    height = max(380, hold_costs_height(voyage, plan))
    top_view = TopView(vessel, height)
    canvas = top_view.draw(look, any(box.teu == 2 for box, _ in plan.placements))
    for key in vessel.stacks:  # the floor of each stack, which also parts the rows
        canvas.line(top_view.area([key]).part(bottom=-0.02).outline[:2], SOFT, 1.5, name="floors")
    for box, slot in plan.placements:
        area = top_view.area(slot.stacks).part(
            bottom=(slot.level - 1) / tiers, top=(slot.level - 0.08) / tiers
        )
        lines = [f"<b>{for_plotly(box.id)}</b> {slot}", look.say(box_facts(box))]
        if box.id not in costs:
            canvas.fill(area, GROUND)
            canvas.target(area, "<br>".join([*lines, look.say(msg("screen.through_cargo"))]), slot)
            continue
        cost, risk = costs[box.id], voyage.settings.risk(box)
        if cost is None:
            fill, label, said = NO_PLAN_COLOUR, NO_PLAN_SIGN, msg("screen_customs.no_plan")
        else:
            fill, label = COST_COLOURS[min(cost, len(COST_COLOURS) - 1)], str(cost)
            said = msg("screen_customs.cost", count=cost)
        lines += [look.say(said), look.say(msg("screen_customs.risk", risk=risk))]
        canvas.fill(area, fill)
        canvas.target(area, "<br>".join(lines), slot)
        if risk >= RISKY:
            label = f"<b>{RISK_SIGN} {label}</b>"
            canvas.line(area.outline, INK, 1.2, name="risky")
        canvas.text(area.centre, label, 11, ink_on(fill))
    return canvas.figure(top_view.view, height)


def _tiers(plan: Plan) -> int:
    return max((slot.level for _, slot in plan.placements), default=1)
