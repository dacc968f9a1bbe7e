"""The files to hand on: workbook, plan.json, BAPLIE, and the voyage itself."""

from __future__ import annotations

from typing import Any

import streamlit as st

from dashboard.dialogs.baplie import BAPLIE
from dashboard.phrases import verdict
from dashboard.session import Dialog, View, language, open_dialog
from dashboard.widgets import download, ht, md, notice, plain, row
from solver.checking import require_checked
from solver.storage import voyage_file
from solver.text import msg
from solver.writing import load_list_csv, plan_json, workbook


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
    with _offer("list", "screen_export.load_list", "screen_export.load_list_help"):
        csv_name = f"{name}.csv"
        download("screen_export.get", lambda: load_list_csv(voyage), csv_name, key="get-list")
    with _offer("json", "screen_export.json", "screen_export.json_help"):
        download("screen_export.get", lambda: plan_json(voyage), "plan.json", key="get-json")
    with _offer("file", "screen_export.file", "screen_export.file_help"):
        file_name = f"{name}.riverstow.json"
        download("screen_export.get", lambda: voyage_file(voyage, name), file_name, key="get-file")
    with _offer("baplie", "screen_export.baplie", "screen_export.baplie_help"):
        if st.button(md("screen_export.prepare"), "prepare-baplie", icon=":material/edit_note:"):
            open_dialog(BAPLIE)
            st.rerun()


def _offer(key: str, title: str, about: str) -> Any:
    line = row(f"line-{key}", wrap=False)
    line.html(f'<p class="rs-entry"><b>{ht(title)}</b><small>{ht(about)}</small></p>')
    return line


EXPORT = Dialog(msg("screen_export.title"), _show, 720)
