"""Plans in, Plotly figures out. Nothing here imports Streamlit."""

from dashboard.figures.deck import deck_figure
from dashboard.figures.gauges import gauges_figure
from dashboard.figures.hold_costs import hold_costs_figure
from dashboard.figures.look import Look
from dashboard.figures.overview import overview_figure
from dashboard.figures.section import section_figure
from dashboard.figures.side import side_figure
from dashboard.figures.top_view import vessel_figure
from dashboard.figures.voyage import voyage_figure

__all__ = [
    "Look",
    "deck_figure",
    "gauges_figure",
    "hold_costs_figure",
    "overview_figure",
    "section_figure",
    "side_figure",
    "vessel_figure",
    "voyage_figure",
]
