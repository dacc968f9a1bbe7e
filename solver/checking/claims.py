"""The rule on what a plan says of itself."""

from __future__ import annotations

from solver.checking.stage import Findings, Stage
from solver.checking.weights import fore_aft_balance, port_starboard_balance
from solver.domain import figures
from solver.text import msg


def reported_figures(stage: Stage) -> Findings:
    plan, before = stage.plan, stage.before
    if not plan.planned:
        if count := sum(box.id not in stage.through for box, _ in plan.placements):
            yield count, msg("checking.status_no_plan", status=plan.status, count=count)
        return
    actual = figures(before.placements if before else None, plan.placements)
    stated = {"f1": plan.f1, "f2": plan.f2, "moved": plan.moved}
    for (name, said), found in zip(stated.items(), actual, strict=True):
        if said != found:
            yield abs(said - found), msg("checking.figure", name=name, said=said, found=found)
    if plan.status == "out-of-limits" and not [
        *fore_aft_balance(stage),
        *port_starboard_balance(stage),
    ]:
        yield 1, msg("checking.status_within_limits")
