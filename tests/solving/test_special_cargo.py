"""Dangerous and out-of-gauge cargo, in first plans, re-plans and moves by hand."""

from dataclasses import replace

import pytest
from voyage_kit import ashore, box, planned, ship, slots

from solver.checking import check_plan
from solver.domain import (
    Add,
    Amend,
    CargoHold,
    Event,
    InputError,
    Move,
    Overhang,
    Pin,
    Placement,
    Slot,
    StackException,
    Voyage,
)
from solver.planning import plan_voyage


def goods(name, imdg, flow="AB", **extras):
    return box(name, flow, 10, dangerous=imdg, **extras)


FUEL, OXIDISER = goods("fuel", "3"), goods("oxidiser", "5.1")


@pytest.mark.parametrize("rules", ["practical", "paper"])
def test_level_two_keeps_a_space_between(rules):
    (plan,) = planned(ship(3, 1, 2), "AB", [FUEL, OXIDISER], rules=rules).plans
    assert {slot.bay for slot in slots(plan).values()} == {1, 5}


def test_a_conflict_that_cannot_be_stowed_leaves_a_box_ashore_with_the_reason():
    (plan,) = planned(ship(2, 2, 2), "AB", [FUEL, goods("oxidiser", "5.1", priority=1)]).plans
    assert "class 3 must be kept apart from class 5.1 in oxidiser" in str(ashore(plan)["fuel"])
    assert planned(ship(2, 2, 2), "AB", [FUEL, OXIDISER], segregation="none").complete


def test_a_subsidiary_hazard_counts():
    acid = goods("acid", "8 (5.1)")
    assert planned(ship(1, 1, 2), "AB", [FUEL, goods("plain", "8")]).complete
    assert not planned(ship(1, 1, 2), "AB", [FUEL, acid]).complete


def test_level_three_needs_a_bulkhead():
    boxes = [FUEL, goods("germs", "6.2")]
    (reason,) = ashore(planned(ship(6, 1, 1), "AB", boxes).plans[0]).values()
    assert reason.key == "ashore.bulkhead"
    holds = CargoHold("1", 1, 3), CargoHold("2", 5, 11)
    (plan,) = planned(ship(6, 1, 1, holds=holds), "AB", boxes).plans
    assert sorted(slot.bay > 3 for slot in slots(plan).values()) == [False, True]


def test_goods_that_are_never_aboard_together_need_no_distance():
    assert planned(ship(1, 1, 1), "ABC", [FUEL, goods("later", "5.1", "BC")]).complete


def test_room_is_kept_for_a_later_ports_goods():
    boxes = [goods("fuel", "3", "AC"), goods("later", "5.1", "BC"), box("dry", "AC", 10)]
    trip = planned(ship(3, 1, 1), "ABC", boxes)
    assert (trip.complete, slots(trip.plans[0])["dry"].bay) == (True, 3)


def test_barred_stacks_take_no_dangerous_goods_of_any_class():
    barred = tuple(StackException(bay, 0, allows_dangerous=False) for bay in (1, 3))
    (plan,) = planned(ship(3, 1, 1, exceptions=barred), "AB", [goods("x", "DG")]).plans
    assert slots(plan)["x"].bay == 5


def test_a_replan_segregates_a_new_box_and_one_that_turns_out_dangerous():
    boxes = [FUEL, box("dry", "AB", 5)]
    for change in Add((OXIDISER,)), Amend((goods("dry", "5.1"),)):
        plan = planned(ship(4, 1, 2), "AB", boxes, ("A", change)).plans[1]
        bays = sorted(slot.bay for b, slot in plan.placements if b.dangerous)
        assert plan.complete
        assert bays[1] - bays[0] >= 4


def test_a_move_by_hand_is_planned_around_or_refused():
    trip = planned(ship(3, 1, 2), "AB", [FUEL, OXIDISER])
    was = slots(trip.plans[0])
    move = Move("fuel", was["oxidiser"]._replace(tier=4))
    plan = plan_voyage(trip.with_event(Event("A", (move,)))).plans[1]
    assert (slots(plan)["fuel"].bay, slots(plan)["oxidiser"].bay) == (
        was["oxidiser"].bay,
        was["fuel"].bay,
    )
    with pytest.raises(InputError, match="No plan was found with fuel"):
        plan_voyage(trip.with_event(Event("A", (Pin(("oxidiser",)), move))))


@pytest.mark.parametrize("mark", [{"no_overstow": True}, {"overhang": Overhang(height_cm=90)}])
def test_nothing_stands_on_a_box_that_must_be_on_top(mark):
    flat, dry = box("flat", "AC", 25, **mark), box("dry", "AC", 5)
    first, second = planned(ship(1, 1, 3), "ABC", [flat, dry, box("later", "BC", 5)]).plans
    assert slots(first)["flat"].level == 2
    assert ashore(second)["later"].key == "ashore.no_overstow"


def test_over_width_takes_the_next_row_and_over_length_the_next_bay():
    wide = box("wide", "AB", 10, overhang=Overhang(left_cm=30, right_cm=30), priority=1)
    dry = [box(f"d{n}", "AB", 10) for n in range(4)]
    (plan,) = planned(ship(1, 3, 2), "AB", [wide, *dry]).plans
    assert (slots(plan)["wide"], len(plan.ashore)) == ((1, 0, 4), 1)
    assert plan.ashore[0].reason.key == "ashore.under_overhang"
    long = box("long", "AB", 10, overhang=Overhang(back_cm=50))
    assert slots(planned(ship(2, 1, 1), "AB", [long]).plans[0])["long"].bay == 1
    assert (
        ashore(planned(ship(1, 1, 1), "AB", [long]).plans[0])["long"].key == "ashore.no_neighbour"
    )


def test_over_length_never_reaches_through_a_bulkhead():
    long = box("long", "AB", 10, overhang=Overhang(front_cm=50))
    vessel = ship(3, 1, 1, forty_bays=(4,), holds=(CargoHold("1", 1, 1), CargoHold("2", 3, 5)))
    trip = planned(vessel, "AB", [long])
    assert slots(trip.plans[0])["long"].bay == 5
    at_the_wall = replace(trip.plans[0], placements=(Placement(long, Slot(3, 0, 2)),))
    assert [found.rule for found in check_plan(trip, at_the_wall)] == ["overhang"]


def test_the_reason_for_level_four_gives_the_distance():
    holds = CargoHold("1", 1, 3), CargoHold("2", 5, 7)
    trip = planned(ship(4, 1, 1, holds=holds), "AB", [FUEL, goods("powder", "1.1")])
    assert "a bulkhead and 24 m" in str(trip.plans[0].ashore[0].reason)


def test_the_paper_rules_give_no_plan_where_only_the_order_in_a_stack_breaks_segregation():
    boxes = [box("open", "AB", 20, dangerous="2.1", size_type="22U1"), goods("closed", "8")]
    (plan,) = planned(ship(1, 1, 2), "AB", boxes, rules="paper").plans
    assert (plan.status, plan.placements) == ("timeout", ())


@pytest.mark.parametrize(("plugs", "reason"), [(1, "plugs_under_fixed"), (2, "plugs_taken")])
def test_a_reefer_is_told_whether_cargo_aboard_or_another_reefer_has_the_plugs(plugs, reason):
    reefers = [box(name, "AB", 10, reefer=True) for name in ("one", "two")]
    aboard = (Placement(box("through", "XB", 10), Slot(1, 0, 2)),)
    trip = Voyage(ship(1, 1, 3, plugs=plugs), ("A", "B"), tuple(reefers), aboard=aboard)
    (plan,) = plan_voyage(trip).plans
    assert {why.key for why in ashore(plan).values()} == {f"ashore.{reason}"}
