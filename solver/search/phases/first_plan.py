"""The phases that give boxes their first slots, and those that tidy a plan up."""

from __future__ import annotations

from functools import partial

from solver.problem import Penalties
from solver.search.blocks.annealing import Annealer
from solver.search.blocks.filling import Filler
from solver.search.blocks.lots import blocks_of, lots_of
from solver.search.blocks.master import MasterModel
from solver.search.construct import boxes_with_room
from solver.search.phases.phase import Phase
from solver.search.piles import empty_pile, load_the_rest, smallest_piles, stow_ports
from solver.search.search import Search


class StowInBlocks(Phase):
    """Stows the ports that have no slots yet by a master plan, which gives each lot its bays."""

    def applies(self, search: Search) -> bool:
        return bool(search.unstowed) and search.stage.policy.stow == "blocks"

    def run(self, search: Search) -> None:
        stowage, params = search.stowage, search.params.blocks
        blocks = blocks_of(search.stage)
        if lots := lots_of(stowage, blocks, boxes_with_room(stowage, search.unstowed)):
            model = MasterModel(stowage, blocks, lots, params)
            steps = min(params.most_steps, params.steps_a_lot * len(lots))
            Filler(model, Annealer(model, search.rng).run(steps, search.clock)).fill()
        for port in search.unstowed:
            if stowage.ashore(port):
                load_the_rest(search, port)


class StowInPiles(Phase):
    """Stows the ports that have no slots yet, pile by pile."""

    def applies(self, search: Search) -> bool:
        return bool(search.unstowed) and search.stage.policy.stow != "blocks"

    def run(self, search: Search) -> None:
        stow_ports(search, search.unstowed)


class Exchange(Phase):
    """Exchanges the boxes that were just stowed, to meet the limits and lower the price."""

    def applies(self, search: Search) -> bool:
        return bool(search.unstowed)

    def run(self, search: Search) -> None:
        search.exchanger.from_port(search.unstowed.start).improve()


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
        search.exchanger.descend(Penalties(rates), tuning.rounds // 2)
        for pile in stowage.piles:
            if not all(box.kind.real for box in pile.loose):
                entries = [box.entry for box in pile.loose if box.kind.real]
                stowage.put(stowage.arrange({pile.cell: entries}, evict=True) or ())


class TidyByExchanges(Phase):
    """Exchanges boxes as in a first plan."""

    def applies(self, search: Search) -> bool:
        return not search.stage.policy.saves_stacks

    def run(self, search: Search) -> None:
        search.keep_if_better(search.exchanger.improve)


class EmptyStacks(Phase):
    """Empties one small pile after another, for as long as that ranks better."""

    def applies(self, search: Search) -> bool:
        return search.stage.policy.saves_stacks

    def run(self, search: Search) -> None:
        while not search.proof.holds() and search.clock.left():
            piles = smallest_piles(search, 0)[: search.params.construct.piles_to_empty]
            if not any(search.keep_if_better(partial(empty_pile, search, pile)) for pile in piles):
                return
