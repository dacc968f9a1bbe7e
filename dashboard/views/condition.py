"""The loading condition: every figure against its limit, the tanks, and ballast advice."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import streamlit as st

from dashboard.editing import change
from dashboard.phrases import metres, tonnes
from dashboard.quantities import TOLERANCE
from dashboard.session import View
from dashboard.typed_fields import number_field, refusals, show_refusals
from dashboard.views.ballast import show_ballast
from dashboard.views.in_port import in_port_table
from dashboard.widgets import ht, html_table, md, safely
from solver.checking import (
    Limit,
    Margin,
    cargo_moments,
    chance_in_words,
    chances,
    disclaimers,
    hull_limits,
    loading_condition,
    margins,
    tank_contents,
)
from solver.domain import InputError, Plan, Voyage
from solver.text import Message, msg
from solver.writing.quay_report import Advisory, advisories

_LIKELY = 0.99  # a limit with a lower chance of holding is called at risk


def show_condition(view: View) -> None:
    voyage, plan = view.voyage, view.plan
    left, right = st.columns([0.68, 0.32], gap="medium")
    with left:
        st.html(_limits_table(voyage, plan))
        show_ballast(view, "ballast-panel")
        if plan.planned:
            st.html(in_port_table(voyage, plan))
        about = [msg("quay.about_advisories")] * bool(voyage.vessel.hull)
        for note in (*about, *disclaimers(voyage, [plan])):
            st.caption(md(note))
    with right:
        lines = ((ht(name), text) for name, text in _particulars(voyage, plan))
        st.html(html_table([msg("screen_condition.on_leaving", port=plan.port), ""], lines))
        _tolerance(view)


def _limits_table(voyage: Voyage, plan: Plan) -> str:
    odds = chances(voyage, plan)
    hull = voyage.vessel.hull
    now = "screen_condition.estimate" if hull and hull.estimated else "screen.now"
    heads = ["screen.limit", now, "screen.allowed", "screen.margin"]
    heads += ["screen_condition.chance"] * bool(odds)
    lines = [_hull_line(limit, odds) for limit in hull_limits(voyage, plan)]
    lines += [_weight_line(margin, odds) for margin in margins(voyage, plan)]
    if plan.planned:
        lines += [_advisory_line(x, odds) for x in advisories(voyage, plan.port, plan)]
    return html_table([*map(msg, heads), ""], lines)


def _advisory_line(advisory: Advisory, odds: Mapping[str, float]) -> Sequence[str]:
    label, _, *figures, state = _hull_line(advisory.limit, odds)
    if not advisory.limit.within:
        state = f'<b class="rs-warn">{ht("screen_quay.caution")}</b>'
    return label, ht(advisory.reading), *figures, state


def _hull_line(limit: Limit, odds: Mapping[str, float]) -> Sequence[str]:
    margin = "–"
    if math.isfinite(limit.margin):
        whole = limit.rule == "blind_zone" or limit.unit == "t·m"
        figure = f"{limit.margin:z,.0f}" if whole else f"{limit.margin:z.2f}"
        margin = f"{figure}{' ' * (limit.unit != '°')}{limit.unit}"
    cells = ht(limit.label), ht(limit.reading), ht(limit.band), margin
    return (*cells, *_judged(limit.rule, limit.within if limit.limited else None, odds))


def _weight_line(margin: Margin, odds: Mapping[str, float]) -> Sequence[str]:
    allowed = ht("screen_condition.up_to", weight=tonnes(margin.limit_kg))
    cells = f"{tonnes(abs(margin.value_kg))} t", allowed, f"{tonnes(margin.margin_kg)} t"
    return (ht(margin.label), *cells, *_judged(margin.rule, margin.margin_kg >= 0, odds))


def _judged(rule: str, within: bool | None, odds: Mapping[str, float]) -> list[str]:
    """Return the cells for a limit's chance, if a tolerance is set, and for its state."""
    chance = [ht(chance_in_words(odds[rule])) if rule in odds else ""] * bool(odds)
    if within is None:
        return [*chance, ""]
    kind, word = "good", "screen.margin_holds"
    if not within:
        kind, word = "bad", "screen.margin_broken"
    elif odds.get(rule, 1.0) < _LIKELY:
        kind, word = "warn", "screen.margin_at_risk"
    return [*chance, f'<b class="rs-{kind}">{ht(word)}</b>']


def _particulars(voyage: Voyage, plan: Plan) -> Iterator[tuple[Message, str]]:
    """List the figures that have no limit of their own, each with its value as HTML."""
    cargo_kg = sum(box.weight_kg for box, _ in plan.placements)
    yield msg("screen_condition.cargo"), f"{tonnes(cargo_kg)} t"
    hull, condition = voyage.vessel.hull, loading_condition(voyage, plan)
    if not (hull and condition):
        moments = cargo_moments(voyage.vessel, plan.placements)
        yield msg("condition.trimming_moment"), ht(moments.trimming)
        yield msg("condition.heeling_moment"), ht(moments.heeling)
        return
    yield msg("screen_condition.displacement"), f"{condition.displacement_t:,.1f} t"
    yield msg("screen_condition.draught_fore"), f"{metres(condition.draught_fore_m)} m"
    yield msg("screen_condition.draught_aft"), f"{metres(condition.draught_aft_m)} m"
    if condition.free_surface_m:
        yield msg("screen_condition.free_surface"), f"{metres(condition.free_surface_m)} m"
    contents = tank_contents(hull, voyage.leg(plan.port))
    for tank in hull.tanks:
        filling = f"{contents[tank.name]:,g} / {tank.capacity_t:,g} t"
        yield msg("common.verbatim", text=tank.name), filling


def _tolerance(view: View) -> None:
    voyage = view.voyage

    def plan_again() -> None:
        try:
            kg = round(TOLERANCE.read(st.session_state["tolerance"].strip()) * 1000)
        except InputError:
            st.session_state["tolerance-refused"] = True  # it stays, for the field to say why
        else:
            change(view, voyage.with_setup(voyage.settings, voyage.legs, kg))

    if not st.session_state.pop("tolerance-refused", False):
        st.session_state["tolerance"] = TOLERANCE.written(voyage.tolerance_kg / 1000)
    with refusals() as refused:
        number_field(
            "screen.tolerance",
            TOLERANCE,
            voyage.tolerance_kg / 1000,
            "tolerance",
            on_change=safely(plan_again),
            disabled=view.solve is not None,
        )
    show_refusals(refused)
    st.caption(md("screen.tolerance_help"))
