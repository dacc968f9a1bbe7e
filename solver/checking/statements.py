"""Which limits a plan is within, in words for screen and print."""

from __future__ import annotations

from collections.abc import Sequence

from solver.checking.limits import hull_limits
from solver.checking.margins import margins
from solver.domain import Plan, Voyage
from solver.text import Message, msg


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
