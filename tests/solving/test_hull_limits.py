"""Plans for ships with a hull: each limit binds, and what can't be cured is explained."""

import re
from dataclasses import replace

import pytest
from hull_kit import box_ship
from voyage_kit import ashore, box, planned, slots, voyage

from benchmarks.river_voyages import least_kg, stored_voyage
from solver.checking import ballast_cure, chances, check_plans, loading_condition
from solver.domain import (
    Event,
    Hold,
    InputError,
    Leg,
    MarkLoaded,
    Placement,
    Settings,
    Slot,
    StackException,
    Tank,
    by_stack,
)
from solver.planning import plan_voyage

STANDARD, HIGH = {"size_type": "22G1"}, {"size_type": "25G1"}


def condition(trip, at=0):
    return loading_condition(trip, trip.plans[at])


def cargo(count, tonnes=15, flow="AB", name="b", **extras):
    return [box(f"{name}{n}", flow, tonnes, **STANDARD | extras) for n in range(count)]


@pytest.mark.parametrize("name", ["Canal86-bridge", "Canal86-full", "Rhine135-shoal"])
def test_a_river_voyage_loads_every_box_within_every_limit(name):
    trip = plan_voyage(replace(stored_voyage(name), settings=Settings(stow="low")))
    assert trip.complete
    assert all(plan.within_limits for plan in trip.plans)
    assert check_plans(trip) == []
    first = condition(trip)
    assert abs(first.list_deg) < 0.25
    assert first.kg_m < 1.15 * least_kg(trip.vessel, trip.plans[0].booked)


def test_a_light_load_lies_low_and_level_with_the_heavy_boxes_beneath():
    trip = planned(box_ship(), "AB", cargo(12, 20) + cargo(4, 3, name="e"), stow="low")
    levels = {name: slot.level for name, slot in slots(trip.plans[0]).items()}
    assert {level for name, level in levels.items() if name[0] == "b"} == {1}
    assert max(levels.values()) == 2
    assert (trip.plans[0].status, trip.plans[0].f1) == ("feasible", 12)
    assert condition(trip).trim_m == pytest.approx(-0.1, abs=0.05)


def test_kg_leaves_the_fewest_boxes_ashore_and_says_so():
    # Twelve boxes fill the floor at KG 1.59 m, and each one above adds about 0.12 m.
    trip = planned(box_ship(max_kg=1.9), "AB", cargo(18, 20))
    (plan,) = trip.plans
    assert (plan.status, len(plan.ashore)) == ("feasible", 4)
    assert "KG" in str(plan.ashore[0].reason)
    assert "leaving A" in str(plan.ashore[0].reason)


def test_a_shoal_leaves_weight_ashore_and_the_advice_works():
    legs = [Leg("B", max_draught_m=0.8)]
    boxes = cargo(6, 20, "AC")
    reason = planned(box_ship(), "ABC", boxes, legs=legs).plans[0].ashore[0].reason
    short = float(dict(reason.values)["short"])
    assert (reason.key, dict(reason.values)["port"]) == ("ashore.too_deep", "B")
    assert short == 7.1  # 150 + 120 - 36.52 * 9 * 0.8, rounded up
    lighter = cargo(6, 20 - (short + 1) / 6, "AC")
    assert planned(box_ship(), "ABC", lighter, legs=legs).complete


def test_a_bridge_takes_two_standard_boxes_but_not_two_high_cubes():
    legs = [Leg("A", max_air_draught_m=5.1)]  # she floats at 0.94 m
    ship = box_ship(bays=2, rows=1, tiers=2, beam=8)
    trip = planned(ship, "AB", cargo(2, 8) + cargo(2, 8, name="h", **HIGH), legs=legs)
    stacks = by_stack(trip.plans[0].placements).values()
    assert trip.complete
    assert {sum(b.height_mm for b, _ in stack) for stack in stacks} == {2_591 + 2_896}
    left = ashore(planned(ship, "AB", cargo(4, 8, **HIGH), legs=legs).plans[0])
    assert [reason.key for reason in left.values()] == ["ashore.air_draught"] * 2


def test_ballast_that_would_clear_a_bridge_is_named_and_works():
    tanks = (Tank("Mid", 80, 12.13, 0.4),)
    ship = box_ship(bays=2, rows=1, tiers=2, beam=8, tanks=tanks)
    boxes = cargo(4, 8, **HIGH)
    trip = planned(ship, "AB", boxes, legs=[Leg("A", max_air_draught_m=5.1)])
    assert "Mid" in str(trip.plans[0].ashore[0].reason)
    assert planned(
        ship, "AB", boxes, legs=[Leg("A", None, None, None, 5.1, (("Mid", 80),))]
    ).complete


def test_the_line_of_sight_keeps_the_forward_stacks_low():
    ship = box_ship(rows=3, light=300, eye_x_m=2, eye_z_m=9, max_blind_m=25)
    trip = planned(ship, "AB", cargo(21, 6))
    tallest = {slot.bay: slot.level for slot in sorted(slots(trip.plans[0]).values())}
    assert trip.complete
    assert tallest[1] == 1
    assert condition(trip).blind_m <= 25


def test_a_later_departure_is_kept_upright_by_what_stays_aboard():
    trip = planned(box_ship(rows=2), "ABC", cargo(2, 25, "AC") + cargo(2, 25, name="near"))
    assert trip.complete
    assert {slot.row for slot in slots(trip.plans[1]).values()} == {1, 2}


def test_a_trim_that_no_cargo_can_cure_loads_every_box_and_says_what_would():
    tanks = (Tank("Fore peak", 30, 34, 0.5),)
    trip = planned(box_ship(lcg=0.38, tanks=tanks), "AB", cargo(2, 4))
    (plan,) = trip.plans
    assert (plan.status, plan.ashore) == ("out-of-limits", ())
    assert {slot.bay for slot in slots(plan).values()} == {1}
    assert re.search("Trim: .* by the stern.*Fore peak", str(plan.cause))
    cure = ballast_cure(trip.vessel, plan.placements, Leg("A"))
    assert planned(trip.vessel, "AB", trip.bookings, legs=[Leg("A", tanks=cure)]).complete


def test_without_tanks_the_advice_is_a_weight_and_its_place():
    ship, boxes = box_ship(lcg=0.38), cargo(2, 4)
    cause = str(planned(ship, "AB", boxes).plans[0].cause)
    tonnes = int(re.search(r"About (\d+) t more on the floor of bay 01", cause)[1])
    assert planned(ship, "AB", [*boxes, box("more", "AB", tonnes)]).complete


def test_a_hold_that_lists_the_ship_is_righted():
    boxes = cargo(12, 20)
    wing = next(
        n for n, s in slots(planned(box_ship(), "AB", boxes).plans[0]).items() if s.row == 1
    )
    trip = planned(box_ship(max_list_deg=0.8), "AB", boxes, ("A", Hold((wing,))))
    assert (trip.plans[1].status, trip.plans[1].reslotted) == ("optimal", 1)


def test_a_long_box_never_spans_uneven_floors_or_unpaired_bays():
    step = tuple(StackException(1, row, floor_m=0.9) for row in (0, 1, 2))
    ship = replace(box_ship(max_trim_stern_m=1), exceptions=step)
    long = [box("long", "AB", 10, 40)]
    assert slots(planned(ship, "AB", long).plans[0])["long"].bay == 6
    assert slots(planned(replace(ship, forty_bays=(4,)), "AB", long).plans[0])["long"].bay == 4


def test_a_load_beyond_the_table_is_refused_with_the_row():
    ship = box_ship()
    short = replace(ship, hull=replace(ship.hull, hydrostatics=ship.hull.hydrostatics[:6]))
    with pytest.raises(InputError, match=r"displace 350\.0 t.*ends at 230\.1 t, in row 6"):
        planned(short, "AB", cargo(10, 20))


def test_a_draught_limit_needs_a_hull():
    plain = replace(box_ship(), hull=None)
    with pytest.raises(InputError, match="only a ship with a hull"):
        planned(plain, "AB", cargo(1), legs=[Leg("A", max_draught_m=2.0)])


def test_the_paper_rules_keep_the_hulls_limits_too():
    trip = planned(box_ship(), "AB", cargo(6, 20), rules="paper")
    assert trip.complete
    assert abs(condition(trip).list_deg) <= 0.5


def test_a_tolerance_keeps_a_margin_where_that_costs_no_box():
    ship = replace(box_ship(bays=2, rows=1, stack=45), hull=None)
    boxes = cargo(3, 14.9)
    tight, wide = (
        plan_voyage(replace(voyage(ship, "AB", boxes), tolerance_kg=kg)) for kg in (0, 1_000)
    )
    assert (tight.plans[0].f1, wide.plans[0].f1) == (1, 2)
    assert chances(wide, wide.plans[0])["stack_weight"] == 1
    full = plan_voyage(replace(voyage(ship, "AB", cargo(6, 14.9)), tolerance_kg=1_000))
    assert full.complete


def test_a_bridge_below_the_ships_own_top_is_blamed_on_that():
    legs = [Leg("A", max_air_draught_m=4.0)]
    (plan,) = planned(box_ship(fixed_top_m=9.0), "AB", cargo(3), legs=legs).plans
    assert (plan.status, plan.ashore) == ("out-of-limits", ())
    assert "own highest point stands 8.41 m above the water" in str(plan.cause)


def test_a_bridge_that_is_out_of_reach_is_no_reason_to_break_another_limit():
    """Trim by the stern lowers the mast, but never enough, and lifts the tower into view."""
    aft = {"fixed_top_m": 9.0, "fixed_top_x_m": 2.0, "eye_x_m": 2.0, "eye_z_m": 12.0}
    masted = box_ship(bays=6, max_blind_m=60, max_trim_stern_m=0.8, **aft)
    tower = [Placement(b, Slot(3, 0, 2 * n + 2)) for n, b in enumerate(cargo(3, 5, "SB", "t"))]
    legs = [Leg("A", max_air_draught_m=6.0)]
    trip = voyage(masted, "AB", cargo(10, 20), ("A", Hold(("b0",))), legs=legs)
    trip = plan_voyage(trip.with_arrival(tower))
    assert [violation.rule for _, violation in check_plans(trip)] == ["air_draught"] * 2
    assert not any(plan.ashore for plan in trip.plans)


def loaded_then(trip, ids, change):
    trip = plan_voyage(trip.with_event(Event("A", (MarkLoaded(tuple(ids)),))))
    return plan_voyage(change(trip))


def test_nothing_more_is_loaded_on_a_ship_that_is_too_deep_already():
    trip = planned(box_ship(), "AB", cargo(12, 20), legs=[Leg("A", max_draught_m=0.85)])
    aboard, lower = slots(trip.plans[0]), (Leg("A", max_draught_m=0.7),)
    assert 0 < len(aboard) < 12
    plan = loaded_then(trip, aboard, lambda t: t.with_setup(t.settings, lower)).plans[-1]
    assert (plan.status, slots(plan)) == ("out-of-limits", aboard)
    assert {reason.key for _, reason in plan.ashore} == {"ashore.too_deep"}


def test_a_limit_that_the_empty_ship_breaks_is_blamed_for_the_boxes_ashore():
    (plan,) = planned(box_ship(), "AB", cargo(2), legs=[Leg("A", max_draught_m=0.3)]).plans
    assert (plan.status, plan.placements) == ("out-of-limits", ())
    assert "deeper even with no cargo" in str(plan.ashore[0].reason)


def test_nothing_is_put_on_top_of_a_ship_whose_kg_is_too_high_already():
    trip = planned(box_ship(max_kg=1.9), "AB", cargo(18, 20))
    aboard = slots(trip.plans[0])
    after = loaded_then(trip, aboard, lambda t: t.with_vessel(box_ship(max_kg=1.7)))
    assert (after.plans[-1].status, slots(after.plans[-1])) == ("out-of-limits", aboard)
    assert "KG" in str(after.plans[-1].ashore[0].reason)
