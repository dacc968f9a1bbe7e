"""The page of changes against the voyage as it was exported, and the tank work on paper."""

from dataclasses import replace

import pytest
from hull_voyage import with_hull
from workbook_pages import opened, words

from solver import loaded_up_to, plan_voyage, read_voyage_file, voyage_file
from solver.domain import (
    Amend,
    Box,
    Event,
    Hold,
    InputError,
    Leg,
    Move,
    Placement,
    Slot,
    TankContent,
    Vessel,
    Voyage,
)
from solver.lifts import after_discharge, worst_moment
from solver.writing import workbook
from solver.writing.circumstances import outdated_topics
from solver.writing.excel.wording import condition_line
from solver.writing.tank_work import ballast_statement, tank_work

OLD = with_hull()
SMALL = Vessel("Small", 2, 2, 2, 90_000, 90_000, 90_000)


def with_legs(*legs):
    return replace(OLD, legs=legs)


def ballasted(*tonnes):
    calls = zip(OLD.ports, tonnes, strict=False)
    return with_legs(*(Leg(port, tanks=(TankContent("Bottom", t),)) for port, t in calls))


def changes(new, old, call="Basel", language="en"):
    page = opened(new, language, only=call, since=old).worksheets[-1]
    assert page.title.endswith(("Changes", "变更"))
    return words(page)


def mark(voyage):
    return opened(voyage, only="Basel").worksheets[0].oddHeader.right.text.partition("Basel")[2]


@pytest.mark.parametrize(
    ("tonnes", "orders"),
    [
        ((100,), ["Fill Bottom to 100 t", "Pump out Bottom (100 t)"]),
        ((40, 40), ["Fill Bottom to 40 t", ""]),
        ((40, 90), ["Fill Bottom to 40 t", "Fill Bottom to 90 t (from 40 t)"]),
        ((90, 40), ["Fill Bottom to 90 t", "Pump Bottom down to 40 t (from 90 t)"]),
    ],
)
def test_the_tank_work_is_the_difference_from_the_leg_before(tonnes, orders):
    voyage = ballasted(*tonnes)
    found = ["".join(str(job.words) for job in tank_work(voyage, port)) for port in voyage.ports]
    assert found == [*orders, ""]


def test_fuel_is_not_pumped_out_and_is_no_ballast():
    (job,) = tank_work(OLD, "Mainz")
    assert str(job.words) == "Check that Diesel holds 0 t (was 4 t)"
    assert ballast_statement(OLD, "Basel") is None


def test_a_ship_that_never_takes_ballast_hears_nothing_of_it():
    assert ballast_statement(with_legs(), "Mainz") is None


def test_the_first_page_and_the_condition_give_the_tank_work():
    for call, work, counted in (
        ("Basel", "Fill Bottom to 100 t", "Counts on 100 t of ballast: Bottom (100 t)."),
        ("Mainz", "Pump out Bottom (100 t)", "Counts on empty ballast tanks."),
    ):
        first, condition, *_ = map(words, opened(ballasted(100), only=call))
        assert work in first and work in condition and counted in condition
    assert "Mainz: Tank work: Pump out Bottom" in words(opened(ballasted(100))["Summary"])


def test_the_old_figures_and_mark_are_those_that_were_printed():
    old, new = ballasted(0), ballasted(100)
    text = changes(new, old)
    was, now = (str(condition_line(voyage, voyage.plans[1])) for voyage in (old, new))
    assert was != now and text.index(was) < text.index("Now:") < text.index(now)
    assert mark(old) in text and mark(new) not in text
    assert "Fill Bottom to 100 t" in text and "Pump out Bottom (100 t)" in changes(old, new)
    assert "注水至 100 t" in changes(new, old, language="zh")


def test_a_plan_or_a_stage_alone_quotes_no_condition():
    for since in 0, OLD.plans[0]:
        text = changes(ballasted(100), since)
        (was,) = (line for line in text.splitlines() if line.startswith("Was:"))
        assert was == "Was: 6 boxes, 6 TEU, 72.0 t; 0 held, 0 ashore"
        assert "Only the boxes are compared" in text


@pytest.mark.parametrize(
    ("old", "topic", "said"),
    [
        (
            with_legs(replace(OLD.legs[0], max_air_draught_m=None)),
            "the leg's limits",
            "limit on air draught was not set, and is now 9.00 m",
        ),
        (with_hull(bridge_m=5.2), "the verdict", "said: Outside the limits on air draught"),
        (with_hull(light_t=260, max_list_deg=3), "the ship's data", "light ship and limits."),
        (replace(OLD, vessel=replace(OLD.vessel, hull=None)), "the ship's data", "changed: hull."),
        (replace(OLD, vessel=replace(OLD.vessel, tiers=3)), "the ship's data", "changed: stacks."),
        (replace(OLD, tolerance_kg=0), "the settings", "was 0 t a box, and is now 0.5 t"),
        (replace(OLD, ports=("Basel", "Rotterdam")), "the next call", "no longer Rotterdam"),
    ],
)
def test_all_that_the_sheets_rest_on_is_compared(old, topic, said):
    assert said in changes(OLD, old)
    assert topic in map(str, outdated_topics(old, OLD, "Basel"))


def test_ballast_on_the_leg_before_changes_this_calls_work():
    text = changes(ballasted(100), ballasted(0), "Mainz")
    assert "other contents on arrival. Tank work: Pump out Bottom (100 t)." in text


def test_a_stored_voyage_has_the_same_mark_and_no_changes():
    stored = read_voyage_file(voyage_file(OLD, "name"), "file")[1]
    assert mark(stored) == mark(OLD) and not outdated_topics(stored, OLD, "Basel")
    assert len(opened(OLD, only="Basel", since=stored).sheetnames) == 4


def test_a_voyage_without_that_plan_is_refused():
    with pytest.raises(InputError, match="has no plan of Mainz"):
        workbook(OLD, only="Mainz", since=replace(OLD, plans=OLD.plans[:2]))


def test_other_through_cargo_is_not_work_for_the_crane():
    old = plan_voyage(Voyage(SMALL, ("A", "B"), (Box("OWN", "A", "B", 9_000),)))
    through = Placement(Box("THROUGH", "X", "B", 9_000), Slot(3, 1, 2))
    text = changes(plan_voyage(old.with_arrival([through])), old, "A")
    assert "cargo on arrival differs in 1 box" in text and "Through cargo\nTHROUGH" in text


def test_a_box_that_is_in_its_new_slot_is_marked_as_done_and_an_undone_hold_is_named():
    first = plan_voyage(Voyage(SMALL, ("A", "B"), tuple(Box(n, "A", "B", 9_000) for n in "XY")))
    old = plan_voyage(first.with_event(Event("A", (Hold(("Y",)),))))
    used = {slot for _, slot in first.plans[0].placements}
    free = next(Slot(*key, 2) for key in SMALL.stacks if Slot(*key, 2) not in used)
    moved = plan_voyage(first.with_event(Event("A", (Move("X", free),))))
    text = changes(moved, old, "A")
    assert "New slot\nX" in text and "Taken back since: Held: Y" in text
    text = changes(plan_voyage(moved.with_event(loaded_up_to(moved, "A", 2))), old, "A")
    assert "Done\nX" in text and "2 of them are done already" in text and "New slot" not in text


def test_the_worst_moment_may_be_that_after_discharge():
    aboard = (Placement(Box("THROUGH", "X", "B", 20_000), Slot(1, 1, 2)),)
    ship = Vessel("Narrow", 1, 2, 1, 90_000, 90_000, 90_000)
    voyage = plan_voyage(Voyage(ship, ("A", "B"), (Box("OWN", "A", "B", 9_000),), aboard=aboard))
    assert worst_moment(voyage, voyage.plans[0]) == after_discharge(voyage, voyage.plans[0])
    text = words(opened(voyage, only="A")["1 A Condition"])
    assert "After discharge (the worst moment)" in text and "after lift" not in text


def test_the_release_of_a_box_that_was_never_held_is_printed_as_a_release():
    box = Box("WAITS", "Basel", "Mainz", 9_000, customs="pending")
    old = plan_voyage(Voyage(SMALL, ("Basel", "Mainz"), (box,)))
    new = plan_voyage(old.with_event(Event("Basel", (Amend((replace(box, customs="released"),)),))))
    for page in changes(new, old, language="zh"), changes(old, new, language="zh"):
        assert "放行" in page
        assert "更改资料" not in page
    assert "资料更正" not in changes(new, old, language="zh")
