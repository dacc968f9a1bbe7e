"""The tuning values refuse what the search could not work with."""

import pytest

from solver.problem import Prices
from solver.search.parameters import ExchangeParams, MendParams, SearchParams


@pytest.mark.parametrize(
    ("make", "says"),
    [
        (lambda: MendParams(beam=0), "beam must be above 0"),
        (lambda: MendParams(costly_share=1.1), "costly_share must be at most 1"),
        (lambda: Prices(risk=-1), "no price may be negative"),
        (lambda: Prices(priorities=(1, 2)), "priorities must fall"),
        (lambda: SearchParams(exchange=ExchangeParams(excess_price=1000)), "excess_price"),
    ],
)
def test_a_senseless_value_is_refused_by_name(make, says):
    with pytest.raises(ValueError, match=says):
        make()
