"""The planner has the last word."""

from dataclasses import replace

import pytest
from voyage_kit import box, counted, planned, ship, slots

from solver.checking import check_plan
from solver.domain import (
    Add,
    Amend,
    Block,
    Event,
    Hold,
    InputError,
    MarkLoaded,
    Move,
    Pin,
    Remove,
    Replan,
    Slot,
    Swap,
)
from solver.planning import by_hand, plan_voyage


def then(trip, *actions, port="A"):
    trip = plan_voyage(trip.with_event(Event(port, actions)))
    return trip, trip.plans_at(port)[-1]


@pytest.fixture
def tower():
    """One stack of three, 30, 20 and 10 t from the bottom, beside an empty one."""
    return planned(ship(1, 2, 4), "AB", [box(f"t{t}", "AB", t) for t in (10, 20, 30)])


def other_row(trip):
    return 3 - slots(trip.plans[0])["t30"].row


def test_a_pinned_box_keeps_its_slot_under_a_heavier_one(tower):
    trip, _ = then(tower, Pin(("t10",)))
    _, plan = then(trip, Add((box("t25", "AB", 25),)))
    assert [slots(plan)[name].level for name in ("t30", "t20", "t10", "t25")] == [1, 2, 3, 4]


def test_a_pinned_box_settles_in_its_stack_when_one_beneath_is_held(tower):
    trip, before = then(tower, Pin(("t10",)))
    _, plan = then(trip, Hold(("t30",)))
    assert slots(plan)["t10"] == slots(before)["t30"]
    assert (plan.pinned, plan.reslotted) == ({"t10"}, 1)


def test_loaded_boxes_above_a_held_one_are_listed_as_restows(tower):
    trip, plan = then(tower, MarkLoaded(("t10",)))
    assert plan.loaded == {"t10", "t20", "t30"}
    _, plan = then(trip, Hold(("t20",)))
    assert (plan.restows, plan.loaded) == (("t10",), {"t30"})
    with pytest.raises(InputError, match="marked as loaded"):
        then(trip, Move("t10", Slot(1, other_row(tower), 2)))


def test_a_count_takes_its_box_from_beneath_one_marked_in_the_same_event():
    trip = planned(ship(1, 1, 2), "AB", [*counted("AB", 21), box("top", "AB", 7)])
    _, plan = then(trip, Remove("B", 1), MarkLoaded(("top",)))
    assert (slots(plan), plan.restows) == ({"top": (1, 0, 2)}, ("top",))


def test_a_blocked_slot_is_cleared_and_stays_empty_at_later_ports():
    boxes = [box("a", "AB", 7), box("b", "AB", 7), box("c", "BC", 7), box("d", "BC", 7)]
    trip = planned(ship(1, 2, 2), "ABC", boxes)
    slot = max(slots(trip.plans[0]).values())
    trip, plan = then(trip, Block((slot,)))
    assert plan.moved == 1
    assert all(slot not in slots(later).values() for later in trip.plans[1:])


def test_a_slot_with_through_cargo_cannot_be_blocked():
    trip = planned(ship(1, 2, 2), "ABC", [box("a", "AC", 7)])
    with pytest.raises(InputError, match="through cargo"):
        then(trip, Block((slots(trip.plans[0])["a"],)), port="B")


def test_a_move_stands_as_made_and_pins_the_box(tower):
    target = Slot(1, other_row(tower), 2)
    _, plan = then(tower, Move("t30", target._replace(tier=8)))
    assert (slots(plan)["t30"], slots(plan)["t20"].level) == (target, 1)
    assert (plan.moved, plan.pinned, plan.status) == (1, {"t30"}, "feasible")


def test_a_swap_may_put_a_light_box_below(tower):
    _, plan = then(tower, Swap("t10", "t30"))
    assert [slots(plan)[name].level for name in ("t10", "t20", "t30")] == [1, 2, 3]


def test_a_move_that_unbalances_is_marked_and_a_replan_works_around_it():
    trip = planned(ship(1, 2, 3, across=5), "AB", [box(name, "AB", 10) for name in "abcd"])
    move = Move("a", Slot(1, 3 - slots(trip.plans[0])["a"].row, 2))
    event = Event("A", (move,))
    verdict = check_plan(
        trip.with_event(event), by_hand(trip, trip.plans[0], [move]), trip.plans[0]
    )
    assert [(v.rule, v.size) for v in verdict] == [("port_starboard_balance", 15_000)]
    assert then(trip, move)[1].status == "out-of-limits"
    _, plan = then(trip, move, Replan())
    assert (plan.complete, plan.moved, slots(plan)["a"]) == (True, 2, move.slot)


def test_a_move_that_breaks_a_stacking_rule_is_planned_around_or_refused():
    trip = planned(ship(1, 2, 1), "AB", [box("a", "AB", 7), box("b", "AB", 9)])
    was = slots(trip.plans[0])
    _, plan = then(trip, Move("a", was["b"]))
    assert slots(plan) == {"a": was["b"], "b": was["a"]}
    with pytest.raises(InputError, match="No plan was found with"):
        then(trip, Move("a", was["b"]), Move("b", was["b"]))


def test_an_amended_weight_moves_a_box_only_if_a_limit_needs_it(tower):
    assert then(tower, Amend((box("t10", "AB", 40),)))[1].moved == 0
    assert then(tower, Amend((box("t10", "AB", 60),)))[1].moved == 1


def test_a_sailed_port_is_frozen():
    trip = planned(ship(1, 1, 2), "ABC", [box("a", "AC", 7), box("b", "AC", 7)])
    trip = replace(trip, sailed=1)
    with pytest.raises(InputError, match="has sailed"):
        then(trip, Hold(("a",)))
