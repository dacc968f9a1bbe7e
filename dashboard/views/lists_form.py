"""Booking lists in pieces: each file as it was read, and all of them as one list."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.escaping import for_html
from dashboard.phrases import origin_name
from dashboard.tables import headed
from dashboard.views.upload import Upload, accept_reading, read_upload, uploads
from dashboard.widgets import choose, notice, plain, table
from solver.domain import Box
from solver.reading import BookingList, join_lists, read_bookings
from solver.reading.cargo.joining import replaced_calls
from solver.text import msg


def lists_form(
    key: str, ports: Sequence[str] = (), sailed: int = 0
) -> tuple[BookingList | None, bool]:
    """Return what was read so far, and whether every file and row is settled."""
    files = uploads("screen_setup.bookings_file", key)
    lists, replacing, settled = list[BookingList](), set[int](), True
    for at, file in enumerate(files):
        if len(files) > 1:
            st.html(f'<h3 class="rs-file">{for_html(file.name)}</h3>')
        several = bool(ports) or len(files) > 1
        read = partial(
            read_bookings, file.data, file.name, ports=ports, one_of_several=several, sailed=sailed
        )
        listed = read_upload(file, read, (ports, several, sailed), earlier=files[:at])
        settled &= listed is not None and accept_reading(file, listed)
        if listed and listed.boxes:
            known = {box.origin for earlier in lists for box in earlier.boxes}
            shared = replaced_calls(box for box in listed.boxes if box.origin in known)
            if shared and adds_or_replaces(", ".join(shared), file.key):
                replacing.add(len(lists))
            lists.append(listed)
    if len(lists) < 2:
        return next(iter(lists), None), settled
    joined = join_lists(lists, replacing)
    return joined, accept_reading(Upload(key, key, "", b""), joined) and settled


def adds_or_replaces(port: str, key: str) -> bool:
    """Ask what a further list does to a port's boxes so far. True is: it replaces them."""
    ways = {False: plain("screen_lists.adds"), True: plain("screen_lists.replaces")}
    return choose(msg("screen_lists.for_port", port=port), ways, False, f"{key}-way", width=420)


def show_flows(ports: Sequence[str], boxes: Sequence[Box], title: str) -> None:
    """Sum up the boxes, in all and by origin and destination."""
    order = {port: at for at, port in enumerate(ports)}
    flows: dict[tuple[str, str], list[Box]] = defaultdict(list)
    for box in sorted(boxes, key=lambda box: [order.get(port, -1) for port in box.flow]):
        flows[origin_name(box), box.destination].append(box)
    teu, weight = sum(box.teu for box in boxes), sum(box.weight_kg for box in boxes) / 1000
    notice("good", plain(title, count=len(boxes), teu=teu, weight=weight))
    rows = [
        {
            "screen.origin": origin,
            "screen.destination": destination,
            "screen_setup.boxes": len(flow),
            "screen_setup.teu": sum(box.teu for box in flow),
            "screen.weight_t": round(sum(box.weight_kg for box in flow) / 1000, 1),
        }
        for (origin, destination), flow in flows.items()
    ]
    if rows:
        table([headed(dict(cells)) for cells in rows], row_height=28)
