"""Paid restows through the public planner."""

from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.restows import as_voyage, generated, read_instances
from solver import plan_voyage
from solver.checking import check_plan
from solver.domain import (
    Add,
    Box,
    Event,
    Hold,
    Leg,
    Placement,
    Settings,
    Slot,
    Vessel,
    Voyage,
)
from solver.mip import Clock
from solver.planning import loaded_up_to
from solver.planning.restows import choosing
from solver.planning.step import _first_planner
from solver.reading import load_vessel
from solver.search import Engine
from solver.search.restowing import BeamParams, Stay, fewest_restows
from solver.search.restowing.problem import count_restows

PUBLIC = Path(__file__).parents[3] / "shared" / "public" / "restows"
PAID = Settings(restows=True)


def ship(bays, rows, tiers, across_t=999, **details):
    return Vessel("Ship", bays, rows, tiers, 200_000, 999_000, 1000 * across_t, **details)


def boxes(*flows):
    """Make boxes from words such as "AC" or "AC40", each named by its flow and its place."""
    return tuple(
        Box(f"{word[:2]}{at}", word[0], word[1], 10_000, int(word[2:] or 20))
        for at, word in enumerate(flows)
    )


def aboard(destination, *slots, t=10, ft=20):
    return tuple(
        Placement(Box(f"T{bay}{row}{tier}", "X", destination, 1000 * t, ft), Slot(bay, row, tier))
        for bay, row, tier in slots
    )


def planned(vessel, ports, bookings, **details):
    """Plan without restows and with them."""
    voyage = Voyage(vessel, tuple(ports), bookings, **details)
    return plan_voyage(voyage), plan_voyage(replace(voyage, settings=PAID))


def ashore(voyage):
    return sum(len(plan.ashore) for plan in voyage.departures)


def restows(voyage):
    return {plan.port: len(plan.rehandled) for plan in voyage.departures if plan.rehandled}


def test_they_are_off_by_default_and_let_a_box_sail():
    off, on = planned(ship(1, 1, 2), "ABCD", boxes("AC", "BD"))
    assert (ashore(off), restows(off)) == (1, {})
    assert on.complete and sum(restows(on).values()) == 1
    assert "optimal" not in {plan.status for plan in on.plans[:2]}


def test_none_is_made_where_every_box_sails_without():
    off, on = planned(ship(2, 2, 2), "ABCD", boxes("AC", "AD40", "BD", "BC"))
    assert off.complete
    assert [plan.placements for plan in on.plans] == [plan.placements for plan in off.plans]


def test_none_is_made_where_no_more_would_sail():
    off, on = planned(ship(2, 1, 2), "ABCD", boxes("AC", "AC", "AC40", "BD", "BD45"))
    assert (ashore(on), restows(on)) == (ashore(off), {})


def test_the_voyage_makes_just_the_restows_that_the_search_found():
    for seed in range(3):
        problem = generated(10, 5, 2, seed)
        voyage, trips = (
            plan_voyage(as_voyage(problem)),
            fewest_restows(problem, Clock(60), BeamParams()),
        )
        assert voyage.complete and sum(restows(voyage).values()) == count_restows(trips) > 0


def test_a_later_ports_twenties_go_beneath_a_forty():
    cargo = boxes("AC40", "BC", "BC")
    off, on = planned(ship(2, 1, 2), "ABC", cargo)
    assert (ashore(off), ashore(on), restows(on)) == (2, 0, {"B": 1})
    assert dict(on.departures[1].placements)[cargo[0]] == Slot(2, 0, 4)


def test_a_box_that_is_lifted_on_the_way_may_stand_on_a_lighter_one():
    light, heavy, *others = boxes("AC", "AC", "AB", "AB")
    cargo = (replace(light, weight_kg=5_000), heavy, *others)
    voyage = Voyage(ship(2, 1, 2), tuple("ABC"), cargo, settings=PAID)
    attempt, start = _first_planner(voyage, "A", None, Engine(), Clock(60))
    slots = Slot(1, 0, 2), Slot(1, 0, 4), Slot(3, 0, 2), Slot(3, 0, 4), Slot(3, 0, 2)
    forecast = tuple(map(Placement, (*cargo, replace(heavy, origin="B")), slots))
    plan = attempt.plan(replace(start, forecast=forecast, splits={heavy.id: ("B",)}))
    assert plan.heavier_above == (heavy.id,) and not check_plan(voyage, plan)


def test_the_engines_plan_stands_where_the_beam_needs_a_restow_and_it_needs_none(monkeypatch):
    wasteful = [[Stay(0, 1, 0, 1), Stay(1, 2, 1, 1)], [Stay(0, 1, 1, 1)]]
    monkeypatch.setattr(choosing, "fewest_restows", lambda *_: wasteful)
    _, on = planned(ship(1, 2, 1), "ABC", boxes("AC", "AB"))
    assert on.complete and restows(on) == {}


def test_a_reefer_gets_the_plug_that_through_cargo_stands_at():
    cargo = (replace(*boxes("AC"), reefer=True),)
    off, on = planned(ship(1, 1, 2, plugs=1), "ABC", cargo, aboard=aboard("C", (1, 0, 2)))
    assert (ashore(off), ashore(on), restows(on)) == (1, 0, {"A": 1})


def test_through_cargo_comes_down_for_a_bridge():
    tower = aboard("C", (1, 1, 2), (1, 1, 4), (1, 1, 6)) + aboard("B", (1, 2, 2), (1, 2, 4))
    legs = (Leg("B", max_tiers=2),)
    off, on = planned(ship(1, 2, 3), "ABC", (), aboard=tower, legs=legs)
    assert [plan.within_limits for plan in off.plans] == [True, False]
    assert on.complete and restows(on) == {"B": 1}


def test_a_box_rides_high_as_far_as_the_bridge():
    cargo, legs = boxes("AC", "AC", "AC", "AB"), (Leg("B", max_tiers=1),)
    stuck = aboard("B", (1, 0, 2), (3, 0, 2))
    off, on = planned(ship(3, 1, 2), "ABC", cargo, aboard=stuck, legs=legs)
    assert ashore(off) and on.complete and sum(restows(on).values()) == 2


def test_through_cargo_is_shifted_across_to_balance_the_ship():
    lopsided = aboard("B", *((bay, 1, tier) for bay in (1, 3) for tier in (2, 4)))
    off, on = planned(ship(2, 2, 2, across_t=20), "AB", (), aboard=lopsided)
    assert not off.plans[0].within_limits
    assert on.complete and restows(on) == {"A": 1}


def test_through_cargo_is_shifted_to_cure_a_hulls_list_and_trim():
    level = aboard("B", *((bay, row, 2) for bay in (6, 10, 14, 18) for row in (1, 2)), t=25, ft=40)
    heel = aboard("B", (10, 1, 4), (14, 1, 4), t=28, ft=40)
    off, on = planned(load_vessel("Canal86"), "AB", (), aboard=level + heel)
    assert not off.plans[0].within_limits
    assert on.complete and restows(on) == {"A": 2}  # one rights her, and the trim takes both


def test_a_late_box_brings_a_restow_and_a_hold_takes_it_away():
    early, late = boxes("AC40", "BC"), Box("late", "B", "C", 10_000)
    _, on = planned(ship(2, 1, 2), "ABC", (early[0],))
    on = plan_voyage(on.with_event(Event("B", (Add((early[1], late)),))))
    assert on.complete and restows(on) == {"B": 1}
    on = plan_voyage(on.with_event(Event("B", (Hold((early[1].id, late.id)),))))
    assert on.complete and restows(on) == {}


def test_a_hold_drops_a_later_restow_only_if_it_is_no_longer_needed():
    cargo = boxes("AC", "AB", "BD")
    _, on = planned(ship(1, 1, 2), "ABCD", cargo)
    for held, left in (cargo[1], 1), (cargo[0], 0):
        after = plan_voyage(on.with_event(Event("A", (Hold((held.id,)),))))
        assert after.complete and sum(restows(after).values()) == left


def test_a_loaded_box_is_never_lifted_at_its_own_call():
    _, on = planned(ship(2, 1, 2), "AB", boxes("AB40"))
    on = plan_voyage(on.with_event(loaded_up_to(on, "A", 1)))
    on = plan_voyage(on.with_event(Event("A", (Add(boxes("AB", "AB", "AB")[1:]),))))
    assert ashore(on) == 2 and on.plans[-1].placements == on.plans[0].placements


@pytest.mark.skipif(not PUBLIC.exists(), reason="the published instances are not here")
def test_published_instances_get_their_proven_least():
    narrow = [x for x in read_instances(PUBLIC) if len(x.problem.heights) == 2]
    assert narrow
    for _, problem, least in narrow[::2]:
        voyage = plan_voyage(as_voyage(problem))
        assert voyage.complete and sum(restows(voyage).values()) == least
