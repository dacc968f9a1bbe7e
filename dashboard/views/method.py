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
    event, stage = view.event, view.plan.stage
    method = (event and event.method) or settings.method  # a stage may have adopted its own
    key = f"method-{method}"

    def plan_again() -> None:
        chosen, plain = replace(settings, method=st.session_state[key]), voyage
        if event and event.method:
            plain = voyage.replacing_event(replace(event, method=None), stage)
        change(view, plain.with_setup(chosen, voyage.legs), (view.plan.port, stage))

    st.session_state[key] = method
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
