"""New details for a box: what they change, and how a release by customs is recorded."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.domain import Action, Amend, Box, Plan, Release
from solver.text import Message, msg

_CUSTOMS = {
    "released": "screen_change.status_released",
    "pending": "screen_change.status_pending",
    "inspection": "screen_change.status_inspection",
}


def awaits_release(box: Box) -> bool:
    """Say whether its list calls a box not yet released, or selected for inspection."""
    return box.customs in ("pending", "inspection")


def releasing(boxes: Sequence[Box], plan: Plan) -> list[Action]:
    """Return the actions that end these boxes' holds, and their wait for customs."""
    held = {box.id for box in plan.held}
    actions: list[Action] = []
    if cleared := tuple(_released(box) for box in boxes if awaits_release(box)):
        actions.append(Amend(cleared))
    if freed := tuple(box.id for box in boxes if box.id in held):
        actions.append(Release(freed))
    return actions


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
        cleared = [b.id for b in action.boxes if b.id in old and b == _released(old[b.id])]
        if others := tuple(box for box in action.boxes if box.id not in cleared):
            restated.append(Amend(others))
        if ids := tuple(id for id in cleared if id not in freed):
            restated.append(Release(ids))
    return restated


def differences(old: Box, new: Box) -> list[Message]:
    """Word each detail that differs, as in "10500 kg → 25500 kg"."""
    pairs = zip(_details(old), _details(new), strict=True)
    changed = [msg("screen_change.becomes", old=was, new=now) for was, now in pairs if was != now]
    return changed or [msg("screen_change.other_details")]


def _details(box: Box) -> tuple[str | Message, ...]:
    reefer = msg("screen.reefer" if box.reefer else "screen_change.no_reefer")
    if box.temperature:
        reefer = msg("screen.reefer_at", temperature=box.temperature.label)
    dangerous = msg("screen.dangerous_class", code=box.dangerous)
    return (
        f"{box.weight_kg} kg",
        f"{box.length_ft}′ {box.size_type}".strip(),
        box.destination,
        dangerous if box.dangerous else msg("screen_change.not_dangerous"),
        reefer,
        msg("screen.empty_box" if box.empty else "screen_change.laden"),
        msg(_CUSTOMS.get(box.customs, "screen_change.no_status")),
    )


def _released(box: Box) -> Box:
    return replace(box, customs="released")
