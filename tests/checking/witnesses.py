"""The voyages of benchmarks/rivers, each with its stowage that is known to be within limits."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

from hand_plans import plan

from solver.domain import Box, Leg, Voyage
from solver.reading import load_vessel

RIVERS = Path(__file__).parents[2] / "benchmarks" / "rivers"


def rows(name):
    return list(csv.DictReader((RIVERS / name).read_text(encoding="utf-8").splitlines()))


@cache
def witness(case):
    (entry,) = (row for row in rows("index.csv") if row["case"] == case)
    ports = tuple(entry["ports"].split(","))
    boxes = tuple(map(_box, rows(f"{case}/bookings.csv")))
    positions = {row["container"]: row["position"] for row in rows(f"{case}/witness.csv")}
    legs = tuple(
        Leg(row.pop("port"), **{key: float(value) for key, value in row.items() if value})
        for row in rows(f"{case}/legs.csv")
    )
    plans = []
    for at, port in enumerate(ports[:-1]):
        aboard = (b for b in boxes if ports.index(b.origin) <= at < ports.index(b.destination))
        plans.append(plan([(box, positions[box.id]) for box in aboard], port))
    return Voyage(load_vessel(entry["ship"]), ports, boxes, legs=legs, plans=tuple(plans))


def with_hull(voyage, **details):
    vessel = voyage.vessel
    return replace(voyage, vessel=replace(vessel, hull=replace(vessel.hull, **details)))


def _box(row):
    return Box(
        *(row["container"], row["origin"], row["destination"], int(row["weight_kg"])),
        length_ft=20 if row["size_type"][0] == "2" else 40,
        size_type=row["size_type"],
        inspection_risk=float(row["inspection_risk"]),
    )
