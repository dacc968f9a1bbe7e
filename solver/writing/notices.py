"""The warning that every export of a plan out of limits carries."""

from __future__ import annotations

from solver.checking import BALANCE_RULES, hull_limits, margins
from solver.checking.statements import listed
from solver.domain import Plan, Voyage
from solver.text import Message, msg


def excess(voyage: Voyage, plan: Plan) -> Message | None:
    """Say by how much an out-of-limits plan misses its limits."""
    if plan.status != "out-of-limits":
        return None
    over = {margin.rule: max(0.0, -margin.margin_kg / 1000) for margin in margins(voyage, plan)}
    fore_aft, across = (over.get(rule, 0.0) for rule in BALANCE_RULES)
    if outside := [limit for limit in hull_limits(voyage, plan) if not limit.within]:
        misses = [
            msg("writing.miss", label=limit.label, reading=limit.reading, band=limit.band)
            for limit in outside
        ]
        misses += (
            msg("writing.miss_weight", label=msg(f"condition.{rule}"), t=over[rule])
            for rule in BALANCE_RULES
            if over.get(rule)
        )
        estimated = voyage.vessel.hull and voyage.vessel.hull.estimated
        key = "writing.excess_estimate" if estimated else "writing.excess_hull"
        return msg(key, misses=listed(misses))
    if fore_aft and across:
        return msg("writing.excess_both", fore_aft=fore_aft, across=across)
    if fore_aft:
        return msg("writing.excess_fore_aft", fore_aft=fore_aft)
    return msg("writing.excess_across", across=across) if across else None
