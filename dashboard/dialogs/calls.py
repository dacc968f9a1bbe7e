"""Add, drop or reorder calls, and ask what becomes of the boxes that lose theirs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import streamlit as st

from dashboard.dialogs.lists import with_lists
from dashboard.editing import change
from dashboard.escaping import for_html
from dashboard.phrases import joined, origin_name
from dashboard.session import Dialog, View, leave_dialog, tab
from dashboard.views.lists_form import lists_form, show_flows
from dashboard.views.upload import remember_mappings
from dashboard.widgets import choose, ht, md, notice, plain, row, safely
from solver.domain import Box, Cancel, Event, InputError, Leg, Voyage, call_port, name_calls
from solver.domain.calls import Flow
from solver.domain.limits import MAX_PORTS
from solver.domain.rerouting import legs_on
from solver.reading import checked_route, lists_by_call, match_port
from solver.text import Message, msg

_DRAFT = "calls"
_UNDECIDED = ("", "")


class _Answer(NamedTuple):
    flow: Flow | None  # None cancels it
    cancelling: tuple[str, ...] = ()  # of a flow that goes on, the boxes that are not loaded


def _show(view: View) -> None:
    voyage, drafts = view.voyage, tab().drafts
    if drafts.get(_DRAFT, [None])[0] != voyage.ports:
        drafts[_DRAFT] = voyage.ports, list(voyage.ports)
    route: list[str] = drafts[_DRAFT][1]
    left, right = st.columns(2, gap="medium")
    with left:
        for at in range(len(route)):
            _call(route, at, voyage.sailed)
        _new_call(route, voyage)
    with right:
        stranded = voyage.stranded_by(route)
        if stranded:
            notice("warn", plain("screen_calls.what_of_boxes"))
        else:
            st.caption(md("screen_calls.help"))
        answers = {flow: _ask(voyage, route, flow, boxes) for flow, boxes in stranded.items()}
    instead = {flow: answer.flow for flow, answer in answers.items()}
    lists, settled = _lists_for_new_calls(voyage, route)
    ready = settled and tuple(route) != voyage.ports and _UNDECIDED not in instead.values()
    with right:
        _show_new_legs(voyage, route)
    with row():
        st.caption(md("screen_setup.replans"))
        st.button(md("screen_change.clear"), "clear", type="tertiary", on_click=_forget)
        applying = st.button(md("screen_change.apply"), "apply", type="primary", disabled=not ready)
    if applying:
        changed = voyage.with_calls(checked_route(route), instead)
        for origin in dict.fromkeys(flow[0] for flow in answers):
            own = (answer for flow, answer in answers.items() if flow[0] == origin)
            if ids := tuple(name for answer in own for name in answer.cancelling):
                changed = changed.with_event(Event(origin, (Cancel(ids),)))
        changed = with_lists(changed, lists, set())
        port = next(port for port in (*lists, view.plan.port, route[0]) if port in route[:-1])
        change(view, changed, (port, len(changed.events_at(port))))
        remember_mappings("calls-list")
        leave_dialog()


def _show_new_legs(voyage: Voyage, route: Sequence[str]) -> None:
    """Say what limits each new leg gets, where the voyage has any: none must not go unseen."""
    old, legs = set(pairwise(voyage.ports)), {leg.port: leg for leg in legs_on(voyage, route)}
    lines, unlimited = [], False
    for first, last in pairwise(route):
        if voyage.legs and (first, last) not in old:
            limits = _limits(legs.get(first, Leg(first)))
            unlimited |= not limits
            stated = joined(limits) if limits else msg("screen_calls.no_limits")
            lines.append(plain("screen_calls.leg", first=first, last=last, limits=stated))
    if lines:
        notice("warn" if unlimited else "info", plain("screen_calls.new_legs"), lines)


def _limits(leg: Leg) -> list[Message]:
    figures = {
        "screen_calls.draught": leg.max_draught_m,
        "screen_calls.air_draught": leg.max_air_draught_m,
        "screen_calls.tiers": leg.max_tiers,
        "screen_calls.cargo": leg.max_cargo_kg and leg.max_cargo_kg / 1000,
    }
    return [msg(key, most=f"{most:g}") for key, most in figures.items() if most is not None]


def _lists_for_new_calls(
    voyage: Voyage, route: Sequence[str]
) -> tuple[dict[str, tuple[Box, ...]], bool]:
    """Return the bookings that come with a longer route, and whether they are settled."""
    if set(route) <= set(voyage.ports):
        return {}, True
    with st.expander(md("screen_calls.bookings"), key="calls-lists", type="compact"):
        listed, settled = lists_form("calls-list", tuple(route))
        if listed:
            show_flows(route, listed.boxes, "screen_setup.understood")
    return lists_by_call(route, listed.boxes) if listed else {}, settled


def _forget() -> None:
    tab().drafts.pop(_DRAFT, None)


def _call(route: list[str], at: int, sailed: int) -> None:
    def swap(other: int) -> None:
        route[at], route[other] = route[other], route[at]

    with row(f"line-call-{at}", wrap=False, gap="xxsmall"):
        state = ht("screen.sailed") * (at < sailed)
        st.html(
            f'<p class="rs-line">{at + 1}. <b>{for_html(route[at])}</b><small>{state}</small></p>'
        )
        for name, label, icon, possible, action in (
            ("up", "screen_calls.earlier", "arrow_upward", at > sailed, safely(swap, at - 1)),
            (
                "down",
                "screen_calls.later",
                "arrow_downward",
                at < len(route) - 1,
                safely(swap, at + 1),
            ),
            ("off", "screen_calls.drop", "close", len(route) > 2, safely(route.pop, at)),
        ):
            st.button(
                md(label),
                f"icon-{name}-{at}",
                type="tertiary",
                icon=f":material/{icon}:",
                disabled=at < sailed or not possible,
                on_click=action,
            )


def _new_call(route: list[str], voyage: Voyage) -> None:
    def add() -> None:
        if not (typed := " ".join(st.session_state["new-call"].split())):
            return
        if len(route) >= MAX_PORTS:
            raise InputError(msg("reading.port_count", found=len(route) + 1, limit=MAX_PORTS))
        # Any spelling of a port that the voyage knows means that port.
        known = (*voyage.ports, *route, *(box.destination for box, _ in voyage.arrival))
        port = match_port(typed, tuple(dict.fromkeys(map(call_port, known)))) or typed
        route.append(name_calls([*route, port])[-1])

    with (
        st.form("add-call", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom", wrap=False),
    ):
        st.text_input(md("screen_calls.new"), key="new-call", max_chars=80)
        st.form_submit_button(md("screen_calls.add"), key="add-call-button", on_click=safely(add))


def _ask(voyage: Voyage, route: Sequence[str], flow: Flow, boxes: Sequence[Box]) -> _Answer:
    """Ask what becomes of a flow that the route doesn't carry."""
    (origin, destination), ahead = flow, route[voyage.sailed :]
    open_origin, ids = origin in voyage.ports[voyage.sailed :], {box.id for box in boxes}
    loaded = voyage.loaded_at(origin) & ids if open_origin else ids
    answers = {_Answer(_UNDECIDED): plain("screen_calls.choose")}
    later = ahead[ahead.index(origin) + 1 :] if origin in ahead else () if open_origin else ahead
    answers |= {_Answer((origin, to)): plain("screen_calls.discharge_at", port=to) for to in later}
    if not loaded:
        earlier = ahead[: ahead.index(destination)] if destination in ahead else ()
        for call in earlier:
            answers[_Answer((call, destination))] = plain("screen_calls.load_at", port=call)
        for a, b in combinations(ahead, 2) if len(answers) == 1 else ():
            answers[_Answer((a, b))] = plain("screen.route", first=a, last=b)
        answers[_Answer(None)] = plain("screen_calls.cancel")
    elif not later:
        notice("bad", plain("screen_calls.keep_call", port=origin))
        return _Answer(_UNDECIDED)
    elif open_origin:
        plan, count = voyage.last_plan(origin), len(loaded)
        rest = tuple(box.id for box in (*plan.booked, *plan.held) if box.id in ids - loaded)
        for to in later if rest else ():
            words = plain("screen_record.cancel_rest", count=count, port=to)
            answers[_Answer((origin, to), rest)] = words
        answers[_Answer(None)] = plain("screen_record.cancel_all", count=count)
    label = msg("screen_calls.flow", count=len(boxes), origin=origin_name(boxes[0]), to=destination)
    return choose(label, answers, _Answer(_UNDECIDED), f"instead-{origin}-{destination}")


CALLS = Dialog(msg("screen_calls.title"), _show, 900)
