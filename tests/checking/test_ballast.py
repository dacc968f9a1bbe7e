from dataclasses import replace
from random import Random

import pytest
from hand_hull import barge, table
from hand_plans import SHIP, box, broken, plan

from solver.checking import ballast_advice, ballast_cure, condition_of
from solver.checking.ballast_search import BallastSearch
from solver.domain import Leg, Tank, TankContent

TANKS = (
    Tank("Fore", 60, x_m=104, z_m=1, free_surface_tm=100),
    Tank("Aft", 60, x_m=6, z_m=1, free_surface_tm=100),
    Tank("Port", 150, x_m=55, z_m=0.4, y_m=-5, free_surface_tm=20),
    Tank("Starboard", 150, x_m=55, z_m=0.4, y_m=5, free_surface_tm=20),
    Tank("Diesel", 300, x_m=55, z_m=0.3, kind="fuel"),
)
LIMITS = {"max_list_deg": 0.5, "max_trim_bow_m": 0.1, "max_trim_stern_m": 0.1, "tanks": TANKS}
BARGE, OPEN_WATER = barge(**LIMITS), Leg("A")


def towers(*stacks):
    return plan([(box(f"{s}/{n}", t=28), f"{s}0{2 * n}") for s in stacks for n in (1, 2, 3)])


LEVEL = towers("1101", "1102")


def followed(stowage, ship=BARGE, leg=OPEN_WATER):
    """The advice, once it is shown to be needed and to work."""
    assert broken(stowage, ship=ship, legs=(leg,)) != []
    tanks = ballast_cure(ship, stowage.placements, leg)
    assert broken(stowage, ship=ship, legs=(replace(leg, tanks=tanks),)) == []
    advice = ballast_advice(ship, stowage.placements, leg)
    assert advice.text("zh") != advice.text("en")
    return str(advice).split(": ")[1]


def bridge(lower_by):
    height = condition_of(BARGE, LEVEL.placements, OPEN_WATER).air_draught_m
    return Leg("A", max_air_draught_m=height - lower_by)


def test_a_pair_of_wing_tanks_clears_a_bridge_with_the_ship_upright():
    assert followed(LEVEL, leg=bridge(0.2)) == "fill Port (150 t) and Starboard (150 t)."


def test_the_lighter_pair_is_enough_for_a_higher_bridge():
    assert followed(LEVEL, leg=bridge(0.08)) == "fill Fore (60 t) and Aft (60 t)."


def test_one_tank_cures_trim():
    assert followed(towers("0301", "0302")) == "fill Aft (60 t)."


def test_a_tank_is_part_filled_where_a_full_one_would_overshoot():
    assert followed(towers("1103")).startswith("bring Port to ")


def test_ballast_lowers_kg():
    kg = condition_of(BARGE, LEVEL.placements, OPEN_WATER).kg_m
    ship = barge(**LIMITS, hydrostatics=table(max_kg_m=kg - 0.3))
    assert followed(LEVEL, ship) == "fill Port (150 t) and Starboard (150 t)."


def test_ballast_is_pumped_out_for_low_water_and_the_legs_fuel_is_kept():
    full = tuple(TankContent(tank.name, tank.capacity_t) for tank in TANKS[2:])
    leg = Leg("A", max_draught_m=1.1, tanks=full)
    assert followed(LEVEL, leg=leg) == "empty Port and Starboard."
    assert dict(ballast_cure(BARGE, LEVEL.placements, leg))["Diesel"] == 300


def test_a_bridge_over_low_water_takes_just_enough():
    leg = replace(bridge(0.15), max_draught_m=968 / 1259.5 + 0.17)
    assert "bring" in followed(LEVEL, leg=leg)


def test_many_tanks():
    wings = [
        (f"{n}{side}", 40, 5 + 10 * n, 0.4, y)
        for n in range(2, 9)
        for side, y in (("P", -5), ("S", 5))
    ]
    ship = barge(**LIMITS | {"tanks": tuple(Tank(*wing) for wing in wings)})
    assert followed(LEVEL, ship, bridge(0.3)).count("(40 t)") == 10


@pytest.mark.parametrize(
    ("ship", "stowage", "leg"),
    [
        (BARGE, LEVEL, OPEN_WATER),
        (BARGE, LEVEL, bridge(0.5)),
        (barge(max_list_deg=0.5), towers("1103"), OPEN_WATER),
        (replace(BARGE, port_starboard_limit_kg=1_000), towers("1103"), OPEN_WATER),
        (SHIP, plan([(box("a"), "010102")]), OPEN_WATER),
    ],
    ids=["within limits", "too low a bridge", "no tanks", "a weight difference", "no hull"],
)
def test_no_advice(ship, stowage, leg):
    assert ballast_advice(ship, stowage.placements, leg) is None


def test_a_filling_that_leaves_the_table_is_no_cure():
    short_table = barge(**LIMITS, hydrostatics=table()[:7])  # to 1,007.6 t, and she is 968 t
    assert ballast_cure(short_table, LEVEL.placements, bridge(0.2)) is None


def test_no_ballast_is_advised_for_a_box_that_is_off_the_ship():
    astray = plan([(box("astray", t=1), "110502")]).placements
    assert ballast_cure(BARGE, (*towers("1103").placements, *astray), OPEN_WATER) is None


@pytest.mark.parametrize("stack", ["1104", "1303"])
@pytest.mark.parametrize(
    ("name", "figure"),
    [
        *(("fore_aft_limit_kg", 84_000), ("port_starboard_limit_kg", 84_000)),
        *(("stack_weight_kg", 84_000), ("max_cargo_kg", 84_000), ("max_tiers", 3)),
    ],
)
def test_no_ballast_is_advised_while_a_limit_is_broken_that_it_cannot_mend(name, figure, stack):
    listing = barge(max_list_deg=0.5, tanks=(Tank("P", 63, 55, 1, -5), Tank("S", 63, 55, 1, 5)))
    for limit, cured in (figure, True), (figure - 1, False):
        ship, leg = (
            replace(own, **{name: limit}) if hasattr(own, name) else own
            for own in (listing, OPEN_WATER)
        )
        assert bool(ballast_cure(ship, towers(stack).placements, leg)) == cured


def test_advice_from_an_estimated_hull_says_so():
    for estimated, start in (False, "Ballast would"), (True, "By the estimated hull"):
        ship = barge(**LIMITS, estimated=estimated)
        assert str(ballast_advice(ship, LEVEL.placements, bridge(0.08))).startswith(start)


def test_a_ship_with_a_box_in_every_stack_gets_advice():
    ship = replace(barge(**LIMITS, first_bay_x_m=79), bays=1, rows=2)
    assert followed(towers("0101", "0102"), ship) == "fill Aft (60 t)."


def test_a_filling_costs_its_tanks_changed_then_those_left_slack_then_the_tonnes_pumped():
    leg = Leg("A", tanks=(TankContent("Fore", 60), TankContent("Aft", 20)))
    search = BallastSearch(BARGE, BARGE.hull, LEVEL.placements, leg)
    assert search.cost((0, 20, 150, 0.5)) == (3, 2, 60 + 150 + 0.5)
    assert search.cost((60, 5, 0, 0)) == (1, 1, 15)


def wing_tanks(*tanks, **details):
    """Each tank is its tonnes, to port if negative, 5 m from the centreline."""
    own = (Tank(f"T{n}", abs(t), 55, 0.4, 5 if t > 0 else -5) for n, t in enumerate(tanks))
    return barge(tanks=tuple(own), **{"max_list_deg": 0.001} | details)


@pytest.mark.parametrize("tanks", [(-100,), (-150, 87), (-300, 118, 119), (-500, 1), (-64, 40)])
def test_one_slack_tank_is_preferred_to_whole_ones_that_offset_each_other(tanks):
    """84 t at 3.75 m to starboard take just 63 t to port, and the limit leaves no tonne over."""
    assert followed(towers("1103"), wing_tanks(*tanks)) == "bring T0 to 63 t."


def test_a_tank_is_pumped_down_as_well_as_up():
    leg = Leg("A", tanks=(TankContent("T0", 100),))
    assert followed(towers("1103"), wing_tanks(-100), leg) == "bring T0 to 63 t."


def test_a_tank_is_emptied_to_the_last_tonne_beside_one_that_is_part_filled():
    leg = Leg("A", tanks=(TankContent("T1", 30),), max_draught_m=947.5 / 1259.5)
    assert followed(towers("1103"), wing_tanks(-100, 30), leg) == "empty T1; bring T0 to 63 t."


def test_no_more_tanks_are_emptied_than_the_low_water_takes():
    """She is 968 t, with 120 t of ballast, and 1,009 t float: four of the six tanks must go."""
    tanks = tuple(Tank(f"T{n}", 20, 55, 0.4, content_t=20) for n in range(6))
    cure = ballast_cure(barge(tanks=tanks), LEVEL.placements, Leg("A", max_draught_m=1009 / 1259.5))
    assert [t for _, t in cure] == [0] * 4


def test_three_tanks_are_filled_though_no_one_or_two_of_them_help():
    """Each two of them list her, and she needs the weight of all three."""
    ship = wing_tanks(-40, -40, 80)
    assert followed(LEVEL, ship, bridge(0.12)) == "fill T0 (40 t), T1 (40 t) and T2 (80 t)."


@pytest.mark.parametrize("seed", range(12))
def test_a_filling_is_found_where_the_limits_were_drawn_around_one(seed):
    rng, stowage = Random(seed), towers("0903", "1302")
    hidden = tuple(TankContent(t.name, rng.choice([0, rng.randint(1, 59)])) for t in TANKS[:4])
    afloat = condition_of(BARGE, stowage.placements, Leg("A", tanks=hidden))
    ship = barge(
        tanks=TANKS,
        max_list_deg=abs(afloat.list_deg) + 0.02,
        max_trim_bow_m=max(afloat.trim_m, 0) + 0.003,
        max_trim_stern_m=max(-afloat.trim_m, 0) + 0.003,
        max_draught_m=afloat.draught_m + 0.002,
    )
    leg = Leg("A", max_air_draught_m=afloat.air_draught_m + 0.002)
    tanks = ballast_cure(ship, stowage.placements, leg) or ()
    assert broken(stowage, ship=ship, legs=(replace(leg, tanks=tanks),)) == []
    for needed in tanks:
        others = tuple(tank for tank in tanks if tank != needed)
        assert broken(stowage, ship=ship, legs=(replace(leg, tanks=others),)) != []


def test_a_tank_that_a_filling_does_not_need_is_put_back_as_it_was():
    ship = barge(max_list_deg=0.001, tanks=(Tank("P", 100, 55, 1, -5), Tank("Mid", 50, 55, 1)))
    search = BallastSearch(ship, ship.hull, towers("1103").placements, OPEN_WATER)
    assert search._with_slack_tanks((63, 10), [0, 1]) == (63, 0)
