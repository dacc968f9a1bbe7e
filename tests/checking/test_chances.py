from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from hand_hull import barge, table
from hand_plans import SHIP, box, plan, voyage
from witnesses import with_hull, witness

from solver.checking import chance_in_words, chances, limits_held, loading_condition
from solver.domain import Leg, Placement


def simulated(trip, stage, trials):
    random, held, error = Random(7), Counter(), trip.tolerance_kg
    for _ in range(trials):
        weighed = tuple(
            Placement(replace(b, weight_kg=b.weight_kg + random.randint(-error, error)), slot)
            for b, slot in stage.placements
        )
        trial = replace(stage, placements=weighed)
        found = limits_held(replace(trip, tolerance_kg=0), trial)
        held.update({rule: int(holds) for rule, holds in found.items()})
    return {rule: count / trials for rule, count in held.items()}


def test_few_boxes_have_exact_chances():
    one = plan([(box("a", t=44.5), "010102")])
    two = plan([(box("a", t=22), "010102"), (box("b", t=22), "010104")])
    assert chances(voyage(one, tolerance_kg=1_000), one)["stack_weight"] == pytest.approx(0.75)
    found = chances(voyage(two, tolerance_kg=1_000, legs=(Leg("A", None, 46_000),)), two)
    assert found == pytest.approx(
        {
            "fore_aft_balance": 1,
            "port_starboard_balance": 1,
            "leg_weight": 1,
            "stack_weight": 7 / 8,
        },
        abs=1e-3,
    )
    assert chances(voyage(two), two) == {}


def test_weight_limits_agree_with_simulation():
    stowage = [(box("a", t=30), "010102"), (box("b", t=29.5), "030102")]
    stowage += [(box("c", t=29, ft=40), "020104"), (box("d", t=44, ft=40), "060202")]
    only = plan([*stowage, (box("e", t=45, ft=40), "060204")])
    ship = replace(SHIP, fore_aft_limit_kg=2_000, port_starboard_limit_kg=1_000)
    trip = voyage(only, ship=ship, tolerance_kg=1_500, legs=(Leg("A", None, 178_000),))
    found = chances(trip, only)
    assert found == pytest.approx(simulated(trip, only, 2_500), abs=0.03)
    assert len(found) == 4 and all(0.1 < chance < 0.9 for chance in found.values())


def test_the_hulls_limits_agree_with_simulation():
    trip = replace(witness("Canal86-light"), tolerance_kg=2_000)
    stage = trip.plans[0]
    c = loading_condition(trip, stage)
    book = tuple(replace(row, max_kg_m=c.kg_m + 0.005) for row in trip.vessel.hull.hydrostatics)
    trip = with_hull(
        replace(trip, legs=(Leg(stage.port, max_air_draught_m=c.air_draught_m + 0.004),)),
        hydrostatics=book,
        max_draught_m=c.draught_m + 0.01,
        max_trim_stern_m=-c.trim_m + 0.02,
        max_list_deg=0.25,
        min_gm_m=c.gm_m + 0.02,
        max_blind_m=c.blind_m + 0.3,
    )
    found = chances(trip, stage)
    assert found == pytest.approx(simulated(trip, stage, 600), abs=0.05)
    assert sum(0.1 < chance < 0.95 for chance in found.values()) == 7


def test_a_chance_is_never_rounded_to_a_certainty():
    words = [str(chance_in_words(chance)) for chance in (0.004, 0.01, 0.874, 0.99, 0.996)]
    assert words == ["under 1%", "1%", "87%", "99%", "over 99%"]


def test_the_chance_of_a_list_counts_each_box_by_its_side():
    """The port box is the counterweight, so an error in it matters as much as in the other."""
    stage = plan([(box("a", t=30), "110302"), (box("b", t=10), "110402")])
    trip = voyage(stage, ship=barge(), tolerance_kg=1_000)
    a_tonne = loading_condition(trip, stage).list_deg / 20
    for tonnes, chance in (20, 1 / 2), (21, 7 / 8):
        limited = with_hull(trip, max_list_deg=tonnes * a_tonne)
        assert chances(limited, stage)["list_angle"] == pytest.approx(chance, abs=0.01)


def test_a_helmsman_who_sees_no_water_has_no_chance_of_it():
    stage = plan([(box("a"), "010102")])
    trip = voyage(stage, ship=barge(eye_x_m=10, eye_z_m=2, max_blind_m=350), tolerance_kg=1_000)
    found = chances(trip, stage)
    assert found["blind_zone"] == 0 and "draught" not in found
    assert chances(trip, replace(stage, status="timeout")) == {}


def two_boxes(lower_t, upper_t):
    return plan([(box("a", t=lower_t), "110302"), (box("b", t=upper_t), "110304")])


@pytest.mark.parametrize(
    ("rows", "lower_t", "within"),
    [(slice(None), 30, 1e-4), (slice(5), 71.3, 2e-3), (slice(4, None), 72, 2e-3)],
    ids=["inside the table", "at its last row", "at its first row"],
)
def test_the_chance_of_kg_counts_each_box_by_its_height(rows, lower_t, within):
    """An error moves KG by the box's height above it, over the displacement.

    With the larger of two effects to spare, the errors break the limit in a corner of their
    square, whose share is an eighth of the smaller effect over the larger.
    """
    total, heights = 810 + lower_t, (0.6 + 2.591 / 2, 0.6 + 1.5 * 2.591)
    kg = (800 * 1.6 + lower_t * heights[0] + 10 * heights[1]) / total
    small, large = (abs(z - kg) / total for z in heights)
    stage, ship = two_boxes(lower_t, 10), barge(hydrostatics=table(max_kg_m=kg + large)[rows])
    found = chances(voyage(stage, ship=ship, tolerance_kg=1_000), stage)
    assert found["highest_kg"] == pytest.approx(1 - small / large / 8, abs=within)


def test_a_limit_on_the_cargos_own_kg_moves_with_the_errors():
    """It is midway between the boxes, so it holds unless the upper one proves the heavier."""
    stage, book = two_boxes(11, 10), table(max_kg_m=None, max_cargo_kg_m=0.6 + 2.591)
    found = chances(voyage(stage, ship=barge(hydrostatics=book), tolerance_kg=1_000), stage)
    assert found["highest_kg"] == pytest.approx(7 / 8, abs=2e-3)


@pytest.mark.parametrize(("gm", "upright", "positive"), [(1e-7, 1, 0.5), (-0.1, 0, 0)])
def test_where_gm_is_in_doubt_the_list_is_taken_as_it_is(gm, upright, positive):
    stage, kg = plan([(box("a"), "110002")]), (800 * 1.6 + 10 * (0.6 + 2.591 / 2)) / 810
    ship = replace(barge(hydrostatics=table(km_m=kg + gm), max_list_deg=1), rows=3)
    found = chances(voyage(stage, ship=ship, tolerance_kg=1_000), stage)
    assert (found["list_angle"], found["least_gm"]) == pytest.approx((upright, positive), abs=1e-3)


def test_an_empty_ship_is_sure_to_stay_as_she_is():
    found = chances(voyage(plan([]), ship=barge(max_list_deg=0), tolerance_kg=1_000), plan([]))
    assert found == {"list_angle": 1, "highest_kg": 1, "least_gm": 1, "stack_weight": 1}


def test_the_chance_of_trim_counts_each_box_by_its_distance_from_amidships():
    """The boxes are 30 m forward and 6 m aft, and the limit spares a tonne in the first."""

    def stowage(fore_t):
        return plan([(box("a", t=fore_t), "010102"), (box("b"), "130102")])

    most = loading_condition(voyage(stowage(31), ship=barge()), stowage(31)).trim_m
    trip = voyage(stowage(30), ship=barge(max_trim_bow_m=most), tolerance_kg=1_000)
    assert chances(trip, stowage(30))["trim"] == pytest.approx(1 - 6 / 30 / 8, abs=1e-3)
