"""Have SCIP stow parts of the ship again, until every box sails within limits."""

from __future__ import annotations

from functools import partial

from solver.problem import RISE, Neighbourhood
from solver.search.bounds import is_as_full_as_can_be
from solver.search.neighbourhoods import TODAY
from solver.search.search import Search


class ShortfallRepair:
    """Draws one neighbourhood after another around the ports that fall short."""

    def __init__(self, search: Search) -> None:
        self.search, self.stowage, self.stage = search, search.stowage, search.stage
        tuning, fresh = search.params.repair, search.task == "fresh"
        # Boxes that the last search left ashore get only a brief second try.
        new = fresh or search.has_new_shortfall()
        self.patience = tuning.patience if new else tuning.goal_patience
        self.proven_best: set[range] = set()  # ports whose own boxes are proven to do no better

    def _ports_short(self) -> list[int]:
        """List the ports whose shortfall a repair could see: KG is left to exchanges."""
        stowage = self.stowage
        legs = {breach.leg for breach in stowage.curable_breaches() if breach.axis != RISE}
        if not legs and is_as_full_as_can_be(stowage):
            return []
        # Where KG keeps boxes ashore, a repair would only load those that it must not.
        kg_binds = not legs and stowage.limits.is_near_limit(stowage.sums, RISE)
        if kg_binds and any(any(stowage.open_spots(kind)) for kind in stowage.waiting):
            return []
        return sorted(legs | {kind.start for kind in stowage.waiting})

    def run(self) -> None:
        """Repair until nothing is amiss or the effort is spent."""
        search, stowage, misses = self.search, self.stowage, 0
        limit, tried = search.repairer.work + search.repair_work(), set[range]()
        while misses < self.patience and search.repairer.work < limit and search.clock.left():
            falls_short = self._ports_short()
            if not falls_short or (falls_short == [0] and TODAY in self.proven_best):
                return
            port = falls_short[search.rng.integers(len(falls_short))] if misses else falls_short[0]
            # The whole voyage if it is small, else that port's boxes in the whole ship, else parts.
            wholes = (search.ports, range(port, port + 1))
            ports = next(
                (p for p in wholes if p not in tried and search.neighbourhoods.is_small(p)), None
            )
            around = search.neighbourhoods.whole(ports) if ports else self._part(port, misses)
            score = stowage.score()
            _, repair = search.repair(partial(search.repairer.reduce_shortfall, around))
            if ports:
                tried.add(ports)
                if repair.proven and not self.stage.vessel.hull:
                    if ports == search.ports:
                        return
                    self.proven_best.add(ports)
            misses = 0 if stowage.score().shortfall < score.shortfall else misses + 1

    def _part(self, port: int, misses: int) -> Neighbourhood:
        """Draw a part for one port's shortfall: from that port on, and by turns from today on."""
        search, left = self.search, self.stowage.ashore()
        alone = self.stage.loading.boxes[port] and range(port, port + 1) not in self.proven_best
        first = port if alone and misses % 2 == 0 else 0
        # Today's boxes come first, so every other repair for them pays later ones no heed.
        stop = 1 if not port and misses % 2 == 0 else search.ports.stop
        waiting = [
            left[at] for at in search.rng.permutation(len(left)) if first <= left[at].start < stop
        ]
        waiting.sort(key=lambda kind: (kind.start > port, not kind.must_sail, -kind.priority))
        odds = search.neighbourhoods.with_room(port, waiting[0]) if waiting else lambda _: 1.0
        return search.neighbourhoods.part(range(first, stop), odds, waiting)
