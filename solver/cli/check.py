"""`riverstow check`."""

from __future__ import annotations

from argparse import Namespace

from solver.checking import BALANCE_RULES, check_plans
from solver.cli.console import FLAWED, OK, Console
from solver.cli.report import at_stage, conclude
from solver.reading import read_file
from solver.text import msg
from solver.writing import read_plan_json


def execute(console: Console, chosen: Namespace) -> int:
    voyage = read_plan_json(read_file(chosen.plan), chosen.plan)
    found = check_plans(voyage)
    for plan, violation in found:
        console.say(at_stage(plan, msg("cli.broken", rule=violation.rule, text=violation.message)))
    stages = len(voyage.plans)
    console.say(msg("cli.checked", stages=stages, broken=len(found)))
    # A stage that owns up to its imbalance counts only if it sails, as for `riverstow plan`.
    honest = all(p.status == "out-of-limits" and v.rule in BALANCE_RULES for p, v in found)
    sound = honest and voyage.complete
    conclude(console, voyage, sound=sound)
    return OK if sound else FLAWED
