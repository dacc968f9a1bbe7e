"""The details below the first screen. Only the open panel is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from dashboard.editing import change
from dashboard.escaping import for_html
from dashboard.figures import overview_figure
from dashboard.phrases import box_facts, tonnes
from dashboard.session import View, language
from dashboard.tables import box_row
from dashboard.views.history import show_history
from dashboard.views.verdict import outlook
from dashboard.widgets import chart, guarded, ht, md, notice, plain, safely, table
from solver.checking import margins
from solver.domain import Box
from solver.domain.limits import MAX_BOX_KG
from solver.text import Message, msg


def show_panels(view: View) -> None:
    panels = {
        "screen.whole_voyage": _overview,
        "screen.changes": show_history,
        "screen.boxes_aboard": _boxes,
        "screen.held_and_ashore": _not_aboard,
        "screen.margins": _margins,
    }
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
        # A data frame would cut each reason short.
        by_reason: dict[Message, list[Box]] = {}
        for box, reason in plan.ashore:
            by_reason.setdefault(reason, []).append(box)
        html = f"<tr><th>{ht('screen.container')}</th><th>{ht('screen.reason')}</th></tr>"
        for reason, boxes in by_reason.items():
            html += f"<tr><td>{_listed(boxes)}</td><td>{ht(reason)}</td></tr>"
        st.html(f'<table class="rs-table rs-ashore">{html}</table>')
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


def _margins(view: View) -> None:
    def set_tolerance() -> None:
        change(view, replace(view.voyage, tolerance_kg=round(st.session_state["tolerance"] * 1000)))

    st.session_state["tolerance"] = view.voyage.tolerance_kg / 1000
    st.number_input(
        md("screen.tolerance"),
        0.0,
        MAX_BOX_KG / 1000,
        step=0.5,
        format="%.1f",
        key="tolerance",
        on_change=safely(set_tolerance),
        disabled=view.solve is not None,
        width=260,
    )
    heads = "screen.limit", "screen.now", "screen.allowed", "screen.margin", "screen.could_use"
    html = "".join(f"<th>{ht(head)}</th>" for head in heads) + "<th></th>"
    for margin in margins(view.voyage, view.plan):
        kind, word = "good", "screen.margin_holds"
        if margin.margin_kg < 0:
            kind, word = "bad", "screen.margin_broken"
        elif margin.at_risk:
            kind, word = "warn", "screen.margin_at_risk"
        weights = margin.value_kg, margin.limit_kg, margin.margin_kg, margin.tolerance_kg
        cells = "".join(f"<td>{tonnes(kg)} t</td>" for kg in weights)
        html += f'</tr><tr><td>{ht(margin.label)}</td>{cells}<td class="rs-{kind}">{ht(word)}</td>'
    st.html(f'<table class="rs-table"><tr>{html}</tr></table>')
    st.caption(f"{md('screen.tolerance_help')} {md('common.not_stability')}")
