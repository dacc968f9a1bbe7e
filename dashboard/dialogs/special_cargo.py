"""The fields for a box's temperature, and for cargo that sticks out of it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.amendments import OVERHANGS
from dashboard.quantities import OVER_SIZE, OVER_WIDTH, Quantity
from dashboard.typed_fields import checked_field
from dashboard.widgets import md, plain
from solver.domain import Box, InputError
from solver.domain.box import Overhang, Temperature
from solver.reading.values.temperatures import parse_temperature
from solver.text import msg


def special_fields(listed: Box, box: Box, key: str) -> Box:
    """Return `box` as these fields have it. They are folded away unless `listed` uses them."""
    used = bool(listed.reefer or listed.overhang or listed.no_overstow)
    with (
        st.expander(md("screen_hand.special"), used, key=f"{key}-special", type="compact"),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        temperature = checked_field(
            "screen_hand.temperature",
            partial(_temperature, listed.temperature),
            box.temperature,
            listed.temperature.label if listed.temperature else "",
            f"{key}-temperature",
            disabled=not box.reefer,
            placeholder=None if box.reefer else plain("screen_change.no_reefer"),
            width=110,
        )
        excess = {side: _excess_field(listed, side, key) for side in OVERHANGS}
        barred = st.checkbox(md("screen.no_overstow"), listed.no_overstow, key=f"{key}-top")
    overhang = Overhang(**excess) if any(excess.values()) else None
    return replace(box, temperature=temperature, overhang=overhang, no_overstow=barred)


def _temperature(old: Temperature | None, text: str) -> Temperature | None:
    """Read a set point or a range. A set point keeps the range that it had, if it lies in it."""
    if not text:
        return None
    if old and text == old.label:
        return old
    unit = f"°{old.unit}" if old and _bare(text) else ""
    if not (new := parse_temperature(text.replace("。", "."), unit)):
        raise InputError(msg("screen_hand.bad_temperature", value=text[:40]))
    if old and old.set_point is not None and new.set_point is not None and old.unit == new.unit:
        low = -math.inf if old.low is None else old.low
        high = math.inf if old.high is None else old.high
        if low <= new.set_point <= high:
            return replace(old, set_point=new.set_point)
    return new


def _excess_field(box: Box, side: str, key: str) -> int:
    cm: int = getattr(box.overhang or Overhang(), side)
    label = msg("screen_hand.excess", side=msg(OVERHANGS[side]))
    read = partial(_centimetres, OVER_WIDTH if side in ("left_cm", "right_cm") else OVER_SIZE)
    return checked_field(label, read, cm, str(cm or ""), f"{key}-{side}", width=96)


def _centimetres(quantity: Quantity, text: str) -> int:
    cm = quantity.read(text) if text else 0
    if cm % 1 and _bare(text):  # 0.6 is more likely metres
        raise InputError(msg("screen_hand.whole_centimetres", value=text[:40]))
    return math.ceil(cm)


def _bare(text: str) -> bool:
    """Say whether a figure is typed without a unit."""
    return text[-1].isdigit()
