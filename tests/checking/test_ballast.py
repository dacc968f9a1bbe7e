from dataclasses import replace

import pytest
from hand_hull import barge, table
from hand_plans import SHIP, box, broken, plan

from solver.checking import ballast_advice, ballast_cure, condition_of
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
        (SHIP, towers("0101"), OPEN_WATER),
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
