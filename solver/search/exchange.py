"""Improve a stowage by exchanging boxes and piles, with as many staying aboard."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.mip import Clock
from solver.problem import Changes, Indices, Penalties, Pile
from solver.search.move_tables import MoveTables
from solver.search.moves import MoveFinder, Moves, joined
from solver.search.parameters import ExchangeParams, SearchParams


class _Breaches(NamedTuple):
    """How far a stowage is from its limits; lower is better."""

    today: int
    later: int
    units_today: float
    units_later: float

    @property
    def counts(self) -> tuple[int, int]:
        return self.today, self.later

    @property
    def units(self) -> float:
        return self.units_today + self.units_later


class Exchanger:
    """Makes the exchanges that lower the price, among the boxes of `first_port` and later ones."""

    def __init__(
        self,
        tables: MoveTables,
        params: SearchParams,
        clock: Clock,
        rng: np.random.Generator,
        first_port: int = 0,
    ) -> None:
        self.tables, self.params, self.clock, self.rng = tables, params, clock, rng
        self.stowage, self.stage, self.tuning = tables.stowage, tables.stage, params.exchange
        self.first_port = first_port
        self._boxes = sum(self.stage.loading.boxes[first_port:])
        self._rounds = round(
            self.tuning.rounds * max(1.0, self._boxes / self.tuning.boxes_for_rounds)
        )
        self._refused: set[object] = set()

    def from_port(self, port: int) -> Exchanger:
        """Return an exchanger that leaves the boxes of earlier ports where they are."""
        return Exchanger(self.tables, self.params, self.clock, self.rng, port)

    def improve(self, in_blocks: bool = False) -> None:
        """Lower the price, and bring the stowage within limits.

        At first the limits are cheap and the aims nearly free, so that heavy boxes can sink and
        risky ones rise. A stow `in_blocks` makes only moves that keep them, until the last descent.
        """
        legs, tuning, clock = len(self.stage.legs), self.tuning, self.clock
        saves_stacks = self.stage.policy.saves_stacks
        if not saves_stacks or any(kind.risk for kind in self.stage.all_kinds()):
            for price, aims, length in tuning.block_warm_ups if in_blocks else tuning.warm_ups:
                if clock.spent < clock.left():  # else the time is kept for the limits
                    cheap = Penalties([price] * legs, aims, step=0.0)
                    self.descend(cheap, length * self._rounds, in_blocks=in_blocks)
        if in_blocks and (self.stowage.breaches() or self.stowage.cost().thin_margins):
            # At the full price, any move towards a limit would do, whatever it cost the crane.
            self.descend(Penalties([tuning.block_price] * legs, step=0.0), self._rounds)
        full = Penalties([tuning.excess_price] * legs, step=0.0)
        if saves_stacks:  # whole piles first, as that leaves them as well packed
            self.descend(full, self._rounds, piles_only=True)
        self.descend(full, self._rounds)

    def descend(
        self,
        penalties: Penalties,
        rounds: int,
        until_within: bool = False,
        piles_only: bool = False,
        in_blocks: bool = False,
    ) -> None:
        """Make rounds of moves until two in a row gain next to nothing."""
        stowage, idle = self.stowage, 0
        self._refused.clear()
        enough = self.tuning.least_round_gain * self._boxes
        for _ in range(rounds):
            stowage.refresh(penalties)
            excess = sum(b.units * penalties.legs[b.leg] for b in stowage.breaches())
            if not self.clock.left() or (until_within and not excess):
                return
            gain = self._round(self._moves(until_within, piles_only, in_blocks), until_within)
            idle = 0 if gain > max(enough, self.tuning.least_excess_share * excess) else idle + 1
            if idle == 2:
                break
        stowage.refresh()

    def balance(self, perturbations: int) -> None:
        """Get within limits, or as close as can be, with random moves when a descent is stuck."""
        stowage, tuning = self.stowage, self.tuning
        rates = np.full(len(self.stage.legs), tuning.excess_price)
        rounds = tuning.balancing_length * self._rounds
        best, kept, misses = self._breaches(), stowage.snapshot(), 0
        while any(best) and self.clock.left():
            self.descend(Penalties(rates.tolist(), step=0.0), rounds, until_within=True)
            now = self._breaches()
            # A gain of a few per cent is no sign that the limit is within reach.
            much_less = now.units < tuning.progress_share * best.units
            misses = 0 if now < best and (now.counts < best.counts or much_less) else misses + 1
            if now < best:
                best, kept = now, stowage.snapshot()
            reach = tuning.perturbation_reach * (perturbations - misses + 1)
            if not any(now) or misses > perturbations or best.units > reach:
                break
            # The legs that stay broken weigh more, so that the next descent takes another way.
            if not (broken := sorted({breach.leg for breach in stowage.curable_breaches()})):
                break
            rates[broken] *= tuning.penalty_growth
            rates *= tuning.excess_price / rates.min()
            self._perturb(broken)
        stowage.put(kept)
        stowage.refresh()

    def _breaches(self) -> _Breaches:
        self.stowage.refresh()
        found = self.stowage.breaches()
        today, later = [b.units for b in found if not b.leg], [b.units for b in found if b.leg]
        return _Breaches(len(today), len(later), sum(today), sum(later))

    def _moves(self, focused: bool, piles_only: bool = False, in_blocks: bool = False) -> Moves:
        """Estimate moves; if `focused`, those that can help one of the broken legs."""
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
            finder.pile_swaps(span, self.tuning.pile_pairs, in_blocks)
            for span in sorted(spans, key=lambda span: (span.start, span.stop))
            if span.start >= self.first_port
        ]
        if piles_only:
            return joined(*swaps)
        exchanges = finder.exchanges(movable, self.tuning.pairs, in_blocks)
        if focused:
            swaps.append(finder.substitutions(movable, self.tuning.pairs // 2))
        return joined(exchanges, finder.relocations(movable), *swaps)

    def _round(self, moves: Moves, until_within: bool) -> float:
        """Try the moves that promise most, and return what they gained."""
        stowage, tuning = self.stowage, self.tuning
        gain = moves.estimate(stowage)
        rows = _shortlist(gain, moves.touches, tuning)
        short = Moves(
            moves.kg[rows], moves.arms[rows], moves.price[rows], moves.touches[rows], moves.make
        )
        start = price = stowage.price()
        gain, tries = gain[rows], 0
        while (
            tries < tuning.tries
            and len(rows)
            and gain[at := gain.argmin()] < -tuning.least_estimate
        ):
            gain[at] = short.price[at] = np.inf
            changes = moves.make(rows[at])
            if changes is None or (key := _key(changes)) in self._refused:
                continue
            tries += 1
            piles = self._arrange(changes)
            if piles is None or (new := stowage.price(piles)) > price - tuning.least_move_gain:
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
        piles = None if changes is None else self.stowage.arrange(changes)
        return None if piles is None or self.stowage.overloads(piles) else piles

    def _perturb(self, legs: list[int]) -> None:
        """Make a few moves that shift weight on these legs, whatever they cost."""
        moves = self._moves(focused=True)
        rows = np.flatnonzero(moves.kg[:, legs].any(axis=1))
        made = 0
        for row in self.rng.permutation(rows)[: self.tuning.perturbation_draws]:
            if made < self.tuning.perturbation_moves and (piles := self._arrange(moves.make(row))):
                self.stowage.put(piles)
                made += 1
        self._refused.clear()


def _shortlist(gain: np.ndarray, touches: Indices, tuning: ExchangeParams) -> Indices:
    """Keep each unit's best moves: the best of all would mostly move the same few."""
    order = np.flatnonzero(gain < -tuning.least_estimate)
    order = order[np.argsort(gain[order], kind="stable")]
    best = [np.unique(touches[order, side], return_index=True)[1] for side in (0, 1)]
    overall = np.arange(min(len(order), tuning.overall_best))
    picked: Indices = order[np.unique(np.concatenate([*best, overall]))]
    return picked[: tuning.shortlist]


def _key(changes: Changes) -> object:
    return tuple([tuple(entries) for entries in changes.values()])
