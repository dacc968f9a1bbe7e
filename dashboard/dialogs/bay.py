"""A bay's cross-section, beside the controls for the chosen box or slot."""

from __future__ import annotations

from functools import partial

from dashboard.dialogs.aboard import offer_correction
from dashboard.dialogs.bay_section import Cursor, show_section
from dashboard.dialogs.by_hand import show_controls
from dashboard.session import Dialog, View, go_to_stage, open_dialog
from solver.domain import Slot, by_stack, shifts
from solver.text import msg


def open_bay(view: View, bay: int, row: int, tier: int | None = None) -> None:
    """With the given slot chosen, by default the stack's top box."""
    boxes = by_stack(view.plan.placements).get((bay, row))
    slot = boxes[-1].slot if boxes and tier is None else Slot(bay, row, tier or 2)
    if view.begun and not view.latest and not view.sailed:  # whatever is done here happens now
        shown = {at: box.id for box, at in view.plan.placements}.get(slot)
        latest = view.voyage.plans_at(view.plan.port)[-1]
        slot = next((at for box, at in latest.placements if box.id == shown), slot)
        go_to_stage(view.voyage, latest.port, latest.stage)
    open_dialog(Dialog(msg("screen_hand.title"), partial(_show, cursor=Cursor(slot)), 1500))


def _show(view: View, cursor: Cursor) -> None:
    def controls() -> None:
        show_controls(view, cursor.slot)
        if view.at_the_quay:
            offer_correction(view, cursor.slot)

    old = (view.compared or view.plan).placements
    changed = {shift.box.id for shift in shifts(old, view.plan.placements)}
    show_section(view, view.drawn, cursor, changed, controls)
