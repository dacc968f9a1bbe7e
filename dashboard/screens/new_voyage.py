"""From a ship and a booking list to a planned voyage."""

from __future__ import annotations

import re
import secrets
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

import streamlit as st

from dashboard.editing import create
from dashboard.entries import bound, entered, fill_in, forget, section
from dashboard.figures import Look, vessel_figure
from dashboard.session import go_to_screen, language
from dashboard.typed_fields import refusals, show_refusals
from dashboard.views.arrival_form import arrival_form
from dashboard.views.forewarnings import show_forewarnings
from dashboard.views.header import show_header
from dashboard.views.legs_form import has_entries, legs_form
from dashboard.views.lists_form import lists_form, show_flows
from dashboard.views.settings_form import settings_form
from dashboard.views.ship_choice import SHIP, choose_by_name, choose_ship
from dashboard.views.upload import accept_reading, read_upload, remember_mappings, upload
from dashboard.widgets import (
    chart,
    confirmed,
    download,
    guarded,
    md,
    notice,
    plain,
    safely,
    show_pending,
    show_problems,
    step,
)
from solver.domain import Box, Event, Problem, Settings, Vessel, Voyage
from solver.domain.hull_checks import vessel_notes
from solver.reading import ArrivalList, port_order, read_changes, round_trip
from solver.reading.cargo.route import onward_route
from solver.reading.values.ports import spelt_out
from solver.reading.voyages import assembled
from solver.text import msg
from solver.writing import bookings_template, changes_template


def show_new_voyage() -> None:
    show_header(None, msg("screen.new_voyage"))
    show_pending()
    vessel = voyage = None
    events: tuple[Event, ...] | None = None
    template = partial(download, type="tertiary")
    bookings = partial(
        template, "screen_setup.bookings_template", bookings_template, "bookings.csv"
    )
    changes = partial(template, "screen_setup.changes_template", changes_template, "changes.csv")
    with st.container(key="form"):
        with step("screen_setup.step_ship"), guarded():
            vessel = _ship()
        with step("screen_setup.step_bookings", bookings), guarded():
            voyage = _cargo(vessel)
        with step("screen_setup.step_changes", changes), guarded():
            events = _changes(voyage)
        with step("screen_setup.step_plan"), guarded():
            _plan(vessel, voyage, events)
        if st.button(md("screen_setup.start_again"), "start-again", type="tertiary"):
            st.dialog(md("screen_setup.start_again"))(_start_again)()


def _start_again() -> None:
    st.text(plain("screen_setup.start_again_help"))
    if confirmed("screen_setup.start_again"):
        forget(entered())
        st.rerun()


def _ship() -> Vessel | None:
    left, right = st.columns([0.4, 0.6], gap="medium")
    with left:
        vessel = choose_ship(SHIP, entered().get("her-ship"))
        edit = safely(go_to_screen, "ships")
        st.button(md("screen_setup.own_ship"), "own-ship", icon=":material/add:", on_click=edit)
        if vessel and (notes := vessel_notes(vessel)):
            notice("info", plain("screen_setup.notes"), [*map(plain, notes)])
    if vessel:
        with right:
            figure = vessel_figure(vessel, Look((), language()), 190, labelled=False)
            chart(figure, "ship-picture", msg("screen.deck_alt"))
    return vessel


def _cargo(vessel: Vessel | None) -> Voyage | None:
    """Ask for the lists, the arrival condition and the route. None until they are settled."""
    listed, settled = lists_form("bookings-file")
    arrival, placed = None, True
    if vessel:
        own = entered()
        filled = bool(own.get("arrival-file-files") or own.get("arrival-file-source-value"))
        with section(md("screen_lists.arrives_loaded"), "new-arrival", filled):
            arrival, placed = arrival_form("arrival-file", vessel, on_earlier=_take_her_ship)
    if not (listed and vessel):
        return None
    left, right = st.columns([0.7, 0.3], gap="medium")
    with right:
        route, notes = _route(listed.boxes, arrival)
    with left:
        voyage, more = assembled(vessel, listed, arrival, route)
        entered()["last-assembled"] = voyage
        show_flows(voyage.ports, voyage.bookings, "screen_setup.understood")
        if arrival:
            show_flows(voyage.ports, [box for box, _ in voyage.aboard], "screen_lists.aboard")
    if said := {note.message: note for note in (*notes, *more)}:
        show_problems("info", msg("screen_setup.notes"), tuple(said.values()))
    return voyage if settled and placed else None


def _take_her_ship(vessel: Vessel, earlier: Voyage) -> None:
    """Go on with an earlier voyage's ship, unless the planner has chosen another."""
    own, hers = entered(), earlier.vessel
    if own.get("her-ship") != hers:
        own["her-ship"] = hers
        st.rerun()
    if vessel.name != hers.name:
        take = safely(choose_by_name, own, SHIP, hers.name)
        st.button(md("screen_setup.her_ship", name=hers.name), "take-her-ship", on_click=take)


def _route(
    boxes: Sequence[Box], arrival: ArrivalList | None
) -> tuple[list[str], Sequence[Problem]]:
    """Return the calls as typed, and what was assumed if they are the ones that were found.

    The field follows the lists until the planner types in it.
    """
    notes: Sequence[Problem] = [Problem(msg("screen_lists.round_trip"))]
    aboard, passage = (arrival.to_discharge, arrival.passage) if arrival else ((), None)
    ahead = arrival.ahead if arrival else ()
    if not (found := round_trip(boxes, aboard)):
        found, _, notes = port_order(boxes, aboard=aboard, passage=passage, ahead=ahead)
        if ahead and (onward := onward_route(boxes, aboard)) not in ((), found):
            found, notes = (
                onward,
                [Problem(msg("reading.order_by_river", route=" → ".join(onward)))],
            )
    own = entered()
    former, named = own.get("ports-found", ((), []))
    if found != former:  # and not with another language, which would rename the legs
        untouched = own.get("ports", "").splitlines() == named
        named = [spelt_out(call, language()) for call in found]
        own["ports-found"] = found, named
        if untouched:
            fill_in("ports", "\n".join(named))
    typed = st.text_area(
        md("screen_setup.port_order"),
        height=min(400, 90 + 22 * len(found)),
        help=md("screen_lists.route_help"),
        **bound("ports", ""),
    ).splitlines()
    if typed != named:
        label = md("screen_setup.found_order", route=" → ".join(named))
        take = safely(fill_in, "ports", "\n".join(named))
        st.button(label, "found-order", type="tertiary", on_click=take, wrap=True)
        return typed, ()
    return typed, [_with_names(note, dict(zip(found, named, strict=True))) for note in notes]


def _with_names(note: Problem, names: dict[str, str]) -> Problem:
    """Name a note's calls as the route's field does, and not by their codes."""
    calls = re.compile(rf"\b(?:{'|'.join(map(re.escape, sorted(names, reverse=True)))})\b")
    values = {
        key: calls.sub(lambda call: names[call[0]], value) if isinstance(value, str) else value
        for key, value in note.message.values
    }
    return replace(note, message=msg(note.message.key, **values))


def _changes(voyage: Voyage | None) -> tuple[Event, ...] | None:
    """None while a file is there that can't be used yet."""
    file = upload("screen_setup.changes_file", "changes-file")
    if not (file and voyage):
        return ()
    listed = read_upload(file, lambda how: read_changes(file.data, file.name, voyage, how), voyage)
    if not (listed and accept_reading(file, listed)):
        return None
    ports = ", ".join(dict.fromkeys(event.port for event in listed.events))
    notice("good", plain("screen_setup.changes_read", count=len(listed.events), ports=ports or "–"))
    return listed.events


def _plan(vessel: Vessel | None, voyage: Voyage | None, events: tuple[Event, ...] | None) -> None:
    own = entered()
    key = own.setdefault("settings-key", f"new-{secrets.token_hex(4)}")
    # While the lists or the route are at fault, the limits stay in view on the last good route.
    routed: Voyage | None = own.get("last-assembled")
    with refusals() as refused:
        settings, tolerance = own.get("settings", (Settings(), 0))
        settings, tolerance = own["settings"] = settings_form(settings, tolerance, vessel, key)
        if routed:
            with section(md("screen_setup.legs"), "new-legs", has_entries("new")):
                legs = legs_form(routed, "new")
        if voyage:
            voyage = replace(
                voyage, settings=settings, legs=legs, events=events or (), tolerance_kg=tolerance
            )
            show_forewarnings(voyage)
    show_refusals(refused)
    route = f"{voyage.ports[0]} – {voyage.ports[-1]} {date.today()}" if voyage else ""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            md("screen_setup.name"), max_chars=200, placeholder=route, **bound("new-name", "")
        )
        ready = voyage is not None and events is not None
        planning = st.button(
            md("screen_setup.plan"), "plan-voyage", type="primary", disabled=not ready
        )
    if not ready:
        st.caption(md("screen_setup.not_ready"))
    if planning and voyage and not refused:
        create(name.strip() or route, voyage)
        remember_mappings("bookings-file", "arrival-file", "changes-file")
        forget(own)
        st.rerun()
