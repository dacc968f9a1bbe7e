"""A ship that arrives loaded, calls at a port twice, or changes her route and her lists."""

import json
from dataclasses import replace

import pytest
from hull_kit import box_ship
from voyage_kit import box, counted, planned, ship, slots, voyage

from solver.checking import check_plans, disclaimers
from solver.domain import (
    Add,
    Event,
    Hold,
    InputError,
    Leg,
    MarkLoaded,
    Placement,
    Remove,
    Slot,
    arrival_from,
    call_port,
    disturbed,
    name_calls,
    pair_of_calls,
)
from solver.planning import fewest_restows, plan_voyage
from solver.storage import read_voyage_file, voyage_file
from solver.writing import plan_json, read_plan_json


def at(position, name, to, tonnes=10, origin="Sea", **extras):
    slot = Slot(int(position[:2]), int(position[2:4]), int(position[4:]))
    return Placement(box(name, (origin, to), tonnes, 20 if slot.bay % 2 else 40, **extras), slot)


def arriving(vessel, ports, aboard, boxes=(), **settings):
    return plan_voyage(voyage(vessel, ports, boxes, **settings).with_arrival(aboard))


def then(trip, port, *actions):
    return plan_voyage(trip.with_event(Event(port, actions)))


@pytest.mark.parametrize("rules", ["practical", "paper"])
@pytest.mark.parametrize("vessel", [ship(4, 3, 3), box_ship(4, 3, 3)], ids=["plain", "hull"])
def test_boxes_keep_their_slots_whatever_rules_the_stow_breaks(vessel, rules):
    aboard = [
        *(at("020102", "long", "C"), at("010104", "on-long", "C")),
        *(at("050202", "cube", "C", size_type="25G1"), at("060204", "uneven", "C")),
        *(at("010206", "floating", "C", reefer=True), at("040002", "unpaired", "Beyond")),
    ]
    trip = arriving(vessel, "ABC", aboard, [box("x", "AB", 9), box("y", "BC", 9)], rules=rules)
    for plan in trip.plans:
        assert slots(plan).items() >= {b.id: slot for b, slot in aboard}.items()
        assert (plan.planned, plan.rehandled) == (True, ())
    notes = " ".join(note.text() for note in disclaimers(trip))
    assert all(name in notes for name in ("on-long", "uneven", "floating", "unpaired"))


def test_an_overweight_stack_stands_is_owned_up_to_and_can_be_cured():
    aboard = [at("010102", "a", "B", 30), at("010104", "b", "B", 30)]
    trip = arriving(ship(1, 2, 3, stack=50), "AB", aboard, [box("x", "AB", 5)])
    [plan] = trip.plans
    assert (plan.status, slots(plan)["x"].row) == ("out-of-limits", 2)
    assert "weighs 60 t, and its limit is 50 t" in plan.cause.text()
    trip = plan_voyage(trip.with_event(fewest_restows(trip, "A")))
    assert (trip.complete, trip.plans[-1].rehandled) == (True, ("b",))


def test_overstows_are_restows_at_the_call_that_digs_for_a_box():
    aboard = [
        *(at("010102", "first", "A"), at("030102", "beside", "D"), at("020104", "over1", "D")),
        *(at("010202", "second", "B"), at("010204", "over2", "C"), at("010206", "over3", "D")),
        *(at("050102", "last", "D"), at("050104", "over4", "Beyond")),
    ]
    trip = arriving(ship(4, 2, 3), "ABCD", aboard)
    assert [{*plan.rehandled} for plan in trip.plans] == [{"over1"}, {"over2", "over3"}, set()]
    assert {(b.id, b.origin) for b, _ in trip.plans[0].forecast} == {("over2", "B"), ("over3", "B")}
    assert trip.complete and check_plans(trip) == []
    document = json.loads(plan_json(trip))
    assert document["stages"][0]["rehandled"] == ["over1"]
    assert document["rehandled_at_last_call"] == ["over4"]
    assert check_plans(read_plan_json(plan_json(trip), "plan.json")) == []
    assert read_voyage_file(voyage_file(trip, "Trip"), "trip.json")[1] == trip
    document["stages"][1]["rehandled"] = []
    assert check_plans(read_plan_json(json.dumps(document).encode(), "plan.json"))


def test_a_box_that_is_put_back_can_be_marked_and_then_stays():
    trip = arriving(ship(2, 2, 2), "AB", [at("010102", "off", "A"), at("010104", "over", "B")])
    was = slots(trip.plans[0])
    trip = then(trip, "A", MarkLoaded(("over",)))
    plan = plan_voyage(trip.with_setup(replace(trip.settings, stow="low"), ())).plans[-1]
    assert (slots(plan), plan.loaded, plan.rehandled) == (was, {"over"}, ("over",))


def test_a_lifted_box_with_no_slot_to_go_back_to_is_ashore_with_its_reason():
    aboard = [at("010002", "off", "A"), at("010004", "cold", "C", reefer=True)]
    first, second = arriving(ship(1, 1, 2), "ABC", aboard).plans
    assert ([b.id for b in first.landed], second.placements) == (["cold"], ())
    assert "plug" in first.ashore[0].reason.text()


def test_a_box_with_several_forecast_slots_is_disturbed_once_for_each():
    one, two = at("010102", "x", "D", origin="B"), at("030102", "x", "D", origin="C")
    plan = planned(ship(1, 1, 1), "AB", []).plans[0]
    before = replace(plan, forecast=(one, two))
    assert disturbed(before, before) == []
    after = replace(plan, forecast=(one, two._replace(slot=Slot(3, 2, 2))))
    assert disturbed(before, after) == [(two.box, two.slot, Slot(3, 2, 2))]


def test_every_impossible_position_is_named():
    aboard = [at("010182", "deck", "B"), at("010102", "a", "B"), at("020102", "b", "B")]
    aboard.append(Placement(box("long", "XB", 9, 40), Slot(3, 2, 2)))
    with pytest.raises(InputError) as refusal:
        arriving(ship(2, 2, 2), "AB", aboard)
    deck, shared, long = (problem.text() for problem in refusal.value.problems)
    assert ("010182" in deck, "where a is" in shared, "even bay" in long) == (True,) * 3


def test_an_earlier_voyages_last_state_is_the_next_ones_arrival():
    first = arriving(ship(2, 2, 2), "AB", [at("010102", "on", "Z")], counted("AB", 7))
    [local] = first.bookings
    assert [b.id for b, _ in arrival_from(first, "C")] == ["on"]
    second = arriving(
        first.vessel, "BAZ", arrival_from(first), [replace(local, origin="B", destination="A")]
    )
    assert len(second.box_ids) == 3
    assert [b.origin for b, _ in second.arrival] == ["Sea", "A#0"]
    assert slots(second.plans[1]) == {"on": Slot(1, 1, 2)}
    with pytest.raises(InputError, match="no last state"):
        arrival_from(replace(first, plans=()))


def test_calls_are_named_and_paired():
    calls = name_calls("ABCBA")
    assert calls == name_calls(calls) == ("A", "B", "C", "B#2", "A#2")
    assert [*map(call_port, calls)] == [*"ABCBA"]
    flows = ["AB", "BA", "CB", "AA", ("B#1", "A"), ("A", "B#2"), "CC"]
    assert [pair_of_calls(calls, *flow) for flow in flows] == [
        *(("A", "B"), ("B#2", "A#2"), ("C", "B#2"), ("A", "A#2"), ("B", "A#2"), ("A", "B#2"), None)
    ]


def test_a_round_trip_is_one_voyage():
    boxes = [box("out", "AB", 9), box("home", "BA", 9), box("early", ("B#1", "A"), 9)]
    trip = planned(ship(2, 2, 2), "ABCBA", boxes, ("B#2", Add((box("late", "BA", 9),))))
    aboard = [{"out"}, {"early"}, {"early"}, {"early", "home", "late"}]
    assert [{*slots(plan)} for plan in trip.departures] == aboard
    assert read_voyage_file(voyage_file(trip, "Trip"), "trip.json")[1] == trip
    stated = read_plan_json(plan_json(trip), "plan.json")
    assert (stated.bookings, check_plans(stated)) == (trip.bookings, [])


@pytest.fixture(scope="module")
def under_way():
    """Has left A with boxes for C and D. At B one box is held, and another is loaded."""
    boxes = [box(name, name[:2].upper(), 9) for name in ("ac", "ad", "bd1", "bd2", "cd1", "cd2")]
    events = ("B", Hold(("bd1",))), ("B", MarkLoaded(("bd2",))), ("C", Hold(("cd1",)))
    legs = [Leg("C", max_tiers=2)]
    return replace(planned(ship(2, 2, 3), "ABCD", boxes, *events, legs=legs), sailed=1)


def test_a_dropped_calls_boxes_go_where_the_caller_says(under_way):
    must_sail_ashore = under_way.stranded_by("ABD")
    assert {flow: len(boxes) for flow, boxes in must_sail_ashore.items()} == {
        ("A", "C"): 1,
        ("C", "D"): 2,
    }
    trip = plan_voyage(
        under_way.with_calls("ABD", {("A", "C"): ("A", "D"), ("C", "D"): ("B", "D")})
    )
    plan = trip.last_plan("B")
    assert ({b.id for b in plan.held}, plan.loaded) == ({"bd1", "cd1"}, {"bd2"})
    assert slots(plan).items() > slots(under_way.last_plan("B")).items()
    assert (trip.legs, check_plans(trip)) == ((Leg("B", max_tiers=2),), [])
    cancelled = under_way.with_calls("ABD", {("A", "C"): ("A", "B"), ("C", "D"): None})
    assert {*slots(plan_voyage(cancelled).last_plan("B"))} == {"ad", "bd2"}


@pytest.mark.parametrize(
    ("route", "instead", "problem"),
    [
        ("ABD", {}, "doesn't carry 2 boxes from C to D"),
        ("ABD", {("A", "C"): None, ("C", "D"): None}, "aboard already"),
        ("ACD", {("B", "D"): ("C", "D")}, "aboard already"),
        ("ABD", {("A", "C"): ("A", "D"), ("C", "D"): ("A", "D")}, "can't go from A to D"),
        ("BACD", {}, "has sailed from A"),
    ],
)
def test_a_change_of_calls_that_would_lose_something_is_refused(under_way, route, instead, problem):
    with pytest.raises(InputError, match=problem):
        under_way.with_calls(route, instead)


def test_an_added_call_disturbs_nothing_and_keeps_the_rivers_limits(under_way):
    trip = plan_voyage(under_way.with_calls("ABCBD"))
    assert trip.ports == ("A", "B", "C", "B#2", "D")
    assert trip.legs == (Leg("C", max_tiers=2), Leg("B#2", max_tiers=2))
    assert [slots(p) for p in trip.departures[:3]] == [slots(p) for p in under_way.departures]


def test_calls_in_another_order_turn_a_loaded_stack_into_a_restow():
    trip = planned(ship(1, 1, 2), "ABC", [box("near", "AB", 7), box("far", "AC", 9)])
    trip = plan_voyage(then(trip, "A", MarkLoaded(("near",))).with_calls("ACB"))
    assert (trip.last_plan("A").restows, trip.last_plan("C").rehandled) == ((), ("near",))


def test_a_list_is_added_to_or_replaced():
    trip = planned(ship(2, 2, 2), "AB", [box("a", "AB", 9), *counted("AB", 7, 7)])
    twin = trip.bookings[-1]
    more = plan_voyage(trip.with_list("A", [box("b", "AB", 5), twin]))
    assert (len(more.box_ids), more.events) == (5, ())
    assert slots(more.plans[0]).items() > slots(trip.plans[0]).items()
    fewer = trip.with_list("A", [box("a", "AB", 8), replace(twin, id="BOX-1")], replacing=True)
    assert fewer.bookings == (box("a", "AB", 8), trip.bookings[1])
    with pytest.raises(InputError, match="already on this voyage"):
        plan_voyage(trip.with_list("A", [box("a", "AB", 9)]))


@pytest.mark.parametrize("by_event", [False, True])
def test_a_hold_ends_only_when_the_new_list_says_released(by_event):
    boxes = [box(name, "AB", 9, on_hold=not by_event) for name in ("silent", "absent", "freed")]
    events = [("A", Hold(("silent", "absent", "freed")))] * by_event
    trip = planned(ship(2, 2, 2), "AB", boxes, *events)
    new = [box("silent", "AB", 10), box("freed", "AB", 9, customs="released")]
    plan = plan_voyage(trip.with_list("A", new, replacing=True)).plans[-1]
    assert {b.id: b.weight_kg for b in plan.held} == {"silent": 10_000, "absent": 9_000}
    assert [b.id for b in plan.booked] == ["freed"]


def test_a_new_list_keeps_the_loaded_ones_of_like_boxes():
    trip = planned(ship(1, 1, 3), "AB", counted("AB", 7, 7, 7), ("A", Remove("B", 1)))
    bottom = min(slots(trip.plans[-1]).items(), key=lambda item: item[1])[0]
    trip = then(trip, "A", MarkLoaded((bottom,)))
    plan = plan_voyage(trip.with_list("A", counted("AB", 7), replacing=True)).plans[-1]
    assert ([*slots(plan)], plan.loaded) == ([bottom], {bottom})


def test_the_way_back_takes_the_limits_of_the_way_out():
    legs = [Leg("A", max_tiers=2), Leg("B", max_tiers=3, max_cargo_kg=50_000)]
    trip = voyage(ship(2, 2, 4), ["A", "B", "C/West"], [box("one", "AB", 10)], legs=legs)

    def limits(*more):
        longer = trip.with_calls([*trip.ports, *more])
        return [(leg.max_tiers, leg.max_cargo_kg) for leg in map(longer.leg, longer.ports[2:-1])]

    assert limits("B", "A") == [(3, 50_000), (2, None)]
    assert limits("New", "A") == [(2, 50_000)] * 2
    assert limits("C/East", "B") == [(None, None), (3, 50_000)]
    assert limits("Beyond") == [(None, None)]
