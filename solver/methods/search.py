"""Plan any stage: pack, trim, and repair with SCIP, widening only while something is to gain.

Effort is counted in simplex iterations and not in seconds, so that the same input gives the
same plan. The clock only cuts the search short.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from random import Random

from solver.domain import Widening
from solver.methods import neighbourhoods
from solver.methods.bounds import least_ashore, least_cost, stowable
from solver.methods.exchanging import shed, stand_in, take_up_last_stage
from solver.methods.packing import pack, place_rest
from solver.methods.repairing import Repairer
from solver.methods.roominess import keep_room
from solver.methods.trimming import guard_later_balance, trim
from solver.models import Clock
from solver.problem import F2, TIDY, Cost, Layout, Spot, Stage, rank

_WHOLE, _PART = 700, 260  # variables in a repair of the whole ship, and of a part
_NODES = 150
_PATIENCE = 6  # fruitless repairs in a row
_RESCUE_WORK, _POLISH_WORK = 45_000, 5_000


class Search:
    """Finds this port's departure; later ports are left to the look-ahead."""

    def __init__(self, stage: Stage, clock: Clock, rng: Random) -> None:
        self.stage, self.clock, self.rng = stage, clock, rng
        self.bare, self.layout = Layout(stage), Layout(stage)
        self.repairer = Repairer(self.layout, clock)
        self.least_ashore = least_ashore(self.bare, 0)
        self.widened: Widening | None = None
        self.proven: Cost | None = None  # no plan within limits that loads all ranks better

    @property
    def troubled(self) -> bool:
        score = self.layout.score()
        over = score.unplaced_pins or score.excess or score.ashore > self.least_ashore
        return bool(over) or self._outranked

    @property
    def _outranked(self) -> bool:
        """Whether a box that could sail waits ashore while one of a lower priority is aboard."""
        waiting = self.layout.waiting
        aboard = (kind.priority for kind in self.stage.kinds[0] if waiting[kind] < kind.count)
        lowest = min(aboard, default=math.inf)
        left = self.layout.ashore(0)
        return any(kind.priority > lowest and stowable(self.bare, kind) for kind, _ in left)

    @property
    def bound(self) -> Cost:
        sailing = [(kind, kind.count - self.layout.waiting[kind]) for kind in self.stage.kinds[0]]
        return least_cost(self.bare, sailing)

    @property
    def optimal(self) -> bool:
        score, goal = self.layout.score(), self.stage.goal
        if score.excess or score.ashore:
            return False
        if F2 in goal and not self.layout.moved and not self.layout.f2:
            return True  # f1 ranks lower, and can't change unless f2 does
        return any(c is not None and score.goal == rank(goal, c) for c in (self.proven, self.bound))

    def first_plan(self) -> None:
        pack(self.layout, 0)
        self._trim()
        self._rescue(None)
        self.polish(None)
        self._finish()

    def replan(self, destroyed: Collection[Spot]) -> None:
        layout, reach = self.layout, set(destroyed)
        partial = any(spot not in reach for kind in self.stage.kinds[0] for spot in kind.was)
        take_up_last_stage(layout, reach)
        pack(layout, 0)
        self._trim()
        self._repair(reach if partial else None)
        if partial and not self.optimal:
            before, f2 = layout.score(), layout.f2
            self._repair(None)
            after = layout.score()
            if after.trouble < before.trouble:
                self.widened = "infeasible"
            elif layout.f2 < f2:
                self.widened = "f2"
        self._finish()

    def widening(self, destroyed: Collection[Spot]) -> Widening | None:
        """Why a box left a stack that the method had kept, if one did."""
        reach, at = set(destroyed), self.layout.at
        kept = ((k, s, n) for k in self.stage.kinds[0] for s, n in k.was.items() if s not in reach)
        taken = any(at[spot].get(kind, 0) < n for kind, spot, n in kept)
        return (self.widened or "tie-break") if taken else None

    def _finish(self) -> None:
        """Among plans that rank alike, prefer one that later changes will find easy."""
        if not self.stage.one_flow_per_stack:
            keep_room(self.layout, self.clock, self.rng)
        self._trim()
        self.layout.forget_after(0)
        if not self.stage.one_flow_per_stack and self.stage.goal != TIDY:
            guard_later_balance(self.layout, self.clock, self.rng)
        place_rest(self.layout, 0, balanced_legs=1)

    def _trim(self, paid: Collection[Spot] = ()) -> None:
        trim(self.layout, 0, self.clock, self.rng, paid)

    def _repair(self, reach: set[Spot] | None) -> None:
        if not self.optimal:
            self._without_moves(reach)
        self._rescue(reach)
        if self.stage.goal != TIDY:  # which has a search of its own
            self.polish(reach)

    def _without_moves(self, reach: set[Spot] | None) -> None:
        layout = self.layout
        around = neighbourhoods.without_moves(layout, reach)
        if neighbourhoods.size(layout, around) > 4 * _WHOLE:
            return
        if self.troubled or layout.moved:
            self.repairer.rescue(around, _NODES)
            around = neighbourhoods.without_moves(layout, reach)
        if self.troubled or self.optimal:
            return
        settled = not around.loose or self.repairer.polish(around, _NODES).proven
        whole = reach is None or not any(kind.leaving for kind in self.stage.kinds[0])
        if settled and whole and self.stage.goal[0].moved and not layout.moved:
            self._prove()

    def _prove(self) -> None:
        """A repair proves nothing if it had fewer boxes, wider limits or places reserved."""
        if not self.layout.last_port() and not any(self.layout.score().trouble):
            self.proven = self.layout.cost

    def _rescue(self, reach: set[Spot] | None) -> None:
        """Get within limits with as much aboard as can be."""
        layout, spots = self.layout, self.layout.at if reach is None else reach
        if layout.excess(0):
            self._trim(spots)
        if self.troubled:  # today's boxes come before the places reserved for later ones
            layout.forget_after(0)
        if reach is None:
            stand_in(layout, self.clock)
        limit = self.repairer.work + _RESCUE_WORK // (1 if reach is None else 6)
        whole = neighbourhoods.everything(layout)
        small = reach is None and neighbourhoods.size(layout, whole) <= _WHOLE
        misses = 0
        while self.troubled and self._may_go_on(limit, misses, 2 * _PATIENCE):
            spare = 0 if self._outranked else self.least_ashore
            if small and misses == 2:
                small = False
                repair = self.repairer.rescue(neighbourhoods.everything(layout), _NODES, spare)
                if repair.proven:
                    break
            else:
                around = neighbourhoods.part(layout, range(1), _PART, self.rng, reach)
                repair = self.repairer.rescue(around, _NODES, spare)
            misses = 0 if repair.better else misses + 1
        if reach is None:
            shed(layout, 0)
            stand_in(layout, self.clock)
            place_rest(layout, 0, balanced_legs=1)

    def polish(self, reach: set[Spot] | None) -> None:
        layout, goal = self.layout, self.stage.goal
        limit, misses = self.repairer.work + _POLISH_WORK, 0
        keen = None if goal[0].moved else lambda c: neighbourhoods.part_filled(layout, c)
        while not self.optimal and self._may_go_on(limit, misses, _PATIENCE // 2):
            # One move is the least there can be once a repair without any has failed.
            floor = self.bound._replace(moved=1)
            whole = neighbourhoods.everything(layout)
            if reach is None and neighbourhoods.size(layout, whole) <= _PART:
                if self.repairer.polish(whole, 4 * _NODES).proven:
                    self._prove()
                return
            if rank(goal, layout.cost)[0] <= rank(goal, floor)[0] and (
                goal[0].moved or not layout.moved
            ):
                return
            around = neighbourhoods.part(layout, range(1), _PART, self.rng, reach, keen)
            misses = 0 if self.repairer.polish(around, _NODES).better else misses + 1

    def _may_go_on(self, limit: int, misses: int, patience: int) -> bool:
        return self.repairer.work < limit and misses < patience and self.clock.left() > 0
