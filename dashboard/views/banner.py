"""A plan's verdict as a coloured band."""

from __future__ import annotations

from dashboard.phrases import verdict
from dashboard.widgets import ht
from solver.domain import Plan
from solver.text import Message


def banner(
    plan: Plan, lines: list[Message], tag: Message | None = None, warning: Message | None = None
) -> str:
    broken = plan.status not in ("optimal", "feasible")
    kind, sign = ("bad", "✕") if broken else ("warn", "!") if plan.ashore else ("good", "✓")
    why = plan.cause or (plan.ashore[0].reason if plan.ashore else None)
    text = "".join(f'<p class="rs-cut" title="{ht(line)}">{ht(line)}</p>' for line in lines)
    text += f"<p>{ht(why)}</p>" if why else ""
    text += f'<p class="rs-downriver">{ht(warning)}</p>' if warning else ""
    return (
        f'<div class="rs-verdict rs-{kind}" role="status" data-stage="{plan.stage}"><i>{sign}</i>'
        f"<div><b>{ht(verdict(plan))}</b>{text}</div><small>{ht(tag) if tag else ''}</small></div>"
    )
