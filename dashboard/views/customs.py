"""If customs holds a box: what each would cost, and what the port can expect."""

from __future__ import annotations

from collections.abc import Mapping

import streamlit as st

from dashboard.figures.hold_costs import (
    COST_COLOURS,
    NO_PLAN_COLOUR,
    NO_PLAN_SIGN,
    RISK_SIGN,
    RISKY,
)
from dashboard.session import View, tab
from dashboard.views.legend import coloured_chip, key_line
from dashboard.widgets import ht, md
from solver.planning import expected_slot_changes, hold_costs

Costs = Mapping[str, int | None]
_KEPT = 8  # stages whose costs a tab remembers


def costs_of(view: View) -> Costs:
    """Return each box's cost at the shown stage. It takes a re-plan a box, so it is kept."""
    voyage, plan, kept = view.voyage, view.plan, tab().hold_costs
    asked = plan, voyage.vessel, voyage.settings, voyage.legs, voyage.tolerance_kg
    if asked not in kept:
        with st.spinner(md("screen_customs.working")):
            kept[asked] = hold_costs(voyage, plan)
        if len(kept) > _KEPT:
            del kept[next(iter(kept))]
    return kept[asked]


def costs_key(view: View, costs: Costs) -> str:
    """Return the expected slot changes, and the key to the drawing."""
    voyage, plan = view.voyage, view.plan
    risks = [voyage.settings.risk(box) for box, _ in plan.placements if box.id in costs]
    if any(risks):
        expected = expected_slot_changes(voyage, plan, dict(costs))
        lead = ht("screen_customs.expected", value=expected, holds=sum(risks))
    else:
        lead = ht("screen_customs.no_risk")
    last = len(COST_COLOURS) - 1
    scale = "".join(
        coloured_chip(f"{cost}{'+' * (cost == last)}", colour)
        for cost, colour in enumerate(COST_COLOURS)
    )
    items = [f"<b>{lead}</b>", scale + ht("screen_customs.scale")]
    if None in costs.values():
        items.append(coloured_chip(NO_PLAN_SIGN, NO_PLAN_COLOUR) + ht("screen_customs.no_plan_key"))
    if risky := sum(risk >= RISKY for risk in risks):
        items.append(f"<b>{RISK_SIGN}</b>{ht('screen_customs.risky', count=risky, risk=RISKY)}")
    return key_line(items)
