"""The details below the first screen. Only the open panel is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.dialogs.box import open_box
from dashboard.escaping import for_html
from dashboard.figures import overview_figure
from dashboard.phrases import box_facts, origin_name
from dashboard.session import View, scroll_to, tab
from dashboard.tables import box_row
from dashboard.views.box_lines import position
from dashboard.views.condition import show_condition
from dashboard.views.history import show_history
from dashboard.views.verdict import outlook
from dashboard.widgets import (
    chart,
    ht,
    html_table,
    lazy_tabs,
    md,
    notice,
    plain,
    safely,
    switch,
    table,
)
from solver.checking.disclaimers import SEGREGATION_SCOPES
from solver.domain import Box, Slot
from solver.domain.hazards import Hazard
from solver.lifts import restows_at
from solver.text import Message, msg


def show_panels(view: View) -> None:
    voyage, own = view.voyage, tab()
    st.button(
        md("screen.details"),
        "details",
        type="tertiary",
        icon=":material/expand_less:" if own.details else ":material/expand_more:",
        on_click=_toggle,
    )
    if not own.details:
        return
    panels = {
        "screen.whole_voyage": _overview,
        "screen_condition.title" if voyage.vessel.hull else "screen.margins": show_condition,
        "screen.changes": show_history,
        "screen.boxes_aboard": _boxes,
        "screen.held_and_ashore": _not_aboard,
    }
    boxes = (box for plan in voyage.plans for box in (*plan.booked, *plan.held))
    if any(box.dangerous for box in (*boxes, *(box for box, _ in voyage.arrival))):
        panels["screen.dangerous_goods"] = _dangerous_goods
    if voyage.settings.restows or any(plan.rehandled or plan.restows for plan in voyage.plans):
        panels["screen_loading.restows"] = _restows
    with st.container(key="panels"):
        lazy_tabs({label: partial(show, view) for label, show in panels.items()}, "panels")


def _toggle() -> None:
    tab().details = not tab().details
    scroll_to("details" if tab().details else "header")


def _restows(view: View) -> None:
    voyage = view.voyage
    lines = [
        (
            for_html(plan.port),
            for_html(on.box.id),
            ht(box_facts(on.box)),
            f"{position(off.slot)} → {position(on.slot)}",
            f"{'D' * in_discharge}{off.number}, {on.number}",
        )
        for plan in voyage.departures
        if plan.planned
        for off, on, in_discharge in restows_at(voyage, plan)
    ]
    heads = "screen.port", "screen.container", "", "screen.position", "screen_loading.order"
    st.caption(md("screen_loading.restows_in_all", count=len(lines)))
    if lines:
        st.html(html_table(heads, lines))


def _box_table(view: View, placed: Sequence[tuple[Box, Slot | None]], name: str) -> None:
    """Tabulate boxes. Ticking one opens it."""
    key = f"{name}-{tab().clicks}"

    def ticked() -> None:
        for at in st.session_state[key]["selection"]["rows"]:
            tab().clicks += 1
            open_box(placed[at][0])

    rows = [box_row(box, view.plan, slot, origin=slot is not None) for box, slot in placed]
    table(rows, key=key, on_select=safely(ticked), selection_mode="single-row")
    st.caption(md("screen_hand.tick_to_open"))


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
    if trouble := outlook(view):
        notice("warn", plain("screen.outlook_title"), [plain(line) for line in trouble])
    elif view.plan.outlook:
        totals += " " + md("screen.outlook_clear", port=view.plan.port)
    st.caption(totals)


def _boxes(view: View) -> None:
    placements = sorted(view.plan.placements, key=lambda placement: placement.slot)
    if placements:
        _box_table(view, placements, "boxes")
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
        names = {box: box.id for box, _ in plan.ashore}
        style = {"placeholder": plain("screen_setup.choose_field"), "width": 280}
        switch("screen_hand.correct_or_cancel", names, None, "ashore-box", open_box, **style)
    else:
        st.caption(md("screen.none_ashore", port=plan.port))
    if plan.held:
        st.markdown(f"**{md('screen.held_title', count=len(plan.held), port=plan.port)}**")
        _box_table(view, [(box, None) for box in plan.held], "held")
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
            ht("screen.route", first=origin_name(box), last=box_facts(box)),
        )
        for box, place in places
        if box.dangerous
    ]
    if not lines:
        st.caption(md("screen.no_dangerous_goods"))
        return
    heads = "screen.position", "screen.container", "screen.classes", "screen.un_number", ""
    st.html(html_table(heads, lines))
    st.caption(md(SEGREGATION_SCOPES[view.voyage.settings.segregation]))


def _classes(hazard: Hazard) -> str:
    unknown = [f'<b class="rs-warn">{ht("screen.class_missing")}</b>'] * (not hazard.imdg_class)
    return ", ".join([*unknown, *map(for_html, hazard.classes)])
