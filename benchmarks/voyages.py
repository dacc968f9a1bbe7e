"""The generated voyages that the benchmarks plan."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import Path
from random import Random

from solver.domain import Action, Add, Box, Event, Hold, Release, Vessel, Voyage
from solver.reading import load_voyage

CASES = Path(__file__).with_name("cases")
BARGE = Vessel("Barge", 20, 6, 5, 90_000, 60_000, 40_000)
BARGE_TIMES_TEN = Vessel("Barge x10", 100, 12, 5, 90_000, 60_000, 40_000)
S3_TIMES_TEN = Vessel("S3 x10", 60, 12, 5, 75_000, 40_000, 40_000)


def case_index() -> list[dict[str, str]]:
    with (CASES / "index.csv").open(encoding="utf-8", newline="") as index:
        return list(csv.DictReader(index))


@cache
def stored_cases() -> dict[str, Voyage]:
    return {
        row["case"]: load_voyage(
            CASES / row["case"] / "bookings.csv",
            row["vessel"],
            ports=row["ports"].split(","),
            changes=CASES / row["case"] / "changes.csv",
        )
        for row in case_index()
    }


def barge_voyage(vessel: Vessel, seed: int, full: float = 0.8, forties: float = 0.7) -> Voyage:
    """Five ports of numbered boxes, each with three inspections that hold, release and add."""
    rng, numbers = Random(f"barge/{seed}"), count(1)
    ports = "Chongqing", "Yichang", "Wuhan", "Nanjing", "Shanghai"

    def boxes(at: int) -> Iterator[Box]:
        while True:
            long, empty = rng.random() < forties, rng.random() < 0.15
            if empty:
                kg = rng.randint(3_700, 3_950) if long else rng.randint(2_150, 2_350)
            else:
                kg = round(rng.triangular(7_000, 30_400, 22_000 if long else 25_000))
            name, to = f"TSTU{next(numbers):07d}", rng.choice(ports[at + 1 :])
            yield Box(name, ports[at], to, kg, 40 if long else 20, empty=empty)

    bookings: list[Box] = []
    events = []
    for at, port in enumerate(ports[:-1]):
        supply, own = boxes(at), []
        teu = sum(box.teu for box in bookings if ports.index(box.destination) > at)
        while teu < full * vessel.teu:
            own.append(next(supply))
            teu += own[-1].teu
        bookings += own
        sailing, held = [box.id for box in own], list[str]()
        for _ in range(3):
            stopped = rng.sample(sailing, min(len(sailing), rng.randint(1, 5)))
            freed = rng.sample(held, rng.randint(0, len(held)))
            late = tuple(next(supply) for _ in range(rng.randint(0, 3)))
            actions: list[Action] = [Hold(tuple(stopped)), Release(tuple(freed)), Add(late)]
            events.append(Event(port, tuple(actions)))
            sailing = [name for name in sailing if name not in stopped] + freed
            held = [name for name in held if name not in freed] + stopped
    return Voyage(vessel, ports, tuple(bookings), tuple(events))


def long_voyage(vessel: Vessel, rng: Random, calls: int = 12, share: float = 0.5) -> Voyage:
    """Load heavy 20s at the first two ports alone, so that no later cargo can right the ship."""
    ports = tuple(f"P{n:02d}" for n in range(1, calls + 1))
    origins = rng.choices((0, 1), (3, 1), k=round(share * vessel.teu))
    boxes = tuple(
        Box(f"TSTU{n:07d}", ports[at], rng.choice(ports[at + 1 :]), 1_000 * rng.randint(4, 28))
        for n, at in enumerate(origins)
    )
    return Voyage(vessel, ports, boxes)
