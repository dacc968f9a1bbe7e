"""What a voyage's last edit did to a call's slots, where no new stage accounts for it."""

from __future__ import annotations

from solver.domain import Plan, Shift, Voyage, shifts


def shifts_by_edit(former: Voyage, voyage: Voyage, plan: Plan) -> list[Shift]:
    """List the boxes that a call's last plan stows otherwise than the `former` voyage did.

    Through cargo is left to the call that loads it.
    """
    stages, old_stages = voyage.plans_at(plan.port), former.plans_at(plan.port)
    if not (old_stages and old_stages[-1].planned and plan.planned):
        return []
    old = old_stages[-1]
    if plan.stage > old.stage and stages[old.stage].placements == old.placements:
        return []  # a change came on top of the plan, and its own stage tells of it
    handled = {box.id for box, _ in (*plan.stowed, *old.stowed)} - plan.loaded
    handled -= {box.id for box, _ in plan.placements} - {box.id for box, _ in plan.stowed}
    return [shift for shift in shifts(old.placements, plan.placements) if shift.box.id in handled]
