"""A change before it is accepted: the ship before and after, and the methods side by side."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from dashboard.editing import Proposal, change
from dashboard.figures import deck_figure
from dashboard.figures.gauges import gauges
from dashboard.last_edit import later_shifts
from dashboard.phrases import METHODS, event_at_its_port, event_summary, joined, status, verdict
from dashboard.session import Dialog, View, close_dialog, leave_dialog, open_dialog
from dashboard.views.banner import banner
from dashboard.views.legend import legend
from dashboard.views.todo import show_todo
from dashboard.widgets import chart, ht, html_table, md, row, wait_for
from solver.domain import Method, Plan, Tidy, Voyage, stack_changes
from solver.jobs import Job
from solver.planning import next_plan
from solver.text import Message, msg


@dataclass
class Trial:
    """A proposal and its plan under each method that was tried."""

    proposal: Proposal
    comparing: bool
    back: Dialog | None
    on_saved: Callable[[], object] | None
    voyage: Voyage | None = None  # what the jobs started from
    jobs: dict[Method, Job[Plan]] = field(default_factory=dict)

    def plans(self, voyage: Voyage, methods: list[Method]) -> dict[Method, Plan] | Job[Plan]:
        """The plans, or the job to wait for. One runs at a time, so that their times compare."""
        if voyage is not self.voyage and voyage != self.voyage:
            self.stop()
            self.voyage = voyage
        for method in methods:
            if method not in self.jobs:
                self.jobs[method] = Job(partial(next_plan, self.proposed(voyage, method)))
            if not self.jobs[method].wait(1.0):
                return self.jobs[method]
        return {method: self.jobs[method].result() for method in methods}

    def own_method(self, voyage: Voyage) -> Method:
        return self.proposal.event.method or voyage.settings.method

    def proposed(self, voyage: Voyage, method: Method) -> Voyage:
        return self.proposal.applied_to(
            voyage, None if method == self.own_method(voyage) else method
        )

    def stop(self) -> None:
        for job in self.jobs.values():
            job.cancel()
        self.jobs = {}


def preview_dialog(
    proposal: Proposal,
    *,
    compare: bool = False,
    back: Dialog | None = None,
    on_saved: Callable[[], object] | None = None,
) -> Dialog:
    trial = Trial(proposal, compare, back, on_saved)
    title = msg("screen_change.preview_title", port=proposal.event.port, stage=proposal.stage)
    return Dialog(title, partial(_show, trial=trial), 1800, trial.stop)


def _show(view: View, trial: Trial) -> None:
    voyage, method = view.voyage, trial.own_method(view.voyage)
    body, buttons = st.container(key="trial"), row()
    with buttons:
        if st.button(md("screen_change.back" if trial.back else "screen.cancel"), "back"):
            close_dialog()
            if trial.back:
                open_dialog(trial.back)
            st.rerun()
        st.space("stretch")
        if not _tidying(trial):
            trial.comparing = st.toggle(md("screen.compare"), trial.comparing, key="comparing")
    with body:
        plans = trial.plans(voyage, list(METHODS) if trial.comparing else [method])
        if isinstance(plans, Job):
            wait_for(plans, "screen.saving")
            return
    if trial.comparing:
        with buttons:
            method = st.segmented_control(
                md("screen_setup.method"),
                list(METHODS),
                default=method,
                required=True,
                format_func=lambda name: METHODS[name].replace("_", r"\_"),
                key="adopted",
                label_visibility="collapsed",
            )
    with body:
        _before_and_after(view, trial, plans, method)
    label = md("screen_change.adopt", method=METHODS[method]) if trial.comparing else None
    idle = _tidying(trial) and plans[method].f1 >= trial.proposed(voyage, method).plans[-1].f1
    if buttons.button(label or md("screen_change.accept"), "accept", type="primary", disabled=idle):
        # The very plan that was shown is kept; only later stages are solved.
        proposed = trial.proposed(voyage, method)
        accepted = proposed.with_plan(plans[method])
        change(view, accepted, trial.proposal.place, trial.on_saved)
        leave_dialog()


def _tidying(trial: Trial) -> bool:
    return Tidy() in trial.proposal.event.actions


def _before_and_after(view: View, trial: Trial, plans: dict[Method, Plan], method: Method) -> None:
    plan, voyage = plans[method], trial.proposed(view.voyage, method)
    before = voyage.plans[-1]
    changes = stack_changes(before.placements, plan.placements) if plan.planned else {}
    event = trial.proposal.event
    what = _saving(before, plan) if _tidying(trial) else event_summary(event, before)
    what = joined([what, *map(event_at_its_port, trial.proposal.further)])
    st.html(banner(voyage, plan, what))
    sides = ("before", "screen_change.before", before), ("after", "screen_change.after", plan)
    for column, (name, title, shown) in zip(st.columns(2), sides, strict=True):
        with column:
            leans = " · ".join(ht(gauge.reading) for gauge in gauges(voyage, shown))
            heading = ht(title)
            st.html(f'<p class="rs-line"><b>{heading}</b><small>{leans}</small></p>')
            marked = changes if shown is plan else {}
            figure = deck_figure(voyage.vessel, shown, view.look, marked, small=True)
            chart(figure, name, msg("screen.deck_alt"))
    left, right = st.columns([0.6, 0.4], gap="medium")
    left.html(legend(voyage, plan, view.look, "deck", changes))
    left.html(_comparison(voyage, plans, method))
    with right, st.container(height=175, border=False):
        show_todo(voyage, plan, view.look, later_shifts(None, voyage, plan))


def _saving(before: Plan, plan: Plan) -> Message:
    if plan.f1 >= before.f1:
        return msg("screen_change.tidy_already")
    return msg("screen_change.tidy_saves", count=before.f1 - plan.f1, slots=plan.reslotted)


def _comparison(voyage: Voyage, plans: dict[Method, Plan], chosen: Method) -> str:
    lines = []
    for method, plan in plans.items():
        figures = _figures(voyage, plan)
        name = METHODS[method]
        if method == chosen and len(plans) > 1:
            name = f'<span class="rs-chosen">{name}</span>'
        result = ht(status(voyage, plan) if plan.complete else verdict(plan))
        result += f" · {ht('screen.widened')}" * bool(plan.widened)
        lines.append((name, *figures.values(), f"{plan.seconds:.2f} s", result))
    heads = "screen_setup.method", *figures, "screen_change.time", "screen_change.result"
    return html_table(heads, lines)


def _figures(voyage: Voyage, plan: Plan) -> dict[str, str]:
    """Return what the methods are compared by, under the keys of the headings."""
    slots = {"screen.slots_changed": str(plan.reslotted)}
    if voyage.settings.rules == "paper":
        return {
            "screen.stacks_used": _bounded(plan.f1, plan.lbm1),
            "screen.stacks_changed": _bounded(plan.f2, plan.lbm2),
            "screen.boxes_moved": str(plan.moved),
        } | slots
    later = later_shifts(None, voyage, plan)
    return slots | {
        "screen_change.later_slots": "–" if later is None else str(len(later)),
        "screen.ashore": str(len(plan.ashore)),
        "screen.stacks_used": str(plan.f1),
    }


def _bounded(value: int, bound: int | None) -> str:
    return f"{value} <small>{'' if bound is None else ht('screen.bound', bound=bound)}</small>"
