"""Every change to a voyage goes through here, to be checked, planned and saved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce

import streamlit as st

from dashboard.session import Tab, View, desk, go_to_voyage, leave_dialog, tab
from solver.domain import Action, Event, Method, Voyage
from solver.planning import check_voyage
from solver.storage import Saved
from solver.text import msg

# A short wait spares the planner a progress bar for a solve that takes a blink.
PATIENCE_S = 1.5


@dataclass(frozen=True)
class Proposal:
    """An event, and the stage of its port that it would start."""

    event: Event
    stage: int
    replacing: bool = False
    further: tuple[Event, ...] = ()  # at later calls, after all that has happened there

    def applied_to(self, voyage: Voyage, method: Method | None = None) -> Voyage:
        event = replace(self.event, method=method) if method else self.event
        splice = voyage.replacing_event if self.replacing else voyage.with_event
        return reduce(Voyage.with_event, self.further, splice(event, self.stage))

    @property
    def place(self) -> tuple[str, int]:
        return self.event.port, self.stage


def at_the_end(voyage: Voyage, port: str, *actions: Action) -> Proposal:
    """Propose actions after all that has happened at a call."""
    return Proposal(Event(port, actions), len(voyage.events_at(port)) + 1)


def after_shown(view: View, *actions: Action) -> Proposal:
    """Propose actions after the shown stage or, once the loading has begun, after all."""
    return Proposal(Event(view.plan.port, actions), view.next_stage)


def change(
    view: View,
    voyage: Voyage,
    goal: tuple[str, int] | None = None,
    on_saved: Callable[[], object] | None = None,
) -> None:
    """Make `voyage` the successor of the one shown. A refusal raises and changes nothing."""
    check_voyage(voyage)
    own = tab()  # taken first: Streamlit may end this run at any later use of the session
    _start(own, view.saved if view.saved.id else _adopt(view), voyage)
    own.goal, own.on_saved = goal, on_saved


def submit(view: View, proposal: Proposal, on_saved: Callable[[], object] | None = None) -> None:
    """Apply a proposal from a dialog, and show its stage. A refusal keeps the dialog open."""
    change(view, proposal.applied_to(view.voyage), proposal.place, on_saved)
    if (solve := tab().solve) and solve.job.done and not solve.latest:
        st.rerun()  # the planning itself refused it, which the next run reports
    leave_dialog()


def create(name: str, voyage: Voyage) -> None:
    """Save first and plan afterwards, so that not even a crash loses the lists."""
    check_voyage(voyage)
    saved = desk().store.create(name, voyage)
    go_to_voyage(voyage=saved.id, at="1.0")
    resume(saved)


def resume(saved: Saved) -> None:
    _start(tab(), saved, saved.voyage)


def step_history(view: View, forward: bool) -> None:
    store = desk().store
    saved = (store.redo if forward else store.undo)(view.saved.id, view.saved.revision)
    if forward:
        desk().note_edit(view.voyage, saved)
    old, new = view.voyage.plans, saved.voyage.plans
    same = next((i for i, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), None)
    own = tab()
    own.seen, own.toast = None, msg("screen.redone" if forward else "screen.undone")
    # New settings alter every plan, which is no reason to leave the stage on the screen.
    if new and old != new and saved.voyage.events != view.voyage.events:
        # Show where the two differ; a stage that is gone gives way to the one before it.
        first = min(len(old), len(new)) if same is None else same
        gone = len(new) < len(old) and first > 0
        shown = new[min(first - gone, len(new) - 1)]
        own.goal = shown.port, shown.stage


def _adopt(view: View) -> Saved:
    """A sample becomes a voyage of the visitor's own."""
    saved = desk().store.create(view.saved.name, view.saved.voyage)
    for (port, kind), printed in tab().printed.items():
        desk().printouts.note(saved.id, port, printed, kind)
    st.query_params.pop("sample", None)
    st.query_params["voyage"] = saved.id
    tab().toast = msg("screen.adopted")
    return saved


def _start(own: Tab, saved: Saved, voyage: Voyage) -> None:
    solve = own.solve = desk().solve(saved, voyage)
    for _ in range(round(PATIENCE_S / 0.05)):
        if solve.latest or solve.job.wait(0.05):
            break
    solve.job.wait(PATIENCE_S / 5)
