"""Several files or sheets as one voyage, and the calls of its route."""

import io
from pathlib import Path

import openpyxl
import pytest

from solver import load_voyage
from solver.domain import SHIPS, Box, Event, Hold, InputError, Plan, Voyage
from solver.reading import (
    ReadOptions,
    checked_route,
    join_lists,
    lists_by_call,
    locode,
    match_port,
    port_order,
    read_bookings,
    read_changes,
    read_legs,
    revision,
    round_trip,
)

FAULTS = Path(__file__).with_name("fixtures") / "faults"
A, B, C = "QZXU7001007", "QZXU7001373", "QZXU7001748"
HEAD = "container,origin,destination,weight_kg,customs\n"
ROUND = ("Wuhan", "Nanjing", "Shanghai", "Nanjing", "Wuhan")


@pytest.fixture
def files(tmp_path):
    def write(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return [tmp_path / f"{name}.csv" for name in texts]

    return write


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(out)
    return out.getvalue()


def flows(boxes):
    return [">".join(box.flow) for box in boxes]


def boxes_of(text):
    return [Box(f"B{n}", *flow.split(">"), 9_000) for n, flow in enumerate(text.split())]


def test_files_make_one_voyage_with_one_spelling_and_distinct_ids(files):
    paths = files(a=HEAD + ",Wuhan,Shanghai,9000,\n", b=HEAD + ",南京,上海,8000,\n,武汉,南京,7000,")
    voyage = load_voyage(paths, "S1")
    assert voyage.ports == ("Wuhan", "南京", "Shanghai")
    assert flows(voyage.bookings) == ["Wuhan>Shanghai", "南京>Shanghai", "Wuhan>南京"]
    assert len(voyage.box_ids) == 3


def test_a_box_in_two_files_is_named_with_both(files):
    paths = files(a=HEAD + f"{A},X,Y,9000,", b=HEAD + f"{B},X,Y,9000,\nqzxu 700100-7,X,Y,9000,")
    with pytest.raises(InputError, match=rf"b.csv, row 3: {A} is also in .*a.csv, row 2"):
        load_voyage(paths, "S1")


def test_a_later_list_replaces_its_port_and_keeps_the_holds(files):
    first, later = files(
        a=HEAD
        + f"{A},X,Z,9000,held\n{B},X,Z,9000,held\nX1,X,Z,9000,held\nX2,X,Z,9000,\n{C},Y,Z,9000,",
        b=HEAD + f"{A},X,Z,9500,\n{B},X,Z,9000,released",
    )
    boxes = load_voyage(first, "S1", replacing=later).bookings
    assert {box.id: (box.weight_kg, box.on_hold) for box in boxes} == {
        A: (9_500, True),
        B: (9_000, False),
        C: (9_000, False),
        "X1": (9_000, True),
    }


def test_a_files_name_gives_the_port_that_it_has_no_column_for(files):
    text = "POD,weight_kg\nRotterdam,9000"
    voyage = load_voyage(files(list_Mainz=text, Duisburg=text), "S1")
    assert flows(voyage.bookings) == ["Mainz>Rotterdam", "Duisburg>Rotterdam"]


@pytest.mark.parametrize(("name", "origin"), [("f1", None), ("f3", None), ("f3", "Duisburg")])
def test_a_sheet_for_each_port(name, origin):
    (path,) = FAULTS.glob(f"{name}*")
    read = read_bookings(path.read_bytes(), "f", ReadOptions(origin=origin)).require_clean()
    assert flows(read.boxes) == ["Duisburg>Rotterdam", "Emmerich>Rotterdam"]
    assert read.layout.sheets_read == ("Duisburg", "Emmerich")


def test_sheets_by_discharge_port_and_with_words_in_their_names():
    to = "POL,weight_kg\n武汉,9000"
    read = read_bookings(workbook(南京卸船=to, 上海=to, 说明="谢谢"), "f")
    assert flows(read.boxes) == ["武汉>南京", "武汉>上海"]
    assert "not read: 说明" in read.notes[1].text()
    bound = "POD,weight_kg\n{},9000"
    data = workbook(Mainz=bound.format("Mainz"), Köln=bound.format("Köln"))
    read = read_bookings(data, "f", ReadOptions(origin="Basel"))
    assert flows(read.boxes) == ["Basel>Mainz", "Basel>Köln"]


def test_a_sheets_name_is_an_unknown_port_only_beside_known_ones():
    text = "POD,weight_kg\nRotterdam,9000"
    boxes = read_bookings(workbook(Mainz=text, Kleinstadt=text), "f").boxes
    assert [box.origin for box in boxes] == ["Mainz", "Kleinstadt"]
    data = workbook(Mainz=text, Empties=text.replace("9000", "2200"))
    with pytest.raises(InputError, match="recognised as the loading port"):
        read_bookings(data, "f")
    with pytest.raises(InputError, match="Several sheets"):
        read_bookings(data, "f", ReadOptions(origin="Mainz"))


def test_sheets_for_the_same_ports_are_read_together_only_when_asked():
    data = workbook(old=HEAD + f"{A},X,Y,9000\n,X,Y,5000", new=HEAD + f"{A},X,Y,9500\n,X,Y,5000")
    with pytest.raises(InputError, match="same ports: old, new"):
        read_bookings(data, "f")
    read = read_bookings(data, "f", ReadOptions(sheets=("old", "2", "OLD")))
    assert [box.id for box in read.boxes] == [A, "BOX-0001", "BOX-0002"]
    assert f"f [new], row 2: {A} is also in f [old], row 2" in read.problems[0].text()


def test_a_port_is_called_again_in_any_spelling():
    calls = checked_route(["Wuhan", "南京", "Shanghai", "Nanjing", "武汉 ＃2"])
    assert calls == ("Wuhan", "南京", "Shanghai", "南京#2", "Wuhan#2") == checked_route(calls)
    texts = ("CNWHG", "武汉#1", "nanjing #2", "Wuhan#3")
    assert [match_port(text, calls) for text in texts] == ["Wuhan", "Wuhan", "南京#2", None]
    assert locode("南京#2") == "CNNJG"


def test_a_booking_takes_the_shortest_stay_unless_it_names_its_calls(files):
    rows = ["武汉,南京", "南京,武汉", "Nanjing#1,Wuhan", "Wuhan,南京#2", "Shanghai,Nanjing"]
    (path,) = files(a="origin,destination,weight_kg\n" + "".join(f"{r},9000\n" for r in rows))
    assert flows(load_voyage(path, "S1", ports=ROUND).bookings) == [
        *("Wuhan>Nanjing", "Nanjing#2>Wuhan#2", "Nanjing>Wuhan#2"),
        *("Wuhan>Nanjing#2", "Shanghai>Nanjing#2"),
    ]
    with pytest.raises(InputError, match="Nanjing#3 is not on the route"):
        port_order(boxes_of("Wuhan>Nanjing#3"), ROUND)
    lists = lists_by_call(checked_route(ROUND), boxes_of("南京>武汉 南京>上海"))
    assert {call: own[0].id for call, own in lists.items()} == {"Nanjing": "B1", "Nanjing#2": "B0"}


def test_numbered_calls_give_the_route_by_themselves():
    assert port_order(boxes_of("B>A#2 A>B"))[0] == ("A", "B", "A#2")
    assert flows(port_order(boxes_of("A#1>B"))[1]) == ["A>B"]


@pytest.mark.parametrize(
    ("cargo", "route"),
    [
        ("A>B B>A", "A B A"),
        ("A>C A>B B>C C>B B>A", "A B C B A"),
        ("上海>南京 武汉>上海 南京>武汉 上海>武汉", "上海 南京 武汉 上海"),
        ("A>B B>C", ""),
    ],
)
def test_cargo_both_ways_suggests_the_round_trip(cargo, route):
    assert round_trip(boxes_of(cargo)) == tuple(route.split())


def test_changes_and_legs_name_calls():
    voyage = Voyage(SHIPS["S1"], ROUND, (Box(A, "Nanjing", "Wuhan", 9_000),))
    text = (
        "port,container,action,destination,weight_kg\n"
        f"南京,{A},hold,,\nNanjing,X1,add,Wuhan,9000\nNanjing#1,X2,add,Wuhan,9000\n"
        "Nanjing#2,X3,add,Shanghai,9000\n"
    )
    read = read_changes(text.encode(), "f", voyage)
    assert [problem.source.row for problem in read.problems] == [5]
    first, second = read.events
    assert flows(first.actions[0].boxes) == ["Nanjing>Wuhan#2"]
    assert (second.port, second.actions[0]) == ("Nanjing#2", Hold((A,)))
    assert flows(second.actions[1].boxes) == ["Nanjing#2>Wuhan#2"]
    for rows in ("南京#2,2\nNanjing,3", "Nanjing,3\nNanjing,2"):
        legs = read_legs(f"port,max_tiers\n{rows}".encode(), "f", voyage.ports)
        assert [(leg.port, leg.max_tiers) for leg in legs] == [("Nanjing", 3), ("Nanjing#2", 2)]
    notes = []
    read_legs(b"port,max_tiers\nNanjing,3", "f", voyage.ports, on_note=notes.append)
    assert "Nanjing#2 has no row" in notes[0].text()


def test_a_revised_list_for_a_second_call_leaves_the_first_calls_boxes():
    voyage = Voyage(SHIPS["S1"], ROUND, ())
    plan = Plan("Nanjing#2", 0, "optimal", ())
    (add,) = revision(voyage, plan, boxes_of("南京>武汉 南京>上海")).actions
    assert flows(add.boxes) == ["Nanjing#2>Wuhan#2"]
    assert voyage.with_event(Event(plan.port, (add,))).events[0].actions == (add,)


@pytest.mark.parametrize(
    ("given", "calls"),
    [
        (None, "DEDUI NLRTM/ECTD NLRTM/RWG"),
        ("Duisburg,Rotterdam RWG,鹿特丹/ectd", "Duisburg 鹿特丹/ectd Rotterdam_RWG"),
        ("Duisburg,Rotterdam", "Duisburg Rotterdam Rotterdam"),
    ],
)
def test_a_coprars_terminals_are_calls(given, calls):
    ports = given.split(",") if given else ()
    read = read_bookings((FAULTS / "h2_coprar_terminals.edi").read_bytes(), "f", ports=ports)
    _, boxes, notes = port_order(read.require_clean().boxes, ports)
    start, *ends = (call.replace("_", " ") for call in calls.split())
    assert [box.flow for box in boxes] == [(start, end) for end in ends]
    assert {locode(end) for end in ends} == {"NLRTM"}
    assert any("one call" in note.text() for note in notes) == ("RWG" not in (given or ""))


def test_terminals_from_a_lists_columns_in_river_order():
    text = (
        "POL,装货码头,POD,卸货码头,weight_kg\n武汉,,上海,洋山,9000\n武汉,,上海,外高桥,9000\n"
        "南京,T2,上海,洋山,9000\n武汉,,南京,T1,9000\n南京,T1,南京,T2,9000\n"
    )
    route = port_order(read_bookings(text.encode(), "f").require_clean().boxes)[0]
    assert route == ("武汉", "南京/T1", "南京/T2", "上海/外高桥", "上海/洋山")
    assert list(map(locode, route[1:])) == ["CNNJG", "CNNJG", "CNWGQ", "CNYSA"]
    with pytest.raises(InputError, match="calls at 南京/T1, 南京/T2 in that port"):
        port_order(boxes_of("武汉>南京"), route)
    both_ways = (
        *boxes_of("武汉>南京/T1"),
        Box(A, "武汉", "南京", 9_000, destination_terminal="T1"),
    )
    assert port_order(both_ways)[0] == ("武汉", "南京/T1")


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("Rotterdam (ECT Delta)", "NLRTM"),
        ("Antwerpen K1700", "BEANR"),
        ("南京七坝码头", "CNNJG"),
        ("Frankfurt (Oder)", None),
        ("Weil der Stadt", None),
        ("Neuss/Düsseldorf", None),
    ],
)
def test_a_terminal_in_a_ports_name_has_the_ports_code(name, code):
    assert locode(name) == code


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        (["NLRTM;ECT", "Rotterdam;RWG", "NLRTM;"], "NLRTM;rwg", [1_000, 3_000]),
        (["Rotterdam/ECT;", "Rotterdam/RWG;"], "NLRTM;RWG", [1_000]),
        (["NLRTM;ECT", "NLRTM;"], "NLRTM;RWG", [1_000]),
        (["NLRTM;ECT", "NLRTM;RWG", "Mainz;"], "NLRTM;", [3_000]),
    ],
)
def test_one_terminals_list_replaces_no_other_terminals_boxes(old, new, kept):
    def listing(rows):
        text = "\n".join(["POL;Loading terminal;POD;weight_kg", *rows])
        return read_bookings(text.encode(), "f").require_clean()

    before = listing(f"{place};Basel;{n}000" for n, place in enumerate(old, 1))
    joined = join_lists([before, listing([f"{new};Basel;9000"])], replacing={1})
    assert [box.weight_kg for box in joined.boxes] == [*kept, 9_000]
