import math
from dataclasses import replace

import pytest
from hand_hull import barge, table, table_row
from hand_plans import SHIP, box, plan
from witnesses import rows, witness

from solver.checking import cargo_moments, check_plans, condition_of, loading_condition
from solver.checking.condition import PointWeight, condition_with
from solver.domain import Hull, Hydrostatics, Leg, Overhang, StackException, Tank, TankContent

OPEN_WATER = Leg("A")
LOAD = [PointWeight(1719, 55, 0, 4.4)]  # the box then displaces 2,519 t, and draws 2 m


def floating(stowage, ship):
    return condition_of(ship, plan(stowage).placements, OPEN_WATER)


@pytest.mark.parametrize("case", [row["case"] for row in rows("index.csv")])
def test_every_published_departure_is_reproduced_and_within_limits(case):
    voyage = witness(case)
    published = [row for row in rows("conditions.csv") if row.pop("case") == case]
    assert [row.pop("port") for row in published] == [p.port for p in voyage.plans]
    for row, departure in zip(published, voyage.plans, strict=True):
        condition = loading_condition(voyage, departure)
        found = {name: getattr(condition, name) for name in row}
        assert found == pytest.approx({name: float(row[name]) for name in row}, abs=6e-4)
    assert check_plans(voyage) == []


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        ([(1700, 55, 0, 5.6), (56, 55, 3.75, 9.6)], (2.029, 4.436, 1.963, 2.397, 0)),
        ([(1700, 55, 0, 4.4), (100, 85, 0, 5.0)], (2.064, 3.562, 2.763, 0, 0.261)),
    ],
)
def test_a_box_shaped_hull(load, expected):
    fine = tuple(table_row(cm / 100) for cm in range(200, 210))
    c = condition_with(
        barge(hydrostatics=fine).hull, OPEN_WATER, [PointWeight(*w) for w in load], {}
    )
    mean = (c.draught_fore_m + c.draught_aft_m) / 2
    assert (mean, c.kg_m, c.gm_m, c.list_deg, c.trim_m) == pytest.approx(expected, abs=6e-4)


def test_a_real_ships_book():
    """Sofia, case 6, from the public repository a-givertzman/sss."""
    book = (
        Hydrostatics(6.3, 10827.45, 66.147, 63.410, 6.548, 201.512),
        Hydrostatics(6.5, 11205.12, 66.047, 63.109, 6.571, 199.796),
    )
    c = condition_with(Hull(130.5, 16, 8, 10960.742, 66.471, 5.81, 1, 99, book), OPEN_WATER, [], {})
    found = (c.draught_fore_m, c.draught_aft_m, c.gm_m)
    assert found == pytest.approx((6.477, 6.256, 0.747), abs=0.02)


@pytest.mark.parametrize(("content", "free_surface"), [(0, 0), (50, 400), (100, 0)])
def test_a_tank_counts_as_the_leg_fills_it_and_has_a_free_surface_while_slack(
    content, free_surface
):
    tank = Tank("Wing", 100, x_m=5, z_m=0.5, y_m=-4, content_t=20, free_surface_tm=400)
    hull, total = barge(tanks=(tank,)).hull, 2519 + content
    c = condition_with(hull, Leg("A", tanks=(TankContent("Wing", content),)), LOAD, {})
    assert (c.displacement_t, c.lcg_m, c.tcg_m) == pytest.approx(
        (total, 55 - 50 * content / total, -4 * content / total)
    )
    assert c.kg_m * total == pytest.approx(800 * 1.6 + 1719 * 4.4 + content / 2 + free_surface)
    assert condition_with(hull, OPEN_WATER, LOAD, {}).displacement_t == 2539


def test_a_book_with_mct_in_place_of_kml():
    hull = barge(hydrostatics=table(kml_m=None, mct_tm_cm=100)).hull
    c = condition_with(
        hull, OPEN_WATER, [PointWeight(1619, 55, 0, 4), PointWeight(100, 35, 0, 4)], {}
    )
    assert (c.trim_m, c.draught_fore_m, c.draught_aft_m) == pytest.approx((-0.2, 1.9, 2.1))


@pytest.mark.parametrize(("limit", "room"), [(4.5, 171.9), (4.4, 0), (4.3, -171.9)])
def test_a_limit_on_the_cargos_own_centre_becomes_one_on_kg(limit, room):
    hull = barge(hydrostatics=table(max_kg_m=None, max_cargo_kg_m=limit)).hull
    c = condition_with(hull, OPEN_WATER, LOAD, {})
    assert c.max_kg_m - c.kg_m == pytest.approx(room / 2519)


def test_the_lower_of_the_two_limits_on_kg_holds():
    hull = barge(hydrostatics=table(max_kg_m=3, max_cargo_kg_m=9)).hull
    assert condition_with(hull, OPEN_WATER, LOAD, {}).max_kg_m == 3


def test_air_draught_and_sight_by_hand():
    hull = barge(fixed_top_m=7, eye_x_m=10, eye_z_m=12).hull
    low, high = (condition_with(hull, OPEN_WATER, LOAD, {1: top}) for top in (3, 10))
    assert (low.air_draught_m, low.blind_m) == pytest.approx((5, 0))
    assert (high.air_draught_m, high.blind_m) == pytest.approx((8, 78 * 10 / 2 - 100))
    assert condition_with(hull, OPEN_WATER, LOAD, {1: 12.1}).blind_m == math.inf
    assert condition_with(replace(hull, eye_x_m=95), OPEN_WATER, LOAD, {1: 13}).blind_m == 0


def test_the_fixed_top_sinks_with_its_own_end():
    hull = barge(fixed_top_m=7, fixed_top_x_m=0).hull
    c = condition_with(hull, OPEN_WATER, [PointWeight(1719, 50, 0, 4)], {})
    assert c.trim_m < -0.5 and c.air_draught_m == pytest.approx(7 - c.draught_aft_m)


def test_uneven_bays_and_floors_place_the_weights():
    ship = barge(bay_x_m=(90, 80, 70), box_cg=0.4)
    ship = replace(ship, exceptions=(StackException(5, 4, floor_m=2),))
    high = box("high", t=20, size_type="25G1")
    stowage = [(box("long", t=30, ft=40), "020102"), (high, "050402"), (box("top"), "050404")]
    c = floating(stowage, ship)
    heights = 30 * (0.6 + 0.4 * 2.896) + 20 * (2 + 0.4 * 2.896) + 10 * (4.896 + 0.4 * 2.591)
    assert (860 * c.lcg_m, 860 * c.tcg_m, 860 * c.kg_m) == pytest.approx(
        (800 * 55 + 30 * 85 + 30 * 70, 30 * 1.25 - 30 * 3.75, 800 * 1.6 + heights)
    )


def test_over_height_counts_in_air_draught_and_sight():
    ship = barge(eye_x_m=10, eye_z_m=6)
    plain, tall = (
        floating([(box("a", overhang=excess), "010102")], ship)
        for excess in (None, Overhang(height_cm=80))
    )
    assert tall.air_draught_m - plain.air_draught_m == pytest.approx(0.8, abs=1e-4)
    assert tall.blind_m > plain.blind_m + 50


def test_moments_show_what_equal_weights_on_each_side_hide():
    stowage = plan([(box("out", t=20), "010602"), (box("in", t=20), "050102")]).placements
    moments = cargo_moments(replace(SHIP, rows=6), stowage)
    assert moments == pytest.approx((20 * (1.25 - 6.25), 20 * 6.13))
    assert (str(moments.heeling), str(moments.trimming)) == ("100 t·m to port", "123 t·m forward")
