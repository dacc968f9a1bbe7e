"""What is aboard on arrival: from a file or an earlier voyage, in any numbering of positions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial

import streamlit as st

from dashboard.entries import bound, entered
from dashboard.escaping import for_html
from dashboard.session import desk
from dashboard.views.bay_question import BAY_CODES, ask_which_bays, earlier_answer, remember_answer
from dashboard.views.upload import Upload, read_upload, upload
from dashboard.widgets import choose, md, notice, plain, safely, show_problems, switch
from solver.domain import Vessel, Voyage
from solver.reading import NUMBERINGS, ArrivalList, Numbering, ReadOptions, read_arrival
from solver.reading.cargo.arrival import from_voyage
from solver.reading.edi.archives import zipped_messages
from solver.reading.tables.rows import InputRow
from solver.storage import voyage_file
from solver.text import msg

_AXES = {"bays": "screen_lists.bays", "rows": "screen_lists.rows", "tiers": "screen_lists.tiers"}
_MENDABLE = {
    "weight": "screen_change.weight_kg",
    "destination": "screen.destination",
    "position": "screen.position",
}
_MOST_MENDED = 20  # rows at a time


def arrival_form(
    key: str,
    vessel: Vessel,
    own_id: str = "",
    on_earlier: Callable[[Vessel, Voyage], None] | None = None,
) -> tuple[ArrivalList | None, bool]:
    """Return what was read, if anything, and whether every row is settled.

    `on_earlier` is told of the voyage that the condition is taken from.
    """
    if not (file := _source(key, own_id)):
        return None, True
    file = _one_message(file)
    mended = _mended(file)
    numbering: Numbering = entered().get(f"{file.key}-numbering", Numbering())

    def read(options: ReadOptions) -> ArrivalList:
        counted = partial(read_arrival, file.data, file.name, vessel, options, mended=mended)
        arrival = counted(numbering=numbering)
        if not numbering.bays and (code := earlier_answer(vessel, arrival)):
            entered()[f"{file.key}-numbering"] = recalled = replace(numbering, bays=code)
            entered()[f"{file.key}-recalled"] = code
            return counted(numbering=recalled)
        return arrival

    def renumber(chosen: Numbering) -> None:
        entered()[f"{file.key}-numbering"] = chosen
        if chosen.bays != numbering.bays:
            entered().pop(f"{file.key}-recalled", None)
            remember_answer(vessel, chosen.bays)

    arrival = read_upload(file, read, (vessel, numbering, mended))
    numbering = entered().get(f"{file.key}-numbering", numbering)
    if code := entered().get(f"{file.key}-recalled"):
        notice(
            "info", plain("screen_reading.as_before", ship=vessel.name, bays=msg(BAY_CODES[code]))
        )
    if arrival and arrival.five_foot:
        ask_which_bays(vessel, arrival, lambda bays: renumber(replace(numbering, bays=bays)))
        return None, False
    if arrival and arrival.earlier and on_earlier:
        on_earlier(vessel, arrival.earlier)
    if arrival and arrival.earlier and (call := _call_left(file, arrival.earlier)):
        arrival = from_voyage(arrival.earlier, call, file.name, vessel, numbering)
    if arrival and arrival.suggested:
        ways = (NUMBERINGS[axis].get(way) for axis, way in asdict(arrival.suggested).items() if way)
        label = md("screen_lists.use_numbering", ways="; ".join(plain(way) for way in ways if way))
        st.button(label, "use-numbering", on_click=renumber, args=(arrival.suggested,))
    faults = {problem.message.key for problem in arrival.problems} if arrival else set()
    opened = bool(arrival and faults - {"arrival.of_box"} and not arrival.suggested)
    _numbering(file, numbering, renumber, opened)
    if not arrival:
        return None, False
    if arrival.notes:
        show_problems("info", msg("screen_setup.notes"), arrival.notes)
    if arrival.problems:  # no row may be left out: its box would still be in the ship
        title = msg("screen_setup.bad_aboard", count=len(arrival.problems))
        show_problems("bad", title, arrival.problems)
    _offer_to_mend(file, () if arrival.suggested else arrival.refused)
    return arrival, not arrival.problems


def _one_message(file: Upload) -> Upload:
    """Ask which call's message is meant, in a zip such as our own export of a whole voyage."""
    if len(messages := zipped_messages(file.data, file.name)) < 2:
        return file
    names = {name: name for name in messages}
    name = choose("screen_setup.which_message", names, max(names), f"{file.key}-message")
    return Upload(file.field, f"{file.key}-{name}", name, messages[name])


def _mended(file: Upload) -> dict[int, dict[str, str]]:
    """Return what was typed in place of the file's cells, by row and field."""
    own, mended = entered(), defaultdict[int, dict[str, str]](dict)
    for row in own.get(f"{file.key}-refused", ()):
        for field in _MENDABLE:
            if text := own.get(f"{file.key}-{row}-{field}", "").strip():
                bare = field == "weight" and text[-1].isdigit()
                mended[row][field] = f"{text} kg" if bare else text
    return dict(mended)


def _offer_to_mend(file: Upload, refused: Sequence[InputRow]) -> None:
    """Give each refused box fields for what it lacks. They stay once it is mended."""
    typed = _mended(file)
    rows = {n: r for n, r in entered().get(f"{file.key}-refused", {}).items() if n in typed}
    rows = {row.number: row for row in refused[:_MOST_MENDED]} | rows
    entered()[f"{file.key}-refused"] = rows
    for number, row in sorted(rows.items()):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            name = row.cells.get("container") or plain("screen_setup.row_number", row=number)
            st.html(f'<p class="rs-leg">{for_html(name)}</p>')
            for field, label in _MENDABLE.items():
                own = bound(f"{file.key}-{number}-{field}", "")
                st.text_input(md(label), placeholder=row.cells.get(field), width=150, **own)


def _source(key: str, own_id: str) -> Upload | None:
    """An earlier voyage is read as its voyage file would be."""
    store = desk().store
    names: dict[str | None, str] = {None: plain("screen_lists.a_file")}
    names |= {
        entry.id: plain(
            "screen_lists.a_voyage",
            name=entry.name,
            route=msg("screen.route", first=entry.first_port, last=entry.last_port),
        )
        for entry in store.voyages()
        if entry.id != own_id
    }
    id = choose("screen_lists.source", names, None, f"{key}-source") if len(names) > 1 else None
    if id is None:
        return upload("screen_lists.arrival_file", key)
    name = f"{key}-{id}-{store.revision(id)}"
    if name not in st.session_state:
        saved = store.open(id)
        st.session_state[name] = Upload(
            key, name, saved.name, voyage_file(saved.voyage, saved.name)
        )
    earlier: Upload = st.session_state[name]
    return earlier


def _call_left(file: Upload, earlier: Voyage) -> str | None:
    """Ask which of an earlier voyage's departures to start from. None is that voyage's end."""
    names: dict[str | None, str] = {}
    for at, call in enumerate(earlier.ports[:-1]):
        state = "screen_lists.as_left" if at < earlier.sailed else "screen_lists.as_planned"
        names[call] = plain(state, port=call)
    names[None] = plain("screen_lists.at_the_end", port=earlier.ports[-1])
    under_way = 0 < earlier.sailed < len(earlier.ports) - 1
    last_left = earlier.ports[earlier.sailed - 1] if under_way else None
    return choose("screen_lists.moment", names, last_left, f"{file.key}-left")


def _numbering(
    file: Upload, now: Numbering, renumber: Callable[[Numbering], None], opened: bool
) -> None:
    """Offer the usual ways to count, and a list of the file's own numbers for any other."""

    def offer(axis: str, way: str) -> None:
        def choose_way(chosen: str) -> None:
            renumber(replace(now, **{axis: chosen or "iso"}))

        key, ways = (
            f"{file.key}-{axis}",
            {way: plain(name) for way, name in NUMBERINGS[axis].items()},
        )
        switch(_AXES[axis], ways, way, key, choose_way, placeholder=way)
        st.session_state[f"{key}-own"] = "" if way in ways else way
        st.text_input(
            md("screen_lists.own_numbers"),
            key=f"{key}-own",
            on_change=safely(lambda: choose_way(st.session_state[f"{key}-own"])),
        )

    with st.expander(md("screen_lists.numbering"), opened, key=f"{file.key}-ways", type="compact"):
        for column, (axis, way) in zip(st.columns(3), asdict(now).items(), strict=True):
            with column:
                offer(axis, "" if way == "iso" else way)
        st.caption(md("screen_lists.own_numbers_help"))
