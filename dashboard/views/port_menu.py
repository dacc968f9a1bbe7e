"""The rarer things to do at the shown port and stage."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.dialogs.calls import CALLS
from dashboard.dialogs.change import change_dialog
from dashboard.dialogs.confirm import delete_dialog, sail_dialog
from dashboard.dialogs.lists import ADD_LIST, ARRIVAL
from dashboard.dialogs.preview import preview_dialog
from dashboard.dialogs.ship_data import SHIP_DATA
from dashboard.editing import Proposal, after_shown, change
from dashboard.session import View, open_dialog
from dashboard.widgets import md, safely
from solver.domain import InputError, Tidy
from solver.planning import reopened
from solver.text import msg


def show_port_menu(view: View) -> None:
    choices = _choices(view) | _voyage_choices(view)
    st.menu_button(
        md("screen.more"),
        list(choices),
        key="port-menu",
        disabled=view.solve is not None,
        on_click=safely(lambda: choices[st.session_state["port-menu"]]()),
    )


def _voyage_choices(view: View) -> dict[str, Callable[[], None]]:
    dialogs = [ADD_LIST, CALLS, SHIP_DATA] + [ARRIVAL] * (not view.voyage.sailed)
    return {md(dialog.title): partial(open_dialog, dialog) for dialog in dialogs}


def _choices(view: View) -> dict[str, Callable[[], None]]:
    port, stage = view.plan.port, view.plan.stage
    if view.sailed:
        return {md("screen.reopen", port=port): partial(_reopen, view)}
    choices: dict[str, Callable[[], None]] = {}
    if event := view.event:
        again = Proposal(event, stage, replacing=True)
        choices = {
            md("screen.edit_change"): lambda: open_dialog(change_dialog(port, stage, editing=True)),
            md("screen.compare"): lambda: open_dialog(preview_dialog(again, compare=True)),
            md("screen.delete_change"): lambda: open_dialog(delete_dialog(event, stage)),
        }
    if view.plan.planned:
        tidy = after_shown(view, Tidy())
        choices[md("screen.tidy")] = lambda: open_dialog(preview_dialog(tidy))
    choices[md("screen.mark_sailed", port=port)] = lambda: open_dialog(sail_dialog(port))
    return choices


def _reopen(view: View) -> None:
    """The ship is at one call, so the past can't be reopened beneath a later call's marks."""
    voyage, port = view.voyage, view.plan.port
    for plan in voyage.departures[voyage.ports.index(port) + 1 :]:
        if voyage.work_begun(plan):
            raise InputError(msg("screen_record.begun_later", at=plan.port, port=port))
    change(view, reopened(voyage, port))
