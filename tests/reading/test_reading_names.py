"""Ports, their order, size codes and container numbers."""

import csv
import random

import pytest
from stdnum import iso6346

from solver.domain import Box, InputError
from solver.reading import locode, match_port, parse_container_numbers, parse_size, port_order
from solver.reading.values.containers import number_warning
from solver.reading.values.ports import port_key
from solver.reading.values.words import DATA


def order(flows, given=None):
    return port_order([Box(flow, *flow.split(">"), 7_000) for flow in flows.split()], given)


@pytest.mark.parametrize("name", ["武汉", "武汉港", "Wuhan", " WU HAN ", "Port of Wuhan", "cnwhg"])
def test_one_port_has_many_names(name):
    assert match_port(name, ["Wuhu", "Wuhan"]) == "Wuhan"
    assert locode(name) == "CNWHG"


def test_codes():
    assert locode("Keulen") == locode("KOLN") == "DECGN"
    assert (locode("CNWUH"), match_port("CNWUH", ["武汉"])) == ("CNWUH", "武汉")
    assert locode("HKHKG") == "HKHKG"
    assert {locode(name) for name in ("DELFT", "ESSEN", "PORTA", "BLCT3")} == {None}
    names = ("重庆", "南京", "上海", "宜昌", "长沙", "Hefei", "TRIER", "寸滩港区", "武汉阳逻")
    assert " ".join(map(locode, names)) == "CNCQI CNNJG CNSHG CNYCG CNCSH CNHFI DETRI CNCQI CNWHG"
    assert match_port("阳逻港", ["Wuhan", "Yangluo"]) == "Yangluo"


def test_no_shipped_name_stands_for_two_ports():
    lines = (DATA / "ports.csv").read_text(encoding="utf-8").splitlines()
    rows = [row for row in csv.reader(lines) if not row[0].startswith("#")]
    calls = [row[2] if row[1].startswith("(") else row[1] for row in rows]
    for call, (_, _, *names) in zip(calls, rows, strict=True):
        assert {match_port(name, calls) for name in names} == {call}
    assert len(set(map(port_key, calls))) == len(rows)


def test_the_bookings_give_the_order_and_the_first_spelling():
    ports, boxes, notes = order("b>C A>B")
    assert (ports, boxes[1].flow, notes) == (("A", "b", "C"), ("A", "b"), ())


@pytest.mark.parametrize(
    ("flows", "expected", "basis"),
    [
        ("Wuhan>上海 Yichang>上海", "Yichang Wuhan 上海", "river order"),
        ("上海>Yichang 上海>Wuhan", "上海 Wuhan Yichang", "river order"),
        ("Z>B A>B", "Z A B", "first appear"),
    ],
)
def test_an_open_order_is_assumed_and_said(flows, expected, basis):
    ports, _, (note,) = order(flows)
    assert ports == tuple(expected.split())
    assert basis in note.text()


def test_a_likely_typing_error_is_pointed_out():
    assert "Wuhann and Wuhan" in order("Yichang>Wuhann Wuhann>Wuhan")[2][0].text()


def test_a_given_order_sets_the_spelling():
    ports, boxes, _ = order("重庆>CNWUH", [" Chongqing", "Yichang", "Wuhan"])
    assert (ports, boxes[0].flow) == (("Chongqing", "Yichang", "Wuhan"), ("Chongqing", "Wuhan"))


@pytest.mark.parametrize(
    ("flows", "given", "cause"),
    [
        ("A>B B>C C>A", None, "--ports A,B,C,A"),
        ("A>B", ["B", "A"], "calls at B first"),
        ("A>C", ["A", "B"], "C is not on the route"),
        ("A>Wuhan", ["A", "Wuhan", "武汉"], "same call"),
        ("A>B", ["A"], "2 to 40 ports"),
        (" ".join(f"A>P{n}" for n in range(40)), None, "2 to 40 ports"),
    ],
)
def test_impossible_routes(flows, given, cause):
    with pytest.raises(InputError, match=cause):
        order(flows, given)


@pytest.mark.parametrize(
    ("length", "codes"),
    [
        (20, "20 20.0 20' 20ft 20尺 20DV 20GP 20TK 20RF 20OT DC20 22G1 22GP 2010 2200 2,200"),
        (
            40,
            "40 40HC 40hq 40'HC 40RH 40FR 40尺高箱 42G1 45G1 45R1 4200 4500 4532 4500.0",
        ),
        (40, "45GB 4999 40DV96"),
        (45, "45 45ft 45HC 45HQ 45'GP L5G0 L5G1 LEG1 9500"),
        (30, "30 30ft 30'BK 30GP 32T6 3MB0 3280 9.125"),
        (None, "25 10GP 45GP 45RF 20/40 20.40 2x20 HC 400 big 9999 4.5 M5G1 40XX"),
    ],
)
def test_sizes(length, codes):
    lengths = {code: size and size[0] for code in codes.split() for size in [parse_size(code)]}
    assert lengths == dict.fromkeys(codes.split(), length)


def test_trade_sizes_become_iso_codes():
    codes = [parse_size(text)[1] for text in ("20GP", "40HQ", "40RH", "45HC", "40")]
    assert codes == ["22G1", "45G1", "45R1", "L5G1", ""]


def test_check_digits_agree_with_an_independent_implementation():
    rng = random.Random(0)
    for _ in range(2_000):
        owner = "".join(rng.choices("ABCDEFGHIJKLMNOPQRSTUVWXYZ", k=3))
        number = f"{owner}U{rng.randrange(10**7):07d}"
        assert (number_warning(number) is None) == iso6346.is_valid(number)


def test_a_pasted_list():
    text = "csqu 305438-3，TGHU7378319\tbox-0002\r\nＣＳＱＵ３０５４３８３; oops\n"
    assert parse_container_numbers(text) == ("CSQU3054383", "TGHU7378319", "BOX-0002", "oops")
