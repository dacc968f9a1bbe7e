"""How a voyage is planned, for a new voyage or a saved one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.phrases import METHODS, RULES
from dashboard.quantities import PERCENTAGE, TOLERANCE, Quantity
from dashboard.typed_fields import number_field
from dashboard.widgets import choose, md, plain, row
from solver.domain import CraneTimes, Segregation, Settings, Stow, Vessel
from solver.domain.quay import CRANE_RANGES

_METHOD_HELP = {
    "ma-fixed": "screen_setup.ma_fixed",
    "ma-random": "screen_setup.ma_random",
    "spm": "screen_setup.spm",
}
_RULES_HELP = {"practical": "screen_setup.practical", "paper": "screen_setup.paper"}
_STOWS: dict[Stow, str] = {
    "blocks": "screen_setup.stow_blocks",
    "low": "screen_setup.stow_low",
    "compact": "screen_setup.stow_compact",
}
_SEGREGATIONS: dict[Segregation, str] = {
    "imdg": "screen_setup.segregation_imdg",
    "adn": "screen_reading.segregation_adn",
    "none": "screen_setup.segregation_none",
}
_CRANE_TIMES = {
    "lift_s": "screen_quay.lift_s",
    "gantry_s": "screen_quay.gantry_s",
    "gantry_m_per_s": "screen_quay.gantry_m_per_s",
    "spreader_s": "screen_quay.spreader_s",
}
_RISKS = {
    "risk_inspection": "screen_setup.risk_inspection",
    "risk_pending": "screen_setup.risk_pending",
    "risk_foreign": "screen_setup.risk_foreign",
}


def settings_form(
    old: Settings, tolerance_kg: int, vessel: Vessel | None, key: str
) -> tuple[Settings, int]:
    """Return the settings and the weight tolerance."""
    left, right = st.columns(2)
    with left:
        names = {rules: plain(name) for rules, name in RULES.items()}
        rules = choose("screen_setup.rules", names, old.rules, f"{key}-rules")
        st.caption(md(_RULES_HELP[rules]))
    with right:
        method = choose("screen_setup.method", METHODS, old.method, f"{key}-method")
        st.caption(md(_METHOD_HELP[method]))
    new = replace(old, rules=rules, method=method)
    with st.expander(md("screen_setup.cargo"), key=f"{key}-cargo", type="compact"):
        with row(wrap=False):
            new = _stowing(new, vessel, key)
            tolerance = number_field(
                "screen.tolerance", TOLERANCE, tolerance_kg / 1000, f"{key}-tolerance"
            )
        if rules == "practical":
            restows = st.checkbox(md("screen_setup.restows"), old.restows, key=f"{key}-restows")
            st.caption(md("screen_setup.restows_help"))
            new = replace(new, restows=restows)
        new = _risks(new, key)
    with st.expander(md("screen_quay.crane"), key=f"{key}-crane", type="compact"):
        new = replace(new, crane=_crane_times(old.crane, key))
    with st.expander(md("screen_setup.search"), key=f"{key}-search", type="compact"):
        new = _search(new, key)
    return new, round(tolerance * 1000)


def _stowing(old: Settings, vessel: Vessel | None, key: str) -> Settings:
    stow = old.stow
    if old.rules == "practical":
        hull = bool(vessel and vessel.hull)
        stows = {s: plain(label) for s, label in _STOWS.items() if not (hull and s == "compact")}
        was = old.stow_on(hull)
        chosen = choose("screen_setup.stow", stows, was, f"{key}-stow" + "-hull" * hull)
        stow = stow if chosen == was else chosen
    ways = {name: plain(label) for name, label in _SEGREGATIONS.items()}
    segregation = choose("screen_setup.segregation", ways, old.segregation, f"{key}-segregation")
    return replace(old, stow=stow, segregation=segregation)


def _risks(old: Settings, key: str) -> Settings:
    st.caption(md("screen_setup.risks_help"))
    risks: dict[str, Any] = {}
    with row(wrap=False):
        for field, label in _RISKS.items():
            was = round(100.0 * getattr(old, field), 10)
            now = number_field(label, PERCENTAGE, was, f"{key}-{field}")
            if now != was:
                risks[field] = now / 100
    return replace(old, **risks)


def _crane_times(old: CraneTimes, key: str) -> CraneTimes:
    st.caption(md("screen_quay.crane_help"))
    with row(wrap=False):
        return CraneTimes(
            **{
                name: number_field(
                    label, Quantity("", *CRANE_RANGES[name]), getattr(old, name), f"{key}-{name}"
                )
                for name, label in _CRANE_TIMES.items()
            }
        )


def _search(old: Settings, key: str) -> Settings:
    with row(wrap=False):
        span = Quantity("", min(0.1, old.time_limit), max(3600.0, old.time_limit))
        seconds = number_field("screen_setup.time_limit", span, old.time_limit, f"{key}-seconds")
        seed = st.number_input(md("screen_setup.seed"), value=old.seed, key=f"{key}-seed")
        lambda1, lambda2 = (
            st.number_input(
                md(label), 0, value=value, key=f"{key}-{label}", disabled=old.method != "spm"
            )
            for label, value in (
                ("screen_setup.lambda1", old.lambda1),
                ("screen_setup.lambda2", old.lambda2),
            )
        )
    return replace(old, time_limit=seconds, seed=seed, lambda1=lambda1, lambda2=lambda2)
