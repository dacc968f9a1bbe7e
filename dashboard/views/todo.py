"""What to do: which boxes stay off, which take another slot, and which are new."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from dashboard.escaping import for_html
from dashboard.figures import Look
from dashboard.phrases import marks, size_label, tonnes
from dashboard.views.legend import chip
from dashboard.widgets import ht
from solver.domain import Plan, Shift, Slot, Voyage, disturbed, shifts
from solver.lifts import lift_order

_KINDS = {
    "ashore": "screen.leave_ashore",
    "take-off": "screen.take_off",
    "withdraw": "screen.withdraw",
    "restow": "screen.restow",
    "reslot": "screen.reslot",
    "load": "screen.load_into",
}
# A first plan loads every box: the whole list is in a panel and in the workbook.
_FIRST_LINES, _REPLAN_LINES = 40, 600


def show_todo(voyage: Voyage, plan: Plan, look: Look) -> None:
    title = f"<h2>{ht('screen.what_to_do')}<small>{ht('screen.position_key')}</small></h2>"
    if plan.planned:
        body = _steps(voyage, plan, look) + _side_effects(voyage, plan, look)
    else:
        body = f"<p>{ht('screen.no_plan_to_follow')}</p>"
    st.html(f'<div class="rs-todo">{title}{body}</div>')


def _steps(voyage: Voyage, plan: Plan, look: Look) -> str:
    html = ""
    groups: dict[str, list[Shift]] = {kind: [] for kind in _KINDS}
    groups["ashore"] = [Shift(box, None, None) for box, _ in plan.ashore]
    if before := voyage.before(plan):
        for shift in shifts(before.placements, plan.placements):
            groups[_kind(shift, loaded=shift.box.id in before.loaded)].append(shift)
    else:
        through = sum(box.origin != plan.port for box, _ in plan.placements)
        groups["load"] = [Shift(lift.box, None, lift.slot) for lift in lift_order(voyage, plan)]
        at = voyage.ports.index(plan.port)
        if at and (leaving := len(voyage.departures[at - 1].placements) - through):
            html = f"<h3>{ht('screen.discharge', count=leaving)}</h3>"
    for kind, group in groups.items():
        if group:
            html += (
                f"<h3>{ht(_KINDS[kind], count=len(group))}</h3>{_lines(kind, group, plan, look)}"
            )
    return html or f"<p>{ht('screen.nothing_to_do')}</p>"


def _kind(shift: Shift, loaded: bool) -> str:
    """Only a box that is marked as loaded needs a crane to leave its slot."""
    if shift.old is None:
        return "load"
    if shift.new is None:
        return "take-off" if loaded else "withdraw"
    return "restow" if loaded else "reslot"


def _side_effects(voyage: Voyage, plan: Plan, look: Look) -> str:
    """Say where heavier-below gave way, and what the change did to later ports."""
    html = ""
    if heavier := [
        Shift(b, None, slot) for b, slot in plan.placements if b.id in plan.heavier_above
    ]:
        title = ht("screen.heavier_above", count=len(heavier))
        html += (
            f"<details><summary>{title}</summary>{_lines('heavier', heavier, plan, look)}</details>"
        )
    before = voyage.before(plan)
    if not (before and before.forecast):
        return html
    if not (later := disturbed(before, plan)):
        return html + f"<p>{ht('screen.undisturbed')}</p>"
    html += f"<details><summary>{ht('screen.disturbed', count=len(later))}</summary>"
    for port in voyage.ports:
        if own := [shift for shift in later if shift.box.origin == port]:
            html += f"<h3>{for_html(port)}</h3>{_lines('later', own, plan, look)}"
    return html + "</details>"


def _lines(kind: str, group: Sequence[Shift], plan: Plan, look: Look) -> str:
    lines, most = [], _REPLAN_LINES if plan.stage else _FIRST_LINES
    for box, old, new in group[:most]:
        facts = f"{ht(size_label(box))} {tonnes(box.weight_kg)} t"
        places = " → ".join(position(slot) for slot in (old, new) if slot)
        if kind == "withdraw" or (kind == "later" and not new):
            places = f"<s>{places}</s>"
        lines.append(
            f"<li>{chip(box.destination, look)}<span><b>{for_html(box.id)}</b>"
            f" <small>{facts}</small> <strong>{look.letters(marks(box, plan))}</strong></span>"
            f"<span>{places}</span></li>"
        )
    if len(group) > most:
        lines.append(f"<li><small>{ht('screen.more_boxes', count=len(group) - most)}</small></li>")
    return f'<ul data-kind="{kind}">{"".join(lines)}</ul>'


def position(slot: Slot) -> str:
    """Write bay, row and tier, set slightly apart."""
    return f"<code>{''.join(f'<i>{number:02d}</i>' for number in slot)}</code>"
