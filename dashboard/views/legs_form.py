"""Each leg's limits and tank contents, typed or from a file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import streamlit as st

from dashboard.entries import bound, entered, fill_in, in_form, section
from dashboard.quantities import AIR_DRAUGHT, CARGO, DRAUGHT, Quantity
from dashboard.typed_fields import optional_field, refuse, remarks
from dashboard.views.upload import read_upload, upload
from dashboard.widgets import ht, md, notice, plain, row, safely
from solver.domain import Hull, Leg, Tank, TankContent, Vessel, Voyage
from solver.domain.limits import MAX_TIERS
from solver.reading import read_legs
from solver.text import Message, msg

# By the field of a leg that each sets. The cargo is typed in tonnes, and tiers are counted.
_LIMITS: dict[str, tuple[str, Quantity | None]] = {
    "max_draught_m": ("screen_setup.max_draught", DRAUGHT),
    "max_air_draught_m": ("screen_setup.max_air_draught", AIR_DRAUGHT),
    "max_tiers": ("screen_setup.max_tiers", None),
    "max_cargo_kg": ("screen_setup.max_cargo", CARGO),
}


class _Field(NamedTuple):
    """A limit or a tank's content on one leg, as its widget holds it."""

    label: Message
    value: str | float | None
    blank: str | None


def has_entries(key: str) -> bool:
    """Say whether anything has been typed or uploaded in the form with this key."""
    own = entered()
    return any(map(own.get, (*own.get(f"{key}-fields", ()), f"{key}-legs-file-files")))


def legs_form(voyage: Voyage, key: str) -> tuple[Leg, ...]:
    """Return the legs that have a limit or an unusual tank. Those already sailed can't be typed."""
    vessel = voyage.vessel
    st.caption(md("screen_setup.legs_help_hull" if vessel.hull else "screen_setup.legs_help"))
    if voyage.sailed:
        st.caption(md("voyage.sailed", port=voyage.ports[voyage.sailed - 1]))
    fields = _fields(voyage, key, {leg.port: leg for leg in voyage.legs})
    for name, field in fields.items():
        bound(name, field.value)
    _fill_from_file(voyage, key)
    _refuse_left_over(key, fields)
    routes = list(enumerate(pairwise(voyage.ports)))
    limits = [_limits_line(voyage, key, at, route) for at, route in routes]
    with remarks():
        if in_form():
            _remark_on_shortened_legs(key, voyage.ports, limits)
        if vessel.hull:
            draughts = {route: limits[at]["max_draught_m"] for at, route in routes[voyage.sailed :]}
            _remark_on_draughts(vessel.hull, draughts)
    contents: list[tuple[TankContent, ...]] = [() for _ in routes]
    if _tanks(vessel):
        filled = in_form() and any(entered()[n] for n in fields if n.startswith(f"{key}-tank-"))
        with section(md("screen_setup.tanks"), f"{key}-tanks", filled):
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
                typed[field] = st.number_input(
                    md(label), 1, MAX_TIERS, None, **bound(name, None), **style
                )
    if typed["max_cargo_kg"] is not None:
        typed["max_cargo_kg"] = round(typed["max_cargo_kg"] * 1000)
    return typed


def _remark_on_shortened_legs(key: str, ports: Sequence[str], limits: list[dict[str, Any]]) -> None:
    """Point out a limit that was typed for a stretch which further calls have since divided."""
    typed_for = entered().setdefault(f"{key}-typed-for", {})
    for at, own in enumerate(limits):
        for field, value in own.items():
            end = typed_for.setdefault((ports[at], field, value), ports[at + 1])
            rest = limits[at + 1 : ports.index(end)] if value and end in ports else []
            if not all(other[field] for other in rest):
                where = {"first": ports[at], "now": ports[at + 1], "last": end}
                label = msg(_LIMITS[field][0])
                notice("warn", plain("screen_setup.leg_shortened", field=label, **where))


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


def _refuse_left_over(key: str, fields: Mapping[str, _Field]) -> None:
    """Hold the form back while a limit was typed for a leg or a ship that it no longer has."""
    own = entered()
    ever: dict[str, _Field] = own.setdefault(f"{key}-fields", {})
    ever |= fields
    left_over = [name for name in ever if name not in fields and own.get(name)]
    if not (left_over and in_form()):
        return
    refuse(msg("screen_setup.left_over_waits"))
    lines = [plain("screen_setup.typed_as", field=ever[n].label, value=own[n]) for n in left_over]
    notice("bad", plain("screen_setup.left_over"), lines)
    drop = safely(_fill_all, {name: ever[name].blank for name in left_over})
    st.button(md("screen_setup.drop_left_over"), f"{key}-drop-left-over", on_click=drop)


def _fill_from_file(voyage: Voyage, key: str) -> None:
    """A file fills each field once, and asks before it changes one that has a value."""
    ports, vessel, own = voyage.ports, voyage.vessel, entered()
    filled = bool(own.get(f"{key}-legs-file-files"))
    with section(md("screen_setup.legs_from_file"), f"{key}-legs-from", filled):
        if not (file := upload("screen_setup.legs_file", f"{key}-legs-file")):
            return
        read = partial(read_legs, file.data, file.name, ports, vessel=vessel)
        if (legs := read_upload(file, read, (ports, vessel))) is None:
            refuse(msg("screen_setup.legs_refused", file=file.name))
            return
        notice("good", plain("screen_setup.legs_read", count=len(legs)))
        if not vessel.hull and any(leg.max_draught_m or leg.max_air_draught_m for leg in legs):
            notice("warn", plain("screen_setup.needs_hull"))
    settled: dict[str, _Field] = own.setdefault(f"{file.key}-settled", {})
    given = _fields(voyage, key, {leg.port: leg for leg in legs}, voyage.sailed)
    new = {name: field for name, field in given.items() if settled.get(name) != field}
    clashing = {n: f for n, f in new.items() if own[n] and f.value and own[n] != f.value}
    _fill_all({name: field.value for name, field in new.items() if not own[name]})
    settled |= {name: field for name, field in new.items() if name not in clashing}
    if not clashing:
        return
    refuse(msg("screen_setup.legs_clash_waits", file=file.name))
    lines = [
        plain("screen_setup.would_become", field=field.label, old=own[name], new=field.value or "")
        for name, field in clashing.items()
    ]
    notice("warn", plain("screen_setup.legs_clash"), lines)
    with row():
        take = safely(_fill_all, {name: field.value for name, field in clashing.items()})
        st.button(md("screen_setup.take_the_files"), f"{key}-take-legs", on_click=take)
        keep = safely(settled.update, clashing)
        st.button(md("screen_setup.keep_mine"), f"{key}-keep-legs", on_click=keep)


def _fill_all(values: Mapping[str, object]) -> None:
    for name, value in values.items():
        fill_in(name, value)


def _fields(voyage: Voyage, key: str, legs: Mapping[str, Leg], first: int = 0) -> dict[str, _Field]:
    """Return the fields of the legs from the `first`, by key, with the values of these legs."""
    fields = {}
    for port in voyage.ports[first:-1]:
        leg, name = legs.get(port, Leg(port)), partial(msg, "screen_setup.from_port", port=port)
        for field, value in _limits(voyage.vessel, leg).items():
            label, quantity = _LIMITS[field]
            held = (quantity.written(value), "") if quantity else (value, None)
            fields[f"{key}-{field}-{port}"] = _Field(name(field=msg(label)), *held)
        for tank in _tanks(voyage.vessel):
            text = _content(tank).written(dict(leg.tanks).get(tank.name))
            fields[_tank_key(key, tank, port)] = _Field(name(field=tank.name), text, "")
    return fields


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
