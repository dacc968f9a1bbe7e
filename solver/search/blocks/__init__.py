"""Stow in blocks: a master plan gives each lot its bays, and then the slots are filled."""

from __future__ import annotations

import math

from solver.mip import Clock
from solver.search.blocks.annealing import Annealer
from solver.search.blocks.filling import Filler
from solver.search.blocks.lots import blocks_of, lots_of
from solver.search.blocks.master import MasterModel
from solver.search.construct import boxes_with_room
from solver.search.piles import load_the_rest
from solver.search.search import Search

__all__ = ["stow_in_blocks"]


def stow_in_blocks(search: Search) -> bool:
    """Stow the waiting boxes of the unstowed ports; false if the ship is too full for blocks."""
    stowage, params, ports = search.stowage, search.params.blocks, search.unstowed
    blocks, boxes = blocks_of(search.stage), boxes_with_room(stowage, ports)
    shut_out = len(stowage.ashore()) - boxes.total()
    if not (lots := lots_of(stowage, blocks, boxes)):
        return True
    model = MasterModel(stowage, blocks, lots, params)
    if model.fullness() > 1:
        return False
    steps = min(params.most_steps, params.steps_a_lot * len(lots))
    steps = min(steps, params.most_work // len(model.belongs))  # as a long route's cost more
    clock = Clock(params.time_share * search.clock.left(), search.clock.cancelled)
    least, best = math.inf, search.before_stowing
    for _ in range(params.starts):
        stowage.put(search.before_stowing)
        Filler(model, Annealer(model, search.rng).run(steps, clock)).fill()
        search.mender.mend(ports=ports)
        if (left := len(stowage.ashore()) - shut_out) < least:
            least, best = left, stowage.snapshot()
        if not 0 < least <= 2 * params.few_left or shut_out or clock.spent > clock.left():
            break
    stowage.put(best)
    if least > params.few_left:
        return False
    for port in ports:
        if stowage.ashore(port):
            load_the_rest(search, port)
    return True
