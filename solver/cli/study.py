"""`riverstow study`."""

from __future__ import annotations

from argparse import Namespace

from solver.cli.console import OK, Console
from solver.cli.outputs import check_folder
from solver.study import run_study
from solver.text import msg


def execute(console: Console, chosen: Namespace) -> int:
    """Run the paper's experiments, print their report, and return the exit status."""
    check_folder(chosen.out)
    report = run_study(
        chosen.out,
        seed=chosen.seed,
        runs=chosen.runs,
        ships=chosen.ships,
        workers=chosen.workers,
        time_limit=chosen.time_limit,
        language=console.language,
    )
    console.say(report)
    console.note(msg("cli.wrote", file=str(chosen.out)))
    return OK
