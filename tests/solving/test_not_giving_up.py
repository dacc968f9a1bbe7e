"""Plans that exist are found, and a reason for staying ashore is true. The lists are generated."""

from pathlib import Path
from random import Random

import pytest
from voyage_kit import ashore, box, planned, ship

from benchmarks.voyages import long_voyage
from solver import SHIPS, load_voyage
from solver.checking import cargo_moments
from solver.domain import StackException
from solver.planning import plan_voyage

CASES = Path(__file__).with_name("cases")


def case(name, vessel, calls=0):
    ports = [f"P{n:02d}" for n in range(1, calls + 1)]
    return plan_voyage(load_voyage(CASES / f"{name}.csv", vessel, ports=ports))


def test_a_long_route_stays_within_limits():
    assert case("out_of_limits", "S1", 12).complete


@pytest.mark.parametrize("seed", range(3))
def test_generated_long_routes_load_every_box_within_limits(seed):
    assert plan_voyage(long_voyage(SHIPS["S1"], Random(seed))).complete


def test_the_boxes_that_stay_are_those_that_later_ports_would_lose_most_by():
    assert [len(plan.ashore) for plan in case("overbooked", "S1").plans] == [6, 0, 0]


def test_of_equal_plans_the_one_with_small_moments_is_taken():
    trip = case("heel", "S3", 3)
    assert all(abs(cargo_moments(trip.vessel, p.placements).heeling_tm) < 100 for p in trip.plans)
    assert [plan.status for plan in trip.plans] == ["optimal"] * 2


def test_a_low_stow_can_be_asked_for_without_a_hull():
    boxes = [box(f"b{n}", "AB", 10) for n in range(8)]
    stacks = [planned(ship(4, 2, 4), "AB", boxes, stow=s).plans[0].f1 for s in ("compact", "low")]
    assert stacks == [2, 8]


def test_the_reason_names_the_port_where_the_box_would_be_alone_and_its_advice_works():
    vessel = ship(8, 2, 2, stack=50, fore_aft=30, across=10)
    boxes = [box("a", "AB", 14), box("b", "AB", 14), box("far", "AC", 24)]
    left = ashore(planned(vessel, "ABC", boxes).plans[0])
    assert left.keys() == {"far"}
    assert "14 t beyond its limit on leaving B" in str(left["far"])
    assert planned(vessel, "ABC", [*boxes, box("more", "BC", 14)]).complete


def test_no_box_stays_ashore_so_that_lesser_ones_can_sail():
    small = [box(f"s{n}", "AB", 5) for n in range(120)]
    urgent = [box(f"u{n}", "AB", 29, 40, priority=9) for n in range(10)]
    (plan,) = planned(SHIPS["S1"], "AB", small + urgent).plans
    assert {b.priority for b, _ in plan.ashore} == {0}
    assert len(plan.ashore) == 120 - (96 - 20)


def test_the_reason_says_that_the_free_slots_take_no_long_box():
    boxes = [box(f"l{n}", "AB", 4, 40) for n in range(3)]
    (reason,) = ashore(planned(ship(3, 2, 1), "AB", boxes).plans[0]).values()
    assert "bay 05, which takes no 40 ft box" in str(reason)


def test_the_reason_says_that_two_bays_are_no_pair():
    odd = tuple(StackException(bay, 0, allows_45=True) for bay in (3, 5))
    trip = planned(ship(4, 1, 2, exceptions=odd), "AB", [box("x", "AB", 9, 45)])
    assert "bays 03, 05, but in no two stacks that are a bay pair" in str(
        trip.plans[0].ashore[0].reason
    )
