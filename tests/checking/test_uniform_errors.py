"""Chances that can be worked by hand, for variables that are uniform from -1 to 1."""

import math
from fractions import Fraction

import numpy as np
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
        ([Bound(5, (100, 0)), Bound(0.5, (0, 1))], 0.525 * 0.75),
        ([Bound(0.999, (1, 0)), Bound(0.999, (0, 1))], 0.9995**2),
        ([Bound(10, (1,) * 300)], 0.841),  # one deviation
    ],
)
def test_the_chance_that_every_bound_holds(bounds, chance):
    assert chance_of_all(bounds) == pytest.approx(chance, abs=0.005)


@pytest.mark.parametrize(
    ("count", "room"), [(3, -2), (3, 0.5), (12, 7), (12, -1), (100, 5), (800, 20)]
)
def test_a_sum_of_equal_errors_has_the_irwin_hall_distribution(count, room):
    top = Fraction(room + count) / 2
    terms = ((-1) ** k * math.comb(count, k) * (top - k) ** count for k in range(int(top) + 1))
    exact = float(sum(terms) / math.factorial(count))
    assert chance_of_all([Bound(room, (1,) * count)]) == pytest.approx(exact, abs=2e-6)


@pytest.mark.parametrize(
    "lines",
    [
        [(0, 0), (45, 0.5)],
        [(0, 0.2), (70, 0.8), (-50, 0.6), (-120, 1)],
        [(30, 1.5), (100, 0.4), (0, -0.5)],
        [(0, 0.3), (180, 0.7), (0, 1)],
        [(0, 0.1), (100, 0.2), (-100, 0.2)],
    ],
)
def test_bounds_on_many_errors_hold_together_as_for_two_normal_variables(lines):
    """Each line is a direction in degrees, and its room in deviations of a sum of 48 errors."""
    u, v = np.meshgrid(*[np.linspace(-5, 5, 400)] * 2)
    density, bounds = np.exp(-(u**2 + v**2) / 2), []
    inside = density.copy()
    for degrees, room in lines:
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        inside *= np.clip((room - cos * u - sin * v) / (10 / 399) + 0.5, 0, 1)
        bounds.append(Bound(4 * room, [cos] * 48 + [sin] * 48))
    assert chance_of_all(bounds) == pytest.approx(inside.sum() / density.sum(), abs=1.5e-3)
