"""Where an arrival file puts its boxes, from above: to compare two readings of its positions."""

from __future__ import annotations

from collections.abc import Iterable

import plotly.graph_objects as go

from dashboard.figures.look import ACCENT, GROUND, Look
from dashboard.figures.top_view import TopView
from solver.domain import Placement, Vessel, by_stack


def positions_figure(
    vessel: Vessel, placements: Iterable[Placement], look: Look, height: int
) -> go.Figure:
    """Fill each stack that holds boxes, and write how many."""
    top_view, stacks = TopView(vessel, height), by_stack(placements)
    canvas = top_view.draw(look, False, 9)
    for key in vessel.stacks:
        area = top_view.area([key])
        canvas.fill(area, ACCENT if key in stacks else GROUND)
        if key in stacks:
            canvas.text(area.centre, str(len(stacks[key])), 11, "white")
    return canvas.figure(top_view.view, height)
