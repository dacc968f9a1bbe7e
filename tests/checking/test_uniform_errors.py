"""Chances that can be worked by hand, for variables that are uniform from -1 to 1."""

import pytest

from solver.checking.uniform_errors import Bound, chance_of_all


@pytest.mark.parametrize(
    ("bounds", "chance"),
    [
        ([], 1),
        ([Bound(0, ())], 1),
        ([Bound(-3, (1, 1))], 0),
        ([Bound(-3, (1, 1)), Bound(0, (1, 0))], 0),
        ([Bound(1, (1, 1))], 7 / 8),
        ([Bound(0, (1, 0)), Bound(0.5, (0, 1)), Bound(0.5, (0, -1))], 1 / 4),
        ([Bound(0, (1, 0)), Bound(0.01, (1, 1)), Bound(0.01, (1, -1))], 1 / 4),
        ([Bound(10, (1,) * 300)], 0.841),  # one deviation
    ],
)
def test_the_chance_that_every_bound_holds(bounds, chance):
    assert chance_of_all(bounds) == pytest.approx(chance, abs=0.005)
