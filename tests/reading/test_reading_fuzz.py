"""Oversized and damaged input: a quick refusal, and no error but our own."""

import random
import tracemalloc
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_reading_changes import PORTS, VOYAGE
from test_reading_edi import BAPLIE, COPRAR, FIRST, group, message
from test_reading_flat_files import FLAT
from test_reading_orders import GOODS, ORDER, update, voyage
from test_reading_vessels import SHIP, TEXT
from test_reading_workbooks import ROWS, html, marked_html, marked_xls, marked_xlsx

from solver.domain import SHIPS, InputError
from solver.domain.hazards import parse_hazards
from solver.reading import (
    MAX_FILE_BYTES,
    Numbering,
    ReadOptions,
    find_boxes,
    join_lists,
    parse_container_numbers,
    parse_size,
    port_order,
    read_arrival,
    read_bookings,
    read_changes,
    read_legs,
    read_vessel,
    round_trip,
    vessel_from_dict,
    vessel_to_dict,
)
from solver.text import LANGUAGES

COUNTS = b"origin,destination,weight_class,count\n"
BOOKINGS = (
    "箱号,POL,POD,ISO,TEU,Total weight,VGM,count,priority,reefer,DG,F/E,Customs\n"
    'CSQU3054383,重庆,Wuhan,45G1,2,"21,500",,1,2,Y,3,F,held\n,Wuhan,Shanghai,20,3,63000,,3,,,,E,\n'
)
SPECIAL = (
    "Total: 3 boxes\n"
    "Box;POL;POD;Eq;HG;Weight;Tara;Net kg;IMO 1;UN;PG;RF_TEMP;Temp max;OOG;OW;Remarks\n"
    "CSQU3054383;A;B;45R1;9'6;18,4;2,2;16200;3 (8);2924;II;-18;-15;;;no overstow\n"
    ";A;B;42P1;;;5;900;;;;;;OH 30, left 20;0,4 m;UN1203 class 3\n"
    ";A;B;40;;9;;;;;;;;;;on hold -18°C\n"
    "Total;;;3 units;;27,4\n"
)
SEGMENTS = (
    "DIM+9+CMT:::120'DIM+7+MTR::0.4'TMP+2+-18:CEL'RNG+4+CEL:-20:-15'FTX+HAN++NO'FTX+ABS++74'"
    "DGS+IMD+3:8+1203+70:FAH+2+FESE++++6.1'FTX+AAD+++PETROL'EQA+CN+X9'NAD+CF+ABC'CNT+16:1'"
)
AMENDED = FIRST + message("B+4", group("X1", SEGMENTS)) + message("C+3", group("X2"))
LEGS = (
    "port,max_tiers,max_cargo_t,draught,air draft (ft),tank Fore\n"
    "Wuhan,3,,250 cm,30'6,12.5\nChongqing,,4600.5,,,\n"
)
CHANGES = (
    "port,stage,container,action,destination,weight_class,change\n"
    "Chongqing,1,CSQU3054383,hold,,,\nChongqing,2,,,Wuhan,light,-2\nWuhan,1,,add,Shanghai,heavy,3\n"
)
CUSTOMS = "箱号,状态\nCSQU3054383,海关查验\nTGHU7378319,已放行\nMSKU0000006,待放行\n"
ABOARD = (
    "箱号,POL,POD,ISO,毛重,贝位\nX1,宜宾,武汉#1,22G1,9000,10182\nX2,,上海/洋山,45G1,9000,06-02-82\n"
)
CALLS = (
    "container,POL,POD,卸货码头,weight_kg,hold\nX1,武汉,上海,洋山,9000,Y\n,Wuhan,上海,T2,9000,Y\n"
    "X2,Shanghai/T2,Nanjing,,9000,\n,Nanjing,武汉#2,,9000,\n"
)
UPDATE = update(
    GOODS.replace("'SGP", "'FTX+CHG+++56:4'SGP") + "EQD+CN'FTX+CHG+++0:3'RFF+ABO:OPR3'"
    "EQD+CN+X1+22G1+++5'TMP+2+4:CEL'FTX+SIN+++TS'FTX+CHG+++4177:4'RFF+ABO:OPR1'NAD+DP+DEDUI'"
)
ORDERED = voyage()
PIECES = [
    *(bytes([byte]) for byte in b"\0\xff\r\n\t ,;'\"+:?-.=[]<>0#/"),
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


def updates(data):
    result = read_changes(data, "f", ORDERED)
    return (*result.problems, *result.notes)


def arrival(data):
    result = read_arrival(data, "f", SHIPS["S1"], numbering=Numbering(tiers="82"))
    port_order(VOYAGE.bookings, aboard=result.to_discharge)
    return (*result.problems, *result.on_route(PORTS).notes)


def pieces(data):
    lists = [read_bookings(own, "f") for own in (CALLS.encode(), data)]
    joined = join_lists(lists, replacing=[1] * (len(data) % 2))
    route = round_trip(joined.boxes)
    return (*joined.problems, *joined.notes, *port_order(joined.boxes, route)[2])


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
    "legs": (legs, LEGS.encode()),
    "special": (bookings, SPECIAL.encode()),
    "amended": (bookings, AMENDED.encode()),
    "struck": (bookings, marked_html()),
    "customs": (changes, CUSTOMS.encode()),
    "aboard": (arrival, ABOARD.encode()),
    "bay plan": (arrival, BAPLIE.encode()),
    "flat file": (bookings, FLAT.encode()),
    "flat file aboard": (arrival, FLAT.encode("gbk")),
    "order": (bookings, (ORDER + UPDATE).encode()),
    "update": (updates, UPDATE.encode()),
    "last state": (
        arrival,
        (Path(__file__).parents[1] / "writing/fixtures/plan-format-1.json").read_bytes(),
    ),
    "pieces": (pieces, CALLS.encode()),
    "vessel": (vessel, TEXT.encode()),
}


@pytest.mark.parametrize("kind", SEEDS)
def test_damaged_text(kind):
    (reader, data), rng = SEEDS[kind], random.Random(kind)
    outcomes = Counter(survives(reader, damaged(data, rng)) for _ in range(180))
    assert outcomes[True] and outcomes[False]


def test_a_damaged_message_names_only_boxes_of_the_voyage():
    text = "Hold csqu 305438-3, 尾号8319 and BOX-0001.\nMSKU0000006 已放行? TGHU737831 not released"
    rng, named = random.Random(0), Counter()
    for _ in range(300):
        for mention in find_boxes(
            damaged(text.encode(), rng).decode(errors="replace"), VOYAGE.box_ids
        ):
            named.update(mention.ids)
            assert not mention.note or all(map(mention.note.text, LANGUAGES))
    assert {"CSQU3054383", "TGHU7378319", "BOX-0001"} <= named.keys() <= VOYAGE.box_ids


@pytest.mark.parametrize("data", [marked_xlsx(), marked_xls()], ids=["xlsx", "xls"])
def test_damaged_workbooks(data):
    rng = random.Random(0)
    assert not all([survives(bookings, damaged(data, rng)) for _ in range(8)])  # noqa: C419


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
    numbering = Numbering(*[text] * 3)
    survives(
        lambda data: read_arrival(data, "f", SHIP, numbering=numbering).problems, ABOARD.encode()
    )
    survives(lambda _: port_order(VOYAGE.bookings, [text, *PORTS, f"{text}#2"])[2], b"")
    assert parse_hazards(text)
    assert all(parse_container_numbers(text))
    assert (parse_size(text) or (20,))[0] in (20, 30, 40, 45)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: COUNTS + b"A,B,heavy,1000000000\n", "0 to 50,000"),
        (lambda: COUNTS + b"A,B,heavy,NaN\n", '"NaN"'),
        (lambda: COUNTS + b"A,B,heavy,1\n" + b"A,B,heavy,50000\n" * 1_000, "passes 50,000 boxes"),
        (lambda: COUNTS + b"," * 5_000_000, "500 columns"),
        (lambda: COUNTS + b"x" * 5_000_000, "too long"),
        (lambda: FLAT.replace("52:", "54:3'" * 6_000, 1).encode(), "row 3: More than 5,000"),
        (lambda: FLAT.replace("99:10'", "\n" * 500_000 + "x").encode(), "without its record 99"),
        (lambda: b"00:BAPLIE:'" + b"5'" * 1_000_001, "1,000,000"),
        (lambda: ORDER.replace("SEL", "FTX+SIN+++UD'" * 6_000).encode(), "More than 5,000"),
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
