"""The ship from above with its key, and the gauges beneath it."""

from __future__ import annotations

from collections.abc import Collection

import streamlit as st

from dashboard.dialogs.bay import open_bay
from dashboard.figures import deck_figure, gauges_figure
from dashboard.session import View
from dashboard.views.legend import legend
from dashboard.widgets import chart, clickable_chart, ht
from solver.domain import Slot
from solver.text import msg


def show_ship(view: View, found: Collection[Slot]) -> None:
    vessel, plan = view.voyage.vessel, view.plan
    # A ship too large for the screen scrolls, and stays readable.
    size = f"--ship-width: {38 * vessel.bays}px; --ship-height: {36 * vessel.rows + 40}px"
    st.html(f"<style>.st-key-ship {{ {size} }}</style>")
    with st.container(key="ship", height=380, border=False):
        clickable_chart(
            deck_figure(vessel, plan, view.look, view.changes, found=found),
            "deck",
            msg("screen.deck_alt"),
            lambda bay, row: open_bay(view, bay, row),
            height="stretch",
        )
    st.html(legend(view.voyage, plan, view.look, view.changes))
    gauges = gauges_figure(vessel, plan, view.before, view.look)
    chart(gauges, "gauges", msg("screen.gauges_alt"))
    statements = [ht("common.not_stability")]
    if any(box.dangerous for box, _ in plan.placements):
        statements.append(ht("common.no_segregation"))
    st.html(f'<p class="rs-fine">{" ".join(statements)}</p>')
