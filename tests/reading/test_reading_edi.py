import pytest

from solver.domain import Box, InputError, Overhang
from solver.domain.box import Temperature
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
    Box("CSQU3054383", *FLOW, 21_500, 40, size_type="45R1", reefer=True, dangerous="UN1263"),
    Box("BOX-0001", *FLOW, 2_200, numbered=False, size_type="2200", empty=True, verified=True),
)
COPRAR = """UNH+1+COPRAR:D:95B:UN'BGM+45+1+9'TDT+20+1'LOC+9+CNCKG'
EQD+CN+CSQU3054383+45G1++2+5'LOC+11+CNWUH'MEA+AAE+T+KGM:3900'MEA+AAE+G+TNE:21,5'
FTX+AAA+++IT?'S A?+B??'FTX+ABS++72'TDT+10+2'LOC+9+CNLUZ'
EQD+CN++22G1++2+5'EQN+20'LOC+11+CNSHA'MEA+AAE+AET+KGM:9000'FTX+ABS++72'FTX+ABS++73'UNT+19+1'"""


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
    assert (result.boxes, result.problems) == (BOXES, ())
    assert [note.message.key for note in result.notes] == [
        "reading.edi_positions",
        "reading.class_unknown",
    ]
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


def message(function, *groups, head=""):
    body = f"UNH+1+COPRAR:D:95B:UN'BGM+45+{function}'{head}TDT+20+1'LOC+9+DEDUI'{''.join(groups)}"
    count = body.count("'") + 1
    return f"{body}UNT+{count}+1'"


def group(number, more="", kg=9_000, size="22G1"):
    return f"EQD+CN+{number}+{size}+++5'LOC+11+NLRTM'MEA+AAE+G+KGM:{kg}'{more}"


FIRST = message("A+9", group("X1"), group("X2"))


@pytest.mark.parametrize(
    ("later", "left"),
    [
        (message("B+5", group("X3")), "X3:9000"),
        (
            message("B+9", group("X3")) + message("C+5", group("X4"), head="RFF+ACW:A'"),
            "X3:9000 X4:9000",
        ),
        (message("B+5", group("X3")).replace("DEDUI", "DEEMM"), "X1:9000 X2:9000 X3:9000"),
        (message("B+3", "EQD+CN+X1'"), "X2:9000"),
        (message("B+4", group("X1", kg=8_000)), "X2:9000 X1:8000"),
        (message("B+1") + message("C+2", group("X3")), "X3:9000"),
    ],
)
def test_later_messages_replace_change_and_delete(later, left):
    result = read(FIRST + later).require_clean()
    assert " ".join(f"{box.id}:{box.weight_kg}" for box in result.boxes) == left
    assert any("This message" in note.text() for note in result.notes)


def test_a_deletion_that_finds_no_box_is_a_problem():
    (problem,) = read(FIRST + message("B+3", "EQD+CN+X9'")).problems
    assert problem.message.key == "reading.edi_deletes_unknown"


@pytest.mark.parametrize(
    ("more", "attribute", "value"),
    [
        ("FTX+ABS++74'FTX+ABS++73'", "on_hold", True),
        ("FTX+ABS++72'FTX+ABS++73'", "on_hold", False),
        ("FTX+ABS++78'FTX+ABS++76'", "on_hold", True),
        ("FTX+ABS++107'FTX+ABS++78'", "on_hold", True),
        ("FTX+ABS++118'", "reefer", True),
        ("HAN+LPN'", "on_hold", True),
        ("FTX+HAN+++DO NOT STACK'", "no_overstow", True),
        ("FTX+HAN++UD'", "handling", ("UD",)),
        ("FTX+AAA+++PAINT UN 1263 CLASS 3'", "dangerous", "3 UN1263"),
        ("DIM+5+MTR:0,3'DIM+6+INH:10'DIM+8+MMT::255'", "overhang", Overhang(0, 26, 0, 30, 26)),
        ("DIM+13+CMT:::40'", "overhang", Overhang(40)),
        ("DIM+9+CMT:40'", "overhang", Overhang(40)),
        ("DIM+9+CMT:0:30:40'", "overhang", Overhang(40, 15, 15)),
        ("FTX+AAA+++CLASS 8 UN1789'DGS+IMD+3+1203+23:CEL'", "dangerous", "3 UN1203; 8 UN1789"),
        ("FTX+AAA+++IMO 3'DGS+IMD++1203'", "dangerous", "3 UN1203"),
        ("DGS+IMD+3'FTX+AAI+++DO NOT LOAD'", "on_hold", True),
        ("DIM+9'", "no_overstow", True),
        ("TMP+2+-05.5:FAH'RNG+4+FAH:-8:-2'", "temperature", Temperature(-5.5, -8, -2, "F")),
        ("DGS+IMD+6.1+2927++1+++++8'MEA+AAE+G+KGM:20'", "dangerous", "6.1 (8) UN2927 PG I"),
        ("NAD+CA+ABC'NAD+CF+XYZ'", "carrier", "XYZ"),
    ],
)
def test_each_segment_that_matters_is_read(more, attribute, value):
    (box,) = read(message("A+9", group("X1", more))).require_clean().boxes
    assert (getattr(box, attribute), box.weight_kg) == (value, 9_000)


@pytest.mark.parametrize(
    "more", ["FTX+ABS++99'", "DIM+1+CMT:900'", "STS+1'", "MEA+AAE+G+KGM:8000'"]
)
def test_a_segment_that_is_not_used_is_named(more):
    assert any(more[:-1] in n.text() for n in read(message("A+9", group("X1", more))).notes)


def test_a_code_said_to_be_iso_is_no_shorthand():
    assert read(message("A+9", group("X1", size="45GP:102:5"))).boxes[0].length_ft == 40
    with pytest.raises(InputError, match="--size-codes"):
        read(message("A+9", group("X1", size="45GP")))


def test_cargo_and_tare_add_up():
    text = message("A+9", group("X1", "MEA+AAE+T+KGM:2200'MEA+AAE+AAL+TNE:16.2'", kg=0))
    assert read(text).boxes[0].weight_kg == 18_400


def test_a_size_is_checked_against_its_text_and_else_taken_from_the_bay():
    assert "disagree" in read(message("A+9", group("X", size="22G1:::40 HC"))).problems[0].text()
    assert read(BAPLIE.replace("45R1", "")).boxes[0].length_ft == 40


def test_boxes_before_the_first_header_are_not_dropped():
    with pytest.raises(InputError, match="lost its start"):
        read(group("X0") + "UNT+9+1'" + FIRST)
