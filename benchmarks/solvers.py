"""Run a program on SCIP or HiGHS with their default settings, for a comparison."""

from __future__ import annotations

from typing import NamedTuple

import highspy
import numpy as np

from solver.mip import Clock, Program, solve


class Run(NamedTuple):
    proven: bool  # optimal, or shown to have no solution
    values: list[float] | None


def on_scip(program: Program, cap: float) -> Run:
    result = solve(program, Clock(cap), tuned=False)
    return Run(result.outcome != "stopped", result.values)


def on_highs(program: Program, cap: float) -> Run:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", cap)
    count = len(program.upper)
    highs.addVars(count, [0.0] * count, program.upper)
    highs.changeColsCost(
        count, list(range(count)), [program.objective.get(v, 0) for v in range(count)]
    )
    highs.changeColsIntegrality(count, list(range(count)), np.array(program.whole, np.uint8))
    for _, terms, low, high in program.rows:
        highs.addRow(low, high, len(terms), list(terms), list(terms.values()))
    highs.run()
    solution, states = highs.getSolution(), highspy.HighsModelStatus
    proven = highs.getModelStatus() in (states.kOptimal, states.kInfeasible)
    return Run(proven, list(solution.col_value) if solution.value_valid else None)
