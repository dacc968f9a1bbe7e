"""The phases that get every departure within limits with as much aboard as can be."""

from __future__ import annotations

from functools import partial

from solver.problem import Penalties
from solver.search.bounds import is_as_full_as_can_be
from solver.search.phases.phase import Phase
from solver.search.search import Search
from solver.search.shortfall_repair import ShortfallRepair


class Balance(Phase):
    """Exchanges boxes towards the limits, whatever that changes."""

    def applies(self, search: Search) -> bool:
        # A limit that is out of reach on a later leg is worth no change of slot.
        stowage = search.stowage
        return bool(stowage.curable_breaches() or stowage.score().broken)

    def run(self, search: Search) -> None:
        search.keep_if_better(partial(search.exchanger.balance, search.perturbations()))


class GiveUpALimit(Phase):
    """Gives up each of today's broken limits in turn: striving for it may break another."""

    def applies(self, search: Search) -> bool:
        return search.stage.vessel.hull is not None and search.stowage.score().broken > 1

    def run(self, search: Search) -> None:
        worst_first = sorted(search.stowage.breaches(), key=lambda breach: -breach.units)
        for rule in dict.fromkeys(breach.rule for breach in worst_first if not breach.leg):
            if self.applies(search) and search.clock.left():
                search.keep_if_better(partial(self._balance_without, search, rule))

    @staticmethod
    def _balance_without(search: Search, rule: str) -> None:
        stowage = search.stowage
        with stowage.waiving(0, rule):
            search.mender.mend(left=list(stowage.waiting))
            if stowage.breaches():
                search.keep_if_better(partial(search.exchanger.balance, 0))


class LeaveAshore(Phase):
    """Leaves boxes ashore where that brings a departure within limits."""

    def applies(self, search: Search) -> bool:
        return search.stage.policy.leaves_ashore and bool(search.stowage.curable_breaches())

    def run(self, search: Search) -> None:
        search.shedder.leave_for_limits()


class Reload(Phase):
    """Puts waiting boxes aboard, at the expense of lesser ones."""

    def applies(self, search: Search) -> bool:
        return not is_as_full_as_can_be(search.stowage)

    def run(self, search: Search) -> None:
        # Later ports' boxes had their try in the first plan, and have another at their own port.
        today = search.task != "fresh" and search.is_overbooked()
        search.reloader.reload(search.stowage.ashore(0 if today else None))


class RepairShortfall(Phase):
    """Lets SCIP stow parts of the ship again, across ports."""

    def applies(self, search: Search) -> bool:
        if not search.stowage.score().falls_short:
            return False
        return search.task == "fresh" or search.has_new_shortfall() or not search.is_overbooked()

    def run(self, search: Search) -> None:
        ShortfallRepair(search).run()


class KeepCautions(Phase):
    """Strives for the guard on bending and the limits in port, and then for the limits again.

    A list after discharge takes two exchanges to cure, of which the first breaks a limit.
    """

    def applies(self, search: Search) -> bool:
        return search.stowage.score().cautions > 0 and bool(search.clock.left())

    def run(self, search: Search) -> None:
        for _ in range(search.params.exchange.caution_tries):
            if self.applies(search):
                search.keep_if_better(partial(self._strive, search))

    @staticmethod
    def _strive(search: Search) -> None:
        exchanger = search.exchanger
        rates = [exchanger.tuning.excess_price] * len(search.stage.legs)
        strict = Penalties(rates, step=0.0, cautions=exchanger.tuning.caution_price)
        exchanger.descend(strict, exchanger.tuning.rounds)
        exchanger.balance(search.perturbations())


class LoadWhatFits(Phase):
    """Loads each of today's boxes that has a slot, and keeps that if it breaks no more limits.

    Else the trial shows which limits keep those boxes ashore.
    """

    def applies(self, search: Search) -> bool:
        stowage = search.stowage
        return any(stowage.could_take(kind) for kind in dict.fromkeys(stowage.ashore(0)))

    def run(self, search: Search) -> None:
        while self.applies(search) and search.keep_if_better(partial(self._load, search)):
            pass

    @staticmethod
    def _load(search: Search) -> None:
        stowage, exchanger = search.stowage, search.exchanger
        search.mender.mend(ports=search.ports, left=[k for k in stowage.waiting if k.start])
        rates = [exchanger.tuning.excess_price] * len(search.stage.legs)
        exchanger.descend(
            Penalties(rates, step=0.0), search.params.ashore.trial_rounds, until_within=True
        )
        search.fullest = stowage.snapshot()
