"""Each leg's limits and tank contents, typed or from a file."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import streamlit as st

from dashboard.quantities import AIR_DRAUGHT, CARGO, DRAUGHT, Quantity
from dashboard.typed_fields import optional_field, remarks
from dashboard.views.upload import read_upload, upload
from dashboard.widgets import ht, md, notice, plain
from solver.domain import Hull, Leg, Tank, TankContent, Vessel, Voyage
from solver.domain.limits import MAX_TIERS
from solver.reading import read_legs
from solver.text import msg

# By the field of a leg that each sets. The cargo is typed in tonnes, and tiers are counted.
_LIMITS: dict[str, tuple[str, Quantity | None]] = {
    "max_draught_m": ("screen_setup.max_draught", DRAUGHT),
    "max_air_draught_m": ("screen_setup.max_air_draught", AIR_DRAUGHT),
    "max_tiers": ("screen_setup.max_tiers", None),
    "max_cargo_kg": ("screen_setup.max_cargo", CARGO),
}


def legs_form(voyage: Voyage, key: str) -> tuple[Leg, ...]:
    """Return the legs that have a limit or an unusual tank. Those already sailed can't be typed."""
    vessel = voyage.vessel
    st.caption(md("screen_setup.legs_help_hull" if vessel.hull else "screen_setup.legs_help"))
    if voyage.sailed:
        st.caption(md("voyage.sailed", port=voyage.ports[voyage.sailed - 1]))
    _fill_from_file(voyage, key)
    routes = list(enumerate(pairwise(voyage.ports)))
    for port in voyage.ports[:-1]:
        # A field can be emptied only if its first value comes through the session's state.
        for name, value in _values(key, vessel, voyage.leg(port)).items():
            st.session_state.setdefault(name, value)
    limits = [_limits_line(voyage, key, at, route) for at, route in routes]
    if vessel.hull:
        with remarks():
            draughts = {route: limits[at]["max_draught_m"] for at, route in routes[voyage.sailed :]}
            _remark_on_draughts(vessel.hull, draughts)
    contents: list[tuple[TankContent, ...]] = [() for _ in routes]
    if _tanks(vessel):
        with st.expander(md("screen_setup.tanks"), key=f"{key}-tanks", type="compact"):
            st.caption(md("screen_setup.tanks_help"))
            contents = [_tanks_line(voyage, key, at, route) for at, route in routes]
    legs = (Leg(port, tanks=contents[at], **limits[at]) for at, (port, _) in routes)
    return tuple(leg for leg in legs if leg != Leg(leg.port))


def _limits_line(voyage: Voyage, key: str, at: int, route: tuple[str, str]) -> dict[str, Any]:
    typed: dict[str, Any] = {}
    where = msg("screen.route", first=route[0], last=route[1])
    known = _limits(voyage.vessel, voyage.leg(route[0]))
    style: dict[str, Any] = {
        "placeholder": plain("screen_setup.no_limit"),
        "disabled": at < voyage.sailed,
        "label_visibility": "collapsed" if at else "visible",
        "width": 150,
    }
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall"):
        st.html(f'<p class="rs-leg">{ht(where)}</p>')
        for field, value in known.items():
            (label, quantity), name = _LIMITS[field], f"{key}-{field}-{route[0]}"
            if quantity:
                typed[field] = optional_field(label, quantity, value, name, where=where, **style)
            else:
                typed[field] = st.number_input(md(label), 1, MAX_TIERS, None, key=name, **style)
    if typed["max_cargo_kg"] is not None:
        typed["max_cargo_kg"] = round(typed["max_cargo_kg"] * 1000)
    return typed


def _remark_on_draughts(hull: Hull, limits: dict[tuple[str, str], float | None]) -> None:
    """Point out each leg's draught limit that the ship can't reach: it may be mistyped."""
    deepest = hull.max_draught_m or hull.depth_m
    for (first, last), limit in limits.items():
        if limit and limit > deepest:
            route = msg("screen.route", first=first, last=last)
            idle = msg("screen_typed.idle_draught", route=route, limit=limit, deepest=deepest)
            notice("warn", plain(idle))


def _tanks_line(
    voyage: Voyage, key: str, at: int, route: tuple[str, str]
) -> tuple[TankContent, ...]:
    where, known = msg("screen.route", first=route[0], last=route[1]), voyage.leg(route[0]).tanks
    st.html(f'<p class="rs-line"><b>{ht(where)}</b></p>')
    contents = []
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for tank in _tanks(voyage.vessel):
            content = optional_field(
                msg("screen_setup.tank", name=tank.name, capacity=tank.capacity_t),
                _content(tank),
                dict(known).get(tank.name),
                _tank_key(key, tank, route[0]),
                where=where,
                placeholder=f"{tank.content_t:g}",
                disabled=at < voyage.sailed,
                width=190,
            )
            if content is not None:
                contents.append(TankContent(tank.name, content))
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


def _values(key: str, vessel: Vessel, leg: Leg) -> dict[str, str | float | None]:
    """Return a leg's limits and tank contents as their fields hold them, under the fields' keys."""
    values: dict[str, str | float | None] = {}
    for field, value in _limits(vessel, leg).items():
        quantity = _LIMITS[field][1]
        values[f"{key}-{field}-{leg.port}"] = quantity.written(value) if quantity else value
    contents = dict(leg.tanks)
    for tank in _tanks(vessel):
        values[_tank_key(key, tank, leg.port)] = _content(tank).written(contents.get(tank.name))
    return values


def _limits(vessel: Vessel, leg: Leg) -> dict[str, float | None]:
    """Return those of a leg's limits that this ship can be held to, in the fields' units."""
    limits = {f: getattr(leg, f) for f in _LIMITS if vessel.hull or not f.endswith("_m")}
    if leg.max_cargo_kg is not None:
        limits["max_cargo_kg"] = leg.max_cargo_kg / 1000
    return limits


def _content(tank: Tank) -> Quantity:
    return Quantity("t", 0, tank.capacity_t, shares=True)


def _tanks(vessel: Vessel) -> Sequence[Tank]:
    return vessel.hull.tanks if vessel.hull else ()


def _tank_key(key: str, tank: Tank, port: str) -> str:
    """The capacity is part of it, as another ship's tank of that name may hold less."""
    return f"{key}-tank-{tank.name}-{tank.capacity_t}-{port}"
