"""The loop over ports and stages: edits, seeds, the destroy steps, time limits and cancelling."""

import math
from dataclasses import replace
from itertools import count
from random import Random

import pytest
from voyage_kit import box, counted, planned, ship, voyage

from benchmarks.voyages import stored_cases
from solver.domain import Add, Cancelled, Event, Hold, InputError, Remove, Settings
from solver.mip import Clock, scip
from solver.planning import Watch, next_plan, plan_voyage, random_inspection, stage_planner
from solver.search import destroy


def case(name="S1L1C65", **settings):
    return replace(stored_cases()[name], settings=Settings(**settings))


def layouts(trip):
    return [plan.placements for plan in trip.plans]


@pytest.mark.parametrize("rules", ["paper", "practical"])
def test_the_same_seed_gives_the_same_plans(rules):
    once, again = (plan_voyage(case(method="ma-random", rules=rules, seed=3)) for _ in range(2))
    assert layouts(once) == layouts(again)


def test_an_injected_event_keeps_earlier_stages_and_replans_later_ones():
    trip = plan_voyage(case())
    event = Event("Yichang", (Add(tuple(counted(("Yichang", "Wuhan"), 7))),))
    changed = plan_voyage(trip.with_event(event, 2))
    assert all(a is b for a, b in zip(trip.plans[:8], changed.plans, strict=False))
    assert len(changed.plans) == len(trip.plans) + 1
    assert len(changed.departures[1].booked) == len(trip.departures[1].booked) + 1
    assert layouts(plan_voyage(changed.without_event("Yichang", 2))) == layouts(trip)


@pytest.fixture
def shrinking(monkeypatch):
    """A re-plan in which flow B loses its only heavy box, and flow C is unchanged."""
    seen, real = [], stage_planner.destroy
    monkeypatch.setattr(stage_planner, "destroy", lambda s, *rest: seen.append(s) or real(s, *rest))
    boxes = counted("AB", 21, *[7] * 5) + counted("AC", *[7] * 4)
    planned(ship(6, 1, 2), "ABC", boxes, ("A", Remove("B", 1, "heavy")), rules="paper")
    stage = seen[0]
    spots = {to: {s for k in stage.kinds[0] if k.end == to for s in k.last_levels} for to in (1, 2)}
    (heavy,) = (spot for kind in stage.kinds[0] if kind.leaving for spot in kind.last_levels)
    return stage, spots, heavy


def test_ma_fixed_destroys_the_changed_flows(shrinking):
    stage, spots, _ = shrinking
    assert set(destroy(stage, "ma-fixed", Random(0))) == spots[1]
    assert set(destroy(stage, "spm", Random(0))) == spots[1] | spots[2]


def test_ma_random_draws_every_allowed_number_of_stacks_and_always_the_leaving_box(shrinking):
    stage, spots, heavy = shrinking
    draws = [set(destroy(stage, "ma-random", Random(seed))) for seed in range(100)]
    assert all(heavy in drawn for drawn in draws)
    assert {len(drawn & spots[1]) for drawn in draws} == {1, 2, 3}
    assert {len(drawn & spots[2]) for drawn in draws} == {0, 1, 2}


@pytest.mark.parametrize("rules", ["paper", "practical"])
@pytest.mark.parametrize("ticks", [0, 2, 4, 6, 9, 14])
def test_running_out_of_time_anywhere_gives_an_honest_plan(rules, ticks, monkeypatch):
    trip = case("S1L1C85", rules=rules)
    trip = replace(trip, events=trip.events[:5])
    proven = plan_voyage(trip)
    for at in range(6):
        clock = count()
        with monkeypatch.context() as patch:
            patch.setattr(Clock, "left", lambda _, clock=clock: 60 * (next(clock) < ticks))
            plan = next_plan(replace(trip, plans=proven.plans[:at]))
        best = proven.plans[at]
        assert plan.planned or (plan.status, rules) == ("timeout", "paper")
        if plan.status == best.status == "optimal":
            assert (plan.f1, plan.f2, plan.moved) == (best.f1, best.f2, best.moved)
        if plan.planned and not plan.ashore:
            assert plan.lbm1 <= best.f1


def test_cancelling_stops_scip_and_keeps_the_plans_so_far(monkeypatch):
    seen, inside, real = [], [], scip._watch

    def watch_from_inside(model, _cancelled):
        real(model, lambda: len(seen) >= 2 and not inside.append(True))

    monkeypatch.setattr(scip, "_watch", watch_from_inside)
    with pytest.raises(Cancelled):
        plan_voyage(case("S3L1C85", rules="paper"), Watch(lambda: bool(inside), seen.append))
    assert len(inside) >= 1
    assert 2 <= len(seen[-1].plans) < len(seen[-1].stages)


def test_a_random_inspection_draws_on_foreign_trade_and_repeats():
    boxes = [box(f"b{n}", "AB", 7, foreign=n < 3) for n in range(12)]
    trip = planned(ship(4, 1, 3), "AB", boxes)
    events = [random_inspection(trip, trip.plans[0], seed) for seed in range(20)]
    held = {
        name for event in events for a in event.actions if isinstance(a, Hold) for name in a.ids
    }
    assert held == {"b0", "b1", "b2"}
    assert events[5] == random_inspection(trip, trip.plans[0], 5)
    assert len(next_plan(trip.with_event(events[5])).held) >= 1


@pytest.mark.parametrize(
    ("trip", "said"),
    [
        (voyage(ship(1, 1, 1), "AB", [], time_limit=math.nan), "time limit is nan"),
        (voyage(ship(1, 1, 1), "AB", [], method="best"), "Choose one of"),
        (voyage(ship(1, 1, 1), "AB", [], lambda1=0, lambda2=0), "lambda1 is 0"),
        (voyage(ship(1, 1, 1, stack=math.nan), "AB", []), "stack_weight_kg is nan"),
        (voyage(ship(1, 1, 1), "A", []), "2 to 40 calls"),
        (voyage(ship(1, 1, 1), "AB", [box("x", "BA", 7)]), "don't follow the route"),
        (voyage(ship(1, 1, 1), "AB", [box("x", "AB", 0)]), "x: weight_kg is 0"),
        (voyage(ship(1, 1, 1), "AB", [box("x", "AB", 7)] * 2), "already on this voyage"),
        (voyage(ship(1, 1, 1), "AB", [], ("B", Hold(("x",)))), "not a loading port"),
        (voyage(ship(1, 1, 1), "AB", [box("x", "AB", 7)], ("A", Remove("B", 1))), "by number"),
    ],
)
def test_a_voyage_that_makes_no_sense_is_refused(trip, said):
    with pytest.raises(InputError, match=said):
        plan_voyage(trip)
