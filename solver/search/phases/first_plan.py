"""The phases that give boxes their first slots, and those that tidy a plan up."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from solver.problem import Penalties
from solver.search.blocks import stow_in_blocks
from solver.search.bounds import is_as_full_as_can_be
from solver.search.phases.phase import Phase, run_phases
from solver.search.piles import empty_pile, smallest_piles, stow_ports
from solver.search.search import Search


class StowInBlocks(Phase):
    """Stows the ports that have no slots yet by a master plan, unless the ship is too full."""

    def applies(self, search: Search) -> bool:
        return bool(search.unstowed) and search.in_blocks

    def run(self, search: Search) -> None:
        search.in_blocks = stow_in_blocks(search)


class StowInPiles(Phase):
    """Stows the ports that have no slots yet pile by pile, which packs closer than blocks do."""

    def applies(self, search: Search) -> bool:
        return bool(search.unstowed) and not search.in_blocks

    def run(self, search: Search) -> None:
        search.stowage.put(search.before_stowing)
        stow_ports(search, search.unstowed)


class Exchange(Phase):
    """Exchanges the boxes that were just stowed, to meet the limits and lower the price."""

    def applies(self, search: Search) -> bool:
        # Piles that leave many boxes waiting are packed closely, and would only be loosened.
        return bool(search.unstowed) and (search.in_blocks or not search.is_overbooked())

    def run(self, search: Search) -> None:
        search.exchanger.from_port(search.unstowed.start).improve(search.in_blocks)


class GiveUpBlocks(Phase):
    """Runs some phases again in piles where blocks fall short, as boxes outrank crane time."""

    def __init__(self, phases: Sequence[Phase]) -> None:
        self.phases = phases

    def applies(self, search: Search) -> bool:
        stowage = search.stowage
        if not (search.unstowed and search.in_blocks and search.clock.left()):
            return False
        return bool(stowage.curable_breaches()) or not is_as_full_as_can_be(stowage)

    def run(self, search: Search) -> None:
        stowage, search.in_blocks = search.stowage, False
        score, blocks = stowage.score(), stowage.snapshot()
        run_phases(search, self.phases)
        if not stowage.score().shortfall < score.shortfall:
            stowage.put(blocks)
            search.in_blocks = True


class KeepRoomForHeld(Phase):
    """Makes a first plan's last exchanges, around a slot on top for each held box to return to."""

    def applies(self, search: Search) -> bool:
        return search.stage.policy.expects_changes

    def run(self, search: Search) -> None:
        search.keep_if_better(partial(self._exchange_around_held, search))

    @staticmethod
    def _exchange_around_held(search: Search) -> None:
        stowage, tuning = search.stowage, search.params.exchange
        for kind in search.stage.standby:
            search.mender.reserve(kind)
        rates = [tuning.excess_price] * len(search.stage.legs)
        search.exchanger.descend(Penalties(rates), tuning.rounds // 2, in_blocks=search.in_blocks)
        for pile in stowage.piles:
            if not all(box.kind.real for box in pile.loose):
                entries = [box.entry for box in pile.loose if box.kind.real]
                stowage.put(stowage.arrange({pile.cell: entries}, evict=True) or ())


class TidyByExchanges(Phase):
    """Exchanges boxes as in a first plan."""

    def applies(self, search: Search) -> bool:
        return not search.stage.policy.saves_stacks

    def run(self, search: Search) -> None:
        search.keep_if_better(partial(search.exchanger.improve, search.in_blocks))


class EmptyStacks(Phase):
    """Empties one small pile after another, for as long as that ranks better."""

    def applies(self, search: Search) -> bool:
        return search.stage.policy.saves_stacks

    def run(self, search: Search) -> None:
        while not search.proof.holds() and search.clock.left():
            piles = smallest_piles(search, 0)[: search.params.construct.piles_to_empty]
            if not any(search.keep_if_better(partial(empty_pile, search, pile)) for pile in piles):
                return
