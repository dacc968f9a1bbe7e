"""The files to hand on: workbook, plan.json, BAPLIE, and the voyage itself."""

from __future__ import annotations

import io
import zipfile
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.editing import change
from dashboard.phrases import verdict
from dashboard.session import Dialog, View, language
from dashboard.widgets import download, guarded, ht, md, notice, plain, row
from solver.checking import require_checked
from solver.domain import InputError
from solver.storage import voyage_file
from solver.text import msg
from solver.writing import baplie_files, missing_port_codes, plan_json, workbook

# Arguments of `baplie_files`, with their labels.
_ENVELOPE = {
    "voyage_number": "screen_export.voyage_number",
    "ship_name": "screen_export.ship_name",
    "call_sign": "screen_export.call_sign",
    "carrier": "screen_export.carrier",
    "recipient": "screen_export.recipient",
}


def _show(view: View) -> None:
    voyage, name, spoken = view.voyage, view.saved.name, language()
    require_checked(voyage)
    trouble = [
        plain("screen_export.trouble", port=plan.port, verdict=verdict(plan))
        for plan in voyage.departures
        if not plan.complete
    ]
    if not voyage.finished:
        trouble.append(plain("screen.unfinished", done=len(voyage.plans), total=len(voyage.stages)))
    if trouble:
        notice("warn", plain("screen_export.not_complete"), trouble)
    with _offer("workbook", "screen_export.workbook", "screen_export.workbook_help"):
        xlsx = {"key": "get-workbook", "type": "primary"}
        download("screen_export.get", lambda: workbook(voyage, spoken), f"{name}.xlsx", **xlsx)
    with _offer("json", "screen_export.json", "screen_export.json_help"):
        download("screen_export.get", lambda: plan_json(voyage), "plan.json", key="get-json")
    with _offer("file", "screen_export.file", "screen_export.file_help"):
        file_name = f"{name}.riverstow.json"
        download("screen_export.get", lambda: voyage_file(voyage, name), file_name, key="get-file")
    with guarded():
        _baplie(view)


def _offer(key: str, title: str, about: str) -> Any:
    line = row(f"line-{key}", wrap=False)
    line.html(f'<p class="rs-entry"><b>{ht(title)}</b><small>{ht(about)}</small></p>')
    return line


def _baplie(view: View) -> None:
    line = _offer("baplie", "screen_export.baplie", "screen_export.baplie_help")
    missing = missing_port_codes(view.voyage)
    with st.expander(md("screen_export.details"), bool(missing), type="compact"):
        with st.container(horizontal=True):
            typed = {
                name: st.text_input(
                    md(label), key=f"edi-{name}", persist_state="session", width=200
                ).strip()
                for name, label in _ENVELOPE.items()
            }
        _ask_codes(view, missing)
    if not missing:
        options: dict[str, Any] = {name: text for name, text in typed.items() if text}
        data = _zipped(baplie_files(view.voyage, **options))
        with line:
            download(
                "screen_export.get", lambda: data, f"{view.saved.name} BAPLIE.zip", key="get-baplie"
            )
    else:
        line.caption(md("screen_export.needs_codes"), width="content")


def _ask_codes(view: View, missing: tuple[str, ...]) -> None:
    known = dict(view.voyage.port_codes)
    ports = [port for port in view.voyage.ports if port in missing or port in known]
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


EXPORT = Dialog(msg("screen_export.title"), _show, 720)
