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
from solver.lifts import Lift, remaining_lifts
from solver.planning import check_voyage
from solver.text import msg
from solver.writing.tank_work import ballast_statement, tank_work


def delete_dialog(event: Event, stage: int) -> Dialog:
    def show(view: View) -> None:
        before = next(iter(view.voyage.plans_at(event.port)[stage - 1 :]), None)
        st.text(plain(event_summary(event, before)))
        st.caption(md("screen_change.delete_help"))
        if any(p.port == event.port and p.stage >= stage for p in view.voyage.progress):
            st.caption(md("screen_record.delete_keeps"))
        if confirmed("screen.delete"):
            if view.voyage.events_at(event.port)[stage - 1 : stage] == (event,):
                # Tried in its place, so that a refusal numbers the later stages as the screen does.
                check_voyage(view.voyage.replacing_event(Event(event.port, ()), stage))
                change(view, view.voyage.without_event(event.port, stage), (event.port, stage - 1))
            leave_dialog()

    return Dialog(msg("screen_change.delete_title", port=event.port, stage=stage), show)


def sail_dialog(port: str) -> Dialog:
    def show(view: View) -> None:
        voyage, last = view.voyage, view.voyage.plans_at(port)[-1]
        st.text(plain("screen_change.sail_help", port=port))
        sailing = voyage.departures[voyage.sailed : voyage.ports.index(port) + 1]
        if others := ", ".join(plan.port for plan in sailing[:-1]):
            notice("warn", plain("screen_record.sails_too", at=voyage.ship_at, ports=others))
        with st.container(key="open-work"):
            for plan in sailing:
                if not plan.complete:
                    notice("warn", plain("cli.at_ports", ports=plan.port, text=verdict(plan)))
                if plan.planned:
                    _name_open_work(voyage, plan)
        if last.planned and confirmed("screen_change.sail"):
            change(view, replace(voyage, sailed=voyage.ports.index(port) + 1), (port, last.stage))
            leave_dialog()

    return Dialog(msg("screen.mark_sailed", port=port), show)


def _name_open_work(voyage: Voyage, plan: Plan) -> None:
    """Name what sailing takes as done though no mark says so: the lifts, and the tanks."""
    lifts = remaining_lifts(voyage, plan)
    if lifts_off := [_worded(lift) for lift in lifts if lift.off]:
        title = plain("screen_loading.sail_lifts_off", count=len(lifts_off), port=plan.port)
        notice("warn", title, lifts_off)
    if waiting := [box.id for box, _ in plan.stowed if awaits_release(box)]:
        notice("warn", plain("screen_change.sail_unreleased", count=len(waiting)), waiting)
    if voyage.work_begun(plan) and (unmarked := [_worded(x) for x in lifts if not x.off]):
        title = plain("screen_record.unmarked_sail", count=len(unmarked), port=plan.port)
        notice("warn", title, unmarked)
    if jobs := [plain(job.words) for job in tank_work(voyage, plan.port)]:
        notice("warn", plain("screen_loading.sail_tank_work", port=plan.port), jobs)
    elif ballast := ballast_statement(voyage, plan.port):
        notice("info", plain("cli.at_ports", ports=plan.port, text=ballast))


def _worded(lift: Lift) -> str:
    number, box, slot, action = (
        lift.number,
        lift.box.id,
        spaced(lift.slot),
        f"writing.{lift.action}",
    )
    return plain("screen_loading.lift_off", number=number, box=box, slot=slot, action=msg(action))
