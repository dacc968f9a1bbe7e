"""A running solve, or one that stopped short."""

from __future__ import annotations

import streamlit as st

from dashboard.desk import Solve
from dashboard.editing import resume
from dashboard.figures import vessel_figure
from dashboard.phrases import stage_name
from dashboard.session import View
from dashboard.widgets import chart, md, notice, plain, row, safely
from solver.text import msg


def show_progress(view: View, solve: Solve) -> None:
    drawn = 0 if view.voyage is view.saved.voyage else solve.milestone
    with st.container(width=470):
        _poll(solve, drawn, cancellable=bool(view.saved.id))


@st.fragment(run_every=0.25)
def _poll(solve: Solve, drawn: int, cancellable: bool) -> None:
    if solve.job.done or solve.milestone != drawn:
        st.rerun()
    voyage = solve.latest or solve.target
    done, stages = len(voyage.plans), voyage.stages
    port, stage = stages[min(done, len(stages) - 1)]
    text = md(
        "screen.planning", port=port[:20], stage=stage_name(stage), done=done, total=len(stages)
    )
    with row("progress", wrap=False):
        st.progress(done / len(stages), text)
        if cancellable:
            st.button(md("screen.cancel"), "cancel-solve", on_click=solve.job.cancel)


def show_unfinished(view: View) -> None:
    done, total = len(view.voyage.plans), len(view.voyage.stages)
    if view.solve and not done:
        with st.container(key="form"):
            figure = vessel_figure(view.voyage.vessel, view.look, 380, labelled=False)
            chart(figure, "empty-ship", msg("screen.deck_alt"))
    elif not view.solve and not view.voyage.finished:
        with row():
            notice("warn", plain("screen.unfinished", done=done, total=total))
            st.button(md("screen.resume"), "resume", on_click=safely(resume, view.saved))
