from dataclasses import replace

import pytest
from hand_plans import box, broken, plan

from solver.domain import Add, Amend, Ashore, Hold, Land, Release, Remove, Settings
from solver.text import msg

a, b = box("a"), box("b")
near = box("near", "AB")
FIRST_STOWAGE = [(a, "010102"), (b, "010104")]
FIRST = plan(FIRST_STOWAGE)
ONE = [("every_box_loaded", 1)]


def ashore(*boxes):
    return tuple(Ashore(each, msg("common.verbatim", text="full")) for each in boxes)


def test_every_box_loaded():
    assert broken(FIRST, bookings=(a, b)) == []
    assert broken(FIRST, bookings=(a, b, near)) == ONE  # lost
    assert broken(FIRST, bookings=(a,)) == ONE  # invented
    assert broken(FIRST, bookings=(a, box("b", t=9))) == ONE  # altered
    assert broken(plan([(a, "010102"), (a, "030102")])) == ONE  # doubled
    assert broken(plan([(a, "010102")], ashore=ashore(a))) == ONE


def test_only_the_practical_rules_leave_boxes_ashore():
    short = plan([(a, "010102")], ashore=ashore(b))
    assert broken(short) == []
    assert broken(short, settings=Settings(rules="paper")) == ONE


def test_a_hold_takes_the_named_box_and_a_release_returns_it():
    held = plan([(a, "010102")], after=FIRST, held=(b,))
    assert broken(FIRST, held, actions=[Hold(("b",))]) == []
    assert broken(FIRST, held, actions=[Hold(("a",))]) == ONE * 2
    back = plan(FIRST_STOWAGE, after=held)
    assert broken(FIRST, held, back, actions=[Release(("b",))]) == []
    assert broken(FIRST, held, back) == ONE


def test_a_box_booked_on_hold_stays_ashore():
    stopped = box("stopped", on_hold=True)
    assert broken(plan([], held=(stopped,))) == []
    assert broken(plan([(stopped, "010102")])) == ONE


def test_added_and_amended_boxes():
    lighter = box("b", t=5)
    after = plan([(a, "010102"), (lighter, "010104"), (near, "010106")], after=FIRST)
    assert broken(FIRST, after, actions=[Add((near,)), Amend((lighter,))]) == []
    assert broken(FIRST, after, actions=[Add((near,))]) == ONE


@pytest.mark.parametrize(
    ("left", "falls", "faults"),
    [
        ("hmn", [Remove("C", 1, "light")], 0),
        ("lmn", [Remove("C", 1, "light")], 2),  # the wrong class went
        ("hlm", [Remove("C", 1, "light")], 2),  # a numbered box went
        ("hlmn", [Remove("C", 1)], 1),
        ("mn", [Remove("C", 1)], 1),
        ("hmn", [Remove("B", 1)], 2),
        ("hmn", [Remove("C", 1, length_ft=40)], 2),
        ("mn", [Remove("C", 1), Remove("C", 1, weight_kg=21_000)], 0),  # "any" yields the heavy one
    ],
)
def test_a_falling_count_takes_any_matching_unnumbered_boxes(left, falls, faults):
    stowage = {
        "h": (box("h", t=21, numbered=False), "010102"),
        "l": (box("l", t=7, numbered=False), "030102"),
        "m": (box("m", t=14, numbered=False), "050102"),
        "n": (box("n", t=7), "070102"),
    }
    first = plan(stowage.values())
    assert (
        broken(first, plan([stowage[n] for n in left], after=first), actions=falls) == ONE * faults
    )


def test_through_cargo_stays():
    first = plan([(a, "010102"), (near, "010104")])
    assert broken(first, plan([(a, "010102")], "B")) == []
    for stowage in ([], [(a, "030102")], [(box("a", t=1), "010102")]):
        assert broken(first, plan(stowage, "B")) == [("through_cargo_stays", 1)]


def test_no_box_is_carried_past_its_port_or_joins_in_midstream():
    first = plan([(a, "010102"), (near, "010104")])
    assert broken(first, plan([(a, "010102"), (near, "010104")], "B")) == ONE
    assert broken(first, plan([(a, "010102"), (b, "010104")], "B")) == ONE


def test_a_stage_with_no_plan_keeps_its_through_cargo_and_nothing_more():
    stranded = plan(FIRST_STOWAGE, "B", status="infeasible", ashore=ashore(box("x", "BC")), f1=0)
    assert broken(FIRST, stranded, settings=Settings(rules="paper")) == []
    lost = replace(stranded, placements=stranded.placements[:1])
    assert broken(FIRST, lost) == [("through_cargo_stays", 1)]
    assert broken(replace(FIRST, status="timeout")) == [("reported_figures", 2)]


def test_through_cargo_that_the_planner_lands_must_come_off():
    arrived, order = plan(FIRST_STOWAGE, "B"), [Land(("b",))]
    landed = plan([(a, "010102")], "B", after=arrived, ashore=ashore(b))
    assert broken(FIRST, arrived, landed, actions=order) == []
    kept = plan(FIRST_STOWAGE, "B", after=arrived)
    assert broken(FIRST, arrived, kept, actions=order) == [("through_cargo_stays", 1)]
