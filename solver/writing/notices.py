"""The warnings and statements that every export carries."""

from __future__ import annotations

from collections.abc import Iterable

from solver.checking import BALANCE_RULES, margins
from solver.domain import Plan, Voyage
from solver.text import Message, msg


def disclaimers(plans: Iterable[Plan]) -> list[Message]:
    """What the plan does not vouch for."""
    dangerous = any(box.dangerous for plan in plans for box, _ in plan.placements)
    return [msg("common.not_stability"), *[msg("common.no_segregation")] * dangerous]


def excess(voyage: Voyage, plan: Plan) -> Message | None:
    """By how much an out-of-limits plan misses each balance."""
    if plan.status != "out-of-limits":
        return None
    fore_aft, across = (
        max(0.0, -margin.margin_kg / 1000)
        for margin in margins(voyage, plan)
        if margin.rule in BALANCE_RULES
    )
    if fore_aft and across:
        return msg("writing.excess_both", fore_aft=fore_aft, across=across)
    if fore_aft:
        return msg("writing.excess_fore_aft", fore_aft=fore_aft)
    return msg("writing.excess_across", across=across)
