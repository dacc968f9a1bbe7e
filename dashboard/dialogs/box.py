"""One box, wherever it is shown: correct it, cancel it, or say where it was really put."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.amendments import releasing
from dashboard.dialogs.aboard import offer_for_box
from dashboard.dialogs.special_cargo import special_fields
from dashboard.editing import at_the_end, submit
from dashboard.phrases import box_facts, box_notes, origin_name
from dashboard.quantities import BOX_WEIGHT
from dashboard.session import Dialog, View, open_dialog
from dashboard.typed_fields import (
    checked_field,
    number_field,
    refusals,
    refuse,
    remarks,
    show_refusals,
)
from dashboard.views.box_numbers import check_numbers
from dashboard.widgets import choose, ht, md, notice, plain, row, switch
from solver.domain import (
    LENGTHS_FT,
    Action,
    Add,
    Amend,
    Box,
    Cancel,
    Hold,
    InputError,
    Plan,
    Restow,
    landed_by,
)
from solver.reading import parse_size
from solver.reading.cargo.weights import USUAL_KG
from solver.reading.values.containers import container_id
from solver.reading.values.tares import MOST_TARE_KG
from solver.text import msg


def open_box(box: Box) -> None:
    open_dialog(Dialog(msg("common.verbatim", text=box.id), partial(_show, shown=box), 860))


def box_fields(box: Box, destinations: Sequence[str], key: str, **typed: Any) -> Box:
    """Draw the fields for a box's details side by side, and return the box as they have it.

    `typed` has options for the fields that may refuse their text.
    """
    names = {port: port for port in destinations}
    destination = choose("screen.destination", names, box.destination, f"{key}-port", width=140)
    feet, size_type = _size_fields(box, key, typed)
    weight = number_field(
        "screen_change.weight_kg", BOX_WEIGHT, box.weight_kg, f"{key}-kg", width=110, **typed
    )
    dangerous = st.text_input(
        md("screen_change.imdg"),
        box.dangerous,
        max_chars=200,
        key=f"{key}-dg",
        placeholder=plain("screen_change.imdg_hint"),
        width=160,
    ).strip()
    reefer = st.checkbox(md("screen.reefer"), box.reefer, key=f"{key}-reefer")
    empty = st.checkbox(md("screen.empty_box"), box.empty, key=f"{key}-empty")
    return replace(
        box,
        destination=destination,
        destination_terminal=box.destination_terminal if destination == box.destination else "",
        length_ft=feet,
        size_type=size_type,
        weight_kg=round(weight),
        dangerous=dangerous,
        reefer=reefer,
        temperature=box.temperature if reefer or not box.reefer else None,
        empty=empty,
    )


def _size_fields(box: Box, key: str, options: dict[str, Any]) -> tuple[int, str]:
    """Ask for a length and a type. A type sets the length, and another length clears the type."""
    state, chosen, typed = st.session_state, f"{key}-feet", f"{key}-type"
    feet = state[chosen] if f"{key}-size" in state else box.length_ft

    def read(text: str) -> tuple[int, str]:
        if not text:
            return feet, ""
        if text == box.size_type:
            return box.length_ft, text
        if not (size := parse_size(text)):
            raise InputError(msg("screen_hand.bad_type", value=text[:40]))
        return size

    def resize(length_ft: int) -> None:
        state.update({chosen: length_ft, typed: ""})

    lengths = st.container(width=90)
    style = {"placeholder": plain("screen_hand.size_type_hint"), "width": 110, **options}
    size = checked_field("screen_hand.size_type", read, (feet, ""), box.size_type, typed, **style)
    state[chosen] = size[0]
    with lengths:
        names = {length: plain("screen.feet", feet=length) for length in LENGTHS_FT}
        switch("screen_change.size", names, size[0], f"{key}-size", resize)
    return size


def remark_on_weight(box: Box) -> None:
    """Point out a weight that a box can have, but hardly ever does."""
    with remarks():
        if box.weight_kg not in USUAL_KG:
            light = box.weight_kg < USUAL_KG[0]
            remark = "screen_typed.very_light" if light else "reading.very_heavy"
            notice("warn", plain(remark, weight=box.weight_kg))
        elif box.empty and box.weight_kg > MOST_TARE_KG:
            notice("warn", plain("screen_typed.heavy_for_empty", weight=box.weight_kg))


def _show(view: View, shown: Box) -> None:
    """A box is changed at the call that loads it, after all that has happened there."""
    voyage, port = view.voyage, shown.origin
    plan = next((plan for plan in voyage.departures if plan.port == port), None)
    listed = (*plan.booked, *plan.held) if plan else ()
    box = next((box for box in listed if box.id == shown.id), None)
    notes = " · ".join(map(ht, box_notes(box or shown, plan or view.plan)))
    facts = ht("screen_hand.from", origin=origin_name(shown), facts=box_facts(box or shown))
    st.html(f'<p class="rs-facts">{facts}<br><b>{notes}</b></p>')
    here = view.plan.port
    if shown.id in landed_by(voyage.events_at(here)) and not view.locked:
        if st.button(md("screen_hand.take_back"), "take-back"):
            submit(view, at_the_end(voyage, here, Restow((shown.id,))))
    elif port not in voyage.ports:
        st.caption(md("screen_hand.came_aboard"))
    elif voyage.ports.index(port) < voyage.sailed:
        st.caption(md("voyage.sailed", port=port))
    elif view.solve or not (plan and plan.planned):
        st.caption(md("screen.busy" if view.solve else "screen.no_plan_to_follow"))
    elif not box:
        st.caption(md("screen_hand.off_the_list", port=port))
    else:
        _correct_or_cancel(view, plan, box)


def _correct_or_cancel(view: View, plan: Plan, box: Box) -> None:
    ports, key, held = view.voyage.ports, f"box-{view.saved.revision}-{box.id}", box in plan.held
    fixed = box.id in plan.loaded | plan.pinned  # another number would be another box
    with refusals() as refused:
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            number = st.text_input(
                md("screen.container"), box.id, key=f"{key}-id", disabled=fixed, width=140
            )
            new = box_fields(box, ports[ports.index(plan.port) + 1 :], key)
        if (typed := _as_id(number)) not in ("", box.id):
            check_numbers([typed], ports, key)
        new = special_fields(box, new, key)
    show_refusals(refused)
    remark_on_weight(new)
    actions: list[Action] = []
    with row(gap="xsmall"):
        if st.button(md("screen_change.release" if held else "screen_hand.hold"), "hold-box"):
            actions = releasing([box], plan) if held else [Hold((box.id,))]
        if st.button(md("screen_hand.cancel_box"), "cancel-box"):
            actions = [Cancel((box.id,))]
        st.space("stretch")
        correcting = st.button(md("screen_hand.correct"), "correct-box", type="primary")
    if correcting and not refused and not (actions := _correction(box, new, number, held)):
        notice("info", plain("screen_hand.nothing_corrected"))
    if actions:
        submit(view, at_the_end(view.voyage, plan.port, *actions))
    if plan.port == view.plan.port == view.voyage.ship_at:
        offer_for_box(replace(view, index=view.voyage.plans.index(plan)), box)


def _as_id(number: str) -> str:
    try:
        return container_id(number)
    except InputError as error:
        refuse(error.problems[0].message)
        return ""


def _correction(old: Box, new: Box, number: str, held: bool) -> list[Action]:
    if (name := container_id(number) or old.id) != old.id:
        return [Cancel((old.id,)), Add((replace(new, id=name, numbered=True, on_hold=held),))]
    return [Amend((new,))] if new != old else []
