"""Plan any stage: today's boxes and, to look ahead, every later port's, as one stowage."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection

import numpy as np

from solver.domain import Widening
from solver.mip import Clock, Outcome
from solver.problem import (
    F1,
    RESLOTTED,
    Cost,
    Entry,
    Goal,
    Kind,
    Neighbourhood,
    Pile,
    Placed,
    Rulebook,
    Score,
    Spot,
    Stowage,
    Urgency,
    rank,
)
from solver.search.bounds import Capacity, least_ashore_overall, least_reslotted
from solver.search.construct import Packer, capacity_at, shut_out
from solver.search.edits import Edit
from solver.search.exchange import Exchanger
from solver.search.mend import Mender
from solver.search.parameters import SearchParams
from solver.search.repair import Repair, Repairer
from solver.search.shedding import Shedder
from solver.search.survey import Survey

_TODAY = range(1)


class Engine:
    """The search for one stage. Its `stowage` holds the best plan so far."""

    def __init__(self, book: Rulebook, clock: Clock, seed: int, params: SearchParams) -> None:
        self.stage, self.clock, self.params = book.stage, clock, params
        self.stowage = stowage = Stowage(book, params.prices)
        self.rng = rng = np.random.default_rng(seed)
        survey = Survey(stowage)
        self.exchanger = Exchanger(survey, params, clock, rng)
        self.mender = Mender(survey, params, clock, rng)
        self.repairer = Repairer(stowage, params, clock, rng)
        self.shedder = Shedder(self.exchanger, self.mender)
        self.ports = range(self.stage.judged_legs)
        self.widened: Widening | None = None
        self.least_reslotted = 0
        self.proven: Cost | None = None  # no plan within limits that loads all ranks better

    # The three ways to a plan.

    def plan_afresh(self) -> None:
        """Make a first plan from nothing."""
        self._construct(self.ports)
        self.exchanger.improve()
        self._rescue(self.params.first_work, self.params.kicks)
        if not self.stage.low_stow:
            self._polish(self.stage.goal, None)
        self._keep_room_for_held_boxes()

    def follow_forecast(self) -> None:
        """Make a later port's first plan from the slots that were foreseen for its boxes."""
        self.take_up()
        self.mender.mend(self.params.beam)
        self._rescue(self.params.replan_work, 2)

    def replan(self, destroyed: Collection[Spot]) -> None:
        """Change the last plan as little as can be: in the destroyed spots, and then in any."""
        stowage, reach = self.stowage, set(destroyed)
        self.take_up()
        start = stowage.snapshot()
        partial = any(spot not in reach for kind in self.stage.kinds[0] for spot in kind.was)
        self.mender.mend(1, reach if partial else None)
        narrow = self._repair_from(start, reach if partial else None)
        if partial and not self._is_settled(narrow):
            f2, wide = stowage.cost().f2, self._repair_from(start, None, tried=True)
            if wide.trouble < narrow.trouble:
                self.widened = "infeasible"
            elif stowage.cost().f2 < f2:
                self.widened = "f2"
        before = stowage.score()
        self._rescue(self.params.replan_work, 2)
        if stowage.score().trouble < before.trouble:
            self.widened = "infeasible"
            self._polish(self._claim, None)

    def tidy(self) -> None:
        """Bring the last plan as near to a fresh one as few moves can."""
        self.follow_forecast()
        if self.stage.low_stow:
            self._attempt(self.exchanger.improve)
            return
        while self.clock.left() and not self._is_best() and self._drain_one(0, balanced=True):
            pass
        self._polish(self.stage.goal, None)

    # First plans.

    def _construct(self, ports: range) -> None:
        """Stow these ports' boxes, with the lowest piles that take them all."""
        stowage, stage = self.stowage, self.stage
        tallest = max((stack.tiers for stack in stage.stacks), default=1)
        lowest = tallest
        if stage.low_stow:
            teu = stage.booked[1].max()
            heights = range(1, tallest + 1)
            lowest = next(
                (n for n in heights if sum(min(n, s.tiers) for s in stage.stacks) >= teu), tallest
            )
        start, best = stowage.snapshot(), None
        for tiers in dict.fromkeys((lowest, tallest)):
            stowage.put(start)
            self._pack(ports, tiers)
            left = Counter(kind.start > 0 for kind in stowage.ashore())
            if best is None or (left[False], left[True]) < best[0]:
                best = (left[False], left[True]), stowage.snapshot()
            if self._is_as_full_as_can_be() or not self.clock.left():
                break
        assert best is not None
        stowage.put(best[1])

    def _pack(self, ports: range, tiers: int) -> None:
        stowage = self.stowage

        def packer(port: int, tiers: int) -> Packer:
            waiting = Counter(stowage.ashore(port)) - shut_out(stowage, port)
            return Packer(stowage, port, waiting, tiers, self.rng)

        if self.stage.has_restricted:
            for port in ports:
                packer(port, tiers).place_restricted()
        for port in ports:
            if port and not self.clock.left():
                return
            own = range(port, port + 1)
            packer(port, tiers).pack()
            if stowage.ashore(port):
                self.mender.mend(ports=own)
            self._load_more(own)
            if not self.stage.low_stow:
                self._use_fewer_stacks(port)

    def _load_more(self, own: range) -> None:
        """Let SCIP fit in what the packing left of one port's boxes, whatever the limits."""
        stowage, port, misses = self.stowage, own.start, 0
        least = capacity_at(stowage, port).least_ashore() if stowage.ashore(port) else 0
        while len(left := stowage.ashore(port)) > least and misses < 2 and self.clock.left():
            around = self.repairer.part(own, self._has_room(port), left)
            self.repairer.rescue(around, limits=False)
            misses = 0 if len(stowage.ashore(port)) < len(left) else misses + 1

    def _use_fewer_stacks(self, port: int) -> None:
        stowage, misses = self.stowage, 0
        sailing = [
            (kind, kind.count - stowage.waiting.get(kind, 0)) for kind in self.stage.kinds[port]
        ]
        least = capacity_at(stowage, port).least_stacks([entry for entry in sailing if entry[1]])
        while stowage.stacks_used(port) > least and misses < 1 + (not port) and self.clock.left():
            if self._drain_one(port, balanced=False):
                continue
            used = stowage.stacks_used(port)
            self.repairer.empty_stacks(
                self.repairer.part(range(port, port + 1), self._part_filled(port))
            )
            misses = 0 if stowage.stacks_used(port) < used else misses + 1

    def _drain_one(self, port: int, balanced: bool) -> bool:
        """Share out one of the smallest piles among the others."""
        stowage = self.stowage
        options = []
        for pile in stowage.piles:
            for spot in self.stage.cells[pile.cell]:
                aboard = [b for b in pile.in_stacks(spot) if b.kind.start <= port < b.kind.end]
                if aboard and all(b.kind.layer.rank == port and b.spot is spot for b in aboard):
                    options.append(
                        (len(aboard), sum(b.kind.kg for b in aboard), spot.index, aboard)
                    )
        before, used, left = stowage.snapshot(), stowage.stacks_used(port), dict(stowage.waiting)
        score = stowage.score() if balanced else None
        for *_, boxes in sorted(options, key=lambda option: option[:3])[: 4 if balanced else 1]:
            edit = Edit(stowage)
            edit.take(tuple(boxes))
            stowage.put(stowage.arrange(edit.changes(), evict=True) or ())
            given_up = [kind for kind in left if stowage.waiting.get(kind) == left[kind]]
            self.mender.mend(ports=None if balanced else range(port, port + 1), left=given_up)
            if (
                stowage.score() < score
                if score
                else stowage.waiting == left and stowage.stacks_used(port) < used
            ):
                return True
            stowage.put(before)
        return False

    def _keep_room_for_held_boxes(self) -> None:
        """Give each held box a slot on top to return to, and settle the plan around those."""
        stowage, stage = self.stowage, self.stage
        if stage.paper_rules:
            return
        before, score = stowage.snapshot(), stowage.score()
        for kind in stage.standby:
            self.mender.reserve(kind)
        self._settle()
        for pile in stowage.piles:
            if not all(box.kind.real for box in pile.loose):
                entries = [box.entry for box in pile.loose if box.kind.real]
                stowage.put(stowage.arrange({pile.cell: entries}, evict=True) or ())
        if stowage.score() > score:
            stowage.put(before)

    def _settle(self) -> None:
        """Make the last exchanges of a first plan, none of which may break a limit."""
        rates = [self.params.excess_price] * len(self.stage.legs)
        self.exchanger.descend(Urgency(rates), self.params.rounds // 2)

    # Re-plans.

    def take_up(self) -> None:
        """Put every box where the last plan had it, with a gap for each box that has left."""
        stowage, stage = self.stowage, self.stage
        kinds = (kind for own in stage.kinds for kind in own)
        placed = [
            Placed(k, spot, level) for k in kinds for spot, was in k.was.items() for level in was
        ]
        changes: dict[int, list[Entry]] = {}
        for kind, spot, _ in sorted([*placed, *stage.vacated], key=lambda p: p.level):
            changes.setdefault(spot.cell, []).append(Entry(kind, spot))
        stowage.put(stowage.arrange(changes, evict=True) or ())
        self.least_reslotted = least_reslotted(stowage)
        self.shedder.lighten()
        foreseen = [port for port in self.ports if any(kind.was for kind in stage.kinds[port])]
        unforeseen = range(max([0, *foreseen]) + 1, self.ports.stop)
        if sum(stage.loading[0][unforeseen.start :]) > 2 * self.params.beam:
            self._construct(unforeseen)
            self.exchanger.first_port = unforeseen.start
            self.exchanger.improve()
            self.exchanger.first_port = 0

    def _repair_from(
        self, start: tuple[Pile, ...], reach: set[Spot] | None, tried: bool = False
    ) -> Score:
        """Mend the last plan with a wide beam, and then let SCIP better that."""

        stowage = self.stowage
        if not self._is_settled(stowage.score()) and self.clock.left():
            rival = stowage.snapshot()
            stowage.put(start)
            self.mender.mend(self.params.beam, reach, rival=rival)
        score = stowage.score()
        if self._is_best(score) or (reach is None and tried and not self.repairer.is_small(_TODAY)):
            return score
        return self._polish(self._claim or self.stage.goal, reach)

    def _is_settled(self, score: Score) -> bool:
        """Say whether a re-plan is so good that no wider search is worth its time."""
        if self.stage.paper_rules or not self._is_best(score):
            return self._is_best(score)
        stage = self.stage
        few = self.params.few_disturbed * sum(stage.loading[0][1:]) if stage.low_stow else math.inf
        return not score.troubled and self.stowage.cost().disturbed <= few

    # Judging.

    def _attempt(self, change: Callable[[], object], score: Score | None = None) -> Score:
        """Make a change, and undo it unless the stowage then ranks better."""
        stowage = self.stowage
        score, before = score or stowage.score(), stowage.snapshot()
        change()
        if (after := stowage.score()) < score and not stowage.overload().any() > 0:
            return after
        stowage.put(before)
        return score

    def bound(self) -> Cost:
        """Bound each figure, for the boxes that are aboard."""
        waiting = self.stowage.waiting
        sailing = [(kind, kind.count - waiting.get(kind, 0)) for kind in self.stage.kinds[0]]
        least = Capacity.bare(self.stowage).least_cost(sailing)
        return least._replace(reslotted=self.least_reslotted)

    @property
    def _claim(self) -> Goal:
        """The priorities that "optimal" speaks of."""
        stage = self.stage
        if stage.paper_rules:
            return stage.goal
        if stage.before is not None and stage.goal[0] == RESLOTTED:
            return (RESLOTTED,)
        return () if stage.low_stow else (F1,)

    def _is_best(self, score: Score | None = None) -> bool:
        """Say whether today's plan is proven to rank best, of those that load all within limits."""
        score, claim = score or self.stowage.score(), self._claim
        if score.broken or any(score.ashore) or not claim:
            return False
        cost = self.stowage.cost()
        if claim == (RESLOTTED,):
            return cost.reslotted <= max(
                self.least_reslotted, self.proven.reslotted if self.proven else 0
            )
        if (
            self.stage.paper_rules
            and self.stage.before
            and claim[0].f2
            and not cost.moved + cost.f2
        ):
            return not claim[0].f1 or rank(claim, cost) == rank(claim, self.bound())
        return any(c and rank(claim, cost) == rank(claim, c) for c in (self.proven, self.bound()))

    def is_optimal(self) -> bool:
        """Say whether the plan is proven best, with a stowage of all later bookings found too."""
        score = self.stowage.score()
        if score.troubled:
            return False
        if not self._is_best(score) and self._claim and self.repairer.is_small(_TODAY):
            before = self.stowage.snapshot()
            self._polish_whole(self._claim)
            self.stowage.put(before)
        return self._is_best(score)

    # SCIP's part.

    def _repair(self, repair: Callable[[], Repair], score: Score) -> tuple[Score, Repair]:
        """Run a repair, mend what it unsettled, and keep the result if it ranks better."""
        outcome = []

        def change() -> None:
            waited = dict(self.stowage.waiting)
            outcome.append(repair())
            if outcome[0].changed:
                self.shedder.lighten()
                left = [
                    k
                    for k, n in self.stowage.waiting.items()
                    if n <= waited.get(k, 0) or not k.start
                ]
                self.mender.mend(left=left)

        return self._attempt(change, score), outcome[0]

    def _polish_whole(self, goal: Goal) -> Repair:
        """Solve today's plan as a whole. Without a hull the model is exact, and so proves."""
        repair = self.repairer.polish(self.repairer.whole(_TODAY), goal)
        stowage = self.stowage
        loaded = not any(kind.start == 0 for kind in stowage.waiting)
        if (
            repair.proven
            and loaded
            and not self.stage.vessel.hull
            and not self._sees_limit_broken()
        ):
            self.proven = stowage.cost()
        return repair

    def _sees_limit_broken(self) -> bool:
        self.stowage.refresh()
        loading = self.stage.loading[0]
        return any(not any(loading[1 : breach.leg + 1]) for breach in self.stowage.breaches())

    def _polish(self, goal: Goal, reach: set[Spot] | None) -> Score:
        """Let SCIP improve on the goal, in the whole ship if it is small and else in parts."""
        repairer, score, misses = self.repairer, self.stowage.score(), 0
        if not self.clock.left() or not self.stage.kinds[0]:
            return score
        if repairer.is_small(_TODAY):
            if reach is None:
                return self._repair(lambda: self._polish_whole(goal), score)[0]
            return self._repair(
                lambda: repairer.polish(repairer.whole(_TODAY, reach), goal), score
            )[0]
        if self.stage.before is None and not self.stage.paper_rules:
            return score  # the construction has used as few stacks as it could
        patience = self.params.polish_patience if goal[0] != RESLOTTED else 1
        appeal = self._changed if goal[0] == RESLOTTED else self._part_filled(0)
        while misses < patience and not self._is_best(score) and self.clock.left():
            around = repairer.part(_TODAY, appeal, reach=reach)
            after, _ = self._repair(lambda: repairer.polish(around, goal), score)  # noqa: B023
            score, misses = after, 0 if after.goal < score.goal else misses + 1
        return score

    def _is_as_full_as_can_be(self) -> bool:
        """Say whether counting shows that no other choice of boxes to leave would be better."""
        stowage, left = self.stowage, self.stowage.ashore()
        if not left:
            return True
        bare, today = Capacity.bare(stowage), stowage.ashore(0)
        aboard = (k.priority for k in self.stage.kinds[0] if stowage.waiting.get(k, 0) < k.count)
        lowest = min(aboard, default=math.inf)
        if any(
            k.must_sail or (k.priority > lowest and bare.stowable(k)) for k in dict.fromkeys(today)
        ):
            return False
        if today and len(today) > bare.least_ashore():
            return False
        return len(left) == len(today) or len(left) <= least_ashore_overall(stowage)

    def _rescue(self, work: int, kicks: int) -> None:
        """Get within limits with as much aboard as can be."""
        stowage = self.stowage
        if not stowage.score().troubled:
            return
        limit = self.repairer.work + work
        if stowage.breaches():
            self._attempt(lambda: self.exchanger.balance(kicks))
        if not self._is_as_full_as_can_be():
            self.shedder.reload()
        if not self._repair_trouble(limit) and stowage.breaches():
            self._attempt(self.shedder.shed)
            self.shedder.reload()
            if self.repairer.is_small(self.ports):
                self._repair_trouble(limit + work)

    def _repair_trouble(self, limit: int) -> bool:
        """Repair until nothing is amiss or the effort is spent; true if nothing better exists."""
        stowage, repairer, misses = self.stowage, self.repairer, 0
        score, small = stowage.score(), repairer.is_small(self.ports)
        while misses < self.params.patience and repairer.work < limit and self.clock.left():
            breaches = [breach for breach in stowage.breaches() if breach.axis != 3]
            if not breaches and self._is_as_full_as_can_be():
                return not stowage.breaches()
            around = repairer.whole(self.ports) if small else self._troubled_part(misses)
            after, repair = self._repair(lambda: repairer.rescue(around), score)  # noqa: B023
            stowage.refresh()
            if repair.proven and not self.stage.vessel.hull:
                return True
            misses = 0 if after.trouble < score.trouble else misses + 1
            score, small = after, False
        return False

    def _troubled_part(self, misses: int) -> Neighbourhood:
        """Draw a part for one port's trouble: its own boxes at first, and then earlier ones too."""
        stowage, left = self.stowage, self.stowage.ashore()
        troubled = sorted({*(b.leg for b in stowage.breaches()), *(kind.start for kind in left)})
        port = troubled[self.rng.integers(len(troubled))] if misses else troubled[0]
        first = port if misses % 2 == 0 and self.stage.loading[0][port] else 0
        waiting = [left[at] for at in self.rng.permutation(len(left)) if first <= left[at].start]
        waiting.sort(key=lambda kind: (kind.start > port, not kind.must_sail, -kind.priority))
        roomy = self._has_room(port)
        suited = self._cells_for(waiting[0]) if waiting and waiting[0].restricted else set()

        def appeal(pile: Pile) -> float:
            boost = 4 * len(stowage.piles) / len(suited) if pile.cell in suited else 0
            return (roomy(pile) if stowage.waiting else 1.0) * (1 + boost)

        return self.repairer.part(range(first, self.ports.stop), appeal, waiting)

    def _cells_for(self, kind: Kind) -> set[int]:
        return {s.cell for s in self.stage.spots.values() if self.stowage.book.suits(kind, s)}

    def _has_room(self, port: int) -> Callable[[Pile], float]:
        def appeal(pile: Pile) -> float:
            stacks = self.stage.cells[pile.cell][-1].stacks
            free = sum(
                self.stage.stacks[s].tiers - pile.levels(side)[port]
                for side, s in enumerate(stacks)
            )
            return 1.0 + 4.0 * min(max(free, 0), 2)

        return appeal

    def _part_filled(self, port: int) -> Callable[[Pile], float]:
        has_room = self._has_room(port)

        def appeal(pile: Pile) -> float:
            used = any(box.kind.start <= port < box.kind.end for box in pile.stowed)
            return has_room(pile) if used else 0.0

        return appeal

    @staticmethod
    def _changed(pile: Pile) -> float:
        today = [box for box in pile.loose if not box.kind.start]
        return 100.0 if any(box.kind.was and not box.stays for box in today) else 1.0

    def load_everything(self) -> Outcome:
        """Find a plan that leaves nothing ashore, prove that there is none, or run out of time."""
        outcome = self.repairer.complete()
        if outcome == "optimal":
            self.widened = "infeasible"
            self._attempt(lambda: self.exchanger.balance(self.params.kicks))
            self._polish(self.stage.goal, None)
        return outcome

    def fullest(self) -> Stowage:
        """Load every box that has a slot, and come as close to the limits as that allows."""
        self.mender.mend(ports=self.ports)
        self.exchanger.balance(1)
        return self.stowage

    def widening(self, destroyed: Collection[Spot]) -> Widening | None:
        """Say why a box left a stack that the method had kept, if one did."""
        reach = set(destroyed)
        now = Counter((box.kind, box.spot) for box in self.stowage.boxes())
        kept = ((k, s, len(was)) for k in self.stage.kinds[0] for s, was in k.was.items())
        taken = any(now[kind, spot] < count for kind, spot, count in kept if spot not in reach)
        return (self.widened or "tie-break") if taken else None
