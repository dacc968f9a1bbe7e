"""Marks of the loading: where they may be made, what they imply, and saving them."""

from __future__ import annotations

from collections.abc import Callable, Collection

import streamlit as st

from dashboard.dialogs.confirm import sail_dialog
from dashboard.editing import change
from dashboard.phrases import spaced
from dashboard.session import View, go_to_stage, leave_dialog, open_dialog, tab
from dashboard.widgets import md, notice, plain
from solver.domain import Action, Event
from solver.planning import with_progress
from solver.planning.progress import effect_of
from solver.text import Message


def save_marks(
    view: View,
    *marks: Action,
    on_saved: Callable[[], object] | None = None,
    toast: Message | None = None,
) -> None:
    """Record marks at the shown call, and close the dialog. Only a changed slot makes a stage."""
    port = view.plan.port
    voyage = with_progress(view.voyage, Event(port, marks))
    change(view, voyage, (port, len(voyage.events_at(port))), on_saved)
    tab().toast = tab().toast or toast
    leave_dialog()


def name_implied(view: View, *marks: Action, meant: Collection[str], title: str = "") -> bool:
    """Name the boxes that some marks would change besides those `meant`, and say if there are any.

    Raises InputError if the marks can't be true.
    """
    effect = effect_of(view.voyage, Event(view.plan.port, marks))
    lines = [
        plain("screen_record.counts_aboard", box=box.id, slot=spaced(new))
        if new
        else plain("screen_record.counts_on_quay", box=box.id)
        for box, _, new in effect
        if box.id not in meant
    ]
    if lines:
        notice("warn", plain(title or "screen_record.implied", count=len(lines)), lines)
    return bool(lines)


def may_mark(view: View) -> bool:
    """Say whether the ship lies at the shown call. If she has yet to get there, say what to do."""
    voyage, port = view.voyage, view.plan.port
    if view.locked or port == voyage.ship_at:
        return not view.locked
    st.caption(md("screen_record.ship_is_at", at=voyage.ship_at, port=port))
    at = voyage.ports.index(port)
    if at > voyage.ports.index(voyage.ship_at):
        earlier = voyage.departures[at - 1]
        if st.button(md("screen.mark_sailed", port=earlier.port), "sail-first"):
            go_to_stage(voyage, earlier.port, earlier.stage)
            open_dialog(sail_dialog(earlier.port))
            st.rerun()
    return False
