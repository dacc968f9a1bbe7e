"""Under the paper rules, the method is one click away."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from dashboard.editing import change
from dashboard.escaping import for_markdown
from dashboard.phrases import METHODS
from dashboard.session import View
from dashboard.widgets import md, safely


def show_method(view: View) -> None:
    voyage, settings = view.voyage, view.voyage.settings
    key = f"method-{settings.method}"

    def plan_again() -> None:
        chosen = replace(settings, method=st.session_state[key])
        change(view, voyage.with_setup(chosen, voyage.legs), (view.plan.port, view.plan.stage))

    st.session_state[key] = settings.method
    st.segmented_control(
        md("screen_setup.method"),
        list(METHODS),
        required=True,
        format_func=lambda name: for_markdown(METHODS[name]),
        key=key,
        on_change=safely(plan_again),
        disabled=view.locked,
        label_visibility="collapsed",
        width="stretch",
    )
