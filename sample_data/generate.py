"""Generates the samples with numbered boxes: `python -m sample_data.generate` rewrites them.

It also plans the first sample again, which is stored with its plans.
The owner prefixes are made up, and any likeness to a registered one is chance.
"""

from __future__ import annotations

import csv
import io
import random
import string
from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

from sample_data import FOLDER, PLANNED, SAMPLES, load_sample, sample_title
from solver.domain import Flow
from solver.planning import plan_voyage
from solver.storage import voyage_file

SEED = 1


class Recipe(NamedTuple):
    """What a sample's cargo is drawn from. A late box is for its port's farthest destination."""

    flows: dict[str, dict[str, int]]  # booked TEU by origin and destination
    specials: dict[Flow, list[tuple[str, str]]]  # size, and the IMDG class if dangerous
    stages: dict[str, list[tuple[int, int, int]]]  # by port: boxes held, released and added late
    forty_share: float
    legs: str
    risky_share: float = 0.0  # of the foreign-trade boxes; with none, the list gives no risks
    largest_lot: int = 1  # so many boxes of one shipper may be alike


SEAPORT = "Shanghai"
WGQ1, WGQ2, WGQ4, WGQ5 = (f"{SEAPORT}/WGQ{phase}" for phase in (1, 2, 4, 5))
RECIPES = {
    # The liner leaves Wuhan 76 % full, and shares her cargo out among four terminals.
    "liner": Recipe(
        flows={
            "Chongqing": {"Wuhan": 44, WGQ1: 42, WGQ2: 36, WGQ4: 40, WGQ5: 52},
            "Yichang": {WGQ2: 18, WGQ5: 14},
            "Wuhan": {WGQ1: 16, WGQ2: 14, WGQ4: 34, WGQ5: 14},
        },
        specials={
            ("Chongqing", WGQ2): [("45R1", "")] * 4,
            ("Chongqing", WGQ4): [("22T1", "8")] * 2 + [("22T1", "3")],
            ("Yichang", WGQ5): [("45R1", "")] * 3,
            ("Wuhan", WGQ1): [("42G1", "9")],
        },
        stages={
            "Chongqing": [(3, 0, 0), (1, 2, 0)],
            "Yichang": [(2, 0, 0)],
            "Wuhan": [(3, 0, 0), (0, 1, 1)],
        },
        forty_share=0.55,
        legs="port,max_draught_m,max_air_draught_m\nChongqing,,12.5\nYichang,3.5,\n",
        risky_share=0.08,
        largest_lot=12,
    ),
    # The ship sails 68 to 76 % full, under a low bridge and then over a shoal.
    "yangtze": Recipe(
        flows={
            "Chongqing": {"Yichang": 56, "Wuhan": 84, "Shanghai": 104},
            "Yichang": {"Wuhan": 42, "Shanghai": 40},
            "Wuhan": {"Shanghai": 128},
        },
        specials={
            ("Chongqing", SEAPORT): [("45R1", "")] * 4 + [("22T1", "8"), ("22T1", "3")],
            ("Yichang", SEAPORT): [("45R1", "")] * 2 + [("22G1", "5.1")],
            ("Wuhan", SEAPORT): [("22R1", "")] * 2 + [("42G1", "9")],
        },
        stages={
            "Chongqing": [(3, 0, 0), (1, 2, 0)],
            "Yichang": [(2, 0, 0)],
            "Wuhan": [(3, 0, 0), (0, 1, 1)],
        },
        forty_share=0.35,
        legs="port,max_draught_m,max_air_draught_m\nChongqing,,10.5\nYichang,3.3,\n",
        risky_share=0.15,
    ),
    # The barge sails 73 to 79 % full. Its low-water limit is close, yet lets every box sail.
    "barge": Recipe(
        flows={
            "Chongqing": {"Yichang": 60, "Wuhan": 110, "Nanjing": 80, "Shanghai": 212},
            "Yichang": {"Wuhan": 18, "Nanjing": 14, "Shanghai": 36},
            "Wuhan": {"Nanjing": 26, "Shanghai": 72},
            "Nanjing": {"Shanghai": 154},
        },
        specials={
            ("Chongqing", SEAPORT): [
                *[("45R1", "")] * 5,
                *[("L5G1", "")] * 2,
                *[("22T1", "8"), ("22T1", "3")],
            ],
            ("Yichang", SEAPORT): [("45R1", "")] * 3 + [("22G1", "5.1")],
            ("Wuhan", SEAPORT): [("42G1", "9")],
        },
        stages={
            "Chongqing": [(4, 0, 0), (1, 2, 2)],
            "Yichang": [(2, 0, 1)],
            "Wuhan": [(3, 0, 0), (0, 1, 2)],
            "Nanjing": [(3, 0, 2)],
        },
        forty_share=0.7,
        legs="port,max_tiers,max_cargo_t\nYichang,,4600\nWuhan,4,\n",
    ),
}
OWNERS = ("ZRVU", "QYZU", "XJVU", "ZWQU", "QXHU")
EMPTY_SHARE = 0.12
LOT_SPREAD = 0.02  # of a weight, within one lot
HIGH_RISK, FOREIGN_RISK = 0.4, 0.02
# By the size code's first character: tare, then the lightest, commonest and heaviest gross.
WEIGHTS_KG = {
    "2": (2_250, 6_000, 23_000, 28_000),
    "4": (3_850, 8_000, 15_000, 29_500),
    "L": (4_800, 10_000, 15_000, 24_000),
}
# ISO 6346 counts letters from 10 and skips the multiples of 11.
_VALUES = dict(
    zip(
        string.digits + string.ascii_uppercase,
        (n for n in range(39) if n == 0 or n % 11),
        strict=True,
    )
)


class Row(NamedTuple):
    container: str
    origin: str
    destination: str
    size_type: str
    weight_kg: int
    empty: str
    reefer: str
    imdg: str
    trade: str
    priority: int
    inspection_risk: float = 0.0

    @property
    def teu(self) -> int:
        return 1 if self.size_type.startswith("2") else 2


def _number(rng: random.Random, owner: str = "") -> str:
    stem = f"{owner or rng.choice(OWNERS)}{rng.randrange(100_000, 1_000_000)}"
    return stem + str(sum(_VALUES[c] * 2**i for i, c in enumerate(stem)) % 11 % 10)


def _box(
    rng: random.Random, origin: str, destination: str, size: str, imdg: str = "", *, empty: bool
) -> Row:
    tare, low, usual, high = WEIGHTS_KG[size[0]]
    reefer = size[2] == "R"
    gross = rng.uniform(22_000, 29_000) if reefer else rng.triangular(low, high, usual)
    foreign = not empty and destination.startswith(SEAPORT) and rng.random() < 0.8
    return Row(
        _number(rng),
        origin,
        destination,
        size,
        tare + 10 * rng.randrange(-10, 11) if empty else 10 * round(gross / 10),
        "yes" if empty else "no",
        "yes" if reefer else "no",
        imdg,
        "foreign" if foreign else "domestic",
        0 if empty else 3 if reefer else 2 if foreign else 1,
    )


def _dry_size(rng: random.Random, recipe: Recipe) -> str:
    long = rng.random() < recipe.forty_share
    return rng.choice(("45G1", "45G1", "45G1", "42G1")) if long else "22G1"


def _flow(rng: random.Random, recipe: Recipe, origin: str, destination: str, teu: int) -> list[Row]:
    specials = recipe.specials.get((origin, destination), [])
    rows = [_box(rng, origin, destination, *special, empty=False) for special in specials]
    while (left := teu - sum(row.teu for row in rows)) > 0:
        size = _dry_size(rng, recipe) if left > 1 else "22G1"
        rows.append(first := _box(rng, origin, destination, size, empty=rng.random() < EMPTY_SHARE))
        if recipe.largest_lot > 1:
            count = min(rng.randint(2, recipe.largest_lot), left // first.teu)
            rows += [_like(rng, first) for _ in range(count - 1)]
    if recipe.largest_lot == 1:  # a list keeps each lot together
        rng.shuffle(rows)
    return rows


def _like(rng: random.Random, first: Row) -> Row:
    """Make another box of a lot: the same owner and goods, and nearly the same weight."""
    kg = 10 * round(first.weight_kg * rng.uniform(1 - LOT_SPREAD, 1 + LOT_SPREAD) / 10)
    return first._replace(container=_number(rng, first.container[:4]), weight_kg=kg)


def _with_risk(rng: random.Random, recipe: Recipe, row: Row) -> Row:
    if row.trade != "foreign":
        return row
    risky = rng.random() < recipe.risky_share
    return row._replace(inspection_risk=HIGH_RISK if risky else FOREIGN_RISK)


def _changes(
    rng: random.Random, recipe: Recipe, bookings: list[Row]
) -> list[tuple[str, int, str, Row]]:
    changes = []
    for port, stages in recipe.stages.items():
        free = [row for row in bookings if row.origin == port and row.trade == "foreign"]
        rng.shuffle(free)
        if recipe.risky_share:  # a draw in proportion to the risks, taken from the end
            free.sort(key=lambda row: rng.random() ** (1 / row.inspection_risk))
        held: list[Row] = []
        for stage, (holds, releases, adds) in enumerate(stages, 1):
            changes += [(port, stage, "release", held.pop(0)) for _ in range(releases)]
            for _ in range(holds):
                held.append(free.pop())
                changes.append((port, stage, "hold", held[-1]))
            for _ in range(adds):
                *_, farthest = recipe.flows[port]
                late = _box(rng, port, farthest, _dry_size(rng, recipe), empty=False)
                changes.append((port, stage, "add", late))
    return changes


def _csv(header: tuple[str, ...], rows: Sequence[tuple[object, ...]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def sample_files(key: str, seed: int = SEED) -> dict[str, str]:
    """Give the text of each of a sample's files, by name."""
    rng, recipe = random.Random(seed), RECIPES[key]
    bookings = [
        row
        for origin, flows in recipe.flows.items()
        for destination, teu in flows.items()
        for row in _flow(rng, recipe, origin, destination, teu)
    ]
    columns: tuple[str, ...] = Row._fields[:-1]
    if recipe.risky_share:
        bookings, columns = [_with_risk(rng, recipe, row) for row in bookings], Row._fields
    changes = [
        (port, stage, row.container, action, *(v if action == "add" else "" for v in row[2:-1]))
        for port, stage, action, row in _changes(rng, recipe, bookings)
    ]
    return {
        "bookings.csv": _csv(columns, [row[: len(columns)] for row in bookings]),
        "changes.csv": _csv(("port", "stage", "container", "action", *Row._fields[2:-1]), changes),
        "legs.csv": recipe.legs,
    }


if __name__ == "__main__":
    for sample in RECIPES:
        for name, content in sample_files(sample).items():
            (Path(__file__).with_name(sample) / name).write_bytes(content.encode())
    first = SAMPLES[0]
    with chdir(FOLDER):  # each change stores its file's path, which must not be this computer's
        voyage = plan_voyage(load_sample(first, Path()))
    PLANNED.write_bytes(voyage_file(voyage, sample_title(first).text()))
