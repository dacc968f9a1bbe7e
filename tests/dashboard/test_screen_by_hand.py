"""The planner's last word, in the bay dialog."""

from dataclasses import replace

import pytest

from dashboard.phrases import spaced
from solver.domain import SHIPS, Box, Overhang, Pin, Settings, Slot, Voyage
from solver.planning import plan_voyage
from tests.dashboard.small_voyages import PORTS, slots

MOVE = "Move or swap (type a position or a number)"


@pytest.fixture
def saved(store):
    """Four stacks, one in each quarter of the ship; two 20 t boxes balance only diagonally."""
    ship = replace(SHIPS["S1"], bays=2, rows=2, tiers=2, stack_weight_kg=30_000)
    boxes = (Box("HEAVY1", *PORTS[:2], 20_000), Box("HEAVY2", *PORTS[:2], 20_000))
    return store.create("Hand", plan_voyage(Voyage(ship, PORTS[:2], boxes)))


@pytest.fixture
def bay(tab):
    return tab.fill("text_input", "Find a box by number", "heavy 1").press("found-0")


def latest(store, saved):
    return store.open(saved.id).voyage.plans[-1]


def test_a_swap_within_the_rules_stands(bay, store, saved):
    assert "This keeps every rule" in bay.pick(MOVE, "Swap").text
    bay.press("stand")
    assert slots(latest(store, saved))["HEAVY1"] == slots(saved.voyage.plans[0])["HEAVY2"]


@pytest.mark.parametrize(("button", "complete"), [("stand", False), ("replan", True)])
def test_a_move_out_of_limits_stands_or_is_planned_around(bay, store, saved, button, complete):
    placed = slots(saved.voyage.plans[0])
    target = Slot(placed["HEAVY2"].bay, placed["HEAVY1"].row, 2)
    assert "out of limits" in bay.pick(MOVE, f"Move to {spaced(target)}").text
    assert ("Out of limits" not in bay.press(button).text) == complete
    assert slots(latest(store, saved))["HEAVY1"] == target


def test_a_move_that_breaks_a_rule_cannot_stand(bay, saved):
    above = slots(saved.voyage.plans[0])["HEAVY2"]._replace(tier=4)
    assert "This breaks a rule" in bay.pick(MOVE, f"Move to {spaced(above)}").text
    assert "stand" not in [button.key for button in bay.app.button]


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({"dangerous": "3"}, {"dangerous": "5.1"}, "class 5.1"),
        ({}, {"size_type": "22P1", "overhang": Overhang(height_cm=40)}, "nothing may stand"),
    ],
)
def test_a_move_onto_special_cargo_names_the_broken_rule(visit, store, first, second, words):
    boxes = (Box("MOVER", *PORTS[:2], 5_000, **first), Box("OTHER", *PORTS[:2], 9_000, **second))
    ship = replace(SHIPS["S1"], rows=1)
    voyage = plan_voyage(Voyage(ship, PORTS[:2], boxes, settings=Settings(stow="low")))
    tab = visit(voyage=store.create("Special", voyage).id)
    tab.fill("text_input", "Find a box by number", "mover").press("found-0")
    above = slots(voyage.plans[0])["OTHER"]._replace(tier=4)
    assert (
        words in tab.pick(MOVE, f"Move to {spaced(above)}").text.partition("This breaks a rule")[2]
    )


def test_a_change_of_tier_is_listed_and_outlined(visit, store):
    ship = replace(SHIPS["S1"], bays=1, rows=1)
    boxes = (Box("HEAVY1", *PORTS[:2], 9_000), Box("HEAVY2", *PORTS[:2], 9_000))
    tab = visit(voyage=store.create("Tier", plan_voyage(Voyage(ship, PORTS[:2], boxes))).id)
    tab.fill("text_input", "Find a box by number", "heavy 1").press("found-0")
    text = tab.pick(MOVE, "Swap").press("stand").text
    assert "Slots changed2" in text
    assert "Load in another slot (2)" in text
    assert "contents changed (1)" in text


def test_a_pinned_stack_keeps_its_boxes_and_takes_no_more(bay, store, saved):
    bay.press("screen_hand.pin_stack")
    assert store.open(saved.id).voyage.events[-1].actions == (Pin(("HEAVY1",), stack=True),)
    assert (latest(store, saved).pinned, latest(store, saved).blocked) == ({"HEAVY1"}, set())
    bay.press("found-0").press("screen_hand.unpin_stack")
    assert not latest(store, saved).pinned | latest(store, saved).blocked


def test_a_free_slot_is_blocked(bay, store, saved):
    free = slots(saved.voyage.plans[0])["HEAVY1"]._replace(tier=4)
    bay.pick("Box or slot", spaced(free)).press("screen_hand.block")
    assert latest(store, saved).blocked == {free}
