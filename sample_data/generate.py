"""Generates the barge sample: `python -m sample_data.generate` rewrites sample_data/barge/.

The owner prefixes are made up, and any likeness to a registered one is chance.
"""

from __future__ import annotations

import csv
import io
import math
import random
import string
from pathlib import Path
from typing import NamedTuple

SEED = 1
PORTS = ("Chongqing", "Yichang", "Wuhan", "Nanjing", "Shanghai")
# Booked TEU by origin and destination: the barge sails 73 to 79 % full.
FLOWS = {
    "Chongqing": {"Yichang": 60, "Wuhan": 110, "Nanjing": 80, "Shanghai": 212},
    "Yichang": {"Wuhan": 18, "Nanjing": 14, "Shanghai": 36},
    "Wuhan": {"Nanjing": 26, "Shanghai": 72},
    "Nanjing": {"Shanghai": 154},
}
# Boxes for Shanghai that need care, by origin: size, and the IMDG class if dangerous.
SPECIALS = {
    "Chongqing": [("45R1", "")] * 5 + [("L5G1", "")] * 2 + [("22T1", "8"), ("22T1", "3")],
    "Yichang": [("45R1", "")] * 3 + [("22G1", "5.1")],
    "Wuhan": [("42G1", "9")],
}
# Each port's stages: how many boxes customs holds, releases again, and lets through late.
STAGES = {
    "Chongqing": [(4, 0, 0), (1, 2, 2)],
    "Yichang": [(2, 0, 1)],
    "Wuhan": [(3, 0, 0), (0, 1, 2)],
    "Nanjing": [(3, 0, 2)],
}
OWNERS = ("ZRVU", "QYZU", "XJVU", "ZWQU", "QXHU")
FORTY_SHARE, EMPTY_SHARE = 0.7, 0.12
LOW_WATER_FROM, BRIDGE_FROM, BRIDGE_TIERS = "Yichang", "Wuhan", 4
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

    @property
    def teu(self) -> int:
        return 1 if self.size_type.startswith("2") else 2


def _number(rng: random.Random) -> str:
    stem = f"{rng.choice(OWNERS)}{rng.randrange(100_000, 1_000_000)}"
    return stem + str(sum(_VALUES[c] * 2**i for i, c in enumerate(stem)) % 11 % 10)


def _box(
    rng: random.Random, origin: str, destination: str, size: str, imdg: str = "", *, empty: bool
) -> Row:
    tare, low, usual, high = WEIGHTS_KG[size[0]]
    reefer = size[2] == "R"
    gross = rng.uniform(22_000, 29_000) if reefer else rng.triangular(low, high, usual)
    foreign = not empty and destination == PORTS[-1] and rng.random() < 0.8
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


def _dry_size(rng: random.Random) -> str:
    return rng.choice(("45G1", "45G1", "45G1", "42G1")) if rng.random() < FORTY_SHARE else "22G1"


def _flow(rng: random.Random, origin: str, destination: str, teu: int) -> list[Row]:
    specials = SPECIALS.get(origin, []) if destination == PORTS[-1] else []
    rows = [_box(rng, origin, destination, *special, empty=False) for special in specials]
    while (left := teu - sum(row.teu for row in rows)) > 0:
        size = _dry_size(rng) if left > 1 else "22G1"
        rows.append(_box(rng, origin, destination, size, empty=rng.random() < EMPTY_SHARE))
    rng.shuffle(rows)
    return rows


def _changes(rng: random.Random, bookings: list[Row]) -> list[tuple[str, int, str, Row]]:
    changes = []
    for port, stages in STAGES.items():
        free = [row for row in bookings if row.origin == port and row.trade == "foreign"]
        rng.shuffle(free)
        held: list[Row] = []
        for stage, (holds, releases, adds) in enumerate(stages, 1):
            changes += [(port, stage, "release", held.pop(0)) for _ in range(releases)]
            for _ in range(holds):
                held.append(free.pop())
                changes.append((port, stage, "hold", held[-1]))
            for _ in range(adds):
                late = _box(rng, port, PORTS[-1], _dry_size(rng), empty=False)
                changes.append((port, stage, "add", late))
    return changes


def _csv(header: tuple[str, ...], rows: list[tuple[object, ...]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def barge_files(seed: int = SEED) -> dict[str, str]:
    """The text of each file, by name."""
    rng = random.Random(seed)
    bookings = [
        row
        for origin, flows in FLOWS.items()
        for destination, teu in flows.items()
        for row in _flow(rng, origin, destination, teu)
    ]
    changes = _changes(rng, bookings)
    # The low-water limit is close, yet lets every box sail even if none is held.
    listed = bookings + [row for _, _, action, row in changes if action == "add"]
    leg = PORTS.index(LOW_WATER_FROM)
    aboard = [r for r in listed if PORTS.index(r.origin) <= leg < PORTS.index(r.destination)]
    limit_t = 100 * math.ceil(sum(row.weight_kg for row in aboard) / 100_000)
    details = Row._fields[2:]
    return {
        "bookings.csv": _csv(Row._fields, [*bookings]),
        "changes.csv": _csv(
            ("port", "stage", "container", "action", *details),
            [
                (
                    port,
                    stage,
                    row.container,
                    action,
                    *(v if action == "add" else "" for v in row[2:]),
                )
                for port, stage, action, row in changes
            ],
        ),
        "legs.csv": _csv(
            ("port", "max_tiers", "max_cargo_t"),
            [(LOW_WATER_FROM, "", limit_t), (BRIDGE_FROM, BRIDGE_TIERS, "")],
        ),
    }


if __name__ == "__main__":
    for name, content in barge_files().items():
        (Path(__file__).with_name("barge") / name).write_bytes(content.encode())
