"""Even out a ship by exchanging boxes, or whole piles, between its sides."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.methods.exchanging import trade
from solver.models import Clock
from solver.problem import Kind, Layout, Spot

Floats = NDArray[np.float64]
_CELLS, _LOADS, _TRIES = 72, 160, 40  # looked at in one round, whatever the ship's size
_ROUNDS = 12  # beyond those that bring the ship within its limits
_CALM = 0.3  # a tilt within this share of its limit is left alone
_COUNTERWEIGHT = 0.1  # the share of later ports' cargo that is counted on to offset a tilt
_DOUBTFUL_BOXES = 8  # of later ports' boxes, so many are not counted on at all
_PILE = -1


class _Load(NamedTuple):
    """Boxes that could leave a spot together; none at all stands for free room."""

    spot: Spot
    kinds: tuple[Kind, ...]
    sort: int  # loads of one sort trade places without mixing flows any further
    price: int  # boxes that would count as moved


def trim(
    layout: Layout,
    origin: int,
    clock: Clock,
    rng: Random,
    paid: Collection[Spot] = (),
) -> None:
    """Bring a port's departure within limits, then centre it and what stays aboard.

    Boxes of the last stage move only to get within limits, and only out of `paid` spots.
    """
    trimmer = _Trimmer(layout, origin, rng, set(paid))
    spare, misses = _ROUNDS + len(layout.stage.cells) // 10, 0
    sampled = len(layout.stage.cells) > _CELLS
    while spare and misses <= 2 * sampled and clock.left():
        if trimmer.unease(trimmer.tilt()) == 0:
            break
        urgent = layout.excess(origin) > 0
        if trimmer.step(urgent):
            spare -= not urgent
        else:
            misses += 1


def guard_later_balance(layout: Layout, clock: Clock, rng: Random) -> None:
    """Keep what stays aboard from leaning on a later port's last few boxes, which may be held.

    This may take another stack, but never moves a box of the last stage.
    """
    trimmer = _Trimmer(layout, 0, rng, set())
    boxes = [kind.weight for kind in layout.stage.kinds[0] for _ in range(kind.count)]
    doubtful = _DOUBTFUL_BOXES * sum(boxes) / max(len(boxes), 1)
    trimmer.bands = trimmer.limits + np.maximum(0, trimmer.later - doubtful) * _COUNTERWEIGHT
    for _ in range(_ROUNDS):
        if not (trimmer.excess(trimmer.tilt()) and clock.left() and trimmer.step(urgent=True)):
            break


class _Trimmer:
    def __init__(self, layout: Layout, origin: int, rng: Random, paid: set[Spot]) -> None:
        self.layout, self.stage = layout, layout.stage
        self.origin, self.rng, self.paid = origin, rng, paid
        self.limits = np.array(self.stage.limits, dtype=float)[:, None]
        self.scale = np.maximum(self.limits, 1_000)
        self.legs = np.arange(origin, len(layout.cargo))
        # Later ports' boxes can offset some tilt, but customs may hold any of them.
        later = np.zeros(len(layout.cargo))
        for kinds in self.stage.kinds[origin + 1 :]:
            for kind in kinds:
                later[kind.origin : kind.destination] += kind.weight * kind.count
        self.later = later[origin:]
        self.calm = self.limits + self.later * _COUNTERWEIGHT
        if not origin:  # today's plan is the real one, and is worth centring
            self.calm = self.limits * _CALM + self.later * 0.02
        self.trust = 1 / (1 + self.later / (4 * self.scale))
        self.bands = np.where(self.legs == origin, self.limits, np.inf)  # the tilt to get within
        self.urgency = np.where(self.legs == origin, 1, 1e-6)

    def tilt(self) -> Floats:
        return np.array(self.layout.tilt)[:, self.origin :]

    def excess(self, tilt: Floats) -> Floats:
        beyond = np.maximum(0, np.abs(tilt) - self.bands)
        over: Floats = (beyond * self.urgency).sum(axis=(-1, -2))
        return over

    def unease(self, tilt: Floats) -> Floats:
        beyond = np.maximum(0, np.abs(tilt) - self.calm) / self.scale
        unease: Floats = (beyond**2 * self.trust).sum(axis=(-1, -2))
        return unease

    def step(self, urgent: bool) -> bool:
        loads = list(self._loads(urgent))
        trades = [
            option
            for teu in (1, 2)
            for option in self._trades([x for x in loads if len(x.spot.stacks) == teu], urgent)
        ]
        trades.sort(key=lambda option: option[0])
        return any(
            trade(
                self.layout, a.spot, a.kinds, b.spot, b.kinds, a.price + b.price if urgent else None
            )
            for _, a, b in trades
        )

    def _loads(self, urgent: bool) -> Iterator[_Load]:
        layout, cells = self.layout, self.stage.cells
        if len(cells) > _CELLS:
            changed = {
                spot.cell
                for spot, pile in layout.at.items()
                for kind, n in pile.items()
                if self.stage.before and kind.origin == 0 and n != kind.was.get(spot)
            }
            cells = [cells[c] for c in sorted(changed)[:_CELLS]] + self.rng.sample(cells, _CELLS)
        for cell in cells:
            for spot in cell:
                pile = {k: n for k, n in layout.at[spot].items() if k.origin == self.origin}
                prices = {
                    kind: min(n, kind.was.get(spot, 0)) * (not kind.leaving)
                    for kind, n in pile.items()
                }
                free = not any(prices.values())
                if len(pile) != 1 or sum(pile.values()) > 1:
                    whole = tuple(kind for kind, n in pile.items() for _ in range(n))
                    if free or (urgent and spot in self.paid):
                        yield _Load(spot, whole, _PILE, sum(prices.values()))
                for kind, n in pile.items():
                    price = int(prices[kind] == n)
                    if not price or (urgent and spot in self.paid):
                        yield _Load(spot, (kind,), kind.destination, price)
                        if n == 1 and len(pile) == 1:
                            yield _Load(spot, (kind,), _PILE, price)
                s = spot.stacks[0]
                if layout.height[s][self.origin] < self.stage.stacks[s].tiers:
                    for destination in dict.fromkeys(kind.destination for kind in pile):
                        yield _Load(spot, (), destination, 0)

    def _trades(
        self, loads: list[_Load], urgent: bool
    ) -> Iterator[tuple[tuple[float, ...], _Load, _Load]]:
        """The most promising exchanges, judged all at once on weight and height alone."""
        if len(loads) > _LOADS:
            loads = self.rng.sample(loads, _LOADS)
        if not any(load.kinds for load in loads):
            return
        layout, stacks, leg = self.layout, self.stage.stacks, self.origin
        kg = np.zeros((len(loads), len(self.legs)))
        facts = []
        for at, (spot, kinds, sort, price) in enumerate(loads):
            for kind in kinds:
                kg[at, : kind.destination - leg] += kind.weight
            slots = min(stacks[s].tiers - layout.height[s][leg] for s in spot.stacks)
            spare = min(stacks[s].weight_kg - layout.weight[s][leg] for s in spot.stacks)
            facts.append(
                (spot.fore, spot.port, len(kinds), slots, spare * len(spot.stacks), sort, price)
            )
        table = np.array(facts)
        side, (count, slots_, spare_, sorts, prices) = table[:, :2], table[:, 2:].T
        takes = (count - count[:, None] <= slots_[:, None]) & (
            kg[:, 0] - kg[:, :1] <= spare_[:, None]
        )
        neat = sorts == sorts[:, None]
        a, b = np.nonzero(np.triu(takes & takes.T & (neat | urgent)))

        now = self.tilt()
        after = now + (side[b] - side[a])[:, :, None] * (kg[a] - kg[b])[:, None, :]
        excess, unease = self.excess(after), self.unease(after)
        if urgent:
            gain = self.excess(now) - excess
            price = prices[a] + prices[b] + 0.3 * ~neat[a, b]
            keys = [excess > 0, np.where(excess > 0, -gain / (price + 0.2), price), unease]
        else:
            gain = np.where(excess > 0, 0, self.unease(now) * 0.98 - unease)
            keys = [unease]
        useful = np.nonzero(gain > 1e-9)[0]
        for at in useful[np.lexsort([key[useful] for key in reversed(keys)])[:_TRIES]]:
            yield tuple(float(key[at]) for key in keys), loads[a[at]], loads[b[at]]
