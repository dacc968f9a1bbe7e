"""The rule on what a plan says of itself. It counts for itself, and not as the solver does."""

from __future__ import annotations

import math
from collections.abc import Mapping

from solver.checking.condition import loading_condition
from solver.checking.findings import Findings, Violation
from solver.checking.stage import StageToCheck
from solver.checking.stowage import leg_tiers
from solver.checking.weights import (
    fore_aft_balance,
    leg_weight,
    port_starboard_balance,
    stack_weight,
)
from solver.domain import Plan, Voyage
from solver.text import msg

# The figures of a condition that a plan file states, and how far off rounding may leave each.
STATED_FIGURES = {
    "displacement_t": 0.06,
    **dict.fromkeys(("draught_fore_m", "draught_aft_m", "trim_m", "list_deg"), 0.006),
    **dict.fromkeys(("kg_m", "max_kg_m", "gm_m", "air_draught_m"), 0.006),
    "blind_m": 0.06,
}


def reported_figures(stage: StageToCheck) -> Findings:
    """Find the counts and the status that a plan states, and its boxes don't bear out."""
    plan = stage.plan
    if not plan.planned:
        if count := len(stage.chosen):
            yield count, msg("checking.status_no_plan", status=plan.status, count=count)
        return
    for name, found in _counted(stage).items():
        if (said := getattr(plan, name)) != found:
            yield abs(said - found), msg("checking.figure", name=name, said=said, found=found)
    if plan.status == "out-of-limits" and _within_limits(stage):
        yield 1, msg("checking.status_within_limits")


def misstated_condition(voyage: Voyage, plan: Plan, stated: Mapping[str, float]) -> list[Violation]:
    """Hold the figures that a file states of a stage's condition against the checker's own."""
    condition, wrong = loading_condition(voyage, plan), []
    for name, said in stated.items():
        found = getattr(condition, name) if condition else None
        if found is None or math.isinf(found):
            wrong.append((1.0, msg("checking.no_such_figure", name=name, said=said)))
        elif abs(said - found) > STATED_FIGURES[name]:
            message = msg("checking.figure", name=name, said=said, found=round(found, 3))
            wrong.append((abs(said - found), message))
    return [Violation(reported_figures.__name__, *finding) for finding in wrong]


def _counted(stage: StageToCheck) -> dict[str, int]:
    """Count the figures that a plan states, by their fields' names."""
    before = stage.before or stage.plan  # a first plan has changed nothing
    was = {box.id: slot for box, slot in before.placements}
    changes = [(was[name], now.slot) for name, now in stage.aboard.items() if name in was]
    counted = {
        "f1": len(stage.stacks),
        "f2": len(_flows_by_stack(before) ^ _flows_by_stack(stage.plan)),
        "moved": sum((old.bay, old.row) != (new.bay, new.row) for old, new in changes),
    }
    if stage.plan.edition > 1:
        counted["reslotted"] = sum(old != new for old, new in changes)
    return counted


def _flows_by_stack(plan: Plan) -> set[tuple[int, int, str, str]]:
    return {
        (bay, row, box.origin, box.destination)
        for box, slot in plan.placements
        for bay, row in slot.stacks
    }


def _within_limits(stage: StageToCheck) -> bool:
    """Say whether no limit is broken that the status "out-of-limits" could declare."""
    if stage.voyage.vessel.hull and not stage.limits:
        return False  # outside the table, where there is no verdict
    rules = fore_aft_balance, port_starboard_balance, stack_weight, leg_weight, leg_tiers
    return not any(list(rule(stage)) for rule in rules) and all(
        limit.within for limit in stage.limits.values()
    )
