"""China's flat-file bay plan. The names and numbers are invented."""

import pytest

from solver.domain import SHIPS, InputError, Overhang
from solver.domain.box import Temperature
from solver.reading import read_arrival, read_bookings

FLAT = """00:BAPLIE:BAYPLAN:9:AAA:BBB:3001050800'
10:RT01:长江一号:CN:014E:ZZQ:::300105:CNWHG:武汉:CNSHG'
50:ZZQU4100006:22G1:F:0010102::::::::::18400::ZZQ'
52:CNWHG::CNSHG::CNSHG:::'
54:3:3379:1263'
50:ZZQU4100372:45R1:F:0060102:F:+34:30:38::::::23900:4600:ZZQ'
52:::CNNJG'
50::22P1:E:0030102:::::0:0:20:0:45:2800'
52:CNWHG::CNNJG'
99:10'
"""


def read(text, encoding="utf-8"):
    return read_bookings(text.encode(encoding), "plan.txt")


def said(result):
    return "\n".join(remark.text() for remark in (*result.problems, *result.notes))


@pytest.mark.parametrize(
    "text",
    [
        FLAT,
        FLAT.replace("\n", ""),
        FLAT.replace("\n", "\r\n"),
        FLAT.replace("'", ""),
        "船图如下\n" + FLAT,
    ],
)
def test_a_bay_plan_is_a_booking_list(text):
    result = read(text, "gbk").require_clean()
    first, second, third = result.boxes
    assert [box.weight_kg for box in result.boxes] == [18_400, 23_900, 2_800]
    assert (first.flow, first.dangerous, first.carrier) == (("CNWHG", "CNSHG"), "3 UN1263", "ZZQ")
    assert (second.origin, second.length_ft, second.reefer) == ("CNWHG", 40, True)
    assert second.temperature == Temperature(34, 30, 38, "F")
    assert (third.numbered, third.empty, third.overhang) == (False, True, Overhang(45, 20))
    assert "Record 99 counts" not in said(result)


def test_and_an_arrival_condition():
    arrival = read_arrival(FLAT.encode(), "f", SHIPS["S1"]).require_clean()
    assert [str(slot) for _, slot in arrival.placements] == ["010102", "060102", "030102"]


def test_what_is_unknown_or_unconfirmed_is_named():
    text = said(read(FLAT.replace("99:10", "57:ON HOLD'\n99:10")))
    assert "record 50, counted from 0, are not known and were not read: 15 = 4600" in text
    assert "row 10: Record 57 is not known" in text and "It is held" in text
    assert "row 6: Fields 7 to 13" in text
    assert "counts 10 records, but the message has 11" in text


@pytest.mark.parametrize(
    ("record", "label"),
    [
        ("54:::", "DG"),
        ("54:易燃液体::UN1263", "UN1263"),
        ("54:8::1789'54:9", "8 UN1789; 9"),
        ("43:5.1::1479", "5.1 UN1479"),
    ],
)
def test_a_dangerous_goods_record_is_never_dropped(record, label):
    assert read(FLAT.replace("54:3:3379:1263", record)).boxes[0].dangerous == label


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("BAPLIE:BAYPLAN", "IFCSUM:MANIFEST", r"manifest \(IFCSUM\)"),
        ("BAPLIE:BAYPLAN", "COARRI:LOAD", '"COARRI" message'),
        ("BAYPLAN:9", "BAYPLAN:3", "cancel or delete"),
        ("99:10'", "", "without its record 99"),
        ("10:RT01", "54:3::1263'10:RT01", "row 2: This record 54 has no record 50"),
        ("50::22P1:E:0030102:::::0:0:20:0:45:2800'", "", "row 8: This record 52"),
        ("52:::CNNJG'", "", "row 6: .* is blank"),
    ],
)
def test_refusals(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(FLAT.replace(old, new)).require_clean()
