"""The check on container numbers that a planner types for new or corrected boxes."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from dashboard.typed_fields import refuse, remarks
from dashboard.widgets import md
from solver.reading import match_port, parse_size
from solver.reading.values.containers import check_digit, is_container_number
from solver.reading.values.ports import known_port
from solver.text import Message, msg


def check_numbers(ids: Sequence[str], ports: Sequence[str], key: str) -> None:
    """Refuse what is a size or a port, and any unsound number until the planner vouches for it."""
    with remarks():
        details = [id for id in ids if parse_size(id) or known_port(id) or match_port(id, ports)]
        if details:
            refuse(msg("screen_typed.not_numbers", words=", ".join(details)))
        for id in ids:
            if id not in details and (doubt := _doubt(id)):
                label = md("screen_typed.use_as_typed", value=id)
                if not st.checkbox(label, key=f"{key}-vouch-{id}", persist_state="page"):
                    refuse(doubt)


def _doubt(id: str) -> Message | None:
    if not is_container_number(id):
        return msg("screen_typed.odd_number", value=id)
    if (digit := check_digit(id)) != int(id[-1]):
        return msg("screen_typed.check_digit", value=id, digit=digit)
    return None
