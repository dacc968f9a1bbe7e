from dataclasses import replace
from itertools import product

import pytest
from hand_hull import barge
from hand_plans import SHIP, box, broken, plan

from solver.domain import CargoHold, Overhang, Settings, StackException, Vessel
from solver.domain.segregation import segregation_level

HOLDS = (CargoHold("1", 1, 7), CargoHold("2", 9, 15), CargoHold("3", 17, 23))
WIDE = Vessel("Wide", 12, 5, 4, 120_000, holds=HOLDS)  # rows 04 02 00 01 03
CLASSES = {1: ("3", "2.2"), 2: ("3", "5.1"), 3: ("3", "6.2"), 4: ("3", "1.1")}
a, b = box("a"), box("b")


def goods(name, hazard, open_unit=False, ft=20):
    code = ("22" if ft == 20 else "42") + ("U1" if open_unit else "G1")
    return box(name, ft=ft, dangerous=hazard, size_type=code)


def level(first, second):
    return segregation_level(goods("x", first), goods("y", second))


def test_the_table_is_symmetric_and_takes_the_strictest_reading():
    divisions = "1.1 1.2 1.3 1.4 1.5 1.6 2.1 2.2 2.3 3 4.1 4.2 4.3 5.1 5.2 6.1 6.2 7 8 9"
    assert all(level(x, y) == level(y, x) for x, y in product(divisions.split(), repeat=2))
    assert {n: level(*pair) for n, pair in CLASSES.items()} == {1: 1, 2: 2, 3: 3, 4: 4}
    assert (level("2", "3"), level("6", "8"), level("1", "8")) == (2, 3, 4)
    assert (level("8", "3"), level("8 (5.1)", "3")) == (0, 2)
    assert (level("1.1", "1.4"), level("UN1203", "1.1"), level("", "1.1")) == (0, 0, 0)


@pytest.mark.parametrize(
    ("needed", "open_units", "first", "too_near", "far_enough"),
    [
        (1, (0, 0), "010002", [], ["010004", "030002"]),
        (1, (1, 0), "010002", ["010004"], ["010102", "030002"]),
        (1, (0, 1), "010002", [], ["010004"]),
        (1, (1, 1), "010002", ["010004", "010102", "030102"], ["010302", "050002"]),
        (2, (0, 0), "010002", ["010004", "010102", "030102"], ["010302", "050002"]),
        (2, (0, 1), "010202", ["010102", "030102"], ["010302", "050202"]),
        (2, (1, 1), "010002", ["070302"], ["090002"]),
        (3, (0, 0), "070002", ["010302"], ["090002"]),
        (3, (1, 0), "070002", ["010302"], ["090002"]),
        (3, (1, 1), "070002", ["150002"], ["170002"]),
        (4, (0, 0), "070002", ["150002"], ["170002"]),
        (4, (0, 0), "010002", ["090002"], ["110002"]),
        (4, (0, 1), "010002", ["150002"], ["170002"]),
    ],
)
def test_segregation(needed, open_units, first, too_near, far_enough):
    x, y = map(goods, "xy", CLASSES[needed], open_units)
    for position in too_near + far_enough:
        found = broken(plan([(x, first), (y, position)]), ship=WIDE)
        assert found == [("segregation", 1)] * (position in too_near), position


def test_segregation_measures_from_the_ends_and_needs_holds_for_a_bulkhead():
    long, other = goods("x", "3", ft=40), goods("y", "5.1")
    assert broken(plan([(long, "020002"), (other, "070002")]), ship=WIDE) == []
    longer = plan([(replace(long, length_ft=45), "020002"), (other, "070002")])
    assert broken(longer, ship=replace(WIDE, allows_45=True)) == [("segregation", 1)]
    apart = plan([(long, "020002"), (goods("y", "6.2"), "230002")])
    one_hold = replace(WIDE, holds=())
    assert broken(apart, ship=one_hold) == [("segregation", 1)]
    assert broken(apart, ship=one_hold, settings=Settings(segregation="none")) == []


def test_dangerous_position():
    ship = replace(SHIP, exceptions=(StackException(3, 1, allows_dangerous=False),))
    unknown = goods("x", "UN1203", ft=40)
    assert broken(plan([(unknown, "020202"), (a, "030102")]), ship=ship) == []
    assert broken(plan([(unknown, "020102")]), ship=ship) == [("dangerous_position", 1)]


@pytest.mark.parametrize("mark", [{"no_overstow": True}, {"overhang": Overhang(height_cm=1)}])
def test_no_overstow(mark):
    top, forty = box("top", ft=40, **mark), box("forty", ft=40)
    assert broken(plan([(forty, "020102"), (top, "020104")])) == []
    assert broken(plan([(top, "020102"), (forty, "020104")])) == [("no_overstow", 1)]


@pytest.mark.parametrize(
    ("side", "neighbour", "edge"),
    [("left", "0702", "0204"), ("right", "0501", "0203"), ("front", "0300", "0200"),
     ("back", "0900", "2200")],
)  # fmt: skip
def test_overhang(side, neighbour, edge):
    ship = replace(WIDE, holds=())
    wide = box("wide", ft=40, overhang=Overhang(**{f"{side}_cm": 20}))
    raised = [(box("base", ft=40, size_type="42G1"), "060002"), (wide, "060004")]
    assert broken(plan([*raised, (a, neighbour + "02")]), ship=ship) == []
    for taller in (box("t", size_type="25G1"), box("t", overhang=Overhang(height_cm=6))):
        assert broken(plan([*raised, (taller, neighbour + "02")]), ship=ship) == [("overhang", 1)]
    just = box("t", overhang=Overhang(height_cm=5))
    assert broken(plan([*raised, (just, neighbour + "02")]), ship=ship) == []
    assert broken(plan([(wide, edge + "02")]), ship=ship) == [("overhang", 1)]


def test_overhangs_share_a_stack_only_at_different_heights():
    right, left = box("r", overhang=Overhang(right_cm=9)), box("l", overhang=Overhang(left_cm=9))
    assert broken(plan([(right, "010202"), (left, "010102")]), ship=WIDE) == [("overhang", 1)]
    assert broken(plan([(right, "010202"), (a, "010102"), (left, "010104")]), ship=WIDE) == []


def test_level_stacks():
    forty, high = box("forty", ft=40), box("high", size_type="25G1")
    uneven = plan([(a, "010102"), (high, "030102"), (forty, "020104")])
    assert broken(uneven) == [("level_stacks", 0.255)]

    def floor(m):
        return replace(barge(), exceptions=(StackException(1, 1, floor_m=m),))

    assert broken(uneven, ship=floor(0.905)) == []
    assert broken(plan([(forty, "020102")]), ship=floor(0.65)) == []
    assert broken(plan([(forty, "020102")]), ship=floor(0.651)) == [("level_stacks", 0.001)]


def test_the_vessel_says_which_bays_pair_up():
    ship, forty = replace(SHIP, forty_bays=(4,)), box("forty", ft=40)
    assert broken(plan([(forty, "040102")]), ship=ship) == []
    assert broken(plan([(forty, "020102")]), ship=ship) == [("bay_pair", 1)]


def test_a_stage_answers_only_for_what_it_chose():
    x, y = goods("x", "3"), goods("y", "5.1")
    near = [(x, "010102"), (y, "010202")]
    first, clash = plan(near), [("segregation", 1)]
    assert broken(first, plan(near, "B")) == []
    assert broken(replace(first, edition=1)) == []
    assert broken(first, plan(near, after=first)) == clash
    for fact in ("loaded", "pinned"):
        for names, found in (("xy", []), ("x", clash)):
            before = replace(first, **{fact: frozenset(names)})
            assert broken(before, plan(near, after=before, **{fact: frozenset(names)})) == found
    joining = [(x, "010102"), (replace(y, origin="B"), "010202")]
    assert broken(plan(near[:1]), plan(joining, "B")) == clash


@pytest.mark.parametrize(
    ("side", "at_bulkhead", "inside"), [("front", "090002", "050002"), ("back", "070002", "090002")]
)
def test_no_cargo_sticks_out_through_a_bulkhead(side, at_bulkhead, inside):
    long = box("long", overhang=Overhang(**{f"{side}_cm": 20}))
    assert broken(plan([(long, at_bulkhead)]), ship=WIDE) == [("overhang", 1)]
    assert broken(plan([(long, inside)]), ship=WIDE) == []
