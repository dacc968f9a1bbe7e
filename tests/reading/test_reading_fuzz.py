"""Oversized and damaged input: a quick refusal, and no error but our own."""

import random
import tracemalloc
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_reading_changes import PORTS, VOYAGE
from test_reading_edi import BAPLIE, COPRAR
from test_reading_vessels import SHIP, TEXT
from test_reading_workbooks import ROWS, html, xls, xlsx

from solver.domain import InputError
from solver.reading import (
    MAX_FILE_BYTES,
    ReadOptions,
    parse_container_numbers,
    parse_size,
    port_order,
    read_bookings,
    read_changes,
    read_legs,
    read_vessel,
    vessel_from_dict,
    vessel_to_dict,
)
from solver.text import LANGUAGES

COUNTS = b"origin,destination,weight_class,count\n"
BOOKINGS = (
    "箱号,POL,POD,ISO,TEU,Total weight,VGM,count,priority,reefer,DG,F/E,Customs\n"
    'CSQU3054383,重庆,Wuhan,45G1,2,"21,500",,1,2,Y,3,F,held\n,Wuhan,Shanghai,20,3,63000,,3,,,,E,\n'
)
CHANGES = (
    "port,stage,container,action,destination,weight_class,change\n"
    "Chongqing,1,CSQU3054383,hold,,,\nChongqing,2,,,Wuhan,light,-2\nWuhan,1,,add,Shanghai,heavy,3\n"
)
PIECES = [
    *(bytes([byte]) for byte in b"\0\xff\r\n\t ,;'\"+:?-.=[]<>0"),
    *(
        word.encode()
        for word in ("NaN", "1e99", "9" * 30, "²", "٣", "ß", "㎏", "合计", "sep=", "UNA")
    ),
    b"\xff\xfe",
]


def bookings(data):
    result = read_bookings(data, "f")
    return (*result.problems, *result.notes, *port_order(result.boxes)[2])


def changes(data):
    result = read_changes(data, "f", VOYAGE)
    return (*result.problems, *result.notes)


def legs(data):
    read_legs(data, "f", PORTS)
    return ()


def vessel(data):
    read_vessel(data, "f")
    return ()


def survives(reader, data):
    """Whether it was read; either way, every message can be shown."""
    try:
        remarks, read = reader(data), True
    except InputError as error:
        remarks, read = error.problems, False
        assert remarks
    assert all(remark.text(language).encode() for remark in remarks for language in LANGUAGES)
    return read


def damaged(data, rng):
    for _ in range(rng.randint(1, 4)):
        at, start = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.choice(PIECES), rng.randbytes(1), data[start : start + 20]])
        data = data[:at] + piece + data[at + rng.choice([0, 1, len(piece), 8]) :]
    return data


SEEDS = {
    "utf-8": (bookings, BOOKINGS.encode()),
    "gbk": (bookings, BOOKINGS.encode("gbk")),
    "html": (bookings, html(ROWS)),
    "baplie": (bookings, b"UNA:+.? '" + BAPLIE.encode()),
    "coprar": (bookings, COPRAR.encode()),
    "changes": (changes, CHANGES.encode()),
    "legs": (legs, b"port,max_tiers,max_cargo_t\nWuhan,3,\nChongqing,,4600.5\n"),
    "vessel": (vessel, TEXT.encode()),
}


@pytest.mark.parametrize("kind", SEEDS)
def test_damaged_text(kind):
    (reader, data), rng = SEEDS[kind], random.Random(kind)
    outcomes = Counter(survives(reader, damaged(data, rng)) for _ in range(400))
    assert outcomes[True] and outcomes[False]


@pytest.mark.parametrize("data", [xlsx({"List": ROWS}), xls(ROWS)], ids=["xlsx", "xls"])
def test_damaged_workbooks(data):
    rng = random.Random(0)
    assert not all([survives(bookings, damaged(data, rng)) for _ in range(12)])  # noqa: C419


values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["bay", "row", "tiers"]), inner)
    ),
    max_leaves=5,
)


@settings(derandomize=True, deadline=None, max_examples=80, database=None)
@given(st.sampled_from(list(vessel_to_dict(SHIP))), values)
def test_any_value_under_any_vessel_key(key, value):
    try:
        ship = vessel_from_dict(vessel_to_dict(SHIP) | {key: value}, "f")
    except InputError as error:
        assert error.text("zh")
    else:
        assert vessel_from_dict(vessel_to_dict(ship), "f") == ship


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(st.text(max_size=12), st.sampled_from(["encoding", "separator", "decimal", "origin"]))
def test_any_typed_text(text, option):
    options = ReadOptions(**{option: text})
    survives(lambda data: read_bookings(data, "f", options).problems, BOOKINGS.encode())
    assert all(parse_container_numbers(text))
    assert (parse_size(text) or (20,))[0] in (20, 40, 45)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: COUNTS + b"A,B,heavy,1000000000\n", "0 to 50,000"),
        (lambda: COUNTS + b"A,B,heavy,NaN\n", '"NaN"'),
        (lambda: COUNTS + b"A,B,heavy,1\n" + b"A,B,heavy,50000\n" * 1_000, "passes 50,000 boxes"),
        (lambda: COUNTS + b"," * 5_000_000, "500 columns"),
        (lambda: COUNTS + b"x" * 5_000_000, "too long"),
        (lambda: bytes(MAX_FILE_BYTES + 1), "larger than 20 MB"),
    ],
)
def test_limits_hold_in_bounded_memory(make, cause):
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            read_bookings(data, "f").require_clean()
        assert tracemalloc.get_traced_memory()[1] < 60_000_000
    finally:
        tracemalloc.stop()


def test_too_many_rows():
    with pytest.raises(InputError, match="60,000 rows"):
        read_bookings(COUNTS + b"A\n" * 60_000, "f")
