"""Every change of the voyage, with the ways to see, edit and delete it."""

from __future__ import annotations

import streamlit as st

from dashboard.dialogs.change import change_dialog
from dashboard.dialogs.confirm import delete_dialog
from dashboard.phrases import event_summary, stage_name
from dashboard.session import Dialog, View, go_to_stage, open_dialog, scroll_to
from dashboard.widgets import ht, md, row, safely
from solver.domain import Plan, Voyage

_PAGE = 12


def show_history(view: View) -> None:
    voyage = view.voyage
    plans = [plan for plan in voyage.plans if plan.stage]
    if not plans:
        st.caption(md("screen.no_changes"))
    listing = st.container(gap="xxsmall")
    page = st.pagination(-(-len(plans) // _PAGE), key="history") if len(plans) > _PAGE else 1

    def visit(port: str, stage: int, dialog: Dialog | None) -> None:
        go_to_stage(voyage, port, stage)
        scroll_to("header")
        if dialog:
            open_dialog(dialog)

    for plan in plans[(page - 1) * _PAGE : page * _PAGE]:
        port, stage, at = plan.port, plan.stage, voyage.ports.index(plan.port)
        event = voyage.events_at(port)[stage - 1]
        what = event_summary(event, voyage.before(plan))
        where = ht("screen.where", port=port, stage=stage_name(stage), what=what)
        cost = _cost(voyage, plan) if plan.planned else ""
        with listing, row(f"line-{at}-{stage}", wrap=False):
            st.html(f'<p class="rs-line">{where}<small>{cost}</small></p>')
            for name, label, dialog in (
                ("show", "screen.show", None),
                ("edit", "screen.edit", change_dialog(port, stage, editing=True)),
                ("delete", "screen.delete", delete_dialog(event, stage)),
            ):
                st.button(
                    md(label),
                    f"{name}-{at}-{stage}",
                    type="tertiary",
                    disabled=bool(dialog) and (at < voyage.sailed or view.solve is not None),
                    on_click=safely(visit, port, stage, dialog),
                )


def _cost(voyage: Voyage, plan: Plan) -> str:
    if voyage.settings.rules == "paper":
        return ht("screen.cost", f1=plan.f1, f2=plan.f2, moved=plan.moved)
    return ht("screen.counts", slots=plan.reslotted, held=len(plan.held), ashore=len(plan.ashore))
