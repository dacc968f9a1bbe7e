"""The best plan of a tiny ship, found by trying every stowage on the checker alone.

It shares no code with the search. It suits a voyage in which only the first port loads.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.checking import LIMIT_RULES, check_plan, condition_of, limits_of
from solver.domain import (
    Ashore,
    Box,
    Placement,
    Plan,
    Slot,
    Vessel,
    Voyage,
    balance,
    figures,
    reslotted,
)
from solver.text import msg


class Merit(NamedTuple):
    """The practical priorities in order; lower is better."""

    broken: int
    later_broken: int
    ashore: tuple[int, ...]  # by priority, the highest first
    goal: int  # slot changes in a re-plan; stacks in a first plan without a hull


def _broken(voyage: Voyage, port: str, aboard: Sequence[Placement]) -> int:
    vessel, leg = voyage.vessel, voyage.leg(port)
    tilt, condition = balance(vessel, aboard), condition_of(vessel, aboard, leg)
    sides = (
        (tilt.fore_aft, vessel.fore_aft_limit_kg),
        (tilt.port_starboard, vessel.port_starboard_limit_kg),
    )
    limits = limits_of(vessel.hull, leg, condition) if vessel.hull and condition else []
    unbalanced = sum(limit is not None and abs(kg) > limit for kg, limit in sides)
    return unbalanced + sum(not limit.within for limit in limits)


def _goal(voyage: Voyage, placements: Sequence[Placement], previous: Plan | None) -> int:
    if previous:
        return reslotted(previous.placements, placements)
    return 0 if voyage.low_stow else figures(None, placements)[0]


def _ashore(plan: Plan, left: Sequence[Box]) -> tuple[int, ...]:
    priorities = sorted({box.priority for box in plan.booked}, reverse=True)
    return tuple(sum(box.priority == priority for box in left) for priority in priorities)


def merit(voyage: Voyage, plan: Plan, previous: Plan | None) -> Merit:
    """Rank a plan."""
    broken = [
        _broken(
            voyage, port, [p for p in plan.placements if p.box.destination in voyage.ports[at:]]
        )
        for at, port in enumerate(voyage.ports[:-1], start=1)
    ]
    left = _ashore(plan, [box for box, _ in plan.ashore])
    return Merit(broken[0], sum(broken[1:]), left, _goal(voyage, plan.placements, previous))


def _stowages(
    voyage: Voyage, boxes: Sequence[Box], may_leave: bool
) -> Iterator[tuple[Placement, ...]]:
    """Yield each box in each stack or ashore, piled in each order that could be right."""
    vessel: Vessel = voyage.vessel
    pairs = sorted({(pair, row) for bay, row in vessel.stacks if (pair := vessel.forty_bay(bay))})
    pairs = [p for p in pairs if all(stack in vessel.stacks for stack in Slot(*p, 2).stacks)]
    boxes = sorted(boxes, key=lambda box: (box.teu, -voyage.ports.index(box.destination)))
    homes = [[*[None] * may_leave, *(pairs if box.teu == 2 else vessel.stacks)] for box in boxes]
    for choice in itertools.product(*homes):
        height: Counter[tuple[int, int]] = Counter()
        layers: dict[object, list[Placement]] = {}
        for box, home in zip(boxes, choice, strict=True):
            if home:
                stacks = Slot(home[0], home[1], 2).stacks
                level = 1 + max(height[stack] for stack in stacks)
                dict.update(height, dict.fromkeys(stacks, level))
                layer = layers.setdefault((home, box.destination), [])
                layer.append(Placement(box, Slot(home[0], home[1], 2 * level)))
        if all(height[stack] <= vessel.stacks[stack].tiers for stack in height):
            slots = [slot for layer in layers.values() for _, slot in layer]
            orders = (itertools.permutations([b for b, _ in layer]) for layer in layers.values())
            for order in itertools.product(*orders):
                yield tuple(map(Placement, itertools.chain(*order), slots))


def best_by_enumeration(voyage: Voyage, plan: Plan, previous: Plan | None) -> Merit:
    """Find the merit of the best plan for this plan's boxes."""
    excused, booked = {*LIMIT_RULES, "reported_figures"}, plan.booked
    ids = tuple(box.id for box in booked) if previous else ()
    options = []
    for placements in _stowages(
        voyage, booked, may_leave=any(merit(voyage, plan, previous)[:2]) or bool(plan.ashore)
    ):
        aboard = {box.id for box, _ in placements}
        left = [box for box in booked if box.id not in aboard]
        options.append((_ashore(plan, left), _goal(voyage, placements, previous), placements, left))
    best = None
    for *rest, placements, left in sorted(options, key=lambda option: option[:2]):
        if best and best <= (0, 0, *rest):
            break
        ashore = tuple(Ashore(box, msg("ashore.full", teu=1)) for box in left)
        trial = replace(plan, placements=placements, ashore=ashore, heavier_above=ids)
        found = merit(voyage, trial, previous)
        if best is None or found < best:
            violations = check_plan(voyage, trial, previous)
            best = found if all(v.rule in excused for v in violations) else best
    assert best is not None
    return best
