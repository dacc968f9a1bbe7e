"""Whether the plan can sail, and what it cost."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from dashboard.dialogs.settings import SETTINGS
from dashboard.editing import change
from dashboard.phrases import METHODS, STATUS, event_summary, stage_name, tonnes, verdict
from dashboard.session import View, open_dialog
from dashboard.views.banner import banner
from dashboard.widgets import ht, md, row, safely
from solver.domain import Plan, StackChange, StackId, Voyage
from solver.text import Message, msg

_WIDENED = {
    "infeasible": msg("screen.widened_infeasible"),
    "f2": msg("screen.widened_f2"),
    "tie-break": msg("screen.widened_tie"),
}


def show_verdict(view: View) -> None:
    plan, voyage = view.plan, view.voyage
    what = event_summary(view.event) if view.event else _first_plan(plan)
    where = msg("screen.where", port=plan.port, stage=stage_name(plan.stage), what=what)
    later = len(voyage.plans_at(plan.port)) - 1 - plan.stage
    tag = msg("screen.superseded") if later else msg("screen.latest")
    if view.sailed:
        tag = msg("screen.sailed")
    st.html(banner(plan, [where], tag if plan.planned else None, _downriver(view)))
    if not plan.planned and not view.locked:
        with row():
            if voyage.settings.rules == "paper":
                practical = replace(voyage.settings, rules="practical")
                switch = safely(change, view, voyage.with_setup(practical, voyage.legs))
                st.button(md("screen.use_practical"), "use-practical", on_click=switch)
            st.button(md(SETTINGS.title), "mend-settings", on_click=safely(open_dialog, SETTINGS))


def _first_plan(plan: Plan) -> Message:
    through = sum(box.origin != plan.port for box, _ in plan.placements)
    return msg("screen.booked", count=len(plan.booked), through=through)


def _downriver(view: View) -> Message | None:
    """The first trouble at a later port: as planned, else as the look-ahead expects it."""
    for later in view.voyage.departures[view.voyage.ports.index(view.plan.port) + 1 :]:
        if not later.complete:
            return msg("screen.downriver", port=later.port, verdict=verdict(later))
    return next(iter(outlook(view.plan)), None)


def outlook(plan: Plan) -> list[Message]:
    return [
        msg("screen.outlook", port=port, ashore=ashore, excess=tonnes(excess))
        for port, ashore, excess in plan.outlook
        if ashore or excess
    ]


def show_figures(plan: Plan, changes: Mapping[StackId, StackChange], voyage: Voyage) -> None:
    """The planner's words, with the paper's names, bounds and gaps beside them."""
    contents = sum(kind == "contents" for kind in changes.values())
    also = f"<em>{ht('screen.and_contents', count=contents)}</em>" if contents else ""
    tiles = (
        ("f1", plan.f1, "screen.stacks_used", "screen.f1_help", _bound("f1", plan.lbm1, plan.gap1)),
        (
            "f2",
            plan.f2,
            "screen.stacks_changed",
            "screen.f2_help",
            _bound("f2", plan.lbm2, plan.gap2),
        ),
        ("moved", plan.moved, "screen.boxes_moved", "screen.moved_help", _restows(plan)),
    )
    html = "".join(
        f'<div title="{ht(hint, contents=contents)}"><span>{ht(label)}</span>'
        f'<b data-figure="{name}">{value if plan.planned else "–"}</b>'
        f"{also if name == 'f2' else ''}<small>{note}</small></div>"
        for name, value, label, hint, note in tiles
    )
    event = voyage.events_at(plan.port)[plan.stage - 1] if plan.stage else None
    method = METHODS[event.method or voyage.settings.method] if event else "SPM(0)"
    how = ht("screen.how", method=method, status=STATUS[plan.status], seconds=plan.seconds)
    if plan.widened:
        how += f' · <abbr title="{ht(_WIDENED[plan.widened])}">{ht("screen.widened")}</abbr>'
    st.html(f'<div class="rs-figures">{html}<p>{how}</p></div>')


def _bound(name: str, bound: int | None, gap: float | None) -> str:
    if bound is None or gap is None:
        return name
    above = f"{gap:.1%}" if bound else f"{gap:.0f}"  # nothing is a share of 0
    return f"{name} · {ht('screen.bound', bound=bound)}<br>{ht('screen.gap', gap=above)}"


def _restows(plan: Plan) -> str:
    return ht("screen.restows", count=len(plan.restows)) if plan.restows else ""
