"""The ship with its key, and the gauges beneath it."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

import streamlit as st

from dashboard.dialogs.bay import open_bay
from dashboard.figures import (
    deck_figure,
    gauges_figure,
    hold_costs_figure,
    side_figure,
    voyage_figure,
)
from dashboard.figures.hold_costs import hold_costs_height
from dashboard.figures.voyage import voyage_height
from dashboard.session import View, tab
from dashboard.views.banner import faults_in_band
from dashboard.views.customs import costs_key, costs_of
from dashboard.views.legend import legend, voyage_legend
from dashboard.widgets import chart, clickable_chart, ht, md, safely
from solver.domain import Slot
from solver.text import Message, msg

_DRAWINGS = {
    "deck": msg("screen.from_above"),
    "side": msg("screen.from_the_side"),
    "voyage": msg("screen_quay.drawing"),
    "costs": msg("screen_customs.title"),
}


def show_ship(view: View, found: Collection[Slot]) -> None:
    voyage, vessel, plan, look = view.voyage, view.voyage.vessel, view.drawn, view.look
    drawing = _choose_drawing(view)
    height = 36 * vessel.rows + 40
    with st.container(key="ship", height=380, border=False):
        if drawing == "costs":
            costs, height = costs_of(view), hold_costs_height(voyage, plan)
            figure, key = hold_costs_figure(voyage, plan, costs, look), costs_key(view, costs)
        elif drawing == "voyage":
            figure, height = voyage_figure(voyage, plan, look), voyage_height(voyage)
            key = voyage_legend(voyage, look)
        elif drawing == "side":
            figure, height = side_figure(vessel, plan, voyage.leg(plan.port), look), 0
            key = legend(voyage, plan, look, "side")
        else:
            figure = deck_figure(vessel, plan, look, view.changes, found=found)
            key = legend(voyage, plan, look, "deck", view.changes)
        alt = msg("screen.deck_alt") if drawing == "deck" else _DRAWINGS[drawing]
        if drawing == "voyage":
            chart(figure, "whole-voyage", alt, height="stretch")
        else:
            clickable_chart(figure, drawing, alt, partial(open_bay, view), height="stretch")
    # A ship too large for the screen scrolls, and stays readable.
    size = f"--ship-width: {38 * vessel.bays}px; --ship-height: {height}px"
    st.html(f"<style>.st-key-stage {{ {size} }}</style>")
    st.html(key)
    chart(gauges_figure(voyage, plan, view.compared, look), "gauges", msg("screen.gauges_alt"))
    said = faults_in_band(view.disclaimers) if plan.planned else []
    notes = (_note(note) for note in view.disclaimers[1:] if note not in said)
    st.html(f'<p class="rs-fine">{" ".join(notes)}</p>')


def _note(disclaimer: Message) -> str:
    """Stress all but the standing statements. The verdict names the book; a panel, the heights."""
    if disclaimer.key == "condition.assumed_heights":
        return ""
    standing = disclaimer.key in ("condition.by_class_alone", "adn.scope")
    return ht(disclaimer) if standing else f'<b class="rs-stressed">{ht(disclaimer)}</b>'


def _choose_drawing(view: View) -> str:
    offered = ["deck"]
    if view.voyage.vessel.hull:
        offered.append("side")
    offered.append("voyage")
    if view.plan.planned and not view.solve:
        offered.append("costs")
    own = tab()
    now = st.session_state["drawing"] = own.drawing if own.drawing in offered else "deck"
    st.container(key="drawings").segmented_control(
        md("screen.drawing"),
        offered,
        required=True,
        format_func=lambda name: md(_DRAWINGS[name]),
        key="drawing",
        on_change=safely(lambda: setattr(own, "drawing", st.session_state["drawing"])),
        label_visibility="collapsed",
    )
    return now
