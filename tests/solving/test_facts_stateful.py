"""Whatever the planner does, in whatever order, facts stay and the lifts can be made."""

import pytest
from voyage_kit import box

from benchmarks.crane_simulator import Broken, Ship
from benchmarks.days import work_a_day
from solver import Placement, Slot
from solver.lifts import Lift


@pytest.mark.parametrize("seed", range(5))
def test_a_random_day(seed):
    assert work_a_day(seed, 20)["edits"] > 5


@pytest.mark.parametrize(
    ("name", "slot", "off", "fault"),
    [
        ("low", Slot(1, 1, 2), True, "another box is above"),
        ("new", Slot(3, 1, 4), False, "it is full"),
        ("new", Slot(5, 1, 4), False, "nothing is beneath"),
        ("low", Slot(5, 1, 2), False, "aboard already"),
        ("new", Slot(5, 1, 2), True, "not there"),
    ],
)
def test_the_simulator_refuses_what_no_crane_can_do(name, slot, off, fault):
    low, long = box("low", "AB", 9), box("long", "AB", 9, 40)
    ship = Ship([Placement(low, Slot(1, 1, 2)), Placement(long, Slot(2, 1, 4))])
    with pytest.raises(Broken, match=fault):
        ship.work([Lift(1, box(name, "AB", 9), slot, off=off)])
