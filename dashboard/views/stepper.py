"""Where the planner is, the way to other stages, and the way to change this one."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.dialogs.change import change_dialog
from dashboard.dialogs.loading import open_loading
from dashboard.escaping import for_markdown
from dashboard.phrases import stage_name
from dashboard.session import View, go_to_stage, open_dialog, tab
from dashboard.views.port_menu import show_port_menu
from dashboard.widgets import md, plain, row, safely, switch
from solver.lifts import lift_order
from solver.text import msg

_STAGE_BUTTONS = 8
_PORT_LETTERS = 60  # more than this would not fit a small screen


def show_stepper(view: View) -> None:
    voyage, plan = view.voyage, view.plan
    ports = {
        at: f"{last.port} ✓" if at < voyage.sailed else last.port + " !" * (not last.complete)
        for at, last in enumerate(voyage.departures)
    }
    ports |= {at: f"{port} –" for at, port in enumerate(voyage.ports[:-1]) if at not in ports}
    stages = {p.stage: plain(stage_name(p.stage)) for p in voyage.plans_at(plan.port)}
    if 3 < len(stages) <= _STAGE_BUTTONS:
        stages = {stage: str(stage) if stage > 1 else name for stage, name in stages.items()}

    # A Chinese character is two letters wide, and two bytes long in this encoding.
    long_route = (
        sum(len(name.encode("gb18030", "replace")) + 3 for name in ports.values()) > _PORT_LETTERS
    )

    def to_port(at: int) -> None:
        if at < len(voyage.departures):
            go_to_stage(voyage, voyage.ports[at], voyage.departures[at].stage)
        else:
            last = voyage.plans[-1].port
            tab().toast = msg("screen.port_not_planned", port=voyage.ports[at], last=last)

    with row("stepper", gap="xsmall"):
        _step(view, "previous", "screen.previous", -1)
        _step(view, "next", "screen.next", +1)
        _choice("port", "screen.port", ports, voyage.ports.index(plan.port), to_port, long_route)
        to_stage = partial(go_to_stage, voyage, plan.port)
        _choice("stage", "screen.stage", stages, plan.stage, to_stage, len(stages) > _STAGE_BUTTONS)
        st.space("stretch")
        with row(gap="xsmall", wrap=False, width="content"):
            show_port_menu(view)
            _loading(view)
            st.button(
                md("screen.enter_change"),
                "enter-change",
                type="primary",
                icon=":material/edit:",
                disabled=view.locked or not plan.planned,
                on_click=safely(_enter_change, view),
            )


def _enter_change(view: View) -> None:
    go_to_stage(view.voyage, view.plan.port, view.next_stage - 1)
    open_dialog(change_dialog(view.plan.port, view.next_stage))


def _loading(view: View) -> None:
    """Offer the lift order. Once the loading has begun, the button says how far it has come."""
    label = md("screen_loading.button")
    if view.begun and not view.sailed:
        lifts = lift_order(view.voyage, view.voyage.plans_at(view.plan.port)[-1])
        label = md("screen_loading.progress", done=sum(x.loaded for x in lifts), total=len(lifts))
    following = safely(open_loading, view)
    st.button(label, "loading", disabled=not view.plan.planned, on_click=following)


def _step(view: View, name: str, label: str, step: int) -> None:
    plans = view.voyage.plans
    target = plans[min(max(view.index + step, 0), len(plans) - 1)]
    st.button(
        md(label),
        name,
        icon=":material/chevron_left:" if step < 0 else ":material/chevron_right:",
        disabled=target is view.plan,
        on_click=safely(go_to_stage, view.voyage, target.port, target.stage),
    )


def _choice(
    name: str, label: str, options: dict[int, str], now: int, go: Callable[[int], None], wide: bool
) -> None:
    """Buttons side by side, or a drop-down list where they would be too wide."""

    # The value is part of the key. Else a progress poll that is under way when the value changes
    # would report the old one, as if the planner had chosen it.
    def choose(option: int | None) -> None:
        # New options can make Streamlit report a change where the planner made none.
        if option is not None and option != now:
            go(option)

    if wide:
        key = f"{name}-list-{now}"
        switch(label, options, now, key, choose, label_visibility="collapsed", width=200)
        return
    key = f"{name}-buttons-{now}"
    st.session_state[key] = now
    st.segmented_control(
        md(label),
        list(options),
        required=True,
        format_func=lambda option: for_markdown(options[option]),
        key=key,
        on_change=safely(lambda: choose(st.session_state[key])),
        label_visibility="collapsed",
    )
