"""What to do: the tank work, which boxes stay off or take another slot, and the next lifts."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from dashboard.escaping import for_html
from dashboard.figures import Look
from dashboard.views.box_lines import lift_lines, shift_lines
from dashboard.widgets import ht
from solver.domain import Plan, Shift, Voyage, disturbed, in_the_way, shifts
from solver.domain.facts import unused_restows
from solver.lifts import remaining_lifts, restows_at
from solver.writing.tank_work import TankJob, tank_work

_KINDS = {
    "edited": "screen_loading.edited_slots",
    "ashore": "screen.leave_ashore",
    "take-off": "screen.take_off",
    "withdraw": "screen.withdraw",
    "restow": "screen.restow",
    "put-back": "screen_loading.unused_restows",
    "reslot": "screen.reslot",
    "load": "screen.load_into",
}
_NEXT_LIFTS = 20  # the whole order is in the loading dialog and in the workbook


def show_todo(voyage: Voyage, plan: Plan, look: Look, edited: Sequence[Shift] = ()) -> None:
    title = f"<h2>{ht('screen.what_to_do')}<small>{ht('screen.position_key')}</small></h2>"
    if plan.planned:
        steps = _tanks(voyage, plan.port) + _discharge(voyage, plan)
        steps += _changes(voyage, plan, look, edited)
        effects, lifts = _side_effects(voyage, plan, look), _next_lifts(voyage, plan, look)
        idle = "" if steps or lifts else f"<p>{ht('screen.nothing_to_do')}</p>"
        body = steps + idle + effects + lifts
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
    arriving = () if plan.stage else voyage.arriving(plan.port)
    if not (leaving := sum(box.destination == plan.port for box, _ in arriving)):
        return ""
    html = f"<h3>{ht('screen.discharge', count=leaving)}</h3>"
    if overstowing := in_the_way(arriving, plan.port):
        html += f"<small>{ht('screen_loading.in_the_way', count=len(overstowing))}</small>"
    return html


def _changes(voyage: Voyage, plan: Plan, look: Look, edited: Sequence[Shift]) -> str:
    """List what this stage leaves ashore, restows, or changes from the one before.

    For a box that the last edit shifted, the old slot is the one that the crew knew before it.
    """
    groups: dict[str, list[Shift]] = {kind: [] for kind in _KINDS}
    before = voyage.before(plan)
    groups["restow"] = _restows(voyage, plan)
    groups["ashore"] = [Shift(box, None, None) for box, _ in plan.ashore]
    groups["put-back"] = [Shift(box, None, slot) for box, slot in unused_restows(voyage, plan)]
    settled = plan.loaded | {shift.box.id for shift in groups["restow"]}
    aboard = {box.id for box, _ in voyage.arriving(plan.port)}
    if before:
        aboard = (aboard - {box.id for box, _ in before.stowed}) | before.loaded
    own = shifts(before.placements, plan.placements) if before else []
    for shift in edited:
        if shift.old and shift.new:
            groups["edited"].append(shift)
        elif shift.box.id not in settled:
            groups[_kind(shift, shift.box.id in aboard)].append(shift)
    settled |= {shift.box.id for shift in edited}
    for shift in own:
        if shift.box.id not in settled:
            groups[_kind(shift, shift.box.id in aboard)].append(shift)
    return "".join(
        f"<h3>{ht(_KINDS[kind], count=len(group))}</h3>{shift_lines(kind, group, plan, look)}"
        for kind, group in groups.items()
        if group
    )


def _restows(voyage: Voyage, plan: Plan) -> list[Shift]:
    """List every box that is still to come off and go back on, or to go back on."""
    stages = (*voyage.plans_at(plan.port)[: plan.stage], plan)
    lost = any(stage.loaded - plan.loaded for stage in stages)
    if not (lost or any(stage.restows or stage.rehandled for stage in stages)):
        return []
    pairs = restows_at(voyage, plan)
    return [Shift(on.box, off.slot, on.slot) for off, on, _ in pairs if not on.loaded]


def _kind(shift: Shift, aboard: bool) -> str:
    """Only a box that is aboard already needs a crane to leave its slot."""
    if shift.old is None:
        return "load"
    if shift.new is None:
        return "take-off" if aboard else "withdraw"
    return "restow" if aboard else "reslot"


def _next_lifts(voyage: Voyage, plan: Plan, look: Look) -> str:
    """List the lifts of a first plan, and those that remain once the loading has begun."""
    begun = any(voyage.work_begun(stage) for stage in (plan, voyage.before(plan)) if stage)
    if plan.stage and (not begun or voyage.ports.index(plan.port) < voyage.sailed):
        return ""
    if not (lifts := remaining_lifts(voyage, plan)):
        return f"<p>{ht('screen_loading.all_done')}</p>" * begun
    title = ht("screen_loading.next_lifts" if begun else "screen_loading.lifts", count=len(lifts))
    return f"<h3>{title}</h3>{lift_lines(lifts, plan, look, _NEXT_LIFTS)}"


def _side_effects(voyage: Voyage, plan: Plan, look: Look) -> str:
    """Say where heavier-below gave way, and what the change did to later ports."""
    html = ""
    if heavier := [
        Shift(b, None, slot) for b, slot in plan.placements if b.id in plan.heavier_above
    ]:
        title = ht("screen.heavier_above", count=len(heavier))
        lines = shift_lines("heavier", heavier, plan, look)
        html += f"<details><summary>{title}</summary>{lines}</details>"
    before = voyage.before(plan)
    if not (before and before.forecast):
        return html
    if not (later := disturbed(before, plan)):
        changed = set(before.placements) != set(plan.placements)
        return html + f"<p>{ht('screen.undisturbed')}</p>" * changed
    html += f"<details><summary>{ht('screen.disturbed', count=len(later))}</summary>"
    for port in voyage.ports:
        if own := [shift for shift in later if shift.box.origin == port]:
            html += f"<h3>{for_html(port)}</h3>{shift_lines('later', own, plan, look)}"
    return html + "</details>"
