"""New details for a box: what they change, and how a release by customs is recorded."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import Any

from solver.domain import Action, Amend, Box, Plan, Release
from solver.domain.box import Overhang
from solver.text import Message, msg
from solver.writing.releases import listed, released

_CUSTOMS = {
    "released": "screen_change.status_released",
    "pending": "screen_change.status_pending",
    "inspection": "screen_change.status_inspection",
}
OVERHANGS = {
    "height_cm": "screen.over_top",
    "left_cm": "screen.port_short",
    "right_cm": "screen.starboard_short",
    "front_cm": "common.fore",
    "back_cm": "common.aft",
}


def awaits_release(box: Box) -> bool:
    """Say whether its list calls a box not yet released, or selected for inspection."""
    return box.customs in ("pending", "inspection")


def releasing(boxes: Sequence[Box], plan: Plan) -> list[Action]:
    """Return the actions that end these boxes' holds, and their wait for customs."""
    held = {box.id for box in plan.held}
    actions: list[Action] = []
    if cleared := tuple(released(box) for box in boxes if awaits_release(box)):
        actions.append(Amend(cleared))
    if freed := tuple(box.id for box in boxes if box.id in held):
        actions.append(Release(freed))
    return actions


def combined(actions: Iterable[Action], before: Plan) -> list[Action]:
    """Let each file's new details for a box keep what an earlier file corrected."""
    old, changes = listed(before), dict[str, dict[str, Any]]()

    def with_earlier(box: Box) -> Box:
        was, own = old.get(box.id, box), changes.setdefault(box.id, {})
        names = (each.name for each in fields(box) if each.init)
        own |= {name: new for name in names if (new := getattr(box, name)) != getattr(was, name)}
        return replace(box, **own)

    return [
        replace(a, boxes=tuple(map(with_earlier, a.boxes))) if isinstance(a, Amend) else a
        for a in actions
    ]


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
        *(
            msg("screen.overhang", side=msg(key), cm=getattr(box.overhang or Overhang(), side))
            for side, key in OVERHANGS.items()
        ),
        msg("screen.no_overstow" if box.no_overstow else "screen_change.may_be_overstowed"),
        msg("screen.empty_box" if box.empty else "screen_change.laden"),
        msg(_CUSTOMS.get(box.customs, "screen_change.no_status")),
    )
