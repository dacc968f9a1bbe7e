"""Tiny plans worked by hand, on a ship of 4 bays, 2 rows and 3 tiers calling at A, B, C and D."""

from dataclasses import replace

from solver.checking import check_plan
from solver.domain import Box, Event, Placement, Plan, Slot, Vessel, Voyage, figures, reslotted

SHIP = Vessel("Tiny", 4, 2, 3, 45_000, 100_000, 100_000)


def box(name, flow="AC", t=10, ft=20, **details):
    return Box(name, flow[0], flow[1], round(t * 1000), ft, **details)


def slot(position):
    return Slot(int(position[:2]), int(position[2:4]), int(position[4:]))


def plan(stowage, port="A", after=None, **details):
    """`stowage` pairs each box with its position; `after` is the port's previous stage."""
    placements = tuple(Placement(b, slot(position)) for b, position in stowage)
    f1, f2, moved = figures(after.placements if after else None, placements)
    stage = after.stage + 1 if after else 0
    counts = {"f1": f1, "f2": f2, "moved": moved}
    counts["reslotted"] = reslotted(after.placements if after else None, placements)
    return Plan(port, stage, **{"status": "feasible", "placements": placements} | counts | details)


def voyage(*plans, actions=(), ship=SHIP, **details):
    """Books what each port's first plan lists; `actions` start the last plan's stage."""
    booked = {b.id: b for p in plans if p.stage == 0 for b in (*p.booked, *p.held)}
    events = tuple(
        Event(p.port, tuple(actions) if p is plans[-1] else ()) for p in plans if p.stage
    )
    return replace(
        Voyage(ship, tuple("ABCD"), tuple(booked.values()), events, plans=plans), **details
    )


def broken(*plans, **details):
    """The rules that the last plan breaks, each with its size."""
    found = check_plan(voyage(*plans, **details), plans[-1])
    assert all(v.message.text("en") != v.message.text("zh") for v in found)
    return [(v.rule, v.size) for v in found]
