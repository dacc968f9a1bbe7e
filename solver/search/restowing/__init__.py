"""Find the fewest restows for boxes of one length, told apart only by their ports."""

from solver.search.restowing.parameters import BeamParams, RestowParams
from solver.search.restowing.problem import Bay, RestowProblem, Stay, Trip
from solver.search.restowing.search import fewest_restows, needs_restows

__all__ = [
    "Bay",
    "BeamParams",
    "RestowParams",
    "RestowProblem",
    "Stay",
    "Trip",
    "fewest_restows",
    "needs_restows",
]
