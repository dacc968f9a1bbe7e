"""The forms of the change dialog. Each writes into the draft."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from dashboard.dialogs.box import box_fields, remark_on_weight
from dashboard.draft import BoxLine, CountLine, Draft
from dashboard.phrases import WEIGHT_CLASSES, corrections, merged
from dashboard.reversals import set_apart
from dashboard.typed_fields import refusals, show_refusals
from dashboard.views.box_numbers import check_numbers
from dashboard.views.upload import Upload, accept_reading, read_upload, upload
from dashboard.widgets import choose, ht, md, notice, plain, safely, show_problems
from solver.domain import LENGTHS_FT, Amend, Box, InputError, Plan, Voyage
from solver.domain.limits import MAX_TEU
from solver.planning import random_inspection
from solver.reading import (
    BookingList,
    ChangeList,
    ReadOptions,
    parse_container_numbers,
    read_bookings,
    read_changes,
    revision,
    revision_notes,
)
from solver.reading.cargo.revisions import stale_statuses
from solver.text import msg

_CHANGES_INSTEAD = (
    "reading.edi_cancels_boxes",
    "orders.update_as_list",
    "lists.weights_as_bookings",
)
_REVERSALS = ("lists.undoes_hold", "lists.undoes_release")  # the summary warns of these


def drop_button(key: str, drop: Callable[[], object]) -> None:
    label = md("screen_change.drop")
    st.button(label, key, type="tertiary", icon=":material/close:", on_click=safely(drop))


def count_lines(draft: Draft, voyage: Voyage, base: Plan) -> None:
    ports = _later_ports(draft, voyage)
    if not draft.counts:
        draft.counts.append(CountLine(ports[0]))
    for at, line in enumerate(draft.counts):
        with st.container(
            horizontal=True, vertical_alignment="bottom", gap="xsmall", key=f"count-line-{at}"
        ):
            _count_line(line, ports, labelled=at == 0)
            booked = sum(
                not box.numbered
                and box.destination == line.destination
                and line.weight_class in (None, box.weight_class)
                and line.length_ft in (None, box.length_ft)
                for box in base.booked
            )
            hint = "" if line.adding else ht("screen_change.booked", count=booked)
            st.html(f'<p class="rs-booked"><small>{hint}</small></p>', width=56)
            drop_button(f"drop-{line.key}", partial(draft.counts.pop, at))
    _another(lambda: draft.counts.append(CountLine(ports[0])))
    st.caption(md("screen_change.counts_help"))


def _count_line(line: CountLine, ports: Sequence[str], labelled: bool) -> None:
    style: dict[str, Any] = {} if labelled else {"label_visibility": "collapsed"}
    ways = {False: plain("screen_change.remove"), True: plain("screen_change.add_count")}
    line.adding = choose(
        "screen_change.way", ways, line.adding, f"{line.key}-way", width=104, **style
    )
    line.count = st.number_input(
        md("screen_change.how_many"),
        0,
        MAX_TEU,
        line.count,
        key=f"{line.key}-count",
        width=124,
        **style,
    )
    names = {port: port for port in ports}
    line.destination = choose(
        "screen.destination", names, line.destination, f"{line.key}-port", width=150, **style
    )
    anything: dict[None, str] = {} if line.adding else {None: plain("screen_change.any")}
    classes = anything | {name: plain(word) for name, word in WEIGHT_CLASSES.items()}
    sizes = anything | {feet: plain("screen.feet", feet=feet) for feet in LENGTHS_FT}
    key = f"{line.key}-{line.adding}"
    line.weight_class = choose(
        "screen_change.weight_class", classes, line.weight_class, f"{key}-class", width=108, **style
    )
    line.length_ft = choose(
        "screen_change.size", sizes, line.length_ft, f"{key}-size", width=92, **style
    )


def add_by_number(draft: Draft, voyage: Voyage) -> None:
    ports = _later_ports(draft, voyage)
    blank = Box("", draft.port, ports[0], 20_000, 40)
    if not draft.boxes:
        draft.boxes.append(BoxLine(blank))
    for at, line in enumerate(draft.boxes):
        with refusals() as line.refused:
            with st.container(
                horizontal=True, vertical_alignment="bottom", gap="xsmall", key=f"box-line-{at}"
            ):
                _box_line(line, ports)
                drop_button(f"drop-{line.key}", partial(draft.boxes.pop, at))
            new = [id for id in parse_container_numbers(line.numbers) if id != line.details.id]
            check_numbers(new, voyage.ports, line.key)
        show_refusals(line.refused)
        remark_on_weight(line.details)
    _another(lambda: draft.boxes.append(BoxLine(blank)))
    st.caption(md("screen_change.add_help"))


def _box_line(line: BoxLine, ports: Sequence[str]) -> None:
    box, key = line.details, line.key
    line.numbers = st.text_input(md("screen.container"), line.numbers, key=f"{key}-ids", width=160)
    # A refused text must still be there when the planner comes back from another tab.
    line.details = box_fields(box, ports, key, persist_state="page")


def draw_inspection(draft: Draft, voyage: Voyage, base: Plan) -> None:
    st.caption(md("screen_change.random_help"))
    if st.button(md("screen_change.draw"), "draw", icon=":material/casino:"):
        event = random_inspection(voyage, base, secrets.randbelow(2**31))
        draft.given["drawn"] = list(event.actions)


def revised_list(draft: Draft, voyage: Voyage, base: Plan) -> None:
    st.caption(md("screen_change.revised_help", port=draft.port))
    forget = safely(_forget, draft, "revised")
    file = upload("screen_change.revised", f"{draft.key}-revised", on_change=forget)
    if not file:
        return
    listed = read_upload(file, partial(_read_revised, file, voyage), voyage, origin=draft.port)
    if isinstance(listed, ChangeList):
        _take_changes(draft, "revised", file, listed, voyage)
        return
    accepted = listed is not None and accept_reading(file, listed)
    notes = revision_notes(base, listed.boxes, listed.layout, voyage.ports) if listed else ()
    if others := [note for note in notes if note.message.key not in _REVERSALS]:
        show_problems("info", msg("screen_setup.notes"), others)
    state = file.key, (listed.boxes, listed.layout) if listed and accepted else None
    if st.session_state.get(f"{draft.key}-read") != state:  # else lines dropped since would return
        _forget(draft, "revised")
        if listed and accepted:
            event = revision(voyage, base, listed.boxes, listed.layout)
            stale = stale_statuses(base, listed.boxes, voyage.ports)
            draft.given["revised"], draft.reversals = set_apart(event.actions, stale, base)
        st.session_state[f"{draft.key}-read"] = state
    actions = draft.given.get("revised", [])
    if accepted and not (actions or draft.reversals):
        notice("info", plain("screen_change.same_list"))
    if amended := [box for each in actions if isinstance(each, Amend) for box in each.boxes]:
        title = plain("screen_change.corrections", count=len(amended))
        notice("info", title, [*map(plain, corrections(amended, base))])


def _read_revised(file: Upload, voyage: Voyage, how: ReadOptions) -> BookingList | ChangeList:
    """A terminal also revises its list by a message with only the changes, or by new weights."""
    try:
        listed = read_bookings(file.data, file.name, how, ports=voyage.ports, sailed=voyage.sailed)
        if not listed.layout.amends:
            return listed
    except InputError as error:
        if error.problems[0].message.key not in _CHANGES_INSTEAD:
            raise
    return read_changes(file.data, file.name, voyage, how)


def customs_list(draft: Draft, voyage: Voyage) -> None:
    st.caption(md("screen_change.customs_help"))
    forget = safely(_forget, draft, "customs")
    if file := upload("screen_change.customs", f"{draft.key}-customs", on_change=forget):
        listed = read_upload(file, partial(read_changes, file.data, file.name, voyage), voyage)
        _take_changes(draft, "customs", file, listed, voyage)


def _forget(draft: Draft, source: str) -> None:
    draft.given.pop(source, None)
    draft.later.pop(source, None)
    if source == "revised":
        draft.reversals.clear()


def _take_changes(
    draft: Draft, source: str, file: Upload, listed: ChangeList | None, voyage: Voyage
) -> None:
    """Put what a file changes at this call and at later ones into the draft, once."""
    accepted = listed is not None and accept_reading(file, listed)
    events, later = listed.events if listed and accepted else (), _later_ports(draft, voyage)
    if st.session_state.get(f"{draft.key}-{source}-events") != (file.key, events):
        st.session_state[f"{draft.key}-{source}-events"] = file.key, events
        own = (action for event in events if event.port == draft.port for action in event.actions)
        draft.given[source] = merged(own)
        draft.later[source] = tuple(event for event in events if event.port in later)
    if earlier := dict.fromkeys(e.port for e in events if e.port not in (draft.port, *later)):
        notice("warn", plain("screen_change.earlier_ports", ports=", ".join(earlier)))
    elif accepted and not events:
        notice("info", plain("screen_change.same_statuses"))


def _later_ports(draft: Draft, voyage: Voyage) -> tuple[str, ...]:
    return voyage.ports[voyage.ports.index(draft.port) + 1 :]


def _another(add: Callable[[], None]) -> None:
    label = md("screen_change.another_line")
    st.button(label, "another-line", type="tertiary", icon=":material/add:", on_click=add)
