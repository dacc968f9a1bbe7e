"""The release of a box that was never held: recorded as new details, but worded as a release."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from solver.domain import Action, Amend, Box, Plan, Release


def released(box: Box) -> Box:
    """Return a box with the status that customs has released it."""
    return replace(box, customs="released")


def listed(plan: Plan | None) -> dict[str, Box]:
    """Return the boxes of a plan's own call, held ones too, by id."""
    return {box.id: box for box in (*plan.booked, *plan.held)} if plan else {}


def as_releases(actions: Iterable[Action], before: Plan | None) -> list[Action]:
    """Restate, for wording only, the new details that say no more than "released"."""
    actions, old = list(actions), listed(before)
    freed = {id for action in actions if isinstance(action, Release) for id in action.ids}
    restated: list[Action] = []
    for action in actions:
        if not isinstance(action, Amend):
            restated.append(action)
            continue
        cleared = [b.id for b in action.boxes if b.id in old and b == released(old[b.id])]
        if others := tuple(box for box in action.boxes if box.id not in cleared):
            restated.append(Amend(others))
        if ids := tuple(id for id in cleared if id not in freed):
            restated.append(Release(ids))
    return restated
