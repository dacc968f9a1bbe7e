"""Every cell's pile, with running sums so that a trial change is cheap to judge."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from solver.problem.goal import Cost, Score, rank
from solver.problem.limits import Breach, LimitMaker, Limits, Penalties
from solver.problem.pile import Pile, Room, Stowed
from solver.problem.pricer import Pricer
from solver.problem.rule import Rulebook
from solver.problem.stacker import Stacker
from solver.problem.stage import RISE, SUMS, WEIGHT, Entry, Floats, Kind, Spot

Changes = Mapping[int, Sequence[Entry]]  # by cell, all the loose boxes that it should hold
Snapshot = tuple[Pile, ...]


class Stowage:
    """Today's boxes and the later ports', in slots. Only bands and ceilings may be broken."""

    def __init__(self, rulebook: Rulebook, pricer: Pricer) -> None:
        self.rulebook, self.pricer, self.stage = rulebook, pricer, rulebook.stage
        stage, legs = self.stage, len(rulebook.stage.legs)
        self.stacker = Stacker(rulebook, self.pricer)
        self.piles = list(self.stacker.bare)
        self.sums = sum((pile.sums for pile in self.piles), np.zeros((2 * legs - 1, SUMS)))
        self.totals = sum((pile.totals for pile in self.piles), pricer.tally(()))
        self._tops = np.zeros((legs, len(stage.stacks)))
        self._measured: list[Pile | None] = [None] * len(self.piles)  # the piles behind _tops
        self._box_prices = sum(pile.price for pile in self.piles)
        # Boxes with no slot; below 0 for those that have yet to leave.
        self.waiting = {kind: kind.count for kinds in stage.kinds for kind in kinds if kind.count}
        self.priorities = sorted({kind.priority for kind in stage.kinds[0]}, reverse=True)
        self._counted: tuple[list[Pile], Cost] | None = None
        self._limited: list[Pile] = []  # the piles that the limits were made for
        self._waived: tuple[int, str] | None = None
        self._capacity = np.array(rulebook.cargo_limits)
        self._capped = bool(np.isfinite(self._capacity).any())
        self._limit_maker = LimitMaker(rulebook, pricer)
        self.limits = self.limits_if_loaded()
        self.limits.set_penalties(Penalties([0.0] * legs))

    def limits_if_loaded(self, boxes: Iterable[Kind] | None = None) -> Limits:
        """Make the limits as they will be with these boxes aboard too, by default all that wait."""
        sums, legs = self.sums.copy(), len(self.stage.legs)
        coming = self.waiting if boxes is None else Counter(boxes)
        kg = np.array([kind.kg * count for kind, count in coming.items()])
        sums[:, WEIGHT] += kg @ self.stage.presence[[kind.flow for kind in coming]]
        sums[:legs, WEIGHT] = np.minimum(sums[:legs, WEIGHT], self._capacity)
        return self._limit_maker.limits(sums, self.tops())

    def refresh(self, penalties: Penalties | None = None) -> None:
        """Make the limits exact for the stowage as it is now, and perhaps price them anew."""
        penalties = penalties or self.limits.penalties
        if self.stage.vessel.hull and self._limited != self.piles:  # else they never change
            self.limits = self._limit_maker.limits(self.sums, self.tops(), self._waived)
            self._limited = list(self.piles)
        elif penalties == self.limits.penalties:
            return
        self.limits.set_penalties(penalties)

    @contextmanager
    def waiving(self, leg: int, rule: str) -> Iterator[None]:
        """Leave one of a hull's limits out of all prices and scores for a while."""
        try:
            self._waive((leg, rule))
            yield
        finally:
            self._waive(None)

    def _waive(self, limit: tuple[int, str] | None) -> None:
        self._waived, self._limited, self._counted = limit, [], None
        self.refresh()

    def tops(self) -> Floats:
        """Return each stack's top on each leg, with a hull."""
        if self.stage.vessel.hull and self._measured != self.piles:
            for pile, measured in zip(self.piles, self._measured, strict=True):
                if pile is not measured:
                    self._measure(pile, self._tops)
            self._measured = list(self.piles)
        return self._tops

    def _measure(self, pile: Pile, tops: Floats) -> None:
        for side, stack in enumerate(self.stage.cells[pile.cell][-1].stacks):
            tops[:, stack] = pile.tops(side, -math.inf)

    def arrange(self, changes: Changes, evict: bool = False) -> list[Pile] | None:
        """Make the piles for a change, or None if a rule refuses it. Nothing is changed yet.

        With `evict`, the boxes that a rule refuses are left out instead.
        """
        made: dict[int, Pile] = {}
        while changes:
            for cell, entries in changes.items():
                pile = self.stacker.stack(made.get(cell) or self.piles[cell], entries, evict)
                if pile is None:
                    return None
                made[cell] = pile
            changes = {}
            if refused := self.first_conflict(made):
                if not evict:
                    return None
                pile = made.get(refused.spot.cell) or self.piles[refused.spot.cell]
                changes = {pile.cell: [box.entry for box in pile.loose if box is not refused]}
        return list(made.values())

    def first_conflict(self, made: Mapping[int, Pile]) -> Stowed | None:
        """Find two boxes that can't both stay with these piles, and return the one to give way."""
        if not self.rulebook.conflicts:
            return None
        piles = [made.get(pile.cell, pile) for pile in self.piles]
        for conflicts in self.rulebook.conflicts:
            for pair in conflicts(piles, made.keys()):
                if loose := [box for box in pair if box.kind.layer.rank >= 0]:
                    return max(loose, key=_readiness_to_give_way)
        return None

    def overload(self, piles: Iterable[Pile] = ()) -> Floats:
        """Return the kilograms beyond each leg's limit on cargo, with these piles in place."""
        return np.maximum(self._sums_with(piles)[: len(self._capacity), WEIGHT] - self._capacity, 0)

    def spare_cargo(self) -> Floats:
        """Return the kilograms that each leg can still take."""
        return np.maximum(self._capacity - self.sums[: len(self._capacity), WEIGHT], 0)

    def overloads(self, piles: Sequence[Pile]) -> bool:
        """Say whether these piles would put a leg further beyond its limit on cargo."""
        return self._capped and bool((self.overload(piles) > self.overload()).any())

    def _sums_with(self, piles: Iterable[Pile]) -> Floats:
        sums = self.sums
        for pile in piles:
            sums = sums + (pile.sums - self.piles[pile.cell].sums)
        return sums

    def _tops_with(self, piles: Sequence[Pile]) -> Floats:
        tops = self.tops()
        if piles and self.limits.ceilings:
            tops = tops.copy()
            for pile in piles:
                self._measure(pile, tops)
        return tops

    def price(self, piles: Sequence[Pile] = ()) -> float:
        """Price the whole stowage, with these piles in place."""
        price = self._box_prices + sum([p.price - self.piles[p.cell].price for p in piles])
        if len(totals := self.totals):
            for pile in piles:
                totals = totals + (pile.totals - self.piles[pile.cell].totals)
            price += self.pricer.of_totals(totals)
        return price + self.limits.price(self._sums_with(piles), self._tops_with(piles))

    def put(self, piles: Iterable[Pile]) -> None:
        """Put these piles in their cells."""
        waiting = self.waiting
        for pile in piles:
            old = self.piles[pile.cell]
            if pile is old:
                continue
            self.piles[pile.cell] = pile
            self.sums = self.sums + (pile.sums - old.sums)
            if len(self.totals):
                self.totals = self.totals + (pile.totals - old.totals)
            self._box_prices += pile.price - old.price
            for boxes, others, change in (old.loose, pile.loose, 1), (pile.loose, old.loose, -1):
                for box in boxes:
                    if box.kind.real and box not in others:
                        waiting[box.kind] = waiting.get(box.kind, 0) + change
                        if not waiting[box.kind]:
                            del waiting[box.kind]

    def still_waiting(self, waited: Mapping[Kind, int]) -> list[Kind]:
        """List the kinds of which no more wait now than did before."""
        return [kind for kind, count in self.waiting.items() if count <= waited.get(kind, 0)]

    def more_waiting(self, piles: Iterable[Pile]) -> Counter[int]:
        """Count, by port, how many more boxes would wait with these piles in place."""
        more: Counter[int] = Counter()
        for pile in piles:
            for boxes, change in (self.piles[pile.cell].loose, 1), (pile.loose, -1):
                for box in boxes:
                    more[box.kind.start] += change * box.kind.real
        return more

    def snapshot(self) -> Snapshot:
        """Return what `put` needs to bring this stowage back."""
        return tuple(self.piles)

    def room(self, spot: Spot, kind: Kind, evict: bool = False) -> Room:
        """Bound what a spot can take of a kind; with `evict`, as if later ports had no boxes."""
        pile = self.piles[spot.cell]
        return self.rulebook.room(
            self.stacker.until(pile, kind.start) if evict else pile, spot, kind.layer
        )

    def open_spots(self, kind: Kind, evict: bool = False) -> Iterator[Spot]:
        """Yield the spots that seem to have room for one such box."""
        for spot in self.stage.spots_by_teu[kind.teu]:
            _, kg, mm, level = self.room(spot, kind, evict)
            fits = level and kg >= kind.kg and mm >= kind.height + kind.over_height
            if fits and (not kind.restricted or self.rulebook.suits(kind, spot)):
                yield spot

    def could_take(self, kind: Kind) -> bool:
        """Say whether today's boxes seem to leave a slot and the deadweight for one more."""
        today = np.sum([self.stacker.until(pile, 0).sums[:, WEIGHT] for pile in self.piles], axis=0)
        light = (today[: kind.end] + kind.kg <= self._capacity[: kind.end]).all()
        return bool(light) and any(self.open_spots(kind, evict=True))

    @contextmanager
    def without_cargo_limits(self) -> Iterator[None]:
        """Let the legs carry any weight for a while, and then bring the stowage back as it was."""
        capped, before, self._capped = self._capped, self.snapshot(), False
        try:
            yield
        finally:
            self._capped = capped
            self.put(before)

    def boxes(self) -> list[Stowed]:
        """List the loose boxes."""
        return [box for pile in self.piles for box in pile.stowed[pile.fixed :] if box.kind.real]

    def ashore(self, port: int | None = None) -> list[Kind]:
        """List a kind for each waiting box of one port or of all, the most urgent first."""
        left = (k for k, n in self.waiting.items() if port in (None, k.start) for _ in range(n))
        return sorted(
            left, key=lambda k: (k.start, not k.must_sail, -k.priority, k.layer, -k.kg, k.box.id)
        )

    def breaches(self, piles: Sequence[Pile] = ()) -> list[Breach]:
        """List the broken limits, with these piles in place. Exact only after `refresh`."""
        return self.limits.breaches(self._sums_with(piles), self._tops_with(piles))

    def curable_breaches(self) -> list[Breach]:
        """List the broken limits, less those that no moving or leaving of boxes could cure."""
        self.refresh()
        return [breach for breach in self.breaches() if abs(breach.excess) <= self._reach(breach)]

    def _reach(self, breach: Breach) -> float:
        """Bound what the loose boxes could change a sum by, in the way that a breach needs."""
        leg, axis = breach.leg, breach.axis
        boxes = [box for box in self.boxes() if leg in box.kind.legs]
        waiting = sum(kind.kg for kind in self.ashore() if leg in kind.legs)
        waiting = min(waiting, self.spare_cargo()[leg])
        if axis == WEIGHT and breach.excess < 0:
            return waiting
        if axis in (None, WEIGHT, RISE):
            return math.inf if boxes or waiting else 0.0
        arms = -math.copysign(1, breach.excess) * self.stage.arms[:, axis]
        best = max(float(arms.max()), 0.0)
        return best * waiting + sum(box.kind.kg * (best - arms[box.spot.index]) for box in boxes)

    def stacks_used(self, leg: int = 0) -> int:
        """Count the 20 ft stacks that hold a box on a leg."""
        return sum(
            len(box.spot.stacks)
            for pile in self.piles
            for box in pile.stowed
            if box.level == 1 and box.kind.real and box.kind.start <= leg < box.kind.end
        )

    def tight_boxes(self) -> int:
        """Count the boxes at which weights that are off by the tolerance could break a rule."""
        return sum(is_tight(box) for is_tight in self.rulebook.is_tight for box in self.boxes())

    def cost(self) -> Cost:
        """Count the figures of the goal. A box that lost its slot for none counts as changed."""
        if self._counted is None or self._counted[0] != self.piles:
            self.refresh()
            self._counted = list(self.piles), self._count()
        return self._counted[1]

    def _count(self) -> Cost:
        boxes = [box for pile in self.piles for box in pile.stowed if box.kind.real]
        figures = {name: term.count(boxes) for name, term in self.pricer.figures.items()}
        return Cost(**figures, thin_margins=self._thin_margins())

    def _thin_margins(self) -> int:
        no_way_back = sum(not any(self.open_spots(k, evict=True)) for k in self.stage.standby)
        return self.limits.thin_margins(self.sums, self.tops()) + self.tight_boxes() + no_way_back

    def score(self) -> Score:
        """Judge the stowage exactly."""
        penalties = self.limits.penalties
        self.refresh(Penalties([0.0] * len(self.stage.legs)))
        breaches, left = self.breaches(), self.ashore()
        today = [breach.units for breach in breaches if not breach.leg]
        later = [breach.units for breach in breaches if breach.leg]
        here = Counter(kind.priority for kind in left if not kind.start)
        cost, top_weight = self.cost(), sum(b.units for b in breaches if b.axis == RISE)
        changes = self.pricer.prices.worth_a_change * cost.reslotted * self.stage.goal[0].reslotted
        # One limit can be breached twice: the bridge by the ship's own top, and by her stacks.
        broken = Counter(leg for leg, _ in {(breach.leg, breach.rule) for breach in breaches})
        score = Score(
            sum(kind.must_sail for kind in left),
            broken[0],
            broken.total() - broken[0],
            round(top_weight + changes, 6) if top_weight else 0.0,
            tuple(here[priority] for priority in self.priorities),
            round(sum(today) + changes, 6) if today else 0.0,
            len(left) - here.total(),
            0 if self.stage.keeps_printed_slots else self.limits.cautions(self.sums),
            rank(self.stage.goal, cost),
            round(sum(today) + sum(later), 6),
            round(self.price(), 6),
        )
        self.limits.set_penalties(penalties)
        return score


def _readiness_to_give_way(box: Stowed) -> tuple[int, ...]:
    kind = box.kind
    return (
        not kind.real,
        kind.start,
        not kind.must_sail,
        box.keeps_slot,
        -kind.priority,
        not kind.restricted,
    )
