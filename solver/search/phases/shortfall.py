"""The phases that get every departure within limits with as much aboard as can be."""

from __future__ import annotations

from functools import partial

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
        tuning = search.params.exchange
        tries = tuning.perturbations if search.task == "fresh" else tuning.replan_perturbations
        search.keep_if_better(partial(search.exchanger.balance, tries))


class Reload(Phase):
    """Puts waiting boxes aboard, at the expense of lesser ones."""

    def applies(self, search: Search) -> bool:
        first = search.is_new(self.name)
        return (
            not is_as_full_as_can_be(search.stowage) if first else not search.is_new("LeaveAshore")
        )

    def run(self, search: Search) -> None:
        search.note(self.name)
        search.ashore_chooser.reload()


class RepairShortfall(Phase):
    """Lets SCIP stow parts of the ship again, across ports."""

    def applies(self, search: Search) -> bool:
        again = not search.is_new("LeaveAshore") and search.neighbourhoods.is_small(search.ports)
        return (search.is_new(self.name) or again) and search.stowage.score().falls_short

    def run(self, search: Search) -> None:
        search.note(self.name)
        if ShortfallRepair(search).run():
            search.note("proven")


class GiveUpALimit(Phase):
    """Gives up each broken limit in turn: striving for it may be what breaks another."""

    def applies(self, search: Search) -> bool:
        return bool(search.stage.vessel.hull and search.stowage.curable_breaches())

    def run(self, search: Search) -> None:
        stowage = search.stowage
        worst_first = sorted(stowage.breaches(), key=lambda breach: (breach.leg, -breach.units))
        for leg, rule in dict.fromkeys((breach.leg, breach.rule) for breach in worst_first):
            others = {breach.rule for breach in stowage.breaches() if breach.leg == leg} - {rule}
            if others and search.clock.left():
                search.keep_if_better(partial(self._balance_without, search, leg, rule))

    @staticmethod
    def _balance_without(search: Search, leg: int, rule: str) -> None:
        stowage = search.stowage
        with stowage.waiving(leg, rule):
            search.mender.mend(left=list(stowage.waiting))
            if stowage.breaches():
                search.keep_if_better(partial(search.exchanger.balance, 0))


class LeaveAshore(Phase):
    """Leaves boxes ashore where that brings a departure within limits."""

    def applies(self, search: Search) -> bool:
        return search.is_new("proven") and bool(search.stowage.curable_breaches())

    def run(self, search: Search) -> None:
        search.note(self.name)
        search.keep_if_better(search.ashore_chooser.leave_for_limits)
