"""Plans in, Plotly figures out. Nothing here imports Streamlit."""

from dashboard.figures.deck import deck_figure
from dashboard.figures.gauges import gauges_figure
from dashboard.figures.hull import vessel_figure
from dashboard.figures.look import Look
from dashboard.figures.overview import overview_figure
from dashboard.figures.section import section_figure

__all__ = [
    "Look",
    "deck_figure",
    "gauges_figure",
    "overview_figure",
    "section_figure",
    "vessel_figure",
]
