"""A stow in blocks: few bays a call, within every limit, and ready for the day to change."""

from dataclasses import replace

import pytest
from hull_kit import box_ship
from voyage_kit import box, planned, ship, slots

from benchmarks.at_the_quay import measure, planned_work
from benchmarks.liner_voyages import stored_liners
from benchmarks.liners import late_boxes, witness_work
from benchmarks.river_voyages import stored_voyage
from solver import Add, Event, Hold, Release, Settings, check_plans, lift_order, plan_voyage
from solver.checking import bending_guard, loading_condition
from solver.domain import Leg
from solver.domain.quay import bending_band
from solver.lifts import crane_time, worst_in_port

ROOMY = box_ship(bays=8, rows=4, tiers=3, light=500, max_trim_bow_m=0.7, max_trim_stern_m=0.7)


def lot(name, flow, count, tonnes=12, length=40, **details):
    return [box(f"{name}{n}", flow, tonnes, length, **details) for n in range(count)]


def beneath(plan, name):
    """Name the box that one stands on, if any."""
    own = slots(plan)
    lower = own[name]._replace(tier=own[name].tier - 2)
    return next((other for other, slot in own.items() if slot == lower), None)


@pytest.fixture(scope="module", params=["Canal86-round-1", "Rhine110-down-2"])
def liner(request):
    return request.param, plan_voyage(stored_liners()[request.param])


def test_a_liner_is_quicker_at_the_quay_than_plain_blocks_and_keeps_every_limit(liner):
    name, trip = liner
    ours = measure(trip.vessel, planned_work(trip))
    assert trip.complete
    assert check_plans(trip) == []
    assert ours.idle_s < measure(trip.vessel, witness_work(name)).idle_s
    assert ours.counts["over another terminal"] <= 0.05 * ours.counts["for terminals"]
    assert all(worst_in_port(trip, call).within for call in trip.ports)
    assert all(bending_guard(trip, plan).within for plan in trip.plans)


def test_a_hold_and_its_release_keep_the_other_lifts_in_order(liner):
    _, trip = liner
    port, held = trip.ports[0], lift_order(trip, trip.plans[0])[-1].box.id
    idle = crane_time(trip, port).idle_s
    for action in Hold((held,)), Release((held,)):
        printed = lift_order(trip, trip.last_plan(port))
        trip = plan_voyage(trip.with_event(Event(port, (action,))))
        now = [lift.slot for lift in lift_order(trip, trip.last_plan(port))]
        kept = [lift.slot for lift in printed if lift.slot in now]
        assert [slot for slot in now if slot in kept] == kept
    assert crane_time(trip, port).idle_s <= idle + 2 * 90  # at most one more visit


def test_return_cargo_that_nobody_had_booked_finds_room():
    assert late_boxes(stored_liners()["Rhine110-round-3"]).ashore == 0


@pytest.mark.parametrize("vessel", [ROOMY, ship(8, 4, 3)])
def test_each_destination_gets_bays_of_its_own_with_or_without_a_hull(vessel):
    trip = planned(vessel, "ABC", lot("b", "AB", 12) + lot("c", "AC", 12), stow="blocks")
    bays = {name: {s.bay for n, s in slots(trip.plans[0]).items() if n[0] == name} for name in "bc"}
    assert trip.complete
    assert [len(own) for own in bays.values()] == [1, 1]
    assert [crane_time(trip, call).gantry_moves for call in "ABC"] == [1, 0, 0]


def test_blocks_are_the_default_only_with_a_hull():
    stows = [planned(vessel, "AB", lot("a", "AB", 1)).stow for vessel in (ROOMY, ship(8, 4, 3))]
    assert stows == ["blocks", "compact"]


def test_the_terminals_of_one_port_keep_to_their_own_stacks():
    calls = "Basel", "Rotterdam/A", "Rotterdam/B"
    boxes = lot("a", calls[:2], 6) + lot("b", calls[::2], 6)
    plan = planned(ROOMY, calls, boxes).plans[0]
    assert all((beneath(plan, b.id) or b.id)[0] == b.id[0] for b in boxes)


@pytest.mark.parametrize(
    "special", [{"empty": True}, {"dangerous": "3"}, {"inspection_risk": 0.3}], ids=str
)
def test_empties_and_dangerous_and_risky_boxes_go_on_top_of_their_block(special):
    boxes = lot("plain", "AB", 10) + lot("special", "AB", 2, **special)
    trip = planned(ROOMY, "AB", boxes)
    assert crane_time(trip, "A").gantry_moves == 0
    assert not any("special" in (beneath(trip.plans[0], b.id) or "") for b in boxes[:10])


def test_a_limit_on_bending_spreads_the_blocks_and_costs_no_box():
    def bending(**book):
        trip = planned(
            replace(ROOMY, hull=replace(ROOMY.hull, **book)), "AB", lot("a", "AB", 24, 24)
        )
        assert trip.complete
        return loading_condition(trip, trip.plans[0]).bending_tm

    guard = bending_band(ROOMY, Leg("A")).high_tm
    assert bending(max_sagging_tm=9_000) > guard >= bending()
    assert bending(max_sagging_tm=400) <= 400


def test_a_late_box_joins_its_block_and_is_lifted_with_it():
    trip = planned(ROOMY, "ABC", lot("b", "AB", 8) + lot("c", "AC", 8, length=20))
    for late in box("late", "AB", 12, 40), box("later", "AC", 12):
        moves = [crane_time(trip, call).gantry_moves for call in "ABC"]
        trip = plan_voyage(trip.with_event(Event("A", (Add((late,)),))))
        assert [crane_time(trip, call).gantry_moves for call in "ABC"] == moves


def test_the_same_input_gives_the_same_blocks_and_another_seed_may_not():
    trip = stored_liners()["Canal86-down-2"]
    first, again, other = (
        plan_voyage(replace(trip, settings=Settings(seed=seed))).plans[0] for seed in (0, 0, 1)
    )
    assert (first.placements, first.work) == (again.placements, again.work)
    assert other.complete


def test_holds_on_the_cargo_that_trims_her_leave_a_way_to_trim_her():
    trip = plan_voyage(stored_voyage("Rhine135-heavy"))
    assert all(plan.within_limits for plan in trip.plans)
