"""The practical rules, on ships small enough to work by hand."""

from dataclasses import replace

import pytest
from voyage_kit import ashore, box, counted, planned, ship, slots

from benchmarks.voyages import stored_cases
from solver.domain import Add, Event, Hold, Leg, Release, Remove, StackException, Tidy
from solver.planning import next_plan, plan_voyage

METHODS = ["ma-fixed", "ma-random", "spm"]


def test_flows_mix_and_through_cargo_is_topped_up_with_no_rehandle():
    boxes = [box("near", "AB", 20), box("far", "AC", 5), box("later", "BC", 25)]
    a, b = planned(ship(2, 1, 2), "ABC", boxes).plans
    assert (a.f1, slots(a)["far"].tier, slots(a)["near"].tier) == (1, 2, 4)
    assert (b.f1, slots(b)["later"].tier) == (1, 4)


def test_no_box_stands_on_one_that_leaves_first():
    _, b, _ = planned(ship(1, 1, 2), "ABCD", [box("x", "AC", 7), box("y", "BD", 7)]).plans
    assert ashore(b)["y"].key == "ashore.order"


def test_the_look_ahead_balances_what_stays_aboard():
    boxes = counted("AB", 21, 21) + counted("AC", 21, 21)
    case = ship(1, 2, 2, across=10), "ABC", boxes
    assert not planned(*case, rules="paper").complete
    assert planned(*case).complete


def test_the_look_ahead_keeps_a_stack_for_a_later_booking():
    # Balance alone would spread today's boxes over both stacks and shut the later box out.
    boxes = counted("AC", 7, 7) + counted("BD", 7, 7)
    assert planned(ship(1, 2, 2, across=14), "ABCD", boxes).complete


def test_the_look_ahead_keeps_plugs_for_a_later_port():
    plug = (StackException(5, 0, plugs=1),)
    boxes = [*counted("AC", *[7] * 8), box("cold", "BC", 7, reefer=True)]
    assert planned(ship(5, 1, 2, exceptions=plug), "ABC", boxes).complete


def test_a_box_stays_ashore_rather_than_unbalance_a_later_departure():
    boxes = [box("near", "AB", 21), box("far", "AC", 21), box("small", "AB", 1)]
    trip = planned(ship(1, 2, 2, across=10), "ABC", boxes)
    assert [plan.status for plan in trip.plans] == ["feasible", "optimal"]
    assert ashore(trip.plans[0]).keys() == {"near", "far"}


@pytest.mark.parametrize("method", METHODS)
def test_later_inspection_changes_are_never_read(method):
    full = stored_cases()["S1L1C85"]
    full = replace(full, settings=replace(full.settings, method=method))
    known = plan_voyage(full).plans
    for count in 0, 2, 7:
        blind = plan_voyage(replace(full, events=full.events[:count])).plans
        same = count + 1 + count // 6
        assert [p.placements for p in blind[:same]] == [p.placements for p in known[:same]]


def test_the_fewest_boxes_stay_ashore_and_the_lowest_priority_first():
    boxes = [box(f"p{n}", "AB", 7, priority=n) for n in (3, 1, 2, 5, 4)]
    (plan,) = planned(ship(1, 1, 3), "AB", boxes).plans
    assert ashore(plan).keys() == {"p1", "p2"}
    assert "full" in str(ashore(plan)["p1"])
    boxes = [box("long", "AB", 7, 40, priority=9), box("x", "AB", 7), box("y", "AB", 7)]
    assert ashore(planned(ship(2, 1, 1), "AB", boxes).plans[0]).keys() == {"x", "y"}


def test_a_box_ashore_sails_once_there_is_room():
    boxes = [box("x", "AB", 7, priority=1), box("y", "AB", 7)]
    first, second = planned(ship(1, 1, 1), "AB", boxes, ("A", Hold(("x",)))).plans
    assert (list(ashore(first)), list(slots(second)), second.ashore) == (["y"], ["y"], ())


def test_unreachable_limits_give_the_closest_plan():
    boxes = [
        box("near", "AB", 21),
        box("far", "AC", 21),
        box("big", "BC", 21),
        box("small", "BC", 4),
    ]
    trip = planned(ship(1, 2, 2, across=10), "ABC", boxes, ("B", Hold(("big",))))
    plan = trip.plans[-1]
    assert (plan.status, plan.ashore, trip.complete) == ("out-of-limits", (), False)
    assert "brings that to 17 t, 7 t over the limit of 10 t" in str(plan.cause)


@pytest.mark.parametrize("method", METHODS)
def test_no_box_is_moved_to_keep_a_stack_occupied(method):
    events = ("A", Remove("B", 2)), ("A", Remove("B", 1))
    plans = planned(ship(2, 1, 2), "AB", counted("AB", 7, 7, 7, 7), *events, method=method).plans
    assert [(plan.moved, plan.status) for plan in plans] == [(0, "optimal")] * 3
    assert plans[-1].f1 == 1


def test_one_move_where_balance_needs_one():
    boxes = [box(name, "AB", 10) for name in "abcdef"]
    trip = planned(ship(1, 2, 3, across=5), "AB", boxes)
    port_side = tuple(name for name, slot in slots(trip.plans[0]).items() if slot.row == 2)
    plan = next_plan(trip.with_event(Event("A", (Hold(port_side[:2]),))))
    assert (plan.moved, plan.status) == (1, "optimal")


@pytest.mark.parametrize("rules", ["practical", "paper"])
def test_tidy_up_frees_stacks_with_the_fewest_moves(rules):
    boxes = [box(str(n), "AB", 7) for n in range(9)]
    trip = planned(ship(3, 1, 3), "AB", boxes, rules=rules)
    tops = tuple(name for name, slot in slots(trip.plans[0]).items() if slot.level == 3)
    trip = plan_voyage(trip.with_event(Event("A", (Hold(tops),))))
    plan = next_plan(trip.with_event(Event("A", (Tidy(),))))
    assert (trip.plans[-1].f1, plan.f1, plan.moved) == (3, 2, 2)


@pytest.mark.parametrize("rules", ["practical", "paper"])
def test_a_forty_stands_on_two_level_twenties_and_never_under_one(rules):
    boxes = [box("long", "AB", 30, 40), box("x", "AB", 3), box("y", "AB", 4)]
    (plan,) = planned(ship(2, 1, 2), "AB", boxes, rules=rules).plans
    assert (slots(plan)["long"], plan.f1) == ((2, 0, 4), 2)
    assert not planned(ship(2, 1, 2), "AB", boxes[:2], rules=rules).complete


def test_a_forty_does_not_stand_on_twenties_that_leave_first():
    boxes = [box("long", "AC", 30, 40), box("x", "AB", 3), box("y", "AB", 4)]
    assert ashore(planned(ship(2, 1, 2), "ABC", boxes).plans[0]).keys() == {"long"}


def test_holding_a_twenty_under_a_forty_takes_only_that_box_off():
    boxes = [box("long", "AB", 30, 40), box("x", "AB", 3), box("y", "AB", 4)]
    events = ("A", Hold(("x",))), ("A", Release(("x",)))
    _, held, released = planned(ship(3, 1, 2, stack=20), "AB", boxes, *events).plans
    assert (slots(held).keys(), [b.id for b in held.held]) == ({"long", "y"}, ["x"])
    assert held.moved <= 1
    assert (len(released.placements), released.held, released.moved) == (3, (), 0)


def test_limits_hold_on_actual_weights():
    # All three are nearest the 14 t class, and three of those would fit one stack.
    boxes = [box(name, "AB", 15.1) for name in "xyz"]
    assert planned(ship(3, 1, 3, stack=45), "AB", boxes).plans[0].f1 == 2


def test_forty_five_position():
    long = [box("x", "AB", 20, 45)]
    assert ashore(planned(ship(4, 1, 1), "AB", long).plans[0])["x"].key == "ashore.no_45_position"
    aft = tuple(StackException(bay, 0, allows_45=True) for bay in (5, 7))
    assert slots(planned(ship(4, 1, 1, exceptions=aft), "AB", long).plans[0])["x"].bay == 6


@pytest.mark.parametrize(("plugs", "tier"), [(1, 2), (2, 4)])
def test_reefer_plug_and_heavier_below_where_the_plugs_allow(plugs, tier):
    boxes = [box("cold", "AB", 5, reefer=True), box("dry", "AB", 25)]
    assert slots(planned(ship(1, 1, 2, plugs=plugs), "AB", boxes).plans[0])["cold"].tier == tier
    assert ashore(planned(ship(1, 1, 2), "AB", boxes).plans[0])["cold"].key == "ashore.no_plug"


def test_leg_tiers_bind_only_the_boxes_that_travel_the_leg():
    boxes = [box("a", "AC", 7), box("b", "AC", 7), box("near", "AB", 7)]
    plan = planned(ship(1, 1, 3), "ABC", boxes, legs=[Leg("B", max_tiers=1)]).plans[0]
    assert slots(plan)["near"].tier == 4
    assert [reason.key for _, reason in plan.ashore] == ["ashore.bridge"]


def test_leg_weight_binds_cargo_loaded_upriver():
    boxes = [box("a", "AC", 20), box("b", "AC", 9), box("c", "AC", 9), box("near", "AB", 30)]
    plan = planned(ship(4, 1, 1), "ABC", boxes, legs=[Leg("B", max_cargo_kg=25_000)]).plans[0]
    assert "allows 25 t of cargo. It could sail with 13 t less" in str(ashore(plan)["a"])
    assert len(plan.ashore) == 1


def test_a_box_on_hold_in_the_list_waits_for_its_release():
    boxes = [box("x", "AB", 7, on_hold=True)]
    events = ("A", Release(("x",)), Add((box("y", "AB", 7),)))
    first, second = planned(ship(2, 1, 2), "AB", boxes, events).plans
    assert (first.placements, len(first.held), len(second.placements)) == ((), 1, 2)
