"""A plan's verdict as a coloured band."""

from __future__ import annotations

from collections import defaultdict

from dashboard.phrases import tonnes, verdict
from dashboard.widgets import ht
from solver.checking import chance_in_words, chances, limit_names, limits_statement
from solver.domain import Box, Plan, Voyage
from solver.text import Message, msg
from solver.writing.tank_work import ballast_statement

_OF_THE_BOX = ("short", "over", "weight", "teu")  # values of a reason
_LIKELY = 0.9  # better chances are left to the loading condition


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
    for line in filter(None, (_thinnest_chance(voyage, plan), warning)):
        text += f'<p class="rs-downriver">{ht(line)}</p>'
    if plan.planned:
        book = ht("screen.book_governs" if hull else "screen.no_stability")
        text += f'<p class="rs-fine">{ht(limits_statement(voyage, plan))} {book}</p>'
        if ballast := ballast_statement(voyage, plan.port):
            text += f'<p class="rs-fine rs-cut rs-ballast" title="{ht(ballast)}">{ht(ballast)}</p>'
    return (
        f'<div class="rs-verdict rs-{kind}" role="status" data-stage="{plan.stage}"><i>{sign}</i>'
        f"<div><header><b>{ht(title)}</b><small>{ht(tag) if tag else ''}</small></header>"
        f"{text}</div></div>"
    )


def _thinnest_chance(voyage: Voyage, plan: Plan) -> Message | None:
    """Warn of the limit that weights within the tolerance are likeliest to break."""
    odds = chances(voyage, plan) if plan.within_limits else {}
    rule = min(odds, key=odds.__getitem__, default=None)
    if rule is None or odds[rule] >= _LIKELY:
        return None
    chance = chance_in_words(odds[rule])
    return msg("screen_loading.thin_chance", limit=limit_names([rule]), chance=chance)


def _commonest_reason(plan: Plan) -> Message | None:
    alike: dict[object, list[tuple[Box, Message]]] = defaultdict(list)
    for box, reason in plan.ashore:
        alike[_cause(reason)].append((box, reason))
    if not (most := max(alike.values(), key=len, default=None)):
        return None
    _, reason = min(most, key=lambda entry: entry[0].weight_kg)
    if all(other == reason for _, other in most):
        return msg("screen.ashore_because", count=len(most), reason=reason)
    weight = tonnes(sum(box.weight_kg for box, _ in most))
    return msg("screen.ashore_alike", count=len(most), weight=weight, reason=reason)


def _cause(reason: Message) -> tuple[object, ...]:
    """Reduce a reason to what it says of the ship, without the box's own figures."""
    values = (entry for entry in reason.values if entry[0] not in _OF_THE_BOX)
    return reason.key, *(_cause(v) if isinstance(v, Message) else v for _, v in values)
