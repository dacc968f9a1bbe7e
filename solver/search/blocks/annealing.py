"""Search for a master plan: each step prices many moves between two blocks, and makes one."""

from __future__ import annotations

import numpy as np

from solver.mip import Clock
from solver.problem import Indices
from solver.search.blocks.lots import AFT_BAY
from solver.search.blocks.master import SHORT_BAYS, MasterModel
from solver.search.blocks.tables import Table, table

# What goes along with a lot that moves, and the odds of each. From _SWAPS on, two blocks swap.
_ALONE, _FLOW, _DESTINATION, _LIKE_BOXES, _ABOARD_WITH_IT, _LOADED_SINCE, _ALL = range(7)
_SWAPS = _ABOARD_WITH_IT
_ODDS = np.cumsum([0.4, 0.15, 0.15, 0.1, 0.07, 0.06, 0.08])
_ANY_BLOCK, _RETURNS, _NEW_BAYS = 0.3, 0.55, 0.3  # the odds of three more choices
_FORE_SHARES = table([0.5, 1, 0])  # a lot's 20s are in both bays of a block, or in one


class Annealer:
    """Holds a master plan, by lot and block, and moves its lots about."""

    def __init__(self, model: MasterModel, rng: np.random.Generator) -> None:
        self.model, self.params, self.rng = model, model.params, rng
        self.counts = _first_plan(model, rng)
        self.fore: Table = np.full_like(self.counts, _FORE_SHARES[0])
        start, end, teu = model.start, model.end, model.teu
        self.short = table(teu == 1)[:, None]
        self.company = np.ones((_ALL + 1, len(start), len(start)), np.float32)
        self.company[_ALONE] = np.eye(len(start))
        self.company[_DESTINATION] = same_end = end == end[:, None]
        self.company[_FLOW] = same_end & (start == start[:, None])
        self.company[_LIKE_BOXES] = same_end & (teu == teu[:, None])
        self.company[_ABOARD_WITH_IT] = (start < end[:, None]) & (start[:, None] < end)
        self.company[_LOADED_SINCE] = start >= start[:, None]

    def by_bay(self, counts: Table, fore: Table, blocks: Indices) -> Table:
        """Split each lot's boxes in some blocks among the three bays."""
        short = counts * self.short
        in_fore = np.ceil(short * np.maximum(fore, self.model.ship.rows[AFT_BAY, blocks] == 0))
        return np.stack([in_fore, short - in_fore, counts - short])

    def run(self, steps: int, clock: Clock) -> Table:
        """Anneal, and return the best plan by bay, lot and block.

        Once half of the clock's time has gone, it cools as fast as the rest requires.
        """
        model, params, n = self.model, self.params, self.params.trials
        every = np.arange(len(model.blocks))
        shares = model.share(self.by_bay(self.counts, self.fore, every), every)
        best, kept = np.inf, (self.counts.copy(), self.fore.copy())
        seconds_left = max(clock.left(), 1e-9)
        for step in range(steps):
            if (done := max(step / steps, 1 - 2 * clock.left() / seconds_left)) >= 1:
                break
            blocks, counts, fore = self._moves()
            new = model.share(self.by_bay(counts, fore, blocks), blocks)
            changes = (after - now[..., blocks] for now, after in zip(shares, new, strict=True))
            crowding, seconds, sums = (
                now.sum(axis=-1, keepdims=True) + change[..., :n] + change[..., n:]
                for now, change in zip(shares, changes, strict=True)
            )
            seconds += model.idle(sums)
            excess = params.excess_s * model.excess(sums)
            # Faults are cheap at first, so that the lots can pass each other.
            price = seconds + min(1.0, params.first_excess_share + done) * excess
            price += _between(params.first_crowding_s, params.last_crowding_s, done) * crowding
            # Gumbel noise draws each move with the odds that annealing gives it at this heat.
            heat = _between(params.first_heat_s, params.last_heat_s, done)
            at = int((price - heat * self.rng.gumbel(size=n)).argmin())
            for column in at + n, at:  # the source last, as a move within a block changes only that
                block = blocks[column]
                self.counts[:, block], self.fore[:, block] = counts[:, column], fore[:, column]
                for now, after in zip(shares, new, strict=True):
                    now[..., block] = after[..., column]
            if (own := seconds[at] + excess[at] + params.last_crowding_s * crowding[at]) < best:
                best, kept = own, (self.counts.copy(), self.fore.copy())
        return self.by_bay(*kept, every)

    def _moves(self) -> tuple[Indices, Table, Table]:
        """Draw moves; return their sources and then their targets, with what each would hold.

        A move takes part of a lot, or all of it with some company, and may bring others back.
        The first one changes nothing.
        """
        counts, teu, n = self.counts, self.model.teu, self.params.trials
        draws = iter(self.rng.random((12, n)))

        def one_of(choices: int) -> Indices:
            return (next(draws) * choices).astype(int)

        lots, homes = np.nonzero(counts)
        first, second = one_of(len(lots)), one_of(len(lots))
        lot, source, back = lots[first], homes[first], lots[second]
        target = np.where(next(draws) < _ANY_BLOCK, one_of(counts.shape[1]), homes[second])
        company, other = np.searchsorted(_ODDS, next(draws)), next(draws)
        part = np.where(company == _ALONE, np.minimum(2 * next(draws), 1), 1)
        going = np.ceil(self.company[company, lot].T * counts[:, source] * table(part))

        swap = company >= _SWAPS
        returning = np.where(swap | (other > 0.5), company, np.searchsorted(_ODDS, other))
        coming = self.company[returning, np.where(swap, lot, back)].T * counts[:, target]
        coming *= swap | (next(draws) < _RETURNS)
        in_its_room = (returning == _ALONE) & (next(draws) < 0.5)
        room = np.where(in_its_room, np.ceil(teu @ going / teu[back]), np.inf)
        moved = (going - np.minimum(coming, table(room))) * (source != target)
        moved[:, 0] = 0

        blocks = np.concatenate([source, target])
        before, fore = counts[:, blocks], self.fore[:, blocks]
        fore = np.where(before > 0, fore, np.roll(fore, n, axis=1))
        turned = np.flatnonzero((next(draws) < _NEW_BAYS) | (source == target))[1:]
        where = turned + n * (source != target)[turned]
        fore[lot[turned], where] = _FORE_SHARES[one_of(len(_FORE_SHARES))[turned]]
        return blocks, before + np.concatenate([-moved, moved], axis=1), fore


def _between(first: float, last: float, done: float) -> float:
    """Go from one value to another by equal factors."""
    return first * (last / first) ** done


def _first_plan(model: MasterModel, rng: np.random.Generator) -> Table:
    """Give each lot to the blocks that have its destination, and then to the emptiest."""
    counts, starts = np.zeros_like(model.most), np.array(model.starts)
    free = model.ship.rows[SHORT_BAYS].sum(axis=0) - model.aboard.taken[SHORT_BAYS].sum(axis=(0, 1))
    ties = rng.random(len(model.blocks))
    for at, lot in enumerate(model.lots):
        aboard = (model.start[at] <= starts) & (starts < model.end[at])
        size, left = model.stack_share[at] * model.teu[at], len(lot.kinds)
        fits = np.minimum(np.maximum(free[aboard].min(axis=0), 0) // size, model.most[at])
        has_end = counts[model.end == model.end[at]].any(axis=0)
        order = np.lexsort((ties, -fits, ~has_end, model.most[at] == 0))
        for block in order:
            counts[at, block] = min(left, fits[block])
            left -= counts[at, block]
        counts[at, order[0]] += left
        free[aboard] -= counts[at] * size
    return counts
