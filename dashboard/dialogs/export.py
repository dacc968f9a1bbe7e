"""The files to hand on: workbook, plan.json, BAPLIE, and the voyage itself."""

from __future__ import annotations

from functools import partial
from typing import Any

import streamlit as st

from dashboard.dialogs.baplie import baplie_dialog
from dashboard.phrases import verdict
from dashboard.printouts import LOAD_LIST, WORKBOOK
from dashboard.session import Dialog, View, language, open_dialog
from dashboard.views.reprint import Exports
from dashboard.widgets import choose, download, ht, md, notice, plain, row
from solver.checking import require_checked
from solver.storage import voyage_file
from solver.text import Message, msg
from solver.writing import load_list_csv, plan_json, workbook
from solver.writing.excel.wording import stamp


def _show(view: View) -> None:
    voyage, name = view.voyage, view.saved.name
    require_checked(voyage)
    only = _choose_call(view)
    trouble = [
        plain("screen_export.trouble", port=plan.port, verdict=verdict(plan))
        for plan in voyage.departures
        if not plan.complete and only in (None, plan.port)
    ]
    if not voyage.finished:
        trouble.append(plain("screen.unfinished", done=len(voyage.plans), total=len(voyage.stages)))
    if trouble:
        notice("warn", plain("screen_export.not_complete"), trouble)
    stem = f"{name} {only} {len(voyage.plans_at(only)) - 1}" if only else name
    _workbook(view, only, f"{stem}.xlsx")
    with _offer("list", "screen_export.load_list", "screen_export.load_list_help"):
        load_list = Exports(view).noting(LOAD_LIST, only, partial(load_list_csv, voyage, only))
        download("screen_export.get", load_list, f"{stem}.csv", key="get-list")
    with _offer("baplie", "screen_export.baplie", "screen_export.baplie_help"):
        if st.button(md("screen_export.prepare"), "prepare-baplie", icon=":material/edit_note:"):
            open_dialog(baplie_dialog(only))
            st.rerun()
    with _offer("json", "screen_export.json", "screen_export.json_help"):
        download("screen_export.get", lambda: plan_json(voyage), "plan.json", key="get-json")
    with _offer("file", "screen_export.file", "screen_export.file_help"):
        file_name = f"{name}.riverstow.json"
        download("screen_export.get", lambda: voyage_file(voyage, name), file_name, key="get-file")


def _choose_call(view: View) -> str | None:
    """Return the call to export, at first the shown one. None is the whole voyage."""
    calls: dict[str | None, str] = {
        plan.port: plain(stamp([plan], view.voyage))
        for plan in view.voyage.departures
        if plan.planned
    }
    calls[None] = plain("screen.whole_voyage")
    shown = view.plan.port if view.plan.port in calls else None
    return choose("screen_export.call", calls, shown, f"export-call-{shown}")


def _workbook(view: View, only: str | None, file_name: str) -> None:
    voyage, exports = view.voyage, Exports(view)
    since = exports.former_workbook(only) if only else None
    about = msg("screen_export.call_help" if only else "screen_export.workbook_help")
    if only and since:
        about = msg("screen_export.since", about=about, old=stamp(since.plans_at(only), since))
    book = partial(workbook, voyage, language(), only, since, voyage_name=view.saved.name)
    make = exports.noting(WORKBOOK, only, book)
    with _offer("workbook", "screen_export.workbook", about):
        download("screen_export.get", make, file_name, key="get-workbook", type="primary")


def _offer(key: str, title: str, about: str | Message) -> Any:
    line = row(f"line-{key}", wrap=False)
    line.html(f'<p class="rs-entry"><b>{ht(title)}</b><small>{ht(about)}</small></p>')
    return line


EXPORT = Dialog(msg("screen_export.title"), _show, 720)
