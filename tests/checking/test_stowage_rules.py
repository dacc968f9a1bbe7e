from dataclasses import replace

import pytest
from hand_plans import SHIP, box, broken, plan

from solver.domain import Ashore, Leg, Settings, StackException
from solver.text import msg

a, b, c = box("a"), box("b"), box("c")
forty = box("forty", ft=40)
PAPER = Settings(rules="paper")


def with_stack(bay, row, **details):
    return replace(SHIP, exceptions=(StackException(bay, row, **details),))


@pytest.mark.parametrize("position", ["090102", "010002", "010302", "010103", "010100"])
def test_slot_exists(position):
    assert broken(plan([(a, "070202")])) == []
    assert broken(plan([(a, position)])) == [("slot_exists", 1)]


def test_slot_exists_under_both_halves_of_a_forty():
    ship = with_stack(3, 1, tiers=0)
    assert broken(plan([(forty, "020202")]), ship=ship) == []
    assert broken(plan([(forty, "020102")]), ship=ship) == [("slot_exists", 1)]


def test_one_box_per_slot():
    assert broken(plan([(forty, "020102"), (a, "050102")])) == []
    assert broken(plan([(forty, "020102"), (a, "030102")])) == [("one_box_per_slot", 1)]
    twin = box("twin", ft=40)
    assert broken(plan([(forty, "020102"), (twin, "020102")])) == [("one_box_per_slot", 1)]


def test_bay_pair():
    assert broken(plan([(forty, "060102")])) == []
    for stowage in [(forty, "040102"), (forty, "050102"), (a, "020102")]:
        assert broken(plan([stowage])) == [("bay_pair", 1)]


def test_one_flow_per_stack():
    near = box("near", "AB")
    mixed = plan([(a, "010102"), (near, "010104")])
    assert broken(plan([(a, "010102"), (near, "030102")]), settings=PAPER) == []
    assert broken(mixed, settings=PAPER) == [("one_flow_per_stack", 1)]
    assert broken(mixed) == []


def test_no_rehandle():
    near = box("near", "AB")
    assert broken(plan([(a, "010102"), (b, "010104"), (near, "010106")])) == []
    buried = plan([(near, "010102"), (a, "010104"), (b, "010106")])
    assert broken(buried) == [("no_rehandle", 1)] * 2


def test_no_rehandle_under_either_half_of_a_forty():
    stowage = [(a, "010102"), (box("near", "AB"), "030102"), (forty, "020104")]
    assert broken(plan(stowage)) == [("no_rehandle", 1)]


def test_no_floating():
    assert broken(plan([(a, "010102"), (b, "030102"), (forty, "020104")])) == []
    assert broken(plan([(a, "010102"), (forty, "020104")])) == [("no_floating", 1)]
    assert broken(plan([(a, "010102"), (b, "010106")])) == [("no_floating", 1)]


def test_twenty_not_on_forty():
    assert broken(plan([(forty, "020102"), (box("top", ft=40), "020104")])) == []
    assert broken(plan([(forty, "020102"), (a, "030104")])) == [("twenty_not_on_forty", 1)]


def test_stack_height():
    three = plan([(a, "010102"), (b, "010104"), (c, "010106")])
    assert broken(three) == []
    assert broken(three, ship=with_stack(1, 1, tiers=1)) == [("stack_height", 2)]


def test_stack_weight_takes_half_of_a_forty():
    def stowage(t):
        return [(box("l", t=30), "010102"), (b, "030102"), (box("f", t=t, ft=40), "020104")]

    assert broken(plan(stowage(30))) == []
    assert broken(plan(stowage(30.001))) == [("stack_weight", 0.5)]


def test_fore_aft_balance():
    ship = replace(SHIP, fore_aft_limit_kg=10_000)
    assert broken(plan([(a, "070102")]), ship=ship) == []
    assert broken(plan([(a, "070102"), (b, "050202")]), ship=ship) == [("fore_aft_balance", 10_000)]


def test_port_starboard_balance():
    ship = replace(SHIP, port_starboard_limit_kg=4_000)
    assert broken(plan([(a, "010102"), (b, "010202")]), ship=ship) == []
    assert broken(plan([(a, "010202")]), ship=ship) == [("port_starboard_balance", 6_000)]


def test_a_centre_bay_or_row_counts_to_neither_side():
    ship = replace(SHIP, bays=3, rows=3, fore_aft_limit_kg=0, port_starboard_limit_kg=0)
    assert broken(plan([(a, "030002")]), ship=ship) == []


def test_heavier_below():
    heavy = box("heavy", t=21)
    assert broken(plan([(heavy, "010102"), (a, "010104")])) == []
    assert broken(plan([(a, "010102"), (heavy, "010104")])) == [("heavier_below", 11_000)]


def test_heavier_below_yields_to_discharge_order_plugs_and_the_planner():
    heavy, reefer = box("heavy", t=21), box("reefer", reefer=True)
    assert broken(plan([(a, "010102"), (box("near", "AB", 21), "010104")])) == []
    assert broken(plan([(reefer, "010102"), (heavy, "010104")]), ship=replace(SHIP, plugs=1)) == []
    assert broken(plan([(a, "010102"), (heavy, "010104")], pinned=frozenset("a"))) == []
    assert broken(plan([(a, "010102"), (heavy, "010104")], loaded=frozenset("a"))) == []


def test_reefer_plug():
    ship, reefer = with_stack(3, 1, plugs=1), box("r", ft=40, reefer=True)
    assert broken(plan([(reefer, "020102")]), ship=ship) == []
    assert broken(plan([(reefer, "020202")]), ship=ship) == [("reefer_plug", 1)]
    assert broken(plan([(forty, "020102"), (reefer, "020104")]), ship=ship) == [("reefer_plug", 1)]


def test_forty_five_position():
    ship, long = replace(with_stack(3, 1, allows_45=False), allows_45=True), box("l", ft=45)
    assert broken(plan([(long, "020202")]), ship=ship) == []
    assert broken(plan([(long, "020102")]), ship=ship) == [("forty_five_position", 1)]


def test_leg_tiers_binds_only_the_boxes_that_travel_the_leg():
    legs = (Leg("B", max_tiers=1),)
    assert broken(plan([(a, "010102"), (box("near", "AB"), "010104")]), legs=legs) == []
    assert broken(plan([(a, "010102"), (b, "010104")]), legs=legs) == [("leg_tiers", 1)]


def test_leg_weight_counts_what_is_still_aboard():
    legs = (Leg("B", max_cargo_kg=15_000),)
    assert broken(plan([(a, "010102"), (box("near", "AB"), "010104")]), legs=legs) == []
    assert broken(plan([(a, "010102"), (b, "010104")]), legs=legs) == [("leg_weight", 5_000)]


def test_a_sailed_port_is_spared_the_settings_that_came_after_it():
    ashore = (Ashore(c, msg("common.verbatim", text="full")),)
    sailed = plan([(a, "010102"), (box("near", "AB"), "010104")], ashore=ashore)
    later = {"settings": PAPER, "legs": (Leg("B", max_cargo_kg=1),)}
    assert len(broken(sailed, **later)) == 3
    assert broken(sailed, sailed=1, **later) == []


def test_no_rehandle_remembers_the_first_box_off_anywhere_in_the_stack():
    far, near, farther = box("far", "AD"), box("near", "AB"), box("next", "AC")
    stowage = [(far, "010102"), (near, "010104"), (farther, "010106")]
    assert broken(plan(stowage)) == [("no_rehandle", 1)]


def test_leg_weight_may_be_reached():
    only = plan([(a, "010102")])
    assert broken(only, legs=(Leg("A", max_cargo_kg=10_000),)) == []
    assert broken(only, legs=(Leg("A", max_cargo_kg=9_999),)) == [("leg_weight", 1)]


def test_heavier_below_gives_way_only_in_a_practical_re_plan_that_says_so():
    stowage, found = [(a, "010102"), (box("h", t=21), "010104")], [("heavier_below", 11_000)]
    first = plan(stowage, heavier_above=("h",))
    second = plan(stowage, after=first, heavier_above=("h",))
    assert broken(first, second) == []
    assert broken(first) == broken(first, replace(second, heavier_above=("a",))) == found
    assert broken(first, second, settings=PAPER) == found
