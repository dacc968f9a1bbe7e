"""Columns are judged by their values too, and codes in doubt by the rest of their file."""

import pytest
from test_reading_bookings import boxes, faults, notes, read
from test_reading_edi import BAPLIE, group, message

from solver.domain import SHIPS, Box, Hold, Voyage
from solver.reading import LayoutError, MappingMemory, ReadOptions, read_bookings, read_changes


def table(headings, *rows):
    return f"POL;POD;weight_kg;{headings}\n" + "".join(f"A;B;9000;{row}\n" for row in rows)


@pytest.mark.parametrize("heading", ["Type", "Soort", "Category", "Feet;Type", "货物性质"])
@pytest.mark.parametrize(
    "kinds",
    [
        "General Flammable Oxidizer Reefer",
        "普货 易燃液体 腐蚀品 冷冻",
        "normaal giftig bijtend gekoeld",
        "Standard ätzend entzündbar Tiefkühlware",
    ],
)
def test_kinds_of_cargo_are_read_under_any_heading(heading, kinds):
    feet = "40;" * (";" in heading)
    found = boxes(table(heading, *(feet + kind for kind in kinds.split())))
    assert [(bool(box.dangerous), box.reefer) for box in found] == [
        *((False, False), (True, False), (True, False), (False, True))
    ]


def test_a_hazard_among_types_of_box_and_an_unknown_kind_are_not_passed_over():
    assert boxes(table("Size;Container type", "20;GP", "20;Toxic"))[1].dangerous
    assert '"Kelp" (row 3)' in read(table("Nature", "General", "Kelp")).notes[0].text()


@pytest.mark.parametrize(
    ("headings", "rows", "live"),
    [
        ("Feet;Refrigerated", "40;TRUE 20;FALSE", [True, False]),
        ("Feet;Frigo", "40;1 40;0", [True, False]),
        ("Feet;Stecker", "40;ja 40;", [True, False]),
        ("ISO;Goods", "45R1;frozen-fish 45G1;frozen-assets", [True, False]),
        ("ISO;Power;Kind", "45R1;N;Reefer 45R1;Y;Reefer", [False, True]),
        ("ISO;Paid", "45R1;Y 22G1;N", [False, False]),
        ("Feet;Electronic seal", "40;Y 20;N", [False, False]),
        ("Feet;Goederenstroom", "40;import 20;export", [False, False]),
        ("Feet;Checked", "40;TRUE 20;FALSE", [False, False]),
        ("ISO;Goods", "45G1;non-toxic 22G1;poison-free", [False, False]),
    ],
)
def test_plugs_follow_from_values_and_harmless_columns_draw_no_question(headings, rows, live):
    found = boxes(table(headings, *rows.split()))
    assert [box.reefer for box in found] == live
    assert not any(box.dangerous or box.on_hold for box in found)


@pytest.mark.parametrize(
    ("headings", "rows", "field"),
    [
        ("ISO;Running", "45R1;Y 45R1;N", "reefer"),
        ("ISO;Mode", "40RH;on 20GP;off", "reefer"),
        ("Size;Type;X", "40;RF;Y 40;GP;N", "reefer"),
        ("Temp;X", "34;F -18;C", "temperature_unit"),
        ("Seal;X", "1;lbs 2;lbs", "unit"),
    ],
)
def test_values_that_point_to_a_field_are_asked_about_once(headings, rows, field, tmp_path):
    data = table(headings, *rows.split()).replace("weight_kg", "weight").encode()
    options = ReadOptions(memory=MappingMemory(tmp_path))
    with pytest.raises(LayoutError) as caught:
        read_bookings(data, "f", options)
    (question,) = caught.value.layout.questions
    assert question.field == field
    answered = options.answering(question, read=True)
    first = read_bookings(data, "f", answered).require_clean()
    options.memory.remember(first.layout, answered)
    assert field in first.layout.columns
    assert read_bookings(data, "f", options).boxes == first.boxes


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("Set point;Temp unit", "34;F -18;C"),
        ("Unit;Temp", "F;34 C;-18"),
        ("X;RF_TEMP", "FAH;34 CEL;-18"),
        ("温度;Y", "34;°F -18;℃"),
        ("Temp (F);Status", "34;F -18C;F"),
    ],
)
def test_a_temperature_keeps_its_unit(headings, rows):
    found = boxes(table(headings, *rows.split()))
    assert [box.temperature.label for box in found] == ["34 °F", "-18 °C"]


def test_heights_and_pounds_are_found_under_any_heading():
    assert [b.size_type for b in boxes(table("Feet;X", "20;HC", "40;GP"))] == ["25G1", "42G1"]
    found = boxes("POL;POD;Weight;X\nA;B;22046;lbs\nA;B;9000;kg\n")
    assert [box.weight_kg for box in found] == [10_000, 9_000]


@pytest.mark.parametrize(
    "text",
    [
        "container,order_status,customs_cleared\nX1,done,yes\nX2,on-hold,yes\n",
        "container,customs,Line stop flag\nX1,released,N\nX2,released,Y\n",
        "container,Previous customs status,customs\nX1,hold,released\nX2,released,hold\n",
        "箱号,海关状态,码头\nX1,放行,正常\nX2,放行,冻结\n",
        "container,weighed kg,state\nX1,9000,\nX2,9000,blocked\n",
    ],
)
def test_a_hold_in_any_column_of_a_change_holds(text):
    voyage = Voyage(SHIPS["S1"], ("A", "B"), tuple(Box(n, "A", "B", 9_000) for n in ("X1", "X2")))
    (event,) = read_changes(text.encode(), "f", voyage).require_clean().events
    assert event.actions == (Hold(("X2",)),)


@pytest.mark.parametrize(
    ("heading", "others", "feet"),
    [
        ("Size", "22G1 L5G1", 40),
        ("Size", "22GP 45HC", 40),
        ("ISO", "20GP 40HC", 45),
        ("Size", "45HC", 45),
        ("ISO code", "", 40),
    ],
)
def test_the_rest_of_a_file_settles_45gp(heading, others, feet):
    result = read(table(heading, "45GP", "45RF", "45OT", *others.split())).require_clean()
    assert [box.length_ft for box in result.boxes[:3]] == [feet] * 3
    assert result.boxes[2].special_type == "open_top"
    assert any("--size-codes" in note.text() for note in result.notes)


def test_a_bay_plan_has_iso_codes():
    assert read(BAPLIE.replace("45R1", "45HR").replace("+2200+", "++")).boxes[0].length_ft == 40


@pytest.mark.parametrize(
    "text",
    [
        table("Size", "45RF", "45GP", "22G1", "40HC"),
        "UNB+UNOA:2+LINE+B'" + message("A+9", group("X1", size="45RF")),
    ],
)
def test_else_one_question_settles_it_for_good(text, tmp_path):
    options = ReadOptions(memory=MappingMemory(tmp_path))
    with pytest.raises(LayoutError) as caught:
        read_bookings(text.encode(), "f", options)
    (question,) = caught.value.layout.questions
    for iso, feet in ((True, 40), (False, 45)):
        answered = options.answering(question, read=iso)
        options.memory.remember(read_bookings(text.encode(), "f", answered).layout, answered)
        assert read_bookings(text.encode(), "f", options).boxes[0].length_ft == feet


@pytest.mark.parametrize("heading", ["DESTPORT", "DischargeLoc", "卸船地"])
def test_a_port_is_found_beside_serial_numbers(heading):
    text = f"MOVE,WEIGHT,SHIPBAYID,CNTRSIZE,{heading}\n"
    text += "42011,3700,14,40,CNSHG\n42012,3700,14,40,CNNJG\n42013,2300,09,20,CNSHG\n"
    found = boxes(text, origin="Wuhan")
    assert [(box.destination, box.weight_kg) for box in found] == [
        *(("CNSHG", 3_700), ("CNNJG", 3_700), ("CNSHG", 2_300))
    ]


@pytest.mark.parametrize("word", ["n.n.b.", "T.B.A.", "nog niet bekend", "unbekannt", "未定"])
def test_not_yet_known_is_no_port_and_rules_out_no_hazard(word):
    assert faults(read(f"POL;POD;weight_kg\nA;B;9000\nA;{word};9000\n")) == [(3, "not_a_port")]
    assert "class_unknown" in notes(read(table("IMDG", word)))


def test_30s_are_read_but_a_column_of_other_figures_is_none():
    assert boxes(table("Size;Type", "30;GP"))[0].size_type == "32G1"
    assert [box.length_ft for box in boxes(table("Qty;Days;X", "1;30;3200", "1;30;3500"))] == [
        20,
        20,
    ]


def test_an_old_code_whose_height_is_disputed_takes_the_higher():
    result = read(table("ISO", "9400", "4410", "2410", "4400"))
    assert [box.height_mm for box in result.boxes] == [2_896, 2_896, 2_896, 2_743]
    assert "sizes.old_code_raised" in notes(result)
