"""Change how a voyage is planned."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from dashboard.editing import change
from dashboard.session import Dialog, View, leave_dialog
from dashboard.typed_fields import refusals, show_refusals
from dashboard.views.forewarnings import show_forewarnings
from dashboard.views.legs_form import legs_form
from dashboard.views.settings_form import settings_form
from dashboard.widgets import md, row
from solver.text import msg


def _show(view: View) -> None:
    voyage = view.voyage
    old = voyage.settings, voyage.tolerance_kg
    with refusals() as refused:
        settings, tolerance = settings_form(*old, voyage.vessel, "settings")
        legs = legs_form(voyage, "settings")
    show_forewarnings(replace(voyage, legs=legs))
    show_refusals(refused)
    with row():
        st.caption(md("screen_setup.replans"))
        applying = st.button(md("screen_change.apply"), "apply", type="primary")
    if applying and not refused:
        # The same settings plan again only what ran out of time.
        same = (settings, tolerance) == old and set(legs) == set(voyage.legs)
        if not same or any(plan.status == "timeout" for plan in voyage.plans):
            change(view, voyage.with_setup(settings, legs, tolerance))
        leave_dialog()


SETTINGS = Dialog(msg("screen_setup.title"), _show, 900)
