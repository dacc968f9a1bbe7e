"""Get every departure within limits with as much aboard as can be, whatever has to change."""

from __future__ import annotations

from functools import partial

from solver.problem import RISE, Neighbourhood
from solver.search.bounds import is_as_full_as_can_be
from solver.search.first_plan import stow_ports
from solver.search.toolkit import TODAY, Toolkit


class Rescue:
    """Tries ever stronger means: exchanges, then SCIP, and last of all leaving boxes ashore."""

    def __init__(self, kit: Toolkit, work: int, kicks: int, patience: int) -> None:
        self.kit, self.stowage, self.stage = kit, kit.stowage, kit.stage
        self.work, self.kicks, self.patience = work, kicks, patience
        self.hopeless: set[range] = set()  # ports whose own boxes are proven to do no better

    def run(self) -> None:
        kit, stowage = self.kit, self.stowage
        if not stowage.score().troubled:
            return
        # A limit that is out of reach on a later leg is worth no change of slot.
        if stowage.curable_breaches() or stowage.score().broken:
            kit.attempt(partial(kit.exchanger.balance, self.kicks))
        if not is_as_full_as_can_be(stowage):
            kit.shedder.reload()
        if not self._repair() and stowage.curable_breaches():
            kit.attempt(kit.shedder.shed)
            kit.shedder.reload()
            if kit.neighbourhoods.is_small(kit.ports):
                self._repair()

    def _troubled_ports(self) -> list[int]:
        """List the ports with trouble that a repair could see: KG is left to exchanges."""
        stowage = self.stowage
        legs = {breach.leg for breach in stowage.curable_breaches() if breach.axis != RISE}
        if not legs and is_as_full_as_can_be(stowage):
            return []
        # Where KG keeps boxes ashore, a repair would only load those that it must not.
        tender = not legs and stowage.limits.is_near_limit(stowage.sums, RISE)
        if tender and any(any(stowage.open_spots(kind)) for kind in stowage.waiting):
            return []
        return sorted(legs | {kind.start for kind in stowage.waiting})

    def _repair(self) -> bool:
        """Repair until nothing is amiss or the effort is spent; true if nothing better exists."""
        kit, stowage, misses = self.kit, self.stowage, 0
        limit, tried = kit.repairer.work + self.work, set[range]()
        while misses < self.patience and kit.repairer.work < limit and kit.clock.left():
            troubled = self._troubled_ports()
            if not troubled or (troubled == [0] and TODAY in self.hopeless):
                return not stowage.breaches()
            port = troubled[kit.rng.integers(len(troubled))] if misses else troubled[0]
            # The whole voyage if it is small, else that port's boxes in the whole ship, else parts.
            wholes = (kit.ports, range(port, port + 1))
            ports = next(
                (p for p in wholes if p not in tried and kit.neighbourhoods.is_small(p)), None
            )
            around = kit.neighbourhoods.whole(ports) if ports else self._part(port, misses)
            score = stowage.score()
            after, repair = kit.repair(partial(kit.repairer.rescue, around))
            if ports:
                tried.add(ports)
                if repair.proven and not self.stage.vessel.hull:
                    if ports == kit.ports:
                        return True
                    self.hopeless.add(ports)
            elif misses == 2 and port and not after.trouble < score.trouble:
                kit.attempt(self._stow_afresh)
            misses = 0 if stowage.score().trouble < score.trouble else misses + 1
        return False

    def _part(self, port: int, misses: int) -> Neighbourhood:
        """Draw a part for one port's trouble: from that port on, and by turns from today on."""
        kit, left = self.kit, self.stowage.ashore()
        alone = self.stage.loading[0][port] and range(port, port + 1) not in self.hopeless
        first = port if alone and misses % 2 == 0 else 0
        # Today's boxes come first, so every other repair for them pays later ones no heed.
        stop = 1 if not port and misses % 2 == 0 else kit.ports.stop
        waiting = [
            left[at] for at in kit.rng.permutation(len(left)) if first <= left[at].start < stop
        ]
        waiting.sort(key=lambda kind: (kind.start > port, not kind.must_sail, -kind.priority))
        appeal = kit.neighbourhoods.with_room(port, waiting[0]) if waiting else lambda _: 1.0
        return kit.neighbourhoods.part(range(first, stop), appeal, waiting)

    def _stow_afresh(self) -> None:
        """Forget the slots meant for the later ports, and stow those anew."""
        kit, stowage = self.kit, self.stowage
        stowage.put([stowage.stacker.until(pile, 0) for pile in stowage.piles])
        stow_ports(kit, range(1, kit.ports.stop))
        kit.exchanger.first_port = 1
        kit.exchanger.improve()
        kit.exchanger.balance(1)
        kit.exchanger.first_port = 0
