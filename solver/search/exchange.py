"""Improve a stowage by exchanging boxes and piles, with every box staying aboard."""

from __future__ import annotations

import numpy as np

from solver.mip import Clock
from solver.problem import Changes, Penalties, Pile
from solver.search.move_tables import MoveTables
from solver.search.moves import Indices, MoveFinder, Moves, joined
from solver.search.parameters import SearchParams

_WORTHWHILE = 4e-3  # a smaller gain isn't worth a try
_BOXES = 250  # SearchParams.rounds is for so many
_CRAWL = 0.02  # a round that removes a smaller share of the excess is getting nowhere
_OUT_OF_REACH = 0.5  # units of excess that one shake-up could hope to remove
_KICK = 3  # moves in a shake-up


class Exchanger:
    """A descent: it makes only moves that lower the price."""

    def __init__(
        self, tables: MoveTables, params: SearchParams, clock: Clock, rng: np.random.Generator
    ) -> None:
        self.tables, self.params, self.clock, self.rng = tables, params, clock, rng
        self.stowage, self.stage = tables.stowage, tables.stage
        self.first_port = 0  # earlier ports' boxes stay where they are
        self._piles_only = False
        self._refused: set[object] = set()

    def _rounds(self) -> int:
        boxes = sum(self.stage.loading[0][self.first_port :])
        return round(self.params.rounds * max(1.0, boxes / _BOXES))

    def improve(self) -> None:
        """Make the stow low, level and well centred, and bring it within limits.

        At first the limits are cheap and the aims nearly free, so that heavy boxes can sink and
        risky ones rise. Exchanges within a tier then centre the ship at little cost to either.
        """
        legs, price = len(self.stage.legs), self.params.excess_price
        if self.stage.low_stow or any(kind.risk for kind in self.stage.all_kinds()):
            self.descend(Penalties([0.1] * legs, aims=0.01, step=0.0), 2 * self._rounds())
            self.descend(Penalties([2.0] * legs, aims=0.15, step=0.0), self._rounds())
        if not self.stage.low_stow:  # whole piles first, as that leaves them as well packed
            self._piles_only = True
            self.descend(Penalties([price] * legs, step=0.0), self._rounds())
            self._piles_only = False
        self.descend(Penalties([price] * legs, step=0.0), self._rounds())

    def descend(self, penalties: Penalties, rounds: int, until_within: bool = False) -> None:
        """Make rounds of moves until two in a row gain next to nothing."""
        stowage, idle = self.stowage, 0
        self._refused.clear()
        enough = self.params.least_gain * sum(self.stage.loading[0][self.first_port :])
        for _ in range(rounds):
            stowage.refresh(penalties)
            excess = sum(b.units * penalties.legs[b.leg] for b in stowage.breaches())
            if not self.clock.left() or (until_within and not excess):
                return
            idle = 0 if self._round(until_within) > max(enough, _CRAWL * excess) else idle + 1
            if idle == 2:
                break
        stowage.refresh()

    def balance(self, perturbations: int) -> None:
        """Get within limits, or as close as can be, shaking the stowage up when it is stuck."""
        stowage = self.stowage
        rates = np.full(len(self.stage.legs), self.params.excess_price)
        best, kept, misses = self._breaches(), stowage.snapshot(), 0
        while any(best) and self.clock.left():
            self.descend(Penalties(rates.tolist(), step=0.0), 3 * self._rounds(), until_within=True)
            now = self._breaches()
            # A gain of a few per cent is no sign that the limit is within reach.
            nearer = now < best and (now[:2] < best[:2] or sum(now[2:]) < 0.7 * sum(best[2:]))
            misses = 0 if nearer else misses + 1
            if now < best:
                best, kept = now, stowage.snapshot()
            if (
                not any(now)
                or misses > perturbations
                or sum(best[2:]) > _OUT_OF_REACH * (perturbations - misses + 1)
            ):
                break
            # The legs that stay broken weigh more, so that the next descent takes another way.
            if not (broken := sorted({breach.leg for breach in stowage.curable_breaches()})):
                break
            rates[broken] *= 3
            rates *= self.params.excess_price / rates.min()
            self._perturb(broken)
        stowage.put(kept)
        stowage.refresh()

    def _breaches(self) -> tuple[float, ...]:
        """Count the broken limits today and later, and then measure them."""
        self.stowage.refresh()
        found = self.stowage.breaches()
        parts = [b.units for b in found if not b.leg], [b.units for b in found if b.leg]
        return *map(len, parts), *map(sum, parts)

    def _moves(self, focused: bool) -> Moves:
        legs = len(self.stage.legs)
        finder = MoveFinder(self.tables, self.params, self.rng, range(self.first_port, legs), False)
        movable = np.ones(len(finder.units), bool)
        last = legs - 1
        if focused and (breaches := self.stowage.breaches()):
            leg = last = breaches[self.rng.integers(len(breaches))].leg
            movable &= finder.table.start <= leg
        first = int(self.rng.integers(min(self.first_port, last), last + 1))
        spans = {range(self.first_port, legs), range(first, legs), range(first, first + 1)}
        swaps = [
            finder.pile_swaps(span, self.params.pairs // 6)
            for span in sorted(spans, key=lambda span: (span.start, span.stop))
            if span.start >= self.first_port
        ]
        if self._piles_only:
            return joined(*swaps)
        exchanges = finder.exchanges(movable, self.params.pairs)
        return joined(exchanges, finder.relocations(movable), *swaps)

    def _round(self, until_within: bool) -> float:
        """Try the moves that promise most, and return what they gained."""
        stowage, moves = self.stowage, self._moves(until_within)
        gain = moves.estimate(stowage)
        rows = _shortlist(gain, moves.touches, self.params.shortlist)
        short = Moves(
            moves.kg[rows], moves.arms[rows], moves.price[rows], moves.touches[rows], moves.make
        )
        start = price = stowage.price()
        gain, tries = gain[rows], 0
        while tries < self.params.tries and len(rows) and gain[at := gain.argmin()] < -_WORTHWHILE:
            gain[at] = short.price[at] = np.inf
            changes = moves.make(rows[at])
            if changes is None or (key := _key(changes)) in self._refused:
                continue
            tries += 1
            piles = self._arrange(changes)
            if piles is None or (new := stowage.price(piles)) > price - _WORTHWHILE / 10:
                self._refused.add(key)
                continue
            stowage.put(piles)
            price = new
            if until_within and not stowage.breaches():
                break
            a, b = short.touches[at]
            short.price[((short.touches == a) | (short.touches == b)).any(axis=1)] = np.inf
            gain = short.estimate(stowage)
        return start - price

    def _arrange(self, changes: Changes | None) -> list[Pile] | None:
        return None if changes is None else self.stowage.arrange(changes)

    def _perturb(self, legs: list[int]) -> None:
        """Make a few moves that shift weight on these legs, whatever they cost."""
        moves = self._moves(focused=True)
        rows = np.flatnonzero(moves.kg[:, legs].any(axis=1))
        made = 0
        for row in self.rng.permutation(rows)[: 10 * _KICK]:
            if made < _KICK and (piles := self._arrange(moves.make(row))):
                self.stowage.put(piles)
                made += 1
        self._refused.clear()


def _shortlist(gain: np.ndarray, touches: Indices, most: int) -> Indices:
    """Keep each unit's best moves: the best of all would mostly move the same few."""
    order = np.flatnonzero(gain < -_WORTHWHILE)
    order = order[np.argsort(gain[order], kind="stable")]
    best = [np.unique(touches[order, side], return_index=True)[1] for side in (0, 1)]
    picked: Indices = order[np.unique(np.concatenate([*best, np.arange(min(len(order), 24))]))]
    return picked[:most]


def _key(changes: Changes) -> object:
    return tuple([tuple(entries) for entries in changes.values()])
