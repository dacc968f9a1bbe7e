"""The engine for any cargo and ship: a list of phases that construct, exchange, mend and repair."""

from solver.search.bounds import Capacity
from solver.search.destroy import destroy
from solver.search.engine import Engine
from solver.search.parameters import SearchParams
from solver.search.search import Search, Task

__all__ = ["Capacity", "Engine", "Search", "SearchParams", "Task", "destroy"]
