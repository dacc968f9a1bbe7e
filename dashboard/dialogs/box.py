"""One box, wherever it is shown: correct it, cancel it, or say where it was really put."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.editing import at_the_end, submit
from dashboard.phrases import box_facts, box_notes, origin_name
from dashboard.session import Dialog, View, open_dialog
from dashboard.widgets import choose, ht, md, notice, plain, row
from solver.domain import (
    LENGTHS_FT,
    Action,
    Add,
    Amend,
    Box,
    Cancel,
    Hold,
    InputError,
    LoadedAt,
    Plan,
    Release,
    Slot,
)
from solver.domain.limits import MAX_BOX_KG
from solver.reading import parse_size
from solver.reading.values.containers import container_id
from solver.text import msg


def open_box(box: Box) -> None:
    open_dialog(Dialog(msg("common.verbatim", text=box.id), partial(_show, shown=box), 860))


def box_fields(box: Box, destinations: Sequence[str], key: str) -> Box:
    """Draw the fields for a box's details side by side, and return the box as they have it."""
    names = {port: port for port in destinations}
    sizes = {feet: plain("screen.feet", feet=feet) for feet in LENGTHS_FT}
    destination = choose("screen.destination", names, box.destination, f"{key}-port", width=140)
    feet = choose("screen_change.size", sizes, box.length_ft, f"{key}-size", width=90)
    weight = st.number_input(
        md("screen_change.weight_kg"), 1, MAX_BOX_KG, box.weight_kg, 100, key=f"{key}-kg", width=100
    )
    dangerous = st.text_input(
        md("screen_change.imdg"), box.dangerous, max_chars=200, key=f"{key}-dg", width=80
    ).strip()
    reefer = st.checkbox(md("screen.reefer"), box.reefer, key=f"{key}-reefer")
    return replace(
        box,
        destination=destination,
        destination_terminal=box.destination_terminal if destination == box.destination else "",
        length_ft=feet,
        size_type=box.size_type if feet == box.length_ft else "",
        weight_kg=weight,
        dangerous=dangerous,
        reefer=reefer,
        temperature=box.temperature if reefer or not box.reefer else None,
    )


def loaded_elsewhere(view: View, port: str, box: Box) -> None:
    """Ask for the slot that the crane put a box in, and record it."""
    with st.form("elsewhere", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            typed = st.text_input(
                md("screen_loading.real_slot"),
                key=f"real-slot-{box.id}",
                placeholder=plain("screen.position_key"),
                width=220,
            )
            recording = st.form_submit_button(md("screen_loading.record"), key="record")
        st.caption(md("screen_loading.elsewhere_help"))
    if recording:
        submit(view, at_the_end(view.voyage, port, LoadedAt(box.id, _slot(typed))))


def _slot(typed: str) -> Slot:
    text = unicodedata.normalize("NFKC", typed).strip()
    found = re.fullmatch(r"(\d{1,3})\D{1,3}(\d\d?)\D{1,3}(\d\d?)|(\d{1,3})(\d\d)(\d\d)", text)
    if not found:
        raise InputError(msg("screen_loading.bad_slot", value=typed[:40]))
    return Slot(*(int(number) for number in found.groups() if number))


def _show(view: View, shown: Box) -> None:
    """A box is changed at the call that loads it, after all that has happened there."""
    voyage, port = view.voyage, shown.origin
    plan = next((plan for plan in voyage.departures if plan.port == port), None)
    listed = (*plan.booked, *plan.held) if plan else ()
    box = next((box for box in listed if box.id == shown.id), None)
    notes = " · ".join(map(ht, box_notes(box or shown, plan or view.plan)))
    facts = ht("screen_hand.from", origin=origin_name(shown), facts=box_facts(box or shown))
    st.html(f'<p class="rs-facts">{facts}<br><b>{notes}</b></p>')
    if port not in voyage.ports:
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
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        fixed = box.id in plan.loaded | plan.pinned  # another number would be another box
        number = st.text_input(
            md("screen.container"), box.id, key=f"{key}-id", disabled=fixed, width=140
        )
        new = box_fields(box, ports[ports.index(plan.port) + 1 :], key)
        label, size_key = md("screen_hand.size_type"), f"{key}-type-{new.length_ft}"
        size_type = st.text_input(label, new.size_type, key=size_key, width=80)
    actions: list[Action] = []
    with row(gap="xsmall"):
        if st.button(md("screen_change.release" if held else "screen_hand.hold"), "hold-box"):
            actions = [Release((box.id,)) if held else Hold((box.id,))]
        if st.button(md("screen_hand.cancel_box"), "cancel-box"):
            actions = [Cancel((box.id,))]
        st.space("stretch")
        correcting = st.button(md("screen_hand.correct"), "correct-box", type="primary")
    if correcting and not (actions := _correction(box, new, number, size_type, held)):
        notice("info", plain("screen_hand.nothing_corrected"))
    if actions:
        submit(view, at_the_end(view.voyage, plan.port, *actions))
    if not held:
        with st.expander(md("screen_loading.elsewhere"), type="compact"):
            loaded_elsewhere(view, plan.port, box)


def _correction(old: Box, new: Box, number: str, size_type: str, held: bool) -> list[Action]:
    if (typed := size_type.strip()) != new.size_type:
        if not (size := parse_size(typed or str(new.length_ft))):
            raise InputError(msg("screen_hand.bad_type", value=typed[:40]))
        new = replace(new, length_ft=size[0], size_type=size[1])
    if (name := container_id(number) or old.id) != old.id:
        return [Cancel((old.id,)), Add((replace(new, id=name, numbered=True, on_hold=held),))]
    return [Amend((new,))] if new != old else []
