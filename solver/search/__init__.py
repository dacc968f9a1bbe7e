"""The engine for any cargo and ship: construct, exchange, destroy, mend, and repair with SCIP."""

from solver.search.bounds import Capacity
from solver.search.destroy import destroy
from solver.search.engine import Engine
from solver.search.parameters import PARAMS, SearchParams

__all__ = ["PARAMS", "Capacity", "Engine", "SearchParams", "destroy"]
