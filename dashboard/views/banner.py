"""A plan's verdict as a coloured band."""

from __future__ import annotations

from collections import Counter

from dashboard.phrases import verdict
from dashboard.widgets import ht
from solver.domain import Plan
from solver.text import Message, msg


def banner(
    plan: Plan, lines: list[Message], tag: Message | None = None, warning: Message | None = None
) -> str:
    broken = not plan.within_limits
    kind, sign = ("bad", "✕") if broken else ("warn", "!") if plan.ashore else ("good", "✓")
    reasons = Counter(reason for _, reason in plan.ashore)
    why = plan.cause or max(reasons, key=reasons.__getitem__, default=None)
    if why and not plan.cause:
        why = msg("screen.ashore_because", count=reasons[why], reason=why)
    text = "".join(f'<p class="rs-cut" title="{ht(line)}">{ht(line)}</p>' for line in lines)
    text += f"<p>{ht(why)}</p>" if why else ""
    text += f'<p class="rs-downriver">{ht(warning)}</p>' if warning else ""
    return (
        f'<div class="rs-verdict rs-{kind}" role="status" data-stage="{plan.stage}"><i>{sign}</i>'
        f"<div><b>{ht(verdict(plan))}</b>{text}</div><small>{ht(tag) if tag else ''}</small></div>"
    )
