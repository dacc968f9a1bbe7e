"""Voyages that plan in a blink."""

from functools import cache

from solver.domain import SHIPS, Box, Event, Hold, Voyage, fresh_ids
from solver.planning import plan_voyage

PORTS = ("Chongqing", "Wuhan", "Shanghai")


def counted(*lines):
    """Boxes with no number, from (origin, destination, kilograms, count)."""
    ids = fresh_ids()
    return tuple(
        Box(next(ids), origin, destination, weight, numbered=False)
        for origin, destination, weight, count in lines
        for _ in range(count)
    )


@cache
def numbered_voyage():
    """Both sizes by number, a few boxes by count, and a hold as Chongqing's stage 1."""
    first, second, last = PORTS
    boxes = (
        *(Box(f"LONG{n:07d}", first, last, 20_000 - 500 * n, 40) for n in range(4)),
        *(Box(f"NEAR{n:07d}", first, second, 12_000 - 500 * n) for n in range(6)),
        Box("DANG0000000", first, second, 9_000, dangerous="3"),
        *(Box(f"LATE{n:07d}", second, last, 8_000) for n in range(2)),
        *counted((first, second, 7_000, 3)),
    )
    held = Event(first, (Hold(("NEAR0000005",)),))
    return plan_voyage(Voyage(SHIPS["S1"], PORTS, boxes, (held,)))


def slots(plan):
    return {box.id: slot for box, slot in plan.placements}
