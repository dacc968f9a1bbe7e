"""A plan's verdict as a coloured band."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from dashboard.phrases import tonnes, verdict
from dashboard.widgets import ht
from solver.checking import chance_in_words, chances, disclaimers, limit_names, limits_statement
from solver.domain import Box, LoadedAt, Plan, Voyage, in_the_way
from solver.lifts import remaining_lifts
from solver.text import Message, chained, msg
from solver.writing.quay_report import cautions
from solver.writing.tank_work import ballast_statement

_OF_THE_BOX = ("short", "over", "weight", "teu")  # values of a reason
_LIKELY = 0.9  # better chances are left to the loading condition
_FAULTS_SHOWN = 2  # the rest stand beneath the gauges
_RESTOWS_NAMED = 3


def banner(
    voyage: Voyage,
    plan: Plan,
    what: Message,
    tag: Message | None = None,
    warning: Message | None = None,
    notes: Sequence[Message] | None = None,
) -> str:
    """Write the band. `notes` are the plan's disclaimers, if the caller has them already."""
    notes = disclaimers(voyage, [plan]) if notes is None else notes
    faults = [*faults_in_band(notes), *_forced_restows(voyage, plan)] if plan.planned else []
    faults = _held_aboard(voyage, plan) + faults
    if plan.planned and (beyond := cautions(voyage, plan)):
        faults.append(chained(beyond, "cause.both"))
    broken, hull = not plan.within_limits, voyage.vessel.hull
    amiss = plan.ashore or faults
    kind, sign = ("bad", "✕") if broken else ("warn", "!") if amiss else ("good", "✓")
    title = verdict(plan)
    if hull and hull.estimated and plan.planned:
        title = msg("screen.by_estimate", verdict=title)
    text = f'<p class="rs-cut" title="{ht(what)}">{ht(what)}</p>'
    if why := plan.cause or _commonest_reason(plan):
        text += f'<p class="rs-why">{ht(why)}</p>'
    for line in filter(None, (*faults, _thinnest_chance(voyage, plan), warning)):
        text += f'<p class="rs-downriver">{ht(line)}</p>'
    if plan.planned:
        book = ht("screen.book_governs" if hull else "screen.no_stability")
        book += f" {ht('screen_ship.invented_hull')}" * bool(hull and hull.invented)
        text += f'<p class="rs-fine">{ht(limits_statement(voyage, plan))} {book}</p>'
        if ballast := ballast_statement(voyage, plan.port):
            text += f'<p class="rs-fine rs-cut rs-ballast" title="{ht(ballast)}">{ht(ballast)}</p>'
    return (
        f'<div class="rs-verdict rs-{kind}" role="status" data-stage="{plan.stage}"><i>{sign}</i>'
        f"<div><header><b>{ht(title)}</b><small>{ht(tag) if tag else ''}</small></header>"
        f"{text}</div></div>"
    )


def _held_aboard(voyage: Voyage, plan: Plan) -> list[Message]:
    """The verdict is on the plan. While a held box is in the ship, she can't sail on it."""
    latest = plan.stage == len(voyage.events_at(plan.port))
    if not (plan.planned and plan.held and latest) or plan.port in voyage.ports[: voyage.sailed]:
        return []
    held = {box.id for box in plan.held}
    aboard = [lift.box.id for lift in remaining_lifts(voyage, plan) if lift.box.id in held]
    return [msg("screen_record.held_aboard", count=len(aboard), box=box) for box in aboard[:1]]


def faults_in_band(notes: Sequence[Message]) -> list[Message]:
    """Pick the first facts that break a rule of stacking, and say if there are more."""
    faults = [note for note in notes if note.key == "condition.standing"]
    more = len(faults) > _FAULTS_SHOWN
    return faults[:_FAULTS_SHOWN] + [msg("screen_loading.more_faults")] * more


def _forced_restows(voyage: Voyage, plan: Plan) -> list[Message]:
    """Name the first later call at which boxes must be restowed, unless the plan chose that."""
    misplaced = {a.id for event in voyage.events for a in event.actions if isinstance(a, LoadedAt)}
    aboard = list(plan.placements)
    for port in voyage.ports[voyage.ports.index(plan.port) + 1 : -1]:
        lifted = set(in_the_way(aboard, port))
        if names := sorted(lifted & misplaced if voyage.settings.restows else lifted):
            boxes = ", ".join(names[:_RESTOWS_NAMED]) + " …" * (len(names) > _RESTOWS_NAMED)
            return [msg("screen_loading.forced_restows", port=port, count=len(names), boxes=boxes)]
        aboard = [p for p in aboard if p.box.destination != port and p.box.id not in lifted]
    return []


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
