"""What it would cost if customs held a box."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from solver.domain import Plan, Slot, Voyage
from solver.mip import Clock
from solver.problem import RESLOTTED, Cargo, Start, build_stage
from solver.problem.splitting import foreseen_splits
from solver.rules import TRAITS
from solver.search import Engine
from solver.search.edits import Edit
from solver.search.phases.replan import TakeUpLastPlan


def hold_costs(voyage: Voyage, plan: Plan) -> dict[str, int | None]:
    """Count, for each of the port's boxes aboard, the slot changes if it alone were held.

    None means that no plan within this departure's limits was found with nothing more ashore.
    The figures come from the re-plan's own search, less its look at later ports and its SCIP
    repair. Pins and loaded marks are set aside.
    """
    own = {box.id for box, _ in plan.placements if box.origin == plan.port}
    if not own:
        return {}
    cargo = Cargo.of(replace(plan, ashore=(), held=(), pinned=frozenset(), loaded=frozenset()))
    today = replace(voyage, bookings=(), settings=replace(voyage.settings, rules="practical"))
    fixed = tuple(p for p in plan.placements if p.box.id not in cargo.stowing)
    splits = foreseen_splits(plan.forecast, {box.id: box for box, _ in plan.placements})
    start = Start(fixed, plan.placements, splits=splits)
    stage = replace(build_stage(today, cargo, start, (RESLOTTED,), TRAITS), judged_legs=1)
    search = Engine().search(stage, "follow", (), Clock(np.inf), 0)
    TakeUpLastPlan().run(search)
    stowage, names = search.stowage, {slot: box.id for box, slot in plan.placements}
    whole, costs = stowage.snapshot(), dict[str, int | None].fromkeys(sorted(own))
    stowage.waiting = {}  # the later legs of restowed boxes are no concern of today's
    for box in stowage.boxes():
        if (name := names.get(Slot(box.spot.bay, box.spot.row, 2 * box.level))) not in own:
            continue
        edit = Edit(stowage, gaps=True)
        edit.take((box,))
        stowage.put(stowage.arrange(edit.changes(), evict=True) or ())
        stowage.waiting.pop(box.kind, None)
        search.mender.mend(search.params.mend.hold_cost_beam)
        if not stowage.waiting and not stowage.breaches():
            costs[name] = sum(not other.keeps_slot for other in stowage.boxes())
        stowage.put(whole)
        stowage.waiting = {}
    return costs


def expected_slot_changes(
    voyage: Voyage, plan: Plan, costs: Mapping[str, int | None] | None = None
) -> float:
    """Add up each box's cost times its inspection risk. One with no plan counts as the dearest."""
    costs = hold_costs(voyage, plan) if costs is None else costs
    dearest = max((cost for cost in costs.values() if cost is not None), default=0) + 1
    return sum(
        voyage.settings.risk(box) * (dearest if (cost := costs[box.id]) is None else cost)
        for box, _ in plan.placements
        if box.id in costs
    )
