"""Voyages for ships with a hull: the stored ones, and more from a generator."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from pathlib import Path
from random import Random

from solver.domain import Action, Add, Box, Event, Hold, Leg, Release, Remove, Vessel, Voyage
from solver.reading import load_vessel, load_voyage

STORED = Path(__file__).with_name("rivers")
SHIPS = "Canal86", "Rhine110", "Rhine135", "Yangtze110"
# The share of the slots that is booked on each leg, and the mean weight of a laden 20, in tonnes.
LOADS = {
    "light": (0.55, 11),
    "mixed": (0.78, 17),
    "full": (0.9, 15),
    "heavy": (0.8, 23),
    "bridge": (0.62, 17),
    "shoal": (0.7, 18),
}
RISKY_SHARE, RISK = 0.15, 0.3
_KG_ROOM_M = 0.25  # cargo is booked only while the lowest conceivable KG leaves this much
_DRAUGHT_ROOM_M = 0.05


@cache
def _index() -> dict[str, dict[str, str]]:
    with (STORED / "index.csv").open(encoding="utf-8", newline="") as index:
        return {row["case"]: row for row in csv.DictReader(index)}


@cache
def stored_voyage(name: str) -> Voyage:
    row = _index()[name]
    bookings, changes, legs = (STORED / name / f"{n}.csv" for n in ("bookings", "changes", "legs"))
    return load_voyage(
        bookings, row["ship"], ports=row["ports"].split(","), changes=changes, legs=legs
    )


def stored_voyages() -> dict[str, Voyage]:
    return {name: stored_voyage(name) for name in _index()}


def generated_voyages(seed: int) -> dict[str, Voyage]:
    """Generate a voyage of each kind for each ship. Nobody has checked that every box can sail."""
    return {
        f"{ship}-{load}": river_voyage(load_vessel(ship), load, Random(f"{seed}/{ship}/{load}"))
        for ship in SHIPS
        for load in LOADS
    }


def least_kg(vessel: Vessel, boxes: Sequence[Box]) -> float:
    """Bound KG from below, whatever the rules.

    Each 20 ft of cargo goes, the heaviest first, into the lowest free tier, on boxes that are
    all as low as the lowest aboard.
    """
    hull = vessel.hull
    assert hull is not None
    step = min((box.height_mm for box in boxes), default=0) / 1000
    stacks = vessel.stacks.values()
    bases = sorted(stack.floor_m + tier * step for stack in stacks for tier in range(stack.tiers))
    halves = sorted((b.weight_kg / b.teu / 1000 for b in boxes for _ in range(b.teu)), reverse=True)
    moment = sum(t * base for t, base in zip(halves, bases, strict=False))
    moment += sum(box.weight_kg * box.height_mm * hull.box_cg for box in boxes) / 1e6
    return (moment + hull.light_t * hull.light_kg_m) / (hull.light_t + sum(halves))


def mean_draught(vessel: Vessel, boxes: Sequence[Box]) -> float:
    assert vessel.hull is not None
    return vessel.hull.at(vessel.hull.light_t + sum(b.weight_kg for b in boxes) / 1000).draught_m


def could_sail(vessel: Vessel, boxes: Sequence[Box], kg_room_m: float = _KG_ROOM_M) -> bool:
    """Say whether the boxes leave some room to the ship's draught and, if stowed low, to her KG."""
    hull = vessel.hull
    assert hull is not None
    book = hull.at(hull.light_t + sum(box.weight_kg for box in boxes) / 1000)
    deepest, highest = hull.max_draught_m or 99, book.max_kg_m or book.km_m
    return (
        book.draught_m < deepest - _DRAUGHT_ROOM_M and least_kg(vessel, boxes) < highest - kg_room_m
    )


def random_box(rng: Random, number: int, origin: str, destination: str, mean_t: float) -> Box:
    size = rng.choices(("22G1", "25G1", "42G1", "45G1"), (47, 2, 17, 34))[0]
    long = size[0] == "4"
    laden = min(max(rng.gauss(1000 * mean_t + 2_500 * long, 6_000), 5_000), 30_400)
    kg = (3_900 if long else 2_250) if rng.random() < 0.18 else round(laden, -1)
    risk = RISK * (rng.random() < RISKY_SHARE)
    name, length = f"TSTU{number:07d}", 40 if long else 20
    return Box(name, origin, destination, int(kg), length, size_type=size, inspection_risk=risk)


def river_voyage(vessel: Vessel, load: str, rng: Random, calls: int | None = None) -> Voyage:
    """Book each port up to the load's share, and let customs hold and release risky boxes."""
    ports = tuple(f"P{n}" for n in range(1, (calls or rng.randint(3, 5)) + 1))
    share, mean_t = LOADS[load]
    numbers, bookings, legs = count(1), list[Box](), []
    limited = rng.randrange(len(ports) - 1)
    for at, port in enumerate(ports[:-1]):
        aboard = [box for box in bookings if ports.index(box.destination) > at]
        through, teu = len(aboard), sum(box.teu for box in aboard)
        while teu < share * vessel.teu - 1:
            aboard.append(random_box(rng, next(numbers), port, rng.choice(ports[at + 1 :]), mean_t))
            teu += aboard[-1].teu
        while len(aboard) > through and not could_sail(vessel, aboard):
            del aboard[-max(1, (len(aboard) - through) // 50) :]
        bookings += aboard[through:]
        if at == limited:
            legs.append(_leg(vessel, load, port, aboard))
    voyage = Voyage(vessel, ports, tuple(bookings), legs=tuple(legs))
    return with_inspections(voyage, rng, risky=True)


def _leg(vessel: Vessel, load: str, port: str, aboard: Sequence[Box]) -> Leg:
    """Set a shoal just under the ship, or a bridge just over the fewest tiers of mixed heights."""
    assert vessel.hull is not None
    draught = mean_draught(vessel, aboard)
    if load == "shoal":
        return Leg(port, max_draught_m=round(draught + 0.08, 2))
    if load == "bridge":
        tiers = -(-sum(box.teu for box in aboard) * 1.08 // len(vessel.stacks))
        top = vessel.hull.hold_floor_m + 2.896 * tiers - 0.305 * (tiers // 3)
        return Leg(port, max_air_draught_m=round(top - draught + 0.1, 2))
    return Leg(port)


def with_inspections(voyage: Voyage, rng: Random, risky: bool) -> Voyage:
    """Replace the events: at each port, hold two boxes, then one, then one more and free one."""
    events = []
    for port in voyage.ports[:-1]:
        own = [
            b.id for b in voyage.bookings if b.origin == port and bool(b.inspection_risk) == risky
        ]
        if len(own) >= 4:
            a, b, c, d = rng.sample(own, 4)
            stages: list[tuple[Action, ...]] = [
                (Hold((a, b)),),
                (Hold((c,)),),
                (Release((a,)), Hold((d,))),
            ]
            events += [Event(port, actions) for actions in stages]
    return replace(voyage, events=tuple(events))


def boxes_changed(voyage: Voyage) -> int:
    """Count the boxes that a voyage's events hold, release, add or remove."""
    actions = [action for event in voyage.events for action in event.actions]
    named = sum(len(action.ids) for action in actions if isinstance(action, Hold | Release))
    added = sum(len(action.boxes) for action in actions if isinstance(action, Add))
    return named + added + sum(action.count for action in actions if isinstance(action, Remove))


def without_risk(voyage: Voyage) -> Voyage:
    return replace(
        voyage, bookings=tuple(replace(b, inspection_risk=None) for b in voyage.bookings)
    )


def without_hull(voyage: Voyage) -> Voyage:
    """Give the ship weight differences of 60 and 30 t in place of its hull."""
    v = voyage.vessel
    ship = Vessel(v.name, v.bays, v.rows, v.tiers, v.stack_weight_kg, 60_000, 30_000)
    return replace(voyage, vessel=ship, legs=())


def scaled(vessel: Vessel, longer: int, wider: float) -> Vessel:
    """Stretch a ship, so that as many times the cargo brings it as near its limits."""
    hull, times = vessel.hull, longer * wider
    assert hull is not None
    assert hull.eye_x_m is not None
    table = tuple(
        replace(
            row,
            displacement_t=row.displacement_t * times,
            lcb_m=row.lcb_m * longer,
            lcf_m=row.lcf_m * longer,
            km_m=row.km_m * wider**2,
            kml_m=(row.kml_m or 0) * longer**2,
        )
        for row in hull.hydrostatics
    )
    half = hull.bay_pitch_m / 2
    big = replace(
        hull,
        length_m=hull.length_m * longer,
        beam_m=hull.beam_m * wider,
        light_t=hull.light_t * times,
        light_lcg_m=hull.light_lcg_m * longer,
        first_bay_x_m=(hull.first_bay_x_m + half) * longer - half,
        max_list_deg=(hull.max_list_deg or 0) / wider**2,
        eye_x_m=hull.eye_x_m * longer,
        max_blind_m=(hull.max_blind_m or 0) * longer,
        hydrostatics=table,
    )
    name, bays, rows = f"{vessel.name} x{times:g}", vessel.bays * longer, round(vessel.rows * wider)
    return replace(vessel, name=name, bays=bays, rows=rows, hull=big)
