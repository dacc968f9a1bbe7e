"""The arrival condition."""

from pathlib import Path

import pytest

from solver import load_voyage, plan_voyage
from solver.domain import Box, InputError, Vessel, Voyage
from solver.reading import Numbering, read_arrival
from solver.storage import voyage_file
from solver.writing import plan_json

BAY_PLAN = Path(__file__).with_name("fixtures") / "faults" / "g1_arrival_baplie.edi"
BARGE = Vessel("Barge", 4, 4, 3, 70_000, 90_000, 90_000)
A, B, C = "QZXU7001007", "QZXU7001373", "QZXU7001748"


def read(positions, heading="position", sizes=("22G1", "22G1", "42G1"), **more):
    rows = [
        f"{n};NLRTM;9000;{s};{p}"
        for n, s, p in zip((A, B, C), sizes, positions.split("|"), strict=True)
    ]
    text = "\n".join([f"container;POD;weight_kg;ISO;{heading}", *rows])
    return read_arrival(text.encode(), "f", BARGE, **more)


def slots(placements):
    return " ".join(str(slot) for _, slot in placements)


@pytest.mark.parametrize(
    ("heading", "positions", "numbering"),
    [
        ("position", "010302|0010304|060202", {}),
        ("Stowage", "10302|10304.0|60,202", {}),
        ("贝位", "01-03-02|1/3/4|０６ ０２ ０２", {}),
        ("Bay;Row;Tier", "1;3;2|01;03;04|6;2;2", {}),
        ("Pos.;Baai;Rij;Laag", "1;1;3;2|2;1;3;4|3;6;2;2", {}),
        ("贝;列;层", "1;3;1|1;3;2|6;2;1", {"tiers": "1"}),
        ("position", "010382|010384|060282", {"tiers": "82"}),
        ("position", "010302|010382|060202", {"tiers": "82"}),
        ("position", "010311|010312|060211", {"tiers": "11,12,13"}),
        ("position", "010402|010404|060202", {"rows": "from-port"}),
        ("position", "010102|010104|060302", {"rows": "from-starboard"}),
        ("position", "010402|010404|060102", {"rows": "odd-to-port"}),
        ("position", "010302|010304|040202", {"bays": "from-bow"}),
        ("position", "040302|040304|020202", {"bays": "from-stern"}),
        ("position", "070302|070304|020202", {"bays": "odd-from-stern"}),
        ("position", "030302|030304|080202", {"bays": "3,5,7,9"}),
    ],
)
def test_positions_however_they_are_written(heading, positions, numbering):
    arrival = read(positions, heading, numbering=Numbering(**numbering)).require_clean()
    assert slots(arrival.placements) == "010302 010304 060202"


@pytest.mark.parametrize(
    ("positions", "suggested", "flag"),
    [
        ("010382|010384|060282", Numbering(tiers="82"), "--aboard-tiers 82"),
        ("010301|010302|060201", Numbering(tiers="1"), "--aboard-tiers 1"),
        ("020301|020302|030201", Numbering("from-bow", tiers="1"), "--aboard-bays from-stern"),
    ],
)
def test_a_numbering_that_fits_is_offered_and_never_taken(positions, suggested, flag):
    arrival = read(positions)
    assert arrival.suggested == suggested
    with pytest.raises(InputError, match=f"(?s){flag}.*row 2: {A} is at {positions[:6]}"):
        arrival.require_clean()


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("010904", "doesn't have"),
        ("010302", f"where {A} is already"),
        ("020102", "odd bay"),
        ("A12", "is no position"),
        ("", "has no position"),
    ],
)
def test_a_bad_position_is_its_rows_problem(second, cause):
    arrival = read(f"010302|{second}|060202")
    (problem,) = [problem for problem in arrival.problems if problem.source.row]
    assert (problem.source.row, cause in problem.text()) == (3, True)
    assert slots(arrival.placements) == "010302 060202"


def test_a_bad_numbering_is_refused():
    with pytest.raises(InputError, match="from-port"):
        read("010302|010304|060202", numbering=Numbering(rows="sideways"))


def test_what_is_assumed_is_noted():
    arrival = read("010302|010306|060202", sizes=("", "", ""), ports=["Mainz", "Köln"])
    assert [box.length_ft for box, _ in arrival.placements] == [20, 20, 40]
    said = "\n".join(note.text() for note in arrival.notes)
    assert f"beneath these boxes: {B}" in said
    assert "3 boxes aboard are bound for NLRTM, which is not on the route" in said


@pytest.fixture
def bookings(tmp_path):
    def write(row):
        (path := tmp_path / "b.csv").write_text(f"container,POL,POD,weight_kg\n{row},9000\n")
        return path

    return write


def test_a_baplie_arrives_aboard_and_the_route_takes_in_its_ports(bookings):
    voyage = load_voyage(bookings("X1,Duisburg,Emmerich"), BARGE, aboard=BAY_PLAN)
    assert voyage.ports == ("Duisburg", "Emmerich", "NLRTM")
    assert slots(voyage.aboard) == "010102 070202 050102"
    assert [box.origin for box, _ in voyage.arrival] == ["DEMHG", "DEMHG", "Duisburg#0"]
    with pytest.raises(InputError, match=f"row 2: {B} is booked here, but is aboard.*070202"):
        load_voyage(bookings(f"{B},Duisburg,Emmerich"), BARGE, aboard=BAY_PLAN)


def test_a_baplie_as_bookings_keeps_the_boxes_from_before_the_route_aboard():
    voyage = load_voyage(BAY_PLAN, BARGE, ports=["Duisburg", "Rotterdam"])
    assert slots(voyage.aboard) == "010102 070202"
    assert [box.id for box in voyage.bookings] == [C]


@pytest.mark.parametrize("write", [plan_json, lambda voyage: voyage_file(voyage, "Down")])
def test_an_earlier_voyages_last_state(write):
    boxes = (Box(A, "Mainz", "Köln", 9_000), Box(B, "Mainz", "Rotterdam", 9_000))
    unplanned = Voyage(BARGE, ("Mainz", "Köln", "Rotterdam"), boxes)
    earlier = plan_voyage(unplanned)
    arrival = read_arrival(write(earlier), "f", BARGE, ports=["NLRTM", "Mainz"]).require_clean()
    ((box, slot),) = arrival.placements
    assert (box.id, box.destination, slot) == (B, "NLRTM", earlier.plans[-1].placements[0].slot)
    later = read_arrival(write(earlier), "f", BARGE, ports=["Köln", "Mainz"])
    assert (later.placements, "has left the ship" in later.notes[0].text()) == ((), True)
    with pytest.raises(InputError, match="f: That voyage is not planned"):
        read_arrival(voyage_file(unplanned, "Down"), "f", BARGE)


@pytest.mark.parametrize(("position", "noted"), [("040202", True), ("060202", False)])
def test_a_long_box_between_two_forty_foot_bays_is_noted(position, noted):
    result = read(f"010302|010304|{position}").require_clean()
    assert any(C in note.text() and "40 ft bays" in note.text() for note in result.notes) == noted
