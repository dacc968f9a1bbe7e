"""Which ballast tanks to fill or empty, so that a stowage comes within its limits."""

from __future__ import annotations

from collections.abc import Sequence

from solver.checking.ballast_search import BallastSearch
from solver.checking.condition import tank_contents
from solver.checking.statements import listed
from solver.domain import (
    Leg,
    Placement,
    TankContent,
    Vessel,
    balance,
    by_stack,
    stack_weight_kg,
)
from solver.text import Message, msg


def ballast_advice(vessel: Vessel, placements: Sequence[Placement], leg: Leg) -> Message | None:
    """Say which tanks to fill or empty; None if none is needed, or no way is found."""
    hull, cure = vessel.hull, ballast_cure(vessel, placements, leg)
    if hull is None or cure is None:
        return None
    now, wanted = tank_contents(hull, leg), dict(cure)
    fill, empty, part_fill = [], [], []
    for tank in hull.tanks:
        if (content := wanted.get(tank.name, tank.content_t)) == now[tank.name]:
            continue
        if content == tank.capacity_t:
            fill.append(msg("condition.tank_with", tank=tank.name, t=content))
        elif content == 0:
            empty.append(msg("common.verbatim", text=tank.name))
        else:
            part_fill.append(msg("condition.bring_to", tank=tank.name, t=content))
    steps = [msg("condition.fill", tanks=listed(fill))] if fill else []
    steps += [msg("condition.empty", tanks=listed(empty))] if empty else []
    steps += part_fill
    words = steps.pop()
    while steps:
        words = msg("condition.then", first=steps.pop(), rest=words)
    return msg("condition.ballast_estimate" if hull.estimated else "condition.ballast", steps=words)


def ballast_cure(
    vessel: Vessel, placements: Sequence[Placement], leg: Leg
) -> tuple[TankContent, ...] | None:
    """Return the `Leg.tanks` that bring a stowage within its limits; None as for the advice.

    It changes the fewest tanks that it can find a way with. Among those it prefers full and
    empty tanks, which have no free surface, and then the least water pumped.
    """
    if vessel.hull is None or not _cargo_within_limits(vessel, placements, leg):
        return None
    search = BallastSearch(vessel, vessel.hull, placements, leg)
    filling = search.best_filling()
    return None if filling is None else search.leg_with(filling).tanks


def _cargo_within_limits(vessel: Vessel, placements: Sequence[Placement], leg: Leg) -> bool:
    """Say whether the cargo is on the ship, and within the limits that no ballast changes."""
    stacks, differences = by_stack(placements), balance(vessel, placements)
    if not stacks.keys() <= vessel.stacks.keys():
        return False
    figures = (
        (abs(differences.fore_aft), vessel.fore_aft_limit_kg),
        (abs(differences.port_starboard), vessel.port_starboard_limit_kg),
        (sum(box.weight_kg for box, _ in placements), leg.max_cargo_kg),
        *((slot.level, leg.max_tiers) for _, slot in placements),
        *((stack_weight_kg(boxes), vessel.stacks[key].weight_kg) for key, boxes in stacks.items()),
    )
    return all(limit is None or figure <= limit for figure, limit in figures)
