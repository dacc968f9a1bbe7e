"""Boxes, plans and events in a planner's words, as messages that have no language yet."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from dashboard.amendments import OVERHANGS, differences
from solver.domain import (
    Action,
    Add,
    Amend,
    Block,
    Box,
    Cancel,
    Event,
    Hold,
    Land,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Method,
    Move,
    Pin,
    Plan,
    Release,
    Remove,
    Replan,
    Restow,
    Rules,
    Slot,
    StackChange,
    Swap,
    Tidy,
    Voyage,
)
from solver.text import Message, chained, msg
from solver.text import tonnes as in_tonnes
from solver.writing.releases import as_releases, listed

METHODS: dict[Method, str] = {"ma-fixed": "MA_Fixed", "ma-random": "MA_Random", "spm": "SPM"}
RULES: dict[Rules, Message] = {
    "practical": msg("screen.rules_practical"),
    "paper": msg("screen.rules_paper"),
}
_STATUS = {
    "optimal": msg("screen.status_optimal"),
    "feasible": msg("screen.status_feasible"),
    "out-of-limits": msg("screen.status_closest"),
    "infeasible": msg("screen.status_infeasible"),
    "timeout": msg("screen.status_timeout"),
}
WEIGHT_CLASSES = {
    "light": msg("common.light"),
    "medium": msg("common.medium"),
    "heavy": msg("common.heavy"),
}
STACK_CHANGES: dict[StackChange, tuple[str, Message]] = {
    "opened": ("+", msg("screen.opened")),
    "emptied": ("−", msg("screen.emptied")),
    "reassigned": ("↔", msg("screen.reassigned")),
    "contents": ("≠", msg("screen.contents")),
}
# The letter on a drawing, and what it stands for.
MARKS = {
    "dangerous": (msg("screen.letter_dangerous"), msg("screen.dangerous")),
    "unknown_class": (msg("screen.letter_unknown_class"), msg("screen.unknown_class")),
    "reefer": (msg("screen.letter_reefer"), msg("screen.reefer")),
    "wide": (msg("screen_reading.letter_wide"), msg("screen_reading.wide")),
    "tank": (msg("screen.letter_tank"), msg("screen.tank")),
    "flat": (msg("screen.letter_flat"), msg("screen.flat")),
    "open_top": (msg("screen.letter_open_top"), msg("screen.open_top")),
    "out_of_gauge": (msg("screen.letter_out_of_gauge"), msg("screen.out_of_gauge")),
    "no_overstow": (msg("screen.letter_no_overstow"), msg("screen.no_overstow")),
    "pinned": (msg("screen.letter_pinned"), msg("screen.pinned")),
    "loaded": (msg("screen.letter_loaded"), msg("screen.loaded")),
    "blocked": (msg("screen.letter_blocked"), msg("screen.blocked")),
}
_NAMED = 3  # more boxes than this are counted, not named


def tonnes(kg: float) -> str:
    """Write a weight in tonnes, to the one decimal that the screen has room for."""
    return in_tonnes(kg, decimals=1)


def metres(length_m: float) -> str:
    return f"{length_m:z.2f}"


def joined(parts: Iterable[Message]) -> Message:
    return chained(parts, "screen.and")


def marks(box: Box, plan: Plan | None) -> list[str]:
    """The keys of MARKS that apply to a box."""
    applies = {
        "dangerous": bool(box.dangerous),
        "unknown_class": box.unknown_hazard,
        "reefer": box.reefer,
        "wide": box.wide,
        box.special_type: bool(box.special_type),
        "out_of_gauge": box.overhang is not None,
        "no_overstow": box.no_overstow,
        "pinned": plan and box.id in plan.pinned,
        "loaded": plan and box.id in plan.loaded,
    }
    return [name for name, on in applies.items() if on]


def box_notes(box: Box, plan: Plan) -> list[Message]:
    """Word all that is special about a box, with its classes, set point and overhang."""
    notes = _cargo_notes(box, plan)
    if box.id in plan.rehandled:
        notes.append(msg("screen_loading.restowed_here"))
    if box.id in plan.heavier_above:
        notes.append(msg("screen.on_lighter"))
    return notes


def _cargo_notes(box: Box, plan: Plan | None = None) -> list[Message]:
    details = {"dangerous": msg("screen.dangerous_class", code=box.dangerous)}
    details["wide"] = msg("sizes.wide", metres=box.width_mm / 1000)
    if box.temperature:
        details["reefer"] = msg("screen.reefer_at", temperature=box.temperature.label)
    if box.overhang:
        excess = ((key, getattr(box.overhang, side)) for side, key in OVERHANGS.items())
        if parts := [msg("screen.overhang", side=msg(key), cm=cm) for key, cm in excess if cm]:
            details["out_of_gauge"] = msg("screen.out_of_gauge_by", excess=_dotted(parts))
    notes = [details.get(mark, MARKS[mark][1]) for mark in marks(box, plan)]
    return notes + [msg("screen.high_cube")] * box.high_cube + [msg("screen.empty_box")] * box.empty


def size_label(box: Box) -> Message:
    return msg("screen.size_high" if box.high_cube else "screen.size", feet=box.length_ft)


def spaced(slot: Slot) -> str:
    """Write a position for a list that is searched: 18 01 02 is also found by 180102."""
    return " ".join(f"{number:02d}" for number in slot)


def origin_name(box: Box) -> str:
    """Name where a box was loaded. A call before this voyage goes by its port's name."""
    return box.origin.removesuffix("#0") or "–"


def box_facts(box: Box) -> Message:
    weight = tonnes(box.weight_kg)
    return msg("screen.box_facts", destination=box.destination, feet=box.length_ft, weight=weight)


def box_in_full(box: Box) -> Message:
    """Word a box's port, size and weight, and all that is special about its cargo."""
    return _dotted([box_facts(box), *_cargo_notes(box)])


def stage_name(stage: int) -> Message:
    return msg("screen.stage_number", stage=stage) if stage else msg("screen.first_plan")


def status(voyage: Voyage, plan: Plan) -> Message:
    """Say what is proven of a plan, in words that a gap beside them doesn't contradict."""
    if plan.status != "optimal" or plan.edition == 1:
        return _STATUS[plan.status]
    if voyage.settings.rules == "paper":
        if plan.gap1 or plan.gap2:
            return msg("screen.status_weighed" if plan.stage else "screen.status_above_bound")
    elif plan.stage and Tidy() not in voyage.events_at(plan.port)[plan.stage - 1].actions:
        return msg("screen.status_fewest")
    return _STATUS[plan.status]


def verdict(plan: Plan) -> Message:
    """A few words on whether the plan can sail as it is."""
    if plan.status == "infeasible":
        return msg("screen.verdict_infeasible")
    if plan.status == "timeout":
        return msg("screen.verdict_timeout")
    within = plan.status != "out-of-limits"
    limits = msg("screen.within_limits") if within else msg("screen.out_of_limits")
    if plan.ashore:
        return msg("screen.verdict_ashore", limits=limits, count=len(plan.ashore))
    if plan.held:
        key = "screen.verdict_held" if within else "screen.verdict_only_held"
        return msg(key, limits=limits, count=len(plan.held))
    return msg("screen.verdict_aboard", limits=limits)


def event_summary(event: Event, before: Plan | None = None) -> Message:
    """Sum up an event. With the plan `before` it, say what new details change."""
    parts = action_summaries(event.actions, before)
    if len(parts) > _NAMED + 1:
        parts[_NAMED:] = [msg("screen.more_actions", count=len(parts) - _NAMED)]
    return joined(parts) if parts else msg("screen.no_difference")


def event_at_its_port(event: Event) -> Message:
    return msg("screen_change.at_port", port=event.port, what=event_summary(event))


def action_summaries(actions: Iterable[Action], before: Plan | None) -> list[Message]:
    own = merged(as_releases(actions, before))
    # Beside another mark, this one only says that the open lifts off stay open.
    news = [a for a in own if not isinstance(a, MarkTakenOff) or a.on]
    return [_summary(action, before) for action in news or own]


def corrections(boxes: Iterable[Box], before: Plan | None) -> list[Message]:
    """Name each box with what its new details change, and say if it is loaded already."""
    old, lines = listed(before), []
    for box in boxes:
        line = msg("common.verbatim", text=box.id)
        if before and box.id in old:
            aboard = [msg("screen_change.already_aboard")] * (box.id in before.loaded)
            what = _dotted(differences(old[box.id], box) + aboard)
            line = msg("screen_change.box_with", box=box.id, what=what)
        lines.append(line)
    return lines


def merged(actions: Iterable[Action]) -> list[Action]:
    """A changes file has an action for each row; a planner thinks of "hold these four"."""
    result: list[Action] = []
    for action in actions:
        match result[-1:], action:
            case [Hold(ids)], Hold(more):
                result[-1] = Hold(ids + more)
            case [Release(ids)], Release(more):
                result[-1] = Release(ids + more)
            case [Cancel(ids)], Cancel(more):
                result[-1] = Cancel(ids + more)
            case [Add(boxes)], Add(others) if all(box.numbered for box in boxes + others):
                result[-1] = Add(boxes + others)
            case _:
                result.append(action)
    return result


def _summary(action: Action, before: Plan | None) -> Message:
    match action:
        case Add(boxes):
            return _added(boxes)
        case Remove():
            return _removed(action)
        case Amend(boxes) if len(boxes) <= _NAMED:
            return msg("screen.did_amend", boxes=joined(corrections(boxes, before)))
        case Amend(boxes):
            return msg("screen.did_amend", boxes=_named([box.id for box in boxes]))
        case Hold(ids):
            return msg("screen.did_hold", boxes=_named(ids))
        case Release(ids):
            return msg("screen.did_release", boxes=_named(ids))
        case Cancel(ids):
            return msg("screen.did_cancel", boxes=_named(ids))
        case LoadedAt(name, slot):
            return msg("screen.did_load_at", box=name, slot=str(slot))
        case Land(ids):
            return msg("screen.did_land", boxes=_named(ids))
        case Restow(ids):
            return msg("screen.did_restow", boxes=_named(ids))
        case Pin(ids, on):
            return msg("screen.did_pin" if on else "screen.did_unpin", boxes=_named(ids))
        case MarkLoaded(ids, on):
            return msg("screen.did_load" if on else "screen.did_unload", boxes=_named(ids))
        case MarkTakenOff(ids, on):
            return msg("screen.did_take_off" if on else "screen.did_keep_on", boxes=_named(ids))
        case Block(slots, on):
            where = ", ".join(map(str, slots))
            return msg("screen.did_block" if on else "screen.did_unblock", slots=where)
        case Move(name, slot):
            return msg("screen.did_move", box=name, slot=str(slot))
        case Swap(first, second):
            return msg("screen.did_swap", first=first, second=second)
        case Replan():
            return msg("screen.did_replan")
        case Tidy():
            return msg("screen.did_tidy")


def _named(ids: Sequence[str]) -> str | Message:
    return ", ".join(ids) if len(ids) <= _NAMED else msg("screen.boxes", count=len(ids))


def _added(boxes: Sequence[Box]) -> Message:
    facts, *others = {box_in_full(box) for box in boxes}
    if not others and not any(box.numbered for box in boxes):
        return msg("screen.did_add_count", count=len(boxes), facts=facts)
    names = _named([box.id for box in boxes])
    if not others:
        names = msg("screen_change.box_with", box=names, what=facts)
    elif len(boxes) <= _NAMED and any(map(_cargo_notes, boxes)):
        names = joined(_with_notes(box) for box in boxes)
    return msg("screen.did_add", boxes=names)


def _with_notes(box: Box) -> Message:
    if notes := _cargo_notes(box):
        return msg("screen_change.box_with", box=box.id, what=_dotted(notes))
    return msg("common.verbatim", text=box.id)


def _removed(action: Remove) -> Message:
    facts = [msg("common.verbatim", text=action.destination)]
    if action.length_ft:
        facts.append(msg("screen.feet", feet=action.length_ft))
    if action.weight_class:
        facts.append(WEIGHT_CLASSES[action.weight_class])
    if action.weight_kg:
        facts.append(msg("screen.tonnes", weight=tonnes(action.weight_kg)))
    return msg("screen.did_remove", count=action.count, facts=_dotted(facts))


def _dotted(parts: Iterable[Message]) -> Message:
    return chained(parts, "screen.dotted")
