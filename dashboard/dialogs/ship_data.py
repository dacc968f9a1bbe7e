"""Give a voyage its ship's corrected data, or another ship."""

from __future__ import annotations

import streamlit as st

from dashboard.editing import change
from dashboard.entries import entered
from dashboard.screens.ship.fields import differences
from dashboard.session import Dialog, View, desk, go_to_screen, leave_dialog, open_dialog
from dashboard.views.ship_choice import choose_ship
from dashboard.widgets import md, notice, plain, row, safely
from solver.domain import Vessel
from solver.text import msg


def warn_of_outdated_ship(view: View) -> None:
    """Say so if the saved ship of this name is no longer the one that the voyage is planned for."""
    own = view.voyage.vessel
    if view.solve or _saved_as(own) == own:
        return
    with row("outdated-ship", wrap=False):
        notice("warn", plain("screen_ship_data.outdated", name=own.name))
        opening = safely(open_dialog, SHIP_DATA)
        st.button(md("screen_ship_data.review"), "review-ship", on_click=opening)


def _saved_as(vessel: Vessel) -> Vessel:
    """Return the saved ship of this one's name, or else this one."""
    return next((ship for ship in desk().store.vessels() if ship.name == vessel.name), vessel)


def _show(view: View) -> None:
    own = view.voyage.vessel
    st.caption(md("screen_ship_data.help"))
    vessel = choose_ship("other-ship", own)
    if vessel == own:
        notice("info", plain("screen_ship_data.same"))
    elif vessel:
        notice("info", plain("screen_ship_data.differences"), differences(own, vessel))
    with row():
        st.caption(md("screen_setup.replans"))
        editing = st.button(md("screen_ship_data.edit"), "edit-ship", type="tertiary")
        ready = vessel not in (None, own)
        applying = st.button(md("screen_change.apply"), "apply", type="primary", disabled=not ready)
    if editing:
        go_to_screen("ships")
        entered()["wanted"] = _saved_as(own)
        st.rerun()
    if applying and vessel:
        change(view, view.voyage.with_vessel(vessel))
        leave_dialog()


SHIP_DATA = Dialog(msg("screen_ship_data.title"), _show, 720)
