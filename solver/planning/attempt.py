"""One run of a search on a stage, and the plan that comes of it."""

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
    boxes_to_handle,
    figures,
    reslotted,
    with_below,
)
from solver.mip import Clock
from solver.paper import as_counts, solve_counted
from solver.planning.anchoring import Anchors, lift
from solver.planning.causes import why_out_of_limits
from solver.planning.general import Task, solve_general
from solver.planning.infeasibility import why_infeasible
from solver.planning.placing import Named, heavier_above, name_boxes
from solver.planning.standing import owning_up
from solver.problem import Answer, Cargo, Goal, Stage, Start, build_stage, first_goal
from solver.rules import TRAITS
from solver.search import destroy
from solver.text import msg


@dataclass(frozen=True)
class Attempt:
    """A stage that can be planned from any start, any number of times."""

    voyage: Voyage
    cargo: Cargo
    anchors: Anchors
    clock: Clock
    seed: str
    previous: Plan | None = None  # the port's last stage. The rest is for re-plans too.
    task: Task = "replan"
    goal: Goal = ()
    method: Method = "spm"
    provable: bool = True  # false if the search doesn't count every slot that changes

    def stage(self, start: Start) -> tuple[Stage, Cargo, Start]:
        """Build the problem. Through cargo that is split at this call is lifted for it."""
        cargo, voyage = self.cargo.copy(), self.voyage
        if today := {name for name, calls in start.splits.items() if cargo.port in calls}:
            # No restow is paid for beneath what is loaded or pinned, now or later.
            own = {p.box.id for p in start.fixed if p.box.id in cargo.stowing}
            through = today - own - with_below(start.fixed, own)
            raised = lift(cargo, start.fixed, through)
            start = replace(start, fixed=tuple(p for p in start.fixed if p.box.id not in raised))
        goal = self.goal or first_goal(voyage.settings, voyage.low_stow, bool(start.forecast))
        return build_stage(voyage, cargo, start, goal, TRAITS), cargo, start

    def plan(self, start: Start) -> Plan:
        """Solve the stage from a start."""
        stage, cargo, start = self.stage(start)
        answer = self._solve(stage, start)
        if answer.status == "optimal" and not self.provable:
            answer = replace(answer, status="feasible")
        if answer.placed is None:
            return self._no_plan(stage, cargo, answer)
        loose = (box for kinds in stage.kinds for kind in kinds for box in kind.boxes)
        named = name_boxes(
            stage, answer.placed, start.slots(cargo, loose), self._boxes(stage, cargo)
        )
        cargo.settle(named.gone)
        plan = self._as_plan(stage, cargo, answer, named)
        return owning_up(self.voyage, plan, start.fixed, start.splits)

    def _boxes(self, stage: Stage, cargo: Cargo) -> dict[str, Box]:
        boxes = (*self.voyage.bookings, *(box for box, _ in stage.fixed))
        return {box.id: box for box in boxes} | cargo.stowing

    def _solve(self, stage: Stage, start: Start) -> Answer:
        rng, clock = Random(self.seed), self.clock
        task: Task = self.task if self.previous else "follow" if start.forecast else "fresh"
        destroyed = destroy(stage, self.method, rng) if task in ("replan", "tidy") else []
        counted = as_counts(stage)
        if counted:
            answer = solve_counted(counted, destroyed, clock)
        else:
            answer = solve_general(stage, task, destroyed, clock, rng.getrandbits(64))
        if answer.status == "infeasible":
            problem = counted.problem if counted else None
            return replace(answer, cause=why_infeasible(stage, problem, clock))
        return replace(answer, cause=msg("cause.timeout")) if answer.status == "timeout" else answer

    def _no_plan(self, stage: Stage, cargo: Cargo, answer: Answer) -> Plan:
        """Say that there is no plan. Only the facts keep their slots."""
        assert answer.cause is not None
        cargo.settle(sorted(cargo.leaving))
        stowing, aboard = cargo.stowing, stage.fixed
        placed = {box.id for box, _ in aboard}
        ashore = [Ashore(box, answer.cause) for box in stowing.values() if box.id not in placed]
        return self._record(cargo, answer, aboard, tuple(ashore), None)

    def _as_plan(self, stage: Stage, cargo: Cargo, answer: Answer, named: Named) -> Plan:
        placements, previous = named.placements, self.previous
        ashore = tuple(Ashore(box, answer.reasons[kind]) for kind, box in named.ashore)
        if answer.status == "out-of-limits":
            cause = why_out_of_limits(stage.vessel, stage.legs[0], placements, stage.fixed)
            answer = replace(answer, cause=cause)
        old = previous.placements if previous else None
        plan = self._record(cargo, answer, placements, ashore, old)
        may_give_way = previous or self.voyage.settings.restows
        gave_way = may_give_way and not stage.paper_rules and not stage.vessel.hull
        heavier = heavier_above(cargo.port, placements) if gave_way else ()
        return replace(plan, heavier_above=heavier, forecast=named.forecast)

    def _record(
        self,
        cargo: Cargo,
        answer: Answer,
        placements: tuple[Placement, ...],
        ashore: tuple[Ashore, ...],
        old: tuple[Placement, ...] | None,
    ) -> Plan:
        """Make the plan. A box that was free to move, and is as it was, has not been lifted."""
        anchors, aboard = self.anchors, [box.id for box, _ in placements]
        handled, restows = set[str](), set[str]()
        if cargo.loaded or cargo.pinned:
            handled = boxes_to_handle(anchors.before, placements)
            was_loaded = self.previous.loaded if self.previous else frozenset()
            restows = (cargo.loaded - (anchors.confirmed - was_loaded)) & handled
            restows |= anchors.unfounded
        loaded = (cargo.loaded - (restows - anchors.confirmed)) & {*aboard}
        kept = {*anchors.confined, *(box.id for box, _ in anchors.fixed)}
        pinned = (cargo.pinned - (handled - kept)) & {*aboard}
        rehandled = set[str]()
        if cargo.lifted:
            marked = (loaded | pinned) & cargo.lifted.keys()
            rehandled = boxes_to_handle(self.voyage.arriving(cargo.port), placements, marked)
        tiers = {box.id: slot.tier for box, slot in anchors.before}
        return Plan(
            cargo.port,
            self.previous.stage + 1 if self.previous else 0,
            answer.status,
            placements,
            ashore,
            tuple(cargo.held.values()),
            *figures(old, placements),
            lbm1=answer.lbm1,
            lbm2=answer.lbm2,
            widened=answer.widened,
            cause=answer.cause,
            outlook=answer.outlook,
            pinned=frozenset(pinned),
            loaded=frozenset(loaded),
            blocked=frozenset(cargo.blocked),
            restows=tuple(sorted(restows, key=lambda name: (tiers.get(name, 0), name))),
            reslotted=reslotted(old, placements),
            rehandled=tuple(name for name in aboard if name in rehandled and name in cargo.lifted),
            settled=anchors.settled.intersection(aboard),
        )
