"""Questions before a step with wide effects."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from dashboard.amendments import awaits_release
from dashboard.editing import change
from dashboard.phrases import event_summary, verdict
from dashboard.session import Dialog, View, leave_dialog
from dashboard.widgets import confirmed, md, notice, plain
from solver.domain import Event
from solver.text import msg


def delete_dialog(event: Event, stage: int) -> Dialog:
    def show(view: View) -> None:
        before = next(iter(view.voyage.plans_at(event.port)[stage - 1 :]), None)
        st.text(plain(event_summary(event, before)))
        st.caption(md("screen_change.delete_help"))
        if confirmed("screen.delete"):
            if view.voyage.events_at(event.port)[stage - 1 : stage] == (event,):
                change(view, view.voyage.without_event(event.port, stage), (event.port, stage - 1))
            leave_dialog()

    return Dialog(msg("screen_change.delete_title", port=event.port, stage=stage), show)


def sail_dialog(port: str) -> Dialog:
    def show(view: View) -> None:
        voyage, last = view.voyage, view.voyage.plans_at(port)[-1]
        st.text(plain("screen_change.sail_help", port=port))
        if not last.complete:
            notice("warn", plain(verdict(last)))
        if last.loaded and (unmarked := len(last.stowed) - len(last.loaded)):
            notice("info", plain("screen_loading.unmarked_sail", count=unmarked))
        if waiting := [box.id for box, _ in last.stowed if awaits_release(box)]:
            notice("warn", plain("screen_change.sail_unreleased", count=len(waiting)), waiting)
        if last.planned and confirmed("screen_change.sail"):
            change(view, replace(voyage, sailed=voyage.ports.index(port) + 1), (port, last.stage))
            leave_dialog()

    return Dialog(msg("screen.mark_sailed", port=port), show)
