"""The whole pages. The address chooses one."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import streamlit as st

from dashboard.screens.new_voyage import show_new_voyage
from dashboard.screens.plan import show_plan
from dashboard.screens.ship_editor import show_ship_editor
from dashboard.screens.voyages import show_voyages
from dashboard.session import choose_language, language, tab
from dashboard.widgets import guarded, md, plain

_ASSETS = Path(__file__).parent.parent / "assets"
_TO_TOP = "document.querySelector('[data-testid=stMainBlockContainer]').scrollIntoView()"
_SCREENS = {"new": show_new_voyage, "voyages": show_voyages, "ships": show_ship_editor}


@cache
def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def show_page() -> None:
    st.set_page_config(page_title="Riverstow", page_icon=_asset("icon.svg"), layout="wide")
    with guarded():
        choose_language()
    # Streamlit's own upload box speaks only English; the style sheet puts these words on it.
    words = f'--upload: "{plain("screen.upload")}"; --drop: "{plain("screen.drop")}"'
    st.html(f"<style>{_asset('style.css')} :root {{ {words} }}</style>")
    # Streamlit keeps the scroll position from page to page, and runs a script once for each text.
    with st.container(key="scroll"):
        st.html(f"<script>{_TO_TOP} // {tab().page}</script>", unsafe_allow_javascript=True)
    with guarded():
        _SCREENS.get(st.query_params.get("screen", ""), show_plan)()
    if language() != "en":
        st.caption(md("screen.model_written"))
    if toast := tab().toast:
        st.toast(md(toast))
        tab().toast = None
