"""What a plan does not vouch for, in words for screen and print."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.checking import dangerous_goods, out_of_gauge, sizes, stowage
from solver.checking.stage import StageToCheck
from solver.domain import EDITION, Box, Plan, Voyage
from solver.domain.facts import unused_restows
from solver.text import Message, msg

_MOST_NAMED = 8  # boxes or faults, after which the rest are only counted
# What each way of segregation checks, and what it doesn't.
SEGREGATION_SCOPES = {
    "imdg": msg("condition.by_class_alone"),
    "adn": msg("adn.scope"),
    "none": msg("common.no_segregation"),
}
# The rules that spare a slot which an earlier stage settled.
_RULES_THAT_SPARE_FACTS = (
    stowage.bay_pair,
    stowage.no_floating,
    stowage.twenty_not_on_forty,
    stowage.reefer_plug,
    stowage.forty_five_position,
    sizes.forty_five_room,
    sizes.thirty_with_thirties,
    sizes.wide_abreast,
    stowage.level_stacks,
    dangerous_goods.segregation,
    dangerous_goods.reefer_distance,
    dangerous_goods.dangerous_position,
    out_of_gauge.no_overstow,
    out_of_gauge.overhang,
)


def disclaimers(voyage: Voyage, plans: Iterable[Plan] | None = None) -> list[Message]:
    """List what these plans, by default the departures, don't vouch for. The book comes first."""
    plans = tuple(voyage.departures if plans is None else plans)
    boxes = list({box.id: box for plan in plans for box, _ in plan.placements}.values())
    if hull := voyage.vessel.hull:
        source = "condition.from_estimate" if hull.estimated else "condition.from_book"
        notes = [msg("condition.from_invented" if hull.invented else source)]
    else:
        notes = [msg("common.not_stability")]
    # Without a hull, a height matters only where a long box may have to lie level on it.
    assumed = sum(box.stated_height_mm is None for box in boxes)
    if assumed and (hull or any(box.teu == 2 for box in boxes)):
        notes.append(msg("condition.assumed_heights", count=assumed))
    if (wide := [box.id for box in boxes if box.wide]) and not (hull and hull.hold_width_m):
        key = "sizes.sides_unchecked" if hull else "sizes.widths_unchecked"
        notes.append(msg(key, boxes=_named(wide)))
    for plan in plans:
        if unused := [f"{box.id} ({slot})" for box, slot in unused_restows(voyage, plan)]:
            notes.append(msg("condition.unused_restows", port=plan.port, boxes=_named(unused)))
    return [*notes, *_on_dangerous_goods(voyage, boxes), *_standing_faults(voyage, plans)]


def _named(names: Sequence[str]) -> Message:
    first = msg("common.verbatim", text=", ".join(names[:_MOST_NAMED]))
    more = len(names) - _MOST_NAMED
    return msg("condition.and_more", names=first, count=more) if more > 0 else first


def _on_dangerous_goods(voyage: Voyage, boxes: Sequence[Box]) -> list[Message]:
    """Say how far segregation was checked, and which boxes have no known class."""
    dangerous = [box for box in boxes if box.dangerous]
    if not dangerous:
        return []
    way = voyage.settings.segregation
    notes = [SEGREGATION_SCOPES[way]]
    if way != "none" and (unknown := [box.id for box in dangerous if box.unknown_hazard]):
        key = "adn.unknown_class" if way == "adn" else "condition.unknown_class"
        notes.append(msg(key, count=len(unknown), boxes=_named(unknown)))
    return notes


def _standing_faults(voyage: Voyage, plans: Sequence[Plan]) -> list[Message]:
    """Report what the checker spares because it is a fact, or older than the rule."""
    afresh = replace(voyage, sailed=0)
    first_seen: dict[Message, str] = {}
    for plan in plans:
        stage = StageToCheck(afresh, replace(plan, edition=EDITION), None, spares_facts=False)
        for _, problem in (finding for rule in _RULES_THAT_SPARE_FACTS for finding in rule(stage)):
            first_seen.setdefault(problem, plan.port)
    notes = [msg("condition.standing", port=at, problem=fault) for fault, at in first_seen.items()]
    if (more := len(notes) - _MOST_NAMED) > 0:
        notes[_MOST_NAMED:] = [msg("condition.more_standing", count=more)]
    return notes
