"""A small voyage planned by hand, with one of everything that an export must show."""

from dataclasses import replace

from solver.domain import (
    Add,
    Ashore,
    Block,
    Box,
    Event,
    Hold,
    Leg,
    MarkLoaded,
    Move,
    Placement,
    Plan,
    Remove,
    Slot,
    StackException,
    Vessel,
    Voyage,
    figures,
    reslotted,
)
from solver.text import msg

PORTS = ("Chongqing", "Wuhan", "Shanghai")


def worked(ports=PORTS, ship="Test Barge", number="CSQU3054383", across_kg=40_000):
    """With `across_kg` under 14,000 both departures are out of limits; `number` is the reefer's."""
    first, second, last = ports
    shape = (StackException(7, 2, tiers=2),)
    vessel = Vessel(ship, 4, 2, 3, 60_000, 70_000, across_kg, shape, plugs=1, allows_45=True)
    reefer = Box(number, first, last, 24_000, 40, size_type="45R1", reefer=True, verified=True)
    long = Box("TSTU0000045", first, second, 4_500, 45, size_type="L5G1", empty=True)
    held = Box("TSTU0000010", first, last, 20_000, size_type="22G1", foreign=True)
    risky = Box("TSTU0000020", first, last, 12_000, size_type="22G1", dangerous="3", priority=2)
    spare = Box("BOX-0001", first, second, 7_000, numbered=False)
    late = Box("BOX-0002", first, second, 14_000, numbered=False)
    local = Box("TSTU0000030", second, last, 9_000, size_type="22G1")
    giant = Box("TSTU0000099", second, last, 65_000, size_type="22G1")
    plans = []

    def stage(port, stowage, **details):
        placements = tuple(Placement(box, Slot(*at)) for box, at in stowage.items())
        before = plans[-1] if plans and plans[-1].port == port else None
        f1, f2, moved = figures(before.placements if before else None, placements)
        across = sum(box.weight_kg * (-1) ** slot.row for box, slot in placements)
        status = "optimal" if abs(across) <= across_kg else "out-of-limits"
        at = before.stage + 1 if before else 0
        plan = Plan(port, at, status, placements, f1=f1, f2=f2, moved=moved, seconds=0.25, lbm1=3)
        changed = reslotted(before.placements if before else None, placements)
        plans.append(replace(plan, reslotted=changed, **details))

    pair = {reefer: (2, 1, 2), long: (2, 1, 4)}
    start = pair | {held: (5, 2, 2), risky: (5, 2, 4), spare: (7, 1, 2)}
    stage(first, start)
    stage(first, start, loaded=frozenset({held.id, risky.id}))
    shut = {"blocked": frozenset({Slot(1, 2, 2)})}
    after = {"held": (held,), **shut}
    stage(first, pair | {risky: (5, 2, 2), late: (7, 1, 2)}, restows=(risky.id,), **after)
    stage(first, pair | {risky: (5, 2, 2), late: (5, 1, 2)}, pinned=frozenset({late.id}), **after)
    too_heavy = (Ashore(giant, msg("common.verbatim", text="Heavier than any stack allows.")),)
    stage(second, {reefer: (2, 1, 2), risky: (5, 2, 2), local: (7, 1, 2)}, ashore=too_heavy, **shut)
    customs = (Hold((held.id,)), Remove(second, 1, "light"), Add((late,)), Block((Slot(1, 2, 2),)))
    events = (
        Event(first, (MarkLoaded((risky.id,)),)),
        Event(first, customs, "spm"),
        Event(first, (Move(late.id, Slot(5, 1, 2)),)),
    )
    bookings = (reefer, long, held, risky, spare, local, giant)
    legs = (Leg(second, 2, 56_000),)
    return Voyage(
        vessel, ports, bookings, events, legs=legs, plans=tuple(plans), tolerance_kg=4_000
    )
