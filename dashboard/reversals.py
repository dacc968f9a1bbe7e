"""A revised list's stale statuses, set apart so that the planner can drop each alone."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from solver.domain import Action, Amend, Box, Hold, Plan, Release
from solver.writing.releases import listed


class Reversal(NamedTuple):
    """A hold that undoes a later release, or a release that undoes a later hold."""

    id: str
    holds: bool
    restated: Box | None  # the box with the list's status, if that differs


def set_apart(
    actions: Iterable[Action], stale: Mapping[str, bool], before: Plan
) -> tuple[list[Action], list[Reversal]]:
    """Take the stale statuses out of a list's actions. Their boxes' other corrections stay."""
    old, restated, rest = listed(before), dict[str, Box](), list[Action]()
    for action in actions:
        if isinstance(action, Hold | Release):
            if ids := tuple(id for id in action.ids if id not in stale):
                rest.append(replace(action, ids=ids))
        elif isinstance(action, Amend):
            boxes = {box.id: box for box in action.boxes}
            for id in boxes.keys() & stale.keys():
                if boxes[id].customs != old[id].customs:
                    restated[id] = replace(old[id], customs=boxes[id].customs)
                    boxes[id] = replace(boxes[id], customs=old[id].customs)
            if corrected := tuple(box for id, box in boxes.items() if box != old[id]):
                rest.append(replace(action, boxes=corrected))
        else:
            rest.append(action)
    return rest, [Reversal(id, holds, restated.get(id)) for id, holds in stale.items()]


def reversing(reversals: Collection[Reversal]) -> list[Action]:
    """Return the actions that carry these reversals out."""
    actions: list[Action] = []
    if restated := tuple(each.restated for each in reversals if each.restated):
        actions.append(Amend(restated))
    if held := tuple(each.id for each in reversals if each.holds):
        actions.append(Hold(held))
    if freed := tuple(each.id for each in reversals if not each.holds):
        actions.append(Release(freed))
    return actions
