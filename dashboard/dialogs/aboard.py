"""Correct what is aboard: set any boxes to where they really are, and record that in one step."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from dashboard.dialogs.bay_section import Cursor, show_section
from dashboard.marking import name_implied, save_marks
from dashboard.phrases import box_facts, spaced
from dashboard.session import Dialog, View, go_to_stage, open_dialog
from dashboard.widgets import guarded, ht, md, notice, plain, row, switch
from solver.domain import (
    Action,
    Box,
    InputError,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Plan,
    Slot,
)
from solver.lifts.work import KnownBoxes, record_of
from solver.planning import out_of_turn
from solver.text import msg


@dataclass
class Correction:
    """What the planner has said so far: a slot for each box, or None for the quay."""

    said: dict[str, Slot | None] = field(default_factory=dict)

    def aboard(self, view: View) -> dict[str, Slot]:
        """Return the record as it would be, without what the correction only implies."""
        slots = record_of(view.voyage, view.plan).aboard | self.said
        return {name: slot for name, slot in slots.items() if slot}

    def drawn(self, view: View) -> Plan:
        """Return a plan of just the boxes that are aboard, to draw."""
        boxes, aboard = KnownBoxes(view.voyage, view.plan), self.aboard(view)
        placements = tuple(boxes.placed(name, slot) for name, slot in aboard.items())
        return replace(view.plan, placements=placements, loaded=frozenset())

    def put(self, view: View, box: Box | None, cell: Slot) -> None:
        """Say what is in a 20 ft cell. A box that it displaces takes the slot that this one had."""
        aboard, record = self.aboard(view), record_of(view.voyage, view.plan)
        slot = cell
        if box and box.teu == 2:
            if not (bay := view.voyage.vessel.forty_bay(cell.bay)):
                raise InputError(msg("voyage.wrong_bay", id=box.id, slot=str(cell), length=40))
            slot = cell._replace(bay=bay)
        there = [
            n for n, s in aboard.items() if s.tier == slot.tier and {*s.stacks} & {*slot.stacks}
        ]
        if fixed := next((name for name in there if name not in _correctable(view)), None):
            raise InputError(msg("screen_record.through", box=fixed))
        swaps = box and len(there) == 1 and aboard[there[0]] == slot
        self.said |= {name: aboard.get(box.id) if box and swaps else None for name in there}
        if box:
            self.said[box.id] = slot
        self.said = {n: s for n, s in self.said.items() if record.aboard.get(n) != s}

    def marks(self, view: View) -> tuple[Action, ...]:
        """Return the marks that record it. Lifts off that it doesn't mention stay open."""
        record = record_of(view.voyage, view.plan)
        due_off = record.in_the_way_of(view.plan.placements)
        gone = [name for name, slot in self.said.items() if not slot]
        quay = (
            MarkLoaded(tuple(name for name in gone if name not in due_off), on=False),
            MarkTakenOff(tuple(name for name in gone if name in due_off)),
        )
        put = [LoadedAt(name, slot) for name, slot in self.said.items() if slot]
        # A box that was put in a wrong slot and is yet to come off has had no restow.
        leaving = (due_off & record.loaded) - {box.id for box, _ in view.plan.placements}
        still = MarkTakenOff(tuple(mark.id for mark in put if mark.id in leaving), on=False)
        return out_of_turn(view.voyage, view.plan, *(m for m in (*quay, still) if m.ids), *put)


def offer_correction(
    view: View, slot: Slot, label: str = "", said: Mapping[str, Slot] | None = None
) -> None:
    """Draw the button that opens the correction at a slot of the call's latest plan."""
    words, icon = md(label or "screen_record.correct"), ":material/swap_horiz:"
    if st.button(words, "correct-aboard", type="tertiary", icon=icon):
        body = partial(
            _show, correction=Correction({**(said or {})}), cursor=Cursor(slot, by_cell=True)
        )
        go_to_stage(view.voyage, view.plan.port, view.plan.stage)
        open_dialog(Dialog(msg("screen_record.correct"), body, 1500))
        st.rerun()


def offer_for_box(view: View, box: Box) -> None:
    """Offer the correction for one box. One that is not to sail starts in its last planned slot."""
    stages = reversed(view.voyage.plans_at(view.plan.port))
    planned = next((slot for plan in stages for b, slot in plan.stowed if b.id == box.id), None)
    slot = record_of(view.voyage, view.plan).aboard.get(box.id)
    if planned and not slot and all(other.id != box.id for other, _ in view.plan.stowed):
        offer_correction(view, planned, "screen_record.is_aboard", {box.id: planned})
    else:
        offer_correction(view, slot or planned or Slot(*min(view.voyage.vessel.stacks), 2))


def _show(view: View, correction: Correction, cursor: Cursor) -> None:
    if not view.at_the_quay:  # another tab has gone on
        notice("warn", plain("screen.stale"))
        return
    controls = partial(_controls, view, correction, cursor)
    show_section(view, correction.drawn(view), cursor, correction.said, controls)


def _controls(view: View, correction: Correction, cursor: Cursor) -> None:
    """Ask what is in the chosen cell, list all that was said, and record it."""
    cell = cursor.slot
    boxes, aboard = _correctable(view), correction.aboard(view)
    here = _in_cell(aboard, cell)
    if here and here not in boxes:
        st.caption(md("screen_record.through", box=here))
    else:
        names: dict[str | None, str] = {None: plain("screen_record.nothing")}
        names |= {name: _option(view, boxes[name], aboard.get(name)) for name in sorted(boxes)}
        switch(
            "screen_record.really_here",
            names,
            here,
            f"really-{cell}-{here}",
            lambda name: correction.put(view, boxes.get(name or ""), cell),
        )
    if not correction.said:
        st.caption(md("screen_record.help"))
        return
    was = record_of(view.voyage, view.plan).aboard
    changes = (
        ht("screen_record.from_to", box=name, old=_place(was.get(name)), new=_place(slot))
        for name, slot in correction.said.items()
    )
    lines = (f"<li>{change}</li>" for change in changes)
    st.html(f'<ul class="rs-summary">{"".join(lines)}</ul>')
    marks, true = correction.marks(view), False
    with guarded():
        name_implied(view, *marks, meant=correction.said)
        true = True
    with row(gap="xsmall"):
        recording = st.button(
            md("screen_record.record"), "record", type="primary", disabled=not true
        )
        st.button(
            md("screen_change.clear"), "clear", type="tertiary", on_click=correction.said.clear
        )
    if recording and true:
        save_marks(view, *marks)


def _correctable(view: View) -> dict[str, Box]:
    """Return the boxes that this call's crane may have handled: not through cargo that stays."""
    plan, record = view.plan, record_of(view.voyage, view.plan)
    listed = {box.id for box in (*plan.booked, *plan.held, *plan.landed)} | {*plan.rehandled}
    listed |= record.in_the_way_of(plan.placements)
    return {name: box for name, box in KnownBoxes(view.voyage, plan).items() if name in listed}


def _in_cell(aboard: dict[str, Slot], cell: Slot) -> str | None:
    return next(
        (n for n, s in aboard.items() if s.tier == cell.tier and cell[:2] in s.stacks), None
    )


def _option(view: View, box: Box, slot: Slot | None) -> str:
    held = any(box.id == other.id for other in view.plan.held)
    where = plain("screen_record.held") if held and not slot else _place(slot)
    return plain("screen_record.option", box=box.id, where=where, facts=box_facts(box))


def _place(slot: Slot | None) -> str:
    return spaced(slot) if slot else plain("screen_record.quay")
