"""On tiny ships, try every stowage, judge each with the checker alone, and compare the best."""

from dataclasses import replace
from random import Random

import pytest
from hull_kit import box_ship
from voyage_kit import box, random_box, random_ship, voyage

from benchmarks.enumeration import best_by_enumeration, merit
from solver.domain import Add, Hold
from solver.planning import plan_voyage


def compare(trip):
    trip, previous = plan_voyage(trip), None
    for plan in trip.plans_at("A"):
        yield plan, merit(trip, plan, previous), best_by_enumeration(trip, plan, previous)
        previous = plan


def tiny_voyage(seed):
    rng = Random(seed)
    vessel = random_ship(rng, most_bays=3, most_rows=2, most_tiers=3)
    boxes = [replace(random_box(rng, f"N{n}", "ABC", 0), on_hold=False) for n in range(6)]
    boxes = [replace(b, size_type=f"{b.teu * 2}{rng.choice('2225')}G1") for b in boxes]
    return voyage(vessel, "ABC", boxes[:5], ("A", Hold((boxes[0].id,)), Add((boxes[5],))))


@pytest.mark.parametrize("seed", range(30))
def test_practical_plans_are_the_best_there_are(seed):
    for plan, ours, best in compare(tiny_voyage(seed)):
        assert ours[:3] == best[:3]
        if plan.complete and not ours.later_broken:
            assert (plan.status, ours) == ("optimal", best)


def tiny_hull_voyage(seed):
    rng = Random(seed)
    vessel = box_ship(2, 2, 2, light=130, beam=7.5, max_kg=rng.choice([1.7, 2.5]), max_list_deg=2.0)
    boxes = [
        box(f"N{n}", "A" + rng.choice("BC"), rng.randint(3, 24), 40 if long else 20, size_type=size)
        for n in range(6)
        for long in [rng.random() < 0.25]
        for size in [f"{4 if long else 2}{rng.choice('2225')}G1"]
    ]
    return voyage(vessel, "ABC", boxes[:5], ("A", Hold((boxes[0].id,)), Add((boxes[5],))))


@pytest.mark.parametrize("seed", range(12))
def test_plans_with_a_hull_are_the_best_there_are(seed):
    for plan, ours, best in compare(tiny_hull_voyage(seed)):
        assert ours[:3] == best[:3]
        if plan.complete and not ours.later_broken:
            assert ours == best
