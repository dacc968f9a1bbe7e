"""Whether a 45 ft box has room between its neighbours."""

from dataclasses import replace

import pytest
from workbook_pages import opened, words

from solver import load_vessel, plan_json
from solver.domain import Box, Placement, Plan, Slot, StackException, Voyage
from solver.domain.forty_fives import clash_notes, cramped_bays
from solver.domain.hull_checks import vessel_notes

SHIP = replace(load_vessel("Rhine110"), allows_45=True)


def placed(name, feet, *slot):
    return Placement(Box(name, "A", "B", 9_000, feet, size_type="45G1"), Slot(*slot))


def test_the_ship_says_where_a_45_reaches_into_the_next_bay():
    (note,) = vessel_notes(SHIP)
    assert "bay 02, 06, 10, 14, 18, 22 reaches" in note.text()
    assert cramped_bays(replace(SHIP, hull=None)) == []


@pytest.mark.parametrize(("gap_m", "cramped"), [(0.6, [2]), (0.8, [])])
def test_a_gap_behind_the_first_pair_makes_room(gap_m, cramped):
    centres = tuple(96 - 6.13 * at - gap_m * (at > 1) for at in range(13))
    first_pair = tuple(StackException(bay, 1, allows_45=True) for bay in (1, 3))
    hull = replace(SHIP.hull, bay_x_m=centres)
    assert cramped_bays(replace(SHIP, allows_45=False, exceptions=first_pair, hull=hull)) == cramped


@pytest.mark.parametrize(
    ("other", "clashes"),
    [((40, 6, 4, 2), True), ((20, 5, 4, 2), True), ((20, 7, 4, 2), False), ((40, 6, 2, 2), False)],
)
def test_a_45_is_named_with_the_box_that_it_overlaps(other, clashes):
    notes = clash_notes(SHIP, [[placed("LONG", 45, 2, 4, 2), placed("NEXT", *other)]])
    assert ["LONG (020402) ↔ NEXT" in note.text() for note in notes] == [True] * clashes


def test_a_45_may_reach_over_a_lower_stack():
    stowage = [
        placed("UNDER", 40, 2, 4, 2),
        placed("LONG", 45, 2, 4, 4),
        placed("NEXT", 40, 6, 4, 2),
    ]
    assert clash_notes(SHIP, [stowage]) == []


def test_the_exports_say_by_how_much():
    stowage = placed("LONG", 45, 2, 4, 2), placed("NEXT", 40, 6, 4, 2)
    plan = Plan("A", 0, "out-of-limits", stowage, f1=4)
    voyage = Voyage(SHIP, ("A", "B"), tuple(box for box, _ in stowage), plans=(plan,))
    said = "LONG (020402) ↔ NEXT (060402), 0.69 m"
    assert said in words(opened(voyage, only="A").worksheets[0])
    assert said in plan_json(voyage).decode()


def test_a_move_is_told_only_the_overlaps_that_it_adds():
    before = [placed("LONG", 45, 6, 4, 2), placed("NEXT", 40, 2, 4, 2)]
    assert clash_notes(SHIP, [before], known=before) == []
    (note,) = clash_notes(SHIP, [[*before, placed("MOVED", 40, 10, 4, 2)]], known=before)
    assert "MOVED" in note.text()
    assert "NEXT" not in note.text()
