"""Text lists: every spelling gives the clean file's boxes, or a message with the cause."""

import pytest

from solver.domain import Box, InputError
from solver.reading import LayoutError, ReadOptions, read_bookings

HEAD = "container,origin,destination,size_type,weight_kg"
CLEAN = f"{HEAD}\nCSQU3054383,Köln,Basel,45G1,21500\n,Köln,Basel,22G1,4125\n"
BOXES = (
    Box("CSQU3054383", "Köln", "Basel", 21_500, 40, size_type="45G1"),
    Box("BOX-0001", "Köln", "Basel", 4_125, 20, numbered=False, size_type="22G1"),
)


def read(text, encoding="utf-8", **options):
    return read_bookings(text.encode(encoding), "list.csv", ReadOptions(**options))


def boxes(text, **options):
    return read(text, **options).require_clean().boxes


def faults(result):
    return [(p.source.row, p.message.key.removeprefix("reading.")) for p in result.problems]


def notes(result):
    return {note.message.key.removeprefix("reading.") for note in result.notes}


def test_a_clean_file_needs_no_notes():
    result = read(CLEAN)
    assert (result.boxes, result.problems, result.notes) == (BOXES, (), ())


def test_counts_become_unnumbered_boxes_with_fresh_ids():
    data = b"origin,destination,weight_class,count\nA,B,heavy,2\nA,B,light,0\nA,C,light,1\n"
    found = read_bookings(data, "b", taken={"BOX-0002"}).boxes
    assert [(b.id, b.weight_kg, b.length_ft, b.numbered) for b in found] == [
        ("BOX-0001", 21_000, 20, False),
        ("BOX-0003", 21_000, 20, False),
        ("BOX-0004", 7_000, 20, False),
    ]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert read(CLEAN, encoding).boxes == BOXES


@pytest.mark.parametrize(
    "text",
    [
        "装货港,卸货港,重量等级,箱量\n重庆,泸州,重,1\n",
        "origin,destination,weight_class,count\n重庆,泸州,heavy,1\n",
    ],
)
def test_gbk(text):
    result = read(text, "gbk")
    assert result.boxes[0].flow == ("重庆", "泸州")
    assert result.layout.encoding == "gb18030"


def test_german_that_is_valid_gbk_too_is_read_as_german():
    result = read("POL;POD;Größe;Gewicht\nKöln;Düsseldorf;40;21,5\n", "cp1252")
    assert result.boxes[0].flow == ("Köln", "Düsseldorf")
    assert "encoding_assumed" in notes(result)


def test_korean_that_reads_as_chinese_is_pointed_out():
    text = "POL,POD,weight_kg\n부산,광양,9000\n"
    assert "maybe_korean" in notes(read(text, "cp949"))
    chosen = read_bookings(text.encode("cp949"), "b", ReadOptions(encoding="cp949"))
    assert chosen.boxes[0].flow == ("부산", "광양")
    assert "maybe_korean" not in notes(read("POL,POD,weight_kg\n南京,九江,9000\n", "gbk"))


@pytest.mark.parametrize(("port", "encoding"), [("Ростов", "cp1251"), ("Köln", "cp850")])
def test_another_code_page_is_asked_for(port, encoding):
    data = f"origin,destination,weight_kg\n{port},B,9000\n".encode(encoding)
    with pytest.raises(LayoutError, match="--encoding"):
        read_bookings(data, "b")
    assert read_bookings(data, "b", ReadOptions(encoding=encoding)).boxes[0].origin == port


def test_one_bad_byte_in_utf8_names_its_line():
    with pytest.raises(InputError, match=r"row 4: .*utf-8"):
        read_bookings(CLEAN.replace("Basel", "巴塞尔").encode() + b"\xff", "b")


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", "，", " , ")),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\r\n"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        f"Load list, voyage 12\n\n{CLEAN}\n,,,,\nTotal,,,,25625\nPrinted on Monday\n",
        f"{CLEAN},,,,25625\n",
        f"{CLEAN}Subtotal,Köln,Basel,,25625\n制表：,,审核：,,\n",
        CLEAN.replace("container,", "Containers,").replace("size_type", "Container"),
        f"{CLEAN},Köln Total,,,25625\n,合计,合计,,25625\n",
        CLEAN.replace("\n,", f"\n{HEAD}\n,"),
        CLEAN.replace("kg\n", "kg\n箱号,装货港,卸货港,箱型,重量\n"),
        CLEAN.replace("kg\n", "kg\n,,,-,kg\n"),
        CLEAN.replace("CSQU3054383", "csqu 305438-3").replace("\n,Köln", "\nTBA,KÖLN "),
        CLEAN.replace("45G1", "40' HC").replace("22G1", "20DV"),
        CLEAN.replace("container,", "Kist,").replace("size_type", "Equipment"),
        CLEAN.replace(HEAD, "箱号,起运港,目的港,箱型,毛重（千克）"),
        CLEAN.replace(HEAD, "Containernummer,Laadhaven,Loshaven,ISO,Brutogewicht"),
        CLEAN.replace(HEAD, "Container-Nr.,Ladehafen,Löschhafen,Größe,Bruttogewicht in kg"),
        CLEAN.replace(HEAD, "箱号 Container No.,装货港 POL,卸货港 POD,TP/SZ,WeightKGS"),
    ],
)
def test_other_forms_give_the_same_boxes(text):
    assert boxes(text) == BOXES


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("weight_kg", c) for c in ("21,500", "21.500", "21 500", "21'500", "21.499,6", "2.15E4")),
        *(("Weight (t)", c) for c in ("21.5", "21,5", "21,500", "21.500", "21500 kg")),
        *(("Weight", c) for c in ("21.5", "21500", "21.500", "21,5 t", "２１５００")),
        ("重量(吨)", "21.5"),
        ("Gross Weight (lbs)", "47,399"),
    ],
)
def test_weights(heading, cell):
    assert boxes(f"POL;POD;{heading}\nA;B;{cell}\n")[0].weight_kg == 21_500


@pytest.mark.parametrize("cell", ["21.5", "-9000", "0", "1e9", "NaN", "inf", "about 9000", "9,0,0"])
def test_a_bad_weight_is_named(cell):
    (problem,) = read(f"POL;POD;weight_kg\nA;B;{cell}\n").problems
    assert "list.csv, row 2" in problem.text()
    assert cell in problem.text()


def test_tare_is_never_the_weight():
    with pytest.raises(LayoutError, match="Tare"):
        read("POL,POD,Weight (tare),皮重\nA,B,2200,2200\n")
    assert boxes("POL,POD,Weight (t),\n,,Tare,Gross\nA,B,2.2,9\n")[0].weight_kg == 9_000


def test_a_vgm_wins_where_it_is_filled():
    found = boxes("POL,POD,Gross weight,VGM\nA,B,9000,9100\nA,B,9000,\nA,B,9000,Y\n")
    assert [(b.weight_kg, b.verified) for b in found] == [(9100, True), (9000, False), (9000, True)]


def test_a_total_weight_beside_a_count():
    head = "POL,POD,Qty,Total weight\n"
    assert [b.weight_kg for b in boxes(f"{head}A,B,3,63000\n")] == [21_000] * 3
    with pytest.raises(LayoutError, match="--weight-per"):
        read(f"{head}A,B,2,20000\n")
    assert boxes(f"{head}A,B,2,20000\n", weight_per="row")[0].weight_kg == 10_000
    assert boxes(f"{head}A,B,2,20000\n", weight_per="box")[0].weight_kg == 20_000


def test_an_ambiguous_count_names_the_option_that_settles_it():
    text = "POL;POD;class;count\nA;B;heavy;1.000\n"
    assert "--decimal" in read(text).problems[0].text()
    assert (len(boxes(text, decimal=".")), len(boxes(text, decimal=","))) == (1, 1_000)


@pytest.mark.parametrize("names", ["轻 中 重", "licht middel zwaar", "Leicht Mittel SCHWER"])
def test_class_names(names):
    rows = "".join(f"A,B,{name}\n" for name in names.split())
    assert [b.weight_kg for b in boxes(f"POL,POD,weight_class\n{rows}")] == [7_000, 14_000, 21_000]


def test_size_columns_combine_row_by_row():
    result = read(
        "POL,POD,weight_kg,ISO,箱型,尺寸,TEU\n"
        "A,B,9000,45G1,,,\nA,B,9000,,20GP,,\nA,B,9000,,HC,40,\nA,B,9000,,,,2\nA,B,9000,,45GP,45,\n"
        "A,B,9000,45G1,,45,\nA,B,9000,,45GP,,\nA,B,9000,,GP,25,\nA,B,9000,,,,\n",
        size_codes="iso",
    )
    sizes = [(b.length_ft, b.size_type) for b in result.boxes]
    assert sizes == [
        (40, "45G1"),
        (20, "22G1"),
        (40, "45G1"),
        (40, ""),
        (45, "L5G1"),
        (40, "45GP"),
        (20, ""),
    ]
    assert faults(result) == [(7, "sizes_differ"), (9, "bad_size")]
    assert '"25" is not' in result.problems[1].text()
    assert "size_assumed" in notes(result)


@pytest.mark.parametrize(
    ("heading", "cell", "attribute", "value"),
    [
        ("priority", "3", "priority", 3),
        ("通电状态", "是", "reefer", True),
        ("OperationReefer", "N", "reefer", False),
        ("Temp", "-18", "reefer", True),
        ("DG", "/", "dangerous", ""),
        ("危类", "1", "dangerous", "1"),
        ("IMDG", "UN1263", "dangerous", "UN1263"),
        ("IMDG", '"5,1"', "dangerous", "5.1"),
        ("IMDG", "3.0", "dangerous", "3"),
        ("DG", "Y", "dangerous", "DG"),
        ("内外贸（D/F）", "NW", "foreign", True),
        ("内外贸（D/F）", "N", "foreign", False),
        ("trade", "", "foreign", None),
        ("L/F/E", "L", "empty", False),
        ("L/F/E", "E", "empty", True),
        ("Vol/Leeg", "L", "empty", True),
        ("Custom Block", "Y", "on_hold", True),
        ("海关放行标志", "Y", "on_hold", False),
        ("海关放行标志", "N", "on_hold", True),
        ("Customs", "held", "on_hold", True),
    ],
)
def test_marks(heading, cell, attribute, value):
    (box,) = boxes(f"POL,POD,weight_kg,{heading}\nA,B,9000,{cell}\n")
    assert getattr(box, attribute) == value


def test_a_bare_yes_under_customs_is_not_guessed():
    text = "POL,POD,weight_kg,Customs\nA,B,9000,Y\n"
    assert faults(read(text)) == [(2, "customs_unclear")]
    assert boxes(text, columns={"hold": "Customs"})[0].on_hold


def test_all_problems_come_at_once_and_the_good_rows_stay():
    result = read(
        f"{CLEAN}CSQU3054383,Köln,Basel,45G1,9000\n,Köln,,99,heavyish\n,Köln,Keulen,20,9000\n"
        ",Köln,Basel,20,21,500\n,Köln,TBA,20,9000\n;Köln;Basel;20;9000\n"
    )
    assert result.boxes == BOXES
    assert faults(result)[:7] == [
        (4, "duplicate"),
        (5, "blank_cell"),
        (5, "bad_size"),
        (5, "not_a_number"),
        (6, "same_port"),
        (7, "extra_cells"),
        (8, "not_a_port"),
    ]
    assert faults(result)[-1][0] == 9
    with pytest.raises(InputError, match="rows 2 and 4"):
        result.require_clean()


def test_a_bare_decimal_comma_before_a_blank_cell_is_caught():
    result = read("POL,POD,weight_t,remark\nA,B,21,5,\nA,B,9,\n")
    assert faults(result) == [(2, "extra_cells")]


def test_a_bad_check_digit_is_only_a_note():
    result = read(CLEAN.replace("CSQU3054383", "CSQU3054384")).require_clean()
    assert "should be 3" in result.notes[0].text()


def test_repeated_notes_are_counted():
    rows = "".join(f"X{n},A,B,20GP,9000\n" for n in range(30))
    result = read(f"{HEAD}\n{rows}")
    assert len(result.notes) == 5
    assert "25 more rows" in result.notes[-1].text()


def test_total_in_a_name_is_no_totals_row():
    assert len(boxes("Shipper,POL,POD,weight_kg\nTotal,Total Terminal,B,9000\n")) == 1


def test_a_second_table_is_not_read_under_the_first_headings():
    result = read("POL,POD,weight_kg\nA,B,9000\nPOD,POL,weight_kg\nC,A,9000\n")
    assert (len(result.boxes), faults(result)) == (1, [(3, "second_table")])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('POL,POD,weight_kg,note\nA,B,9000,"big\nA,B,8000,x\n', "quotation mark"),
        ("POL,POD,weight,weight\nA,B,9000,8000\n", "both headed"),
        ("POL,POD,20GP,40HC,weight\nA,B,3,4,9000\n", "spread over columns"),
        ("port,stage,destination,weight_class,change\nA,1,B,heavy,2\n", "list of changes"),
        ("POL,POD,weight_kg\n", "no boxes"),
        (" \n", "empty"),
        ("%PDF-1.7", "kind of file"),
    ],
)
def test_unusable_files(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_layout_lets_a_planner_mend_the_mapping():
    text = "Voyage 7\nKai;Wohin;Masse;Tara\nx;Basel;21,5;2,2\n"
    with pytest.raises(LayoutError) as caught:
        read(text)
    layout = caught.value.layout
    assert (layout.separator, layout.header_row) == (";", 2)
    assert layout.headers == ("Kai", "Wohin", "Masse", "Tara")
    assert layout.sample == (("x", "Basel", "21,5", "2,2"),)
    assert layout.fields["weight"].text("zh") == "毛重"
    for columns in ({"destination": "wohin", "weight": "C"}, {"destination": 1, "weight": 2}):
        result = read(text, columns=columns, origin="Köln")
        assert (result.boxes[0].flow, result.boxes[0].weight_kg) == (("Köln", "Basel"), 21_500)
        assert result.layout.columns == {"destination": 1, "weight": 2, "tare": 3}
        assert result.layout.weight_unit == "t"


@pytest.mark.parametrize("heading", ["cuont", "Container"])
def test_counts_under_an_unknown_heading_are_not_dropped(heading):
    text = f"POL,POD,weight_class,{heading}\nA,B,heavy,12\n"
    with pytest.raises(LayoutError, match="may hold counts"):
        read(text)
    assert len(boxes(text, columns={"count": heading})) == 12
    assert len(boxes(text, columns={"count": None})) == 1


def test_a_column_of_units():
    found = boxes("No.,POL,POD,Weight,UOM\n1,A,B,20000,LBS\n2,A,B,9,t\n")
    assert [box.weight_kg for box in found] == [9_072, 9_000]


def test_a_column_can_be_left_unread():
    assert not boxes(CLEAN, columns={"container": None})[0].numbered


def test_a_route_gives_the_spellings_and_rules_out_rows():
    data = "POL,POD,weight_kg\n重庆,CNWUH,9000\nWuhan,Chongqing,9000\nWuhan,Wuhu,9000\n".encode()
    result = read_bookings(data, "b", ports=("Chongqing", "Wuhan"))
    assert [box.flow for box in result.boxes] == [("Chongqing", "Wuhan")]
    assert faults(result) == [(3, "backwards"), (4, "port_off_route")]


def test_guarded_text_and_generated_ids_read_back():
    second, first = boxes(f"{HEAD}\n,'=A1,B,20,9000\nBOX-0001,'=A1,B,20,9000\n")
    assert (first.id, first.numbered, first.origin) == ("BOX-0001", False, "=A1")
    assert second.id == "BOX-0002"


@pytest.mark.parametrize("heading", ["箱型箱量", "Equipment", "Qty", "Containers"])
def test_a_count_and_a_size_may_share_a_cell(heading):
    result = read(f"POL,POD,{heading},Weight each (kg)\nA,B,2*40HQ,20000\nA,B,20GP × 3,9000\n")
    found = [(box.length_ft, box.weight_kg) for box in result.require_clean().boxes]
    assert found == [(40, 20_000)] * 2 + [(20, 9_000)] * 3
    assert "one_box_a_row" not in notes(result)


def test_the_weight_beside_such_a_cell_may_be_the_rows():
    head = "POL,POD,Equipment,Gross kg\n"
    assert [box.weight_kg for box in boxes(head + "A,B,3x40HC,60000")] == [20_000] * 3
    with pytest.raises(LayoutError, match="--weight-per"):
        read(head + "A,B,2x40HC,30000")


@pytest.mark.parametrize(("cell", "count"), [("2x20GP + 1x40HC", 3), ("20x40", 20), ("2x40HC", 3)])
def test_a_shared_cell_in_doubt_is_a_bad_row(cell, count):
    result = read(f"POL,POD,Equipment,count,weight_kg\nA,B,{cell},{count},9000\n")
    assert faults(result) == [(2, "counted_size")]


def test_a_cancelled_row_is_pointed_out():
    result = read("POL,POD,weight_kg,count,Status\nA,B,9000,1,OK\nA,B,9000,1,Storniert\n")
    assert len(result.boxes) == 2
    assert [n.source.row for n in result.notes if "Storniert" in n.text()] == [3]


@pytest.mark.parametrize("mark", ["同上", "Ditto", "〃"])
def test_a_ditto_mark_is_no_port(mark):
    result = read(f"POL,POD,weight_kg\nA,B,9000\nA,{mark},9000\n")
    assert faults(result) == [(3, "not_a_port")]


def test_a_shared_cell_counts_beside_a_size_column_too():
    found = boxes("POL,POD,Size,Qty,Weight each (kg)\nA,B,40,2x40HC,9000\n")
    assert [box.size_type for box in found] == ["45G1"] * 2
