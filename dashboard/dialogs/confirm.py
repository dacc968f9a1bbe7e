"""Questions before a step with wide effects."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from dashboard.amendments import awaits_release
from dashboard.editing import change
from dashboard.phrases import event_summary, spaced, verdict
from dashboard.session import Dialog, View, leave_dialog
from dashboard.widgets import confirmed, md, notice, plain
from solver.domain import Event, Plan, Voyage
from solver.lifts import remaining_lifts
from solver.text import msg
from solver.writing.tank_work import ballast_statement, tank_work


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
        for plan in voyage.departures[voyage.sailed : voyage.ports.index(port) + 1]:
            if plan.planned:
                _name_open_work(voyage, plan)
        if waiting := [box.id for box, _ in last.stowed if awaits_release(box)]:
            notice("warn", plain("screen_change.sail_unreleased", count=len(waiting)), waiting)
        if last.planned and confirmed("screen_change.sail"):
            change(view, replace(voyage, sailed=voyage.ports.index(port) + 1), (port, last.stage))
            leave_dialog()

    return Dialog(msg("screen.mark_sailed", port=port), show)


def _name_open_work(voyage: Voyage, plan: Plan) -> None:
    """Name what sailing takes as done though no mark says so: lifts off, and the tanks."""
    lifts_off = [
        plain(
            "screen_loading.lift_off",
            number=lift.number,
            box=lift.box.id,
            slot=spaced(lift.slot),
            action=msg(f"writing.{lift.action}"),
        )
        for lift in remaining_lifts(voyage, plan)
        if lift.off
    ]
    if lifts_off:
        title = plain("screen_loading.sail_lifts_off", count=len(lifts_off), port=plan.port)
        notice("warn", title, lifts_off)
    if jobs := [plain(job.words) for job in tank_work(voyage, plan.port)]:
        notice("warn", plain("screen_loading.sail_tank_work", port=plan.port), jobs)
    elif ballast := ballast_statement(voyage, plan.port):
        notice("info", plain("cli.at_ports", ports=plan.port, text=ballast))
