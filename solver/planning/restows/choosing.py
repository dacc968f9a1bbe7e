"""Add restows while they let more boxes sail or cure a limit, and drop all that don't."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.domain import InputError, Plan, Voyage
from solver.mip import Clock
from solver.planning.restows.itineraries import Itineraries, Split
from solver.planning.restows.proposals import Proposer
from solver.planning.restows.uniform import UniformCargo, as_uniform
from solver.problem import Cargo, Start
from solver.search.restowing import RestowParams, fewest_restows, needs_restows


class _Shortfall(NamedTuple):
    """What is amiss with a plan, the gravest first."""

    must_sail_ashore: int  # boxes that come off on the way, and find no slot again
    broken: int
    later_broken: int
    ashore: int  # at every port

    @property
    def grave(self) -> tuple[int, int, int]:
        """All that outranks the boxes ashore."""
        return self.must_sail_ashore, self.broken, self.later_broken


class _Trial(NamedTuple):
    plan: Plan
    itineraries: Itineraries
    shortfall: _Shortfall
    today: list[int]  # the priorities of today's boxes ashore, the highest first

    def is_no_worse(self, other: _Trial) -> bool:
        """Say whether as much sails within limits. Today's boxes never pay for later ones."""
        if self.shortfall.grave != other.shortfall.grave:
            return self.shortfall < other.shortfall
        return self.shortfall <= other.shortfall and self.today <= other.today

    def beats(self, other: _Trial) -> bool:
        fewer = len(self.itineraries.splits) < len(other.itineraries.splits)
        return self.is_no_worse(other) and (fewer or self.shortfall < other.shortfall)


def with_restows(
    voyage: Voyage,
    cargo: Cargo,
    start: Start,
    solve: Callable[[Start], Plan],
    clock: Clock,
    params: RestowParams | None = None,
) -> Plan:
    """Plan a stage with the fewest restows that are found to load the most within limits.

    `solve` runs the engine from a start, whose `splits` are the restows that it must make.
    """
    chooser = _Chooser(voyage, cargo, start, solve, clock, params or RestowParams())
    plan, itineraries, *_ = chooser.choose()
    # The engine's proof takes the restows as given.
    unproven = plan.status == "optimal" and itineraries.splits
    return replace(plan, status="feasible") if unproven else plan


class _Chooser:
    def __init__(
        self,
        voyage: Voyage,
        cargo: Cargo,
        start: Start,
        solve: Callable[[Start], Plan],
        clock: Clock,
        params: RestowParams,
    ) -> None:
        self.voyage, self.cargo, self.start = voyage, cargo, start
        self.solve, self.clock, self.params = solve, clock, params
        self.afresh = start.previous is None and not start.forecast
        self.trials_left = 0

    def choose(self) -> _Trial:
        uniform = as_uniform(self.voyage, self.cargo, self.start)
        searched = None
        # The engine is slow to give up, so it is spared the plans that it can't better.
        if uniform and self.afresh:
            needed = needs_restows(uniform.problem, self.clock, self.params.beam)
            if needed or self._is_small_and_full(uniform):
                searched, uniform = self._searched(uniform), None
                count = len(searched.itineraries.splits) if searched else 0
                doubtful = not needed and 0 < count <= self.params.few_restows
                if searched and not any(searched.shortfall) and not doubtful:
                    return searched
        best = self._judged(self.solve(self.start), self.start)
        if not best.plan.planned:
            return best
        if uniform and (best.shortfall.ashore or best.shortfall.must_sail_ashore):
            searched = self._searched(uniform)
        if searched and searched.beats(best):
            best = searched
            if not any(best.shortfall):
                return best
        mended = self._mended(best) if any(best.shortfall) else best
        if mended is not best or self.afresh or self._has_more_room(best.plan):
            return self._pruned(mended)
        return self._without_idle(best)

    def _is_small_and_full(self, uniform: UniformCargo) -> bool:
        """Say whether the beam is wide, and no stowage could be lower or use fewer stacks."""
        problem = uniform.problem
        every_stack = int(problem.slots()[0] - problem.aboard()[0].sum()) < min(problem.heights)
        return (
            every_stack
            and len(problem.heights) <= self.params.few_stacks
            and not self.voyage.low_stow
        )

    def _searched(self, uniform: UniformCargo) -> _Trial | None:
        trips = fewest_restows(uniform.problem, self.clock, self.params.beam)
        return self._try(uniform.named(trips)) if trips else None

    def _has_more_room(self, plan: Plan) -> bool:
        """Say whether this stage's event took a box away, changed one, or reopened a slot."""
        before = self.voyage.before(plan)
        if before is None:
            return False
        gone = {box for box, _ in before.placements} - {box for box, _ in plan.placements}
        return bool(gone or before.blocked - plan.blocked)

    def _mended(self, best: _Trial) -> _Trial:
        """Take the first proposal that helps, and go on from there."""
        self._grant_trials(best)
        while any(best.shortfall):
            trials = (self._try(best.itineraries.with_splits(s)) for s in self._proposals(best))
            tidy = (
                self._without_idle(trial)
                for trial in trials
                if trial and _is_promising(trial, best)
            )
            if not (better := next((trial for trial in tidy if self._pays(trial, best)), None)):
                break
            best = better
        return best

    def _pays(self, trial: _Trial, best: _Trial) -> bool:
        """Say whether a trial is better, and costs no more than a few stacks for each box gained.

        Beyond that, the engine has used its freedom to reshuffle the ship.
        """
        added = len(trial.itineraries.splits) - len(best.itineraries.splits)
        gained = best.shortfall.ashore - trial.shortfall.ashore
        most = self.params.stacks_for_a_box * self.voyage.vessel.tiers * gained
        return trial.beats(best) and (trial.shortfall.grave < best.shortfall.grave or added <= most)

    def _proposals(self, best: _Trial) -> Iterator[list[Split]]:
        plan, calls = best.plan, best.itineraries.calls
        broken = [calls.index(outlook.port) for outlook in plan.outlook if outlook.broken]
        proposer = Proposer(self.voyage, best.itineraries, plan.blocked | self.start.closed)
        tried = {frozenset[Split]()}
        for proposal in proposer.proposals([0] * (not plan.within_limits) + broken):
            splits = [split for split in proposal if self._is_open(split)]
            if frozenset(splits) not in tried:
                if not self._spend_trial():
                    return
                tried.add(frozenset(splits))
                yield splits

    def _is_open(self, split: Split) -> bool:
        """Say whether a restow is ours to add or drop: what the planner has marked is not."""
        return bool(split.call) or split.id not in self.cargo.pinned | self.cargo.loaded

    def _pruned(self, best: _Trial) -> _Trial:
        """Drop the restows that the engine can do without: all, those of a call, and each alone."""
        self._grant_trials(best)
        best, tried = self._without_idle(best), {frozenset[Split]()}
        while group := next((g for g in self._groups(best.itineraries) if g not in tried), None):
            tried.add(group)
            if not self._spend_trial():
                break
            trial = self._try(best.itineraries.without(group))
            if trial and trial.beats(best):
                best = self._without_idle(trial)
        return best

    def _groups(self, itineraries: Itineraries) -> Iterator[frozenset[Split]]:
        splits = self._droppable(itineraries.splits)
        moves = {
            s: (itineraries.slot(s.id, s.call - 1), itineraries.slot(s.id, s.call)) for s in splits
        }
        yield frozenset(splits)
        yield frozenset(s for s, (old, new) in moves.items() if old and new and old[:2] == new[:2])
        for call in sorted({split.call for split in splits}):
            yield frozenset(split for split in splits if split.call == call)
        # The lowest first, as a box can stay only if all beneath it do.
        for split in sorted(splits, key=lambda s: (moves[s][0] or (0, 0, 0))[2]):
            yield frozenset([split])

    def _droppable(self, splits: Iterable[Split]) -> list[Split]:
        """Leave out the boxes that are off the ship already, as loading has begun."""
        begun = self.cargo.lifted if self.cargo.loaded else {}
        return [s for s in splits if self._is_open(s) and (s.call or s.id not in begun)]

    def _without_idle(self, trial: _Trial) -> _Trial:
        """Drop the restows that change nothing."""
        for _ in range(self.params.clean_ups):
            idle = self._droppable(trial.itineraries.idle_splits())
            tidy = self._try(trial.itineraries.without(idle)) if idle else None
            if not tidy or not (tidy.beats(trial) or _keeps_idle_slot(trial.itineraries)):
                break
            trial = tidy
        return trial

    def _grant_trials(self, best: _Trial) -> None:
        trials = self.params.first_trials if self.afresh else self.params.later_trials
        share = min(1.0, self.params.usual_boxes / max(1, len(best.itineraries.boxes)))
        self.trials_left = max(self.params.fewest_trials, round(trials * share))

    def _spend_trial(self) -> bool:
        self.trials_left -= 1
        return (
            self.trials_left >= 0
            and self.clock.left() > self.params.time_kept_share * self.clock.seconds
        )

    def _try(self, itineraries: Itineraries) -> _Trial | None:
        start = itineraries.as_start(self.start)
        try:
            plan = self.solve(start)
        except InputError:  # a pinned box can't stay with these restows
            return None
        return self._judged(plan, start) if plan.planned else None

    def _judged(self, plan: Plan, start: Start) -> _Trial:
        itineraries = Itineraries.of(self.voyage, plan)
        waiting = set(itineraries.waiting)
        lost = sum(
            itineraries.calls.index(call) not in itineraries.stops[name]
            for name, calls in start.splits.items()
            if name in itineraries.stops and name not in waiting
            for call in calls
            if call in itineraries.calls[1:]
        )
        shortfall = _Shortfall(
            lost + len(plan.landed) + _keeps_idle_slot(itineraries),
            not plan.within_limits,
            sum(len(outlook.broken) for outlook in plan.outlook),
            len(waiting),
        )
        today = sorted((box.priority for box, _ in plan.ashore), reverse=True)
        return _Trial(plan, itineraries, shortfall, today)


def _keeps_idle_slot(itineraries: Itineraries) -> bool:
    """Say whether a slot is kept for putting back a box that never comes aboard."""
    return any(len(itineraries.stops[name]) > 1 for name in itineraries.waiting)


def _is_promising(trial: _Trial, best: _Trial) -> bool:
    """Say whether a trial is worth tidying."""
    return (
        trial.shortfall._replace(
            must_sail_ashore=trial.shortfall.must_sail_ashore - _keeps_idle_slot(trial.itineraries)
        )
        < best.shortfall
    )
