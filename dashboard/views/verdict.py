"""Whether the plan can sail, and the one-click remedies where it can't."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from dashboard.dialogs.settings import SETTINGS
from dashboard.editing import change
from dashboard.last_edit import shifts_by_edit
from dashboard.phrases import event_summary, joined, stage_name, tonnes, verdict
from dashboard.session import View, open_dialog
from dashboard.views.banner import banner
from dashboard.widgets import md, row, safely
from solver.checking import limit_names
from solver.domain import Land, MarkLoaded, MarkTakenOff, Outlook, Plan, Restow
from solver.planning.explanations.out_of_limits import sentences
from solver.planning.forewarnings import forewarnings
from solver.text import Message, msg
from solver.writing.quay_report import calls_reached, cautions_at


def show_verdict(view: View) -> None:
    plan, voyage = view.plan, view.voyage
    what = _with_progress(view, _what(view))
    where = msg("screen.where", port=plan.port, stage=stage_name(plan.stage), what=what)
    later = len(voyage.plans_at(plan.port)) - 1 - plan.stage
    tag = msg("screen.superseded") if later else msg("screen.latest")
    if view.sailed:
        tag = msg("screen.sailed")
    shown_tag = tag if plan.planned else None
    elsewhere = [warning for warning in (_at_the_quay(view), _downriver(view)) if warning]
    warning = sentences(elsewhere) if elsewhere else None
    st.html(banner(voyage, plan, where, shown_tag, warning, view.disclaimers))
    if not plan.planned and not view.locked:
        with row():
            if voyage.settings.rules == "paper":
                practical = replace(voyage.settings, rules="practical")
                switch = safely(change, view, voyage.with_setup(practical, voyage.legs))
                st.button(md("screen.use_practical"), "use-practical", on_click=switch)
            st.button(md(SETTINGS.title), "mend-settings", on_click=safely(open_dialog, SETTINGS))


def _with_progress(view: View, what: Message) -> Message:
    if view.sailed or not (done := [lift.number for lift in view.lifts if lift.loaded]):
        return what
    key = "screen_record.with_progress" if done[-1] == len(done) else "screen_record.with_count"
    return msg(key, what=what, done=len(done), total=len(view.lifts))


def _what(view: View) -> Message:
    if not view.event:
        return _first_plan(view.plan)
    marks = all(isinstance(action, MarkLoaded | MarkTakenOff) for action in view.event.actions)
    if marks and view.event.actions:
        return msg("screen_record.marked")
    what = event_summary(view.event, view.before)
    match view.event.actions:
        case [Restow(ids) as leave] if not isinstance(leave, Land) and len(ids) > 1:
            if ashore := sum(box.id in ids for box, _ in view.plan.ashore):
                return msg("screen_loading.did_lighten", what=what, count=ashore)
    return what


def _first_plan(plan: Plan) -> Message:
    through = sum(box.origin != plan.port for box, _ in plan.placements)
    return msg("screen.booked", count=len(plan.booked), through=through)


def _at_the_quay(view: View) -> Message | None:
    """Tell the planner of a later call that the last edit changed the call being worked."""
    voyage = view.voyage
    if not view.former or voyage.ports.index(view.plan.port) <= voyage.sailed:
        return None
    worked = voyage.departures[voyage.sailed]
    if not (changed := shifts_by_edit(view.former, voyage, worked)):
        return None
    return msg("screen_loading.edit_at_quay", count=len(changed), port=worked.port)


def _downriver(view: View) -> Message | None:
    """Word the gravest trouble at a later port, and the first of those that are as grave.

    A broken limit outranks boxes ashore, and what is planned outranks what is expected.
    A caution on lying in port or on bending comes last.
    """
    voyage, at = view.voyage, view.voyage.ports.index(view.plan.port)
    unmeetable = (
        warning.message
        for warning in forewarnings(voyage)
        if warning.unmeetable and warning.port in voyage.ports[at + 1 :]
    )
    planned = [later for later in voyage.departures[at + 1 :] if not later.complete]
    expected, settled = _expected(view), {plan.port for plan in planned}
    troubles = (
        *(_later(plan) for plan in planned if not plan.within_limits),
        *unmeetable,
        *troubles_ahead(ahead for ahead in expected if ahead.broken and ahead.port not in settled),
        *map(_later, planned),
        *troubles_ahead(expected),
    )
    # The last departure's own band has the last call's cautions.
    ahead = calls_reached(voyage)[at + 1 :] if at < len(voyage.ports) - 2 else ()
    return next(iter(troubles or cautions_at(voyage, ahead)), None)


def _later(plan: Plan) -> Message:
    return msg("screen.downriver", port=plan.port, verdict=verdict(plan))


def outlook(view: View) -> list[Message]:
    """Word the trouble that the look-ahead expects at later ports, unless their plans show none."""
    return troubles_ahead(_expected(view))


def _expected(view: View) -> list[Outlook]:
    departures = view.voyage.departures if view.latest else ()
    overtaken = {plan.port for plan in departures if plan.complete}
    return [ahead for ahead in view.plan.outlook if ahead.port not in overtaken]


def troubles_ahead(outlooks: Iterable[Outlook]) -> list[Message]:
    """Word the boxes ashore and the broken limits that are expected, a line for each port."""
    lines = []
    for port, ashore, excess_kg, broken in outlooks:
        troubles = [msg("screen.outlook_ashore", count=ashore)] * bool(ashore)
        if broken:
            troubles.append(msg("screen.outlook_broken", limits=limit_names(broken)))
        elif excess_kg:
            troubles.append(msg("screen.outlook_excess", excess=tonnes(excess_kg)))
        if troubles:
            lines.append(msg("screen.outlook", port=port, trouble=joined(troubles)))
    return lines
