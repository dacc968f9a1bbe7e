"""A random customs inspection, for trying a plan out."""

from __future__ import annotations

from random import Random

from solver.domain import Action, Event, Hold, InputError, Plan, Release, Remove, Voyage
from solver.text import msg

_MOST_HELD, _MOST_RELEASED = 4, 2


def random_inspection(voyage: Voyage, plan: Plan, seed: int = 0) -> Event:
    """Hold a few of the port's boxes, and perhaps release some. The same seed, the same event."""
    rng = Random(f"{seed}/{voyage.ports.index(plan.port)}/{plan.stage}")
    boxes = sorted(plan.booked, key=lambda box: box.id)
    if any(box.foreign is not None for box in (*boxes, *plan.held)):
        boxes = [box for box in boxes if box.foreign]
    drawn = rng.sample(boxes, min(len(boxes), rng.randint(1, _MOST_HELD)))
    freed = rng.sample(plan.held, min(len(plan.held), rng.randint(not drawn, _MOST_RELEASED)))
    if not drawn and not freed:
        raise InputError(msg("voyage.nothing_to_inspect", port=plan.port))

    # Boxes with nothing to tell them apart fall by count, so that the solver may choose.
    by_count = [box for box in drawn if not box.numbered and box.foreign is None]
    named = tuple(box.id for box in drawn if box not in by_count)
    sorts = [(box.destination, box.weight_kg, box.length_ft) for box in by_count]
    actions: list[Action] = [
        Remove(to, sorts.count((to, kg, length)), weight_kg=kg, length_ft=length)
        for to, kg, length in dict.fromkeys(sorts)
    ]
    if named:
        actions.append(Hold(named))
    if freed:
        actions.append(Release(tuple(box.id for box in freed)))
    return Event(plan.port, tuple(actions))
