"""What a plan is within, and what it does not vouch for, in words for screen and print."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.checking import special, stowage
from solver.checking.limits import hull_limits
from solver.checking.margins import margins
from solver.checking.stage import Stage
from solver.domain import EDITION, Box, Plan, Voyage
from solver.text import Message, msg

_MOST_NAMED = 8
# The rules that spare a slot which an earlier stage settled.
_SPARING = (
    stowage.bay_pair,
    stowage.no_floating,
    stowage.twenty_not_on_forty,
    stowage.reefer_plug,
    stowage.forty_five_position,
    stowage.level_stacks,
    special.segregation,
    special.dangerous_position,
    special.no_overstow,
    special.overhang,
)


def limits_held(voyage: Voyage, plan: Plan) -> dict[str, bool]:
    """Say of each limit that the ship and the leg set whether it holds, by the rule's name."""
    held = {limit.rule: limit.within for limit in hull_limits(voyage, plan) if limit.limited}
    held |= {margin.rule: margin.margin_kg >= 0 for margin in margins(voyage, plan)}
    if (tiers := voyage.leg(plan.port).max_tiers) is not None:
        held["leg_tiers"] = all(slot.level <= tiers for _, slot in plan.placements)
    return held


def limits_statement(voyage: Voyage, plan: Plan) -> Message:
    """Name the limits that a plan is within or, if there are any, those that it is outside."""
    if not plan.planned:
        return msg("condition.no_plan")
    hull, held = voyage.vessel.hull, limits_held(voyage, plan)
    if hull and "highest_kg" not in held:
        return msg("condition.no_verdict")
    broken = [rule for rule, holds in held.items() if not holds]
    names = limit_names(broken or list(held) or ["stack_weight"])
    statement = msg("condition.outside" if broken else "condition.within", limits=names)
    return msg("condition.estimate", statement=statement) if hull and hull.estimated else statement


def limit_names(rules: Sequence[str]) -> Message:
    """Word some limits for the middle of a sentence, as in "trim, list and KG"."""
    return listed([msg(f"condition.of_{rule}") for rule in rules])


def listed(items: Sequence[Message]) -> Message:
    """Join one or more items, as in "a, b and c"."""
    words = items[-1]
    for at, item in enumerate(reversed(items[:-1])):
        words = msg("condition.comma" if at else "condition.and", first=item, rest=words)
    return words


def disclaimers(voyage: Voyage, plans: Iterable[Plan] | None = None) -> list[Message]:
    """List what these plans, by default the departures, don't vouch for. The book comes first."""
    plans = tuple(voyage.departures if plans is None else plans)
    boxes = list({box.id: box for plan in plans for box, _ in plan.placements}.values())
    if hull := voyage.vessel.hull:
        notes = [msg("condition.from_estimate" if hull.estimated else "condition.from_book")]
    else:
        notes = [msg("common.not_stability")]
    # Without a hull, a height matters only where a long box may have to lie level on it.
    assumed = sum(box.stated_height_mm is None for box in boxes)
    if assumed and (hull or any(box.teu == 2 for box in boxes)):
        notes.append(msg("condition.assumed_heights", count=assumed))
    return [*notes, *_on_dangerous_goods(voyage, boxes), *_standing_faults(voyage, plans)]


def _on_dangerous_goods(voyage: Voyage, boxes: Sequence[Box]) -> list[Message]:
    dangerous = [box for box in boxes if box.dangerous]
    if not dangerous:
        return []
    if voyage.settings.segregation == "none":
        return [msg("common.no_segregation")]
    notes = [msg("condition.by_class_alone")]
    if unknown := [box.id for box in dangerous if box.unknown_hazard]:
        names = msg("common.verbatim", text=", ".join(unknown[:_MOST_NAMED]))
        if len(unknown) > _MOST_NAMED:
            names = msg("condition.and_more", names=names, count=len(unknown) - _MOST_NAMED)
        notes.append(msg("condition.unknown_class", count=len(unknown), boxes=names))
    return notes


def _standing_faults(voyage: Voyage, plans: Sequence[Plan]) -> list[Message]:
    """Report what the checker spares because it is a fact, or older than the rule."""
    afresh = replace(voyage, sailed=0)
    first_seen: dict[Message, str] = {}
    for plan in plans:
        stage = Stage(afresh, replace(plan, edition=EDITION), None, spares_facts=False)
        for _, problem in (finding for rule in _SPARING for finding in rule(stage)):
            first_seen.setdefault(problem, plan.port)
    notes = [msg("condition.standing", port=at, problem=fault) for fault, at in first_seen.items()]
    if (more := len(notes) - _MOST_NAMED) > 0:
        notes[_MOST_NAMED:] = [msg("condition.more_standing", count=more)]
    return notes
