"""Choose the paid restows of a stage: which boxes are lifted and put back, and at which calls."""

from solver.planning.restows.choosing import with_restows

__all__ = ["with_restows"]
