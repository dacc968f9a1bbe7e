"""What random stowages seldom reach: each rule on the edge of its limit, worked by hand."""

import math
from dataclasses import replace
from itertools import product

import pytest
from tiny_stages import CHECKED_AS, Trial, box, pontoon

from solver.domain import (
    CargoHold,
    Leg,
    Overhang,
    Placement,
    Settings,
    Slot,
    StackException,
    Vessel,
)
from solver.problem import Start

SHIP = Vessel("Tiny", 4, 3, 4, 60_000, plugs=2, allows_45=True)  # rows 02 00 01
HOLDS = (CargoHold("1", 1, 7), CargoHold("2", 9, 19), CargoHold("3", 21, 23))
WIDE = Vessel("Wide", 12, 5, 4, 120_000, allows_45=True, holds=HOLDS)  # rows 04 02 00 01 03
HIGH = {"size_type": "25G1"}


def with_stack(bay, row, ship=SHIP, **details):
    return replace(ship, exceptions=(StackException(bay, row, **details),))


def verdicts(*stowage, ship=SHIP, fixed=0, **details):
    """Judge the last box: the rules that refuse it, and whether a repair's rows do.

    The checker must agree with the rules. The first `fixed` boxes are fixed aboard.
    """
    facts = []
    for booked, bay, row in stowage[:fixed]:
        beneath = sum(slot[:2] == (bay, row) for _, slot in facts)
        facts.append(Placement(booked, Slot(bay, row, 2 * beneath + 2)))
    trial = Trial(ship, [booked for booked, *_ in stowage[fixed:]], facts, **details)
    for booked, *spot in stowage[fixed:-1]:
        trial.put(booked.id, *spot)
    entry = trial.entry(stowage[-1][0].id, *stowage[-1][1:])
    pile = trial.pile_with(entry)
    found = {violation.rule for _, violation in trial.violations(pile)}
    assert trial.refusing(pile) == {rule for rule, names in CHECKED_AS.items() if names & found}
    return trial.refusing(pile), bool(trial.repair([entry]))


def refused(*stowage, **details):
    """The rules that refuse the last box. A repair must agree, whichever others are fixed."""
    found = [verdicts(*stowage, fixed=fixed, **details) for fixed in range(len(stowage))]
    rules = found[0][0]
    assert found == [(rules, bool(rules))] * len(stowage)
    return rules


def room(trial, name, bay, row):
    kind, spot = trial.entry(name, bay, row)
    return trial.stowage.room(spot, kind)


@pytest.mark.parametrize("ft", [20, 40])
def test_a_reefer_may_take_the_last_plug_and_none_beyond(ft):
    bay = ft // 20
    dry = box("dry", "AD", ft=ft), bay, 0
    cold = [(box(name, ft=ft, reefer=True), bay, 0) for name in "abc"]
    assert refused(*cold[:2]) == refused(dry, cold[0]) == set()
    assert refused(*cold) == refused(dry, *cold[:2]) == {"Reefer"}


def test_a_stack_without_plugs_suits_no_reefer_but_its_partner_serves_a_long_one():
    boxes = [box("short", reefer=True), box("long", ft=40, reefer=True), box("dry")]
    trial = Trial(with_stack(3, 0, replace(SHIP, plugs=0), plugs=1), boxes)
    offers = ("short", 1), ("short", 3), ("long", 2), ("long", 6), ("dry", 1)
    suits = [trial.book.suits(*trial.entry(name, bay, 0)) for name, bay in offers]
    assert suits == [False, True, True, False, True]


@pytest.mark.parametrize(("level", "found"), [(2, {"reefer_plug"}), (3, set())])
def test_a_dry_box_that_keeps_a_plugged_slot_takes_the_plug(level, found):
    boxes = [box("dry"), box("a", reefer=True), box("b", reefer=True)]
    last = (Placement(boxes[0], Slot(1, 0, 2 * level)),)
    trial = Trial(SHIP, boxes, start=Start(previous=last, forecast=last))
    assert trial.repair([trial.entry(b.id, 1, 0) for b in boxes], slots=True) == found


@pytest.mark.parametrize("bay", [1, 3])
def test_a_long_box_bears_half_on_each_stack(bay):
    ship, lower = with_stack(bay, 0, weight_kg=15_000), (box("a", "AD", 20, 40), 2, 0)
    assert refused(lower, (box("b", t=10, ft=40), 2, 0), ship=ship) == set()
    assert refused(lower, (box("b", t=10.001, ft=40), 2, 0), ship=ship) == {"Weight"}
    trial = Trial(ship, [box("most", t=30, ft=40), box("more", t=30.001, ft=40)])
    suits = [trial.book.suits(*trial.entry(name, 2, 0)) for name in ("most", "more")]
    assert suits == [True, False]
    assert room(trial, "most", 2, 0).kg == 30_000


@pytest.mark.parametrize("bay", [1, 3])
@pytest.mark.parametrize(("limit", "tight"), [(16_500, False), (16_499, True)])
def test_a_stack_is_tight_if_the_tolerance_could_overload_it(bay, limit, tight):
    boxes = [box("a"), box("b"), box("long", ft=40)]
    trial = Trial(with_stack(bay, 0, weight_kg=limit), boxes, tolerance_kg=1_000)
    trial.put("a", 1, 0)
    trial.put("b", 3, 0)
    assert trial.rules["Weight"].is_tight(trial.put("long", 2, 0)) == tight


def test_a_leg_limits_its_own_cargo():
    trial = Trial(SHIP, [box("a")], legs=(Leg("B", max_cargo_kg=9_000),))
    assert trial.book.cargo_limits == [math.inf, 9_000, math.inf]


def test_the_room_in_a_stack_is_what_the_tightest_leg_leaves():
    boxes = [box("far", "AD"), box("late", "CD", 20), box("near", "AB"), box("on", "AC")]
    trial = Trial(SHIP, [*boxes, box("long", "AD", ft=40)], legs=(Leg("B", max_tiers=3),))
    trial.put("far", 1, 0)
    trial.put("late", 1, 0)
    assert room(trial, "near", 1, 0) == (3, 50_000, math.inf, True)
    assert room(trial, "on", 1, 0) == (2, 50_000, math.inf, True)
    assert room(trial, "far", 1, 0) == (2, 30_000, math.inf, True)
    assert not room(trial, "long", 2, 0).level
    trial.put("near", 1, 1)
    assert [room(trial, name, 1, 1).slots for name in ("far", "late")] == [3, 4]
    trial.put("long", 6, 0)
    assert not room(trial, "far", 5, 0).level
    assert room(trial, "near", 5, 0).slots == 0


def test_nothing_stands_on_a_box_that_must_be_on_top():
    first, second = ((box(name, no_overstow=True), 1, 0) for name in "ab")
    assert refused((box("plain"), 1, 0), first) == set()
    assert refused(first, second) == {"Stacking"}


@pytest.mark.parametrize(("odd", "other"), [(1, 3), (3, 1)])
def test_a_long_box_needs_tops_within_five_centimetres(odd, other):
    long = box("long", ft=40), 2, 0
    pair, uneven = [(box("a"), odd, 0), (box("b"), other, 0)], [(box("a"), odd, 0)]
    uneven.append((box("b", **HIGH), other, 0))
    for below, floor, found in (
        ([], 0.55, set()),
        ([], 0.551, {"Stacking"}),
        (pair, 0.55, set()),
        (pair, 0.551, {"Stacking"}),
        (uneven, 0.755, set()),
        (uneven, 0.754, {"Stacking"}),
        (pair[1:], 3.091, {"Stacking"}),  # level, but a tier apart
    ):
        ship = with_stack(odd, 0, replace(SHIP, hull=pontoon()), floor_m=floor)
        assert refused(*below, long, ship=ship) == found, floor
    assert refused(*pair, (box("c"), odd, 0), long) == {"Stacking"}


def goods(name, hazard, open_unit=False, ft=20, flow="AC"):
    code = {20: "22", 40: "42", 45: "L2"}[ft] + ("U1" if open_unit else "G1")
    return box(name, flow, ft=ft, dangerous=hazard, size_type=code)


@pytest.mark.parametrize("hazard", ["2.2", "5.1", "6.2", "1.1"])  # levels 1 to 4 against class 3
def test_segregation_at_every_level_and_distance(hazard):
    spots = (7, 2), (7, 0), (7, 1), (7, 3), (3, 2), (9, 2), (11, 2), (15, 2), (17, 2), (21, 2)
    seen = set()
    for opened in product([False, True], repeat=2):
        trial = Trial(WIDE, [*map(goods, "xy", ("3", hazard), opened)])
        trial.put("x", 7, 2)
        for spot in spots:
            pile = trial.pile_with(trial.entry("y", *spot))
            near = any(v.rule == "segregation" for _, v in trial.violations(pile))
            assert bool(trial.refusing(pile)) == near, (opened, spot)
            seen.add(near)
    assert seen == {True, False}


def test_segregation_measures_between_the_ends_of_boxes_that_sail_together():
    other, near = (goods("y", "5.1"), 7, 0), {"Segregation"}
    assert refused((goods("x", "3", ft=40), 2, 0), other) == set()
    assert refused((goods("x", "3", ft=45), 2, 0), other) == near
    assert refused((goods("x", "3"), 5, 0), other) == near
    assert refused((goods("x", "3"), 5, 0), other, settings=Settings(segregation="none")) == set()
    early, late = (goods("x", "3", flow="AB"), 5, 0), (goods("y", "5.1", flow="BC"), 7, 0)
    assert verdicts(early, late) == verdicts(late, early) == (set(), False)
    twins = [(goods(name, "3 (5.1)"), 1, 0) for name in "xy"]
    assert refused(twins[0]) == set()
    assert refused(*twins) == near


@pytest.mark.parametrize(
    ("hazard", "opened", "bay", "row", "pitch", "exact_m"),
    [
        ("5.1", False, 3, 0, "bay_pitch_m", 6.058 + 6),
        ("5.1", False, 1, 1, "row_pitch_m", 2.438 + 2.4),
        ("5.1", True, 1, 1, "row_pitch_m", 2.438 + 4.8),
        ("1.1", False, 3, 0, "bay_pitch_m", 6.058 + 24),
    ],
)
def test_the_codes_distance_is_just_enough(hazard, opened, bay, row, pitch, exact_m):
    pair = (goods("x", "3", opened), 1, 0), (goods("y", hazard), bay, row)
    holds = CargoHold("1", 1, 1), CargoHold("2", 3, 7)
    for metres, found in (exact_m, set()), (exact_m - 0.001, {"Segregation"}):
        ship = replace(SHIP, holds=holds, hull=pontoon(**{pitch: metres}))
        assert refused(*pair, ship=ship) == found


@pytest.mark.parametrize(
    ("side", "neighbour", "edge"),
    [("left", (7, 2), (2, 4)), ("right", (5, 1), (2, 3)), ("front", (3, 0), (2, 0)),
     ("back", (9, 0), (22, 0))],
)  # fmt: skip
def test_an_overhang_clears_its_neighbour_by_the_base_of_its_box(side, neighbour, edge):
    wide = box("wide", ft=40, overhang=Overhang(**{f"{side}_cm": 1}))
    raised = (box("base", ft=40, size_type="42G1"), 6, 0), (wide, 6, 0)
    for cm, found in (5, set()), (6, {"Overhang"}):
        beside = box("beside", overhang=Overhang(height_cm=cm)), *neighbour
        assert refused(*raised, beside, ship=replace(WIDE, holds=())) == found
        assert refused(beside, *raised, ship=replace(WIDE, holds=())) == found
    assert refused((wide, *edge), ship=WIDE) == {"Overhang"}


def test_an_overhang_matters_only_while_its_box_is_aboard():
    def wide(flow):
        return box("wide", flow, overhang=Overhang(right_cm=9)), 1, 0

    assert refused(wide("AB"), (box("next", "BC"), 1, 1)) == set()
    assert refused((box("next", "AB"), 1, 1), wide("BC")) == set()
    assert refused(wide("AC"), (box("next", "BC"), 1, 1)) == {"Overhang"}


def test_two_overhangs_share_a_stack_only_at_different_heights_or_times():
    right = box("right", "AB", overhang=Overhang(right_cm=9)), 1, 2
    left = box("left", "AB", overhang=Overhang(left_cm=9)), 1, 1
    base = box("base"), 1, 1
    assert verdicts(right, left)[0] == {"Overhang"}
    assert refused(right, base, left) == refused(base, left, right) == set()
    assert refused(right, (left[0], 3, 1)) == set()
    assert refused(right, (replace(left[0], origin="B", destination="C"), 1, 1)) == set()


def test_an_overhang_clears_a_raised_floor():
    for floor, found in (0.55, set()), (0.551, {"Overhang"}):
        ship = with_stack(1, 1, replace(SHIP, hull=pontoon()), floor_m=floor)
        assert refused((box("wide", overhang=Overhang(right_cm=9)), 1, 0), ship=ship) == found


def test_a_repair_counts_the_weight_that_is_fixed_beneath():
    for tonnes, found in (20, set()), (20.001, {"Weight"}):
        stack = box("a", "AD", 20), box("b", t=20), box("c", "AB", tonnes)
        assert refused(*((own, 1, 0) for own in stack)) == found


def test_a_long_box_needs_as_many_tiers_on_each_side_though_the_tops_are_level():
    halves = [(box(name, size_type="28G1"), 1, 0) for name in "ab"]
    assert refused(*halves, (box("c"), 3, 0), (box("long", ft=40), 2, 0)) == {"Stacking"}


def test_a_later_long_box_bars_one_twenty_beneath_it():
    trial = Trial(SHIP, [box("long", "BC", ft=40), box("under", "AD"), box("gone", "AB")])
    trial.put("long", 2, 0)
    assert [room(trial, name, 1, 0).level for name in ("under", "gone")] == [False, True]


def test_boxes_that_the_rules_tell_apart_are_not_of_one_kind():
    hazards = [goods("a", "3"), goods("b", "5.1"), goods("c", "3", open_unit=True)]
    trial = Trial(SHIP, [*hazards, goods("plain", "")])
    assert len(set(trial.kinds.values())) == 4
    assert not trial.kinds["plain"].restricted


def test_a_stack_that_is_barred_to_dangerous_goods_takes_other_cargo():
    ship, far_off = with_stack(3, 0, allows_dangerous=False), (goods("x", "3"), 7, 0)
    assert refused(far_off, (box("plain"), 3, 0), ship=ship) == set()
    assert refused((goods("x", "3", ft=40), 2, 0), ship=ship) == {"Segregation"}


def test_distance_is_no_bulkhead():
    pair = (goods("x", "3"), 9, 0), (goods("y", "1.1"), 19, 0)
    assert refused(*pair, ship=WIDE) == {"Segregation"}


def test_a_45_ft_box_is_measured_to_its_own_end():
    pair = (goods("x", "3"), 1, 0), (goods("y", "5.1", ft=45), 6, 0)
    ship = replace(SHIP, hull=pontoon(bay_pitch_m=(6.058 / 2 + 13.716 / 2 + 6) / 2.5))
    assert refused(*pair, ship=ship) == set()


@pytest.mark.parametrize(("floor", "found"), [(1.95, set()), (1.951, {"Overhang"})])
def test_an_overhang_clears_the_whole_of_the_next_stack(floor, found):
    """Two half-height boxes are 2.59 m high, and the overhang's base is 2.591 m above its floor."""
    ship = with_stack(1, 1, replace(SHIP, hull=pontoon(hold_floor_m=1.899)), floor_m=floor)
    raised = (box("base"), 1, 0), (box("wide", overhang=Overhang(right_cm=9)), 1, 0)
    halves = [(box(name, size_type="28G1"), 1, 1) for name in "ab"]
    assert refused(*raised, *halves, ship=ship) == refused(*halves, *raised, ship=ship) == found


def test_a_reefer_that_keeps_its_slot_takes_one_plug():
    boxes = [box("a", reefer=True), box("b", t=9, reefer=True)]
    last = (Placement(boxes[0], Slot(1, 0, 2)),)
    trial = Trial(SHIP, boxes, start=Start(previous=last, forecast=last))
    assert trial.repair([trial.entry(b.id, 1, 0) for b in boxes], slots=True) == set()


def test_a_repair_counts_the_tiers_that_are_fixed_beneath_a_bridge():
    stack = [(box(name, flow), 1, 0) for name, flow in (("a", "AD"), ("b", "AC"), ("c", "AB"))]
    assert refused(*stack, legs=(Leg("A", max_tiers=3),)) == set()
    assert refused(*stack, legs=(Leg("A", max_tiers=2),)) == {"Clearance"}


@pytest.mark.parametrize(
    ("other", "bay"),
    [(box("long", ft=40), 6), (box("wide", overhang=Overhang(right_cm=9)), 7)],
)
def test_a_repairs_rows_for_a_box_do_not_bind_where_it_does_not_go(other, bay):
    tower = [(box(name), 1, 0) for name in "abcd"]
    assert verdicts((other, bay, 0), *tower, ship=with_stack(3, 0, tiers=1)) == (set(), False)


@pytest.mark.parametrize(("side", "at_bulkhead", "inside"), [("front", 9, 5), ("back", 7, 9)])
def test_no_cargo_sticks_out_through_a_bulkhead(side, at_bulkhead, inside):
    long = box("long", overhang=Overhang(**{f"{side}_cm": 20}))
    assert refused((long, at_bulkhead, 0), ship=WIDE) == {"Overhang"}
    assert refused((long, inside, 0), ship=WIDE) == set()


@pytest.mark.parametrize("bay", [1, 3])
def test_a_pair_takes_a_long_box_only_once_both_its_stacks_are_filled(bay):
    trial = Trial(SHIP, [box("a"), box("b"), box("long", ft=40)])
    trial.put("a", bay, 0)
    assert not room(trial, "long", 2, 0).level
    trial.put("b", 4 - bay, 0)
    assert room(trial, "long", 2, 0).level


def test_a_fixed_box_that_sticks_out_over_the_side_hinders_no_other():
    wide = box("wide", overhang=Overhang(right_cm=9))
    trial = Trial(SHIP, [box("a")], [Placement(wide, Slot(1, 1, 2))])
    assert trial.refusing(trial.pile_with(trial.entry("a", 5, 0))) == set()


def test_a_dry_box_for_a_farther_port_that_keeps_its_slot_takes_one_plug():
    boxes = [box("dry", "AD"), box("a", reefer=True)]
    last = (Placement(boxes[0], Slot(1, 0, 2)),)
    trial = Trial(SHIP, boxes, start=Start(previous=last, forecast=last))
    assert trial.repair([trial.entry(b.id, 1, 0) for b in boxes], slots=True) == set()


def test_without_a_hull_a_bridge_limits_only_the_tiers():
    trial = Trial(SHIP, [box("a")], legs=(Leg("A", max_tiers=1, max_air_draught_m=1),))
    assert trial.rules["Clearance"].allows(trial.put("a", 1, 0))
    assert trial.stowage.breaches() == []
