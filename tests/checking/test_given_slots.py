"""A stage answers for the slots that it chose, and not for what had happened already."""

from dataclasses import replace

import pytest
from hand_hull import barge
from hand_plans import SHIP, box, broken, plan, slot, voyage

from solver.checking import check_plan
from solver.domain import (
    Add,
    Amend,
    Ashore,
    Block,
    Cancel,
    Event,
    Fact,
    Hold,
    Leg,
    LoadedAt,
    MarkLoaded,
    Move,
    Overhang,
    Pin,
    Placement,
    Restow,
    Settings,
    StackException,
)
from solver.text import msg

a, b, c = box("a"), box("b"), box("c")
heavy, far, forty = box("heavy", t=20), box("far", "AD"), box("forty", ft=40)
right, left = box("r", overhang=Overhang(right_cm=1)), box("l", overhang=Overhang(left_cm=1))
PAPER, RESTOWS = Settings(rules="paper"), Settings(restows=True)
ODD_SHIP = replace(SHIP, rows=3, exceptions=(StackException(7, 1, allows_dangerous=False),))


def rules(*plans, **details):
    return [rule for rule, _ in broken(*plans, **details)]


def marked(**marks):
    return {mark: frozenset(names.split()) for mark, names in marks.items()}


def ashore(*boxes):
    return tuple(Ashore(own, msg("ashore.no_plug")) for own in boxes)


def recorded(name, position, state, *actions, port="A", at="A"):
    return {"events": (Event(at, actions, facts=(Fact(name, slot(position), port, state),)),)}


# Each is a rule, and a stowage that breaks it alone.
FAULTS = [
    ("bay_pair", [(forty, "040102")]),
    ("no_rehandle", [(a, "010102"), (far, "010104")]),
    ("no_floating", [(a, "010104")]),
    ("level_stacks", [(a, "010102"), (box("h", size_type="25G1"), "030102"), (forty, "020104")]),
    ("heavier_below", [(a, "010102"), (heavy, "010104")]),
    ("dangerous_position", [(box("x", dangerous="3"), "070102")]),
    ("no_overstow", [(box("top", no_overstow=True), "010102"), (a, "010104")]),
    ("overhang", [(right, "010102")]),
    ("overhang", [(right, "010002"), (a, "010102")]),
    ("overhang", [(right, "010202"), (left, "010102")]),
]


@pytest.mark.parametrize(("rule", "stowage"), FAULTS)
def test_what_was_loaded_or_came_aboard_so_is_no_fault(rule, stowage):
    first, names = plan(stowage), frozenset(own.id for own, _ in stowage)
    assert rules(first, ship=ODD_SHIP) == [rule]
    assert rules(first, plan(stowage, "B"), ship=ODD_SHIP) == []
    assert rules(plan(stowage, settled=names), ship=ODD_SHIP) == []
    for mark in "loaded", "pinned":
        before = replace(first, **{mark: names})
        assert rules(before, plan(stowage, after=first, **{mark: names}), ship=ODD_SHIP) == []


@pytest.mark.parametrize(("rule", "stowage"), FAULTS)
def test_a_fault_is_found_behind_boxes_that_are_excused(rule, stowage):
    excused = [
        (box("e1", dangerous="3"), "070202"),
        (box("e2", "AD", dangerous="5.1", no_overstow=True), "070204"),
        (box("e3", overhang=Overhang(left_cm=1)), "050202"),
    ]
    both = plan([*excused, *stowage], **marked(settled="e1 e2 e3"))
    assert rules(both, ship=ODD_SHIP) == [rule]


def test_segregation_is_checked_behind_a_pair_that_is_excused():
    x, y, z = box("x", dangerous="3"), box("y", dangerous="5.1"), box("z", dangerous="3")
    near = plan([(x, "010102"), (y, "010202"), (z, "030202")], **marked(settled="x y"))
    assert rules(near) == ["segregation"]
    assert rules(near, sailed=1) == []


def test_a_gap_may_not_open_under_a_fact():
    first = plan([(a, "010102"), (b, "010104")], **marked(pinned="b"))
    hanging = plan([(a, "030102"), (b, "010104")], after=first, **marked(pinned="b"))
    assert rules(first, hanging) == ["no_floating"]
    put_there = plan([(a, "030102"), (b, "010104")], after=plan([(a, "010102"), (b, "050102")]))
    assert (
        rules(plan([(a, "010102"), (b, "050102")]), replace(put_there, **marked(settled="b"))) == []
    )


def test_the_slot_that_the_crane_reports_is_a_fact():
    first, told = plan([(a, "010102")]), LoadedAt("a", slot("030104"))
    there = plan([(a, "030104")], after=first, **marked(loaded="a"))
    assert rules(first, there, actions=[told]) == []
    elsewhere = plan([(a, "010102")], after=first, **marked(loaded="a"))
    assert rules(first, elsewhere, actions=[told]) == ["loaded_stays"]


def test_the_events_record_says_where_a_loaded_box_is():
    first, mark = plan([(a, "010102")]), MarkLoaded(("a",))
    there, stayed = (
        plan([(a, at)], after=first, **marked(loaded="a")) for at in ("030104", "010102")
    )
    assert rules(first, there, **recorded("a", "030104", "loaded", mark)) == []
    assert rules(first, there, **recorded("a", "030104", "loaded", mark, port="B")) == [
        "no_floating"
    ]
    assert rules(first, stayed, **recorded("a", "030104", "loaded", mark)) == ["loaded_stays"]
    assert rules(first, stayed, **recorded("a", "030104", "pinned", mark)) == []
    assert rules(first, stayed, **recorded("a", "030104", "loaded")) == []
    before = replace(first, **marked(loaded="a"))
    assert rules(before, stayed, **recorded("a", "030104", "loaded")) == ["loaded_stays"]


def test_a_mark_that_is_taken_back_at_once_binds_nothing():
    first, marks = plan([(a, "010102")]), [MarkLoaded(("a",)), MarkLoaded(("a",), on=False)]
    assert rules(first, plan([(a, "030102")], after=first), actions=marks) == []


def test_a_listed_restow_may_go_back_into_its_slot():
    first = plan([(a, "010102")], **marked(loaded="a"))
    assert rules(first, plan([(a, "010102")], after=first, restows=("a",))) == []


def test_a_block_does_not_empty_a_loaded_slot():
    first = plan([(a, "010102")], **marked(loaded="a"))
    same = plan([(a, "010102")], after=first, **marked(loaded="a"))
    assert rules(first, same, actions=[Block((slot("010102"),))]) == []


def test_a_pinned_box_moves_only_if_it_is_unpinned_or_on_record_elsewhere():
    pins = marked(pinned="a b")
    first = plan([(a, "010102"), (b, "050102")], **pins)
    moved = plan([(a, "030102"), (b, "070102")], after=first, **pins)
    one, both = ["pinned_stays"], ["pinned_stays"] * 2
    assert rules(first, moved, actions=[Pin(("a",))]) == both
    assert rules(first, moved, actions=[Pin(("a",), on=False)]) == one
    assert rules(first, moved, **recorded("a", "030102", "pinned")) == one
    assert rules(first, moved, **recorded("a", "030104", "pinned")) == one
    assert rules(first, moved, **recorded("a", "030202", "pinned")) == both
    assert rules(first, moved, **recorded("a", "030102", "lifted")) == both
    landed = plan([(b, "050102")], after=first, ashore=ashore(a), **pins)
    assert rules(first, landed, **recorded("a", "030102", "pinned")) == one


@pytest.mark.parametrize(
    "cause",
    [
        {"actions": [Amend((a,))]},
        {"actions": [Restow(("a",))]},
        {"actions": [Move("a", slot("050102"))]},
        recorded("a", "050102", "pinned"),
    ],
)
def test_a_pinned_box_settles_only_where_something_beneath_it_was_touched(cause):
    pin = marked(pinned="b")
    first = plan([(a, "010102"), (b, "010104"), (c, "010106")], **pin)
    lower = plan([(a, "050102"), (b, "010102")], after=first, held=(c,), **pin)
    (event,) = cause.get("events") or [Event("A", tuple(cause["actions"]))]
    held = Hold(("c",))
    assert rules(first, lower, events=(replace(event, actions=(*event.actions, held)),)) == []
    assert rules(first, lower, actions=[held]) == ["pinned_stays"]


def test_a_pinned_box_rises_over_one_that_is_moved_into_its_slot():
    first = plan([(a, "050102"), (b, "010102")], **marked(pinned="b"))
    raised = plan([(a, "010102"), (b, "010104")], after=first, **marked(pinned="a b"))
    assert rules(first, raised, actions=[Move("a", slot("010102"))]) == []


def test_a_box_that_is_put_back_joins_the_flow_of_that_port():
    own = box("own", "BC")
    first = plan([(a, "010102"), (b, "030102")])
    settings = replace(PAPER, restows=True)
    joined = plan([(b, "030102"), (own, "050102"), (a, "050104")], "B", rehandled=("a",))
    assert rules(first, joined, settings=settings) == []
    mixed = plan([(a, "010102"), (b, "030102"), (own, "030104")], "B")
    assert rules(first, mixed, settings=settings) == ["one_flow_per_stack"]
    two_flows = [(far, "010102"), (a, "010104")]
    assert rules(plan(two_flows), plan(two_flows, "B"), settings=PAPER) == []


@pytest.mark.parametrize("excuse", [{"settings": RESTOWS}, {"sailed": 1}])
def test_only_plans_of_the_second_edition_may_have_paid_restows(excuse):
    overstowed = plan([(a, "010102"), (far, "010104")])
    assert rules(overstowed, **excuse) == []
    assert rules(replace(overstowed, edition=1), **excuse) == ["no_rehandle"]
    heavier = plan([(a, "010102"), (heavy, "010104")], heavier_above=("heavy",))
    assert rules(heavier) == rules(replace(heavier, edition=1), sailed=1) == ["heavier_below"]
    assert rules(heavier, **excuse) == []


def test_a_far_box_over_a_near_one_is_a_rehandle_whatever_is_beneath():
    stack = [(far, "010102"), (a, "010104"), (box("far too", "AD"), "010106")]
    assert rules(plan(stack)) == ["no_rehandle"]


@pytest.mark.parametrize("mark", [{"no_overstow": True}, {"overhang": Overhang(front_cm=1)}])
def test_a_box_that_belongs_on_top_may_be_heavier(mark):
    top = [(a, "030102"), (replace(heavy, **mark), "030104")]
    assert rules(plan(top)) == []
    by_a_kilogram = [(b, "070102"), (box("c", t=10.001), "070104")]
    assert broken(plan(top + by_a_kilogram)) == [("heavier_below", 1)]


def test_a_heavier_box_may_go_on_a_fact():
    stowage = [(a, "010102"), (heavy, "010104"), (b, "070102"), (box("c", t=11), "070104")]
    assert broken(plan(stowage, **marked(settled="a"))) == [("heavier_below", 1_000)]


def test_the_planners_own_order_stands_in_both_stacks_of_a_pair():
    first = plan([(a, "010102"), (heavy, "010104"), (b, "030102"), (c, "070102")])
    for name, found in ("b", []), ("c", ["heavier_below"]):
        others = [(own, str(at)) for own, at in first.placements if own.id != name]
        moved = plan([*others, (box(name), "050202")], after=first, **marked(pinned=name))
        assert rules(first, moved, actions=[Move(name, slot("050202"))]) == found


def test_a_later_bridge_binds_the_boxes_that_this_stage_chose():
    stowage = [(a, "010102"), (b, "010104"), (c, "030102"), (box("d"), "030104")]
    two_high = plan(stowage, **marked(settled="a b"))
    later, both = (Leg("B", max_tiers=1),), (Leg("B", max_tiers=1), Leg("A", max_tiers=1))
    assert rules(two_high, legs=later) == ["leg_tiers"]
    assert rules(two_high, legs=later, settings=RESTOWS) == []
    assert rules(two_high, legs=both, settings=RESTOWS) == ["leg_tiers"] * 2


def test_a_later_legs_weight_binds_unless_only_facts_travel_it():
    stowage, last = [(far, "010102"), (box("too", "AD"), "030102")], (Leg("C", None, 19_999),)
    assert rules(plan(stowage, **marked(settled="far")), legs=last) == ["leg_weight"]
    assert rules(plan(stowage, **marked(settled="far too")), legs=last) == []
    assert rules(plan(stowage), legs=(Leg("C", None, 20_000), Leg("elsewhere", None, 1))) == []


def test_a_port_that_has_sailed_may_own_up_to_a_hard_limit():
    stage = plan([(a, "010102")], status="out-of-limits")
    for sailed in 0, 1:
        (found,) = check_plan(voyage(stage, legs=(Leg("A", None, 1),), sailed=sailed), stage)
        assert found.of_limit == bool(sailed)


def test_cargo_for_beyond_the_route_stays_aboard_and_goes_beneath():
    beyond = replace(a, origin="Upriver", destination="Overseas")
    arrival = {"aboard": (Placement(beyond, slot("010102")),), "bookings": (far,)}
    stage = plan([(beyond, "010102"), (far, "010104")])
    assert rules(stage, legs=(Leg("D", None, 1),), **arrival) == []
    assert rules(plan([(far, "010102")]), **arrival) == ["through_cargo_stays"]


def test_through_cargo_is_lifted_only_for_a_cause():
    first, fault = plan([(a, "010102")]), ["rehandled_listed"]
    shifted = plan([(a, "030102")], "B", rehandled=("a",))
    landed = plan([], "B", ashore=ashore(a))
    for stage in shifted, landed:
        assert rules(first, stage) == fault
        assert rules(first, stage, settings=RESTOWS) == rules(first, stage, sailed=2) == []
        again = replace(stage, stage=1)
        assert rules(first, stage, again) == []
    assert rules(first, replace(shifted, **marked(settled="a"))) == []
    stayed = plan([(a, "010102")], "B")
    on_record = plan([(a, "030102")], "B", after=stayed, rehandled=("a",))
    record = recorded("a", "030102", "lifted", port="B", at="B")
    assert rules(first, stayed, on_record, **record) == []
    changed = plan([], "B", ashore=ashore(replace(a, weight_kg=1)))
    assert rules(first, changed, settings=RESTOWS) == ["through_cargo_stays"]


def test_only_through_cargo_that_is_aboard_can_be_listed_as_rehandled():
    assert rules(plan([(a, "010102")], rehandled=("a",))) == ["rehandled_listed"]
    landed = plan([], "B", ashore=ashore(a), rehandled=("a",))
    assert rules(plan([(a, "010102")]), landed, settings=RESTOWS) == ["rehandled_listed"]


def test_a_box_that_vanishes_from_over_a_discharged_one_is_reported_as_gone():
    first = plan([(box("near", "AB"), "010102"), (a, "010104")])
    assert rules(first, plan([], "B")) == ["through_cargo_stays"]


def test_a_loaded_mark_on_through_cargo_matters_only_where_it_was_put_back():
    first = plan([(a, "010102")])
    for rehandled, found in ((), []), (("a",), ["loaded_stays"]):
        before = plan([(a, "010102")], "B", rehandled=rehandled, **marked(loaded="a"))
        after = plan([(a, "010102")], "B", after=before, rehandled=rehandled)
        assert rules(first, before, after) == found


def test_the_list_follows_cancellations_and_boxes_that_are_added_on_hold():
    first, stopped = plan([(a, "010102"), (b, "030102")]), box("new", on_hold=True)
    without = plan([(a, "010102")], after=first)
    assert rules(first, without, actions=[Cancel(("b",))]) == []
    stowage = [(a, "010102"), (b, "030102")]
    assert rules(first, plan(stowage, after=first), actions=[Cancel(("b",))]) == [
        "every_box_loaded"
    ]
    for listed in stopped, replace(stopped, on_hold=False):
        assert (
            rules(first, plan(stowage, after=first, held=(listed,)), actions=[Add((stopped,))])
            == []
        )
    sails = plan([*stowage, (stopped, "050102")], after=first)
    assert rules(first, sails, actions=[Add((stopped,))]) == ["every_box_loaded"]


@pytest.mark.parametrize("destination", ["A", "Overseas"])
def test_a_booking_cannot_be_aboard_for_a_port_that_is_not_ahead(destination):
    stray = replace(a, destination=destination)
    assert rules(plan([(stray, "010102")])) == ["every_box_loaded"]
    assert rules(plan([], ashore=ashore(stray))) == []


def test_a_position_off_the_ship_is_named_and_breaks_no_other_rule():
    odd = box("x", dangerous="3", overhang=Overhang(left_cm=1))
    other = (box("y", dangerous="5.1"), "010102")
    assert (
        rules(plan([(replace(odd, length_ft=40), "000902"), other]), ship=barge())[0]
        == "slot_exists"
    )
    assert rules(plan([(replace(odd, dangerous=""), "010902"), other])) == ["slot_exists"]


@pytest.mark.parametrize("mark", ["loaded", "pinned"])
def test_a_mark_of_either_stage_makes_a_slot_a_fact(mark):
    stowage, names = [(a, "010104")], {mark: frozenset("a")}
    first = plan(stowage)
    taken_back = [MarkLoaded(("a",), on=False), Pin(("a",), on=False)]
    assert rules(first, plan(stowage, after=first, **names)) == []
    assert rules(replace(first, **names), plan(stowage, after=first), actions=taken_back) == []


@pytest.mark.parametrize("mark", ["loaded", "pinned"])
def test_a_pair_that_held_a_marked_box_keeps_its_order_only_through_a_move_by_hand(mark):
    stowage = [(a, "010102"), (heavy, "010104"), (b, "030102")]
    first = plan([*stowage, (c, "070102")], **{mark: frozenset("b")})
    taken_back = [MarkLoaded(("b",), on=False), Pin(("b",), on=False)]
    after = plan([*stowage, (c, "050102")], after=first)
    assert rules(first, after, actions=[*taken_back, Move("c", slot("050102"))]) == []
    assert rules(first, after, actions=taken_back) == ["heavier_below"]


def test_through_cargo_is_put_back_in_any_order_of_weight():
    first = plan([(heavy, "010102"), (a, "010104")])
    back = plan([(a, "030102"), (heavy, "030104")], "B", rehandled=("a", "heavy"))
    assert rules(first, back, settings=RESTOWS) == []


def test_a_pin_in_a_bay_with_no_partner_excuses_no_other_such_bay():
    stowage = [(a, "010102"), (heavy, "010104"), (b, "050102")]
    lone_bays = replace(SHIP, forty_bays=())
    assert rules(plan(stowage, **marked(pinned="b")), ship=lone_bays) == ["heavier_below"]


def test_a_box_that_is_cancelled_and_booked_again_is_no_longer_held():
    first = plan([], held=(a,))
    again = plan([(a, "010102")], after=first)
    assert rules(first, again, actions=[Cancel(("a",)), Add((a,))]) == []


def test_the_last_port_has_no_leg_to_limit():
    beyond = replace(a, origin="Upriver", destination="Overseas")
    stage, arrival = (
        plan([(beyond, "030102")], rehandled=("a",)),
        (Placement(beyond, slot("010102")),),
    )
    for port, found in ("C", ["leg_weight"]), ("D", []):
        legs = (Leg(port, None, 1),)
        assert rules(stage, aboard=arrival, bookings=(), legs=legs, settings=RESTOWS) == found


def test_a_plan_is_held_against_the_one_before_it_and_never_a_later_ports():
    first, later = plan([(a, "010102")]), plan([(a, "010102")], "B")
    second = plan([(a, "030102")], after=first)
    assert check_plan(voyage(first, second, later), second) == []
    assert check_plan(voyage(first, second, later), later, previous=first) == []
    assert check_plan(voyage(first, second, later), later) != []
