"""What a master plan costs, for many trial plans at once.

A master plan says how many boxes of each lot go in each bay. Within a block, each destination has
stacks of its own, so that no box is in another's way whatever the order of the calls. In every
array the last axis runs over the trials.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.goals.quay import idle_estimate, visit_sums
from solver.problem import Indices, Stowage
from solver.search.blocks.lots import AFT_BAY, FORE_BAY, LONG_BAY, Block, Lot
from solver.search.blocks.tables import (
    UNITS,
    Aboard,
    Ship,
    Table,
    room_in_limits,
    stack_shares,
    table,
)
from solver.search.parameters import BlockParams

SHORT_BAYS = slice(LONG_BAY)
_IS_LONG = table([0, 0, 1])[:, None, None]
_ROUNDING = 1e-3


class Share(NamedTuple):
    """What one block adds to a master plan."""

    crowding: Table  # the stacks that it lacks
    seconds: Table  # the rest of what it costs by itself
    sums: Table  # for the limits, and then for the crane's visits


class MasterModel:
    """Prices master plans for some lots, around the boxes that a stowage has already."""

    def __init__(
        self, stowage: Stowage, blocks: list[Block], lots: list[Lot], params: BlockParams
    ) -> None:
        self.stowage, self.blocks, self.lots, self.params = stowage, blocks, lots, params
        self.stage = stage = stowage.stage
        limits = stowage.limits_if_loaded(kind for lot in lots for kind in lot.kinds)
        self.ceilings = limits.allowed_tops()
        self.low, self.high = room_in_limits(stowage, limits, params.margin)
        self.ship = Ship.of(stage, blocks)
        self.stack_share = stack_shares(stage, blocks, lots, self.ceilings, params.weight_allowance)
        self.most = table([lot.most for lot in lots])
        flows = [(lot.first.start, lot.first.end, lot.first.teu, lot.first.flow) for lot in lots]
        self.start, self.end, self.teu, flow = np.array(flows).T

        # A block is at its fullest just after some loading, so only those calls are looked at.
        placed = {box.kind for pile in stowage.piles for box in pile.stowed if box.kind.real}
        during = range(self.start.min(), self.end.max())
        self.starts = sorted(
            {*self.start.tolist(), *(k.start for k in placed if k.start in during)}
        )
        self.ends = sorted({*self.end.tolist(), *(kind.end for kind in placed)})
        self.aboard = Aboard.of(stowage, blocks, self.ends, self.starts)
        ends, starts = np.array(self.ends)[:, None, None], np.array(self.starts)[:, None]
        belongs = (ends == self.end) & (self.start <= starts) & (starts < self.end)
        self.belongs = table(belongs.reshape(-1, len(lots)))

        presence, calls = stage.presence[flow].T, np.arange(len(stage.ports))[:, None]
        self.kg = table(presence * [lot.mean("kg") for lot in lots])
        self.metres = table(presence[: len(stage.legs)] * [x.mean("height") / 1000 for x in lots])
        self.works = table([*(calls == self.end), *(calls == self.start)])

    def fullness(self) -> float:
        """Return the share of the stacks that the fullest departure needs at the least."""
        stacks = self.ship.rows[SHORT_BAYS].sum(axis=0)
        share = self.stack_share @ stacks / stacks.sum()
        each = self.belongs @ (share * self.teu * [len(lot.kinds) for lot in self.lots])
        aboard = self.aboard.filled[SHORT_BAYS] + self.aboard.filled[LONG_BAY]
        needed = np.ceil(each.reshape(len(self.ends), -1) + aboard.sum(axis=(0, 3)) - _ROUNDING)
        return float(needed.sum(axis=0).max() / stacks.sum())

    def stacks_needed(self, boxes: Table, blocks: Indices) -> Table:
        """Count the stacks in use, by bay, destination and loading call.

        `boxes` has each lot's count in each bay. 20s that come first go under 40s in level pairs.
        """
        taken, filled = self.aboard.taken[..., blocks], self.aboard.filled[..., blocks]
        fill = (self.belongs @ (boxes * self.stack_share[:, blocks])).reshape(filled.shape) + filled
        needed, long = np.empty_like(fill), fill[LONG_BAY]
        needed[LONG_BAY] = np.maximum(np.ceil(long - _ROUNDING), taken[LONG_BAY])
        pairs = np.minimum(fill[FORE_BAY], fill[AFT_BAY])
        pairs[:, 1:] *= long[:, 1:] > long[:, :-1]
        for call in range(1, pairs.shape[1]):
            np.maximum(pairs[:, call], pairs[:, call - 1], out=pairs[:, call])
        beneath = np.minimum(pairs, needed[LONG_BAY] - long)
        own = needed[LONG_BAY] + np.ceil(fill[SHORT_BAYS] - beneath - _ROUNDING)
        needed[SHORT_BAYS] = np.maximum(own, taken[SHORT_BAYS])
        return needed

    def share(self, boxes: Table, blocks: Indices) -> Share:
        """Work out what these blocks would add, were they to hold these boxes."""
        ship, legs = self.ship, len(self.metres)
        needed, rows = self.stacks_needed(boxes, blocks), ship.rows[:, None, blocks]
        lacking = np.maximum(needed.sum(axis=1) - rows, 0).max(axis=1)
        unsuited = np.maximum(boxes.sum(axis=0) - self.most[:, blocks], 0).sum(axis=0)
        crowding = np.maximum(lacking[SHORT_BAYS].mean(axis=0), lacking[LONG_BAY]) + unsuited / 2
        # A destination in an odd number of rows leaves a list when it goes, unless one is central.
        halves = np.ceil(needed[SHORT_BAYS] / 2).sum(axis=1) - np.ceil(rows[SHORT_BAYS] / 2)
        lopsided = np.maximum(halves, 0).max(axis=1).sum(axis=0)

        kg = self.kg @ boxes
        occupied = (kg[:, legs:].sum(axis=0) > 0).sum(axis=0, dtype=np.float32)
        moments = (ship.arms[:, :, None, blocks] * kg).sum(axis=1)
        worked = np.minimum(self.works @ boxes + self.aboard.worked[..., blocks], 1)
        off, on = worked[:, : legs + 1], worked[:, legs + 1 :]
        sums = (
            moments,
            self._rise(boxes, kg, blocks),
            visit_sums(off, on, ship.x[:, None, blocks], _IS_LONG),
        )
        return Share(
            crowding,
            self.params.lopsided_s * lopsided + self.params.occupied_s * occupied,
            np.concatenate([part.reshape(-1, len(blocks)) for part in sums]),
        )

    def _rise(self, boxes: Table, kg: Table, blocks: Indices) -> Table:
        """Estimate the moment in height on each leg, with each bay filled level."""
        metres, legs = self.metres @ boxes, len(self.metres)
        stacked = (
            metres[SHORT_BAYS] + metres[LONG_BAY] + self.aboard.metres[SHORT_BAYS][..., blocks]
        )
        high = stacked / np.maximum(self.ship.rows[SHORT_BAYS, None, blocks], 1)
        centre = (self.ship.floor[blocks] + self.params.centre_share * high) / float(UNITS[-1])
        rise = np.zeros_like(kg[LONG_BAY])
        rise[:legs] = ((kg[SHORT_BAYS, :legs] + kg[LONG_BAY, :legs] / 2) * centre).sum(axis=0)
        return rise

    def excess(self, sums: Table) -> Table:
        """Measure how far whole plans are outside the limits, in boxes that would have to move."""
        values = sums[: len(self.low)]
        units = np.maximum(np.maximum(values - self.high, self.low - values), 0)
        return (units * units / (1 + units)).sum(axis=0)

    def idle(self, sums: Table) -> Table:
        """Estimate whole plans' idle seconds."""
        visits = sums[len(self.low) :].reshape(-1, len(self.stage.ports), sums.shape[-1])
        return idle_estimate(visits, self.stage.settings.crane).sum(axis=0)
