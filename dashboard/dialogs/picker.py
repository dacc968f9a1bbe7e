"""Choose boxes by number: tick them in a table, or paste a list."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from dashboard.draft import Draft
from dashboard.tables import box_row, matches
from dashboard.widgets import md, notice, plain, safely, table
from solver.domain import Box, Plan


def pick_boxes(draft: Draft, name: str, base: Plan, boxes: Sequence[Box]) -> None:
    """The list is what counts; ticks write into it."""
    if not boxes and not draft.lists[name]:
        st.caption(
            md("screen.none_held" if name == "release" else "screen_change.none", port=base.port)
        )
        return
    key = f"{draft.key}-{name}"
    typing, ticking = st.columns([0.24, 0.76])
    with typing:
        st.session_state.setdefault(key, draft.lists[name])
        draft.lists[name] = st.text_area(
            md("screen_change.paste"),
            key=key,
            height=320,
            placeholder=plain("screen_change.paste_hint"),
        )
    chosen = draft.ids(name, base)
    with ticking:
        search = st.text_input(
            md("screen_change.tick"),
            key=f"{key}-search",
            type="search",
            placeholder=plain("screen_change.search_hint"),
            live=True,
        )
        listed = {box.id for box in boxes}
        if unknown := [id for id in chosen if id not in listed]:
            notice("warn", plain("screen_change.not_listed", boxes=", ".join(unknown[:10])))
        slots = {box.id: slot for box, slot in base.placements}
        rows = {
            box.id: box_row(box, base, slots.get(box.id), origin=False)
            for box in sorted(boxes, key=lambda box: (box.id not in slots, box.id))
        }
        shown = [
            id for id, row in rows.items() if any(matches(search, str(v)) for v in row.values())
        ]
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
            hidden = [id for id in chosen if id not in shown]
            st.session_state[key] = "\n".join([*hidden, *(shown[at] for at in now)])
            st.session_state[f"{key}-ticks"] = (shown, now), version

        table(
            [rows[id] for id in shown],
            key=f"{key}-table-{version}",
            height=244,
            row_height=28,
            on_select=safely(ticked),
            selection_default={"selection": {"rows": ticks}},
        )
