"""Where limits keep boxes ashore: a cure is found, few boxes stay, and every limit is named."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from hull_kit import box_ship
from voyage_kit import ashore, box, planned, ship, voyage

from solver import Add, Leg, load_voyage, plan_voyage
from solver.planning import next_plan
from solver.search import Engine, SearchParams

CASES = Path(__file__).with_name("cases")


def cargo(count, tonnes, flow="AB", length=20):
    return [box(f"{flow}{length}-{n}", flow, tonnes, length) for n in range(count)]


def test_a_bridge_is_cleared_though_each_box_that_stays_lets_the_ship_rise():
    trip = load_voyage(CASES / "low_bridge.csv", "Yangtze110", ports=("P0", "P1", "P2", "P3"))
    legs = tuple(Leg(port, max_draught_m=2.6, max_air_draught_m=6.8) for port in trip.ports[:-1])
    plan = next_plan(replace(trip, legs=legs))
    assert plan.within_limits
    assert not any(later.broken for later in plan.outlook)


def test_kg_keeps_no_more_ashore_than_leaving_the_heaviest_long_boxes_would():
    plan = next_plan(load_voyage(CASES / "kg_bound.csv", "Rhine135"))
    assert plan.within_limits
    assert len(plan.placements) >= 213


def test_boxes_that_the_bridge_would_keep_ashore_too_name_both_limits():
    """The water takes six boxes, and the bridge twelve."""
    legs = [Leg("A", max_draught_m=0.7, max_air_draught_m=3.5)]
    boxes = [replace(own, weight_kg=own.weight_kg + n) for n, own in enumerate(cargo(16, 12))]
    reasons = [
        str(why) for why in ashore(planned(box_ship(), "AB", boxes, legs=legs).plans[0]).values()
    ]
    assert [sum(word in why for why in reasons) for word in ("draught", "bridge")] == [10, 4]


def test_a_ship_with_no_free_slot_is_called_full():
    boxes = cargo(2, 10, "AB", 40) + cargo(2, 5, "AC")
    boxes = [replace(own, priority=own.teu) for own in boxes]
    reasons = ashore(planned(ship(2, 1, 2), "ABC", boxes).plans[0]).values()
    assert {reason.key for reason in reasons} == {"ashore.full"}


def test_water_too_shallow_for_her_stern_is_blamed_on_the_empty_ship():
    """Level she would draw 0.46 m, but she lies by the stern."""
    legs = [Leg("A", max_draught_m=0.47)]
    (plan,) = planned(box_ship(lcg=0.46), "AB", cargo(2, 20), legs=legs).plans
    assert {reason.key for _, reason in plan.ashore} == {"ashore.too_deep_empty"}
    assert "no cargo aboard" in str(plan.cause)


def test_a_long_route_is_planned_twelve_departures_ahead_and_minds_a_bridge_beyond():
    calls = "ABCDEFGHIJKLMNOP"
    boxes = cargo(12, 10, "AP") + [box(f"{a}{b}", a + b, 10) for a, b in pairwise(calls[1:])]
    trip = planned(box_ship(bays=6), calls, boxes, legs=[Leg("O", max_air_draught_m=3.5)])
    assert [later.port for later in trip.plans[0].outlook] == [*calls[1:12]]
    assert trip.complete


def test_the_engine_counts_what_each_phase_gains_and_can_do_without_one():
    trip = voyage(box_ship(max_kg=1.9), "AB", cargo(18, 20))
    statistics = {}
    assert plan_voyage(trip, engine=Engine(statistics=statistics)).plans[0].within_limits
    assert statistics["LeaveAshore"].less_shortfall == statistics["LeaveAshore"].runs > 0
    assert "MendWider" not in statistics
    lame = Engine(SearchParams(switched_off=frozenset({"LeaveAshore", "RepairShortfall"})))
    assert plan_voyage(trip, engine=lame).plans[0].status == "out-of-limits"


def test_urgent_boxes_that_come_late_take_the_weight_of_lesser_ones_on_a_large_ship():
    boxes = [box(f"b{n}", "AB", 10 + n / 10) for n in range(60)]
    late = tuple(box(f"urgent{n}", "AB", 24, priority=5) for n in range(6))
    legs = [Leg("A", max_cargo_kg=650_000)]
    trip = planned(box_ship(bays=8, rows=4, light=500), "AB", boxes, ("A", Add(late)), legs=legs)
    assert trip.plans[1].within_limits
    assert {own.priority for own, _ in trip.plans[1].ashore} == {0}
