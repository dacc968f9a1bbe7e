"""Find the fewest restows for boxes of one length, told apart only by their ports."""

from solver.search.restowing.problem import Bay, Problem, Stay, Trip
from solver.search.restowing.search import fewest_restows, needs_restows

__all__ = ["Bay", "Problem", "Stay", "Trip", "fewest_restows", "needs_restows"]
