"""The general engine: construct, exchange, destroy, mend, and repair with SCIP."""

from solver.search.bounds import Capacity
from solver.search.destroy import destroy
from solver.search.engine import Engine
from solver.search.parameters import SearchParams

__all__ = ["Capacity", "Engine", "SearchParams", "destroy"]
