"""Unknown columns, remarks, totals and remembered choices: nothing that matters is passed over."""

from dataclasses import replace

import pytest
from test_reading_bookings import boxes, faults, notes, read

from solver.domain import Box, InputError, Overhang
from solver.domain.box import Temperature
from solver.reading import LayoutError, MappingMemory, ReadOptions, read_bookings

PLAIN = Box("BOX-0001", "A", "B", 9_000, numbered=False, size_type="2299")


def marked(headings, cells, size="2299"):
    """A list with these extra cells in its first row, and none in two more."""
    rest = f"A;B;9000;22G1{';' * (headings.count(';') + 1)}\n" * 2
    return f"POL;POD;weight_kg;ISO;{headings}\nA;B;9000;{size};{cells}\n{rest}"


@pytest.mark.parametrize(
    ("headings", "cells", "marks"),
    [
        ("IsReefer", "Y", {"reefer": True}),
        ("Reefer;Reqs Power", "Y;N", {}),
        ("RF_TEMP (F)", "0", {"reefer": True, "temperature": Temperature(0, unit="F")}),
        ("冷箱温度", "+2/+8", {"reefer": True, "temperature": Temperature(None, 2, 8)}),
        ("Temp", "零下18度", {"reefer": True, "temperature": Temperature(-18)}),
        ("Temp", "(18.5)", {"reefer": True, "temperature": Temperature(-18.5)}),
        ("Temp", "18-", {"reefer": True, "temperature": Temperature(-18)}),
        ("Temp;Line", "ambient;1", {}),
        ("Reefer;Temp", "N;0", {}),
        ("HAZ_CLS", "6.1", {"dangerous": "6.1"}),
        ("Class", "5,1", {"dangerous": "5.1"}),
        ("DG;IMO Class;UN No;Sub risk;PG", "Y;3;2924;8;II", {"dangerous": "3 (8) UN2924 PG II"}),
        ("IMO 1;IMO 2", "3;8", {"dangerous": "3; 8"}),
        ("DG;UNDG Nr.", "N;336", {"dangerous": "UN0336"}),
        ("DG", "1", {"dangerous": "DG"}),
        ("DG", "TBA", {"dangerous": "TBA"}),
        ("Vessel IMO", "9123456", {}),
        ("Customs hold;Quarantine stop", "N;Y", {"on_hold": True}),
        ("Line release", "N", {"on_hold": True, "customs": "pending"}),
        ("检疫状态", "未放行", {"on_hold": True, "customs": "pending"}),
        ("Release date", "2030-05-17", {}),
        ("Customs", "not yet released", {"customs": "pending"}),
        ("查验", "是", {"on_hold": True, "customs": "inspection"}),
        ("inspection_risk", "30%", {"inspection_risk": 0.3}),
        ("查验概率(%)", "5", {"inspection_risk": 0.05}),
        ("OOG", "OH/20 OW 30", {"overhang": Overhang(20, 15, 15)}),
        ("OOG;Overheight (m)", "Y;0,45", {"overhang": Overhang(45)}),
        ("OOG_LEFT_CM;后超", "25;1 ft", {"overhang": Overhang(left_cm=25, back_cm=31)}),
        ("OOG", "OL 200/300 mm", {"overhang": Overhang(front_cm=20, back_cm=30)}),
        ("Remarks", "OH 30 OW 20/25", {"overhang": Overhang(30, 20, 25)}),
        ("Width (cm)", "244", {}),
        ("商检", "扣", {"on_hold": True}),
        ("Goods", "Feuerwerk Klasse 1.4G", {"dangerous": "1.4G"}),
        ("品名", "过氧化氢 5.1类", {"dangerous": "5.1"}),
        ("超限", "是", {"no_overstow": True}),
        ("Stackable", "no", {"no_overstow": True}),
        ("HG", "9'6", {"size_type": "2599"}),
        ("Status", "Empty", {"empty": True}),
        ("Discharge terminal;Line", "RWG;ABC", {"destination_terminal": "RWG", "carrier": "ABC"}),
        ("Remarks", "IMO 3 UN1263", {"dangerous": "3 UN1263"}),
        ("Remarks", "non DG, stow in hold 2, no overheight", {}),
        ("备注", "海关查验", {"on_hold": True, "customs": "inspection"}),
        ("备注", "查验后已放行", {}),
        ("Remarks", "DO NOT LOAD", {"on_hold": True}),
        ("Remarks", "keep at -18°C", {"reefer": True, "temperature": Temperature(-18)}),
        ("Remarks", "overheight 45cm", {"overhang": Overhang(45)}),
        ("Remarks", "fragile - top stow only", {"no_overstow": True}),
        ("Remarks", "hold (docs)", {"on_hold": True}),
        ("Remarks", "Hold 2", {}),
        ("Special", "IMO 8/1789", {"dangerous": "8 UN1789"}),
        ("Temp min;Temp max", "2;8", {"reefer": True, "temperature": Temperature(None, 2, 8)}),
        ("Shipper;Commodity", "DG Logistics;Class 1 apples", {}),
        ("品名;Flash point", "超高压电缆;12", {}),
    ],
)
def test_a_column_is_read_by_its_heading_and_contents(headings, cells, marks):
    first, second, _ = boxes(marked(headings, cells))
    assert first == replace(PLAIN, **marks)
    assert second == replace(PLAIN, id="BOX-0002", size_type="22G1")


@pytest.mark.parametrize(
    ("heading", "cell", "field", "attribute"),
    [
        ("Quarantine", "Y", "hold", "on_hold"),
        ("Class", "3", "dangerous", "dangerous"),
        ("X", "6.1", "dangerous", "dangerous"),
        ("X", "1263", "un_number", "dangerous"),
        ("X", "-18", "temperature", "reefer"),
        ("X", "Y", "reefer", "reefer"),
    ],
)
def test_a_column_in_doubt_is_asked_about(heading, cell, field, attribute):
    data = marked(heading, cell, "22R1").encode()
    with pytest.raises(LayoutError, match=f'"{heading}".*--ignore-column') as caught:
        read_bookings(data, "f")
    (question,) = caught.value.layout.questions
    assert question.field == field
    for wanted in (True, False):
        found = read_bookings(data, "f", ReadOptions().answering(question, read=wanted))
        assert bool(getattr(found.require_clean().boxes[0], attribute)) == wanted


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Eq", "2210 4510"),
        ("箱规", "20 40"),
        ("", "22G1 45G1"),
        ("No. of TEUs", "1 2"),
        ("X", "小柜 大柜"),
        ("Laenge m", "6,06 12,19"),
        ("Goods", "20ft,rice 40ft,tea"),
    ],
)
def test_sizes_are_found_under_any_heading(heading, cells):
    rows = "".join(f"A;B;9000;{cell}\n" for cell in cells.split())
    assert [box.teu for box in boxes(f"POL;POD;weight_kg;{heading}\n{rows}")] == [1, 2]


@pytest.mark.parametrize("cells", ["4200 4510", "40 40"])
def test_figures_that_may_be_sizes_are_asked_about(cells):
    rows = "".join(f"A;B;9000;{cell}\n" for cell in cells.split())
    with pytest.raises(LayoutError, match='may be "Size'):
        read(f"POL;POD;weight_kg;X\n{rows}")


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("Over width", "Y", "excess_missing"),
        ("OOG", "30/0/0", "bad_gauge"),
        ("Remarks", "overwidth", "bad_gauge"),
        ("OH", "900", "bad_excess"),
        ("DG", "#N/A", "error_cell"),
        ("Hold;Customs block", "N;#REF!", "error_cell"),
        ("inspection_risk", "30", "bad_risk"),
        ("Size", "M5G1", "bad_size"),
    ],
)
def test_a_mark_that_is_unclear_is_a_bad_row(headings, cells, cause):
    assert faults(read(marked(headings, cells))) == [(2, cause)]


def test_uncleared_boxes_can_be_planned_but_stopped_ones_never():
    text = "POL;POD;weight_kg;Customs\nA;B;9000;未放行\nA;B;9000;查验\nA;B;9000;扣留\n"
    found = [(box.on_hold, box.customs) for box in boxes(text, uncleared="plan")]
    assert found == [(False, "pending"), (False, "inspection"), (True, "")]
    assert all(box.on_hold for box in boxes(text))


def test_positions_that_the_plan_ignores_are_noted():
    text = "POL;POD;weight_kg;Position;卸货码头\nA;B;9000;010102;T1\nA;B;9000;030102;T2\n"
    assert notes(read(text)) >= {"positions_ignored"}
    assert "positions_ignored" in notes(read("POL;POD;weight_kg;贝;列;层\nA;B;9000;1;1;2\n"))


def test_a_yards_blocks_are_no_holds():
    assert not any(b.on_hold for b in boxes("POL;POD;weight_kg;Block\nA;B;9000;A1\nA;B;9000;B\n"))


def test_a_column_or_a_title_that_cancels_or_warns_is_noted():
    assert "maybe_cancelled" in notes(read(marked("是否退关", "是")))
    assert "title_unused" in notes(read("Dangerous goods list\n" + marked("X", "")))


def test_a_boxs_own_weight_is_its_tare_beside_lighter_cargo_too():
    assert boxes("POL;POD;货重;箱重\nA;B;1000;3700\n")[0].weight_kg == 4_700
    assert boxes("POL;POD;货重;毛重\nA;B;1000;3700\n")[0].weight_kg == 3_700


def test_a_full_box_with_only_its_tare_is_doubted():
    assert faults(read("POL;POD;箱重;空重\nA;B;2200;重\n")) == [(2, "light_for_laden")]
    assert "light_for_laden" in notes(read("POL;POD;Gross;F/E\nA;B;2200;F\n"))


def test_a_footnote_reaches_the_box_that_it_names():
    text = "Container;POL;POD;weight_kg\nCSQU3054383;A;B;9000\nNote: CSQU3054383 is on hold\n"
    assert boxes(text)[0].on_hold
    assert not boxes(marked("Remarks", "on hold"), ignore=("Remarks",))[0].on_hold


@pytest.mark.parametrize("title", ["Dangerous goods:", "40' HC", "CANCELLED"])
def test_a_title_over_later_rows_is_not_skipped(title):
    result = read(f"POL;POD;weight_kg\nA;B;9000\n{title}\nA;B;9000\n")
    assert faults(result) == [(3, "section_title")]


@pytest.mark.parametrize(
    "again",
    ["POL;POD;Masse;Gross", "POL;POD;Gross (t);Tare", "Container;POD;;", "POL;POD;Gross;DG"],
)
def test_any_other_heading_row_starts_another_table(again):
    result = read(f"POL;POD;Gross (kg);Tare\nA;B;9000;2200\n{again}\nA;B;2200;3\n")
    assert (len(result.boxes), faults(result)) == (1, [(3, "second_table")])


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Weight;Tare;Total", "16200;2200;18400"),
        ("Gross;Net;Tare", "2200;18400;16200"),
        ("毛重;皮重;箱货合计", "16200;2200;18400"),
        ("Weight;Total weight", "16200;18400"),
        ("Gross weight;Net weight;Tare", "16200;15900;2200"),
        ("Gross weight;Cargo (t);Tare (kg)", ";16,2;2200"),
        ("Weight (tare);Cargo Wt", "2200;16200"),
        ("Weight excl. tare;Tare", "16200;2200"),
        ("Weight incl. tare;Max gross;Payload;Tare", "18400;30480;28280;2200"),
        ("货重;箱重", "16.2;2.2"),
        ("Weight;VGM", "16200;18400"),
    ],
)
def test_cargo_plus_tare_is_gross(headings, cells):
    assert boxes(f"POL;POD;{headings}\nA;B;{cells}\n")[0].weight_kg == 18_400


@pytest.mark.parametrize(
    ("headings", "cells", "kg"),
    [
        ("毛重;净重", "16200;15900", 16_200),
        ("Weight;X", "16200;18400", 18_400),
        ("Weight;Scale weight", "16200;26000", 26_000),
        ("箱重;X", "2200;16200", 18_400),
        ("Gross;Tare", "2200;18400", 18_400),
    ],
)
def test_a_weight_in_doubt_is_asked_about(headings, cells, kg):
    data = f"POL;POD;{headings}\nA;B;{cells}\n".encode()
    with pytest.raises(LayoutError) as caught:
        read_bookings(data, "f")
    (question,) = caught.value.layout.questions
    answered = read_bookings(data, "f", ReadOptions().answering(question, read=True))
    assert answered.boxes[0].weight_kg == kg


def test_empties_take_their_tare_and_laden_boxes_need_a_weight():
    result = read("POL;POD;ISO;Gross;Tare;F/E\nA;B;22G1;;2150;E\nA;B;45R1;0;;E\nA;B;22G1;;2150;F\n")
    assert [box.weight_kg for box in result.boxes] == [2_150, 4_600]
    assert faults(result) == [(4, "no_weight")]
    assert boxes("POL;POD;ISO;F/E\nA;B;40HC;E\n")[0].weight_kg == 3_900
    assert boxes("POL;POD;货重\nA;B;16200\n", columns={"cargo": "货重"})[0].weight_kg == 18_400


@pytest.mark.parametrize(
    ("total", "agrees"),
    [
        ("Total;;3;28000", True),
        ("Total;;4;28000", False),
        ("Total;;;37 t", True),
        ("Total;;;29000", False),
        ("Subtotal;C;1;19000", True),
        ("合计：3箱，37吨", True),
        ("合计：5箱", False),
        ("Total boxes: 4", False),
        ("Total 4 TEU", False),
    ],
)
def test_a_total_is_compared_with_the_rows(total, agrees):
    text = "POL;POD;count;weight_kg\nA;C;1;19000\nA;B;2;9000\n"
    assert ("totals_differ" not in notes(read(text + total))) == agrees


def test_a_total_above_the_headings_is_compared_too():
    assert "totals_differ" in notes(read("Total: 2 containers\nPOL;POD;weight_kg\nA;B;9000\n"))


def test_a_confirmed_mapping_serves_the_next_list(tmp_path):
    memory = MappingMemory(tmp_path / "new")
    first, second = (f"Woher;Wohin;Masse;X\nA;B;{t};40\n".encode() for t in (9, 12))
    columns = {"origin": "Woher", "destination": "B", "weight": 2}
    options = ReadOptions(columns=columns, ignore=("X",), weight_unit="t", memory=memory)
    memory.remember(read_bookings(first, "f", options).layout, options)
    found = read_bookings(b"List 2\n" + second, "f", ReadOptions(memory=memory))
    assert (found.boxes[0].weight_kg, found.layout.remembered) == (12_000, True)
    assert "remembered" in notes(found)
    with pytest.raises(LayoutError):
        read_bookings(second.replace(b"Masse", b"Last"), "f", ReadOptions(memory=memory))
    memory.forget(found.layout)
    with pytest.raises(LayoutError):
        read_bookings(second, "f", ReadOptions(memory=memory))


STORED = '{"format": 1, "mappings": {"bookings:pol|pod|masse": {"columns": {"weight": 2}}}}'


@pytest.mark.parametrize(
    ("stored", "known"),
    [
        (STORED, True),
        (STORED[:-3], False),
        (STORED.replace('"format": 1', '"format": 2'), False),
        (STORED.replace("2}", '"x"}'), False),
        (STORED.replace('"weight"', '"mass"'), False),
        (STORED.replace('"columns"', '"decimal": 7, "columns"'), False),
    ],
)
def test_a_stored_mapping_is_used_only_if_it_is_sound(tmp_path, stored, known):
    (tmp_path / "mappings.json").write_text(stored)
    try:
        weight = boxes("POL;POD;Masse\nA;B;9000\n", memory=MappingMemory(tmp_path))[0].weight_kg
    except InputError as error:
        assert "gross weight" in error.text()
        weight = None
    assert weight == (9_000 if known else None)


def test_too_many_rows_are_refused_before_any_is_read(monkeypatch):
    monkeypatch.delattr("solver.reading.tables.detection.map_columns")
    with pytest.raises(InputError, match="row 50002: Here the voyage passes 50,000"):
        read("POL,POD,weight_kg\n" + "A,B,9000\n" * 50_001)


@pytest.mark.parametrize(
    ("heading", "cell"), [("Width (cm)", "310"), ("Breite", "3,1"), ("Quarantine", "Q")]
)
def test_a_wide_load_or_an_authority_code_is_asked_about(heading, cell):
    with pytest.raises(LayoutError, match="--ignore-column E"):
        boxes(marked(heading, cell))


def test_an_excess_beyond_the_next_row_is_refused():
    assert boxes(marked("Over width", "500"))[0].overhang == Overhang(0, 250, 250)
    assert faults(read(marked("Over left", "251"))) == [(2, "bad_excess")]


@pytest.mark.parametrize(
    ("headings", "cells", "kg"),
    [
        ("kg", "21500", 21_500),
        ("(t)", "21,5", 21_500),
        ("吨", "21.5", 21_500),
        ("Lbs", "22046", 10_000),
        ("MT", "21.5", 21_500),
        ("MT;kg", "N;21500", 21_500),
        ("T;KGS", "1;21500", 21_500),
        ("Gross weight;kg", "21500;19300", 21_500),
        ("Weight class;T", "heavy;1", 21_000),
    ],
)
def test_a_unit_alone_heads_the_weights_where_nothing_else_does(headings, cells, kg):
    assert boxes(f"POL;POD;{headings}\nA;B;{cells}\n")[0].weight_kg == kg


def test_a_unit_as_heading_is_noted_and_needs_figures():
    assert "by_content" in notes(read("POL;POD;kg\nA;B;9000\n"))
    with pytest.raises(LayoutError, match="--column weight="):
        read("POL;POD;MT\nA;B;Y\n")


@pytest.mark.parametrize(
    ("goods", "doubted"),
    [
        ("8类", True),
        ("电池 第8类", True),
        ("八类", True),
        ("Batteries class 8", True),
        ("Farbe Klasse 3", True),
        ("first class 20 bags", False),
        ("18类", False),
    ],
)
def test_a_bare_class_among_the_goods_is_pointed_out(goods, doubted):
    result = read(marked("Goods", goods))
    assert (result.boxes[0].dangerous, "maybe_dangerous" in notes(result)) == ("", doubted)
    assert "maybe_dangerous" not in notes(read(marked("Goods;DG", f"{goods};8")))


@pytest.mark.parametrize(
    ("heading", "kg"),
    [
        *(
            (h, 22_046)
            for h in ("过磅重量(kg)", "过磅数", "磅重", "地磅称重", "Weight to load (kg)")
        ),
        *((h, 10_000) for h in ("毛重(磅)", "毛重磅", "过磅重量/英磅")),
    ],
)
def test_the_weighbridge_is_no_pound(heading, kg):
    result = read(f"POL;POD;{heading}\nA;B;22046\n", columns={"weight": "C"})
    assert (result.boxes[0].weight_kg, "in_pounds" in notes(result)) == (kg, kg == 10_000)


def test_bookings_with_unknown_headings_are_no_customs_list():
    text = "箱号;起运港;箱型;海关状态;下水点;称量\nCSQU3054383;A;22G1;放行;B;9000\n"
    with pytest.raises(LayoutError, match="--column weight="):
        read(text)
    text, chosen = (
        text.replace("起运港", "上水点"),
        {"origin": 1, "destination": "下水点", "weight": "称量"},
    )
    assert boxes(text, columns=chosen)[0].weight_kg == 9_000


def test_boxes_that_the_list_holds_as_uncleared_are_named():
    result = read("箱号;POL;POD;kg;海关状态\nCSQU3054383;A;B;9000;未放行\n;A;B;9000;待放行\n")
    assert [n.source.row for n in result.notes if "CSQU3054383 is listed as" in n.text()] == [2]
    assert "uncleared_planned" in notes(result)


@pytest.mark.parametrize(
    ("headings", "cells", "empty"),
    [
        ("货重;皮重;箱状态", "0;2200;吉箱", True),
        ("货重;皮重", "0;2200", True),
        ("货重;皮重", "０;2200", True),
        ("货重;皮重", "0.00E+00;2200", True),
        ("货重;皮重;空重", "0.0;2200;", True),
        ("货重;皮重;毛重", "0;2200;2200", True),
        ("毛重;品名", "2200;空箱", True),
        ("毛重;品名", "21000;空箱", False),
        ("毛重;品名", "2200;空调", False),
    ],
)
def test_a_box_without_cargo_is_empty(headings, cells, empty):
    laden = {"货重": "9000", "皮重": "2200", "毛重": "11200", "空重": "重"}
    other = ";".join(laden.get(heading, "其他") for heading in headings.split(";"))
    result = read(f"POL;POD;{headings}\nA;B;{cells}\nA;B;{other}\n").require_clean()
    assert [box.empty for box in result.boxes] == [empty, False]
    assert any("taken as empty" in note.text() for note in result.notes) == empty


def test_a_full_box_without_cargo_is_a_problem():
    (problem,) = read("POL;POD;货重;皮重;空重\nA;B;0;2200;重\nA;B;9000;2200;重\n").problems
    assert problem.message.key == "reading.full_without_cargo"


@pytest.mark.parametrize("heading", ["VN-nummer", "VN nr.", "UN-Nr.", "UN-Nummer", "N° ONU"])
def test_a_un_number_beside_a_class_is_read(heading):
    assert boxes(marked(f"ADN klasse;{heading}", "3;1170"))[0].dangerous == "3 UN1170"


def test_numbers_that_only_dangerous_boxes_have_are_asked_about():
    with pytest.raises(LayoutError) as caught:
        read(marked("ADN klasse;Stof", "3;1170"))
    assert [question.field for question in caught.value.layout.questions] == ["un_number"]


@pytest.mark.parametrize(("cells", "noted"), [("1 2 51", False), ("010182 010282 030182", True)])
def test_line_numbers_are_not_called_positions(cells, noted):
    rows = "".join(f"{cell};X{cell};A;B;9000\n" for cell in cells.split())
    notes = read(f"Pos.;container;POL;POD;weight_kg\n{rows}").notes
    assert any(note.message.key == "reading.positions_ignored" for note in notes) == noted
