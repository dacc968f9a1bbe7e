"""Keep the crane's idle time short: few bays at each call, near each other, of few lengths."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from solver.domain.quay import CraneTimes
from solver.mip import Terms, ones
from solver.problem import (
    Columns,
    Figure,
    Floats,
    GoalTerm,
    Indices,
    Kind,
    Prices,
    Stage,
    Stowed,
    Variables,
)


def visit_sums(off: Floats, on: Floats, x: Floats, long: Floats) -> Floats:
    """Add up over the bays, which are the first axis, what `idle_estimate` needs of each call.

    `off` and `on` are 1 where a call discharges or loads in a bay, and `long` in a 40 ft bay.
    """
    both = off + on
    moment = both * x
    parts = off, off * long, on, on * long, off * on, moment, moment * x
    return np.stack([part.sum(axis=0) for part in parts])


def idle_estimate(sums: Floats, times: CraneTimes) -> Floats:
    """Estimate each call's idle seconds, without working out the crane's route."""
    off, off_long, on, on_long, shared, x, squares = sums
    visits = off + on
    moves = np.maximum(visits - 1 - (shared > 0.5), 0)
    # For up to three bays at even distances, this is just the way from the first to the last.
    metres = np.sqrt(2 * np.maximum(squares - x * x / np.maximum(visits, 1), 0))
    off_40, off_20, on_40, on_20 = (
        off_long > 0.5,
        off - off_long > 0.5,
        on_long > 0.5,
        on - on_long > 0.5,
    )
    changes = 1.0 * ((off_20 | on_20) & (off_40 | on_40)) + (off_20 & off_40 & on_20 & on_40)
    return times.gantry_s * moves + metres / times.gantry_m_per_s + times.spreader_s * changes


class QuayTime(GoalTerm):
    """Prices the idle seconds of every call, from the boxes that it works in each bay."""

    def __init__(self, stage: Stage, prices: Prices) -> None:
        super().__init__(stage, prices)
        self.times, self.calls = stage.settings.crane, len(stage.ports)
        self.bays = sorted({spot.bay for spot in stage.spots.values()})
        self.counters = 2 * self.calls * len(self.bays)
        self.at = {bay: at for at, bay in enumerate(self.bays)}
        self.x = np.array([[stage.vessel.bay_x(bay)] for bay in self.bays])
        self.long = np.array([[1.0 - bay % 2] for bay in self.bays])
        self._index = np.zeros(max(self.bays, default=0) + 2, int)
        self._index[self.bays] = range(len(self.bays))
        pair_m = stage.vessel.bay_x(1) - stage.vessel.bay_x(5)
        self.a_visit = prices.idle_second * (
            self.times.gantry_s + pair_m / self.times.gantry_m_per_s
        )
        # One box seldom ends a visit, so a concave price on each count draws the strays together.
        self.gathering = prices.gathering * self.a_visit
        self._priced: dict[bytes, float] = {}

    def applies(self) -> bool:
        return self.stage.policy.stow == "blocks"

    def by_bay(self, totals: Floats) -> Floats:
        """Arrange the counters by discharge or loading, bay and call."""
        return totals.reshape(2, len(self.bays), self.calls)

    def tally(self, box: Stowed) -> Iterable[int]:
        return self._counters_of(box.kind, box.spot.bay)

    def _counters_of(self, kind: Kind, bay: int) -> tuple[int, ...]:
        first = self.at[bay] * self.calls
        if kind.layer.rank < 0:  # aboard already
            return (first + kind.end,)
        return first + kind.end, self.counters // 2 + first + kind.start

    def of_totals(self, totals: Floats) -> float:
        worked = totals > 0
        if (key := worked.tobytes()) not in self._priced:
            off, on = self.by_bay(worked.astype(float))
            sums = visit_sums(off, on, self.x, self.long)
            self._priced[key] = self.prices.idle_second * idle_estimate(sums, self.times).sum()
        return self._priced[key] + self.gathering * float(np.sqrt(totals).sum())

    def estimate(
        self, totals: Floats, spots: Columns, leaving: Columns | None, coming: Columns | None
    ) -> Floats:
        counts, visits = self.by_bay(totals), np.zeros(len(spots.rows))
        more, fewer = self._one_more(counts), self._one_more(np.maximum(counts - 1, 0))
        for half, call in enumerate(("end", "start")):
            change = np.zeros(len(spots.rows))
            if coming is not None:
                change += self._of_bays(more[half], spots, coming, call)
            if leaving is not None:
                change -= self._of_bays(fewer[half], spots, leaving, call)
            if coming is not None and leaving is not None:
                change *= (getattr(coming, call) != getattr(leaving, call)) | (
                    coming.teu != leaving.teu
                )
            visits += change
        return visits

    def _one_more(self, counts: Floats) -> Floats:
        """Estimate what one more box adds to each count's price."""
        return self.a_visit * (counts == 0) + self.gathering * (
            np.sqrt(counts + 1) - np.sqrt(counts)
        )

    def _of_bays(self, prices: Floats, spots: Columns, kinds: Columns, call: str) -> Floats:
        """Look up each box's bay and call. A 20 in a 40 ft spot stands for a pair."""
        bays: Indices = spots.bay.astype(int)
        calls, pair = getattr(kinds, call).astype(int), (bays % 2 == 0) & (kinds.teu == 1)
        fore, aft = self._index[bays - pair], self._index[bays + pair]
        return prices[fore, calls] + prices[aft, calls] * pair

    def rows(self, model: Variables) -> Figure:
        """Count the visits that only the model's boxes would need."""
        outside = np.zeros(self.counters)
        for pile in model.stowage.piles:
            for box in model.base.get(pile.cell, pile).stowed:
                outside[list(self.tally(box))] += box.kind.real
        visits: dict[int, list[int]] = {}
        for (spot, kind), v in model.x.items():
            for counter in self._counters_of(kind, spot.bay):
                if not outside[counter]:
                    visits.setdefault(counter, []).append(v)
        terms: Terms = {}
        for own in visits.values():
            terms[made := model.program.variable(1)] = 1
            most = sum(model.program.upper[v] for v in own)
            model.program.add("visit", ones(own) | {made: -most}, high=0)
        return Figure(terms, sum(any(model.values[v] for v in own) for own in visits.values()))
