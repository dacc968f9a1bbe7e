"""A town beside its terminals: one call or several, by default and as the route says."""

import pytest

from solver.domain import SHIPS, Box, InputError
from solver.reading import port_order, read_arrival, read_bookings
from solver.reading.values.ports import spelt_out

MIXED = "重庆果园港>武汉阳逻 重庆果园港>南京龙潭 重庆>上海外高桥 武汉>南京 南京>上海"
TOWNS = ("重庆", "武汉", "南京", "上海")
QUAYS = ("重庆果园港", "武汉阳逻", "南京龙潭", "上海外高桥")


def read(flows, ports=()):
    rows = "".join(f"{flow.replace('>', ',')},22G1,9000\n" for flow in flows.split())
    return read_bookings(f"POL,POD,ISO,weight_kg\n{rows}".encode(), "f", ports=ports)


def keys(notes):
    return [note.message.key for note in notes if note.message.key.startswith("calls.")]


@pytest.mark.parametrize("given", [(), TOWNS])
def test_a_town_and_its_only_terminal_are_one_call(given):
    route, boxes, notes = port_order(read(MIXED).boxes, given)
    assert route == TOWNS
    assert keys(notes) == ["calls.taken_as_one"] * 4
    terminals = [box.destination_terminal for box in boxes]
    assert terminals == ["Yangluo", "Longtan", "Waigaoqiao", "", ""]
    assert boxes == read(MIXED, TOWNS).require_clean().boxes


def test_the_route_may_name_the_terminals_alone_or_both():
    listed = read(MIXED, QUAYS).require_clean()
    assert listed.boxes[-1].flow == QUAYS[2:]
    assert sum("the same call" in note.text() for note in listed.notes) == 4
    both = ("重庆", "武汉阳逻", "武汉", "上海")
    _, boxes, notes = port_order(read("重庆>武汉阳逻 武汉>上海").boxes, both)
    assert ([box.flow for box in boxes], notes) == ([both[:2], both[2:]], ())


@pytest.mark.parametrize(
    ("town", "others"),
    [("上海", "洋山"), ("武汉", "武汉金口"), ("武汉", "阳逻 花山"), ("Duisburg", "Walsum")],
)
def test_outlying_unknown_and_several_terminals_are_joined_only_when_asked(town, others):
    boxes = read(" ".join(f"宜宾>{end}" for end in (town, *others.split()))).boxes
    route, _, notes = port_order(boxes)
    assert ({*route}, keys(notes)) == ({"宜宾", town, *others.split()}, ["calls.may_be_one"])
    joined = port_order(boxes, ("宜宾", town))[1]
    assert {box.destination for box in joined} == {town}
    assert all(box.destination_terminal for box in joined[1:])


def test_cargo_between_them_keeps_them_apart():
    assert port_order(read("武汉>南京 南京>武汉阳逻").boxes)[0] == ("武汉", "南京", "武汉阳逻")


@pytest.mark.parametrize(
    ("name", "call"), [("洋山", "外高桥"), ("花山", "阳逻"), ("重庆万州", "重庆")]
)
def test_another_terminal_or_port_is_not_taken_for_the_call(name, call):
    with pytest.raises(InputError, match="not on the route"):
        read(f"宜宾>{name}", ("宜宾", call)).require_clean()


def test_a_box_aboard_for_a_terminal_leaves_at_its_town():
    text = "container,POD,ISO,weight_kg,position\nCSQU3054383,武汉阳逻,22G1,9000,010102"
    arrival = read_arrival(text.encode(), "f", SHIPS["S1"], ports=TOWNS).require_clean()
    ((box, _),) = arrival.placements
    assert (box.destination, box.destination_terminal) == ("武汉", "Yangluo")
    assert keys(arrival.notes) == ["calls.taken_as_one"]


def test_a_code_is_spelt_out_unless_its_name_has_another_code():
    calls = ("DEMAI", "NLRTM/ECT", "CNWHG#2", "CNWUH", "HKHKG", "Köln")
    named = ["Mainz", "Rotterdam/ECT", "Wuhan#2", "CNWUH", "HKHKG", "Köln"]
    assert [spelt_out(call, "en") for call in calls] == named
    assert spelt_out("CNWHG", "zh") == "武汉"


def test_a_plain_port_is_its_only_terminal_that_has_not_sailed():
    route = ("Rotterdam/ECTD", "Rotterdam/RWG", "Mannheim", "Rotterdam/RWG")
    data = b"POL,POD,ISO,weight_kg\nMannheim,Rotterdam,22G1,9000"
    listed = read_bookings(data, "f", ports=route, sailed=2).require_clean()
    assert listed.boxes[0].destination == "Rotterdam/RWG"
    assert keys(listed.notes) == ["calls.taken_as_one"]
    (problem,) = read_bookings(data, "f", ports=(*route, "Rotterdam/APM"), sailed=2).problems
    assert "Rotterdam/RWG" in problem.text()
    assert "ECTD" not in problem.text()


@pytest.mark.parametrize("ahead", [("Rotterdam", "Antwerp"), ("Antwerp", "Rotterdam")])
def test_the_calls_that_an_earlier_voyage_had_ahead_keep_their_order(ahead):
    boxes = [Box(port, port, "Basel", 9_000) for port in ("Antwerp", "Rotterdam")]
    route, _, (note,) = port_order(boxes, ahead=ahead)
    assert (route, note.message.key) == ((*ahead, "Basel"), "reading.order_as_earlier")
