"""Run a program on SCIP. The only module that imports it."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from solver.domain import Cancelled
from solver.mip.program import Program

Outcome = Literal["optimal", "infeasible", "stopped"]
_OUTCOMES: dict[str, Outcome] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "inforunbd": "infeasible",  # every objective here is bounded below
}
_LEAN: dict[str, Any] = {"misc/usesymmetry": 0, "presolving/maxrestarts": 0}
# Within a node limit, strong branching took most of the time and found no better plans.
_NODE_LIMITED = _LEAN | {"conflict/enable": False, "branching/pscost/priority": 100_000}
# SCIP's tolerance is relative, and so lets a kilogram or two past a limit of thousands of tonnes.
_STRICT: dict[str, Any] = {"numerics/feastol": 1e-9}
_LEAN_NODES = 2_000  # then the search starts again with all that SCIP has


@dataclass
class Clock:
    """The time left for a whole stage, and the caller's wish to stop."""

    seconds: float
    cancelled: Callable[[], bool] | None = None
    started: float = field(default_factory=time.perf_counter)

    @property
    def spent(self) -> float:
        """Return the seconds since the start."""
        return time.perf_counter() - self.started

    def left(self) -> float:
        """Return the seconds left, or raise Cancelled: a loop that minds one then minds both."""
        if self.cancelled and self.cancelled():
            raise Cancelled
        return max(0.0, self.seconds - self.spent)


class Result(NamedTuple):
    """What SCIP found and proved."""

    outcome: Outcome
    values: list[float] | None  # the best solution found, whole variables rounded
    bound: float  # no solution has a lower objective
    work: int = 0  # simplex iterations: a measure of effort that repeats from run to run


def solve(
    program: Program,
    clock: Clock,
    *,
    nodes: int | None = None,
    below: float | None = None,
    enough: float | None = None,
    tuned: bool = True,
) -> Result:
    """Look for solutions `below` a known objective, and stop at one that is good `enough`.

    With `below`, "infeasible" means that nothing is better. `tuned=False` keeps SCIP's defaults.
    """
    goals = {} if enough is None else {"limits/primal": enough}
    if not tuned:
        return _run(program, clock, goals, below, lean=False)
    if nodes is not None:
        return _run(program, clock, goals | _NODE_LIMITED | {"limits/totalnodes": nodes}, below)
    # Nearly every program here falls to a lean search; the rest get all that SCIP has.
    first = _run(program, clock, goals | _LEAN | {"limits/totalnodes": _LEAN_NODES}, below)
    if first.outcome != "stopped":
        return first
    full = _run(program, clock, goals, below, lean=False, start=first.values)
    return full._replace(values=full.values or first.values, bound=max(full.bound, first.bound))


def _run(
    program: Program,
    clock: Clock,
    settings: dict[str, Any],
    below: float | None,
    lean: bool = True,
    start: list[float] | None = None,
) -> Result:
    import pyscipopt  # here, so that reading and checking files doesn't load it

    if program.impossible:
        return Result("infeasible", None, math.inf)
    if not clock.left():
        return Result("stopped", None, -math.inf)
    model = pyscipopt.Model()
    model.hideOutput()
    if lean:  # the programs are small and many: most of SCIP's set-up costs more than it saves
        emphasis = pyscipopt.scip.PY_SCIP_PARAMSETTING
        model.setPresolve(emphasis.FAST)
        model.setHeuristics(emphasis.FAST)
        model.setSeparating(emphasis.OFF)
    variables = _load(model, program)
    if start is not None:
        known = model.createSol()
        for variable, value in zip(variables, start, strict=True):
            model.setSolVal(known, variable, value)
        model.addSol(known)
    if below is not None:
        model.setObjlimit(below)
    if clock.cancelled:
        _watch(model, clock.cancelled)
    model.setParams(settings | {"misc/catchctrlc": False, "limits/time": min(clock.left(), 1e9)})
    model.optimizeNogil()
    clock.left()

    outcome, values = _OUTCOMES.get(model.getStatus(), "stopped"), None
    if outcome != "infeasible" and model.getNSols():
        best = model.getBestSol()
        values = [model.getSolVal(best, variable) for variable in variables]
        values = [round(v) if whole else v for v, whole in zip(values, program.whole, strict=True)]
    solved = model.getStage() >= pyscipopt.scip.PY_SCIP_STAGE.SOLVING
    bound = model.getDualbound() if solved else -math.inf
    result = Result(outcome, values, bound, model.getNLPIterations() if solved else 0)
    model.free()
    if values is None or program.is_met_by(values):
        return result
    if _STRICT.keys() <= settings.keys():
        return result._replace(outcome="stopped", values=None)
    return _run(program, clock, settings | _STRICT, below, lean)


def _load(model: Any, program: Program) -> list[Any]:
    from pyscipopt.scip import Expr, ExprCons, Term

    variables = [
        model.addVar(
            vtype="C" if not whole else "B" if upper == 1 else "I",
            ub=None if upper == math.inf else upper,
            obj=program.objective.get(v, 0),
        )
        for v, (upper, whole) in enumerate(zip(program.upper, program.whole, strict=True))
    ]
    for v, rank in program.decisive.items():
        model.chgVarBranchPriority(variables[v], rank)
    terms = [Term(variable) for variable in variables]
    for at, (rule, row, low, high) in enumerate(program.rows):
        sides = None if low == -math.inf else low, None if high == math.inf else high
        expression = Expr({terms[v]: c for v, c in row.items()})
        model.addCons(ExprCons(expression, *sides), name=f"{rule}_{at}")
    return variables


def _watch(model: Any, cancelled: Callable[[], bool]) -> None:
    """Stop the solve when the caller cancels. SCIP can be interrupted only from a handler."""
    from pyscipopt.scip import PY_SCIP_EVENTTYPE as SCIP_EVENTTYPE

    def look(solving: Any, _event: Any) -> None:
        if cancelled():
            solving.interruptSolve()

    model.attachEventHandlerCallback(look, [SCIP_EVENTTYPE.NODEFOCUSED, SCIP_EVENTTYPE.LPSOLVED])
