"""The book's limits on bending, the guard, and how the ship lies after every lift."""

from dataclasses import replace

import pytest
from hand_hull import barge
from hand_plans import box, plan, voyage
from witnesses import witness

from solver.checking import (
    ballast_cure,
    bending_guard,
    chances,
    check_plan,
    condition_of,
    loading_condition,
)
from solver.checking.in_port import attitudes
from solver.domain import Leg, Placement, Tank, TankContent
from solver.lifts import crane_time, discharge_at, lift_order, loading_states, worst_in_port

# Bay 11 is amidships, at 13.75 t·m a tonne. Bay 01 is 30 m from there, at -1.25.
MIDDLE = [(box(f"m{row}", t=25), f"11{row:02d}02") for row in (1, 2, 3, 4)]
BOW = [(box(f"b{row}", t=20), f"01{row:02d}02") for row in (1, 2)]


def sailing(stowage, **hull):
    return voyage(own := plan(stowage), ship=barge(**hull)), own


def breaches(stowage, **hull):
    return [(v.rule, v.size, v.of_limit) for v in check_plan(*sailing(stowage, **hull))]


def test_sagging_counts_the_light_ship():
    assert loading_condition(*sailing(MIDDLE + BOW, light_bending_tm=-300)).bending_tm == 1025
    assert breaches(MIDDLE, max_sagging_tm=1375, max_hogging_tm=1) == []
    assert breaches(MIDDLE, max_sagging_tm=1375, light_bending_tm=5) == [("sagging", 5, True)]
    (found,) = check_plan(*sailing(MIDDLE, max_sagging_tm=1000))
    assert all(t in found.message.text() for t in ("1,375 t·m sagging", "375 t·m", "1,000 t·m"))


def test_hogging_counts_it_too():
    assert breaches(BOW, max_hogging_tm=520, light_bending_tm=-500) == [("hogging", 30, True)]


def test_ballast_at_the_ends_cures_sagging():
    tanks = Tank("Fore", 20, 105, 1), Tank("Aft", 20, 5, 1), Tank("Middle", 20, 55, 1)
    trip, own = sailing(MIDDLE + BOW, max_sagging_tm=1000, tanks=tanks)
    assert dict(ballast_cure(trip.vessel, own.placements, Leg("A"))) == {"Fore": 20, "Aft": 20}


def test_a_limit_that_is_just_met_has_an_even_chance():
    trip, own = sailing(MIDDLE + BOW, max_sagging_tm=1325, max_hogging_tm=100)
    odds = chances(replace(trip, tolerance_kg=1000), own)
    assert (odds["sagging"], odds["hogging"]) == pytest.approx((0.5, 1))


def test_the_guard_is_no_rule_and_gives_way_to_the_book():
    trip, own = sailing(MIDDLE, max_draught_m=0.7, light_bending_tm=999)
    guard = bending_guard(trip, own)
    assert (guard.value, guard.within) == (1375, False)
    assert guard.low == -guard.high / 4
    assert not any("gging" in found.rule for found in check_plan(trip, own))
    assert bending_guard(*sailing(MIDDLE, max_sagging_tm=9)).high is None
    assert bending_guard(*sailing(MIDDLE, max_sagging_tm=9, max_hogging_tm=9)) is None


def test_the_running_attitude_is_that_of_the_whole_calculation():
    trip = witness("Rhine110-mixed")
    wing = Tank("Wing", 60, 40, 1, 4, free_surface_tm=90)
    ship = replace(trip.vessel, hull=replace(trip.vessel.hull, tanks=(wing,)))
    own, leg = trip.plans[1], Leg(trip.ports[1], tanks=(TankContent("Wing", 10),))
    lifts = [*discharge_at(trip, own.port), *lift_order(trip, own)]
    aboard = {*trip.arriving(own.port)}
    found = attitudes(ship, leg, [*aboard], [(x.box, x.slot, x.off) for x in lifts])
    for lift, state in zip(lifts, [*found], strict=True):
        aboard ^= {Placement(lift.box, lift.slot)}
        if lift.number % 7 == 0:
            whole = condition_of(ship, [*aboard], leg)
            assert state == pytest.approx((whole.list_deg, whole.trim_m))
    *_, last = loading_states(trip, own)
    assert last.condition.bending_tm == pytest.approx(loading_condition(trip, own).bending_tm)


def test_a_discharge_that_leaves_her_listing_is_found_at_any_call():
    sides = {"03": "AB", "04": "AD"}  # starboard leaves at B, and port at the last call
    stowage = [
        (box(f"{bay}{row}", flow, 28), f"{bay:02d}{row}02")
        for bay in range(1, 24, 2)
        for row, flow in sides.items()
    ]
    through = [entry for entry in stowage if entry[0].destination == "D"]
    trip = voyage(plan(stowage), plan(through, "B"), plan(through, "C"), ship=barge())
    assert worst_in_port(trip, "A").within
    listing = worst_in_port(trip, "B").list
    assert (listing.in_discharge, listing.lift.number, listing.limit.within) == (True, 12, False)
    assert listing.limit.value == pytest.approx(loading_condition(trip, trip.plans[1]).list_deg)
    assert worst_in_port(trip, "C") is None
    assert (worst_in_port(trip, "D").list.lift.number, crane_time(trip, "D").lifts) == (1, 12)
    assert worst_in_port(replace(trip, vessel=barge(max_list_in_port_deg=9)), "B").within
