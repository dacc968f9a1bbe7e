"""Where what is aboard breaks a limit: the fewest restows that cure it, to accept with a click."""

from __future__ import annotations

from functools import partial

import streamlit as st

from dashboard.editing import at_the_end, change
from dashboard.session import View, tab
from dashboard.widgets import md, notice, plain, safely, wait_for
from solver.domain import Event, named_ids
from solver.jobs import Job
from solver.planning import fewest_restows


def show_cure(view: View) -> None:
    if not _in_trouble(view):
        return
    job = _search(view)
    if not job.wait(0.3):
        wait_for(job, "screen_loading.seeking")
    elif event := job.result():
        _offer(view, event)
    else:
        st.caption(md("screen_loading.no_cure"))


def _in_trouble(view: View) -> bool:
    """Say whether a limit is broken, here or later, with boxes aboard that no re-plan may move."""
    plan = view.plan
    if view.locked or not view.latest or not plan.planned:
        return False
    fixed = plan.loaded or plan.pinned or len(plan.stowed) < len(plan.placements)
    return bool(fixed) and (not plan.within_limits or any(ahead.broken for ahead in plan.outlook))


def _search(view: View) -> Job[Event | None]:
    own, asked = tab(), (view.saved.revision, view.plan.port)
    if own.cure is None or own.cure[0] != asked:
        if own.cure:
            own.cure[1].cancel()
        own.cure = asked, Job(partial(fewest_restows, view.voyage, view.plan.port))
    return own.cure[1]


def _offer(view: View, event: Event) -> None:
    ids = [name for action in event.actions for name in named_ids(action)]
    slots = {box.id: slot for box, slot in view.plan.placements}
    lines = [f"{name} · {slots[name]}" for name in ids]
    notice("warn", plain("screen_loading.cure", count=len(ids)), lines)
    proposal = at_the_end(view.voyage, event.port, *event.actions)
    st.button(
        md("screen_loading.accept_cure", count=len(ids)),
        "cure",
        type="primary",
        on_click=safely(lambda: change(view, proposal.applied_to(view.voyage), proposal.place)),
    )
