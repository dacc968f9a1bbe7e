"""Re-plans change as few slots as can be, and first plans expect customs."""

from dataclasses import replace

import pytest
from hull_kit import box_ship
from voyage_kit import box, planned, ship, slots

from benchmarks.river_voyages import stored_voyage
from solver.domain import Add, Event, Hold, Release, Settings, disturbed
from solver.planning import expected_slot_changes, hold_costs, next_plan, plan_voyage

TOWER = [box(f"t{t}", "AB", t) for t in (10, 15, 20, 25)]


@pytest.fixture(scope="module")
def river():
    return plan_voyage(replace(stored_voyage("Canal86-shoal"), events=()))


def test_the_top_box_fills_a_hole_and_a_released_box_goes_on_top():
    events = ("A", Hold(("t25",))), ("A", Release(("t25",)))
    first, held, released = planned(ship(1, 1, 4), "AB", TOWER, *events).plans
    assert (slots(held)["t10"], slots(released)["t25"].level) == (slots(first)["t25"], 4)
    assert [(p.status, p.reslotted, p.moved) for p in (held, released)] == [
        ("optimal", 1, 0),
        ("optimal", 0, 0),
    ]
    assert (held.heavier_above, set(released.heavier_above)) == (("t20",), {"t20", "t25"})


def test_the_paper_rules_keep_heavier_below_and_count_what_that_costs():
    plan = planned(ship(1, 1, 4), "AB", TOWER, ("A", Hold(("t25",))), rules="paper").plans[1]
    assert (plan.reslotted, plan.moved, plan.heavier_above) == (3, 0, ())


def test_a_new_box_takes_the_slot_of_a_held_one():
    event = "A", Hold(("t20",)), Add((box("new", "AB", 5),))
    first, plan = planned(ship(1, 1, 4), "AB", TOWER, event).plans
    assert (plan.reslotted, slots(plan)["new"]) == (0, slots(first)["t20"])


def test_a_hole_beneath_forties_is_never_filled_with_a_box_of_another_height():
    bed = [box(name, "AB", 20, size_type="22G1") for name in ("a", "b", "spare")]
    boxes = [
        *bed,
        box("tall", "AB", 5, size_type="25G1"),
        *(box(f"l{n}", "AB", 9, 40) for n in "12"),
    ]
    trip = planned(ship(3, 1, 3), "AB", boxes)
    under = next(name for name, slot in slots(trip.plans[0]).items() if slot.bay == 1)
    plan = next_plan(trip.with_event(Event("A", (Hold((under,)),))))
    # The tall 20 on top would tip the 40s, and the one that fits is beneath it.
    assert (plan.complete, plan.reslotted, slots(plan)["tall"].bay) == (True, 2, 5)


def test_later_ports_follow_the_forecast(river):
    foreseen = {box.id: slot for box, slot in river.plans[0].forecast}
    later = {
        b.id: s for plan in river.plans[1:] for b, s in plan.placements if b.origin == plan.port
    }
    assert later == foreseen


def test_a_change_lists_just_the_later_slots_that_it_disturbs(river):
    first = river.plans[0]
    held = tuple(box.id for box, _ in first.placements if box.destination == river.ports[-1])[:3]
    changed = plan_voyage(river.with_event(Event(first.port, (Hold(held),))))
    old, new = (
        {b.id: s for p in v.departures[1:] for b, s in p.placements if b.origin == p.port}
        for v in (river, changed)
    )
    listed = {shift.box.id for shift in disturbed(first, changed.plans[1])}
    assert listed == {name for name in old if old[name] != new[name]}
    assert len(listed) <= 0.15 * len(old)


def test_events_give_the_same_plans_entered_one_by_one_as_all_at_once(river):
    whole, stepwise = stored_voyage("Canal86-shoal"), river
    for event in whole.events:
        stepwise = plan_voyage(stepwise.with_event(event))
    assert [p.placements for p in stepwise.plans] == [
        p.placements for p in plan_voyage(whole).plans
    ]


@pytest.mark.parametrize(
    "mark", [{"inspection_risk": 0.4}, {"customs": "pending"}, {"customs": "inspection"}]
)
def test_a_risky_box_goes_on_top_near_the_centreline(mark):
    boxes = [box(f"b{n}", "AB", 12) for n in range(23)] + [box("risky", "AB", 16, **mark)]
    trip = planned(box_ship(light=250, max_trim_bow_m=0.3), "AB", boxes)
    slot = slots(trip.plans[0])["risky"]
    assert slot.row == 0
    assert slot._replace(tier=slot.tier + 2) not in slots(trip.plans[0]).values()
    assert hold_costs(trip, trip.plans[0])["risky"] == 0


def test_the_default_risks_can_be_set():
    foreign = box("x", "AB", 7, foreign=True)
    risks = [
        Settings(risk_foreign=0.2).risk(replace(foreign, **c))
        for c in ({}, {"customs": "released"}, {"inspection_risk": 0.0})
    ]
    assert risks == [0.2, 0.0, 0.0]


def test_risk_costs_no_box_its_place():
    boxes = [box(f"b{n}", "AB", 10, inspection_risk=0.9) for n in range(36)]
    assert planned(box_ship(light=300), "AB", boxes).complete


def test_room_is_kept_for_a_box_that_is_held_from_the_start():
    # Fewest stacks alone would put a near box on each far one, and leave the held box no top.
    boxes = [box("far", "AC", 20), box("n1", "AB", 10), box("n2", "AB", 10)]
    held = box("held", "AC", 15, on_hold=True)
    plan = planned(ship(1, 2, 2), "ABC", [*boxes, held], ("A", Release(("held",)))).plans[1]
    assert (plan.complete, plan.reslotted) == (True, 0)


def test_each_boxs_cost_is_what_its_hold_would_change():
    boxes = [replace(b, inspection_risk=0.25) for b in TOWER]
    trip = planned(ship(1, 1, 4), "AB", boxes)
    costs = hold_costs(trip, trip.plans[0])
    assert costs == {"t10": 0, "t15": 1, "t20": 1, "t25": 1}
    assert expected_slot_changes(trip, trip.plans[0]) == 0.75


def test_a_hold_that_no_plan_survives_has_no_cost():
    trip = planned(ship(1, 2, 1, across=5), "AB", [box("a", "AB", 20), box("b", "AB", 20)])
    assert hold_costs(trip, trip.plans[0]) == {"a": None, "b": None}


def test_no_slots_are_changed_for_a_small_gain_on_a_limit_that_stays_broken():
    boxes = [box("big", "AC", 30), box("near", "AB", 30), box("a", "BC", 3), box("b", "BC", 2)]
    trip = planned(ship(1, 2, 2, across=5), "ABC", [*boxes, box("mate", "BC", 29)])
    plan = plan_voyage(trip.with_event(Event("B", (Hold(("mate",)),)))).plans[-1]
    assert (plan.status, plan.ashore, plan.reslotted) == ("out-of-limits", (), 1)
