"""Generate the paper's 36 cases.

The paper names the ships, routes and loading rates. Our copy lacks its demand tables, so the
way that boxes and changes are drawn is our reconstruction.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from random import Random

from solver.domain import (
    CLASS_WEIGHTS_KG,
    SHIPS,
    Action,
    Add,
    Box,
    Event,
    Remove,
    Vessel,
    Voyage,
    fresh_ids,
)

PORTS = "Chongqing", "Yichang", "Wuhan", "Jiujiang", "Wuhu", "Nanjing", "Nantong"
ROUTES = {"L1": 4, "L2": 5, "L3": 6, "L4": 7}  # ports
RATES = {"C45": 0.45, "C65": 0.65, "C85": 0.85}  # share of the ship's TEU aboard at departure
STAGES = 5  # changes at each port


def paper_cases(seed: int = 0, ships: Sequence[str] = tuple(SHIPS)) -> dict[str, Voyage]:
    """Generate the cases by name, such as S1L1C45. None depends on which others are made."""
    return {
        ship + route + load: count_voyage(
            SHIPS[ship], PORTS[:calls], rate, Random(f"{seed}/{ship}{route}{load}")
        )
        for ship in ships
        for route, calls in ROUTES.items()
        for load, rate in RATES.items()
    }


def count_voyage(vessel: Vessel, ports: Sequence[str], rate: float, rng: Random) -> Voyage:
    """Generate a voyage of unnumbered boxes, with `STAGES` changes at each port.

    Each port books the ship up to `rate`, with any later port and weight class equally likely.
    """
    ids = fresh_ids()
    bookings: list[Box] = []
    events: list[Event] = []
    aboard: Counter[str] = Counter()
    for at, port in enumerate(ports[:-1]):
        del aboard[port]
        later = ports[at + 1 :]
        free = round(rate * vessel.teu) - aboard.total()
        booked = Counter(
            (rng.choice(later), rng.choice(list(CLASS_WEIGHTS_KG))) for _ in range(free)
        )
        for (to, name), count in sorted(booked.items()):
            bookings += _boxes(ids, port, to, name, count)
        events += [_inspection(port, later, booked, ids, rng) for _ in range(STAGES)]
        for (to, _), count in booked.items():
            aboard[to] += count
    return Voyage(vessel, tuple(ports), tuple(bookings), tuple(events))


def _inspection(
    port: str,
    later: Sequence[str],
    booked: Counter[tuple[str, str]],
    ids: Iterator[str],
    rng: Random,
) -> Event:
    """Draw an event in which one or two flows change by up to two boxes in each class."""
    actions: list[Action] = []
    while not actions:
        for to in rng.sample(later, min(len(later), rng.randint(1, 2))):
            for name in CLASS_WEIGHTS_KG:
                change = max(rng.randint(-2, 2), -booked[to, name])
                booked[to, name] += change
                if change > 0:
                    actions.append(Add(_boxes(ids, port, to, name, change)))
                elif change < 0:
                    actions.append(Remove(to, -change, name))
    return Event(port, tuple(actions))


def _boxes(ids: Iterator[str], port: str, to: str, name: str, count: int) -> tuple[Box, ...]:
    weight = CLASS_WEIGHTS_KG[name]
    return tuple(Box(next(ids), port, to, weight, numbered=False) for _ in range(count))
