"""The top line: which voyage this is, and the ways to other screens."""

from __future__ import annotations

import streamlit as st

from dashboard.dialogs.export import EXPORT
from dashboard.dialogs.settings import SETTINGS
from dashboard.editing import step_history
from dashboard.escaping import for_html
from dashboard.phrases import RULES
from dashboard.samples import PAPER
from dashboard.session import View, go_to_screen, go_to_voyage, language, open_dialog, set_language
from dashboard.views.progress import show_progress
from dashboard.widgets import ht, md, row, safely
from solver.text import LANGUAGES, Message


def show_header(view: View | None, title: Message | None = None) -> None:
    """For the plan, or with a title for any other screen."""
    with row("header", gap="xsmall", wrap=False):
        st.html(
            f'<div class="rs-title"><span class="rs-brand">Riverstow</span>{_name(view, title)}'
        )
        if view and view.solve:
            show_progress(view, view.solve)
        elif view:
            _voyage_buttons(view)
        if title:
            _link("screen.back_to_plan", "arrow_back", None)
        _link("screen.new_voyage", "add", "new")
        _link("screen.voyages", "folder_open", "voyages")
        if not view:
            _link("screen.ships", "directions_boat", "ships")
        other = next(code for code in LANGUAGES if code != language())
        switch = safely(set_language, other)
        st.button(LANGUAGES[other], "language", type="tertiary", on_click=switch)


def _name(view: View | None, title: Message | None) -> str:
    if not view:
        return f"<h1>{ht(title)}</h1></div>" if title else "</div>"
    saved, voyage = view.saved, view.voyage
    state = "screen.saving" if view.solve else "screen.saved" if saved.id else "screen.sample"
    facts = ht(
        "screen.voyage_facts",
        ship=voyage.vessel.name,
        teu=voyage.vessel.teu,
        rules=RULES[voyage.settings.rules],
    )
    return f"<div><h1>{for_html(saved.name)}</h1><small>{facts} · {ht(state)}</small></div></div>"


def _voyage_buttons(view: View) -> None:
    history = (
        ("screen.undo", "undo", view.saved.can_undo, False),
        ("screen.redo", "redo", view.saved.can_redo, True),
    )
    if not view.saved.id and view.voyage.settings.rules != "paper":
        label, address = md("screen.papers_job"), {"sample": PAPER}
        st.button(label, "papers-job", type="tertiary", on_click=go_to_voyage, kwargs=address)
    for key, name, possible, forward in history if view.saved.id else ():
        st.button(
            md(key),
            name,
            type="tertiary",
            icon=f":material/{name}:",
            disabled=not possible,
            on_click=safely(step_history, view, forward),
        )
    for name, icon, dialog in (("export", "download", EXPORT), ("settings", "tune", SETTINGS)):
        st.button(
            md(dialog.title),
            name,
            type="tertiary",
            icon=f":material/{icon}:",
            disabled=dialog is EXPORT and not view.voyage.plans,
            on_click=safely(open_dialog, dialog),
        )


def _link(key: str, icon: str, screen: str | None) -> None:
    go = safely(go_to_screen, screen)
    st.button(
        md(key), f"to-{screen or 'plan'}", type="tertiary", icon=f":material/{icon}:", on_click=go
    )
