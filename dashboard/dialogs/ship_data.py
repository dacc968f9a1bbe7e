"""Give a voyage its ship's corrected data, or another ship."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import streamlit as st

from dashboard.editing import change
from dashboard.screens.ship.fields import LABELS
from dashboard.session import Dialog, View, desk, go_to_screen, leave_dialog, open_dialog, tab
from dashboard.views.ship_choice import choose_ship
from dashboard.widgets import md, notice, plain, row, safely
from solver.domain import Vessel
from solver.reading import vessel_to_dict
from solver.text import Message, msg

# The vessel file's keys that are no field of the editor.
_OTHER_LABELS = {
    "name": "screen_ship.name",
    "allows_45": "screen_ship.allows_45",
    "forty_bays": "screen_ship.pairs_and_holds",
    "hold": "screen_ship.pairs_and_holds",
    "stack": "screen_ship.exceptions",
    "tank": "screen_ship.tanks",
    "estimated": "screen_ship_data.estimated",
}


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


def _open_editor(vessel: Vessel) -> None:
    tab().drafts.pop("ship", None)
    tab().ship_to_edit = vessel
    go_to_screen("ships")


def _show(view: View) -> None:
    own = view.voyage.vessel
    st.caption(md("screen_ship_data.help"))
    vessel = choose_ship("other-ship", own)
    if vessel == own:
        notice("info", plain("screen_ship_data.same"))
    elif vessel:
        lines = dict.fromkeys(map(plain, _differences(own, vessel)))
        notice("info", plain("screen_ship_data.differences"), list(lines))
    with row():
        st.caption(md("screen_setup.replans"))
        editing = st.button(md("screen_ship_data.edit"), "edit-ship", type="tertiary")
        ready = vessel not in (None, own)
        applying = st.button(md("screen_change.apply"), "apply", type="primary", disabled=not ready)
    if editing:
        _open_editor(_saved_as(own))
        st.rerun()
    if applying and vessel:
        change(view, view.voyage.with_vessel(vessel))
        leave_dialog()


def _differences(old: Vessel, new: Vessel) -> Iterator[Message]:
    """Name what differs between two ships, with both values where they are figures."""
    was, now = vessel_to_dict(old), vessel_to_dict(new)
    if old.hull and new.hull:
        was, now = was | was["hull"], now | now["hull"]
    elif old.hull or new.hull:
        yield msg("screen_ship_data.gains_hull" if new.hull else "screen_ship_data.loses_hull")
    for key, label in (_OTHER_LABELS | LABELS).items():
        if (before := was.get(key)) != (after := now.get(key)):
            if _is_figure(before) and _is_figure(after):
                shown = ("–" if value is None else f"{value:g}" for value in (before, after))
                yield msg("screen_ship_data.from_to", what=msg(label), change=" → ".join(shown))
            else:
                yield msg(label)


def _is_figure(value: Any) -> bool:
    return value is None or type(value) in (int, float)


SHIP_DATA = Dialog(msg("screen_ship_data.title"), _show, 720)
