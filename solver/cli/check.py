"""`riverstow check`."""

from __future__ import annotations

from argparse import Namespace

from solver.checking import check_plan
from solver.checking.claims import misstated_condition
from solver.cli.console import FLAWED, OK, Console
from solver.cli.report import at_stage, conclude
from solver.reading import read_file
from solver.text import msg
from solver.writing import read_plan_json
from solver.writing.plan_file import stated_conditions


def execute(console: Console, chosen: Namespace) -> int:
    """Print every rule that a plan.json breaks, and return the exit status."""
    data = read_file(chosen.plan)
    voyage = read_plan_json(data, chosen.plan)
    found = [
        (plan, violation)
        for plan, stated in zip(voyage.plans, stated_conditions(data, chosen.plan), strict=True)
        for violation in (*check_plan(voyage, plan), *misstated_condition(voyage, plan, stated))
    ]
    for plan, violation in found:
        console.say(at_stage(plan, msg("cli.broken", rule=violation.rule, text=violation.message)))
    stages = len(voyage.plans)
    console.say(msg("cli.checked", stages=stages, broken=len(found)))
    # A stage that owns up to its limits counts only if it sails, as for `riverstow plan`.
    honest = all(p.status == "out-of-limits" and v.of_limit for p, v in found)
    sound = honest and voyage.complete
    conclude(console, voyage, sound=sound, workable=honest)
    return OK if sound else FLAWED
