"""The Rhine's 5 ft bays, and two half-height boxes in one cell: read, and written back."""

import pytest

from solver import plan_voyage
from solver.domain import Box, InputError, Voyage
from solver.reading import MappingMemory, Numbering, load_vessel, read_arrival, read_bookings
from solver.writing import baplie_files

SHIP = load_vessel("Rhine110")
FIVE_FOOT = Numbering("five-foot")


def listed(boxes, numbering=None):
    rows = "".join(f"{own[:3]}0102,{own[4:]},9000,Basel\n" for own in boxes.split())
    text = f"position,size,weight_kg,destination\n{rows}"
    return read_arrival(text.encode(), "f", SHIP, numbering=numbering)


def bay_plan(*cells):
    groups = "".join(
        f"LOC+147+{position}'MEA+WT++KGM:{kg}'LOC+9+NLRTM'LOC+11+{port}'EQD+CN+{rest}'"
        for position, kg, port, rest in cells
    )
    return f"UNH+1+BAPLIE:D:95B:UN:SMDG22'{groups}UNT+2+1'".encode()


def bays(placements):
    return [slot.bay for _, slot in placements]


def written(aboard, **options):
    voyage = Voyage(SHIP, ("Mainz", "CHBSL"), ()).with_arrival(aboard)
    (data,) = baplie_files(plan_voyage(voyage), **options).values()
    return data


def test_a_box_is_named_by_its_forward_end():
    arrival = listed("001:20 005:20 009:40 017:20 021:40", FIVE_FOOT).require_clean()
    assert bays(arrival.placements) == [1, 3, 6, 9, 12]
    assert any("none of the ship's 40 ft bays" in note.text() for note in arrival.notes)


def test_positions_that_fit_both_ways_are_read_as_iso_with_a_warning():
    arrival = listed("001:20 005:20 013:20").require_clean()
    assert (bays(arrival.placements), bays(arrival.five_foot)) == ([1, 5, 13], [1, 3, 7])
    assert "--aboard-bays five-foot" in arrival.notes[0].text()


@pytest.mark.parametrize(
    "arrival",
    [
        lambda: listed("001:20 005:20", Numbering("iso")),
        lambda: listed("001:20 003:20 005:20"),
        lambda: listed("001:20"),
        lambda: read_arrival(bay_plan(("0050102::5", 9000, "CHBSL", "+22G1")), "f", SHIP),
    ],
)
def test_other_positions_draw_no_warning(arrival):
    read = arrival().require_clean()
    assert not read.five_foot
    assert not any("five-foot" in note.text() for note in read.notes)


@pytest.mark.parametrize("boxes", ["001:40 009:40", "005:40 013:40", "001:20 049:20"])
def test_where_only_the_slot_code_fits_well_it_alone_is_advised(boxes):
    arrival = listed(boxes)
    advice = [p.text() for p in arrival.problems if p.message.key == "arrival.would_fit"]
    assert arrival.suggested == FIVE_FOOT
    assert len(advice) == 1


def test_a_box_off_the_grid_is_named_and_not_shifted():
    arrival = listed("001:20 007:20", FIVE_FOOT)
    assert bays(arrival.placements) == [1]
    assert any(
        "BOX-0002 begins in the 5 ft bay 007, which is 10 ft" in p.text() for p in arrival.problems
    )


def test_a_bay_plan_in_the_slot_code_is_written_and_read_back_only_when_asked():
    aboard = listed("001:42G1 009:22G1 013:22G1", FIVE_FOOT).placements
    data = written(aboard, bays="five-foot")
    assert b"LOC+147+0010102::ZZZ'" in data and b"LOC+147+0130102::ZZZ'" in data
    unasked = read_arrival(data, "f", SHIP)
    assert (unasked.placements, unasked.suggested) == ((), FIVE_FOOT)
    assert "--aboard-bays five-foot" in unasked.problems[0].text()
    assert bays(read_arrival(data, "f", SHIP, numbering=FIVE_FOOT).placements) == [2, 5, 7]
    with pytest.raises(InputError, match="five-foot"):
        written(aboard, bays="rhine")


def test_through_cargo_in_a_booking_list_is_counted_likewise():
    data = bay_plan(("0050102::ZZZ", 9000, "CHBSL", "+22G1"))
    route = {"ports": ("Mainz", "Basel"), "vessel": SHIP}
    assert read_bookings(data, "f", **route).problems
    assert bays(read_bookings(data, "f", numbering=FIVE_FOOT, **route).aboard) == [3]


def test_a_ship_remembers_its_bays(tmp_path):
    memory = MappingMemory(tmp_path)
    memory.remember_bays("Rhine110", "five-foot")
    assert (memory.bays("Rhine110"), memory.bays("Rhine135")) == ("five-foot", None)
    memory.remember_bays("Rhine110", None)
    assert memory.bays("Rhine110") is None


def test_two_half_heights_share_a_cell_and_are_written_as_two():
    data = bay_plan(
        ("0030102", 12_000, "CHBSL", "X1+28U1+++5"),
        ("0030102", 11_000, "CHBSL", "X2+28U1+++5'DGS+IMD+3+1263++2+F-E,S-E"),
        ("0030104", 9_000, "CHBSL", "X3+22G1+++5"),
    )
    aboard = read_arrival(data, "f", SHIP).require_clean().placements
    unit: Box = aboard[0].box
    assert (unit.weight_kg, unit.height_mm, unit.hazard_classes) == (23_000, 2_590, ("3",))
    again = written(aboard)
    assert b"+F-ES-E'" in again
    assert [(b.id, b.weight_kg, bool(b.dangerous)) for b in read_bookings(again, "f").boxes] == [
        *(("X1", 12_000, False), ("X2", 11_000, True), ("X3", 9_000, False))
    ]


@pytest.mark.parametrize(
    ("port", "size", "cause"), [("DEMAI", "28U1", "not their ports"), ("CHBSL", "22G1", "X1")]
)
def test_other_boxes_do_not_share_a_cell(port, size, cause):
    data = bay_plan(("0030102", 9000, "CHBSL", "X1+28U1"), ("0030102", 9000, port, f"X2+{size}"))
    assert cause in read_arrival(data, "f", SHIP).problems[0].text()
