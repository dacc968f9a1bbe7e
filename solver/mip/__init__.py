"""Mixed-integer programs as plain data, and SCIP to solve them."""

from solver.mip.program import Program, Terms, ones, total
from solver.mip.scip import Clock, Outcome, Result, solve

__all__ = ["Clock", "Outcome", "Program", "Result", "Terms", "ones", "solve", "total"]
