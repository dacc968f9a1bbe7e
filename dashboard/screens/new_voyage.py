"""From a ship and a booking list to a planned voyage."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

import streamlit as st

from dashboard.editing import create
from dashboard.figures import Look, vessel_figure
from dashboard.fleet import known_ships, ship_facts
from dashboard.session import go_to_screen, language
from dashboard.tables import headed
from dashboard.views.header import show_header
from dashboard.views.legs_form import legs_form
from dashboard.views.settings_form import settings_form
from dashboard.views.upload import Upload, accept_reading, read_upload, remember_mappings, upload
from dashboard.widgets import (
    chart,
    choose,
    download,
    guarded,
    md,
    notice,
    plain,
    safely,
    show_pending,
    show_problems,
    step,
    table,
)
from solver.domain import Box, Event, InputError, Settings, Vessel, Voyage
from solver.domain.hull_checks import vessel_notes
from solver.reading import port_order, read_bookings, read_changes, read_vessel
from solver.text import msg
from solver.writing import bookings_template, changes_template


def show_new_voyage() -> None:
    show_header(None, msg("screen.new_voyage"))
    show_pending()
    vessel = route = voyage = None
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
            route = _bookings()
        with step("screen_setup.step_changes", changes), guarded():
            voyage = Voyage(vessel, *route) if vessel and route else None
            events = _changes(voyage)
        with step("screen_setup.step_plan"), guarded():
            _plan(vessel, voyage, events)


def _ship() -> Vessel | None:
    left, right = st.columns([0.4, 0.6], gap="medium")
    with left:
        names: dict[Vessel | None, str] = {ship: plain(ship_facts(ship)) for ship in known_ships()}
        names[None] = plain("screen_setup.ship_from_file")
        vessel = choose("screen_setup.ship", names, next(iter(names)), "new-ship")
        if vessel is None and (file := upload("screen_setup.vessel_file", "vessel-file")):
            vessel = read_vessel(file.data, file.name)
        edit = safely(go_to_screen, "ships")
        st.button(md("screen_setup.own_ship"), "own-ship", icon=":material/add:", on_click=edit)
        if vessel and (notes := vessel_notes(vessel)):
            notice("info", plain("screen_setup.notes"), [*map(plain, notes)])
    if vessel:
        with right:
            figure = vessel_figure(vessel, Look((), language()), 190, labelled=False)
            chart(figure, "ship-picture", msg("screen.deck_alt"))
    return vessel


def _bookings() -> tuple[tuple[str, ...], tuple[Box, ...]] | None:
    file = upload("screen_setup.bookings_file", "bookings-file")
    listed = file and read_upload(file, lambda how: read_bookings(file.data, file.name, how))
    if not (file and listed):
        return None
    accepted = accept_reading(file, listed)
    if not listed.boxes:
        return None
    left, right = st.columns([0.7, 0.3], gap="medium")
    with right:
        ports, boxes = _route(file, listed.boxes)
    with left:
        _flows(ports, boxes)
    return (ports, boxes) if accepted else None


def _route(file: Upload, boxes: Sequence[Box]) -> tuple[tuple[str, ...], tuple[Box, ...]]:
    try:
        found, _, notes = port_order(boxes)
    except InputError:  # a circular order: the planner's own will show which boxes go against it
        found, notes = tuple(dict.fromkeys(port for box in boxes for port in box.flow)), ()
    typed = st.text_area(
        md("screen_setup.port_order"),
        "\n".join(found),
        key=f"ports-{file.key}-{hash(found)}",
        height=min(400, 90 + 22 * len(found)),
    )
    ports, ordered, _ = port_order(boxes, typed.splitlines())
    if notes and ports == found:
        show_problems("info", msg("screen_setup.notes"), notes)
    return ports, ordered


def _flows(ports: Sequence[str], boxes: Sequence[Box]) -> None:
    flows: dict[tuple[str, str], list[Box]] = defaultdict(list)
    for box in sorted(boxes, key=lambda box: [ports.index(port) for port in box.flow]):
        flows[box.flow].append(box)
    total = plain(
        "screen_setup.understood",
        count=len(boxes),
        teu=sum(box.teu for box in boxes),
        weight=sum(box.weight_kg for box in boxes) / 1000,
    )
    notice("good", total)
    rows = [
        {
            "screen.origin": origin,
            "screen.destination": destination,
            "screen_setup.boxes": len(flow),
            "screen_setup.teu": sum(box.teu for box in flow),
            "screen.weight_t": round(sum(box.weight_kg for box in flow) / 1000, 1),
        }
        for (origin, destination), flow in flows.items()
    ]
    table([headed(dict(cells)) for cells in rows], row_height=28)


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
    settings, tolerance = settings_form(Settings(), 0, vessel, "new")
    if voyage:
        with st.expander(md("screen_setup.legs"), key="new-legs", type="compact"):
            legs = legs_form(voyage, "new")
        voyage = replace(
            voyage, settings=settings, legs=legs, events=events or (), tolerance_kg=tolerance
        )
    route = f"{voyage.ports[0]} – {voyage.ports[-1]} {date.today()}" if voyage else ""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            md("screen_setup.name"), max_chars=200, key="new-name", placeholder=route
        )
        ready = voyage is not None and events is not None
        planning = st.button(
            md("screen_setup.plan"), "plan-voyage", type="primary", disabled=not ready
        )
    if not ready:
        st.caption(md("screen_setup.not_ready"))
    if planning and voyage:
        create(name.strip() or route, voyage)
        remember_mappings("bookings-file", "changes-file")
        st.rerun()
