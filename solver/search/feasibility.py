"""Get every departure within limits with as much aboard as can be, whatever has to change."""

from __future__ import annotations

from functools import partial

from solver.problem import RISE, Neighbourhood
from solver.search.bounds import is_as_full_as_can_be
from solver.search.first_plan import stow_ports
from solver.search.state import TODAY, SearchState


class FeasibilitySearch:
    """Tries ever stronger means: exchanges, then SCIP, and last of all leaving boxes ashore."""

    def __init__(self, search: SearchState, work: int, perturbations: int, patience: int) -> None:
        self.search, self.stowage, self.stage = search, search.stowage, search.stage
        self.work, self.perturbations, self.patience = work, perturbations, patience
        self.proven_best: set[range] = set()  # ports whose own boxes are proven to do no better

    def run(self) -> None:
        """Lessen the shortfall as far as the effort allows."""
        search, stowage = self.search, self.stowage
        if not stowage.score().falls_short:
            return
        # A limit that is out of reach on a later leg is worth no change of slot.
        if stowage.curable_breaches() or stowage.score().broken:
            search.keep_if_better(partial(search.exchanger.balance, self.perturbations))
        if not is_as_full_as_can_be(stowage):
            search.ashore_chooser.reload()
        if not self._repair() and stowage.curable_breaches():
            self._break_fewer_limits()
            search.keep_if_better(search.ashore_chooser.leave_for_limits)
            search.ashore_chooser.reload()
            if search.neighbourhoods.is_small(search.ports):
                self._repair()

    def _break_fewer_limits(self) -> None:
        """Give up each broken limit in turn: striving for it may be what breaks another."""
        stowage = self.stowage
        worst_first = sorted(stowage.breaches(), key=lambda breach: (breach.leg, -breach.units))
        for leg, rule in dict.fromkeys((breach.leg, breach.rule) for breach in worst_first):
            others = {breach.rule for breach in stowage.breaches() if breach.leg == leg} - {rule}
            if others and self.stage.vessel.hull and self.search.clock.left():
                self.search.keep_if_better(partial(self._balance_without, leg, rule))

    def _balance_without(self, leg: int, rule: str) -> None:
        search, stowage = self.search, self.stowage
        with stowage.waiving(leg, rule):
            search.mender.mend(left=list(stowage.waiting))
            if stowage.breaches():
                search.keep_if_better(partial(search.exchanger.balance, 0))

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

    def _repair(self) -> bool:
        """Repair until nothing is amiss or the effort is spent; true if nothing better exists."""
        search, stowage, misses = self.search, self.stowage, 0
        limit, tried = search.repairer.work + self.work, set[range]()
        anew_at = search.params.repair.stow_anew_after
        while misses < self.patience and search.repairer.work < limit and search.clock.left():
            falls_short = self._ports_short()
            if not falls_short or (falls_short == [0] and TODAY in self.proven_best):
                return not stowage.breaches()
            port = falls_short[search.rng.integers(len(falls_short))] if misses else falls_short[0]
            # The whole voyage if it is small, else that port's boxes in the whole ship, else parts.
            wholes = (search.ports, range(port, port + 1))
            ports = next(
                (p for p in wholes if p not in tried and search.neighbourhoods.is_small(p)), None
            )
            around = search.neighbourhoods.whole(ports) if ports else self._part(port, misses)
            score = stowage.score()
            after, repair = search.repair(partial(search.repairer.reduce_shortfall, around))
            if ports:
                tried.add(ports)
                if repair.proven and not self.stage.vessel.hull:
                    if ports == search.ports:
                        return True
                    self.proven_best.add(ports)
            elif misses == anew_at and port and not after.shortfall < score.shortfall:
                search.keep_if_better(self._stow_afresh)
            misses = 0 if stowage.score().shortfall < score.shortfall else misses + 1
        return False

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

    def _stow_afresh(self) -> None:
        """Forget the slots meant for the later ports, and stow those anew."""
        search, stowage = self.search, self.stowage
        stowage.put([stowage.stacker.until(pile, 0) for pile in stowage.piles])
        stow_ports(search, range(1, search.ports.stop))
        exchanger = search.exchanger.from_port(1)
        exchanger.improve()
        exchanger.balance(1)
