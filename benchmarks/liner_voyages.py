"""Liner voyages, with cargo in lots for several sea terminals: stored, and from a generator."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.river_voyages import RISK, could_sail
from solver import Box, Slot, Vessel, Voyage, load_vessel, load_voyage

STORED = Path(__file__).with_name("liner_cases")
_ROTTERDAM = "Rotterdam", ("RST", "UWT", "ECTD", "HPD2", "EMX", "APM2", "RWG")
_ANTWERP = "Antwerp", ("K869", "K913", "K1700", "K1718", "K1742", "K420")
_SHANGHAI = "Shanghai", ("WGQ1", "WGQ2", "WGQ4", "WGQ5", "YD", "YS1")
_TARE_KG = {20: 2_250, 40: 3_900}
_PLUGGED_TIERS = 2
_KG_ROOM_M = 0.65  # over the lowest conceivable KG; high cubes and the order of discharge use it
_LEAST_KG_A_SLOT = 1_000  # on every leg, as a nearly empty ship can't be trimmed
_MOST_SPECIAL = 3  # reefers or dangerous boxes in a lot


class Service(NamedTuple):
    """A ship's inland calls before and after the terminals of one seaport."""

    ship: str
    before: tuple[str, ...]
    seaport: tuple[str, tuple[str, ...]]
    after: tuple[str, ...]


SERVICES = {
    "Canal86-down": Service("Canal86", ("Meerhout", "Grobbendonk"), _ANTWERP, ()),
    "Canal86-up": Service("Canal86", (), _ROTTERDAM, ("Meppel", "Kampen")),
    "Canal86-round": Service("Canal86", ("Venlo", "Cuijk"), _ROTTERDAM, ("Cuijk", "Venlo")),
    "Rhine110-down": Service("Rhine110", ("Weil", "Kehl", "Germersheim", "Bonn"), _ANTWERP, ()),
    "Rhine110-up": Service("Rhine110", (), _ANTWERP, ("Emmerich", "Cologne", "Andernach")),
    "Rhine110-round": Service("Rhine110", ("Mannheim", "Mainz"), _ROTTERDAM, ("Mainz", "Mannheim")),
    "Rhine135-down": Service("Rhine135", ("Woerth", "Ludwigshafen", "Koblenz"), _ROTTERDAM, ()),
    "Rhine135-up": Service("Rhine135", (), _ROTTERDAM, ("Nijmegen", "Duisburg")),
    "Rhine135-round": Service("Rhine135", ("Cologne",), _ANTWERP, ("Emmerich", "Neuss", "Bonn")),
    "Yangtze110-down": Service("Yangtze110", ("Yueyang", "Wuhan", "Jiujiang"), _SHANGHAI, ()),
    "Yangtze110-up": Service("Yangtze110", (), _SHANGHAI, ("Wuhu", "Jiujiang", "Wuhan")),
    "Yangtze110-round": Service("Yangtze110", ("Wuhan", "Wuhu"), _SHANGHAI, ("Nanjing", "Anqing")),
}


class WitnessLifts(NamedTuple):
    """A box's slot in the witness, and its place in the orders of loading and discharge."""

    slot: Slot
    on: int
    off: int


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def stored_liner(name: str) -> Voyage:
    row = next(row for row in _rows(STORED / "index.csv") if row["voyage"] == name)
    return load_voyage(STORED / name / "bookings.csv", row["ship"], ports=row["calls"].split(","))


def stored_liners() -> dict[str, Voyage]:
    return {row["voyage"]: stored_liner(row["voyage"]) for row in _rows(STORED / "index.csv")}


def witness(name: str) -> dict[str, WitnessLifts]:
    """Read a stored voyage's witness, by container number."""
    return {
        row["container"]: WitnessLifts(
            Slot(int(row["bay"]), int(row["row"]), int(row["tier"])),
            int(row["lift_on"]),
            int(row["lift_off"]),
        )
        for row in _rows(STORED / name / "witness.csv")
    }


def generated_liners(seed: int) -> dict[str, Voyage]:
    """Generate a voyage of each service. Nobody has checked that every box can sail."""
    return {
        f"{name}-s{seed}": liner_voyage(service, Random(f"liner/{name}/{seed}"))
        for name, service in SERVICES.items()
    }


def liner_voyage(service: Service, rng: Random) -> Voyage:
    """Book exports for three to six terminals and imports from them, each to 50-85 % of the slots.

    A lot is cut short where some leg would be fuller than that, or could not sail.
    """
    vessel = replace(load_vessel(service.ship), plugs=_PLUGGED_TIERS)
    seaport, names = service.seaport
    terminals = [f"{seaport}/{name}" for name in rng.sample(names, rng.randint(3, 6))]
    calls = Voyage(vessel, (*service.before, *terminals, *service.after), ()).ports
    before, after = calls[: len(service.before)], calls[len(calls) - len(service.after) :]
    numbers, bookings = count(1), list[Box]()
    aboard: list[list[Box]] = [[] for _ in calls]
    for origins, destinations, empties in (before, terminals, 0.12), (terminals, after, 0.35):
        most_teu, booked_teu = rng.uniform(0.5, 0.85) * vessel.teu, 0
        flows = [(origin, destination) for origin in origins for destination in destinations]
        shares = [rng.lognormvariate(0, 0.8) for _ in flows]
        for flow in rng.choices(flows, shares, k=vessel.teu // 2) if flows else ():
            legs = aboard[calls.index(flow[0]) : calls.index(flow[1])]
            for box in _lot(rng, numbers, flow, empties, largest=vessel.teu // 12):
                if booked_teu + box.teu > most_teu or not _fits(vessel, box, legs):
                    break
                booked_teu += box.teu
                bookings.append(box)
                for leg in legs:
                    leg.append(box)
    if any(sum(b.weight_kg for b in leg) < _LEAST_KG_A_SLOT * vessel.teu for leg in aboard[:-1]):
        return liner_voyage(service, rng)
    rng.shuffle(bookings)
    return Voyage(vessel, calls, tuple(bookings))


def _fits(vessel: Vessel, box: Box, legs: Sequence[list[Box]]) -> bool:
    return all(
        sum(other.teu for other in leg) + box.teu <= 0.85 * vessel.teu
        and could_sail(vessel, [*leg, box], _KG_ROOM_M)
        for leg in legs
    )


def _lot(
    rng: Random, numbers: Iterator[int], flow: tuple[str, str], empties: float, largest: int
) -> Iterator[Box]:
    """Yield one shipper's boxes: of one size, and nearly of one weight."""
    size = rng.choices(("22G1", "42G1", "45G1"), (42, 16, 42))[0]
    length, boxes = 20 if size[0] == "2" else 40, min(largest, 1 + int(rng.expovariate(1 / 4)))
    empty, mean_kg, kind = rng.random() < empties, rng.uniform(8_000, 28_000), rng.random()
    reefer, dangerous = not empty and kind < 0.05, not empty and 0.05 <= kind < 0.11
    hazard = rng.choice(("3 UN1263", "8 UN1760", "9 UN3082")) if dangerous else ""
    risky = 0.0 if empty else rng.choice((0.0, 0.0, 0.1, 0.5))
    for _ in range(min(boxes, _MOST_SPECIAL) if reefer or dangerous else boxes):
        kg = _TARE_KG[length] if empty else min(30_400, round(rng.gauss(mean_kg, 600), -1))
        yield Box(
            f"TSTU{next(numbers):07d}",
            *flow,
            int(kg),
            length,
            size_type=f"{size[:2]}R1" if reefer else size,
            reefer=reefer,
            dangerous=hazard,
            empty=empty,
            inspection_risk=RISK * (rng.random() < risky),
        )
