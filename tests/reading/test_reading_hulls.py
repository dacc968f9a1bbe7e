"""Vessel formats 2 and 3: hulls, tanks, bay pairs and holds."""

import math
import tomllib
from dataclasses import asdict, fields, replace
from pathlib import Path

import pytest

import solver
from solver.domain import CargoHold, Hull, Hydrostatics, InputError, StackException, Tank, Vessel
from solver.domain.hull_checks import hull_faults, vessel_faults, vessel_notes
from solver.reading import (
    built_in_vessels,
    load_vessel,
    read_vessel,
    vessel_from_dict,
    vessel_to_dict,
    vessel_toml,
)

FIXTURE = Path(__file__).with_name("fixtures") / "vessel_format_2.toml"
TEXT = FIXTURE.read_text(encoding="utf-8")
RHINE = load_vessel("Rhine110")


def test_format_3_adds_the_limits_in_port_and_on_bending():
    file = FIXTURE.with_name("vessel_format_3.toml")
    ship, text = load_vessel(file), file.read_text(encoding="utf-8")
    assert replace(ship.hull, invented=False, table_from_book=False) == replace(
        load_vessel(FIXTURE).hull,
        max_list_in_port_deg=1.5,
        max_trim_in_port_m=1.2,
        max_sagging_tm=9000,
        max_hogging_tm=7000,
        light_bending_tm=-2500,
        hold_width_m=10.1,
    )
    assert vessel_toml(ship) == text
    for old, new, cause in (
        ("= 7000.0", "= -7000", "max_hogging_tm"),
        ("= -2500.0", "= -7500", "-7,500 is beyond max_hogging_tm = 7,000"),
        ("port_deg = 1.5", "port_deg = 0", "max_list_in_port_deg"),
    ):
        with pytest.raises(InputError, match=cause):
            read_vessel(text.replace(old, new).encode(), "ship.toml")


def test_format_2_opens_and_is_written_back_the_same():
    ship = load_vessel(FIXTURE)
    assert vessel_toml(ship) == TEXT
    assert vessel_to_dict(ship) == tomllib.loads(TEXT)
    assert (ship.fore_aft_limit_kg, ship.port_starboard_limit_kg) == (None, 40_000)
    assert [ship.forty_bay(bay) for bay in ship.bay_numbers] == [None, 4, 4, 8, 8]
    assert ship.bay_x(3) == 61.0
    assert ship.holds[1] == CargoHold("No. 2", 7, 9)
    assert ship.hull.tanks[1] == Tank("燃油舱", 40, 8, 2, -3, "fuel", 25, 10)
    assert (ship.stacks[1, 4].floor_m, ship.stacks[1, 2].floor_m) == (1.2, 0.6)
    assert [key for key, stack in ship.stacks.items() if not stack.allows_dangerous] == [(9, 1)]


def test_the_fixture_has_a_key_for_every_field_of_a_hull():
    newest = FIXTURE.with_name("vessel_format_3.toml").read_text(encoding="utf-8")
    written = tomllib.loads(newest)["hull"].keys() | {"tanks"}
    assert written >= {field.name for field in fields(Hull)}


def test_the_invented_ships_are_built_in_beside_the_papers():
    assert list(solver.SHIPS) == ["S1", "S2", "S3"]
    assert [*built_in_vessels()][3:] == ["Canal86", "Rhine110", "Rhine135", "Yangtze110"]
    assert load_vessel(" yangtze110").hull.beam_m == 17.2
    for ship in built_in_vessels().values():
        assert read_vessel(vessel_toml(ship).encode(), "ship.toml") == ship
        assert vessel_notes(ship) == []


def test_kmt_is_km_and_the_first_bay_follows_from_the_list():
    text = TEXT.replace("km_m", "kmt_m").replace("first_bay_x_m = 70.0\n", "")
    assert read_vessel(text.encode(), "ship.toml") == load_vessel(FIXTURE)


def test_the_weight_limits_are_required_without_a_hull():
    with pytest.raises(InputError, match="fore_aft_limit_t is missing"):
        vessel_from_dict(vessel_to_dict(RHINE) | {"hull": None}, "editor")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("length_m = 110.0", "length_m = 11000", "length_m = 11000.*metres, from 10 to 500"),
        ("light_t = 800.0", "light_t = 800000", "light_t = 800000.*tonnes"),
        ("light_t = 800.0", "light_t = 3800", "row 4: The table ends at 3,778.5 t"),
        ("light_t = 800.0", 'light_t = "800"', "Hull: light_t.*without quotes"),
        ("light_lcg_m = 55.0", "light_lcg_m = -2", "aft perpendicular"),
        ("light_kg_m = 1.6\n", "", "light_kg_m is missing"),
        ("box_cg = 0.45", "box_cg = 45", "share"),
        ("max_draught_m = 3.0", "max_draught_m = 0.4", "row 1: The table starts"),
        ("eye_z_m = 14.5\n", "", "needs eye_z_m"),
        ("rows = 4", "rows = 6", "6 rows take 14.94 m"),
        ("draught_m = 2.0", "draught_m = 0.9", "row 3: draught_m is 0.9, after 1 .*sort"),
        ("= 2519.0", "= 2219.0", "row 4: The displacement rises by 1,559.5 t"),
        ("= 629.75,", "= nan,", "row 1: displacement_t = nan"),
        (", max_cargo_kg_m = 6.7", "", "row 3: max_cargo_kg_m is blank"),
        (", mct_tm_cm = 115.5", "", "neither KML"),
        ("km_m = 22.1", "km_m = 22.1, kmt_m = 22.1", "Keep one"),
        ("61.0, ", "", "4 centres for 5 bays"),
        ("61.0", "68.0", "Bay 03 lies 2.00 m aft of bay 01"),
        ("40.87", "-40.87", "Bay 09.*outside"),
        ("40.87", "38", "Bays 07 and 09 are 9.00 m apart"),
        ("[4, 8]", "[2, 4]", "2 and 4 both use bay 3"),
        ("[4, 8]", "[3, 10]", "(?s)has 3.*has 10"),
        ("[4, 8]", "4", "square brackets"),
        ("[4, 8]", "[6]", "Bays 5 and 7 pair up across the bulkhead"),
        ("first_bay = 7", "first_bay = 9", "where bay 7 comes next"),
        ("first_bay = 7", "first_bay = 5", "where bay 7 comes next"),
        ("last_bay = 9", "last_bay = 7", "holds end before bay 9"),
        ("last_bay = 9", "last_bay = 8", "odd bays"),
        ("No. 2", "No. 1", "used twice"),
        ("content_t = 25.0", "content_t = 41", "燃油舱.*content_t = 41.*0 to 40"),
        ('"fuel"', '"diesel"', "ballast, fuel, other"),
        ("capacity_t = 40.0", "capacity = 40.0", "Tank 2: .*Did you mean capacity_t"),
        ("floor_m = 1.2", "floor_m = 120", "Bay 1, row 4: floor_m = 120"),
    ],
    ids=lambda text: text[:16],
)
def test_refusals(old, new, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read_vessel(TEXT.replace(old, new).encode(), "ship.toml")
    assert caught.value.text("zh") != caught.value.text("en")


@pytest.mark.parametrize(
    ("column", "change", "cause"),
    [
        ("displacement_t", lambda t: t * 1_000, "kg: divide the column by 1,000"),
        ("displacement_t", lambda t: t * 9.81, "kN"),
        ("displacement_t", lambda t: t / 1_000, "would have"),
        ("draught_m", lambda m: m * 100, "cm: divide the column by 100"),
        ("draught_m", lambda m: m * 1_000, "mm"),
        ("draught_m", lambda m: m / 0.3048, "ft"),
        ("lcb_m", lambda m: m - 55, "midships.*add 55 m"),
        ("lcf_m", lambda m: 55 - m, "midships"),
        ("lcb_m", lambda m: m * 100, "cm"),
        ("km_m", lambda m: m * 100, "cm"),
        ("kml_m", lambda m: m / 100, "would have"),
        ("max_kg_m", lambda m: m * 1.6, "capsize"),
    ],
)
def test_a_column_in_another_unit_is_named_once(column, change, cause):
    table = vessel_to_dict(RHINE)
    for row in table["hull"]["hydrostatics"]:
        row[column] = change(row[column])
    with pytest.raises(InputError, match=rf"row \d+: .*{cause}") as caught:
        vessel_from_dict(table, "ship.toml")
    assert len(caught.value.problems) == 1


def test_a_tonnage_scale_is_not_taken_for_displacement():
    rows = [replace(r, displacement_t=r.displacement_t - 900) for r in RHINE.hull.hydrostatics[3:]]
    (fault,) = hull_faults(replace(RHINE.hull, hydrostatics=tuple(rows)))
    assert "cargo alone" in fault.text()


def test_two_rows_of_a_real_sea_going_ship_pass():
    rows = (
        Hydrostatics(6.3, 10827.45, 66.147, 63.410, 6.548, 201.512),
        Hydrostatics(6.5, 11205.12, 66.047, 63.109, 6.571, 199.796),
    )
    assert hull_faults(Hull(130.5, 15.87, 8.5, 2_600, 58, 6, 1, 110, rows, min_gm_m=0.15)) == []
    (fault,) = hull_faults(Hull(130.5, 15.87, 8.5, 2_600, 58, 6, 1, 110, rows))
    assert "no limit on stability" in fault.text()


def test_a_table_that_ends_early_is_allowed_with_a_note():
    ship = replace(RHINE, hull=replace(RHINE.hull, hydrostatics=RHINE.hull.hydrostatics[2:6]))
    assert vessel_faults(ship) == []
    assert "ends at a draught of 2 m" in vessel_notes(ship)[0].text()


def test_a_limit_that_is_not_set_is_said():
    (note,) = vessel_notes(replace(RHINE, hull=replace(RHINE.hull, max_list_deg=None)))
    assert "no limit on list" in note.text()


@pytest.mark.parametrize("value", [math.nan, "1", -1e9])
def test_any_figure_of_a_hull_built_in_code_is_judged(value):
    for key in (key for key in asdict(RHINE.hull) if key.endswith(("_m", "_t", "_deg", "_cg"))):
        hull = replace(RHINE.hull, **{key: (value,) * 13 if key == "bay_x_m" else value})
        assert all(fault.text() for fault in vessel_faults(replace(RHINE, hull=hull)))
        assert vessel_faults(replace(RHINE, hull=hull)), key


def test_a_floor_needs_a_hull():
    ship = replace(solver.SHIPS["S1"], exceptions=(StackException(1, 1, floor_m=1),))
    assert "needs a hull" in vessel_faults(ship)[0].text()


@pytest.mark.parametrize(
    ("bays", "pairs", "said"),
    [
        ((3, 5), None, ["Bays 3 and 5 allow 45 ft boxes but are not a pair"]),
        ((3, 5), (4,), []),
        ((1, 3), None, []),
        ((1,), None, ["Bay 1, row 0 allows 45 ft boxes, but bay 3"]),
        ((1,), (4,), ["Bay 1 allows 45 ft boxes but pairs with no other"]),
    ],
)
def test_45_ft_stacks_that_are_no_pair_are_said(bays, pairs, said):
    stacks = tuple(StackException(bay, 0, allows_45=True) for bay in bays)
    ship = Vessel("x", 4, 1, 2, 80_000, 60_000, 25_000, stacks, forty_bays=pairs)
    notes = [note.text() for note in vessel_notes(read_vessel(vessel_toml(ship).encode(), "x"))]
    assert [note[: len(start)] for note, start in zip(notes, said, strict=True)] == said
