"""An uploaded list: what was understood, what was not, and how to correct it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from dashboard.entries import bound, entered, in_form
from dashboard.escaping import for_html
from dashboard.remedies import with_controls
from dashboard.session import language, tab
from dashboard.views.corrections import correcting, offer_undo, show_corrections
from dashboard.widgets import md, notice, plain, row, safely, show_problems
from solver.domain import InputError, Leg
from solver.reading import (
    ChangeList,
    Layout,
    LayoutError,
    MappingMemory,
    Question,
    ReadOptions,
)
from solver.reading.tables.layout import ReadResult
from solver.storage import data_folder
from solver.text import msg

Listed = TypeVar("Listed", bound=ReadResult | tuple[Leg, ...])


class Upload(NamedTuple):
    field: str  # the key of the upload box
    key: str
    name: str
    data: bytes


def upload(label: str, key: str, **options: Any) -> Upload | None:
    """Any file is taken: the readers go by its content, and say why they refuse one."""
    return next(iter(_files(label, key, **options)), None)


def uploads(label: str, key: str) -> list[Upload]:
    """An upload box that adds each file to those that it has."""
    files = enumerate(_files(label, key, accept_multiple_files=True))
    return [file._replace(field=f"{key}-{at + 1}") if at else file for at, file in files]


def _files(label: str, key: str, **options: Any) -> list[Upload]:
    """An upload box can't be filled again after a reload, so a form takes the files out of it."""
    for name in _mappings(key):
        del st.session_state[name]

    def as_uploads(given: Any) -> list[Upload]:
        files = given if isinstance(given, list) else filter(None, [given])
        return [Upload(key, file.file_id, file.name, file.getvalue()) for file in files]

    if not in_form():
        return as_uploads(st.file_uploader(md(label), key=key, **options))
    own = entered()
    kept: list[Upload] = own.setdefault(f"{key}-files", [])
    box = own.setdefault(f"{key}-box", f"{key}-0")

    def take() -> None:
        if new := as_uploads(st.session_state[box]):
            kept[:] = kept + new if options.get("accept_multiple_files") else new
            own[f"{key}-box"] = f"{key}-{new[0].key}"

    with st.container(key=key, gap="xxsmall"):
        st.file_uploader(md(label), key=box, on_change=take, **options)
        for at, file in enumerate(kept):
            with row(gap="xsmall", wrap=False):
                st.html(f'<p class="rs-entry rs-kept">{for_html(file.name)}</p>', width="content")
                st.button(
                    md("screen_setup.remove_file"),
                    f"remove-{key}-{at}",
                    type="tertiary",
                    icon=":material/close:",
                    on_click=safely(kept.remove, file),
                )
    return list(kept)


def read_upload(
    file: Upload,
    read: Callable[[ReadOptions], Listed],
    context: object = None,
    origin: str = "",
    earlier: Sequence[Upload] = (),
) -> Listed | None:
    """Read the file as corrected so far, and show how. `context` is all else that `read` uses.

    Until it has corrections of its own, it takes those of an `earlier` file with its headings.
    """
    state, untouched = entered(), ReadOptions(origin=origin or None)
    options = state.setdefault(f"{file.key}-options", untouched)
    if f"{file.key}-headings" not in state:
        layout = getattr(_outcome(file, read, options, context), "layout", None)
        state[f"{file.key}-headings"] = layout and layout.headers
    if options == untouched and (model := _corrected_twin(file, earlier)):
        options = _shared(state[f"{model.key}-options"])
        st.caption(md("screen_setup.read_like", file=model.name))
    outcome = _outcome(file, read, options, context)
    failed = isinstance(outcome, InputError)
    correctable = isinstance(outcome, ReadResult | LayoutError)
    if failed:
        _show_refusal(file, outcome, options, correctable)
    elif correctable:
        st.session_state[f"{file.field}-mapping"] = outcome.layout, options
    if correctable:
        _show_layout(file, outcome.layout, options, opened=failed)
    elif options != untouched:
        offer_undo(file.key)
    return None if failed else outcome


def _outcome(
    file: Upload, read: Callable[[ReadOptions], object], options: ReadOptions, context: object
) -> Any:
    """Return what `read` gives, or the InputError that it raises. It is kept between runs."""
    asked, outcome = st.session_state.get(f"{file.key}-read", (None, None))
    if asked != (options, context):
        try:
            outcome = read(replace(options, memory=_memory()))
        except InputError as error:
            outcome = error
        st.session_state[f"{file.key}-read"] = (options, context), outcome
    return outcome


def _corrected_twin(file: Upload, earlier: Sequence[Upload]) -> Upload | None:
    """Find an earlier file that first showed the same headings, and was then corrected."""
    state = entered()
    headings = state[f"{file.key}-headings"]
    for other in earlier if headings else ():
        options = state[f"{other.key}-options"]
        alike = state[f"{other.key}-headings"] == headings and options.sheet is None
        if alike and _shared(options) != ReadOptions():
            return other
    return None


def _shared(options: ReadOptions) -> ReadOptions:
    """Keep the corrections that hold for any file of that layout."""
    return replace(options, encoding=None, sheets=(), origin=None, destination=None)


def remember_mappings(*fields: str) -> None:
    """Keep the corrections to these upload boxes' files, for later lists with the same headings."""
    for name in _mappings(*fields):
        try:
            _memory().remember(*st.session_state[name])
        except InputError as error:  # no reason to stop the work
            tab().toast = error.problems[0].message


def _mappings(*fields: str) -> list[str]:
    """Name the confirmed layouts of the upload boxes whose keys start with these."""
    names = map(str, st.session_state)
    return [name for name in names if name.startswith(fields) and name.endswith("-mapping")]


def _memory() -> MappingMemory:
    return MappingMemory(data_folder())


def _show_refusal(file: Upload, error: InputError, options: ReadOptions, correctable: bool) -> None:
    """Show why a file was not read. A question about a column comes with its answers."""
    questions = error.layout.questions if isinstance(error, LayoutError) else ()
    asked = [question.message for question in questions]
    if problems := [problem for problem in error.problems if problem.message not in asked]:
        show_problems("bad", msg("screen_setup.unusable"), problems, controls=correctable)
    if isinstance(error, LayoutError):
        for question in questions:
            _ask(file, question, error.layout, options)


def _ask(file: Upload, question: Question, layout: Layout, options: ReadOptions) -> None:
    # Where the buttons give only one answer, the text points to the control for the other.
    notice("warn", with_controls(plain(question.message), language(), offered=not question.field))
    answers = {}
    if question.field in layout.fields:
        answers[True] = md("screen_setup.read_it_as", field=layout.fields[question.field])
    answers[False] = md("screen_setup.leave_unread", heading=question.heading)
    if question.field == "count":
        answers[False] = md("screen_setup.one_box_a_row")
    if question.option:
        answers = {True: md("screen_reading.codes_iso"), False: md("screen_reading.codes_trade")}
    with row(gap="xsmall"):
        for read, label in answers.items():
            key = f"{file.field}-{'read' if read else 'ignore'}-{question.column}"
            st.button(
                label, key, on_click=correcting(file.key, options.answering(question, read=read))
            )


def accept_reading(file: Upload, listed: ReadResult) -> bool:
    """Show the notes and the bad rows. True if there is none, or the planner goes on knowingly."""
    if listed.notes:
        show_problems("info", msg("screen_setup.notes"), listed.notes)
    if not listed.problems:
        return True
    show_problems("bad", msg("screen_setup.bad_rows", count=len(listed.problems)), listed.problems)
    label = (
        "screen_setup.go_on_unchanged" if isinstance(listed, ChangeList) else "screen_setup.go_on"
    )
    return st.checkbox(md(label), **bound(f"go-on-{file.key}-{hash(listed.problems)}", False))


def _show_layout(file: Upload, layout: Layout, options: ReadOptions, opened: bool) -> None:
    if layout.format == "JSON":  # one of our own files leaves nothing to choose
        return
    facts = [layout.format] if layout.format.isupper() else []
    for key, value in (
        ("screen_setup.sheet", ", ".join(layout.sheets_read) or layout.sheet),
        ("screen_setup.encoding", layout.encoding),
        ("screen_setup.weight_unit", layout.weight_unit),
    ):
        if value:
            facts.append(plain("screen_setup.fact", name=msg(key), value=value))
    read = [*layout.columns.items(), *((field, at) for at, field in layout.further.items())]
    facts += [f"{layout.headers[at]} → {plain(layout.fields[field])}" for field, at in read]
    if facts:
        st.caption(md("screen_setup.read_as", facts=" · ".join(facts)))
    if layout.remembered:
        label, key = md("screen_setup.forget"), f"{file.field}-forget"
        st.button(label, key, type="tertiary", on_click=safely(_forget, file, layout))
    opened = opened and not layout.questions  # they have buttons of their own
    with st.expander(md("screen_setup.correct"), opened, key=f"correct-{file.key}", type="compact"):
        show_corrections(file.key, layout, options)


def _forget(file: Upload, layout: Layout) -> None:
    _memory().forget(layout)
    del st.session_state[f"{file.key}-read"]
