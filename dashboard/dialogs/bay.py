"""A bay's cross-section, beside the controls for the chosen box or slot."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import streamlit as st

from dashboard.dialogs.by_hand import show_controls
from dashboard.figures import section_figure
from dashboard.phrases import spaced
from dashboard.session import Dialog, View, open_dialog
from dashboard.views.legend import legend
from dashboard.widgets import clickable_chart, ht, md, plain, row, switch
from solver.domain import Slot, by_stack, shifts
from solver.text import msg


@dataclass
class _Cursor:
    slot: Slot

    def move(self, bay: int, row: int, tier: int) -> None:
        self.slot = Slot(bay, row, tier)


def open_bay(view: View, bay: int, row: int, tier: int | None = None) -> None:
    """With the given slot chosen, by default the stack's top box."""
    boxes = by_stack(view.plan.placements).get((bay, row))
    slot = boxes[-1].slot if boxes and tier is None else Slot(bay, row, tier or 2)
    open_dialog(Dialog(msg("screen_hand.title"), partial(_show, cursor=_Cursor(slot)), 1500))


def _show(view: View, cursor: _Cursor) -> None:
    plan, vessel = view.drawn, view.voyage.vessel
    paired = any(box.teu == 2 for box, _ in plan.placements)
    sections: dict[int, list[int]] = {}
    for bay in dict.fromkeys(bay for bay, _ in vessel.stacks):
        sections.setdefault((paired and vessel.forty_bay(bay)) or bay, []).append(bay)
    numbers = list(sections)
    first = cursor.slot.stacks[0][0]
    at = next((at for at, n in enumerate(numbers) if first in sections[n]), 0)
    bays = sections[numbers[at]]
    left, right = st.columns([0.72, 0.28], gap="medium")
    with left:
        with row():
            name, seen = ht("screen.bay_number", bay=numbers[at]), ht("screen_hand.view")
            parts = f" ({' + '.join(f'{bay:02d}' for bay in bays)})" if len(bays) > 1 else ""
            st.html(f'<p class="rs-line"><b>{name}{parts}</b><small>{seen}</small></p>')
            for key, label, to in (
                ("aft", "screen_hand.aft", at + 1),
                ("fore", "screen_hand.fore", at - 1),
            ):
                near = _slots(view, sections[numbers[to]])[0] if 0 <= to < len(numbers) else None
                st.button(md(label), key, disabled=not near, on_click=cursor.move, args=near)
        offered = _slots(view, bays)
        aboard = {slot: box for box, slot in plan.placements}
        with right:
            free = plain("screen_hand.free")
            names = {
                slot: f"{spaced(slot)} · {aboard[slot].id if slot in aboard else free}"
                for slot in sorted(offered)
            }
            if cursor.slot not in names:  # another tab has changed the plan
                cursor.slot = offered[0]
            switch("screen_hand.chosen", names, cursor.slot, "slot", lambda to: cursor.move(*to))
            show_controls(view, cursor.slot)
        old = view.before.placements if view.before else plan.placements
        changed = {shift.box.id for shift in shifts(old, plan.placements)}
        figure = section_figure(
            view.voyage, plan, view.look, bays, changed=changed, chosen=cursor.slot
        )
        clickable_chart(figure, "section", msg("screen_hand.title"), cursor.move)
        st.html(legend(view.voyage, plan, view.look, "section"))


def _slots(view: View, bays: list[int]) -> list[Slot]:
    """The bays' boxes from the top down, then their free slots."""
    stacks = by_stack(view.plan.placements)
    taken, free = [], []
    for key, stack in view.voyage.vessel.stacks.items():
        if stack.bay in bays:
            boxes = stacks.get(key, [])
            taken += [slot for _, slot in reversed(boxes)]
            free += [Slot(*key, 2 * (level + 1)) for level in range(len(boxes), stack.tiers)]
    return list(dict.fromkeys(taken + free))
