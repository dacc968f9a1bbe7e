"""From the address to the voyage and stage on the screen."""

from __future__ import annotations

import streamlit as st

from dashboard.desk import Solve
from dashboard.samples import sample
from dashboard.session import View, close_dialog, desk, go_to_stage, recall, remember, tab
from sample_data import SAMPLES, sample_title
from solver.domain import Cancelled, Voyage
from solver.storage import NotFound, Saved
from solver.text import msg


def current_view() -> View:
    id = _voyage_id()
    saved, solve = _saved(id) if id else _sample()
    voyage, own = (solve and solve.latest) or saved.voyage, tab()
    if own.goal and (not solve or solve.latest):
        go_to_stage(voyage, *own.goal)
        own.goal = None
    index = _index(voyage)
    if not id and voyage.settings.rules == "paper" and "at" not in st.query_params:
        # The paper's job is about changed stacks, so it opens where there are some.
        index = next((at for at, plan in enumerate(voyage.plans) if plan.f2), index)
    return View(saved, voyage, index, solve)


def _saved(id: str) -> tuple[Saved, Solve | None]:
    own = tab()
    # Asked before the voyage is read: a solve that ends in between is then waited for once more.
    solve = desk().running(id)
    saved = desk().store.open(id)
    if own.solve:  # this tab has followed that change
        own.seen = None
    if own.solve and own.solve is not solve and own.solve.job.done:
        _report(own.solve)
    own.solve = solve
    if own.seen != (id, saved.revision):
        if own.seen and own.seen[0] == id:
            own.toast = msg("screen.changed_elsewhere")
            _show_latest_stage(saved.voyage)
        own.seen = id, saved.revision
        remember("voyage", id)
    return saved, solve


def _show_latest_stage(voyage: Voyage) -> None:
    """Go to the shown port's last stage. A dialog that was opened on an earlier one closes."""
    if voyage.plans:
        shown = voyage.plans[_index(voyage)]
        if (latest := voyage.plans_at(shown.port)[-1]) is not shown:
            go_to_stage(voyage, latest.port, latest.stage)
            close_dialog()


def _voyage_id() -> str | None:
    """The voyage in the address, else the last one opened here. None stands for a sample."""
    address = st.query_params
    if "voyage" in address or "sample" in address:
        return address.get("voyage")
    if last := recall("voyage"):
        try:
            desk().store.revision(last)
        except NotFound:
            return None
        address["voyage"] = last
    return last


def _sample() -> tuple[Saved, Solve | None]:
    key = st.query_params.get("sample", "")
    if key not in SAMPLES:
        key = st.query_params["sample"] = SAMPLES[0]
    voyage, solve = sample(key, tab().language)
    name = sample_title(key).text(tab().language)
    return Saved("", name, 0, voyage, can_undo=False, can_redo=False), solve


def _report(solve: Solve) -> None:
    own = tab()
    on_saved, own.on_saved = own.on_saved, None
    try:
        solve.job.result()
    except Cancelled:
        own.toast, own.goal = msg("screen.cancelled"), None
    except Exception as error:
        own.failure, own.goal = error, None
    else:
        if on_saved:
            on_saved()


def _index(voyage: Voyage) -> int:
    """The stage in the address, or the nearest before it; else the next departure."""
    try:
        port, stage = map(int, st.query_params["at"].split("."))
    except (KeyError, ValueError):
        port, stage = voyage.sailed + 1, len(voyage.events)
    places = [(voyage.ports.index(plan.port) + 1, plan.stage) for plan in voyage.plans]
    return max(0, sum(place <= (port, stage) for place in places) - 1)
