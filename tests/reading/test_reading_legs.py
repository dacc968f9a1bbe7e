from dataclasses import replace

import pytest

from solver.domain import SHIPS, Hull, InputError, Leg, Tank
from solver.reading import read_legs

PORTS = ("Wuhan", "Nanjing", "Shanghai")
TANKS = (Tank("Fore peak", 200, 100, 1), Tank("2P", 50, 50, 1))
SHIP = replace(SHIPS["S1"], hull=Hull(110, 11, 3, 800, 50, 2, 1, 90, (), tanks=TANKS))


def legs(text, **more):
    return read_legs(text.encode(), "legs.csv", PORTS, **more)


@pytest.mark.parametrize(
    ("headings", "cells", "draught", "air"),
    [
        ("port;max_draught_m;max_air_draught_m", "2.5;", 2.5, None),
        ("港口;最大吃水（米）;净空高度(m)", "2.5;9.1", 2.5, 9.1),
        ("Hafen;Tiefgang in cm;Durchfahrtshöhe", "250;9,100", 2.5, 9.1),
        ("port;max_draft_ft;air draft", "10;30'6\"", 3.048, 9.2964),
        ("port;draught;air draught\n;cm;m", "250;9.1", 2.5, 9.1),
        ("port;draught;air draught", "25 dm;910cm", 2.5, 9.1),
    ],
)
def test_draught_limits_are_read_in_the_unit_given(headings, cells, draught, air):
    assert legs(f"{headings}\nWuhan;{cells}") == (Leg("Wuhan", None, None, draught, air),)


@pytest.mark.parametrize("cell", ["250", "0", "-2", "deep", "NaN"])
def test_an_unlikely_draught_is_refused(cell):
    with pytest.raises(InputError, match=f"row 2.*{cell}"):
        legs(f"port,max_draught_m\nWuhan,{cell}")


def test_a_depth_of_water_is_not_passed_over():
    with pytest.raises(InputError, match="水深"):
        legs("port,max_tiers,水深\nWuhan,3,4.5")


def test_tanks_are_given_in_tonnes_or_as_a_share_of_full():
    text = "port,tank fore_peak_t,液舱 2P (%)\nWuhan,120.5,50\nNanjing,full,"
    first, second = legs(text, vessel=SHIP)
    assert first.tanks == (("Fore peak", 120.5), ("2P", 25))
    assert second.tanks == (("Fore peak", 200),)


@pytest.mark.parametrize(
    "text", ["tank Aft\nWuhan,3", "tank 2P\nWuhan,51", "tank 2P,tank 2p\nWuhan,1,1"]
)
def test_a_tank_that_the_ship_lacks_or_overfills_is_refused(text):
    with pytest.raises(InputError, match=r"Aft|2P"):
        legs(f"port,{text}", vessel=SHIP)


def test_a_port_with_blank_limits_is_a_leg_and_no_remark():
    said = []
    found = legs("port,max_draught_m\nWuhan,\nNanjing,\nPrinted on Monday,", on_note=said.append)
    assert found == (Leg("Wuhan"), Leg("Nanjing"))
    assert [note.source.row for note in said] == [4]
