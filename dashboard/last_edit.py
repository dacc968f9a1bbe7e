"""The two plans that a stage is compared by, and what a change did to the later calls."""

from __future__ import annotations

from dataclasses import replace

from solver.domain import Plan, Shift, Voyage, disturbed, shifts


def plan_before_edit(former: Voyage, voyage: Voyage, plan: Plan) -> Plan | None:
    """Return a call's last plan in the `former` voyage, if an edit has changed it with no stage.

    Its through cargo is as it is now, as that is left to the call that loads it.
    """
    stages, old_stages = voyage.plans_at(plan.port), former.plans_at(plan.port)
    if not (old_stages and old_stages[-1].planned and plan.planned):
        return None
    old = old_stages[-1]
    if plan.stage > old.stage and stages[old.stage].placements == old.placements:
        return None  # a change came on top of the plan, and its own stage tells of it
    same_changes = [e.actions for e in former.events] == [e.actions for e in voyage.events]
    if same_changes and _methods(former) != _methods(voyage):
        return None  # another method is judged as the first was, by what it changes at each stage
    passing = {box.id for box, _ in plan.placements} - {box.id for box, _ in plan.stowed}
    passing -= {box.id for box, _ in old.stowed}
    arrived = {box.id for box, _ in voyage.arriving(plan.port)} - passing
    own = {*old.stowed, *(p for p in old.placements if p.box.id in arrived)}
    placements = (
        *(p for p in old.placements if p in own),
        *(p for p in plan.placements if p.box.id in passing),
    )
    return replace(old, placements=placements) if shifts(placements, plan.placements) else None


def shifts_by_edit(former: Voyage, voyage: Voyage, plan: Plan) -> list[Shift]:
    """List the boxes that a call's last plan stows otherwise than the `former` voyage did."""
    old = plan_before_edit(former, voyage, plan)
    return shifts(old.placements, plan.placements) if old else []


def later_shifts(former: Voyage | None, voyage: Voyage, plan: Plan) -> list[Shift] | None:
    """List how a stage's change, or the last edit, alters what will sail from the later calls.

    None if that isn't known: a stage foresees their bookings, but not the changes entered there.
    """
    later, before = voyage.ports[voyage.ports.index(plan.port) + 1 : -1], voyage.before(plan)
    if not later:
        return None
    whole = former and all(own.finished and own.plans[-1].planned for own in (former, voyage))
    if former and whole and former.ports == voyage.ports and _made_by_edit(former, voyage, plan):
        pairs = ((former.last_plan(port), voyage.last_plan(port)) for port in later)
        return [
            shift._replace(box=replace(shift.box, origin=new.port))
            for old, new in pairs
            for shift in shifts(old.stowed, new.stowed)
        ]
    if not (before and before.forecast) or any(map(voyage.events_at, later)):
        return None
    return disturbed(before, plan)


def _made_by_edit(former: Voyage, voyage: Voyage, plan: Plan) -> bool:
    """Say whether a plan is a call's latest, and the last edit was at that call or before it."""
    old = former.plans_at(plan.port)
    changed = not old or (old[-1].stage, old[-1].placements) != (plan.stage, plan.placements)
    return changed and plan.stage == len(voyage.events_at(plan.port))


def _methods(voyage: Voyage) -> list[object]:
    return [voyage.settings.method, *(event.method for event in voyage.events)]
