"""The method, the rules and the legs' limits, for a new voyage or a saved one."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import streamlit as st

from dashboard.phrases import METHODS, RULES
from dashboard.views.upload import read_upload, upload
from dashboard.widgets import choose, ht, md, notice, plain, row
from solver.domain import Leg, Settings
from solver.domain.limits import MAX_LIMIT_KG, MAX_TIERS
from solver.reading import read_legs

_METHOD_HELP = {
    "ma-fixed": "screen_setup.ma_fixed",
    "ma-random": "screen_setup.ma_random",
    "spm": "screen_setup.spm",
}
_RULES_HELP = {"practical": "screen_setup.practical", "paper": "screen_setup.paper"}
_LEG_FIELDS: dict[str, dict[str, Any]] = {
    "screen_setup.max_tiers": {"min_value": 1, "max_value": MAX_TIERS},
    "screen_setup.max_cargo": {
        "min_value": 0.0,
        "max_value": MAX_LIMIT_KG / 1000,
        "step": 100.0,
        "format": "%g",
    },
}


def settings_form(old: Settings, key: str) -> Settings:
    left, right = st.columns(2)
    with left:
        names = {rules: plain(name) for rules, name in RULES.items()}
        rules = choose("screen_setup.rules", names, old.rules, f"{key}-rules")
        st.caption(md(_RULES_HELP[rules]))
    with right:
        method = choose("screen_setup.method", METHODS, old.method, f"{key}-method")
        st.caption(md(_METHOD_HELP[method]))
    with row(wrap=False):
        seconds = st.number_input(
            md("screen_setup.time_limit"),
            min(0.1, old.time_limit),
            max(3600.0, old.time_limit),
            float(old.time_limit),
            5.0,
            "%g",
            key=f"{key}-seconds",
        )
        seed = st.number_input(md("screen_setup.seed"), value=old.seed, key=f"{key}-seed")
        weights = [
            st.number_input(
                md(label), 0, value=value, key=f"{key}-{label}", disabled=method != "spm"
            )
            for label, value in (
                ("screen_setup.lambda1", old.lambda1),
                ("screen_setup.lambda2", old.lambda2),
            )
        ]
    return Settings(method, rules, seed, seconds, *weights)


def legs_form(ports: Sequence[str], old: Sequence[Leg], sailed: int, key: str) -> tuple[Leg, ...]:
    st.caption(md("screen_setup.legs_help"))
    _legs_from_file(ports, sailed, key)
    known, legs = {leg.port: leg for leg in old}, []
    for at, (port, following) in enumerate(pairwise(ports)):
        # A field can be emptied only if its first value comes through the session's state.
        for name, value in _values(key, known.get(port, Leg(port))).items():
            st.session_state.setdefault(name, value)
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            st.html(f'<p class="rs-leg">{ht("screen.route", first=port, last=following)}</p>')
            tiers, weight = (
                st.number_input(
                    md(label),
                    key=f"{key}-{label}-{port}",
                    placeholder=plain("screen_setup.no_limit"),
                    disabled=at < sailed,
                    label_visibility="collapsed" if at else "visible",
                    width=190,
                    value=None,
                    **limits,
                )
                for label, limits in _LEG_FIELDS.items()
            )
        kg = None if weight is None else round(weight * 1000)
        if tiers is not None or kg is not None:
            legs.append(Leg(port, tiers, kg))
    return tuple(legs)


def _legs_from_file(ports: Sequence[str], sailed: int, key: str) -> None:
    """A file fills the fields once; they can be typed over afterwards."""
    with st.expander(md("screen_setup.legs_from_file"), key=f"{key}-legs-from", type="compact"):
        file = upload("screen_setup.legs_file", f"{key}-legs-file")
        legs = file and read_upload(file, partial(read_legs, file.data, file.name, ports), ports)
        if file is None or legs is None:
            return
        notice("good", plain("screen_setup.legs_read", count=len(legs)))
    if st.session_state.get(f"{key}-filled") != (file.key, legs):
        st.session_state[f"{key}-filled"] = file.key, legs
        given = {leg.port: leg for leg in legs}
        for port in ports[sailed:-1]:
            st.session_state.update(_values(key, given.get(port, Leg(port))))


def _values(key: str, leg: Leg) -> dict[str, float | None]:
    """A leg's limits under the keys of their fields."""
    weight = None if leg.max_cargo_kg is None else leg.max_cargo_kg / 1000
    values = zip(_LEG_FIELDS, (leg.max_tiers, weight), strict=True)
    return {f"{key}-{label}-{leg.port}": value for label, value in values}
