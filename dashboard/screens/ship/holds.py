"""Which bays pair up, and where the bulkheads stand."""

from __future__ import annotations

from itertools import count

import streamlit as st

from dashboard.screens.ship.fields import several
from dashboard.screens.ship.sketch import Sketch
from dashboard.widgets import md


def edit_pairs(sketch: Sketch) -> None:
    frame = sketch.frame
    offered = range(2, 2 * frame.bays, 2)
    now = [bay for bay in offered if frame.forty_bay(bay) == bay]
    key, labels = f"{sketch.key}-pairs-{frame.bays}", ("screen_ship.pairs", "screen_ship.no_pairs")
    chosen = several(*labels, {bay: f"{bay - 1:02d}+{bay + 1:02d}" for bay in offered}, key, now)
    if sorted(chosen) != now:
        sketch.table["forty_bays"] = None if sorted(chosen) == [*offered[::2]] else sorted(chosen)


def edit_holds(sketch: Sketch) -> None:
    bays = sketch.frame.bay_numbers
    now = [hold.first_bay for hold in sketch.cargo_holds[1:]]
    offered = {bay: f"{bay - 2:02d} | {bay:02d}" for bay in bays[1:]}
    key = f"{sketch.key}-bulkheads-{len(bays)}"
    chosen = several("screen_ship.bulkheads", "screen_ship.one_hold", offered, key, now)
    if sorted(chosen) != now:
        _divide(sketch, sorted(chosen))
    with st.container(horizontal=True):
        for hold in sketch.cargo_holds:
            label = md("screen_ship.hold_name", first=hold.first_bay, last=hold.last_bay)
            key = f"{sketch.key}-hold-{hold.first_bay}-{[*sketch.holds]}"
            sketch.holds[hold.first_bay] = st.text_input(label, hold.name, key=key, width=150)
    st.caption(md("screen_ship.holds_help"))


def _divide(sketch: Sketch, bulkheads: list[int]) -> None:
    """Number the holds from the bow, but keep the names that the planner gave."""
    starts = [1, *bulkheads] if bulkheads else []
    named = {bay: name for n, (bay, name) in enumerate(sketch.holds.items(), 1) if name != str(n)}
    sketch.holds = {}
    for number, bay in enumerate(starts, 1):
        taken = {*named.values(), *sketch.holds.values()}
        free = next(str(n) for n in count(number) if str(n) not in taken)
        sketch.holds[bay] = named.get(bay, free)
