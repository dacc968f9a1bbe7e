"""Find a box by its number, or by any part of it."""

from __future__ import annotations

from typing import NamedTuple

import streamlit as st

from dashboard.dialogs.bay import open_bay
from dashboard.dialogs.box import open_box
from dashboard.phrases import box_facts, origin_name
from dashboard.session import View
from dashboard.tables import matches
from dashboard.widgets import md, plain, safely
from solver.domain import Box, Slot
from solver.text import Message, msg

_LISTED = 4


class Found(NamedTuple):
    box: Box
    slot: Slot | None


def find_boxes(view: View) -> list[Found] | None:
    """None while nothing is typed."""
    label = "screen.find_box"
    text = st.text_input(
        md(label),
        key="find",
        type="search",
        placeholder=plain(label),
        label_visibility="collapsed",
        live=True,
    )
    if not text.strip():
        return None
    known = {box.id: box for box, _ in view.voyage.arrival}
    known |= {box.id: box for plan in view.voyage.plans for box in (*plan.booked, *plan.held)}
    slots = {box.id: slot for box, slot in view.plan.placements}
    found = [Found(box, slots.get(id)) for id, box in known.items() if matches(text, id)]
    return sorted(found, key=lambda entry: entry.slot is None)


def show_found(view: View, found: list[Found] | None) -> None:
    with st.container(key="found", gap="xxsmall"):
        if found == []:
            st.caption(md("screen.not_found"))
        for at, (box, slot) in enumerate((found or [])[:_LISTED]):
            where = msg("screen.found_at", slot=str(slot)) if slot else _elsewhere(view, box)
            st.button(
                md("screen.found", box=box.id, where=where, facts=box_facts(box)),
                f"found-{at}",
                width="stretch",
                wrap=True,
                on_click=safely(open_bay, view, *slot) if slot else safely(open_box, box),
            )
        if found and len(found) > _LISTED:
            st.caption(md("screen.more_lines", count=len(found) - _LISTED))


def _elsewhere(view: View, box: Box) -> Message:
    if box in view.plan.held:
        return msg("screen.found_held")
    if any(box.id == entry.box.id for entry in view.plan.ashore):
        return msg("screen.found_ashore")
    return msg("screen.found_elsewhere", origin=origin_name(box))
