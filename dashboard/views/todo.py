"""What to do: take off, move, load."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from dashboard.escaping import for_html
from dashboard.figures import Look
from dashboard.phrases import marks, tonnes
from dashboard.views.legend import chip
from dashboard.widgets import ht
from solver.domain import Plan, Shift, Slot, Voyage, shifts

_KINDS = {
    "ashore": "screen.leave_ashore",
    "take-off": "screen.take_off",
    "move": "screen.move",
    "load": "screen.load_into",
    "restow": "screen.restow",
    "retier": "screen.retier",
}
# A first plan loads every box: the whole list is in a panel and in the workbook.
_FIRST_LINES, _REPLAN_LINES = 40, 600


def show_todo(voyage: Voyage, plan: Plan, look: Look) -> None:
    title = f"<h2>{ht('screen.what_to_do')}<small>{ht('screen.position_key')}</small></h2>"
    body = (
        _steps(voyage, plan, look) if plan.planned else f"<p>{ht('screen.no_plan_to_follow')}</p>"
    )
    st.html(f'<div class="rs-todo">{title}{body}</div>')


def _steps(voyage: Voyage, plan: Plan, look: Look) -> str:
    html = ""
    if before := voyage.before(plan):
        old = before.placements
    else:
        old = tuple(p for p in plan.placements if p.box.origin != plan.port)
        if at := voyage.ports.index(plan.port):
            arriving = voyage.departures[at - 1].placements
            html = f"<h3>{ht('screen.discharge', count=len(arriving) - len(old))}</h3>"
    groups: dict[str, list[Shift]] = {kind: [] for kind in _KINDS}
    groups["ashore"] = [Shift(box, None, None) for box, _ in plan.ashore]
    for shift in shifts(old, plan.placements):
        restow = shift.kind == "retier" and shift.box.id in plan.restows
        groups["restow" if restow else shift.kind].append(shift)
    for kind, group in groups.items():
        title, lines = ht(_KINDS[kind], count=len(group)), _lines(kind, group, plan, look)
        if group and kind == "retier":  # they follow from the rest
            html += f"<details><summary>{title}</summary>{lines}</details>"
        elif group:
            html += f"<h3>{title}</h3>{lines}"
    return html or f"<p>{ht('screen.nothing_to_do')}</p>"


def _lines(kind: str, group: Sequence[Shift], plan: Plan, look: Look) -> str:
    lines, most = [], _REPLAN_LINES if plan.stage else _FIRST_LINES
    for box, old, new in group[:most]:
        facts = f"{box.length_ft}′ {tonnes(box.weight_kg)} t {look.letters(marks(box, plan))}"
        places = " → ".join(position(slot) for slot in (old, new) if slot)
        lines.append(
            f"<li>{chip(box.destination, look)}<span><b>{for_html(box.id)}</b>"
            f" <small>{facts}</small></span><span>{places}</span></li>"
        )
    if len(group) > most:
        lines.append(f"<li><small>{ht('screen.more_boxes', count=len(group) - most)}</small></li>")
    return f'<ul data-kind="{kind}">{"".join(lines)}</ul>'


def position(slot: Slot) -> str:
    """Bay, row and tier, set slightly apart."""
    return f"<code>{''.join(f'<i>{number:02d}</i>' for number in slot)}</code>"
