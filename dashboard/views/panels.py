"""The details below the first screen. Only the open panel is drawn."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from dashboard.escaping import for_html
from dashboard.figures import overview_figure
from dashboard.phrases import box_facts
from dashboard.session import View, language
from dashboard.tables import box_row
from dashboard.views.condition import show_condition
from dashboard.views.history import show_history
from dashboard.views.todo import position
from dashboard.views.verdict import outlook
from dashboard.widgets import chart, guarded, ht, html_table, md, notice, plain, table
from solver.domain import Box
from solver.domain.hazards import Hazard
from solver.text import Message, msg


def show_panels(view: View) -> None:
    voyage = view.voyage
    panels = {
        "screen.whole_voyage": _overview,
        "screen_condition.title" if voyage.vessel.hull else "screen.margins": show_condition,
        "screen.changes": show_history,
        "screen.boxes_aboard": _boxes,
        "screen.held_and_ashore": _not_aboard,
    }
    if any(box.dangerous for plan in voyage.plans for box in (*plan.booked, *plan.held)):
        panels["screen.dangerous_goods"] = _dangerous_goods
    tabs = st.tabs([md(key) for key in panels], key=f"panels-{language()}", on_change="rerun")
    for container, show in zip(tabs, panels.values(), strict=True):
        if container.open:
            with container, guarded():
                show(view)


def _overview(view: View) -> None:
    voyage = view.voyage
    chart(overview_figure(voyage, view.look), "overview", msg("screen.whole_voyage"))
    totals = md(
        "screen.voyage_totals",
        f1=sum(plan.f1 for plan in voyage.departures if plan.planned),
        f2=sum(plan.f2 for plan in voyage.plans),
        moved=sum(plan.moved for plan in voyage.plans),
        slots=sum(plan.reslotted for plan in voyage.plans),
        last=voyage.ports[-1],
    )
    if trouble := outlook(view.plan):
        notice("warn", plain("screen.outlook_title"), [plain(line) for line in trouble])
    elif view.plan.outlook:
        totals += " " + md("screen.outlook_clear", port=view.plan.port)
    st.caption(totals)


def _boxes(view: View) -> None:
    placements = sorted(view.plan.placements, key=lambda placement: placement.slot)
    if placements:
        table([box_row(box, view.plan, slot) for box, slot in placements], key="boxes")
    else:
        st.caption(md("screen.none_aboard"))


def _not_aboard(view: View) -> None:
    plan = view.plan
    if plan.ashore:
        st.markdown(f"**{md('screen.ashore_title', count=len(plan.ashore), port=plan.port)}**")
        by_reason: dict[Message, list[Box]] = {}
        for box, reason in plan.ashore:
            by_reason.setdefault(reason, []).append(box)
        lines = [(_listed(boxes), ht(reason)) for reason, boxes in by_reason.items()]
        reasons = html_table(["screen.container", "screen.reason"], lines)
        st.html(f'<div class="rs-ashore">{reasons}</div>')
    else:
        st.caption(md("screen.none_ashore", port=plan.port))
    if plan.held:
        st.markdown(f"**{md('screen.held_title', count=len(plan.held), port=plan.port)}**")
        table([box_row(box, plan, origin=False) for box in plan.held])
    else:
        st.caption(md("screen.none_held", port=plan.port))


def _listed(boxes: Sequence[Box]) -> str:
    lines = (f"<p>{for_html(box.id)} <small>{ht(box_facts(box))}</small></p>" for box in boxes)
    return f"<div>{''.join(lines)}</div>"


def _dangerous_goods(view: View) -> None:
    plan = view.plan
    places = [(box, position(slot)) for box, slot in sorted(plan.placements, key=lambda p: p.slot)]
    places += [(box, ht("screen.ashore")) for box, _ in plan.ashore]
    places += [(box, ht("screen.held")) for box in plan.held]
    lines = [
        (
            place,
            for_html(box.id),
            "<br>".join(map(_classes, box.hazards)),
            "<br>".join(for_html(hazard.un_number or "–") for hazard in box.hazards),
            ht("screen.route", first=box.origin, last=box_facts(box)),
        )
        for box, place in places
        if box.dangerous
    ]
    if not lines:
        st.caption(md("screen.no_dangerous_goods"))
        return
    heads = "screen.position", "screen.container", "screen.classes", "screen.un_number", ""
    st.html(html_table(heads, lines))
    checked = view.voyage.settings.segregation == "imdg"
    st.caption(md("condition.by_class_alone" if checked else "common.no_segregation"))


def _classes(hazard: Hazard) -> str:
    unknown = [f'<b class="rs-warn">{ht("screen.class_missing")}</b>'] * (not hazard.imdg_class)
    return ", ".join([*unknown, *map(for_html, hazard.classes)])
