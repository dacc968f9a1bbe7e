"""Damaged tables and vessel files give a sound hull or our own error, and never another."""

import random
import re
import tomllib
from pathlib import Path

import pytest

from solver.checking import condition_of
from solver.domain import InputError, Leg
from solver.domain.hydrostatic_checks import Dimensions, table_faults
from solver.reading import read_vessel, vessel_from_dict, vessel_toml
from solver.reading.ships.hydrostatics import read_hydrostatics
from solver.text import LANGUAGES

VESSEL = (Path(__file__).with_name("fixtures") / "vessel_format_2.toml").read_bytes()
TABLE = """静水力表
Tiefgang;Δ SW;LCB from midships + fwd;LCF;KB;BM;MCT;GM min
cm;t;m;m;m;m;tm/cm;m
100;1.046,5;0,99;55,22;0,5;10,6;100;1
150;1.613,6;0,83;54,89;0,75;7,2;101;1
200;2.186,5;0,66;54,56;1;5,5;102;1
""".encode()
SIZE = Dimensions(110, 11.45, 3.68)
PIECES = [
    *(bytes([byte]) for byte in b"\0\xff\r\n\t ,;'\"+-.=[]{}()<0"),
    *(word.encode() for word in ("nan", "1e99", "9" * 30, "²", "٣", "KG max", "KM", "T", "m³", "")),
]
ODD = [None, True, -1, 0, 0.5, 3, 10**400, float("inf"), "", "x", [], [0], [[]], [{}], {}]


def table(data):
    assert table_faults(read_hydrostatics(data, "f", SIZE).rows, SIZE) == []


def sound(ship):
    assert read_vessel(vessel_toml(ship).encode(), "f") == ship
    condition_of(ship, (), Leg("A"))


def vessel(data):
    sound(read_vessel(data, "f"))


def is_read(read, *arguments):
    try:
        read(*arguments)
    except InputError as error:
        assert all(error.text(language) for language in LANGUAGES)
        return False
    return True


@pytest.mark.parametrize(
    ("read", "whole"), [(table, TABLE), (vessel, VESSEL)], ids=["table", "file"]
)
def test_damaged_text(read, whole):
    assert is_read(read, whole)
    rng, outcomes = random.Random(0), set()
    for _ in range(150):
        parts = re.split(rb"([;\n ])", whole)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(parts))
            piece = rng.choice(rng.choice((PIECES, parts)))
            parts[at] = rng.choice((piece, parts[at] + piece))
        outcomes.add(is_read(read, b"".join(parts)))
    assert outcomes == {True, False}


def test_any_value_under_any_key():
    ship = tomllib.loads(VESSEL.decode())
    hull = ship["hull"]
    blocks = ship, hull, hull["hydrostatics"][0], hull["tank"][0], ship["hold"][0], ship["stack"][0]
    outcomes = set()
    for block in blocks:
        for key, kept in list(block.items()):
            for block[key] in ODD:
                outcomes.add(is_read(lambda: sound(vessel_from_dict(ship, "f"))))
            block[key] = kept
    assert outcomes == {True, False}
