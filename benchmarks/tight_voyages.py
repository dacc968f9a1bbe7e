"""Generated voyages on which limits keep boxes ashore, each with a twin that lacks those limits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, product
from random import Random
from typing import Literal, NamedTuple

from benchmarks.river_voyages import random_box, with_inspections, without_hull
from solver import Box, Leg, Vessel, Voyage, load_vessel

# "river" is low water and a low bridge on every leg, and "special" the same with special cargo.
# Without a hull they are a limit on the cargo's weight and one on the tiers.
Kind = Literal["river", "shoal", "bridge", "kg", "special", "no-hull"]
_HAZARDS = "3 UN1263", "5.1 UN1942", "6.1 UN2810", "8 UN1760", "9 UN3082"
_STIFFER_M = 4.0  # added to KM and the highest KG, for the twin of a voyage that KG binds


class Recipe(NamedTuple):
    kind: Kind
    ship: str
    calls: int
    booked: int  # % of the slots, on every leg

    def __str__(self) -> str:
        return "-".join(map(str, self))


class Tight(NamedTuple):
    voyage: Voyage
    loose: Voyage  # the same bookings and events, without the limits that bind


USUAL = (
    Recipe("river", "Canal86", 12, 105),
    Recipe("river", "Rhine110", 4, 80),
    Recipe("river", "Yangtze110", 4, 60),
    Recipe("shoal", "Rhine135", 4, 80),
    Recipe("bridge", "Rhine110", 5, 80),
    Recipe("kg", "Rhine135", 2, 105),
    Recipe("kg", "Canal86", 5, 105),
    Recipe("special", "Canal86", 6, 80),
    Recipe("special", "Rhine110", 4, 70),
    Recipe("no-hull", "Canal86", 12, 105),
    Recipe("no-hull", "Rhine110", 5, 90),
)
LARGE = (
    Recipe("river", "Rhine110", 8, 105),
    Recipe("river", "Rhine110", 12, 105),
    Recipe("river", "Rhine135", 8, 80),
    Recipe("river", "Rhine135", 12, 105),
    Recipe("river", "Yangtze110", 8, 105),
    Recipe("river", "Yangtze110", 12, 80),
    Recipe("kg", "Yangtze110", 5, 105),
    Recipe("special", "Rhine135", 6, 90),
    Recipe("no-hull", "Yangtze110", 12, 105),
)


def tight_voyages(
    seeds: Iterable[int] = (1,), recipes: Iterable[Recipe] = USUAL
) -> Iterator[tuple[str, Tight]]:
    """Yield a named voyage for each seed and recipe."""
    for seed, recipe in product(seeds, recipes):
        yield f"{recipe}-s{seed}", tight_voyage(recipe, Random(f"tight/{recipe}/{seed}"))


def tight_voyage(recipe: Recipe, rng: Random) -> Tight:
    """Book every leg to the recipe's share, with holds and releases at two of the calls."""
    vessel = load_vessel(recipe.ship)
    if recipe.kind == "special":
        vessel = replace(vessel, plugs=1)
    ports = tuple(f"P{n}" for n in range(1, recipe.calls + 1))
    loose = with_inspections(
        Voyage(vessel, ports, _bookings(vessel, ports, recipe, rng)), rng, True
    )
    inspected = ports[0], rng.choice(ports[:-1])
    loose = replace(loose, events=tuple(e for e in loose.events if e.port in inspected))
    if recipe.kind == "kg":
        return Tight(loose, replace(loose, vessel=_stiffer(vessel)))
    if recipe.kind == "no-hull":
        loose = without_hull(loose)
    legs = tuple(_leg(vessel, port, recipe.kind, rng) for port in ports[:-1])
    return Tight(replace(loose, legs=legs), loose)


def _bookings(
    vessel: Vessel, ports: tuple[str, ...], recipe: Recipe, rng: Random
) -> tuple[Box, ...]:
    numbers, boxes = count(1), list[Box]()
    mean_t = 15 if recipe.kind == "kg" else rng.uniform(12, 19)
    for at, port in enumerate(ports[:-1]):
        teu = sum(box.teu for box in boxes if box.destination in ports[at + 1 :])
        while teu < recipe.booked / 100 * vessel.teu:
            box = random_box(rng, next(numbers), port, rng.choice(ports[at + 1 :]), mean_t)
            boxes.append(_special(box, rng) if recipe.kind == "special" else box)
            teu += box.teu
    return tuple(boxes)


def _special(box: Box, rng: Random) -> Box:
    """Make a fifth of the boxes reefers, dangerous goods, top loads or boxes that sail first."""
    changes = (
        replace(box, reefer=True),
        replace(box, dangerous=rng.choice(_HAZARDS)),
        replace(box, no_overstow=True),
        replace(box, priority=rng.randint(1, 9)),
    )
    return rng.choices((box, *changes), (80, 8, 5, 2, 5))[0]


def _leg(vessel: Vessel, port: str, kind: Kind, rng: Random) -> Leg:
    """Set water for 55-80 % of the deadweight, and a bridge that costs about one tier."""
    hull = vessel.hull
    assert hull is not None
    assert hull.max_draught_m is not None
    light = hull.at(hull.light_t).draught_m
    draught = round(light + rng.uniform(0.55, 0.8) * (hull.max_draught_m - light), 2)
    top = hull.hold_floor_m + (vessel.tiers - 1) * rng.uniform(2.6, 3.0)
    if kind == "no-hull":
        most_t = max(row.displacement_t for row in hull.hydrostatics if row.draught_m <= draught)
        return Leg(port, vessel.tiers - 1, round(1000 * (most_t - hull.light_t)))
    return Leg(
        port,
        max_draught_m=None if kind == "bridge" else draught,
        max_air_draught_m=None if kind == "shoal" else round(top - draught, 2),
    )


def _stiffer(vessel: Vessel) -> Vessel:
    assert vessel.hull is not None
    table = tuple(
        replace(row, km_m=row.km_m + _STIFFER_M, max_kg_m=(row.max_kg_m or 0) + _STIFFER_M)
        for row in vessel.hull.hydrostatics
    )
    return replace(vessel, hull=replace(vessel.hull, hydrostatics=table))
