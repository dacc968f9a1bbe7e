"""One record of what the crane has done, from which every list follows."""

from dataclasses import replace

import pytest
from voyage_kit import box, planned, ship, slots

from benchmarks.crane_simulator import really_aboard, replay
from solver import (
    Add,
    Block,
    Cancel,
    Event,
    Hold,
    InputError,
    Land,
    Leg,
    LoadedAt,
    MarkLoaded,
    Move,
    Pin,
    Placement,
    Release,
    Slot,
    loaded_up_to,
    plan_voyage,
    read_voyage_file,
    voyage_file,
)
from solver.domain import Restow
from solver.lifts import discharge_at, lift_order, remaining_lifts
from solver.planning import out_of_turn, with_progress
from solver.planning.progress import effect_of


def checked(trip):
    trip = plan_voyage(trip)
    for plan in trip.plans:
        replay(trip, plan)
    return trip


def then(trip, *actions, port="A", stage=None):
    return checked(trip.with_event(Event(port, actions), stage))


def up_to(trip, number, port="A"):
    return checked(with_progress(trip, loaded_up_to(trip, port, number)))


def numbers(trip, port="A"):
    return {x.number: (x.box.id, x.slot, x.off) for x in lift_order(trip, trip.last_plan(port))}


def next_lifts(trip, port="A"):
    return [(x.box.id, x.action) for x in remaining_lifts(trip, trip.last_plan(port))]


@pytest.fixture(scope="module")
def tower():
    """One stack: low, mid and top."""
    boxes = [box("low", "AC", 30), box("mid", "AC", 20), box("top", "AC", 10)]
    return planned(ship(1, 1, 4), "ABC", boxes)


@pytest.fixture(scope="module")
def dozen():
    return planned(ship(3, 2, 3), "ABC", [box(f"t{t}", "AC", t) for t in range(10, 22)])


def test_progress_makes_no_stage_and_outdates_no_plan(dozen):
    trip = with_progress(dozen, loaded_up_to(dozen, "A", 5))
    assert (trip.events, trip.plans[1], len(trip.plans[0].loaded)) == ((), dozen.plans[1], 5)
    assert read_voyage_file(voyage_file(trip, "Five"), "five.json")[1] == trip
    assert numbers(up_to(up_to(trip, 9), 0)) == numbers(dozen)


@pytest.mark.parametrize("settings", [{}, {"seed": 3}, {"stow": "low"}])
def test_the_lifts_that_are_done_keep_their_numbers_through_any_edit(dozen, settings):
    trip = up_to(then(up_to(dozen, 4), Hold((numbers(dozen)[1][0],))), 7)
    edited = checked(trip.with_setup(replace(trip.settings, **settings), (Leg("A", 3),)))
    assert [*numbers(edited).items()][:7] == [*numbers(trip).items()][:7]
    assert settings or numbers(edited) == numbers(trip)


def test_progress_outlasts_the_change_that_it_followed(dozen):
    trip = up_to(then(dozen, Hold(("t10",))), 6)
    undone = checked(trip.without_event("A", 1))
    assert really_aboard(undone, undone.plans[0]) == really_aboard(trip, trip.plans[1])


def test_a_lift_out_of_turn_changes_no_number(dozen):
    number, (name, *_) = max(item for item in numbers(dozen).items() if item[1][1].level == 1)
    trip = then(dozen, MarkLoaded((name,)))
    assert numbers(trip) == numbers(dozen)
    assert [x.number for x in lift_order(trip, trip.plans[1]) if x.loaded] == [number]


def test_a_hold_entered_before_a_mark_takes_the_box_off_and_restows_what_is_on_it(tower):
    trip = checked(tower.with_event(loaded_up_to(tower, "A", 1)))
    trip = then(checked(trip.with_event(loaded_up_to(trip, "A", 3))), Hold(("mid",)), stage=2)
    assert next_lifts(trip) == [("top", "restow_off"), ("mid", "take_off"), ("top", "restow_on")]


def test_two_swapped_boxes_are_one_correction_that_lifts_nothing(tower):
    was = slots(tower.plans[0])
    trip = then(up_to(tower, 3), LoadedAt("low", was["mid"]), LoadedAt("mid", was["low"]))
    assert [name for name, *_ in numbers(trip).values()] == ["mid", "low", "top"]
    assert (next_lifts(trip), trip.last_plan("A").restows) == ([], ())


def test_a_wrong_box_beneath_another_is_corrected_alone(tower):
    trip = then(up_to(tower, 3), Add((box("late", "AC", 5),)))
    trip = then(
        trip, MarkLoaded(("mid",), on=False), LoadedAt("late", slots(tower.plans[0])["mid"])
    )
    assert [name for name, *_ in numbers(trip).values()] == ["low", "late", "top", "mid"]
    assert next_lifts(trip) == [("mid", "load")]


@pytest.mark.parametrize("mark", [MarkLoaded(("top",)), LoadedAt("top", Slot(1, 0, 6))])
def test_a_held_box_that_turns_out_to_be_aboard_is_taken_off(tower, mark):
    trip = then(then(up_to(tower, 2), Hold(("top",))), mark)
    assert next_lifts(trip) == [("top", "take_off")]
    assert [box.id for box in trip.last_plan("A").held] == ["top"]


def test_what_a_mark_implies_is_known_before_it_is_made(tower):
    effect = effect_of(tower, Event("A", (MarkLoaded(("top",)),)))
    assert [(shift.box.id, shift.new.level) for shift in effect] == [
        ("low", 1),
        ("mid", 2),
        ("top", 3),
    ]
    with pytest.raises(InputError, match="nothing beneath"):
        effect_of(tower, Event("A", (LoadedAt("top", Slot(1, 0, 8)),)))


def test_marks_that_are_taken_back_leave_no_cancelled_box_in_the_air(tower):
    trip = up_to(then(up_to(tower, 3), Cancel(("top",))), 0)
    assert next_lifts(trip) == [("low", "load"), ("mid", "load")] and len(numbers(trip)) == 2


def test_an_order_that_is_taken_back_before_any_lift_costs_none(tower):
    released = then(then(up_to(tower, 3), Hold(("low",))), Release(("low",)))
    landed = then(replace(tower, sailed=1), Land(("low",)), port="B")
    assert len(next_lifts(landed, "B")) == 5
    assert next_lifts(released) == next_lifts(then(landed, Restow(("low",)), port="B"), "B") == []


def test_boxes_that_are_sent_to_a_call_that_has_begun_come_off_next():
    boxes = [box("far", "AC", 20), box("near", "AB", 9), box("b1", "BD", 8), box("b2", "BD", 7)]
    trip = up_to(replace(planned(ship(4, 1, 1), "ABCD", boxes), sailed=1), 1, "B")
    rerouted = checked(trip.with_calls("ABD", {("A", "C"): ("A", "B")}))
    assert discharge_at(rerouted, "B") == discharge_at(trip, "B")
    assert next_lifts(rerouted, "B") == [("far", "take_off"), *next_lifts(trip, "B")]


def test_a_flow_with_a_box_aboard_can_be_cancelled_with_its_call():
    trip = up_to(planned(ship(1, 1, 3), "ABC", [box("on", "AB", 9), box("rest", "AB", 7)]), 1)
    dropped = checked(trip.with_calls("AC", {("A", "B"): None}))
    assert (next_lifts(dropped), dropped.last_plan("A").booked) == ([("on", "take_off")], ())


@pytest.mark.parametrize("rules", ["practical", "paper"])
def test_a_pinned_stack_takes_no_more_for_as_long_as_its_boxes_are_aboard(rules):
    boxes = [box("pinned", "AB", 20), *(box(f"b{n}", "BC", 7) for n in range(4))]
    trip = then(planned(ship(2, 1, 2), "ABC", boxes, rules=rules), Pin(("pinned",), stack=True))
    trip = then(trip, Add((box("late", "AB", 7),)))
    assert {slot.level for slot in slots(trip.last_plan("A")).values()} == {1}
    assert trip.complete and len(trip.last_plan("B").placements) == 4


def test_a_block_outlasts_the_pin_of_its_stack_and_binds_every_later_call():
    trip = planned(ship(1, 1, 2), "ABC", [box("a", "AB", 9), box("b", "BC", 9), box("c", "BC", 7)])
    for action in Block((Slot(1, 0, 4),)), Pin(("a",), stack=True), Pin(("a",), on=False):
        trip = then(trip, action)
    assert [box.id for box, _ in trip.last_plan("B").ashore] == ["c"]


def test_a_slot_that_a_later_call_has_on_record_cannot_be_blocked():
    trip = planned(ship(3, 1, 1), "ABC", [box("through", "AC", 12), box("later", "BC", 9)])
    with pytest.raises(InputError, match="through at"):
        then(up_to(trip, 1, "B"), Block((slots(trip.plans[0])["through"],)))


def test_a_hold_is_refused_neither_for_a_pin_nor_for_being_repeated():
    boxes = [box("t1", "AC", 20), box("t2", "AC", 20), box("f", "AC", 9, 40), box("l", "BC", 9)]
    trip = planned(ship(4, 1, 2), "ABC", boxes)
    moves = Move("t1", Slot(1, 0, 2)), Move("t2", Slot(3, 0, 2)), Move("f", Slot(2, 0, 4))
    trip = up_to(then(then(trip, *moves), Pin(("t1", "t2"), on=False)), 1, "B")
    trip = then(then(trip, Hold(("t1",))), Hold(("t1",)))
    assert [box.id for box in trip.last_plan("A").held] == ["t1"]


def test_a_pin_goes_with_the_slot_that_a_corrected_arrival_fills():
    trip = then(planned(ship(2, 1, 1), "AB", [box("pinned", "AB", 9)]), Pin(("pinned",)))
    was = slots(trip.plans[0])["pinned"]
    plan = checked(trip.with_arrival([Placement(box("r", "ZX", 5), was)])).last_plan("A")
    assert (slots(plan)["pinned"] != was, plan.pinned) == (True, frozenset())


def test_a_mark_of_one_box_leaves_the_other_lifts_off_open(dozen):
    held = numbers(dozen)[1][0]
    trip = then(up_to(dozen, 1), Hold((held,)))
    plan = trip.last_plan("A")
    name = next(b.id for b, s in plan.stowed if s.level == 1 and s != slots(dozen.plans[0])[held])
    trip = then(trip, *out_of_turn(trip, plan, MarkLoaded((name,))))
    assert next_lifts(trip)[0] == (held, "take_off")


def test_a_long_box_needs_both_of_the_boxes_that_it_was_put_on():
    boxes = [box("one", "AB", 20), box("two", "AB", 20), box("long", "AB", 9, 40)]
    trip = up_to(planned(ship(2, 1, 3), "AB", boxes), 3)
    assert then(trip, MarkLoaded(("one",), on=False)).last_plan("A").loaded == {"two"}
    with pytest.raises(InputError, match=r"leave long at .* with nothing beneath"):
        then(trip, LoadedAt("one", Slot(1, 0, 6)))


def test_the_change_that_added_a_loaded_box_cannot_be_deleted(tower):
    trip = up_to(then(tower, Add((box("late", "AC", 5),))), 4)
    with pytest.raises(InputError, match="late is on record as loaded at A"):
        plan_voyage(trip.without_event("A", 1))


def test_a_slot_that_only_its_mark_excused_is_planned_again_when_the_mark_goes():
    trip = planned(ship(1, 1, 2), "ABC", [box("near", "AB", 9), box("far", "AC", 7)])
    swapped = then(trip, LoadedAt("near", Slot(1, 0, 2)), LoadedAt("far", Slot(1, 0, 4)))
    assert slots(up_to(swapped, 0).last_plan("A")) == slots(trip.plans[0])


def test_a_pinned_box_makes_way_in_its_stack_for_one_that_was_put_in_its_slot():
    trip = planned(ship(1, 2, 2), "ABC", [box("pinned", "AC", 9), box("other", "AC", 7)])
    trip = then(trip, Move("pinned", Slot(1, 1, 2)), Move("other", Slot(1, 2, 2)))
    plan = then(trip, LoadedAt("other", Slot(1, 1, 2))).last_plan("A")
    assert (slots(plan)["pinned"], plan.pinned >= {"pinned"}) == (Slot(1, 1, 4), True)


def test_no_new_route_sends_a_box_to_a_call_that_has_sailed():
    aboard = [Placement(box("x", "ZB", 9), Slot(1, 0, 2))]
    trip = planned(ship(1, 1, 2), ("B#2", "A", "B", "C"), [])
    trip = replace(checked(trip.with_arrival(aboard)), sailed=1)
    trip = checked(trip.with_calls(("B#2", "B", "A", "C")))
    assert [lift.box.id for lift in discharge_at(trip, "B")] == ["x"]
