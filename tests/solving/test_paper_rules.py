"""Each of the paper's rules on a ship small enough to work by hand, with an infeasible twin."""

from dataclasses import replace

import pytest
from voyage_kit import box, counted, planned, ship, slots, voyage

from benchmarks.voyages import case_index, stored_cases
from solver.domain import Add, Hold, InputError, Remove, Settings, StackException, balance
from solver.planning import next_plan, plan_voyage


def paper(vessel, ports, boxes, *events, **settings):
    return planned(vessel, ports, boxes, *events, rules="paper", **settings).plans


def test_every_box_loaded():
    (plan,) = paper(ship(2, 1, 2), "AB", counted("AB", 7, 7, 7, 7))
    assert (plan.status, plan.f1, len(plan.placements)) == ("optimal", 2, 4)
    (plan,) = paper(ship(2, 1, 2), "AB", counted("AB", 7, 7, 7, 7, 7))
    assert (plan.status, plan.placements, len(plan.ashore)) == ("infeasible", (), 5)
    assert "at least 3 stacks; 2 are free" in str(plan.cause)


def test_one_flow_per_stack():
    boxes = counted("AB", 7) + counted("AC", 7)
    assert paper(ship(2, 1, 3), "ABC", boxes)[0].f1 == 2
    assert paper(ship(1, 1, 3), "ABC", boxes)[0].status == "infeasible"


def test_stack_height():
    assert paper(ship(4, 1, 3), "AB", counted("AB", *[7] * 7))[0].f1 == 3


def test_stack_weight():
    assert paper(ship(3, 1, 3, stack=45), "AB", counted("AB", 21, 21, 7))[0].f1 == 2
    assert paper(ship(3, 1, 3, stack=49), "AB", counted("AB", 21, 21, 7))[0].f1 == 1
    (plan,) = paper(ship(3, 1, 3, stack=20), "AB", counted("AB", 21))
    assert "weighs 21 t, and no position takes more than 20 t" in str(plan.cause)


@pytest.mark.parametrize("vessel", [ship(2, 1, 2, fore_aft=5), ship(1, 2, 2, across=5)])
def test_fore_aft_balance_and_port_starboard_balance(vessel):
    assert paper(vessel, "AB", counted("AB", 14, 14))[0].f1 == 2
    (plan,) = paper(vessel, "AB", counted("AB", 14, 21))
    assert plan.status == "infeasible"
    assert "2 boxes (35 t) fit, but" in str(plan.cause)


def test_a_centre_bay_and_row_count_to_neither_side():
    vessel = ship(3, 3, 2, fore_aft=0, across=0)
    (plan,) = paper(vessel, "AB", counted("AB", 21, 7))
    assert {slot[:2] for slot in slots(plan).values()} == {(3, 0)}
    assert balance(vessel, plan.placements) == (0, 0, 0, 0)


def test_stack_exceptions():
    odd = StackException(1, 0, tiers=0), StackException(3, 0, tiers=4, weight_kg=30_000)
    (plan,) = paper(ship(3, 1, 1, exceptions=odd), "AB", counted("AB", 7, 7, 7, 7, 21))
    assert sorted(slot.bay for slot in slots(plan).values()) == [3, 3, 3, 3, 5]


def test_through_cargo_stays_and_is_named_as_the_cause():
    vessel, first = ship(1, 2, 4, across=30), counted("AB", *[21] * 4) + counted("AC", *[21] * 4)
    a, b = paper(vessel, "ABC", first + counted("BC", 21, 21, 21))
    assert all(slots(b)[box.id] == slot for box, slot in a.placements if box.destination == "C")
    assert (a.f1, b.f1, b.status) == (2, 2, "optimal")
    _, b = paper(vessel, "ABC", first + counted("BC", 21, 21))
    assert b.status == "infeasible"
    assert " 84 t heavier; this port's boxes can offset 42 t" in str(b.cause)


def test_an_infeasible_stage_ends_the_voyage():
    trip = planned(ship(1, 1, 1), "ABC", counted("AB", 7, 7) + counted("BC", 7), rules="paper")
    assert (len(trip.plans), trip.finished, trip.complete) == (1, True, False)


def test_heavier_below():
    (plan,) = paper(ship(1, 1, 3), "AB", counted("AB", 7, 21, 14))
    assert [b.weight_kg for b, _ in sorted(plan.placements, key=lambda p: p.slot)] == [
        21_000,
        14_000,
        7_000,
    ]


@pytest.mark.parametrize("method", ["ma-fixed", "ma-random", "spm"])
def test_f2_counts_one_for_a_stack_opened_or_emptied_and_two_for_one_handed_over(method):
    plans = paper(
        ship(2, 1, 1),
        "ABC",
        counted("AB", 7),
        ("A", Add(tuple(counted("AB", 7)))),
        ("A", Remove("B", 1, "light"), Add(tuple(counted("AC", 7)))),
        ("A", Remove("C", 1, "light")),
        method=method,
    )
    assert [(p.f2, p.lbm2, p.moved) for p in plans[:4]] == [
        (0, None, 0),
        (1, 1, 0),
        (2, 2, 0),
        (1, 1, 0),
    ]


def test_a_box_is_moved_to_keep_a_stack_occupied():
    boxes = [box(name, "AB", 7) for name in "xyz"]
    trip = planned(ship(2, 1, 2), "AB", boxes, rules="paper")
    bays = [slot.bay for slot in slots(trip.plans[0]).values()]
    (lone,) = (name for name, slot in slots(trip.plans[0]).items() if bays.count(slot.bay) == 1)
    _, plan = paper(ship(2, 1, 2), "AB", boxes, ("A", Hold((lone,))))
    assert (plan.f1, plan.f2, plan.moved, plan.lbm1, plan.gap1) == (2, 0, 1, 1, 1.0)


def test_spm_weighs_f1_against_f2():
    case = ship(2, 1, 2), "AB", counted("AB", 7, 7, 7, 7), ("A", Remove("B", 2))
    assert paper(*case, method="spm", lambda1=1, lambda2=10)[1].f1 == 2
    assert paper(*case, method="spm", lambda1=10, lambda2=1)[1].f1 == 1


def test_ma_fixed_widens_to_another_flow_only_when_it_must():
    # One flow grows; only reshuffling the other flow saves opening a stack.
    vessel = ship(1, 4, 3, across=7)
    boxes = counted("AB", 7) + counted("AC", 21, 21, 21, 21)
    for tonnes in 7, 21:
        event = "A", Add(tuple(counted("AB", tonnes, tonnes)))
        before, after = paper(vessel, "ABC", boxes, event)[:2]
        other = [p for p in before.placements if p.box.destination == "C"]
        assert (after.widened is None) == all(p in after.placements for p in other)
    assert (after.widened, after.f2) == ("f2", after.lbm2)


def test_removing_more_than_is_booked_is_refused_with_every_fault():
    events = ("A", Remove("B", 3, "light")), ("A", Hold(("nobody",)))
    with pytest.raises(InputError) as refused:
        plan_voyage(voyage(ship(2, 1, 2), "AB", counted("AB", 7, 7, 21), *events))
    first, second = (problem.text() for problem in refused.value.problems)
    assert "A, stage 1: can't remove 3 light to B: only 2 booked" in first
    assert "nobody is not on the list" in second


def test_first_plans_of_the_stored_cases_have_their_proven_f1():
    cases = stored_cases()
    plans = [next_plan(replace(v, settings=Settings(rules="paper"))) for v in cases.values()]
    expected = [("optimal", int(row["first_port_stage_0_f1"])) for row in case_index()]
    assert [(plan.status, plan.f1) for plan in plans] == expected
    assert len(expected) == 36
