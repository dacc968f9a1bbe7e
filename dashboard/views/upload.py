"""An uploaded list: what was understood, what was not, and how to correct it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from dashboard.widgets import md, plain, safely, show_problems, switch, table
from solver.domain import InputError, Leg
from solver.reading import (
    ENCODINGS,
    SEPARATORS,
    WEIGHT_UNITS,
    BookingList,
    ChangeList,
    Layout,
    LayoutError,
    ReadOptions,
)
from solver.text import Message, msg

Listed = TypeVar("Listed", BookingList, ChangeList, tuple[Leg, ...])
_SEPARATOR_NAMES = {"\t": "screen_setup.tab", " ": "screen_setup.space"}


class Upload(NamedTuple):
    key: str
    name: str
    data: bytes


def upload(label: str, key: str, **options: Any) -> Upload | None:
    """Any file is taken: the readers go by its content, and say why they refuse one."""
    file = st.file_uploader(md(label), key=key, **options)
    return Upload(file.file_id, file.name, file.getvalue()) if file else None


def read_upload(
    file: Upload, read: Callable[[ReadOptions], Listed], context: object = None, origin: str = ""
) -> Listed | None:
    """Read the file as corrected so far, and show how. `context` is all else that `read` uses."""
    options = st.session_state.setdefault(f"{file.key}-options", ReadOptions(origin=origin or None))
    asked, outcome = st.session_state.get(f"{file.key}-read", (None, None))
    if asked != (options, context):
        try:
            outcome = read(options)
        except InputError as error:
            outcome = error
        st.session_state[f"{file.key}-read"] = (options, context), outcome
    failed = isinstance(outcome, InputError)
    correctable = isinstance(outcome, BookingList | ChangeList | LayoutError)
    if failed:
        show_problems("bad", msg("screen_setup.unusable"), outcome.problems, controls=correctable)
        if any(problem.message.key == "reading.maybe_count" for problem in outcome.problems):
            # The count already shows as "not read", so choosing that can't settle the doubt.
            settled = replace(options, columns={**options.columns, "count": None})
            settle = safely(st.session_state.update, {f"{file.key}-options": settled})
            st.button(md("screen_setup.one_box_a_row"), "one-box-a-row", on_click=settle)
    if correctable:
        _show_layout(file, outcome.layout, options, opened=failed)
    elif options != ReadOptions(origin=origin or None):
        _undo_corrections(file)
    return None if failed else outcome


def accept_reading(file: Upload, listed: BookingList | ChangeList) -> bool:
    """Show the notes and the bad rows. True if there is none, or the planner goes on knowingly."""
    if listed.notes:
        show_problems("info", msg("screen_setup.notes"), listed.notes)
    if not listed.problems:
        return True
    show_problems("bad", msg("screen_setup.bad_rows", count=len(listed.problems)), listed.problems)
    return st.checkbox(md("screen_setup.go_on"), key=f"go-on-{file.key}-{hash(listed.problems)}")


def _show_layout(file: Upload, layout: Layout, options: ReadOptions, opened: bool) -> None:
    facts = [layout.format] if layout.format.isupper() else []
    for key, value in (
        ("screen_setup.sheet", layout.sheet),
        ("screen_setup.encoding", layout.encoding),
        ("screen_setup.weight_unit", layout.weight_unit),
    ):
        if value:
            facts.append(plain("screen_setup.fact", name=msg(key), value=value))
    facts += [
        f"{layout.headers[at]} → {plain(layout.fields[f])}" for f, at in layout.columns.items()
    ]
    if facts:
        st.caption(md("screen_setup.read_as", facts=" · ".join(facts)))
    with st.expander(md("screen_setup.correct"), opened, key=f"correct-{file.key}", type="compact"):
        _corrections(file, layout, options)


def _corrections(file: Upload, layout: Layout, options: ReadOptions) -> None:
    def offer(label: str | Message, name: str, now: Any, choices: Mapping[Any, str]) -> None:
        """`name` is an option, or a field whose column is to be chosen."""

        def correct(value: Any) -> None:
            changes = {name: value}
            if name.startswith("column-"):
                changes = {"columns": {**options.columns, name.removeprefix("column-"): value}}
            elif name in ("sheet", "separator", "header_row"):
                changes["columns"] = {}  # they are other columns now
            st.session_state[f"{file.key}-options"] = replace(options, **changes)

        style = {"placeholder": plain("screen_setup.automatic"), "width": 190}
        switch(label, choices, now, f"{file.key}-{name}", correct, **style)

    rows = range(1, max(30, layout.header_row or 0) + 1) if layout.format.islower() else ()
    marks = {mark: plain(_SEPARATOR_NAMES[mark]) if mark.isspace() else mark for mark in SEPARATORS}
    per = {"box": plain("screen_setup.per_box"), "row": plain("screen_setup.per_row")}
    text = layout.format == "text"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for label, name, choices in (
            ("screen_setup.sheet", "sheet", {sheet: sheet for sheet in layout.sheets}),
            ("screen_setup.encoding", "encoding", {e: e for e in ENCODINGS if not layout.sheets}),
            ("screen_setup.separator", "separator", marks if text else {}),
            ("screen_setup.header_row", "header_row", {row: str(row) for row in rows}),
            ("screen_setup.weight_unit", "weight_unit", {unit: unit for unit in WEIGHT_UNITS}),
            ("screen_setup.weight_per", "weight_per", per if "weight" in layout.columns else {}),
            ("screen_setup.decimal", "decimal", {".": "1,234.5", ",": "1.234,5"}),
        ):
            if choices:
                now = getattr(layout, name, None) or getattr(options, name)
                offer(label, name, now, choices)
        if "origin" not in layout.columns:
            _origin(file, options)
    columns: dict[int | None, str] = {None: plain("screen_setup.unread")}
    columns |= {at: f"{at + 1}: {heading}" for at, heading in enumerate(layout.headers)}
    if layout.headers:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for field in sorted(layout.fields, key=lambda field: field not in layout.columns):
                offer(layout.fields[field], f"column-{field}", layout.columns.get(field), columns)
        names = list(columns.values())[1:]
        table([dict(zip(names, cells, strict=False)) for cells in layout.sample])
    _undo_corrections(file)


def _origin(file: Upload, options: ReadOptions) -> None:
    def correct() -> None:
        origin = st.session_state[f"{file.key}-origin"].strip() or None
        st.session_state[f"{file.key}-options"] = replace(options, origin=origin)

    label, key = md("screen_setup.origin"), f"{file.key}-origin"
    st.text_input(label, options.origin or "", key=key, on_change=correct, width=190)


def _undo_corrections(file: Upload) -> None:
    def forget() -> None:
        del st.session_state[f"{file.key}-options"]

    st.button(
        md("screen_setup.undo_corrections"), f"{file.key}-undo", type="tertiary", on_click=forget
    )
