"""A plan's verdict as a coloured band."""

from __future__ import annotations

from collections import Counter

from dashboard.phrases import verdict
from dashboard.widgets import ht
from solver.checking import limits_statement
from solver.domain import Plan, Voyage
from solver.text import Message, msg


def banner(
    voyage: Voyage,
    plan: Plan,
    what: Message,
    tag: Message | None = None,
    warning: Message | None = None,
) -> str:
    broken, hull = not plan.within_limits, voyage.vessel.hull
    kind, sign = ("bad", "✕") if broken else ("warn", "!") if plan.ashore else ("good", "✓")
    title = verdict(plan)
    if hull and hull.estimated and plan.planned:
        title = msg("screen.by_estimate", verdict=title)
    text = f'<p class="rs-cut" title="{ht(what)}">{ht(what)}</p>'
    if why := plan.cause or _commonest_reason(plan):
        text += f'<p class="rs-why">{ht(why)}</p>'
    if warning:
        text += f'<p class="rs-downriver">{ht(warning)}</p>'
    if plan.planned:
        book = ht("screen.book_governs" if hull else "screen.no_stability")
        text += f'<p class="rs-fine">{ht(limits_statement(voyage, plan))} {book}</p>'
    return (
        f'<div class="rs-verdict rs-{kind}" role="status" data-stage="{plan.stage}"><i>{sign}</i>'
        f"<div><header><b>{ht(title)}</b><small>{ht(tag) if tag else ''}</small></header>"
        f"{text}</div></div>"
    )


def _commonest_reason(plan: Plan) -> Message | None:
    for reason, count in Counter(reason for _, reason in plan.ashore).most_common(1):
        return msg("screen.ashore_because", count=count, reason=reason)
    return None
