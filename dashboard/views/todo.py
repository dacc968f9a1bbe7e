"""What to do: the tank work, which boxes stay off or take another slot, and the next lifts."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from dashboard.escaping import for_html
from dashboard.figures import Look
from dashboard.views.box_lines import lift_lines, shift_lines
from dashboard.widgets import ht
from solver.domain import Plan, Shift, Voyage, shifts
from solver.domain.facts import unused_restows
from solver.lifts import discharge_at, lift_order, remaining_lifts, restows_at
from solver.writing.tank_work import TankJob, tank_work

_KINDS = {
    "ashore": "screen.leave_ashore",
    "take-off": "screen.take_off",
    "withdraw": "screen.withdraw",
    "restow": "screen.restow",
    "put-back": "screen_loading.unused_restows",
    "reslot": "screen.reslot",
    "load": "screen.load_into",
}
_NEXT_LIFTS = 20  # the whole order is in the loading dialog and in the workbook


def show_todo(
    voyage: Voyage,
    plan: Plan,
    look: Look,
    later: Sequence[Shift] | None,
    unedited: Plan | None = None,
) -> None:
    """List the work. The changes are those since the `unedited` plan, or else the last stage."""
    title = f"<h2>{ht('screen.what_to_do')}<small>{ht('screen.position_key')}</small></h2>"
    if plan.planned:
        steps = _tanks(voyage, plan.port) + _discharge(voyage, plan)
        steps += _changes(voyage, plan, look, unedited)
        effects, lifts = _side_effects(plan, look, later), _next_lifts(voyage, plan, look)
        quiet = not steps and (not lifts or (plan.stage and not voyage.work_begun(plan)))
        body = steps + f"<p>{ht('screen.nothing_to_do')}</p>" * bool(quiet) + effects + lifts
    else:
        body = f"<p>{ht('screen.no_plan_to_follow')}</p>"
    st.html(f'<div class="rs-todo">{title}{body}</div>')


def _tanks(voyage: Voyage, port: str) -> str:
    """List the call's tank work and, folded away, what follows at the next call."""
    if not (jobs := tank_work(voyage, port)):
        return ""
    html = f"<h3>{ht('screen_loading.tank_work', count=len(jobs))}</h3>{_tank_lines(jobs)}"
    following = voyage.ports[voyage.ports.index(port) + 1]
    if later := tank_work(voyage, following):
        title = ht("screen_loading.tank_work_next", port=following, count=len(later))
        html += f"<details><summary>{title}</summary>{_tank_lines(later)}</details>"
    return html


def _tank_lines(jobs: list[TankJob]) -> str:
    lines = "".join(f"<li><b>{ht(job.words)}</b></li>" for job in jobs)
    return f'<ul data-kind="tanks">{lines}</ul>'


def _discharge(voyage: Voyage, plan: Plan) -> str:
    lifts = () if plan.stage or voyage.work_begun(plan) else discharge_at(voyage, plan.port)
    if not (leaving := sum(not lift.restow for lift in lifts)):
        return ""
    html = f"<h3>{ht('screen.discharge', count=leaving)}</h3>"
    if overstowing := len(lifts) - leaving:
        html += f"<small>{ht('screen_loading.in_the_way', count=overstowing)}</small>"
    return html


def _changes(voyage: Voyage, plan: Plan, look: Look, unedited: Plan | None) -> str:
    """List what stays ashore, what must come off, and the changed slots that are still to fill."""
    groups: dict[str, list[Shift]] = {kind: [] for kind in _KINDS}
    lifts, restows = lift_order(voyage, plan), restows_at(voyage, plan)
    groups["ashore"] = [Shift(box, None, None) for box, _ in plan.ashore]
    groups["take-off"] = [
        Shift(x.box, x.slot, None) for x in lifts if x.action == "take_off" and not x.loaded
    ]
    groups["restow"] = [Shift(on.box, off.slot, on.slot) for off, on, _ in restows if not on.loaded]
    groups["put-back"] = [Shift(box, None, slot) for box, slot in unused_restows(voyage, plan)]
    told = {*plan.loaded, *(x.box.id for x in lifts if x.off), *(on.box.id for _, on, _ in restows)}
    told |= {box.id for box, _ in plan.ashore}
    old = unedited or voyage.before(plan)
    changed = shifts(old.placements, plan.placements) if old else []
    for shift in (shift for shift in changed if shift.box.id not in told):
        groups["load" if not shift.old else "reslot" if shift.new else "withdraw"].append(shift)
    if changed and not any(groups.values()):
        return f"<p>{ht('screen_record.carried_out')}</p>"
    titles = _KINDS | ({"reslot": "screen_loading.edited_slots"} if unedited else {})
    return "".join(
        f"<h3>{ht(titles[kind], count=len(group))}</h3>{shift_lines(kind, group, plan, look)}"
        for kind, group in groups.items()
        if group
    )


def _next_lifts(voyage: Voyage, plan: Plan, look: Look) -> str:
    """List what the crane does next. A stage that the loading has left behind has no such list."""
    if plan.port in voyage.ports[: voyage.sailed]:
        return ""
    begun = voyage.work_begun(plan)
    if plan.stage < len(voyage.events_at(plan.port)):
        if any(map(voyage.work_begun, voyage.plans_at(plan.port))):
            return f"<p>{ht('screen_record.superseded_lifts')}</p>"
        if plan.stage:
            return ""
    if not (lifts := remaining_lifts(voyage, plan)):
        return f"<p>{ht('screen_loading.all_done')}</p>" * begun
    title = ht("screen_loading.next_lifts" if begun else "screen_loading.lifts", count=len(lifts))
    return f"<h3>{title}</h3>{lift_lines(lifts, plan, look, _NEXT_LIFTS)}"


def _side_effects(plan: Plan, look: Look, later: Sequence[Shift] | None) -> str:
    """Say where heavier-below gave way, and what the change did to later ports."""
    html = ""
    if heavier := [
        Shift(b, None, slot) for b, slot in plan.placements if b.id in plan.heavier_above
    ]:
        title = ht("screen.heavier_above", count=len(heavier))
        lines = shift_lines("heavier", heavier, plan, look)
        html += f"<details><summary>{title}</summary>{lines}</details>"
    if not later:
        return html + f"<p>{ht('screen.undisturbed')}</p>" * (later is not None)
    html += f"<details><summary>{ht('screen.disturbed', count=len(later))}</summary>"
    for port in dict.fromkeys(shift.box.origin for shift in later):
        own = [shift for shift in later if shift.box.origin == port]
        html += f"<h3>{for_html(port)}</h3>{shift_lines('later', own, plan, look)}"
    return html + "</details>"
