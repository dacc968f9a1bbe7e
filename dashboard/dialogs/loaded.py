"""Mark boxes as already aboard, so that re-plans leave them alone."""

from __future__ import annotations

import streamlit as st

from dashboard.dialogs.picker import pick_boxes
from dashboard.draft import Draft
from dashboard.editing import Proposal, submit
from dashboard.session import Dialog, View, tab
from dashboard.widgets import md, notice, plain, row
from solver.domain import Event, MarkLoaded
from solver.text import msg


def _show(view: View) -> None:
    plan, drafts = view.plan, tab().drafts
    name = "loaded", plan.port
    draft: Draft = drafts.setdefault(name, Draft(plan.port, {"loaded": ""}))
    own = [box for box, _ in plan.placements if box.origin == plan.port]
    waiting = [box for box in own if box.id not in plan.loaded]
    st.caption(md("screen_change.loaded_help", count=len(own) - len(waiting), total=len(own)))
    pick_boxes(draft, "loaded", plan, waiting)
    action = None
    with row(horizontal_alignment="right"):
        if plan.loaded and st.button(md("screen_change.unmark_all"), "unmark-all", type="tertiary"):
            action = MarkLoaded(tuple(box.id for box in own if box.id in plan.loaded), on=False)
        if st.button(md("screen_change.mark_all"), "mark-all", disabled=not waiting):
            action = MarkLoaded(tuple(box.id for box in waiting))
        if st.button(md("screen_change.mark_chosen"), "mark", type="primary", disabled=not waiting):
            action = MarkLoaded(draft.ids("loaded", plan))
    if action and action.ids:
        proposal = Proposal(Event(plan.port, (action,)), plan.stage + 1)
        submit(view, proposal, lambda: drafts.pop(name, None))
    elif action:
        notice("warn", plain("screen_change.empty"))


LOADED = Dialog(msg("screen.mark_loaded"), _show, 900)
