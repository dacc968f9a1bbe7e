"""Voyages that plan in a blink."""

from functools import cache

from solver.domain import SHIPS, Box, Event, Hold, Voyage, fresh_ids
from solver.planning import plan_voyage
from solver.reading import load_vessel, read_bookings

PORTS = ("Chongqing", "Wuhan", "Shanghai")
HULL_BOOKINGS = "container,origin,destination,size_type,weight_kg,inspection_risk\n" + "".join(
    f"UNIT-{n:02d},{route},{'45G1' if n % 3 else '22G1'},{28_000 - 600 * n},{0.5 * (n % 5 == 0)}\n"
    for n, route in enumerate(
        ["Basel,Rotterdam"] * 14 + ["Basel,Mainz"] * 4 + ["Mainz,Rotterdam"] * 4
    )
)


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


@cache
def hull_voyage():
    """HULL_BOOKINGS on a canal ship with a hull."""
    boxes = read_bookings(HULL_BOOKINGS.encode(), "list.csv").boxes
    return plan_voyage(Voyage(load_vessel("Canal86"), ("Basel", "Mainz", "Rotterdam"), boxes))


def slots(plan):
    return {box.id: slot for box, slot in plan.placements}
