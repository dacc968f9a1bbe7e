"""Files that come after a voyage is planned: a further booking list, or the arrival condition."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import streamlit as st

from dashboard.editing import change
from dashboard.session import Dialog, View, leave_dialog
from dashboard.views.arrival_form import arrival_form
from dashboard.views.lists_form import adds_or_replaces, lists_form, show_flows
from dashboard.views.upload import remember_mappings
from dashboard.widgets import ht, md, notice, plain, row, show_problems
from solver.domain import Box, Placement, Plan, Voyage
from solver.reading import lists_by_call
from solver.text import msg


def _add_list(view: View) -> None:
    voyage = view.voyage
    st.caption(md("screen_lists.add_help"))
    listed, settled = lists_form("later-list", voyage.ports, voyage.sailed)
    if not listed:
        return
    lists = lists_by_call(voyage.ports, listed.boxes)
    if gone := [port for port in voyage.ports[: voyage.sailed] if lists.pop(port, None)]:
        notice("warn", plain("screen_lists.sailed", ports=", ".join(gone)))
    show_flows(
        voyage.ports, [box for own in lists.values() for box in own], "screen_setup.understood"
    )
    replacing = set()
    for plan in voyage.departures:
        meets_list = plan.port in lists and (plan.booked or plan.held)
        if meets_list and adds_or_replaces(plan.port, f"later-list-{plan.port}"):
            replacing.add(plan.port)
            _warn_of_loaded(plan, lists[plan.port])
    with row():
        st.caption(md("screen_lists.holds_stay"))
        ready = settled and bool(lists)
        applying = st.button(md("screen_change.apply"), "apply", type="primary", disabled=not ready)
    if applying:
        changed, port = with_lists(voyage, lists, replacing), next(iter(lists))
        change(view, changed, (port, len(changed.events_at(port))))
        remember_mappings("later-list")
        leave_dialog()


def _warn_of_loaded(plan: Plan, boxes: Sequence[Box]) -> None:
    listed = {box.id for box in boxes}
    if lost := [b.id for b in plan.booked if b.numbered and b.id in plan.loaded - listed]:
        notice("warn", plain("screen_lists.loaded_unlisted"), lost)


def with_lists(voyage: Voyage, lists: Mapping[str, Sequence[Box]], replacing: set[str]) -> Voyage:
    """A call with events needs its last plan, which a list at any earlier call would outdate."""
    for port in sorted(lists, key=lambda p: (not voyage.events_at(p), -voyage.ports.index(p))):
        voyage = voyage.with_list(port, lists[port], port in replacing)
    return voyage


def _arrival(view: View) -> None:
    voyage = view.voyage
    now = ht("screen_lists.aboard_now", count=len(voyage.aboard), port=voyage.ports[0])
    st.html(f"<p>{now}</p>")
    read, settled = arrival_form("later-arrival", voyage.vessel, view.saved.id)
    aboard: tuple[Placement, ...] = ()
    if read:
        arrival = replace(read, notes=()).on_route(voyage.ports)
        aboard = arrival.placements
        show_flows(voyage.ports, [box for box, _ in aboard], "screen_lists.aboard")
        if arrival.notes:
            show_problems("info", msg("screen_setup.notes"), arrival.notes)
    with row():
        st.caption(md("screen_setup.replans"))
        emptying = bool(voyage.aboard) and st.button(md("screen_lists.empty"), "arrive-empty")
        ready = settled and read is not None
        applying = st.button(md("screen_change.apply"), "apply", type="primary", disabled=not ready)
    if applying or emptying:
        change(view, voyage.with_arrival(aboard if applying else ()), (voyage.ports[0], 0))
        remember_mappings("later-arrival")
        leave_dialog()


ADD_LIST = Dialog(msg("screen_lists.add_title"), _add_list, 1000)
ARRIVAL = Dialog(msg("screen_lists.arrival_title"), _arrival, 1000)
