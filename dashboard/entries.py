"""What has been typed, chosen or uploaded in a form, kept apart from its widgets.

Streamlit forgets a widget as soon as one run doesn't draw it, and all of them on a reload. So
New voyage and the ship editor keep their entries here, under a token in the tab's address.
"""

from __future__ import annotations

import secrets
from collections import defaultdict
from collections.abc import MutableMapping
from typing import Any, cast

import streamlit as st

Entries = MutableMapping[str, Any]
_FORMS = ("new", "ships")  # the screens that keep their entries
_TOKEN = "draft"
_MOST_TABS = 50  # whose entries are kept; the tab that was used longest ago gives way


@st.cache_resource(show_spinner=False, max_entries=_MOST_TABS)
def _forms_of(token: str) -> dict[str, dict[str, Any]]:
    return defaultdict(dict)


def keep_token() -> None:
    """Put the token into the address, from a tab's first form on."""
    given = st.query_params.get(_TOKEN)
    token = st.session_state[_TOKEN][0] if _TOKEN in st.session_state else given
    if token := token or (in_form() and secrets.token_hex(8)):
        st.session_state[_TOKEN] = token, _forms_of(token)
        if given != token:
            st.query_params[_TOKEN] = token


def in_form() -> bool:
    return st.query_params.get("screen") in _FORMS


def form_entries(screen: str) -> Entries:
    if _TOKEN not in st.session_state:
        keep_token()
    return cast(Entries, st.session_state[_TOKEN][1][screen])


def entered() -> Entries:
    """Return the entries of the form on the screen. Any others last as long as their widgets."""
    return form_entries(st.query_params["screen"]) if in_form() else cast(Entries, st.session_state)


def bound(key: str, start: object) -> dict[str, Any]:
    """Return the options that tie a widget to its entry, which is `start` at first."""
    own, state = entered(), st.session_state
    state.setdefault(key, own.setdefault(key, start))
    return {"key": key, "on_change": lambda: own.update({key: state[key]})}


def fill_in(key: str, value: object) -> None:
    """Set a bound widget, before it is drawn."""
    entered()[key] = st.session_state[key] = value


def section(label: str, key: str, filled: bool) -> Any:
    """Start a part that folds. It is open from when it is first `filled`, also after a reload."""
    own, opened = entered(), f"{key}-opened"
    own[opened] = filled or (in_form() and own.get(opened, False))
    return st.expander(label, own[opened], key=key, type="compact")


def forget(own: Entries) -> None:
    """Empty a form."""
    for key in own:
        st.session_state.pop(key, None)
    own.clear()
