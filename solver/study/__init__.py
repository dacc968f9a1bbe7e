"""The paper's experiments, on generated cases."""

from solver.study.cases import count_voyage, paper_cases
from solver.study.report import run_study
from solver.study.tables import markdown

__all__ = ["count_voyage", "markdown", "paper_cases", "run_study"]
