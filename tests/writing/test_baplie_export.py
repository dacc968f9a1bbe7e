import re
from dataclasses import replace
from datetime import datetime

import pytest
from pydifact.parser import Parser
from worked_voyage import worked

from solver.domain import InputError
from solver.reading import locode, read_bookings
from solver.writing import baplie_files, baplie_warnings, missing_port_codes

pytestmark = pytest.mark.filterwarnings("ignore:::pydifact")
NOON = datetime(2030, 5, 17, 12, 0)


def segments(data):
    return [(s.tag, *s.elements) for s in Parser().parse(data.decode("ascii"))]


def first_file(voyage, **options):
    return segments(next(iter(baplie_files(voyage, prepared=NOON, **options).values())))


def tagged(found, tag):
    return [segment for segment in found if segment[0] == tag]


def test_one_file_per_departure_in_route_order(voyage):
    assert list(baplie_files(voyage)) == ["01_CNCQI.edi", "02_CNWHG.edi"]


def test_the_header_and_the_trailer(voyage):
    schedule = {"Wuhan": datetime(2030, 5, 21, 6, 30)}
    found = first_file(
        voyage,
        voyage_number="24e",
        call_sign="BXYZ",
        carrier="abc",
        schedule=schedule,
        departures={"Chongqing": NOON},
    )
    assert found[0][:2] == ("UNB", ["UNOA", "2"])
    assert found[1:9] == [
        ("UNH", "1", ["BAPLIE", "D", "95B", "UN", "SMDG22"]),
        ("BGM", "", "1", "9"),
        ("DTM", ["137", "3005171200", "201"]),
        ("TDT", "20", "24E", "", "", ["ABC", "172", "ZZZ"], "", "", found[4][-1]),
        ("LOC", "5", ["CNCQI", "139", "6"]),
        ("LOC", "61", ["CNWHG", "139", "6"]),
        ("DTM", ["133", "3005171200", "201"]),
        ("DTM", ["132", "3005210630", "201"]),
    ]
    assert found[4][-1] == ["BXYZ", "103", "ZZZ", "TEST BARGE"]
    assert found[-2:] == [("UNT", str(len(found) - 2), "1"), ("UNZ", "1", found[0][-1])]


def test_a_cell_gives_weight_and_ports_before_its_box(voyage):
    found = first_file(voyage)
    start = found.index(("LOC", "147", ["0050202", "", "5"]))
    assert found[start + 1 : start + 7] == [
        ("MEA", "WT", "", ["KGM", "12000"]),
        ("LOC", "9", ["CNCQI", "139", "6"]),
        ("LOC", "11", [locode("Shanghai"), "139", "6"]),
        ("RFF", ["BM", "1"]),
        ("EQD", "CN", "TSTU0000020", "22G1", "", "", "5"),
        ("DGS", "IMD", "3"),
    ]
    assert [s[1] for s in tagged(found, "MEA")] == ["VGM", "WT", "WT", "WT"]
    assert [(s[2], s[3], s[6]) for s in tagged(found, "EQD")[:3]] == [
        ("CSQU3054383", "45R1", "5"),
        ("TSTU0000045", "L5G1", "4"),
        ("", "2999", "5"),
    ]


def test_our_reader_finds_the_same_boxes(voyage):
    def facts(box):
        marks = (box.reefer, box.dangerous, box.empty, box.verified)
        number = box.id if box.numbered else ""
        return number, *map(locode, box.flow), box.length_ft, box.weight_kg, *marks

    for plan, (name, data) in zip(voyage.departures, baplie_files(voyage).items(), strict=True):
        found = read_bookings(data, name)
        found.require_clean()
        assert sorted(map(facts, found.boxes)) == sorted(facts(b) for b, _ in plan.placements)


@pytest.mark.parametrize(
    ("listed", "written"),
    [("6.1", ["6.1"]), ("UN 1263", ["", "1263"]), ("Class 3 / 1993", ["3", "1993"]), ("是", [])],
)
def test_dangerous_goods_give_what_the_list_gave(voyage, listed, written):
    plan = voyage.plans[0]
    placed = plan.placements[0]._replace(box=replace(voyage.bookings[0], dangerous=listed))
    plans = (replace(plan, placements=(placed,), f1=2),)
    alone = replace(voyage, bookings=(placed.box,), events=(), plans=plans)
    assert tagged(first_file(alone), "DGS") == [("DGS", "IMD", *written)]
    warned = any("class of dangerous" in warning.text() for warning in baplie_warnings(alone))
    assert warned == (not any(written[:1]))


def test_nothing_is_invented_and_each_gap_is_named(voyage):
    found = first_file(voyage)
    assert [s[1][0] for s in tagged(found, "DTM")] == ["137"]
    assert tagged(found, "TDT")[0][3:] == ("", "", "", "", "", ["", "", "", "TEST BARGE"])
    assert not tagged(found, "TMP") and not tagged(found, "NAD")
    assert tagged(found, "FTX") == [("FTX", "HAN", "", "", "LIVE REEFER")]
    said = "\n".join(warning.text() for warning in baplie_warnings(voyage))
    for gap in (
        "departure.*Chongqing, Wuhan",
        "arrival at Wuhan, Shanghai",
        "ENI number or call sign",
        "carrier",
        "container's number.*BOX-0002",
        "no type.*BOX-0002",
        "set point.*CSQU3054383",
    ):
        assert re.search(gap, said)


def test_a_full_header_needs_no_warning(voyage):
    times = dict.fromkeys(voyage.ports, NOON)
    header = {"eni": "02334567", "carrier": "ABC", "recipient": "T1", "schedule": times}
    assert {w.key for w in baplie_warnings(voyage, "24E", **header)} == {"baplie.for_boxes"}
    assert tagged(first_file(voyage, **header), "TDT")[0][-1][0] == "02334567"


def test_a_plan_out_of_limits_is_warned_of():
    assert any("20.5 t" in w.text() for w in baplie_warnings(worked(across_kg=10_000)))


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ({"eni": "2334567"}, "eight digits"),
        ({"arrivals": {"Wuhu": NOON}}, "not on the route"),
        ({"departures": {"Wuhan": NOON}, "arrivals": {"Shanghai": datetime(2030, 5, 1)}}, "before"),
    ],
)
def test_a_wrong_header_is_refused(voyage, header, cause):
    with pytest.raises(InputError, match=cause):
        baplie_files(voyage, **header)


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("长江之星", "VESSEL"),
        ("长江 ８ 号", "VESSEL 8"),
        ("Große Möwe", "GROSSE MOWE"),
        ("O'Hara+Co: ????'UNZ+1", "O'HARA+CO: 'UNZ+1"),
        ("x" * 50, "X" * 35),
    ],
)
def test_any_name_is_written_in_unoa(name, written):
    voyage = worked(("重庆", "武汉", "上海"), name, number="箱?1")
    for data in baplie_files(voyage).values():
        assert re.fullmatch(rb"[A-Z0-9 .,:+'?\-\r\n]+", data) and b"??" not in data
        assert tagged(segments(data), "TDT")[0][-1][-1] == written
        assert len(tagged(segments(data), "UNZ")) == 1


def test_an_unknown_port_is_asked_for():
    voyage = worked(("Chongqing", "小码头", "Atlantis"))
    assert missing_port_codes(voyage) == ("小码头", "Atlantis")
    with pytest.raises(InputError, match=r'UN/LOCODE of "小码头".*\n"A1", given for "Atlantis"'):
        baplie_files(replace(voyage, port_codes=(("Atlantis", "a1"),)))
    codes = (("Chongqing", "CNCHQ"), ("小码头", "cn xmt"), ("Atlantis", "GRATL"))
    assert list(baplie_files(replace(voyage, port_codes=codes))) == ["01_CNCHQ.edi", "02_CNXMT.edi"]


@pytest.mark.parametrize("number", ["", "航次1", "1" * 18])
def test_a_voyage_number_that_baplie_cannot_carry_is_refused(voyage, number):
    with pytest.raises(InputError, match="as the voyage number"):
        baplie_files(voyage, number)
