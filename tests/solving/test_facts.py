"""What is loaded, pinned or has sailed stays so, and restows that would cure it are offered."""

from dataclasses import replace
from pathlib import Path

import pytest
from hull_kit import box_ship
from voyage_kit import box, counted, planned, ship, slots, voyage

from solver.checking import check_plans, disclaimers, loading_condition, require_checked
from solver.domain import (
    Add,
    Amend,
    Block,
    Cancel,
    Event,
    Hold,
    InputError,
    Leg,
    LoadedAt,
    MarkLoaded,
    Move,
    Pin,
    Placement,
    Remove,
    Restow,
    Slot,
    Tidy,
)
from solver.lifts import lift_order
from solver.planning import fewest_restows, loaded_up_to, plan_voyage, reopened
from solver.storage import read_voyage_file, voyage_file
from solver.writing import plan_json, read_plan_json


def then(trip, *actions, port="A", stage=None):
    return plan_voyage(trip.with_event(Event(port, actions), stage))


def all_loaded(trip, port="A"):
    return then(trip, MarkLoaded(tuple(b.id for b, _ in trip.last_plan(port).stowed)), port=port)


def set_up(trip, *legs, **settings):
    return plan_voyage(trip.with_setup(replace(trip.settings, **settings), legs))


def cured(trip, port):
    event = fewest_restows(trip, port)
    return {*event.actions[0].ids}, plan_voyage(trip.with_event(event)).last_plan(port)


@pytest.fixture(scope="module")
def towers():
    """Two stacks of four for C, on a ship of six stacks."""
    return planned(ship(3, 2, 4), "ABC", [box(f"t{t}", "AC", t) for t in range(11, 19)])


def top(trip, tier=4):
    return {name for name, slot in slots(trip.last_plan("A")).items() if slot.level >= tier}


@pytest.mark.parametrize(
    "settings",
    [{"seed": 5}, {"stow": "low"}, {"method": "spm"}, {"rules": "paper"}, {"restows": True}],
)
def test_no_setting_moves_a_loaded_box(towers, settings):
    trip = set_up(all_loaded(towers), **settings)
    assert [slots(plan) for plan in trip.plans] == [slots(towers.plans[0])] * 3
    assert len(trip.last_plan("A").loaded) == 8
    assert check_plans(trip) == []


def test_a_pin_and_what_bears_it_outlast_a_setting_and_the_rest_follows_it(towers):
    name = min(top(towers, 2) - top(towers, 3))
    plan = set_up(then(towers, Pin((name,))), stow="low").last_plan("A")
    assert (slots(plan)[name], plan.pinned) == (slots(towers.plans[0])[name], {name})
    assert plan.f1 > 2


def test_a_later_bridge_shows_in_the_outlook_and_is_cured_by_the_boxes_above_it(towers):
    trip = set_up(all_loaded(towers), Leg("B", max_tiers=3))
    here, there = trip.departures
    assert slots(here) == slots(there) == slots(towers.plans[0])
    assert (here.within_limits, here.outlook[0].broken) == (True, ("leg_tiers",))
    assert there.status == "out-of-limits"
    assert "2 boxes are above the limit of 3 tiers" in there.cause.text()
    offered, plan = cured(trip, "A")
    assert offered == {*plan.restows} == top(towers)
    assert (plan.outlook[0].broken, len(plan.loaded)) == ((), 6)


def test_cargo_that_has_sailed_is_rehandled_only_once_that_is_accepted(towers):
    trip = set_up(replace(towers, sailed=1), Leg("B", max_tiers=3))
    assert (trip.last_plan("B").status, trip.last_plan("B").rehandled) == ("out-of-limits", ())
    offered, plan = cured(trip, "B")
    assert offered == {*plan.rehandled} == top(towers)
    assert plan.complete


def test_low_water_lands_the_fewest_boxes(towers):
    trip = set_up(replace(towers, sailed=1), Leg("B", max_cargo_kg=106_000))
    assert "weighs 116 t" in trip.last_plan("B").cause.text()
    offered, plan = cured(trip, "B")
    assert (len(offered), {b.id for b in plan.landed}, plan.within_limits) == (1, offered, True)


def test_a_limit_on_a_leg_that_has_begun_restates_its_plan(towers):
    low = set_up(replace(towers, sailed=1), Leg("A", max_tiers=3))
    assert (low.plans[0].status, slots(low.plans[0])) == ("out-of-limits", slots(towers.plans[0]))
    assert set_up(low).plans[0].within_limits
    unsolved = voyage_file(replace(towers, sailed=1).with_setup(low.settings, low.legs), "Low")
    assert read_voyage_file(unsolved, "low.json")[1].plans == low.plans[:1]
    again = plan_voyage(reopened(low, "A"))
    assert (again.sailed, again.complete, top(again)) == (0, True, set())


def test_a_hulls_limit_is_cured_by_lifting_what_is_too_high():
    trip = planned(box_ship(2, 2, 3), "AB", [box(name, "AB", 3) for name in "abcd"], stow="low")
    raised = slots(trip.plans[0])["a"]._replace(tier=4)
    trip = all_loaded(then(trip, LoadedAt("b", raised)))
    bridge = loading_condition(trip, trip.plans[-1]).air_draught_m - 1
    trip = set_up(trip, Leg("A", max_air_draught_m=bridge))
    assert "Air draught" in trip.plans[-1].cause.text()
    offered, plan = cured(trip, "A")
    assert (offered, plan.complete) == ({"b"}, True)


def test_nothing_is_offered_within_limits(towers):
    assert fewest_restows(all_loaded(towers), "A") is None


def test_correcting_a_loaded_weight_is_no_crane_work_even_over_a_limit(towers):
    bottom = min(top(towers, 1) - top(towers, 2))
    trip = then(all_loaded(towers), Amend((box(bottom, "AC", 70),)))
    plan = trip.last_plan("A")
    assert (plan.reslotted, plan.restows, len(plan.loaded)) == (0, (), 8)
    assert (plan.status, plan.outlook[0].broken) == ("out-of-limits", ("stack_weight",))
    offered, plan = cured(trip, "A")
    assert (len(offered), plan.complete) == (1, True)


def test_another_correction_lifts_a_loaded_box_only_if_it_must():
    trip = all_loaded(planned(ship(1, 2, 2, plugs=1), "AB", [box("a", "AB", 9), box("b", "AB", 7)]))
    plan = then(trip, Amend((box("a", "AB", 9, reefer=True),))).plans[-1]
    assert (plan.restows, plan.loaded) == ((), {"a", "b"})
    plan = then(trip, Amend((box("b", "AB", 7, reefer=True),))).plans[-1]
    assert (plan.restows, plan.loaded, slots(plan)["b"].level) == (("b",), {"a"}, 1)


def test_an_earlier_edit_lists_what_it_unsettles_and_can_be_taken_back(towers):
    trip, was = all_loaded(towers), slots(towers.plans[0])
    third = min(top(towers, 3) - top(towers))
    [above] = (name for name in was if was[name] == was[third]._replace(tier=8))
    edited = then(trip, Hold((third,)), stage=1)
    plan = edited.last_plan("A")
    assert (plan.restows, plan.loaded) == ((above,), was.keys() - {third, above})
    assert all(slots(plan)[name] == was[name] for name in plan.loaded)
    plan = plan_voyage(edited.without_event("A", 1)).last_plan("A")
    assert (slots(plan), plan.loaded) == (was, was.keys())
    with pytest.raises(InputError, match="later stage has"):
        then(trip, Move(above, Slot(1, 1, 2)), stage=1)


def test_an_earlier_port_keeps_clear_of_what_a_later_one_has_loaded():
    trip = planned(ship(1, 3, 2), "ABC", [box("a", "AC", 9), box("b", "BC", 8), box("c", "BC", 7)])
    trip = all_loaded(trip, "B")
    was = slots(trip.last_plan("B"))
    edited = set_up(then(trip, Add((box("late", "AC", 5),))), seed=3, stow="low")
    plan = edited.last_plan("B")
    assert (slots(plan), plan.restows, plan.rehandled) == (was, (), ())
    assert [box.id for box, _ in edited.last_plan("A").ashore] == ["late"]
    free = min({Slot(*key, 2) for key in trip.vessel.stacks} - {*was.values()})
    assert slots(then(edited, LoadedAt("late", free)).last_plan("B")) == was | {"late": free}


def test_a_slot_blocked_at_a_later_port_stays_clear_whatever_the_setting(towers):
    free = {*towers.vessel.stacks} - {slot[:2] for slot in slots(towers.plans[0]).values()}
    trip = then(towers, Block(tuple(Slot(*key, 2) for key in free)), port="B")
    assert set_up(trip, stow="low").last_plan("A").f1 == 2


def test_a_count_never_takes_a_box_that_a_later_hold_names():
    trip = then(planned(ship(2, 2, 2), "AB", counted("AB", *[7] * 6)), Remove("B", 3))
    names = tuple(slots(trip.plans[-1]))
    trip = set_up(then(trip, Hold(names)), stow="low", seed=1)
    assert {b.id for b in trip.plans[-1].held} == {*names}


def test_deleting_the_marks_frees_the_plans_that_they_dictated(towers):
    trip = set_up(all_loaded(towers), Leg("A", max_tiers=3))
    assert plan_voyage(trip.without_event("A", 1)).complete


def test_the_checker_refuses_a_voyage_whose_loaded_boxes_moved(towers):
    trip, other = all_loaded(towers), all_loaded(set_up(towers, stow="low"))
    with pytest.raises(InputError, match="already loaded"):
        require_checked(replace(trip, plans=other.plans))
    stated = read_plan_json(plan_json(trip), "plan.json")
    assert {v.rule for _, v in check_plans(replace(stated, plans=other.plans))} == {"loaded_stays"}


def test_marks_stored_without_slots_take_them_from_the_stored_plans():
    data = (Path(__file__).parents[1] / "platform/fixtures/voyage-1.json").read_bytes()
    old = reopened(read_voyage_file(data, "old.json")[1], "重庆")
    assert {event.facts for event in old.events} == {None}
    new = set_up(old, seed=1, stow="low")
    for was, now in zip(old.departures, new.departures, strict=True):
        assert (now.loaded, now.pinned) == (was.loaded, was.pinned)
        assert all(slots(now)[name] == slots(was)[name] for name in was.loaded | was.pinned)
    assert read_voyage_file(voyage_file(new, "New"), "new.json")[1] == new


def test_a_leg_disturbs_little_and_a_setting_starts_afresh():
    boxes = [box("a", "AB", 9), *(box(f"t{t}", "BC", t) for t in range(11, 19))]
    trip = replace(planned(ship(3, 2, 4), "ABC", boxes), sailed=1)
    was, now = slots(trip.last_plan("B")), slots(set_up(trip, Leg("B", 3)).last_plan("B"))
    assert {name for name in was if now[name] != was[name]} == {n for n in was if was[n].level == 4}
    assert set_up(trip, stow="low").last_plan("B").f1 > trip.last_plan("B").f1 + 1


def test_loaded_up_to_a_number_marks_and_unmarks(towers):
    order = [lift.box.id for lift in lift_order(towers, towers.plans[0])]
    trip = towers
    for number in 5, 8, 3, 0:
        trip = plan_voyage(trip.with_event(loaded_up_to(trip, "A", number)))
        assert trip.last_plan("A").loaded == {*order[:number]}
        assert slots(trip.last_plan("A")) == slots(towers.plans[0])
    with pytest.raises(InputError, match="from 0 to 8"):
        loaded_up_to(trip, "A", 9)


def test_a_box_put_in_another_slot_stays_there_though_it_breaks_a_rule():
    boxes = [box("long", "AC", 20, 40), box("short", "AB", 7), box("x", "AB", 6)]
    trip = planned(ship(2, 2, 2), "ABC", boxes)
    on_long = Slot(1, slots(trip.plans[0])["long"].row, 4)
    trip = set_up(then(trip, LoadedAt("short", on_long)), seed=4)
    plan = trip.last_plan("A")
    assert (slots(plan)["short"], plan.loaded, plan.restows) == (on_long, {"short", "long"}, ())
    assert any("stands on the longer long" in note.text() for note in disclaimers(trip))
    for slot, problem in (on_long, "where short is"), (Slot(2, 1, 2), "odd bay"):
        with pytest.raises(InputError, match=problem):
            then(trip, LoadedAt("x", slot))


def test_the_rest_is_planned_around_a_box_put_in_anothers_slot(towers):
    was = slots(towers.plans[0])
    high, low = min(top(towers)), min(top(towers, 1) - top(towers, 2))
    plan = then(towers, LoadedAt(high, was[low])).last_plan("A")
    assert (slots(plan)[high], plan.loaded, plan.complete) == (was[low], {high}, True)
    assert plan.reslotted == 2
    free = next(key for key in towers.vessel.stacks if all(s[:2] != key for s in was.values()))
    with pytest.raises(InputError, match="nothing beneath"):
        then(towers, LoadedAt(high, Slot(*free, 4)))


def test_an_overstow_made_by_the_crane_is_a_restow_at_the_right_call():
    trip = planned(ship(1, 2, 2), "ABCD", [box("near", "AC", 9), box("far", "AD", 7)])
    trip = then(trip, LoadedAt("near", Slot(1, 1, 2)), LoadedAt("far", Slot(1, 1, 4)))
    assert [plan.rehandled for plan in trip.departures] == [(), (), ("far",)]


def test_a_cancelled_box_is_gone_and_may_be_booked_again(towers):
    trip = then(then(towers, Hold(("t11",))), Cancel(("t11", "t12")))
    plan = trip.last_plan("A")
    assert (len(plan.booked), plan.held) == (6, ())
    assert "t12" in slots(then(trip, Add((box("t12", "AB", 5),))).last_plan("A"))
    with pytest.raises(InputError, match="not on the list"):
        then(trip, Cancel(("t12",)))


def test_facts_keep_their_slots_where_the_paper_rules_have_no_plan():
    trip = planned(ship(1, 1, 2), "ABC", [box("far", "AC", 9), box("near", "AB", 7)])
    [plan] = set_up(then(trip, MarkLoaded(("far",))), rules="paper").plans
    assert (plan.status, slots(plan)) == ("infeasible", {"far": Slot(1, 0, 2)})


def test_a_smaller_ship_under_loaded_boxes_is_refused(towers):
    with pytest.raises(InputError, match="is on record in slot"):
        plan_voyage(replace(all_loaded(towers).outdated(), vessel=ship(3, 2, 3)))


def test_a_mark_fixes_all_beneath_it_though_the_same_event_holds_a_box_between(towers):
    was = slots(towers.plans[0])
    stack = sorted((n for n in was if was[n][:2] == was["t11"][:2]), key=was.get)
    plan = then(towers, MarkLoaded((stack[3],)), Hold((stack[2],)), Tidy()).last_plan("A")
    assert (plan.loaded, plan.restows) == ({*stack[:2]}, (stack[3],))


def tower_loaded_at(port, *boxes, ports="ABC"):
    """A ship of one stack, with every box of a call marked as loaded."""
    return all_loaded(planned(ship(1, 1, 3), ports, boxes), port)


def test_an_unused_leave_to_restow_lets_no_later_limit_move_a_loaded_box():
    trip = tower_loaded_at("B", box("under", "AC", 20), box("over", "BC", 10))
    trip = then(trip, Restow(("under",)), port="B")
    assert trip.last_plan("B").loaded == {"over"}
    limited = set_up(trip, Leg("B", max_tiers=1)).last_plan("B")
    assert slots(limited) == slots(trip.last_plan("B"))
    assert (limited.status, limited.restows) == ("out-of-limits", ())


def test_a_loaded_box_whose_support_was_discharged_never_hangs_in_the_air():
    under = box("under", "AC", 20)
    trip = tower_loaded_at("B", under, box("over", "BC", 10))
    trip = then(trip, Amend((replace(under, destination="B"),)))
    for again in (trip, set_up(trip, seed=1), set_up(set_up(trip, seed=1), seed=2)):
        assert slots(again.last_plan("B")) == {"over": Slot(1, 0, 2)}
        assert again.last_plan("B").restows == ("over",)


def test_a_call_whose_cargo_is_aboard_cannot_come_after_one_that_is_loading():
    trip = tower_loaded_at("B", box("under", "AC", 20), box("over", "BC", 10))
    with pytest.raises(InputError, match="loading has begun at B, with cargo from A aboard"):
        trip.with_calls("BAC")
    unmarked = then(trip, MarkLoaded(("over",), on=False), port="B")
    assert plan_voyage(unmarked.with_calls("BAC")).complete


def test_no_restow_is_paid_for_beneath_what_a_later_call_has_loaded():
    """The forty could sail if one through box joined the other's row, but B has loaded on both."""
    boxes = [box("forty", "AB", 20, 40), box("on1", "BC", 5), box("on2", "BC", 5)]
    through = [Placement(box(f"t{row}", "SC", 10), Slot(1, row, 2)) for row in (1, 2)]
    trip = plan_voyage(voyage(ship(2, 2, 2), "ABC", boxes).with_arrival(through))
    assert set_up(trip, restows=True).complete
    trip = then(trip, *(LoadedAt(f"on{row}", Slot(1, row, 4)) for row in (1, 2)), port="B")
    paid = set_up(trip, restows=True).last_plan("B")
    assert slots(paid) == slots(trip.last_plan("B"))
    assert (paid.loaded, paid.restows) == ({"on1", "on2"}, ())
