"""A voyage under way takes its ship's corrected data, and keeps its facts."""

from dataclasses import replace

import pytest
from hull_kit import box_ship
from voyage_kit import box, planned, ship, slots

from solver.checking import check_plans, disclaimers, hidden_violations, loading_condition
from solver.domain import Event, Hold, InputError, Leg, Tank, TankContent
from solver.planning import loaded_up_to, plan_voyage
from solver.storage import read_voyage_file, voyage_file
from solver.writing import plan_json, read_plan_json

PONTOON = replace(box_ship(), plugs=1, allows_45=True)


def corrected(vessel=PONTOON, **hull):
    return replace(vessel, hull=replace(vessel.hull, **hull))


@pytest.fixture(scope="module")
def under_way():
    """Sailed from A. At B a box is held, and four are loaded."""
    boxes = [
        box("cold", "AC", 12, reefer=True),
        box("long", "AC", 20, 45),
        *(box(f"a{n}", "AB", 10 + n) for n in range(6)),
        *(box(f"b{n}", "BC", 10 + n) for n in range(10)),
    ]
    trip = replace(planned(PONTOON, "ABC", boxes), sailed=1)
    trip = plan_voyage(trip.with_event(Event("B", (Hold(("b9",)),))))
    return plan_voyage(trip.with_event(loaded_up_to(trip, "B", 4)))


@pytest.mark.parametrize(
    "vessel",
    [
        corrected(light_t=165.0, light_kg_m=1.5),
        replace(PONTOON, plugs=0, allows_45=False),
        replace(PONTOON, hull=None, fore_aft_limit_kg=90_000, port_starboard_limit_kg=90_000),
        replace(PONTOON, forty_bays=(4,)),
        replace(PONTOON, stack_weight_kg=11_000),
        corrected(max_draught_m=0.5),
        box_ship(bays=6, tiers=4),
    ],
)
def test_facts_outlast_any_correction(under_way, vessel):
    waiting = under_way.with_vessel(vessel)
    assert read_voyage_file(voyage_file(waiting, "Day"), "day.json")[1].vessel == vessel
    trip = plan_voyage(waiting)
    was, now = under_way.last_plan("B"), trip.last_plan("B")
    assert slots(trip.last_plan("A")) == slots(under_way.last_plan("A"))
    assert (now.loaded, now.held, now.restows) == (was.loaded, was.held, ())
    assert all(slots(now)[name] == slots(was)[name] for name in was.loaded)
    assert read_voyage_file(voyage_file(trip, "Day"), "day.json")[1] == trip
    stated = read_plan_json(plan_json(trip), "plan.json")
    assert [found for plan in stated.plans for found in hidden_violations(stated, plan)] == []


def test_a_small_correction_changes_the_figures_and_no_slot(under_way):
    trip = plan_voyage(under_way.with_vessel(corrected(light_t=160.0)))
    assert [*map(slots, trip.departures)] == [*map(slots, under_way.departures)]
    before, after = (loading_condition(v, v.last_plan("B")) for v in (under_way, trip))
    assert after.displacement_t == pytest.approx(before.displacement_t + 10)


def test_what_has_sailed_is_judged_by_the_new_figures_each_time(under_way):
    shallow = plan_voyage(under_way.with_vessel(corrected(max_draught_m=0.5)))
    assert shallow.last_plan("A").status == "out-of-limits"
    shallower = plan_voyage(shallow.with_vessel(corrected(max_draught_m=0.4)))
    assert "0.40 m" in shallower.last_plan("A").cause.text()
    assert check_plans(plan_voyage(shallower.with_vessel(PONTOON))) == []


def test_a_reefer_that_sailed_without_a_plug_is_named(under_way):
    trip = plan_voyage(under_way.with_vessel(replace(PONTOON, plugs=0)))
    assert any("cold" in note.text() for note in disclaimers(trip))


def test_a_ship_that_lacks_a_sailed_slot_is_refused(under_way):
    with pytest.raises(InputError, match=r"sailed from A in slot \d{6}, which this ship doesn't"):
        under_way.with_vessel(box_ship(bays=2))


def test_a_legs_ballast_is_never_dropped_with_its_tank():
    tanked = corrected(tanks=(Tank("Peak", 20, 18, 0.3),))
    legs = [Leg("A", tanks=(TankContent("Peak", 10),))]
    trip = planned(tanked, "AB", [box("one", "AB", 10)], legs=legs)
    with pytest.raises(InputError, match="no such tank"):
        plan_voyage(trip.with_vessel(PONTOON))


def test_a_first_hull_brings_a_compact_stow_within_its_limits():
    boxes = [box(f"n{n}", "AB", 20) for n in range(9)]
    trip = plan_voyage(planned(ship(4, 3, 3), "AB", boxes).with_vessel(box_ship(max_kg=2.6)))
    assert trip.complete
    assert loading_condition(trip, trip.plans[0]).kg_m <= 2.6


def test_a_smaller_ship_takes_what_is_not_loaded_yet():
    boxes = [box(f"n{n}", flow, 10, 40) for n, flow in enumerate(["AC", "AC", "BC", "BC"])]
    assert plan_voyage(planned(ship(8, 2, 1), "ABC", boxes).with_vessel(ship(4, 1, 2))).complete
