"""Figures that are exactly on a limit, and the words that say which side a figure is on."""

import math
from dataclasses import replace

import pytest
from hand_hull import barge, table
from hand_plans import SHIP, box, broken, plan, voyage

from solver.checking import (
    Limit,
    Margin,
    Moments,
    cargo_moments,
    check_plan,
    loading_condition,
    margins,
)
from solver.checking.claims import misstated_condition
from solver.domain import CargoHold, Overhang, StackException, Tank

a, forty = box("a"), box("forty", ft=40)


def said(stage, **details):
    (found,) = check_plan(voyage(stage, **details), stage)
    return str(found.message)


@pytest.mark.parametrize(
    ("hazard", "code", "position", "pitch", "exact_m"),
    [
        ("5.1", "22G1", "030102", "bay_pitch_m", 6.058 + 6),
        ("5.1", "22G1", "010202", "row_pitch_m", 2.438 + 2.4),
        ("5.1", "22U1", "010202", "row_pitch_m", 2.438 + 4.8),
        ("1.1", "22G1", "030102", "bay_pitch_m", 6.058 + 24),
        ("5.1", "L2G1", "060102", "bay_pitch_m", (6.058 / 2 + 13.716 / 2 + 6) / 2.5),
    ],
)
def test_the_codes_distance_is_just_enough_in_either_order(hazard, code, position, pitch, exact_m):
    other = box("y", ft=45 if code[0] == "L" else 20, dangerous=hazard, size_type=code)
    pair = [(box("x", dangerous="3"), "010102"), (other, position)]
    holds = CargoHold("1", 1, 1), CargoHold("2", 3, 23)
    for metres, found in (exact_m, []), (exact_m - 0.001, [("segregation", 1)]):
        ship = replace(barge(**{pitch: metres}), holds=holds, allows_45=True)
        assert broken(plan(pair), ship=ship) == broken(plan(pair[::-1]), ship=ship) == found


def test_distance_is_no_bulkhead():
    ship = replace(barge(), holds=(CargoHold("1", 1, 1), CargoHold("2", 3, 23)))
    apart = plan([(box("x", dangerous="3"), "030102"), (box("y", dangerous="1.1"), "230102")])
    assert broken(apart, ship=ship) == [("segregation", 1)]


def test_a_closed_unit_may_be_higher_than_an_open_one_in_another_stack():
    low, high = box("x", dangerous="3", size_type="22U1"), box("y", dangerous="2.2")
    assert broken(plan([(low, "010102"), (a, "030102"), (high, "030104")])) == []


@pytest.mark.parametrize(("floor", "found"), [(1.65, []), (1.651, [("overhang", 1)])])
def test_an_overhang_clears_a_raised_floor(floor, found):
    ship = replace(barge(hold_floor_m=1.6), exceptions=(StackException(1, 4, floor_m=floor),))
    assert broken(plan([(box("w", overhang=Overhang(left_cm=1)), "010202")]), ship=ship) == found


@pytest.mark.parametrize(("side", "position"), [("front", "010102"), ("back", "070102")])
def test_a_centimetre_beyond_the_hold_is_an_overhang(side, position):
    long = box("long", overhang=Overhang(**{f"{side}_cm": 1}))
    assert broken(plan([(long, position)])) == [("overhang", 1)]


def test_a_box_that_overhangs_the_side_may_strike_a_stack_as_well():
    wide = box("wide", overhang=Overhang(left_cm=1, right_cm=1))
    assert broken(plan([(wide, "010202"), (a, "010102")])) == [("overhang", 1)] * 2


def test_floors_are_compared_to_the_millimetre():
    ship = replace(barge(hold_floor_m=0.4), exceptions=(StackException(1, 1, floor_m=1.4),))
    assert broken(plan([(forty, "020102")]), ship=ship) == [("level_stacks", 0.95)]


@pytest.mark.parametrize(
    ("limit", "position", "side"),
    [("fore_aft", "010102", "fore"), ("fore_aft", "070102", "aft"),
     ("port_starboard", "010202", "port"), ("port_starboard", "010102", "starboard")],
)  # fmt: skip
def test_a_weight_difference_names_the_heavier_side(limit, position, side):
    ship = replace(SHIP, **{f"{limit}_limit_kg": 0})
    assert side in said(plan([(box("a", t=0.001), position)]), ship=ship).lower().split()


def test_a_long_box_in_the_wrong_bay_is_told_the_right_ones():
    astray = plan([(forty, "040102")])
    assert "02, 06" in said(astray)
    assert said(astray, ship=replace(SHIP, forty_bays=())) != said(astray).replace("02, 06", "")


@pytest.mark.parametrize(
    ("limit", "reading", "band"),
    [
        (Limit("trim", 0.3, -0.5, 0.1), "0.30 m by the bow", "0.50 m by the stern to 0.10 m"),
        (Limit("trim", -0.005, -0.5, None), "by the stern", "at most 0.50 m by the stern"),
        (Limit("trim", -0.004, None, 0.1), "even keel", "at most 0.10 m by the bow"),
        (Limit("list_angle", -0.005, -1, 1), "to port", "1.00° to either side"),
        (Limit("list_angle", 0.005, 0, 0), "to starboard", "0.00° to either side"),
        (Limit("list_angle", 0.004, None, None), "upright", "no limit"),
        (Limit("least_gm", 2, 1, None), "2.00 m", "at least 1.00 m"),
        (Limit("least_gm", 2, 0, None), "2.00 m", "above 0"),
    ],
)
def test_a_figure_and_its_band_in_words(limit, reading, band):
    assert reading in str(limit.reading) and band in str(limit.band)
    assert limit.unit == ("°" if limit.rule == "list_angle" else "m")


def test_gm_must_be_above_zero_and_no_list_breaks_only_a_limit_that_is_set():
    assert [Limit("least_gm", gm, 0, None).within for gm in (0.0, 0.001)] == [False, True]
    assert Limit("list_angle", None, None, None).margin == math.inf
    stage = plan([(a, "110102")])
    kg = loading_condition(voyage(stage, ship=barge()), stage).kg_m
    tender = barge(hydrostatics=table(km_m=kg + 0.01, max_kg_m=9))
    assert broken(stage, ship=tender) == []
    assert loading_condition(voyage(stage, ship=tender), stage).list_deg > 0


def test_a_limit_is_at_risk_from_on_it_until_the_tolerance_is_covered():
    risks = [Margin("", None, kg, 100, 10).at_risk for kg in (90, 90.5, 100, 100.5)]
    assert risks == [False, True, True, False]


def test_a_long_boxs_tolerance_counts_once_for_balance_and_half_for_a_stack():
    stage = plan([(forty, "060102")])
    found = margins(voyage(stage, tolerance_kg=1_000), stage)
    assert [margin.tolerance_kg for margin in found] == [1_000, 1_000, 500]


@pytest.mark.parametrize(
    ("name", "rounding"),
    [("displacement_t", 0.05), ("trim_m", 0.005), ("gm_m", 0.005), ("blind_m", 0.05)],
)
def test_a_stated_figure_may_be_rounded_and_no_more(name, rounding):
    stage = plan([(a, "010102")])
    trip = voyage(stage, ship=barge(eye_x_m=10, eye_z_m=12))
    true = getattr(loading_condition(trip, stage), name)
    for error in rounding, -rounding:
        assert misstated_condition(trip, stage, {name: true + error}) == []
        (found,) = misstated_condition(trip, stage, {name: true + 2 * error})
        assert found.size == pytest.approx(2 * rounding)


@pytest.mark.parametrize("ship", [SHIP, barge(), barge(eye_x_m=10, eye_z_m=1)])
def test_a_figure_that_the_ship_does_not_have_cannot_be_stated(ship):
    stage = plan([(a, "010102")])
    (found,) = misstated_condition(voyage(stage, ship=ship), stage, {"blind_m": 10})
    assert (found.size, found.message.key) == (1, "checking.no_such_figure")


def afloat(stowage, **hull):
    stage = plan(stowage)
    return loading_condition(voyage(stage, ship=barge(**hull)), stage)


def test_a_ship_with_nothing_above_the_water_needs_no_headroom():
    assert afloat([]).air_draught_m == 0


def test_the_ships_own_top_is_amidships_unless_it_is_placed():
    usual, placed = (afloat([(a, "010102")], fixed_top_m=9, fixed_top_x_m=x) for x in (None, 55))
    assert usual.air_draught_m == placed.air_draught_m


def test_a_stack_just_ahead_of_the_eye_blinds_it_and_one_abreast_does_not():
    blind = [afloat([(a, "010102")], eye_x_m=x, eye_z_m=3).blind_m for x in (87.5, 88, None)]
    assert blind == [math.inf, 0, None]
    assert afloat([(a, "010102")], eye_x_m=10).blind_m is None


def test_there_is_no_condition_with_a_box_before_the_first_bay():
    assert afloat([(a, "110102"), (forty, "000102")]) is None


def test_the_cargos_moments_are_taken_about_the_middle_of_the_bays():
    moments = cargo_moments(barge(), plan([(a, "010102"), (box("b"), "210202")]).placements)
    assert moments == (0, 10 * 33 - 10 * 27)
    assert (moments.heeling.key, moments.trimming.key) == (
        "condition.moment_none",
        "condition.moment_forward",
    )


@pytest.mark.parametrize(("tm", "words"), [(0.6, "1 t·m to starboard"), (-0.6, "1 t·m to port")])
def test_the_least_moment_that_shows_has_a_side(tm, words):
    assert str(Moments(tm, 0).heeling) == words


def test_half_a_tonne_in_a_tank_is_a_free_surface():
    tank = Tank("Slack", 20, 55, 0.4, content_t=0.5, free_surface_tm=80.05)
    assert afloat([], tanks=(tank,)).free_surface_m == pytest.approx(0.1)


def test_one_tier_too_many():
    tower = [(box(f"b{n}"), f"01010{2 * n}") for n in range(1, 5)]
    assert broken(plan(tower[:3])) == []
    assert broken(plan(tower)) == [("stack_height", 1)]
