"""Enter a change, or edit an earlier one. All its tabs add up to one event."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.dialogs import change_forms as forms
from dashboard.dialogs.picker import ask_for_the_rest, pick_boxes
from dashboard.dialogs.preview import preview_dialog
from dashboard.draft import Draft, as_lines
from dashboard.editing import Proposal, at_the_end, submit
from dashboard.phrases import action_summaries, event_at_its_port, joined, stage_name
from dashboard.session import Dialog, View, open_dialog, tab
from dashboard.typed_fields import show_refusals
from dashboard.views.upload import remember_mappings
from dashboard.widgets import guarded, ht, lazy_tabs, md, notice, plain, row
from solver.domain import Action, Hold, Plan, Release, Voyage
from solver.planning import check_voyage
from solver.text import Message, msg
from solver.writing.releases import as_releases

_LISTED = 8


def change_dialog(port: str, stage: int, *, editing: bool = False) -> Dialog:
    """For the event that starts this stage."""
    key = "screen_change.edit_title" if editing else "screen_change.title"
    title = msg(key, port=port, stage=stage)
    return Dialog(title, partial(_show, port=port, stage=stage, editing=editing), 1120)


def _show(view: View, port: str, stage: int, editing: bool) -> None:
    voyage, drafts = view.voyage, tab().drafts
    events, plans = voyage.events_at(port), voyage.plans_at(port)
    if not editing and plans and voyage.work_begun(plans[-1]):  # it happens now
        stage = len(events) + 1
    if stage > min(len(plans), len(events) + (not editing)):  # another tab took the stage away
        notice("warn", plain("voyage.no_such_stage", port=port, stage=stage))
        return
    base = plans[stage - 1]
    name = (port, stage, events[stage - 1]) if editing else port
    if name not in drafts:
        drafts[name] = Draft.of(events[stage - 1]) if editing else Draft(port)
    draft: Draft = drafts[name]
    others = voyage.without_event(port, stage) if editing else voyage
    if not editing and stage <= len(events):
        notice("warn", plain("screen_change.not_latest", port=port, stage=stage))
    left, right = st.columns([0.72, 0.28], gap="medium")
    with left, st.container(key="change-forms"):
        _forms(draft, voyage, others, base)
    with right, st.container(key="summary"):
        _summary(draft, voyage, others, base)
    with st.container(key="change-buttons"):
        waiting = ask_for_the_rest(draft.picks, voyage, base)
        with row():
            later = len(others.stages) - others.stages.index((port, stage - 1)) - 1
            follows = md("screen_change.follows", stage=stage_name(stage - 1))
            st.caption(f"{follows} {md('screen_change.later', count=later) if later else ''}")
            clear = md("screen_change.clear")
            st.button(clear, "clear", type="tertiary", on_click=drafts.pop, args=[name])
            previewing = st.button(md("screen_change.preview"), "preview", disabled=waiting)
            label = md(_what_apply_does(draft, voyage, others, base))
            applying = st.button(label, "apply", type="primary", disabled=waiting)
        if waiting or not (previewing or applying):
            return
        if refused := draft.refused(voyage, base):
            show_refusals(refused)
        else:
            with guarded():  # a refusal stands beside the button, however long the change is
                event = draft.event(others, base)
                proposal = Proposal(event, stage, editing, draft.further(voyage, base))
                _go_on(view, draft, proposal, applying, partial(drafts.pop, name, None))


def _go_on(
    view: View, draft: Draft, proposal: Proposal, applying: bool, forget: Callable[[], object]
) -> None:
    voyage = view.voyage
    remember_mappings(draft.key)
    if not proposal.event.actions and proposal.further:
        first, *rest = proposal.further
        proposal = replace(at_the_end(voyage, first.port, *first.actions), further=tuple(rest))

    def on_saved() -> None:
        forget()
        if proposal.further:  # the stage that is shown next says nothing of them
            tab().toast = joined(map(event_at_its_port, proposal.further))

    if not proposal.event.actions:
        notice("warn", plain("screen_change.empty"))
    elif applying:
        submit(view, proposal, on_saved)
    else:
        check_voyage(proposal.applied_to(voyage))
        open_dialog(preview_dialog(proposal, back=tab().dialog, on_saved=on_saved))
        st.rerun()


def _what_apply_does(draft: Draft, voyage: Voyage, others: Voyage, base: Plan) -> Message:
    """Count the holds and releases of the whole change, as in "Hold 3, release 1"."""
    plans = {plan.port: plan for plan in voyage.departures} | {base.port: base}
    events = draft.event(others, base), *draft.further(voyage, base)
    actions = [a for each in events for a in as_releases(each.actions, plans.get(each.port))]
    held = sum(len(a.ids) for a in actions if isinstance(a, Hold))
    released = sum(len(a.ids) for a in actions if isinstance(a, Release))
    if held and released:
        label = msg("screen_pick.apply_both", held=held, released=released)
    elif held or released:
        key = "screen_pick.apply_holds" if held else "screen_pick.apply_releases"
        label = msg(key, count=held + released)
    else:
        return msg("screen_change.apply")
    alone = all(isinstance(action, Hold | Release) for action in actions)
    return label if alone else msg("screen_pick.apply_more", first=label)


def _forms(draft: Draft, whole: Voyage, voyage: Voyage, base: Plan) -> None:
    pages: dict[str, Callable[[], None]] = {
        "screen_change.hold": lambda: pick_boxes(draft.picks, "hold", whole, base),
        "screen_change.release": lambda: pick_boxes(draft.picks, "release", whole, base),
        "screen_change.customs": lambda: forms.customs_list(draft, voyage),
        "screen_change.revised": lambda: forms.revised_list(draft, voyage, base),
        "screen_change.add": lambda: forms.add_by_number(draft, voyage),
        "screen_change.counts": lambda: forms.count_lines(draft, voyage, base),
        "screen_change.random": lambda: forms.draw_inspection(draft, voyage, base),
    }
    by_number = any(box.numbered for box in base.booked) or any(draft.picks.texts.values())
    first = "screen_change.hold" if by_number else "screen_change.counts"
    lazy_tabs(pages, f"{draft.key}-tabs", first)


def _summary(draft: Draft, voyage: Voyage, others: Voyage, base: Plan) -> None:
    if draft.reversals:
        _reversals(draft)
    typed = draft.typed(others, base)
    lines = "".join(f"<li>{ht(line)}</li>" for line in action_summaries(typed, base))
    for event in draft.further(voyage, base):
        lines += f"<li>{ht(event_at_its_port(event))}</li>"
    if not lines and not any(draft.given.values()) and not draft.reversals:
        lines = f"<li><small>{ht('screen_change.nothing_yet')}</small></li>"
    st.html(
        f'<div class="rs-summary"><h3>{ht("screen_change.this_change")}</h3><ul>{lines}</ul></div>'
    )
    for source, actions in draft.given.items():
        given = as_lines(actions)
        for at, own in enumerate(given[:_LISTED]):
            with row(wrap=False, gap="xsmall"):
                line = joined(action_summaries(own, base))
                st.html(f'<ul class="rs-summary"><li>{ht(line)}</li></ul>')
                forms.drop_button(f"drop-{source}-{at}", partial(_drop, actions, own))
        if len(given) > _LISTED:
            st.caption(md("screen.more_lines", count=len(given) - _LISTED))


def _reversals(draft: Draft) -> None:
    """Warn of each stale status above the rest of the change, on a line that drops it alone."""
    notice("warn", plain("screen_change.undoes"))
    for each in draft.reversals:
        key = "screen_change.holds_again" if each.holds else "screen_change.releases_again"
        with row(wrap=False, gap="xsmall"):
            st.html(f'<ul class="rs-summary"><li>{ht(key, box=each.id)}</li></ul>')
            forms.drop_button(f"drop-stale-{each.id}", partial(draft.reversals.remove, each))
    if len(draft.reversals) > 1:
        label = md("screen_change.drop_reversals", count=len(draft.reversals))
        st.button(label, "keep-statuses", on_click=draft.reversals.clear)


def _drop(actions: list[Action], line: list[Action]) -> None:
    actions[:] = [action for action in actions if not any(action is own for own in line)]
