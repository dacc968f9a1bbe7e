"""Where boxes stay ashore, the offer to plan without regard to the former slots."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from dashboard.editing import change
from dashboard.session import View
from dashboard.widgets import md, safely

_NOT_FOR_ROOM = "ashore.landed", "ashore.missed"


def show_afresh(view: View) -> None:
    if not _may_gain(view):
        return
    st.caption(md("screen_loading.afresh_help"))
    st.button(
        md("screen_loading.afresh"),
        "afresh",
        on_click=safely(lambda: change(view, view.voyage.outdated(afresh=True))),
    )


def _may_gain(view: View) -> bool:
    """Say whether boxes lack room at a call that is all still to load, and not freshly planned."""
    plan, former = view.plan, view.former
    if view.locked or not view.latest or not plan.planned or plan.loaded or plan.pinned:
        return False
    if all(reason.key in _NOT_FOR_ROOM for _, reason in plan.ashore):
        return False
    just_done = former and replace(former, plans=()) == replace(view.voyage, plans=())
    return view.saved.can_undo and not just_done
