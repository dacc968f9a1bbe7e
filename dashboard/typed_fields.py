"""Fields for figures with decimals, and the refusals that keep a form from being used.

They are text fields, because a browser's number field drops a comma: 1,5 would become 15.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from dashboard.entries import bound
from dashboard.quantities import Quantity
from dashboard.widgets import md, notice, plain
from solver.domain import InputError
from solver.text import Message, msg

T = TypeVar("T")
_REFUSALS = "refusals"  # in the session's state: the list of the form that is being drawn


@contextmanager
def refusals() -> Iterator[list[Message]]:
    """Collect what the fields inside refuse. While there is any, their values must not be used."""
    found = st.session_state[_REFUSALS] = list[Message]()
    try:
        yield found
    finally:
        st.session_state[_REFUSALS] = []


def refuse(why: Message) -> None:
    """Keep the form that is being drawn from being used."""
    st.session_state.setdefault(_REFUSALS, []).append(why)


def any_refused() -> bool:
    """Say whether a field of the form that is being drawn has refused its text so far."""
    return bool(st.session_state[_REFUSALS])


def show_refusals(refused: list[Message]) -> None:
    """Say which fields must be corrected, if any."""
    with remarks():
        if refused:
            notice("bad", plain("screen_typed.refused"), [*map(plain, refused)])


def remarks() -> Any:
    """Keep a place for notices that come and go, so that the fields below keep their focus."""
    return st.container(gap="xsmall")


def checked_field(
    label: str | Message,
    read: Callable[[str], T],
    value: T,
    text: str,
    key: str,
    where: Message | None = None,
    **style: Any,
) -> T:
    """Ask for a text that `read` may refuse. It starts as `text`, which stands for `value`.

    A refused text stays in its field, and `value` is returned. `where` names the field's line.
    """
    style = bound(key, text) | style
    typed, icon = st.session_state[key].strip(), None
    try:
        value = value if style.get("disabled") else read(typed)
    except InputError as error:
        field = msg(label) if isinstance(label, str) else label
        field = msg("screen.dotted", first=where, second=field) if where else field
        refuse(msg("screen_typed.in_field", field=field, problem=error.problems[0].message))
        icon = ":material/error:"
    st.text_input(md(label), icon=icon, autocomplete="off", **style)
    return value


def number_field(
    label: str | Message, quantity: Quantity, value: float, key: str, **options: Any
) -> float:
    """Ask for a figure that can't be blank."""
    return checked_field(label, quantity.read, value, quantity.written(value), key, **options)


def optional_field(
    label: str | Message, quantity: Quantity, value: float | None, key: str, **options: Any
) -> float | None:
    """Ask for a figure that may be blank."""
    read = partial(_unless_blank, quantity)
    return checked_field(label, read, value, quantity.written(value), key, **options)


def _unless_blank(quantity: Quantity, text: str) -> float | None:
    return quantity.read(text) if text else None
