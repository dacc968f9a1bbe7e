"""Rearrange a port's boxes so that crowded later ports inherit room that they can use."""

from __future__ import annotations

import numpy as np

from solver.goals.later_room import WastedRoom
from solver.problem import Floats, Indices, Stowed
from solver.search.edits import Edit
from solver.search.moves import MoveFinder
from solver.search.search import Search


def keep_room(search: Search, port: int) -> None:
    """Exchange this port's boxes where that wastes less, whatever it does to the balance."""
    stowage, tuning = search.stowage, search.params.construct
    waste = WastedRoom(search.stage, search.params.prices)
    if not any(later > port for later in waste.ports):
        return
    for _ in range(tuning.room_rounds):
        finder = MoveFinder(
            search.exchanger.tables, search.params, search.rng, range(port, port + 1), False
        )
        a, b = finder.pairs(np.flatnonzero(finder.table.boxes == 1), search.params.exchange.pairs)
        gain, changed, tries = _estimate(waste, finder, a, b), set[int](), 0
        promising = np.count_nonzero(gain < -tuning.least_room_gain)
        for at in np.argsort(gain, kind="stable")[:promising].tolist():
            units = finder.units[a[at]], finder.units[b[at]]
            cells = {unit[0].spot.cell for unit in units}
            if cells & changed or (changes := Edit(stowage).exchange(*units)) is None:
                continue
            piles = stowage.arrange(changes)
            if piles and sum(pile.price - stowage.piles[pile.cell].price for pile in piles) < -1e-6:
                stowage.put(piles)
                changed |= cells
            if (tries := tries + 1) > search.params.exchange.tries + len(changed):
                break
        if not changed or not search.clock.left():
            return


def _estimate(waste: WastedRoom, finder: MoveFinder, a: Indices, b: Indices) -> Floats:
    """Estimate the waste that each exchange adds; infinite where a stack would be too heavy."""
    t = finder.table
    state = waste.on_arrival(finder.stowage.piles)
    stacks = np.array([spot.stacks[0] for spot in finder.spots])[finder.spot]
    ports = np.array(waste.ports)
    passes: Floats = ((t.start[:, None] < ports) & (ports < t.end[:, None])).astype(np.float64)
    loads = passes * (t.kg / t.teu)[:, None]
    boxes, kg = passes[a] - passes[b], loads[a] - loads[b]
    added = waste.gained(state, stacks[b], boxes, kg, t.end[a])
    added += waste.gained(state, stacks[a], -boxes, -kg, t.end[b])
    heavier = t.kg[a] - t.kg[b]
    fits = (heavier <= t.spare_kg[b]) & (-heavier <= t.spare_kg[a]) & (stacks[a] != stacks[b])
    # A box can go no farther than the earlier ports' cargo beneath it.
    farthest = np.array([_farthest(unit[0]) for unit in finder.units])
    fits &= (t.end[a] <= farthest[b]) & (t.end[b] <= farthest[a])
    return np.where(fits, added, np.inf)


def _farthest(box: Stowed) -> float:
    under = box.below[0]
    while under and under.kind.layer.rank == box.kind.layer.rank:
        under = under.below[0]
    return under.kind.end if under else np.inf
