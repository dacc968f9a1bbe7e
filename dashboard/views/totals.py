"""A stage in figures. The planner's come first, and the paper's under its own rules."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from dashboard.phrases import METHODS, stage_name, status
from dashboard.widgets import ht
from solver.domain import Plan, StackChange, StackId, Voyage, figures, reslotted
from solver.lifts import crane_time
from solver.text import msg
from solver.writing.quay_report import crane_counts, duration, timings_line

_WIDENED = {
    "infeasible": msg("screen.widened_infeasible"),
    "f2": msg("screen.widened_f2"),
    "tie-break": msg("screen.widened_tie"),
}


def show_totals(
    voyage: Voyage, plan: Plan, changes: Mapping[StackId, StackChange], unedited: Plan | None
) -> None:
    """Show the figures. After an edit they compare the plan with the `unedited` one."""
    if by_edit := unedited is not None:
        _, f2, moved = figures(unedited.placements, plan.placements)
        slots = reslotted(unedited.placements, plan.placements)
        plan = replace(plan, f2=f2, moved=moved, reslotted=slots, lbm2=None)
    if voyage.settings.rules == "paper":
        html = _paper_tiles(plan, changes) + _how(voyage, plan)
        html += f"<p>{_load(voyage, plan)}<br>{_in_a_line(plan, by_edit)}</p>"
    else:
        html = _planner_tiles(plan, by_edit)
        html += (
            f'<details><summary title="{ht("screen.how_help")}">{_load(voyage, plan)}</summary>'
            f"{_paper_tiles(plan, changes, bounds=False)}{_how(voyage, plan)}</details>"
        )
    st.html(f'<div class="rs-figures">{html}{_crane(voyage, plan)}</div>')


def _crane(voyage: Voyage, plan: Plan) -> str:
    """Count the call's discharge and loading, and then estimate their time."""
    if not plan.planned:
        return ""
    tally = crane_time(voyage, plan.port, plan)
    time = ht("screen_quay.estimate", time=duration(tally.seconds), idle=duration(tally.idle_s))
    return (
        f'<p class="rs-crane" title="{ht(timings_line(voyage))}">'
        f"<span>{ht(crane_counts(tally))}</span>{time}</p>"
    )


def _planner_tiles(plan: Plan, by_edit: bool) -> str:
    slots, note = plan.reslotted, ht("screen_loading.by_edit") if by_edit else ""
    tiles = (
        _tile(plan, "reslotted", slots, "screen.slots_changed", ht("screen.reslotted_help"), note),
        _tile(plan, "held", len(plan.held), "screen.held", ht("screen.held_help")),
        _tile(plan, "ashore", len(plan.ashore), "screen.ashore", ht("screen.ashore_help")),
    )
    return f'<div class="rs-tiles">{"".join(tiles)}</div>'


def _in_a_line(plan: Plan, by_edit: bool) -> str:
    line = msg("screen.counts", slots=plan.reslotted, held=len(plan.held), ashore=len(plan.ashore))
    return ht("screen_record.by_edit", figures=line) if by_edit else ht(line)


def _load(voyage: Voyage, plan: Plan) -> str:
    boxes = [box for box, _ in plan.placements]
    teu, weight = sum(box.teu for box in boxes), sum(box.weight_kg for box in boxes) / 1000
    text = ht(
        "screen.aboard", count=len(boxes), teu=teu, share=teu / voyage.vessel.teu, weight=weight
    )
    return f'<span class="rs-load">{text}</span>'


def _paper_tiles(plan: Plan, changes: Mapping[StackId, StackChange], bounds: bool = True) -> str:
    """Bounds and gaps are left out where the plan does not aim at f1 and f2."""
    contents = sum(kind == "contents" for kind in changes.values())
    f1, f2 = "f1", "f2"
    if bounds:
        f1, f2 = f1 + _bound(plan.lbm1, plan.gap1), f2 + _bound(plan.lbm2, plan.gap2)
    restows = ht("screen.restows", count=len(plan.restows)) if plan.restows else ""
    f2_help = ht("screen.f2_help", contents=contents)
    also = ht("screen.and_contents", count=contents) if contents else ""
    tiles = (
        _tile(plan, "f1", plan.f1, "screen.stacks_used", ht("screen.f1_help"), f1),
        _tile(plan, "f2", plan.f2, "screen.stacks_changed", f2_help, f2, also),
        _tile(plan, "moved", plan.moved, "screen.boxes_moved", ht("screen.moved_help"), restows),
    )
    return f'<div class="rs-tiles">{"".join(tiles)}</div>'


def _tile(
    plan: Plan, name: str, value: int, label: str, hint: str, note: str = "", beside: str = ""
) -> str:
    shown = value if plan.planned or name == "held" else "–"
    return (
        f'<div title="{hint}"><span>{ht(label)}</span><b data-figure="{name}">{shown}</b>'
        f"<em>{beside}</em><small>{note}</small></div>"
    )


def _bound(bound: int | None, gap: float | None) -> str:
    if bound is None or gap is None:
        return ""
    above = f"{gap:.1%}" if bound else f"{gap:.0f}"  # nothing is a share of 0
    return f" · {ht('screen.bound', bound=bound)}<br>{ht('screen.gap', gap=above)}"


def _how(voyage: Voyage, plan: Plan) -> str:
    event = voyage.events_at(plan.port)[plan.stage - 1] if plan.stage else None
    first = "SPM(0)" if voyage.settings.rules == "paper" else stage_name(0)
    method = METHODS[event.method or voyage.settings.method] if event else first
    how = ht("screen.how", method=method, status=status(voyage, plan), seconds=plan.seconds)
    if plan.widened:
        how += f' · <abbr title="{ht(_WIDENED[plan.widened])}">{ht("screen.widened")}</abbr>'
    return f"<p>{how}</p>"
