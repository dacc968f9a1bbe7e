"""Choose which boxes stay ashore where a limit can't be met with all of them aboard."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from solver.problem import RESLOTTED, RISE, Changes, Entry, Floats, Indices, Kind, Penalties, Pile
from solver.search.edits import Edit
from solver.search.exchange import Exchanger
from solver.search.mend import Mender
from solver.search.mending_moves import MendingMoves
from solver.search.moves import MoveFinder


class AshoreChooser:
    """Takes boxes off to cure limits, and puts back those that can sail after all."""

    def __init__(self, exchanger: Exchanger, mender: Mender) -> None:
        self.exchanger, self.mender = exchanger, mender
        self.stowage, self.stage, self.clock = exchanger.stowage, exchanger.stage, exchanger.clock
        self.tuning = exchanger.params.ashore
        self.penalties = Penalties([exchanger.tuning.excess_price] * len(self.stage.legs), step=0.0)

    def _finder(self) -> MoveFinder:
        own = self.exchanger
        return MoveFinder(own.tables, own.params, own.rng, range(len(self.stage.legs)), evict=True)

    def _put(self, changes: Changes) -> None:
        self.stowage.put(self.stowage.arrange(changes, evict=True) or ())

    def lighten(self, spare: Kind | None = None) -> None:
        """Take boxes off until no leg is over its limit on cargo: later ports' first."""
        stowage = self.stowage
        while (over := stowage.overload()).any():
            leg = int(np.flatnonzero(over)[-1])
            boxes = [b for b in stowage.boxes() if leg in b.kind.legs and b.kind is not spare]
            if not boxes:
                return
            box = max(
                boxes,
                key=lambda b: (
                    not b.kind.must_sail,
                    b.kind.start > 0,
                    -b.kind.priority,
                    min(b.kind.kg, over[leg]),
                    -b.kind.kg,
                    b.level,
                ),
            )
            edit = Edit(stowage, gaps=bool(box.kind.last_levels))
            edit.take((box,))
            self._put(edit.changes())

    def leave_for_limits(self) -> None:
        """Leave boxes ashore for each departure that this brings within limits, and no others."""
        stowage = self.stowage
        stowage.refresh(self.penalties)
        for leg in sorted({breach.leg for breach in stowage.curable_breaches()}):
            for first_port in dict.fromkeys((leg, min(leg, 1), 0)):
                if self._broken(leg):
                    self._leave_for_leg(leg, first_port)

    def _leave_for_leg(self, leg: int, first_port: int) -> None:
        stowage = self.stowage
        best, kept = stowage.score(), stowage.snapshot()
        before, broken = self._excess(leg), self._broken(leg)
        while self.clock.left() and self._take_one(leg, first_port):
            # Exchanges are dear, so far from the limit they follow only every few boxes.
            if (now := self._excess(leg)) < self.tuning.exchange_at_share * before or now < 1:
                self.exchanger.descend(self.penalties, self.tuning.rounds, until_within=True)
                before = self._excess(leg)
            if self._broken(leg) < broken and (score := stowage.score()) < best:
                best, kept = score, stowage.snapshot()
        stowage.put(kept)
        stowage.refresh()

    def leave_for_top_weight(self) -> None:
        """Where KG is too high whatever stays ashore, load only the boxes that don't raise it."""
        stowage = self.stowage
        stowage.refresh(self.penalties)
        for leg in sorted({breach.leg for breach in stowage.breaches() if breach.axis == RISE}):
            best, kept = (stowage.score().faults, stowage.top_weight()), stowage.snapshot()
            while self.clock.left() and self._take_one(leg, 0):
                if (now := (stowage.score().faults, stowage.top_weight())) < best:
                    best, kept = now, stowage.snapshot()
            stowage.put(kept)
            stowage.refresh()

    def _broken(self, leg: int) -> int:
        return len({breach.rule for breach in self.stowage.breaches() if breach.leg == leg})

    def _excess(self, leg: int) -> float:
        self.stowage.refresh()
        return sum(breach.units for breach in self.stowage.breaches() if breach.leg == leg)

    def _take_one(self, leg: int, first_port: int) -> bool:
        """Take off the box of the lowest priority that brings a leg nearer its limits."""
        stowage, excess = self.stowage, self._excess(leg)
        earlier = [breach.leg for breach in stowage.breaches() if first_port <= breach.leg < leg]
        if not excess and earlier:  # the boxes that balanced those taken off go too
            leg, excess = earlier[0], self._excess(earlier[0])
        if not excess:
            return False
        finder = self._finder()
        t, tuning = finder.table, self.tuning
        units = np.flatnonzero((t.start >= first_port) & (t.start <= leg) & (leg < t.end))
        units = np.array([u for u in units if not finder.units[u][0].kind.must_sail], int)
        after = self._excess_without(finder, units, leg, excess)
        priority = np.array([finder.units[unit][0].kind.priority for unit in units], float)
        before = stowage.snapshot()
        for level in np.unique(priority):
            order = np.flatnonzero(priority == level)
            # Before a more urgent box goes, try those whose worth is that others would drop.
            tries = tuning.tries if level == priority.max() else tuning.tries_before_urgent
            for at in order[np.argsort(after[order], kind="stable")][:tries]:
                edit, waiting = Edit(stowage), len(stowage.ashore())
                edit.take(finder.units[units[at]])
                self._put(edit.changes())
                alone = len(stowage.ashore()) - waiting == t.boxes[units[at]]
                if (alone or t.cover[units[at]] == 0) and self._excess(leg) < excess - 1e-6:
                    return True
                stowage.put(before)
        return False

    def _excess_without(self, finder: MoveFinder, units: Indices, leg: int, now: float) -> Floats:
        """Estimate the excess that is left if each unit stays. A pair of 20s ranks last."""
        t, limits = finder.table, self.stowage.limits
        kg = -t.kg[units, None] * finder.presence[units]
        weights = limits.is_limit * np.where(limits.column == leg, 1, self.tuning.other_legs_share)
        after = limits.estimate(self.stowage.sums, kg, finder.arms[units]).units @ weights
        if limits.ceilings:
            after -= finder.headroom(leg, leg + 1)[finder.spot[units]] < 0
        return after + (t.cover[units] * self.tuning.cover_weight + (t.boxes[units] - 1) * now)

    def reload(self) -> None:
        """Put waiting boxes aboard, at the expense of lesser ones, wherever that ranks better."""
        stowage = self.stowage
        failed: dict[object, int] = {}  # the lightest of each sort of box that could not go
        misses = 0
        for kind in sorted(stowage.ashore(), key=lambda k: (k.start, -k.priority, k.kg)):
            sort = kind if kind.restricted else (kind.layer, kind.height, kind.priority)
            if misses == self.tuning.patience or not self.clock.left():
                return
            if stowage.waiting.get(kind, 0) > 0 and kind.kg < failed.get(sort, math.inf):
                ways: Iterable[list[Pile]] = list(islice(self._insertions(kind), 1))
                outranks = any(box.kind.priority < kind.priority for box in stowage.boxes())
                if not ways or outranks or kind.must_sail:
                    ways = chain(ways, islice(self._displacements(kind), self.tuning.displacements))
                if not any(self._improves(kind, piles) for piles in ways):
                    failed[sort], misses = kind.kg, misses + 1

    def _improves(self, kind: Kind, piles: list[Pile]) -> bool:
        """Put a box aboard and settle the rest; undo it all unless that lessens the trouble."""
        stowage = self.stowage
        score, before, waited = stowage.score(), stowage.snapshot(), dict(stowage.waiting)
        excess = sum(breach.units for breach in stowage.breaches())
        stowage.put(piles)
        self.lighten(spare=kind)
        self.mender.mend(ports=range(len(self.stage.legs)), left=stowage.still_waiting(waited))
        stowage.refresh()
        added = sum(breach.units for breach in stowage.breaches()) - excess
        if added < self.tuning.reach and not stowage.overload().any():
            if RESLOTTED in self.stage.goal:
                self.mender.mend(left=list(stowage.waiting), steps=self.tuning.steps)
            else:
                self.exchanger.descend(self.penalties, self.tuning.rounds, until_within=True)
            if stowage.score().shortfall < score.shortfall:
                return True
        stowage.put(before)
        return False

    def _insertions(self, kind: Kind) -> Iterator[list[Pile]]:
        stowage = self.stowage
        stowage.refresh(self.penalties)
        for changes in islice(
            MendingMoves(self._finder(), None).insertions(kind), self.tuning.tries
        ):
            piles = stowage.arrange(changes or {}, evict=True) or []
            if stowage.more_waiting(piles).get(kind.start, 0) < 0:
                yield piles

    def _displacements(self, kind: Kind) -> Iterator[list[Pile]]:
        """Put a box in a cell that is cleared of all the boxes that it outranks."""
        stowage = self.stowage

        def is_lesser(other: Kind) -> bool:
            if other.must_sail or other.start < kind.start:
                return False
            return (
                bool(kind.must_sail) or other.start > kind.start or other.priority < kind.priority
            )

        options = []
        for spot in self.stage.spots_by_teu[kind.teu]:
            loose = stowage.piles[spot.cell].loose
            kept = [box.entry for box in loose if not is_lesser(box.kind)]
            if len(kept) < len(loose) and stowage.rulebook.suits(kind, spot):
                options.append((len(loose) - len(kept), {spot.cell: [*kept, Entry(kind, spot)]}))
        for _, changes in sorted(options, key=lambda option: option[0]):
            if piles := stowage.arrange(changes):
                yield piles
