"""Follow the crane: the numbered lifts, how far they have come, and how the ship lies meanwhile."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from dashboard.dialogs.aboard import offer_correction
from dashboard.dialogs.picker import ask_for_the_rest, pick_boxes
from dashboard.marking import may_mark, name_implied, save_marks
from dashboard.phrases import spaced
from dashboard.picks import Picks
from dashboard.session import Dialog, View, go_to_stage, open_dialog, tab
from dashboard.views.box_lines import lift_lines
from dashboard.views.in_port import in_port_table
from dashboard.views.reprint import warn_of_outdated_sheet
from dashboard.widgets import ht, lazy_tabs, md, notice, plain, row
from solver.domain import MarkLoaded
from solver.lifts import discharge_at
from solver.planning import loaded_up_to, out_of_turn
from solver.planning.progress import marks_for
from solver.text import Message, msg


def open_loading(view: View) -> None:
    """The crane works to the port's latest plan, so that one is shown."""
    port = view.plan.port
    go_to_stage(view.voyage, port, view.voyage.plans_at(port)[-1].stage)
    open_dialog(Dialog(msg("screen_loading.title", port=port), _show, 1200))


def _show(view: View) -> None:
    voyage, plan = view.voyage, view.plan
    if not plan.planned:
        notice("warn", plain("screen.no_plan_to_follow"))
        return
    pages: dict[str, Callable[[], None]] = {"screen_loading.order": lambda: _order(view)}
    if voyage.arriving(plan.port):
        pages["screen_loading.discharge"] = lambda: _discharge(view, plan.port)
    if plan.port == voyage.ports[-2]:
        pages["screen_loading.last_discharge"] = lambda: _discharge(view, voyage.ports[-1])
    if plan.stowed and not view.locked and plan.port == voyage.ship_at:
        pages["screen_loading.by_number"] = lambda: _by_number(view)
    lazy_tabs(pages, "loading")


def _order(view: View) -> None:
    plan, lifts = view.plan, view.lifts
    left, right = st.columns([0.36, 0.64], gap="medium")
    with right:
        if view.sailed:
            st.caption(md("voyage.sailed", port=plan.port))
        elif lifts:
            warn_of_outdated_sheet(view)
            if may_mark(view):
                _progress(view)
        st.html(in_port_table(view.voyage, plan))
        if view.voyage.vessel.hull:
            st.caption(md("writing.about_in_port"))
    done, to_do = ([lift for lift in lifts if lift.loaded == state] for state in (True, False))
    html = ""
    if done:
        title, lines = ht("screen_loading.done", count=len(done)), lift_lines(done, plan, view.look)
        html = f"<details><summary>{title}</summary>{lines}</details>"
    html += f"<h3>{ht('screen_loading.next_lifts', count=len(to_do))}</h3>" * bool(to_do)
    html += lift_lines(to_do, plan, view.look, len(to_do))
    with left, st.container(height=440, border=False):
        st.html(f'<div class="rs-todo">{html}</div>')
        if not to_do:
            st.caption(md("screen_loading.all_done" if lifts else "screen_loading.no_lifts"))


def _progress(view: View) -> None:
    last, ticked = len(view.lifts), {lift.number for lift in view.lifts if lift.loaded}
    done = min({*range(1, last + 2)} - ticked) - 1
    early = sorted(number for number in ticked if number > done)
    with st.form("progress-form", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label = md("screen_loading.up_to")
            number = st.number_input(label, value=done, key=f"up-to-{done}", width=170)
            asked = st.form_submit_button(
                md("screen_loading.mark"), key="mark-up-to", type="primary"
            )
            finishing = st.form_submit_button(
                md("screen_loading.mark_all", count=last), key="mark-all", disabled=done == last
            )
        st.caption(md("screen_loading.up_to_help"))
    if early:
        numbers = ", ".join(map(str, early))
        st.caption(md("screen_record.out_of_turn", count=len(early), numbers=numbers))
    offer_correction(view, view.lifts[max(done - 1, 0)].slot)
    if asked or finishing:
        number = last if finishing else number
        marks = loaded_up_to(view.voyage, view.plan.port, number).actions
        if number >= done:  # only a lower number takes marks back
            marks = marks_for(view.lifts, {*range(1, number + 1), *early})
        if marks:
            save_marks(view, *marks, toast=_last_marked(view, number))
        notice("info", plain("screen_loading.marked_already", number=done))


def _last_marked(view: View, number: int) -> Message | None:
    """Name the box that a number means now, as the crane may have read it off an older sheet."""
    for lift in view.lifts:
        if lift.number == number:
            slot = spaced(lift.slot)
            return msg("screen_record.number_is", number=number, box=lift.box.id, slot=slot)
    return None


def _discharge(view: View, port: str) -> None:
    lifts = discharge_at(view.voyage, port)
    title = ht("screen_loading.discharge_at", port=port, count=len(lifts))
    lines = lift_lines(lifts, view.plan, view.look, len(lifts), prefix="D")
    with st.container(height=440, width=520, border=False):
        st.html(f'<div class="rs-todo"><h3>{title}</h3>{lines}</div>')


def _by_number(view: View) -> None:
    """Mark boxes that the crane took out of turn."""
    plan, drafts = view.plan, tab().drafts
    name = "loaded", plan.port
    picks: Picks = drafts.setdefault(name, Picks({"loaded": ""}))
    st.caption(md("screen_change.loaded_help", count=len(plan.loaded), total=len(plan.stowed)))
    pick_boxes(picks, "loaded", view.voyage, plan)
    waiting = ask_for_the_rest(picks, view.voyage, plan)
    ids = picks.ids("loaded", view.voyage, plan)
    marks = out_of_turn(view.voyage, plan, MarkLoaded(ids))
    # A click that also brings the numbers in must not mark boxes that were never named.
    unseen = bool(ids) and name_implied(view, *marks, meant=ids)
    unseen &= st.session_state.get("implied-by") != ids
    st.session_state["implied-by"] = ids
    with row(horizontal_alignment="right"):
        label = md("screen_change.mark_chosen")
        if not st.button(label, "mark", type="primary", disabled=waiting) or waiting or unseen:
            return
    if ids:
        save_marks(view, *marks, on_saved=lambda: drafts.pop(name, None))
    notice("warn", plain("screen_change.empty"))
