"""Short ways to write small voyages, and seeded random ones."""

from dataclasses import replace
from itertools import count

from solver.domain import (
    Add,
    Amend,
    Block,
    Box,
    Event,
    Hold,
    Leg,
    MarkLoaded,
    Move,
    Pin,
    Release,
    Remove,
    Replan,
    Settings,
    Slot,
    StackException,
    Swap,
    Tidy,
    Vessel,
    Voyage,
)
from solver.planning import plan_voyage

_numbers = count(1)


def ship(bays, rows, tiers, stack=100, fore_aft=1000, across=1000, **extras):
    """Limits in tonnes."""
    return Vessel("Test", bays, rows, tiers, stack * 1000, fore_aft * 1000, across * 1000, **extras)


def box(name, flow, tonnes, length=20, **extras):
    return Box(name, flow[0], flow[1], round(tonnes * 1000), length, **extras)


def counted(flow, *tonnes):
    return [box(f"BOX-{next(_numbers):05d}", flow, t, numbered=False) for t in tonnes]


def voyage(vessel, ports, boxes, *events, legs=(), **settings):
    """An event is a port and its actions."""
    made = tuple(Event(port, tuple(actions)) for port, *actions in events)
    return Voyage(vessel, tuple(ports), tuple(boxes), made, Settings(**settings), tuple(legs))


def planned(*args, **kwargs):
    return plan_voyage(voyage(*args, **kwargs))


def slots(plan):
    return {box.id: slot for box, slot in plan.placements}


def ashore(plan):
    return {box.id: reason for box, reason in plan.ashore}


def random_ship(rng, most_bays=5, most_rows=3, most_tiers=4, fittings=True):
    bays, rows = rng.randint(2, most_bays), rng.randint(1, most_rows)
    tiers = rng.randint(2, most_tiers)
    plain = ship(bays, rows, tiers, rng.randint(13, 22) * tiers, *rng.choices([8, 20, 40], k=2))
    odd = [
        StackException(
            bay,
            row,
            rng.choice([None, None, 0, 1, tiers + 1]),
            rng.choice([None, 30_000]),
            rng.choice([None, 1, 2]) if fittings else None,
            rng.random() < 0.7 if fittings else None,
        )
        for bay, row in plain.stacks
        if rng.random() < 0.3
    ]
    if all(e.tiers == 0 for e in odd):
        odd = []
    return replace(plain, exceptions=tuple(odd), allows_45=fittings and rng.random() < 0.3)


def random_box(rng, name, ports, at):
    numbered = rng.random() < 0.8
    return Box(
        name if numbered else f"BOX-{name}",
        ports[at],
        rng.choice(ports[at + 1 :]),
        rng.randint(2_200, 30_000) if numbered else rng.choice([7_000, 14_000]),
        rng.choices([20, 40, 45], [10, 10, 1])[0],
        numbered,
        priority=rng.choice([0, 0, 0, 1, 5]),
        reefer=rng.random() < 0.08,
        on_hold=rng.random() < 0.03,
    )


def random_voyage(rng, vessel, ports="ABCD", full=0.8):
    boxes = []
    for at in range(len(ports) - 1):
        while sum(b.teu for b in boxes if b.destination > ports[at]) < full * vessel.teu:
            boxes.append(random_box(rng, f"N{len(boxes)}", ports, at))
    legs = [
        Leg(port, rng.choice([None, vessel.tiers - 1]), rng.choice([None, vessel.teu * 9_000]))
        for port in ports[:-1]
        if rng.random() < 0.25
    ]
    method = rng.choice(["ma-fixed", "ma-random", "spm"])
    return voyage(vessel, ports, boxes, legs=legs, method=method)


def random_action(rng, trip, plan):
    """Anything that a planner could ask for next; it may well be refused."""
    new = random_box(
        rng, f"X{len(trip.events)}-{rng.randrange(10**6)}", trip.ports, trip.ports.index(plan.port)
    )
    if not plan.booked:
        return Add((new,))
    one, other = rng.choice(plan.booked), rng.choice(plan.booked)
    (bay, row), stack = rng.choice(list(trip.vessel.stacks.items()))
    slot = Slot(bay, row, 2 * rng.randint(1, stack.tiers))
    changed = rng.choice(["weight_kg", "destination", "length_ft", "reefer", "priority"])
    return rng.choice(
        [
            *[Add((new,))] * 3,
            *[Hold((one.id,))] * 3,
            Release((rng.choice(plan.held).id,)) if plan.held else Replan(),
            Remove(one.destination, 1) if not one.numbered else Replan(),
            Amend((replace(one, **{changed: getattr(new, changed)}),)),
            Pin((one.id,), on=rng.random() < 0.8),
            MarkLoaded((one.id,), on=rng.random() < 0.8),
            Block((slot,), on=rng.random() < 0.8),
            Move(one.id, slot),
            Swap(one.id, other.id),
            Tidy(),
        ]
    )
