"""How the ship lies in port: after discharge, now, at the worst moment, and on leaving."""

from __future__ import annotations

from dashboard.widgets import ht, html_table
from solver.checking import cargo_moments, limits_of, loading_condition
from solver.domain import Plan, Voyage
from solver.lifts import LoadingState, loading_states, remaining_lifts
from solver.text import Message, msg
from solver.writing.stage_report import states_in_port

_ATTITUDE = ("draught", "trim", "list_angle")  # their limits hold under way, and not at the quay
_STABILITY = ("highest_kg", "least_gm")


def in_port_table(voyage: Voyage, plan: Plan) -> str:
    first, *worst = states_in_port(voyage, plan).items()
    states = dict([first])
    if voyage.work_begun(plan) and remaining_lifts(voyage, plan):
        done = [(s.lift, s) for s in loading_states(voyage, plan) if s.lift and s.lift.loaded]
        states |= {msg("screen_loading.now", number=lift.number): s for lift, s in done[-1:]}
    states.update(worst)
    moments = cargo_moments(voyage.vessel, plan.placements)
    states[msg("writing.on_leaving")] = LoadingState(None, moments, loading_condition(voyage, plan))
    columns = [_cells(voyage, plan, state) for state in states.values()]
    labels = max(columns, key=len)
    lines = [(ht(label), *(column.get(label, "–") for column in columns)) for label in labels]
    hull = voyage.vessel.hull
    corner = "screen_condition.estimate" if hull and hull.estimated else ""
    return f'<div class="rs-effect">{html_table([corner, *states], lines)}</div>'


def _cells(voyage: Voyage, plan: Plan, state: LoadingState) -> dict[Message, str]:
    """Word a state's figures as HTML, by their labels."""
    cells, hull = {}, voyage.vessel.hull
    if hull and state.condition:
        for limit in limits_of(hull, voyage.leg(plan.port), state.condition):
            if limit.rule in _STABILITY and not limit.within:
                words = ht("writing.outside_band", reading=limit.reading, band=limit.band)
                cells[limit.label] = f'<b class="rs-bad">{words}</b>'
            elif limit.rule in _ATTITUDE + _STABILITY:
                cells[limit.label] = ht(limit.reading)
    return cells | {
        msg("condition.heeling_moment"): ht(state.moments.heeling),
        msg("condition.trimming_moment"): ht(state.moments.trimming),
    }
