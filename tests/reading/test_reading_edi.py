import pytest

from solver.domain import Box, InputError
from solver.reading import read_bookings

BAPLIE = """UNB+UNOA:2+A+B+260101:1200+1'
UNH+1+BAPLIE:D:95B:UN:SMDG22'
LOC+5+CNCKG:139:6'
LOC+147+0020102::5'
MEA+VGM++KGM'
MEA+WT++KGM:21500'
TMP+2'
LOC+9+CNCKG'
LOC+11+CNWUH'
EQD+CN+CSQU3054383+45R1+++5'
DGS+IMD++1263'
LOC+147+0010102::5'
LOC+147+0050102::5'
MEA+VGM++KGM:02200'
LOC+9+CNCKG'
LOC+11+CNWUH'
EQD+CN++2200+++4'
UNT+17+1'
UNZ+1+1'
"""
FLOW = ("CNCKG", "CNWUH")
BOXES = (
    Box("CSQU3054383", *FLOW, 21_500, 40, size_type="45R1", reefer=True, dangerous="1263"),
    Box("BOX-0001", *FLOW, 2_200, numbered=False, size_type="2200", empty=True, verified=True),
)
COPRAR = """UNH+1+COPRAR:D:95B:UN'BGM+45+1+9'TDT+20+1'LOC+9+CNCKG'
EQD+CN+CSQU3054383+45G1++2+5'LOC+11+CNWUH'MEA+AAE+T+KGM:3900'MEA+AAE+G+TNE:21,5'
FTX+AAA+++IT?'S A?+B??'FTX+ABS++72'TDT+10+2'LOC+9+CNLUZ'
EQD+CN++22G1++2+5'EQN+20'LOC+11+CNSHA'MEA+AAE+AET+KGM:9000'FTX+ABS++63'FTX+ABS++73'UNT+19+1'"""


def read(text):
    return read_bookings(text.encode(), "list.txt")


@pytest.mark.parametrize(
    "text",
    [
        BAPLIE,
        BAPLIE.replace("\n", ""),
        BAPLIE.replace("'", ""),
        BAPLIE.replace("EQD+CN+CSQU", "eqd+cn+cs\r\nqu"),
        BAPLIE.split("\n", 1)[1],
        "Here's the plan.\nUNA:+.? '" + BAPLIE,
        "UNA>*.? ~" + BAPLIE.translate(str.maketrans(":+'", ">*~")),
        BAPLIE.replace("D:95B:UN:SMDG22", "1:911:UN:SMDG15")
        .replace("LOC+9+", "LOC+6+")
        .replace("LOC+11+", "LOC+12+"),
    ],
)
def test_baplie(text):
    result = read(text)
    assert (result.boxes, result.problems, result.notes) == (BOXES, (), ())
    assert result.layout.format == "BAPLIE"


def test_coprar():
    result = read(COPRAR)
    held, *rest = result.require_clean().boxes
    assert held == Box("CSQU3054383", *FLOW, 21_500, 40, size_type="45G1", on_hold=True)
    assert [(b.flow, b.weight_kg, b.on_hold) for b in rest] == [
        (("CNCKG", "CNSHA"), 9_000, False)
    ] * 20
    assert not result.notes


def test_a_discharge_order_takes_its_destination_from_the_header():
    result = read(
        "UNH+1+COPRAR:D:95B:UN'BGM+43'LOC+11+CNWUH'EQD+CN++22G1'LOC+9+CNCKG'"
        "MEA+AAE+G+KGM:9000'UNT+7+1'"
    )
    assert result.boxes[0].flow == FLOW
    assert "discharge order" in result.notes[0].text()


def test_several_interchanges_are_all_read():
    assert len(read(BAPLIE + BAPLIE.replace("CSQU3054383", "")).require_clean().boxes) == 4


def test_a_wrong_count_is_a_note_but_a_missing_end_is_a_problem():
    assert "UNT counts 99" in read(BAPLIE.replace("UNT+17", "UNT+99")).notes[0].text()
    assert "may be missing" in read(BAPLIE.split("UNT")[0]).problems[0].text()


def test_a_box_with_no_weight_is_named_by_its_segment():
    (problem,) = read(BAPLIE.replace("KGM:21500", "KGM:0")).problems
    assert (problem.source.row, problem.message.key) == (4, "reading.no_weight")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BAPLIE.replace("D:95B:UN:SMDG22", "D:13B:UN:SMDG31"), "D:13B.*1.5 to 2.2"),
        (BAPLIE.replace("BAPLIE", "CODECO"), "CODECO"),
        (COPRAR.replace("BGM+45+1+9", "BGM+45+1+3"), "cancels or deletes"),
    ],
)
def test_other_messages_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
