"""Choose the cells and boxes of a repair."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

import numpy as np

from solver.problem import Kind, Neighbourhood, Pile, Spot, Stowage
from solver.search.parameters import RepairParams

TODAY = range(1)
Odds = Callable[[Pile], float]  # a cell's odds of being drawn


class Neighbourhoods:
    """Draws neighbourhoods that are small enough for SCIP."""

    def __init__(self, stowage: Stowage, params: RepairParams, rng: np.random.Generator) -> None:
        self.stowage, self.stage, self.params, self.rng = stowage, stowage.stage, params, rng

    def whole(self, ports: range, reach: Collection[Spot] | None = None) -> Neighbourhood:
        """Take every cell, and every box of these ports that waits."""
        waiting = {k: n for k, n in self.stowage.waiting.items() if k.start in ports and n > 0}
        within = None if reach is None else frozenset(reach)
        return Neighbourhood(range(len(self.stage.cells)), ports, waiting, within)

    def is_small(self, ports: range) -> bool:
        """Say whether these ports' boxes can be repaired in the whole ship at once."""
        kinds = (kind for port in ports for kind in self.stage.kinds[port])
        return (
            sum(len(self.stage.spots_by_teu[kind.teu]) for kind in kinds) <= self.params.whole_size
        )

    def part(
        self,
        ports: range,
        odds: Odds,
        waiting: Sequence[Kind] = (),
        reach: Collection[Spot] | None = None,
    ) -> Neighbourhood:
        """Draw a few cells, and take the first few of the waiting boxes."""
        piles = self.stowage.piles
        weights = np.array([odds(pile) for pile in piles]) + 1e-9
        tried = list(dict.fromkeys(waiting))[: self.params.waiting_kinds]
        kinds, spots, cells = set(tried), {1: 0, 2: 0}, list[int]()
        for cell in np.argsort(self.rng.exponential(size=len(weights)) / weights).tolist():
            kinds.update(box.kind for box in piles[cell].loose if box.kind.start in ports)
            for spot in self.stage.cells[cell]:
                spots[len(spot.stacks)] += 1
            if len(cells) >= 2 and sum(spots[kind.teu] for kind in kinds) > self.params.part_size:
                break
            cells.append(cell)
        counts = {kind: waiting.count(kind) for kind in tried}
        return self.whole(ports, reach)._replace(cells=cells, waiting=counts)

    def with_room(self, port: int, kind: Kind | None = None) -> Odds:
        """Favour cells with free slots on leaving a port, and those that suit a restricted box."""
        stage, rulebook = self.stage, self.stowage.rulebook
        spots = stage.spots.values() if kind and kind.restricted else ()
        suited = {spot.cell for spot in spots if kind and rulebook.suits(kind, spot)}

        def odds(pile: Pile) -> float:
            stacks = enumerate(stage.cells[pile.cell][-1].stacks)
            free = sum(stage.stacks[s].tiers - pile.levels(side)[port] for side, s in stacks)
            boost = (
                self.params.suited_odds * len(stage.cells) / len(suited)
                if pile.cell in suited
                else 0
            )
            return (1.0 + self.params.free_slot_odds * min(max(free, 0), 2)) * (1 + boost)

        return odds

    def part_filled(self, port: int) -> Odds:
        """Favour the cells in use that have room, where a stack might be saved."""
        with_room = self.with_room(port)

        def odds(pile: Pile) -> float:
            used = any(box.kind.start <= port < box.kind.end for box in pile.stowed)
            return with_room(pile) if used else 0.0

        return odds

    def changed(self) -> Odds:
        """Favour the cells that one of today's boxes has left or entered since the last plan."""
        moved = [
            b
            for b in self.stowage.boxes()
            if not b.kind.start and b.kind.last_levels and not b.keeps_slot
        ]
        cells = {box.spot.cell for box in moved}
        cells.update(
            s.cell for box in moved if len(box.kind.last_levels) == 1 for s in box.kind.last_levels
        )
        cells.update(gap.spot.cell for gap in self.stage.vacated if not gap.kind.start)
        return lambda pile: self.params.changed_odds if pile.cell in cells else 1.0
