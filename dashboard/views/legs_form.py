"""Each leg's limits and tank contents, typed or from a file."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import streamlit as st

from dashboard.views.upload import read_upload, upload
from dashboard.widgets import ht, md, notice, plain
from solver.domain import Leg, Tank, TankContent, Vessel, Voyage
from solver.domain.limits import MAX_LIMIT_KG, MAX_TIERS
from solver.reading import read_legs

_METRES = {"min_value": 0.1, "max_value": 100.0, "step": 0.1, "format": "%.2f"}
# By the field of a leg that each sets. The cargo is typed in tonnes.
_LIMITS: dict[str, tuple[str, dict[str, Any]]] = {
    "max_draught_m": ("screen_setup.max_draught", _METRES),
    "max_air_draught_m": ("screen_setup.max_air_draught", _METRES),
    "max_tiers": ("screen_setup.max_tiers", {"min_value": 1, "max_value": MAX_TIERS}),
    "max_cargo_kg": (
        "screen_setup.max_cargo",
        {"min_value": 0.0, "max_value": MAX_LIMIT_KG / 1000, "step": 100.0, "format": "%g"},
    ),
}


def legs_form(voyage: Voyage, key: str) -> tuple[Leg, ...]:
    """Return the legs that have a limit or an unusual tank. Those already sailed can't be typed."""
    vessel = voyage.vessel
    st.caption(md("screen_setup.legs_help_hull" if vessel.hull else "screen_setup.legs_help"))
    _fill_from_file(voyage, key)
    routes = list(enumerate(pairwise(voyage.ports)))
    for port in voyage.ports[:-1]:
        # A field can be emptied only if its first value comes through the session's state.
        for name, value in _values(key, vessel, voyage.leg(port)).items():
            st.session_state.setdefault(name, value)
    limits = [_limits_line(voyage, key, at, route) for at, route in routes]
    contents: list[tuple[TankContent, ...]] = [() for _ in routes]
    if _tanks(vessel):
        with st.expander(md("screen_setup.tanks"), key=f"{key}-tanks", type="compact"):
            st.caption(md("screen_setup.tanks_help"))
            contents = [_tanks_line(voyage, key, at, route) for at, route in routes]
    legs = (Leg(port, tanks=contents[at], **limits[at]) for at, (port, _) in routes)
    return tuple(leg for leg in legs if leg != Leg(leg.port))


def _limits_line(voyage: Voyage, key: str, at: int, route: tuple[str, str]) -> dict[str, Any]:
    typed: dict[str, Any] = {}
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall"):
        st.html(f'<p class="rs-leg">{ht("screen.route", first=route[0], last=route[1])}</p>')
        for field in _fields(voyage.vessel):
            label, style = _LIMITS[field]
            typed[field] = st.number_input(
                md(label),
                key=f"{key}-{field}-{route[0]}",
                placeholder=plain("screen_setup.no_limit"),
                disabled=at < voyage.sailed,
                label_visibility="collapsed" if at else "visible",
                width=150,
                value=None,
                **style,
            )
    if typed["max_cargo_kg"] is not None:
        typed["max_cargo_kg"] = round(typed["max_cargo_kg"] * 1000)
    return typed


def _tanks_line(
    voyage: Voyage, key: str, at: int, route: tuple[str, str]
) -> tuple[TankContent, ...]:
    st.html(f'<p class="rs-line"><b>{ht("screen.route", first=route[0], last=route[1])}</b></p>')
    contents = []
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for tank in _tanks(voyage.vessel):
            content = st.number_input(
                md("screen_setup.tank", name=tank.name, capacity=tank.capacity_t),
                0.0,
                float(tank.capacity_t),
                None,
                10.0,
                "%g",
                key=_tank_key(key, tank, route[0]),
                placeholder=f"{tank.content_t:g}",
                disabled=at < voyage.sailed,
                width=190,
            )
            if content is not None:
                contents.append(TankContent(tank.name, content))
    known = voyage.leg(route[0]).tanks
    return known if set(known) == set(contents) else tuple(contents)


def _fill_from_file(voyage: Voyage, key: str) -> None:
    """A file fills the fields once; they can be typed over afterwards."""
    ports, vessel = voyage.ports, voyage.vessel
    with st.expander(md("screen_setup.legs_from_file"), key=f"{key}-legs-from", type="compact"):
        if not (file := upload("screen_setup.legs_file", f"{key}-legs-file")):
            return
        read = partial(read_legs, file.data, file.name, ports, vessel=vessel)
        if (legs := read_upload(file, read, (ports, vessel))) is None:
            return
        notice("good", plain("screen_setup.legs_read", count=len(legs)))
        if not vessel.hull and any(leg.max_draught_m or leg.max_air_draught_m for leg in legs):
            notice("warn", plain("screen_setup.needs_hull"))
    if st.session_state.get(f"{key}-filled") != (file.key, legs, vessel):
        st.session_state[f"{key}-filled"] = file.key, legs, vessel
        given = {leg.port: leg for leg in legs}
        for port in ports[voyage.sailed : -1]:
            st.session_state.update(_values(key, vessel, given.get(port, Leg(port))))


def _values(key: str, vessel: Vessel, leg: Leg) -> dict[str, float | None]:
    """Return a leg's limits and tank contents under the keys of their fields."""
    values = {f"{key}-{field}-{leg.port}": getattr(leg, field) for field in _fields(vessel)}
    if leg.max_cargo_kg is not None:
        values[f"{key}-max_cargo_kg-{leg.port}"] = leg.max_cargo_kg / 1000
    contents = dict(leg.tanks)
    return values | {_tank_key(key, t, leg.port): contents.get(t.name) for t in _tanks(vessel)}


def _fields(vessel: Vessel) -> list[str]:
    return [field for field in _LIMITS if vessel.hull or not field.endswith("_m")]


def _tanks(vessel: Vessel) -> Sequence[Tank]:
    return vessel.hull.tanks if vessel.hull else ()


def _tank_key(key: str, tank: Tank, port: str) -> str:
    """The capacity is part of it, as another ship's tank of that name may hold less."""
    return f"{key}-tank-{tank.name}-{tank.capacity_t}-{port}"
