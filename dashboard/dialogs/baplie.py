"""The BAPLIE export: its details and unknown port codes, beside what it still lacks."""

from __future__ import annotations

import io
import zipfile
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

import streamlit as st

from dashboard.editing import change
from dashboard.escaping import for_html
from dashboard.printouts import BAPLIE
from dashboard.session import Dialog, View
from dashboard.views.bay_question import BAY_CODES
from dashboard.views.reprint import Exports
from dashboard.widgets import choose, download, guarded, md, notice, plain
from solver.domain import InputError
from solver.text import msg
from solver.writing import baplie_files, baplie_warnings, missing_port_codes

# Arguments of `baplie_files`, with their labels.
_ENVELOPE = {
    "voyage_number": "screen_export.voyage_number",
    "ship_name": "screen_export.ship_name",
    "eni": "screen_export.eni",
    "call_sign": "screen_export.call_sign",
    "carrier": "screen_export.carrier",
    "recipient": "screen_export.recipient",
}
_TIMES = {"arrivals": "screen_export.arrival", "departures": "screen_export.departure"}


def baplie_dialog(only: str | None) -> Dialog:
    """For one call's departure, or with None for all."""
    return Dialog(msg("screen_export.baplie"), partial(_show, only=only), 1150)


def _show(view: View, only: str | None) -> None:
    missing = missing_port_codes(view.voyage)
    left, right = st.columns([0.58, 0.42], gap="medium")
    with left:
        with guarded():
            _ask_codes(view, missing)
        details: dict[str, Any] = {**_envelope(view), **_times(view, only), "only": only}
    with right, st.container(key="baplie-check"), guarded():
        if missing:
            notice("warn", plain("screen_export.needs_codes"), missing)
            return
        files = baplie_files(view.voyage, **details)
        if gaps := baplie_warnings(view.voyage, **details):
            notice("warn", plain("screen_export.baplie_warnings"), [*map(plain, gaps)])
        name, data = (
            next(iter(files.items())) if len(files) == 1 else ("BAPLIE.zip", _zipped(files))
        )
        make = Exports(view).noting(BAPLIE, only, lambda: data)
        name = f"{view.saved.name} {name}"
        download("screen_export.get", make, name, key="get-baplie", type="primary")


def _envelope(view: View) -> dict[str, Any]:
    with st.container(horizontal=True):
        typed = {
            name: st.text_input(
                md(label), key=f"edi-{name}-{view.saved.id}", persist_state="session", width=190
            ).strip()
            for name, label in _ENVELOPE.items()
        }
        codes = {code: plain(name) for code, name in BAY_CODES.items()}
        key = f"edi-bays-{view.saved.id}"
        typed["bays"] = choose("screen_reading.bays", codes, "iso", key, width=300)
    return {name: text for name, text in typed.items() if text}


def _times(view: View, only: str | None) -> dict[str, Any]:
    """Ask for each port's arrival and departure. One that is left empty stays out of the file."""
    ports = view.voyage.ports
    times: dict[str, dict[str, datetime]] = {name: {} for name in _TIMES}
    first = ports.index(only) if only else 0
    for at, port in list(enumerate(ports))[first : first + 2 if only else None]:
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            st.html(f'<p class="rs-leg">{for_html(port)}</p>')
            for name, label in _TIMES.items():
                when = st.datetime_input(
                    md(label),
                    None,
                    key=f"edi-{name}-{at}-{view.saved.id}",
                    format="YYYY-MM-DD",
                    disabled=name == "departures" and port == ports[-1],
                    label_visibility="collapsed" if at > first else "visible",
                    persist_state="session",
                    width=190,
                )
                if when:
                    times[name][port] = when
    return times


def _ask_codes(view: View, missing: tuple[str, ...]) -> None:
    known = dict(view.voyage.port_codes)
    ports = [
        p
        for p in dict.fromkeys((*view.voyage.ports, *missing, *known))
        if p in missing or p in known
    ]
    if not ports:
        return
    with st.form("codes", border=False):
        st.caption(md("screen_export.codes_help"))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            codes = tuple(
                (
                    port,
                    st.text_input(
                        md("common.verbatim", text=port),
                        known.get(port, ""),
                        key=f"code-{at}",
                        width=140,
                    ),
                )
                for at, port in enumerate(ports)
            )
            saving = st.form_submit_button(md("screen_export.save_codes"), key="save-codes")
    if saving:
        coded = replace(view.voyage, port_codes=tuple((p, c.strip().upper()) for p, c in codes))
        if wrong := missing_port_codes(coded):
            raise InputError(*(msg("screen_export.bad_code", port=port) for port in wrong))
        change(view, coded)
        st.rerun()


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()
