"""Random ships, cargo and planners: whatever happens, each plan passes the checker."""

from dataclasses import replace
from random import Random

import pytest
from voyage_kit import random_action, random_ship, random_voyage

from solver.checking import LIMIT_RULES, check_plans
from solver.domain import Event, InputError
from solver.planning import next_plan

REFUSALS = {
    f"voyage.{key}"
    for key in (
        "not_movable",
        "already_loaded",
        "swap_lengths",
        "no_such_slot",
        "blocks_fixed_box",
        "cannot_stay",
        "not_held",
        "removes_too_many",
        "removes_numbered",
        "unknown_box",
    )
}


def play(seed, rules):
    rng = Random(seed)
    full = rng.choice([0.5, 0.8, 1.0]) if rules == "practical" else 0.3
    trip = random_voyage(rng, random_ship(rng, fittings=True), full=full)
    if rules == "paper":
        plain = tuple(
            replace(b, reefer=False, length_ft=min(b.length_ft, 40)) for b in trip.bookings
        )
        trip = replace(trip, bookings=plain, settings=replace(trip.settings, rules=rules))
    for port in trip.ports[:-1]:
        trip = replace(trip, plans=(*trip.plans, next_plan(trip)))
        for _ in range(5):
            if not trip.plans[-1].planned:
                return trip
            actions = [
                random_action(rng, trip, trip.plans[-1]) for _ in range(rng.choice([1, 1, 3]))
            ]
            changed = trip.with_event(Event(port, tuple(actions)))
            try:
                trip = replace(changed, plans=(*changed.plans, next_plan(changed)))
            except InputError as error:
                for problem in error.problems:
                    fault = dict(problem.message.values).get("problem", problem.message)
                    assert fault.key in REFUSALS, (actions, str(error))
        if not trip.plans[-1].planned:
            break
    return trip


@pytest.mark.parametrize("rules", ["practical", "paper"])
@pytest.mark.parametrize("seed", range(12))
def test_every_plan_keeps_every_rule(seed, rules):
    trip = play(seed, rules)
    assert [
        (plan.port, plan.stage, violation)
        for plan, violation in check_plans(trip)
        if not (plan.status == "out-of-limits" and violation.rule in LIMIT_RULES)
    ] == []
    for plan in trip.plans:
        assert plan.planned or rules == "paper"
        assert plan.status in ("optimal", "feasible") or plan.cause.text("zh")
        assert all(reason.key != "ashore.out_of_time" for _, reason in plan.ashore)
        if plan.planned:
            assert plan.f1 >= (plan.lbm1 or 0)
            assert plan.f2 >= (plan.lbm2 or 0)
