"""Where what is aboard breaks a limit: the fewest restows and landings that cure it, to accept."""

from __future__ import annotations

from functools import partial

import streamlit as st

from dashboard.editing import at_the_end, change
from dashboard.phrases import box_in_full, tonnes
from dashboard.session import View, tab
from dashboard.views.verdict import troubles_ahead
from dashboard.widgets import md, notice, plain, safely, wait_for
from solver.domain import Box, Event, Plan, Voyage, named_ids
from solver.jobs import Job
from solver.planning import Watch, fewest_restows, next_plan
from solver.text import msg


def show_cure(view: View) -> None:
    if not _in_trouble(view):
        return
    job = _search(view)
    if not job.wait(0.3):
        wait_for(job, "screen_loading.seeking")
    elif cure := job.result():
        _offer(view, *cure)
    else:
        st.caption(md("screen_loading.no_cure"))


def _in_trouble(view: View) -> bool:
    """Say whether a limit is broken, here or later, with boxes aboard that no re-plan may move."""
    plan = view.plan
    if view.locked or not view.latest or not plan.planned:
        return False
    fixed = plan.loaded or plan.pinned or len(plan.stowed) < len(plan.placements)
    return bool(fixed) and (not plan.within_limits or any(ahead.broken for ahead in plan.outlook))


def _search(view: View) -> Job[tuple[Event, Plan] | None]:
    own, asked = tab(), (view.saved.revision, view.plan.port)
    if own.cure is None or own.cure[0] != asked:
        if own.cure:
            own.cure[1].cancel()
        own.cure = asked, Job(partial(_find, view.voyage, view.plan.port))
    return own.cure[1]


def _find(voyage: Voyage, port: str, watch: Watch) -> tuple[Event, Plan] | None:
    """Return the cure with the plan that it gives, which may land some of the lifted boxes."""
    event = fewest_restows(voyage, port, watch)
    return (event, next_plan(voyage.with_event(event), watch)) if event else None


def _offer(view: View, event: Event, cured: Plan) -> None:
    was_ashore = {box.id for box, _ in view.plan.ashore}
    to_load = {box.id for box, _ in view.plan.stowed if box.origin == event.port} - view.plan.loaded
    ashore = {box.id: box for box, _ in cured.ashore if box.id not in was_ashore}
    ids = [name for action in event.actions for name in named_ids(action) if name not in ashore]
    title = msg("screen_loading.cure", count=len(ids))
    label = msg("screen_loading.accept_cure", count=len(ids))
    if landed := [box for name, box in ashore.items() if name not in to_load]:
        _list_boxes(landed, "screen_loading.cure_lands", event.port)
        title = msg("screen_loading.cure_also", count=len(ids))
        label = msg("screen_loading.accept_landing", count=len(landed), port=event.port)
        label = msg("screen_loading.accept_both", landing=label, count=len(ids)) if ids else label
    if ids:
        placed = {p.box.id: p for p in view.plan.placements}
        restows = (placed[name] for name in ids)
        lines = [f"{box.id} · {slot} · {plain(box_in_full(box))}" for box, slot in restows]
        notice("warn", plain(title), lines)
    if withdrawn := [box for name, box in ashore.items() if name in to_load]:
        _list_boxes(withdrawn, "screen_loading.cure_withdraws", event.port)
    if instead := [box for box, _ in cured.placements if box.id in was_ashore]:
        _list_boxes(instead, "screen_loading.cure_loads", event.port)
    if later := [plain(line) for line in troubles_ahead(cured.outlook)]:
        notice("warn", plain("screen_loading.cure_later"), later)
    proposal = at_the_end(view.voyage, event.port, *event.actions)
    st.button(
        md(label),
        "cure",
        type="primary",
        on_click=safely(lambda: change(view, proposal.applied_to(view.voyage), proposal.place)),
    )


def _list_boxes(boxes: list[Box], title: str, port: str) -> None:
    weight = tonnes(sum(box.weight_kg for box in boxes))
    lines = [f"{box.id} · {plain(box_in_full(box))}" for box in boxes]
    notice("warn", plain(title, count=len(boxes), weight=weight, port=port), lines)
