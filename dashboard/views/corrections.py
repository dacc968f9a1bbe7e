"""The controls that overrule how an uploaded list is read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.entries import entered
from dashboard.widgets import md, plain, safely, switch, table
from solver.reading import (
    ENCODINGS,
    SEPARATORS,
    WEIGHT_UNITS,
    Layout,
    ReadOptions,
)
from solver.text import Message

# These are offered even where no column was found for them.
_USUAL_FIELDS = (
    *("port", "stage", "action", "container", "origin", "destination"),
    *("weight", "size_type", "count"),
)
_SEPARATOR_NAMES = {"\t": "screen_setup.tab", " ": "screen_setup.space"}


def correcting(key: str, options: ReadOptions) -> Callable[[], None]:
    """Make a callback that has the file read again with these options."""
    return safely(entered().update, {f"{key}-options": options})


def show_corrections(key: str, layout: Layout, options: ReadOptions) -> None:
    """Offer every choice that was made in reading the upload with this key."""

    def offer(label: str | Message, name: str, now: Any, choices: Mapping[Any, str]) -> None:
        """`name` is an option, or a field whose column is to be chosen."""

        def correct(value: Any) -> None:
            changes = {name: value}
            if name.startswith("column-"):
                changes = {"columns": {**options.columns, name.removeprefix("column-"): value}}
            elif name in ("sheet", "separator", "header_row"):
                # They are other columns now.
                changes |= {"columns": {}, "further": {}, "ignore": ()}
                changes |= {"sheets": ()} if name == "sheet" else {}
            entered()[f"{key}-options"] = replace(options, **changes)

        style = {"placeholder": plain("screen_setup.automatic"), "width": 190}
        switch(label, choices, now, f"{key}-{name}", correct, **style)

    rows = range(1, max(30, layout.header_row or 0) + 1) if layout.format.islower() else ()
    marks = {mark: plain(_SEPARATOR_NAMES[mark]) if mark.isspace() else mark for mark in SEPARATORS}
    per = {"box": plain("screen_setup.per_box"), "row": plain("screen_setup.per_row")}
    uncleared = {"hold": plain("screen_setup.as_held"), "plan": plain("screen_setup.with_risk")}
    codes = {"iso": plain("screen_reading.codes_iso"), "trade": plain("screen_reading.codes_trade")}
    bookings = layout.fields.keys().isdisjoint(("action", "max_tiers"))
    text = layout.format == "text"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for label, name, choices in (
            ("screen_setup.sheet", "sheet", {sheet: sheet for sheet in layout.sheets}),
            ("screen_setup.encoding", "encoding", {e: e for e in ENCODINGS if not layout.sheets}),
            ("screen_setup.separator", "separator", marks if text else {}),
            ("screen_setup.header_row", "header_row", {number: str(number) for number in rows}),
            ("screen_setup.weight_unit", "weight_unit", {unit: unit for unit in WEIGHT_UNITS}),
            ("screen_setup.weight_per", "weight_per", per if "weight" in layout.columns else {}),
            ("screen_setup.uncleared", "uncleared", uncleared if bookings else {}),
            ("screen_reading.size_codes", "size_codes", codes if layout.size_codes else {}),
            ("screen_setup.decimal", "decimal", {".": "1,234.5", ",": "1.234,5"}),
        ):
            if choices:
                now = getattr(layout, name, None) or getattr(options, name)
                offer(label, name, (now or "hold") if name == "uncleared" else now, choices)
        if len(layout.sheets) > 1 and bookings and "position" not in layout.columns:
            _sheets(key, layout, options)
        if "origin" not in layout.columns:
            _origin(key, options)
    columns: dict[int | None, str] = {None: plain("screen_setup.unread")}
    columns |= {at: f"{at + 1}: {heading}" for at, heading in enumerate(layout.headers)}
    if layout.headers:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            added = entered().setdefault(f"{key}-fields", [])
            wanted = dict.fromkeys((*layout.columns, *options.columns, *_USUAL_FIELDS, *added))
            shown = [field for field in wanted if field in layout.fields]
            for field in shown:
                offer(layout.fields[field], f"column-{field}", layout.columns.get(field), columns)
            _other_columns(key, layout, options, shown)
        names = list(columns.values())[1:]
        table([dict(zip(names, cells, strict=False)) for cells in layout.sample])
    offer_undo(key)


def _other_columns(key: str, layout: Layout, options: ReadOptions, shown: list[str]) -> None:
    """Offer to read a rarer field, and to leave a column out altogether."""

    def ignore(heading: str) -> None:
        correcting(key, replace(options, ignore=(*options.ignore, heading)))()

    fields = {field: plain(name) for field, name in layout.fields.items() if field not in shown}
    headings = {heading: heading for heading in layout.headers if heading not in options.ignore}
    add_field = entered()[f"{key}-fields"].append
    style = {"placeholder": plain("screen_setup.choose_field"), "width": 190}
    for label, choices, chosen in (
        ("screen_setup.another_field", fields, add_field),
        ("screen_setup.ignore_column", headings, ignore),
    ):
        if choices:
            switch(label, choices, None, f"{key}-{label}", chosen, **style)


def _sheets(key: str, layout: Layout, options: ReadOptions) -> None:
    def correct() -> None:
        first, *rest = st.session_state[f"{key}-sheets"] or [None]
        entered()[f"{key}-options"] = replace(options, sheet=first, sheets=tuple(rest))

    read = layout.sheets_read or [sheet for sheet in layout.sheets if sheet == layout.sheet]
    st.session_state[f"{key}-sheets"] = list(read)
    st.multiselect(
        md("screen_setup.sheets"),
        layout.sheets,
        key=f"{key}-sheets",
        on_change=correct,
        placeholder=plain("screen_setup.choose_field"),
        width=396,
    )


def _origin(key: str, options: ReadOptions) -> None:
    def correct() -> None:
        origin = st.session_state[f"{key}-origin"].strip() or None
        entered()[f"{key}-options"] = replace(options, origin=origin)

    label = md("screen_setup.origin")
    st.text_input(label, options.origin or "", key=f"{key}-origin", on_change=correct, width=190)


def offer_undo(key: str) -> None:
    def forget() -> None:
        del entered()[f"{key}-options"]

    st.button(md("screen_setup.undo_corrections"), f"{key}-undo", type="tertiary", on_click=forget)
