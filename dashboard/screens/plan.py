"""The main screen: one stage of one voyage."""

from __future__ import annotations

import streamlit as st

from dashboard.dialogs.ship_data import warn_of_outdated_ship
from dashboard.opening import current_view
from dashboard.session import Dialog, View, close_dialog, tab
from dashboard.views.afresh import show_afresh
from dashboard.views.ballast import show_ballast, show_bridge_ballast
from dashboard.views.cure import show_cure
from dashboard.views.finder import find_boxes, show_found
from dashboard.views.header import show_header
from dashboard.views.method import show_method
from dashboard.views.panels import show_panels
from dashboard.views.progress import show_unfinished
from dashboard.views.reprint import warn_of_outdated_sheet
from dashboard.views.ship import show_ship
from dashboard.views.stepper import show_stepper
from dashboard.views.todo import show_todo
from dashboard.views.totals import show_totals
from dashboard.views.verdict import show_verdict
from dashboard.widgets import guarded, md, show_failure, show_pending
from solver.checking import require_checked
from solver.domain import InputError


def show_plan() -> None:
    try:
        view = current_view()
    except InputError as error:
        show_header(None)
        show_failure(error)
        return
    show_header(view)
    # Always there, even when empty: an element that shifts the rest would redraw the charts.
    with st.container(key="notices"):
        if not tab().dialog:
            show_pending()
        show_unfinished(view)
        warn_of_outdated_ship(view)
    if view.voyage.plans:
        show_stepper(view)
        with guarded():
            require_checked(view.voyage, [view.plan])
            _show_stage(view)
    if dialog := tab().dialog:
        st.dialog(md(dialog.title), width=dialog.width, on_dismiss=close_dialog)(_body)(
            dialog, view
        )


def _show_stage(view: View) -> None:
    with st.container(key="stage"):
        main, side = st.columns([0.735, 0.265], gap="medium")
    with side, st.container(key="side"):
        show_totals(view.voyage, view.plan, view.changes, view.unedited)
        if view.voyage.settings.rules == "paper":
            show_method(view)
        found = find_boxes(view)
        with st.container(key="work"):
            show_found(view, found)
            with st.container(key="advice", gap="xsmall"):
                warn_of_outdated_sheet(view)
                show_ballast(view, "ballast")
                show_bridge_ballast(view)
                show_cure(view)
                show_afresh(view)
            show_todo(view.voyage, view.plan, view.look, view.later_shifts, view.unedited)
    with main:
        show_verdict(view)
        show_ship(view, [slot for _, slot in found or () if slot])
    show_panels(view)


def _body(dialog: Dialog, view: View) -> None:
    with (notices := st.container(key="dialog-notices")):
        show_pending()
    with guarded(notices):
        dialog.body(view)
