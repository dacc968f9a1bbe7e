"""Put waiting boxes aboard after all, at the expense of lesser ones or of a few exchanges."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from solver.problem import RESLOTTED, Entry, Kind, Penalties, Pile
from solver.search.exchange import Exchanger
from solver.search.mend import Mender
from solver.search.mending_moves import MendingMoves
from solver.search.moves import MoveFinder
from solver.search.shedding import lighten


class Reloader:
    """Tries one waiting box after another, and settles the rest around it."""

    def __init__(self, exchanger: Exchanger, mender: Mender) -> None:
        self.exchanger, self.mender = exchanger, mender
        self.stowage, self.stage, self.clock = exchanger.stowage, exchanger.stage, exchanger.clock
        self.tuning = exchanger.params.ashore
        self.penalties = Penalties([exchanger.tuning.excess_price] * len(self.stage.legs), step=0.0)

    def _finder(self, port: int) -> MoveFinder:
        own = self.exchanger
        return MoveFinder(own.tables, own.params, own.rng, range(port, port + 1), evict=True)

    def reload(self, kinds: Iterable[Kind]) -> None:
        """Put waiting boxes aboard wherever that ranks better, until too many have failed."""
        stowage = self.stowage
        failed: dict[object, int] = {}  # the lightest of each sort of box that could not go
        misses = 0
        for kind in sorted(kinds, key=lambda k: (k.start, -k.priority, k.kg)):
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
        lighten(stowage, spare=kind)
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
            MendingMoves(self._finder(kind.start), None).insertions(kind), self.tuning.tries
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
