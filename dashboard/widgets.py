"""Text in the tab's language, and the few elements that every view needs."""

from __future__ import annotations

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

import streamlit as st

from dashboard.entries import entered
from dashboard.escaping import for_html, for_markdown
from dashboard.remedies import with_controls
from dashboard.session import language, leave_dialog, tab
from solver.domain import InputError, Problem
from solver.storage import Conflict
from solver.text import Message, msg

if TYPE_CHECKING:
    import plotly.graph_objects as go

    from solver.jobs import Job

T = TypeVar("T")
Value = str | int | float | Message
_LISTED = 200  # more problems than this would only slow the page


def plain(text: str | Message, /, **values: Value) -> str:
    """A message, or a catalogue key with its values. For tables and drop-down lists."""
    return (text if isinstance(text, Message) else msg(text, **values)).text(language())


def md(text: str | Message, /, **values: Value) -> str:
    """For labels, captions and alerts."""
    return for_markdown(plain(text, **values))


def ht(text: str | Message, /, **values: Value) -> str:
    return for_html(plain(text, **values))


def chart(figure: go.Figure, key: str, alt: Message, **options: Any) -> None:
    config = {"displayModeBar": False, "doubleClick": False, "showTips": False}
    st.plotly_chart(figure, key=key, alt=plain(alt), config=config, **options)


def clickable_chart(
    figure: go.Figure, name: str, alt: Message, on_click: Callable[..., None], **options: Any
) -> None:
    """`on_click` gets the clicked target's data."""
    key = f"{name}-{tab().clicks}"

    def clicked() -> None:
        if points := st.session_state[key]["selection"]["points"]:
            tab().clicks += 1
            on_click(*points[0]["customdata"])

    chart(figure, key, alt, on_select=safely(clicked), selection_mode="points", **options)


def table(rows: Sequence[Mapping[str, object]], **options: Any) -> Any:
    """Cells of a data frame are never read as markup."""
    return st.dataframe(list(rows), hide_index=True, placeholder="", **options)


def html_table(heads: Sequence[Message | str], lines: Iterable[Sequence[str]]) -> str:
    """Lay out cells that are HTML already. Unlike a data frame, it never cuts a text short."""
    top = "".join(f"<th>{ht(head) if head else ''}</th>" for head in heads)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in line)}</tr>" for line in lines)
    return f'<table class="rs-table"><tr>{top}</tr>{body}</table>'


def notice(kind: str, title: str, lines: Sequence[str] = ()) -> None:
    """A box of kind "good", "warn", "bad" or "info". The texts are plain."""
    items = "".join(f"<li>{for_html(line)}</li>" for line in lines[:_LISTED])
    if len(lines) > _LISTED:
        items += f"<li>{ht('screen.more_lines', count=len(lines) - _LISTED)}</li>"
    body = f"<b>{for_html(title)}</b>" + (f"<ul>{items}</ul>" if items else "")
    role = "alert" if kind == "bad" else "status"
    st.html(f'<div class="rs-notice rs-{kind}" role="{role}">{body}</div>')


def show_problems(
    kind: str, title: Message, problems: Sequence[Problem], *, controls: bool = True
) -> None:
    """`controls` says that the screen offers the corrections that the readers suggest."""
    code = language()
    worded = partial(with_controls, offered=controls, planned="screen" not in st.query_params)
    lines = [worded(problem.text(code), code) for problem in problems]
    notice(kind, plain(title), lines)


def show_failure(error: Exception) -> None:
    if isinstance(error, InputError):
        show_problems("bad", msg("screen.refused"), error.problems, controls=False)
    else:
        logging.getLogger("riverstow").error("Unexpected failure", exc_info=error)
        notice("bad", plain("screen.unexpected"))


@contextmanager
def guarded(where: Any = None) -> Iterator[None]:
    """No traceback reaches the planner: a failure becomes a notice, here or in `where`."""
    try:
        yield
    except Conflict as error:
        if tab().dialog:  # it belongs to an outdated plan; what was typed is kept
            tab().failure = error
            leave_dialog()
        show_failure(error)
    except Exception as error:
        with where or nullcontext():
            show_failure(error)


def safely(action: Callable[..., object], *args: object) -> Callable[[], None]:
    """A widget's callback. It runs before the page, so its failure is kept for the page."""

    def callback() -> None:
        try:
            action(*args)
        except Exception as error:
            tab().failure = error

    return callback


def show_pending() -> None:
    """What a callback or a finished solve left to be said."""
    own = tab()
    if own.failure:
        show_failure(own.failure)
    own.failure = None


@st.fragment(run_every=0.4)
def wait_for(job: Job[Any], text: str) -> None:
    """Say that a job is running, and draw the page again when it ends."""
    if job.done:
        st.rerun()
    st.html(f'<div class="rs-waiting" role="status">{ht(text)}</div>')


def row(key: str | None = None, **options: Any) -> Any:
    return st.container(horizontal=True, vertical_alignment="center", key=key, **options)


def choose(label: str | Message, options: Mapping[T, str], value: T, key: str, **style: Any) -> T:
    """A drop-down list of values under their plain names. It starts at `value`, if on offer."""
    state, kept = entered(), f"{key}-value"
    if key not in state or state.get(kept) not in options:
        state.update({key: None, kept: value if value in options else next(iter(options))})
    switch(label, options, state[kept], key, lambda chosen: state.update({kept: chosen}), **style)
    return cast(T, state[kept])


def switch(
    label: str | Message,
    options: Mapping[T, str],
    value: T | None,
    key: str,
    on_change: Callable[[T], object],
    **style: Any,
) -> None:
    """A drop-down list for a value that is kept elsewhere.

    Streamlit knows a choice only by its name, and would lose it with a change of language.
    """
    values, names = list(options), list(options.values())
    st.session_state[key] = next((at for at, each in enumerate(values) if each == value), None)
    changed = safely(lambda: on_change(values[st.session_state[key]]))
    st.selectbox(
        md(label), range(len(names)), 0, names.__getitem__, key, on_change=changed, **style
    )


def lazy_tabs(pages: Mapping[str, Callable[[], object]], key: str, first: str = "") -> None:
    """Tabs under their catalogue keys. Only the open one is drawn."""
    key = f"{key}-{language()}"
    if first and key not in st.session_state:
        st.session_state[key] = md(first)
    tabs = st.tabs([md(label) for label in pages], key=key, on_change="rerun")
    for container, show in zip(tabs, pages.values(), strict=True):
        if container.open:
            with container, guarded():
                show()


def step(title: str, beside: Callable[[], object] | None = None) -> Any:
    """A titled card. `beside` draws a button at the end of the title's line."""
    card = st.container(border=True, gap="xsmall")
    with card, row():
        st.html(f'<h2 class="rs-step">{ht(title)}</h2>')
        if beside:
            beside()
    return card


def download(label: str, make: Callable[[], bytes], file_name: str, **options: Any) -> None:
    """The file is made on the click, so `make` must not touch the session."""
    name = re.sub(r'[\x00-\x1f\\/:*?"<>|]+ ?', "_", file_name).lstrip(". ")[-120:]
    options.setdefault("key", label)
    st.download_button(
        md(label), make, name, on_click="ignore", icon=":material/download:", **options
    )


def confirmed(label: str) -> bool:
    """The two buttons that end a question in a dialog."""
    with row(horizontal_alignment="right"):
        if st.button(md("screen.cancel"), "cancel"):
            leave_dialog()
        return st.button(md(label), "confirm", type="primary")
