"""The whole pages. The address chooses one."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from pathlib import Path

import streamlit as st

from dashboard.entries import keep_token
from dashboard.session import choose_language, language, tab
from dashboard.widgets import guarded, md, plain

_ASSETS = Path(__file__).parent.parent / "assets"
# The module of each screen. It is loaded when it is first shown.
_SCREENS = {"new": "new_voyage", "voyages": "voyages", "ships": "ship_editor"}


@cache
def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def show_page() -> None:
    st.set_page_config(page_title="Riverstow", page_icon=_asset("icon.svg"), layout="wide")
    with guarded():
        choose_language()
    keep_token()
    # Streamlit's own upload box speaks only English; the style sheet puts these words on it.
    words = f'--upload: "{plain("screen.upload")}"; --drop: "{plain("screen.drop")}"'
    st.html(f"<style>{_asset('style.css')} :root {{ {words} }}</style>")
    # Streamlit runs a script once for each text, so a new comment runs it again.
    with st.container(key="scroll"):
        part, token = tab().scroll
        script = f"<script>{{ const part = '{part}'; {_asset('page.js')} }} // {token}</script>"
        st.html(script, unsafe_allow_javascript=True)
    with guarded():
        name = _SCREENS.get(st.query_params.get("screen", ""), "plan")
        getattr(import_module(f"{__name__}.{name}"), f"show_{name}")()
    if language() != "en":
        st.caption(md("screen.model_written"))
    if toast := tab().toast:
        st.toast(md(toast))
        tab().toast = None
