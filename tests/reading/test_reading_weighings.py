"""A weighbridge list corrects weights, and nothing else."""

from dataclasses import replace

import pytest

from solver.domain import SHIPS, Amend, Box, Event, Voyage
from solver.reading import LayoutError, ReadOptions, read_bookings, read_changes

A, B = "QZXU7001007", "QZXU7001373"
PORTS = ("Wuhan", "Nanjing", "Shanghai")
HELD = Box(A, *PORTS[:2], 21_000, on_hold=True, dangerous="3")
VOYAGE = Voyage(SHIPS["S1"], PORTS, (HELD, Box(B, *PORTS[1:], 9_000)))


def read(text, voyage=VOYAGE, **options):
    return read_changes(text.encode(), "f", voyage, ReadOptions(**options))


@pytest.mark.parametrize(
    ("headings", "cells", "verified"),
    [
        ("申报重量(KG),过磅重量(KG)", "21000,18000", False),
        ("毛重,过磅重量,重量差,磅单号,司磅员", "21000,18000,3000,1001,张三", False),
        ("VGM,实际重量(吨)", "21000,18", False),
        ("Declared weight,Weight", "21000,18000", False),
        ("VGM", "18000", True),
        ("Gross weight,VGM", "21000,18000", True),
    ],
)
def test_the_measured_weight_is_taken_and_holds_and_marks_stay(headings, cells, verified):
    text = f"箱号,{headings}\n{A},{cells}"
    new = replace(HELD, weight_kg=18_000, verified=verified)
    assert read(text).require_clean().events == (Event("Wuhan", (Amend((new,)),)),)
    with pytest.raises(LayoutError, match=r"weighbridge list.*--changes"):
        read_bookings(text.encode(), "f")


def test_rows_that_can_not_be_taken_are_problems():
    rows = f"{A},9000,\n{B},,\n{B},9500,\n{B},9600,\nCSQU3054383,9000,\n{B},25000,15500"
    listed = read(f"container,weight_kg,tare\n{rows}", replace(VOYAGE, sailed=1))
    faults = "weighed_too_late not_weighed two_weights weighed_unknown weighed_with_truck"
    assert [p.message.key for p in listed.problems] == [f"lists.{key}" for key in faults.split()]


def test_two_weights_of_equal_standing_are_asked_about():
    text = f"container,Weight,Gross weight\n{B},9500,9700"
    with pytest.raises(LayoutError, match="Several columns"):
        read(text)
    (event,) = read(text, columns={"weight": "Weight"}).events
    assert (event.port, event.actions[0].boxes[0].weight_kg) == ("Nanjing", 9_500)


@pytest.mark.parametrize("heading", ["POD", "Going"])
def test_bookings_are_no_weighbridge_list(heading):
    with pytest.raises(LayoutError, match="No column says what happens"):
        read(f"container,{heading},VGM\n{A},Nanjing,9000")
