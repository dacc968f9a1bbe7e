"""A bay's cross-section with a chosen slot, and the way to the other bays."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass

import streamlit as st

from dashboard.figures import section_figure
from dashboard.phrases import spaced
from dashboard.session import View
from dashboard.views.legend import legend
from dashboard.widgets import clickable_chart, ht, md, plain, row, switch
from solver.domain import Plan, Slot, by_stack
from solver.text import msg


@dataclass
class Cursor:
    """The chosen slot."""

    slot: Slot
    by_cell: bool = False  # it is a 20 ft cell, which a box of any length may take

    def move(self, bay: int, row: int, tier: int) -> None:
        self.slot = Slot(bay, row, tier)


def show_section(
    view: View, plan: Plan, cursor: Cursor, changed: Collection[str], beside: Callable[[], None]
) -> None:
    """Draw the cursor's bay as `plan` has it. `beside` draws the controls for the chosen slot."""
    vessel = view.voyage.vessel
    paired = any(box.teu == 2 for box, _ in (*plan.placements, *view.plan.placements))
    sections: dict[int, list[int]] = {}
    for bay in dict.fromkeys(bay for bay, _ in vessel.stacks):
        sections.setdefault((paired and vessel.forty_bay(bay)) or bay, []).append(bay)
    numbers = list(sections)
    first = cursor.slot.stacks[0][0]
    at = next((at for at, n in enumerate(numbers) if first in sections[n]), 0)
    bays = sections[numbers[at]]
    left, right = st.columns([0.72, 0.28], gap="medium")
    with right:
        _choose_slot(view, plan, bays, cursor)
        beside()
    with left:
        with row():
            name, seen = ht("screen.bay_number", bay=numbers[at]), ht("screen_hand.view")
            parts = f" ({' + '.join(f'{bay:02d}' for bay in bays)})" if len(bays) > 1 else ""
            st.html(f'<p class="rs-line"><b>{name}{parts}</b><small>{seen}</small></p>')
            for key, to in ("aft", at + 1), ("fore", at - 1):
                near = (
                    _slots(view, plan, sections[numbers[to]])[0] if 0 <= to < len(numbers) else None
                )
                label = md("screen_hand.aft" if key == "aft" else "screen_hand.fore")
                st.button(label, key, disabled=not near, on_click=cursor.move, args=near)
        figure = section_figure(
            view.voyage, plan, view.look, bays, changed=changed, chosen=cursor.slot
        )
        clickable_chart(figure, "section", msg("screen_hand.title"), cursor.move)
        st.html(legend(view.voyage, plan, view.look, "section"))


def _choose_slot(view: View, plan: Plan, bays: list[int], cursor: Cursor) -> None:
    aboard, offered = {slot: box for box, slot in plan.placements}, _slots(view, plan, bays)
    if cursor.by_cell:
        aboard = {Slot(*key, s.tier): box for s, box in aboard.items() for key in s.stacks}
        stacks = (stack for stack in view.voyage.vessel.stacks.values() if stack.bay in bays)
        offered = [Slot(s.bay, s.row, 2 * level + 2) for s in stacks for level in range(s.tiers)]
    free = plain("screen_hand.free")
    names = {s: f"{spaced(s)} · {aboard[s].id if s in aboard else free}" for s in sorted(offered)}
    for _, slot in plan.placements if cursor.by_cell else ():  # as the lists give a long box
        for half in {Slot(*key, slot.tier) for key in slot.stacks} & names.keys() - {slot}:
            names[half] += f" ({spaced(slot)})"
    if cursor.slot not in names:  # half of a long box, or another tab has changed the plan
        cell = cursor.slot.stacks[0], cursor.slot.tier
        near = (slot for slot in offered for key in slot.stacks if (key, slot.tier) == cell)
        cursor.slot = next(near, offered[0])
    switch("screen_hand.chosen", names, cursor.slot, "slot", lambda to: cursor.move(*to))


def _slots(view: View, plan: Plan, bays: list[int]) -> list[Slot]:
    """The bays' boxes from the top down, then their free slots."""
    stacks = by_stack(plan.placements)
    taken, free = [], []
    for key, stack in view.voyage.vessel.stacks.items():
        if stack.bay in bays:
            boxes = stacks.get(key, [])
            taken += [slot for _, slot in reversed(boxes)]
            free += [Slot(*key, 2 * (level + 1)) for level in range(len(boxes), stack.tiers)]
    return list(dict.fromkeys(taken + free))
