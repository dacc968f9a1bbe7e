"""Run a method on one stage, and make a plan of its result."""

from __future__ import annotations

from dataclasses import dataclass, replace
from random import Random

from solver.domain import (
    Ashore,
    Box,
    Method,
    Placement,
    Plan,
    Voyage,
    figures,
    reslotted,
    with_below,
)
from solver.domain.facts import carried_on_record, gone_on_without
from solver.goals import GOAL_TRAITS
from solver.mip import Clock
from solver.paper import as_counts, solve_counted
from solver.planning.engine_run import solve_with_engine
from solver.planning.explanations.infeasible import why_infeasible
from solver.planning.explanations.out_of_limits import why_out_of_limits
from solver.planning.fixed_boxes import FixedBoxes, lift
from solver.planning.limit_status import with_fixed_breaches
from solver.planning.naming import NamedBoxes, heavier_above, name_boxes
from solver.problem import Cargo, Goal, Stage, StageResult, Start, build_stage, policy_of
from solver.rules import TRAITS
from solver.search import Engine, Task, destroy
from solver.text import msg


@dataclass(frozen=True)
class StagePlanner:
    """Plans one stage from any start, any number of times."""

    voyage: Voyage
    cargo: Cargo
    fixed_boxes: FixedBoxes
    engine: Engine
    clock: Clock
    seed: str
    previous: Plan | None = None  # the port's last stage. The rest is for re-plans too.
    task: Task = "replan"
    goal: Goal = ()
    method: Method = "spm"
    provable: bool = True  # false if the search doesn't count every slot that changes

    @property
    def _number(self) -> int:
        return self.previous.stage + 1 if self.previous else 0

    def stage(self, start: Start) -> tuple[Stage, Cargo, Start]:
        """Build the problem. Through cargo that is split at this call is lifted for it."""
        cargo, voyage, policy = self.cargo.copy(), self.voyage, policy_of(self.voyage)
        if today := {name for name, calls in start.splits.items() if cargo.port in calls}:
            # No restow is paid for beneath what is loaded or pinned, now or later.
            own = {p.box.id for p in start.fixed if p.box.id in cargo.stowing}
            kept = own | carried_on_record(voyage, cargo.port, self._number)
            through = today - kept - with_below(start.fixed, kept)
            raised = lift(cargo, start.fixed, through)
            start = replace(start, fixed=tuple(p for p in start.fixed if p.box.id not in raised))
        if policy.leaves_ashore:
            kept = {*start.confined, *(box.id for box, _ in start.fixed)}
            free = (box for box in cargo.stowing.values() if box.id not in kept)
            cargo.miss(gone_on_without(voyage, cargo.port, self._number, free))
        goal = self.goal or policy.first_goal(bool(start.forecast))
        lids = self.fixed_boxes.lids
        capped = tuple(
            p._replace(box=replace(p.box, no_overstow=True)) if p.box.id in lids else p
            for p in start.fixed
        )
        stage = build_stage(voyage, cargo, replace(start, fixed=capped), goal, TRAITS, GOAL_TRAITS)
        return replace(stage, fixed=start.fixed) if lids else stage, cargo, start

    def plan(self, start: Start) -> Plan:
        """Solve the stage from a start."""
        stage, cargo, start = self.stage(start)
        result = self._solve(stage, start)
        if result.status == "optimal" and (cargo.missed or not self.provable):
            result = replace(result, status="feasible")
        if result.placed is None:
            return self._no_plan(stage, cargo, result)
        loose = (box for kinds in stage.kinds for kind in kinds for box in kind.boxes)
        named = name_boxes(
            stage, result.placed, start.slots(cargo, loose), self._boxes(stage, cargo)
        )
        cargo.remove_counted(named.gone)
        plan = self._as_plan(stage, cargo, result, named)
        return with_fixed_breaches(self.voyage, plan, start.fixed, start.splits)

    def _boxes(self, stage: Stage, cargo: Cargo) -> dict[str, Box]:
        boxes = (*self.voyage.bookings, *(box for box, _ in stage.fixed))
        return {box.id: box for box in boxes} | cargo.stowing

    def _solve(self, stage: Stage, start: Start) -> StageResult:
        rng, clock = Random(self.seed), self.clock
        task: Task = self.task if self.previous else "follow" if start.forecast else "fresh"
        destroyed = destroy(stage, self.method, rng) if task in ("replan", "tidy") else []
        counted = as_counts(stage)
        if counted:
            result = solve_counted(counted, destroyed, clock)
        else:
            result = solve_with_engine(
                self.engine, stage, task, destroyed, clock, rng.getrandbits(64)
            )
        if result.status == "infeasible":
            problem = counted.problem if counted else None
            return replace(result, cause=why_infeasible(stage, problem, clock))
        return replace(result, cause=msg("cause.timeout")) if result.status == "timeout" else result

    def _no_plan(self, stage: Stage, cargo: Cargo, result: StageResult) -> Plan:
        """Say that there is no plan. Only the facts keep their slots."""
        assert result.cause is not None
        cargo.remove_counted(sorted(cargo.leaving))
        stowing, aboard = cargo.stowing, stage.fixed
        placed = {box.id for box, _ in aboard}
        ashore = [Ashore(box, result.cause) for box in stowing.values() if box.id not in placed]
        return self._record(cargo, result, aboard, tuple(ashore), None)

    def _as_plan(self, stage: Stage, cargo: Cargo, result: StageResult, named: NamedBoxes) -> Plan:
        placements, previous = named.placements, self.previous
        landed = (box for box in cargo.lifted.values() if box.id in cargo.landed)
        ashore = (
            *(Ashore(box, msg("ashore.landed", destination=box.destination)) for box in landed),
            *(Ashore(box, msg("ashore.missed")) for box in cargo.missed.values()),
            *(Ashore(box, result.reasons[kind]) for kind, box in named.ashore),
        )
        if result.status == "out-of-limits":
            cause = why_out_of_limits(stage.vessel, stage.legs[0], placements, stage.fixed)
            result = replace(result, cause=cause)
        old = previous.placements if previous else None
        plan = self._record(cargo, result, placements, ashore, old)
        may_give_way = previous or self.voyage.settings.restows
        gave_way = may_give_way and stage.policy.keeps_slots and not stage.vessel.hull
        heavier = heavier_above(cargo.port, placements) if gave_way else ()
        return replace(plan, heavier_above=heavier, forecast=named.forecast)

    def _record(
        self,
        cargo: Cargo,
        result: StageResult,
        placements: tuple[Placement, ...],
        ashore: tuple[Ashore, ...],
        old: tuple[Placement, ...] | None,
    ) -> Plan:
        """Make the plan. A box that was free to move, and is as it was, has not been lifted."""
        plan = Plan(
            cargo.port,
            self._number,
            result.status,
            placements,
            ashore,
            tuple(cargo.held.values()),
            *figures(old, placements),
            lbm1=result.lbm1,
            lbm2=result.lbm2,
            widened=result.widened,
            cause=result.cause,
            outlook=result.outlook,
            blocked=frozenset(cargo.blocked),
            reslotted=reslotted(old, placements),
        )
        return self.fixed_boxes.marking(plan, cargo.stowing.keys() | cargo.missed.keys())
