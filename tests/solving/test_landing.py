"""Lightening the ship: through cargo that is landed short of its port."""

from dataclasses import replace

import pytest
from voyage_kit import ashore, box, planned, ship, slots, voyage

from benchmarks.river_voyages import stored_voyage
from solver import Add, Event, InputError, Land, Leg, plan_voyage
from solver.checking import check_plan, disclaimers
from solver.domain import Hold, LoadedAt, MarkLoaded, Placement, Replan, Restow, Slot
from solver.domain.facts import unused_restows
from solver.lifts import lift_order, remaining_lifts
from solver.planning import fewest_restows, loaded_up_to, out_of_turn
from solver.storage import read_voyage_file, voyage_file
from solver.writing import plan_json, read_plan_json


def then(trip, *actions, port="B"):
    return plan_voyage(trip.with_event(Event(port, actions)))


@pytest.fixture(scope="module", params=[False, True], ids=["no restows", "paid restows"])
def lightened(request):
    boxes = [box("low", "AD", 20), box("high", "AD", 10)]
    trip = planned(ship(1, 1, 3), "ABCD", boxes, restows=request.param)
    return then(replace(trip, sailed=1), Land(("low",)))


def test_the_box_comes_off_and_the_one_above_goes_back(lightened):
    plan = lightened.last_plan("B")
    assert str(ashore(plan)["low"]) == "It is landed here on your order, short of D."
    assert plan.status == "feasible"
    assert [(lift.box.id, lift.action) for lift in lift_order(lightened, plan)] == [
        ("high", "restow_off"),
        ("low", "take_off"),
        ("high", "restow_on"),
    ]
    assert {*slots(lightened.last_plan("C"))} == {"high"}


def test_it_stays_ashore_through_later_changes_until_it_is_taken_back(lightened):
    trip = plan_voyage(lightened.with_event(loaded_up_to(lightened, "B", 3)))
    trip = then(trip, Add((box("late", "BC", 5),)))
    assert {*slots(trip.last_plan("B"))} == {"high", "late"}
    again = plan_voyage(trip.with_setup(replace(trip.settings, seed=7), ()))
    assert slots(again.last_plan("B")) == slots(trip.last_plan("B"))
    assert {*slots(then(trip, Restow(("low",))).last_plan("B"))} == {"high", "late", "low"}


def test_the_order_is_stored_and_checked(lightened):
    assert read_voyage_file(voyage_file(lightened, "trip"), "trip.json")[1] == lightened
    assert read_plan_json(plan_json(lightened), "plan.json").events == lightened.events
    first = lightened.plans_at("B")[0]
    ignored = replace(first, stage=1, f2=0, moved=0, reslotted=0)
    assert "through_cargo_stays" in {v.rule for v in check_plan(lightened, ignored, first)}


def test_only_through_cargo_can_be_landed_and_not_under_the_paper_rules():
    boxes = [box("through", "AC", 9), box("own", "BC", 9)]
    with pytest.raises(InputError, match="own is not aboard as through cargo at B"):
        then(planned(ship(2, 1, 2), "ABC", boxes), Land(("own",)))
    with pytest.raises(InputError, match="paper rules leave no box ashore"):
        then(planned(ship(2, 1, 2), "ABC", boxes, rules="paper"), Land(("through",)))


def test_falling_water_says_how_much_must_come_off():
    trip = stored_voyage("Canal86-light")
    table, hull = trip.vessel.hull.hydrostatics, trip.vessel.hull
    boxes = tuple(box(f"b{n}", "AC", 25) for n in range(24))
    trip = plan_voyage(replace(trip, ports=tuple("ABC"), bookings=boxes, events=(), legs=()))
    row = [row for row in table if row.displacement_t < hull.light_t + 600][-1]
    shoal = (Leg("B", max_draught_m=row.draught_m),)
    trip = plan_voyage(replace(trip, sailed=1).with_setup(trip.settings, shoal))
    cause, excess = str(trip.last_plan("B").cause), hull.light_t + 600 - row.displacement_t
    assert f"at least {round(excess, 1):g} t too heavy" in cause
    assert "leaving boxes ashore did not cure it" not in cause


def test_an_earlier_list_may_drop_a_box_that_a_later_call_was_to_land():
    trip = then(planned(ship(2, 1, 2), "ABC", [box("gone", "AC", 9)]), Land(("gone",)))
    trip = plan_voyage(trip.with_list("A", [box("new", "AC", 9)], replacing=True))
    assert trip.complete and {*slots(trip.last_plan("B"))} == {"new"}


def test_a_box_that_was_put_back_can_be_landed_after_all(lightened):
    trip = plan_voyage(lightened.with_event(loaded_up_to(lightened, "B", 3)))
    trip = then(trip, Land(("high",)))
    assert lift_order(trip, trip.last_plan("B"))[-1].action == "take_off"
    assert {*ashore(trip.last_plan("B"))} == {"low", "high"}


def test_a_box_that_a_later_call_has_on_record_cannot_be_landed_before_it():
    trip = planned(ship(1, 1, 3), "ABCD", [box("through", "AD", 9), box("own", "CD", 9)])
    trip = plan_voyage(trip.with_event(loaded_up_to(trip, "C", 1)))
    with pytest.raises(InputError, match="a later stage has it aboard"):
        then(trip, Land(("through",)))


def test_cargo_loaded_on_a_box_that_was_only_free_to_be_restowed_stays_put():
    trip = planned(ship(1, 1, 2), "ABC", [box("through", "AC", 20), box("own", "BC", 10)])
    trip = then(trip, Restow(("through",)))
    trip = plan_voyage(trip.with_event(loaded_up_to(trip, "B", 1)))
    shoal = plan_voyage(trip.with_setup(trip.settings, (Leg("B", max_cargo_kg=15_000),)))
    plan = shoal.last_plan("B")
    assert (plan.status, plan.restows, plan.loaded) == ("out-of-limits", (), {"own"})
    assert slots(plan) == slots(trip.last_plan("B"))


def test_boxes_aboard_leave_at_a_ports_next_call_when_its_two_calls_change_places():
    trip = replace(planned(ship(1, 1, 2), "ABCB", [box("x", "AB", 9)]), sailed=1)
    trip = plan_voyage(trip.with_calls(("A", "B#2", "C", "B")))
    assert [box.destination for box, _ in trip.plans[0].placements] == ["B#2"]
    assert not check_plan(trip, trip.plans[0])


def with_limit(trip, kg):
    return plan_voyage(trip.with_setup(trip.settings, (Leg("B", max_cargo_kg=kg),)))


def cured_for_low_water(origin):
    """Two boxes are aboard at B, and the cure for a limit there has taken one off."""
    boxes = [box("one", origin + "C", 20), box("two", origin + "C", 20), box("small", "BC", 3)]
    trip = replace(planned(ship(3, 1, 1), "ABC", boxes), sailed=1)
    if origin == "B":
        trip = then(trip, MarkLoaded(("one", "two")))
    trip = with_limit(trip, 25_000)
    trip = plan_voyage(trip.with_event(fewest_restows(trip, "B")))
    (off,) = ashore(trip.last_plan("B"))
    return trip, off


@pytest.mark.parametrize("origin", ["A", "B"], ids=["through cargo", "loaded here"])
def test_a_box_that_is_on_the_quay_needs_a_lift_when_the_water_rises(origin):
    trip, off = cured_for_low_water(origin)
    trip = with_limit(then(trip, MarkLoaded(("small",))), None)
    for again in trip, with_limit(trip, 90_000), then(trip, Replan()):
        plan = again.last_plan("B")
        assert [(lift.box.id, lift.off) for lift in remaining_lifts(again, plan)] == [(off, False)]
        assert off in {box.id for box, _ in plan.stowed} - plan.loaded
        assert unused_restows(again, plan) == []


@pytest.mark.parametrize("origin", ["A", "B"], ids=["through cargo", "loaded here"])
def test_a_take_off_that_no_mark_has_confirmed_is_named_when_it_lapses(origin):
    trip, off = cured_for_low_water(origin)
    assert unused_restows(trip, trip.last_plan("B")) == []
    trip = with_limit(trip, None)
    assert [box.id for box, _ in unused_restows(trip, trip.last_plan("B"))] == [off]
    assert any(off in str(note) and "on the quay" in str(note) for note in disclaimers(trip))
    assert not any(off in str(note) for note in disclaimers(replace(trip, sailed=2)))


def test_a_box_that_stayed_behind_does_not_appear_aboard_once_a_later_call_is_loading():
    boxes = [box("one", "AC", 20), box("two", "AC", 20), box("small", "BC", 3)]
    trip = planned(ship(4, 1, 1), "ABC", boxes, legs=[Leg("A", max_cargo_kg=25_000)])
    trip = then(trip, MarkLoaded(("small",)))
    eased = plan_voyage(trip.with_setup(trip.settings, ()))
    assert [slots(plan) for plan in eased.departures] == [slots(plan) for plan in trip.departures]
    assert [reason.key for _, reason in eased.plans[0].ashore] == ["ashore.missed"]
    assert plan_voyage(eased.without_event("B", 1).outdated()).complete


def progress(trip):
    lifts = lift_order(trip, trip.last_plan("B"))
    return [(lift.box.id, lift.action) for lift in lifts], sum(lift.loaded for lift in lifts)


def up_to(trip, number):
    return plan_voyage(trip.with_event(loaded_up_to(trip, "B", number)))


def test_progress_may_end_on_a_lift_off_and_can_be_taken_back(lightened):
    trip, (lifts, _) = lightened, progress(lightened)
    for number in 1, 2, 1, 3, 2, 0, 2:
        trip = up_to(trip, number)
        assert progress(trip) == (lifts, number)
        assert progress(plan_voyage(trip.outdated(afresh=True))) == (lifts, number)
    assert read_voyage_file(voyage_file(trip, "trip"), "trip.json")[1] == trip
    assert read_plan_json(plan_json(trip), "plan.json").events == trip.events


@pytest.mark.parametrize("origin", ["A", "B"], ids=["through cargo", "loaded here"])
def test_a_marked_take_off_outlasts_its_cause(origin):
    trip, off = cured_for_low_water(origin)
    number = progress(trip)[0].index((off, "take_off")) + 1
    trip = up_to(trip, number)
    cure = len(trip.events_at("B")) - 1
    for edited in trip, trip.without_event("B", cure):
        eased = with_limit(edited, None)
        lifts = remaining_lifts(eased, eased.last_plan("B"))
        assert [lift.off for lift in lifts if lift.box.id == off] == [False]


def test_a_mark_out_of_turn_does_not_tick_off_another_boxs_lift():
    trip = planned(ship(2, 1, 1), "BC", [box("held", "BC", 9), box("next", "BC", 9)])
    was = slots(trip.plans[0])["held"]
    trip = then(then(trip, MarkLoaded(("held",))), Hold(("held",)))

    def remaining(mark):
        after = then(trip, *out_of_turn(trip, trip.last_plan("B"), mark))
        return [(x.box.id, x.action) for x in remaining_lifts(after, after.last_plan("B"))]

    assert remaining(MarkLoaded(("next",))) == [("held", "take_off")]
    assert remaining(LoadedAt("next", was)) == []


def test_a_restow_that_is_planned_after_a_mark_never_counts_as_done():
    lopsided = [Placement(box(f"t{tier}", "AC", 15), Slot(1, 1, tier)) for tier in (2, 4)]
    trip = voyage(ship(1, 2, 3, across=10), "BC", [box("small", "BC", 3)]).with_arrival(lopsided)
    trip = then(plan_voyage(trip), MarkLoaded(("small",)))
    paid = plan_voyage(trip.with_setup(replace(trip.settings, restows=True), ()))
    assert progress(paid) == ([("small", "load")], 1)
    assert then(paid, Replan()).last_plan("B").rehandled == ("t4",)


def test_a_box_that_went_back_to_its_slot_keeps_both_lifts_through_an_edit():
    trip, off = cured_for_low_water("B")
    trip = with_limit(up_to(trip, progress(trip)[0].index((off, "take_off")) + 1), None)
    trip = up_to(trip, len(progress(trip)[0]))
    assert progress(with_limit(trip, 90_000)) == progress(trip)
