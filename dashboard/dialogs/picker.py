"""Choose boxes by number: paste any message that names them, or tick them in a table."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.draft import Draft, candidates, is_sure
from dashboard.escaping import for_markdown
from dashboard.phrases import origin_name
from dashboard.tables import box_row, matches
from dashboard.widgets import md, notice, plain, safely, table
from solver.domain import Box, Plan, Voyage
from solver.reading import Mention
from solver.text import Message, msg

_WISHES = {
    "hold": "screen.did_hold",
    "release": "screen.did_release",
    "loaded": "screen.did_load",
}
_MOST_DOUBTS = 30
_MOST_TICKS = 8  # more boxes than this are listed, and can be unticked in the table


def pick_boxes(draft: Draft, name: str, base: Plan, voyage: Voyage | None = None) -> None:
    boxes = candidates(name, base)
    if not boxes and not draft.lists[name]:
        st.caption(
            md("screen.none_held" if name == "release" else "screen_change.none", port=base.port)
        )
        return
    key = f"{draft.key}-{name}"
    typing, ticking = st.columns([0.36, 0.64])
    with typing:
        st.session_state.setdefault(key, draft.lists[name])
        draft.lists[name] = st.text_area(
            md("screen_change.paste"),
            key=key,
            height=150,
            placeholder=plain("screen_change.paste_hint"),
        )
        _show_found(draft, name, base, voyage)
    with ticking:
        _tick(draft, name, base, boxes)


def _passed_over(draft: Draft, name: str, base: Plan, voyage: Voyage | None) -> list[str]:
    """Say why each pasted number that can't be acted on here is left out."""
    offered = {wish: {box.id for box in candidates(wish, base)} for wish in draft.lists}
    return [
        plain("screen_change.passed_over", text=each.text, why=_why_not(wish, each, base, voyage))
        for wish, each in draft.mentions(name, base)
        if offered[wish].isdisjoint(each.ids)
    ]


def _why_not(wish: str, mention: Mention, base: Plan, voyage: Voyage | None) -> Message:
    if not mention.ids:
        return mention.note or msg("screen.not_found")
    id = mention.ids[0]
    if id in {box.id for box in base.held}:
        return msg("screen.found_held")
    if wish == "loaded" and id in base.loaded:
        return msg("screen_change.loaded_already")
    if id in {box.id for box in base.booked}:
        return msg("screen_change.not_held" if wish == "release" else "screen.found_ashore")
    box = next(box for box, _ in (*base.placements, *base.forecast) if box.id == id)
    port = origin_name(box)
    aboard = any(own.id == id for own, _ in base.placements)
    if not aboard or (voyage and box.origin in voyage.ports[voyage.sailed :]):
        return msg("screen_change.loads_at", port=port)
    if wish == "hold" and voyage and voyage.settings.rules != "paper":
        controls = {"find": msg("screen.find_box"), "land": msg("screen_hand.land")}
        return msg("screen_change.land_instead", port=port, **controls)
    return msg("screen_change.aboard_from", port=port)


def _show_found(draft: Draft, name: str, base: Plan, voyage: Voyage | None) -> None:
    """Show what the text was taken to say. A doubtful number counts only once it is ticked."""
    mentions = draft.mentions(name, base)
    offered = {wish: {box.id for box in candidates(wish, base)} for wish in draft.lists}
    usable = [(wish, id, each) for wish, each in mentions for id in each.ids if id in offered[wish]]
    sure = {(wish, id): plain(_WISHES[wish], boxes=id) for wish, id, e in usable if is_sure(e)}
    ticks = {found: for_markdown(what) for found, what in sure.items() if len(sure) <= _MOST_TICKS}
    if sure:
        title = plain("screen_change.found", count=len(sure))
        notice("good", title, [] if ticks else [*sure.values()])
    chosen = {wish: draft.ids(wish, base) for wish in draft.lists}

    def offer(wish: str, id: str, label: str, key: str, hint: Message | None = None) -> None:
        key = f"{draft.key}-confirm-{wish}-{id}-{key}"
        st.session_state[key] = id in chosen[wish]
        confirm = partial(_confirm, draft, wish, id, key)
        st.checkbox(label, key=key, help=md(hint) if hint else None, on_change=confirm, wrap=True)

    for (wish, id), label in ticks.items():
        offer(wish, id, label, "")
    doubts = [entry for entry in usable if not is_sure(entry[2])][:_MOST_DOUBTS]
    if any(each.corrected for _, _, each in usable):
        notice("warn", plain("pasted.corrected"))
    elif any(wish == "release" and each.doubtful for wish, _, each in doubts):
        notice("warn", plain("pasted.no_plain_release"))
    for wish, id, each in doubts:
        label = md("screen_change.confirm", text=each.text, what=msg(_WISHES[wish], boxes=id))
        offer(wish, id, label, each.text, each.note)
    if left_out := _passed_over(draft, name, base, voyage):
        notice("warn", plain("screen_change.left_out"), left_out)
    if draft.lists[name].strip() and not mentions:
        notice("warn", plain("screen_change.no_numbers"))


def _confirm(draft: Draft, wish: str, id: str, key: str) -> None:
    draft.ticks[wish, id] = st.session_state[key]


def _tick(draft: Draft, name: str, base: Plan, boxes: Sequence[Box]) -> None:
    key, chosen = f"{draft.key}-{name}", set(draft.ids(name, base))
    search = st.text_input(
        md("screen_change.tick"),
        key=f"{key}-search",
        type="search",
        placeholder=plain("screen_change.search_hint"),
        live=True,
    )
    slots = {box.id: slot for box, slot in base.placements}
    rows = {
        box.id: box_row(box, base, slots.get(box.id), origin=False)
        for box in sorted(boxes, key=lambda box: (box.id not in slots, box.id))
    }
    shown = [id for id, row in rows.items() if any(matches(search, str(v)) for v in row.values())]
    if not shown:
        st.caption(md("screen.not_found"))
        return
    ticks = [at for at, id in enumerate(shown) if id in chosen]
    # A table keeps its own ticks. It is replaced when they no longer match the list.
    was, version = st.session_state.get(f"{key}-ticks", (None, 0))
    version += was != (shown, ticks)
    st.session_state[f"{key}-ticks"] = (shown, ticks), version

    def ticked() -> None:
        now = sorted(st.session_state[f"{key}-table-{version}"]["selection"]["rows"])
        for at in sorted(set(now) ^ set(ticks)):
            draft.ticks[name, shown[at]] = at in now
        st.session_state[f"{key}-ticks"] = (shown, now), version

    table(
        [rows[id] for id in shown],
        key=f"{key}-table-{version}",
        height=244,
        row_height=28,
        on_select=safely(ticked),
        selection_default={"selection": {"rows": ticks}},
    )
