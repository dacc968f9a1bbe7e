"""Mend the last plan with the fewest slot changes: a beam search over what is wrong with it.

Port by port, it takes off the boxes that a falling count leaves over, fills or closes each gap,
finds each waiting box a slot, and brings the departure within limits. Each step keeps the few
cheapest plans, so that one box can both fill a gap and right the ship.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from solver.mip import Clock
from solver.problem import Changes, Kind, Pile, Score, Snapshot, Spot, Stowed, Urgency
from solver.search.moves import MoveFinder, joined
from solver.search.parameters import SearchParams
from solver.search.remedies import Remedies, best_first
from solver.search.survey import Survey

_GIVING_UP = 1e6  # the price of a box or a departure that the search leaves as it is
_EVICTION = 30.0  # a box that is pushed out may find no other slot
_STEPS_PER_BOX = 4


class _Node(NamedTuple):
    price: float
    piles: Snapshot
    left: frozenset[Kind] = frozenset()  # kinds that found no slot
    closed: frozenset[int] = frozenset()  # legs that stay out of limits
    righted: tuple[int, ...] = ()  # the leg of each move that was made for a limit


class Mender:
    """The beam search."""

    def __init__(
        self, survey: Survey, params: SearchParams, clock: Clock, rng: np.random.Generator
    ) -> None:
        self.survey, self.params, self.clock, self.rng = survey, params, clock, rng
        self.stowage, self.stage = survey.stowage, survey.stage
        today = params.prices.priorities[0]
        later = params.prices.priorities[1]
        # A port with few boxes of its own may need today's to bring it within limits.
        rates = [later if boxes > 3 else today for boxes in self.stage.loading[0]]
        self.urgency = Urgency([today, *rates[1:]], step=1.1)

    def mend(
        self,
        width: int = 1,
        reach: Collection[Spot] | None = None,
        ports: range | None = None,
        left: Iterable[Kind] = (),
    ) -> None:
        """Mend the stowage. Today's boxes are taken only from the spots in `reach`, if given.

        With `ports`, only their boxes get slots, and no limit is minded. Boxes of the kinds that
        are `left` go on waiting.
        """
        stowage = self.stowage
        self._ports, self._reach = ports or range(len(self.stage.legs)), reach
        self._balancing = ports is None
        stowage.refresh(self.urgency if self._balancing else Urgency([0.0] * len(self.stage.legs)))
        start = _Node(0.0, stowage.snapshot(), frozenset(left))
        done = self._search(start, width)
        if lost := min((node.closed for node in done), key=len):
            # What was spent on a limit that stays broken may have been spent for nothing.
            done += self._search(start._replace(closed=lost), 1)
        if len(done) > 1:
            stowage.put(min(done, key=self._score).piles)
        else:
            stowage.put(done[0].piles)
        stowage.refresh()

    def reserve(self, standby: Kind) -> None:
        """Put a held box's stand-in on top of a stack, moving one other box if need be."""
        stowage, remedies = self.stowage, self._remedies(None)
        before, waited = stowage.snapshot(), dict(stowage.waiting)
        for ways in remedies.insertions(standby), remedies.replacements(standby, True):
            for piles in islice(self._arranged(ways), self.params.branching):
                stowage.put(piles)
                self.mend(left=[k for k, n in stowage.waiting.items() if n == waited.get(k)])
                placed = any(box.kind is standby for pile in stowage.piles for box in pile.loose)
                if placed and stowage.waiting == waited:
                    return
                stowage.put(before)

    def _score(self, node: _Node) -> Score:
        self.stowage.put(node.piles)
        return self.stowage.score()

    def _search(self, start: _Node, width: int) -> list[_Node]:
        stowage, beam, done = self.stowage, [start], list[_Node]()
        faults = sum(map(abs, stowage.waiting.values())) + len(self.stage.vacated)
        self._steps_left = _STEPS_PER_BOX * faults + 20
        while beam:
            children: dict[float, _Node] = {}
            ports = []
            for node in beam:
                stowage.put(node.piles)
                if step := self._step(node):
                    ports.append(step[0])
                    children.update((round(child.price, 7), child) for child in step[1])
                else:
                    done.append(node)
            self._steps_left -= 1
            # Later ports' slots count for less, and a long mending can't afford a wide beam.
            keep = width if 0 in ports else (width + 1) // 2
            worst = min((node.price for node in done), default=np.inf) + self.urgency.legs[-1]
            ranked = [children[price] for price in sorted(children) if price < worst]
            beam = ranked[: keep if faults <= 40 and self.clock.left() else 1]
        return sorted(done, key=lambda node: node.price)[:width]

    def _step(self, node: _Node) -> tuple[int, list[_Node]] | None:
        """Find the most urgent fault, and return its port and the ways to deal with it."""
        stowage = self.stowage
        waiting = [kind for kind in stowage.ashore() if kind not in node.left]
        gapped = [pile for pile in stowage.piles if pile.gaps]
        breaches = None
        for kind, count in stowage.waiting.items():
            if count < 0:
                return 0, self._children(node, self._remedies(self._reach).removals(kind))
        for port in self._ports:
            if gap := self._gap_due(gapped, port):
                remedies = self._remedies(self._reach)
                ways = remedies.fillings(gap, port, waiting) if self._steps_left > 0 else iter(())
                closings = self._children(node, remedies.closings(gap, port))
                return port, [*self._children(node, ways, port), *closings]
            if due := [kind for kind in waiting if kind.start == port]:
                return port, self._placings(node, due[0])
            if self._balancing and port not in node.closed and self.clock.left():
                if breaches is None:
                    stowage.refresh()
                    breaches = stowage.breaches()
                if excess := sum(breach.units for breach in breaches if breach.leg == port):
                    return port, self._rightings(node, port, excess)
        return None

    def _remedies(self, reach: Collection[Spot] | None) -> Remedies:
        return Remedies(MoveFinder(self.survey, self.params, self.rng, evict=True), reach)

    def _gap_due(self, piles: Iterable[Pile], port: int) -> Stowed | None:
        """Return the lowest gap on which a box of this port or an earlier one stands."""
        earlier = (self.stowage.stacker.until(pile, port) for pile in piles)
        return next((box for pile in earlier for box in pile.loose if box.kind.is_gap), None)

    def _children(
        self, node: _Node, ways: Iterable[Changes | None], port: int = -1, lifts: int = 0
    ) -> list[_Node]:
        """Try the ways in turn until enough work.

        One works if it leaves no more of the boxes up to `port` waiting, beyond `lifts`.
        """
        children = []
        for piles in self._arranged(ways):
            lost = self.stowage.more_waiting(piles)
            if port < 0 or sum(n for start, n in lost.items() if start <= port) <= lifts:
                evicted = sum(n for start, n in lost.items() if start > max(port, 0))
                children.append(self._child(node, piles, _EVICTION * max(0, evicted)))
                if len(children) == self.params.branching:
                    break
        return children

    def _arranged(self, ways: Iterable[Changes | None]) -> Iterator[list[Pile]]:
        for changes in islice(ways, 5 * self.params.branching):
            piles = None if changes is None else self.stowage.arrange(changes, evict=True)
            if piles and not self.stowage.overloads(piles):
                yield piles

    def _child(self, node: _Node, piles: list[Pile], extra: float = 0.0) -> _Node:
        cells = list(node.piles)
        for pile in piles:
            cells[pile.cell] = pile
        price = self.stowage.price(piles) + extra + _GIVING_UP * (len(node.left) + len(node.closed))
        return node._replace(price=price, piles=tuple(cells))

    def _placings(self, node: _Node, kind: Kind) -> list[_Node]:
        remedies = self._remedies(self._reach)
        children = self._children(node, remedies.insertions(kind), kind.start, -1)
        if self._steps_left > 0 and self.clock.left() and (remedies.dear or not children):
            children += self._children(node, remedies.replacements(kind, not children), kind.start)
        if children:
            return children
        # No like box that is as heavy would fare better.
        alike = (k for k in self.stowage.waiting if k.layer == kind.layer and k.kg >= kind.kg)
        hopeless = [] if kind.restricted else [k for k in alike if k.height >= kind.height]
        return [self._child(node._replace(left=node.left | {kind, *hopeless}), [])]

    def _rightings(self, node: _Node, leg: int, excess: float) -> list[_Node]:
        """Find the moves that bring a departure nearer its limits, later boxes' before today's."""
        stowage, remedies = self.stowage, self._remedies(self._reach)
        finder, table = remedies.finder, remedies.finder.table
        node = node._replace(righted=(*node.righted, leg))
        spent = node.righted.count(leg)
        earlier = sum(breach.units for breach in stowage.breaches() if breach.leg < leg)
        own = [at for at, t in enumerate(stowage.limits.terms) if t.column == leg]
        own = [at for at in own if stowage.limits.terms[at].role in ("limit", "hint")]
        aboard = remedies.movable & (table.start <= leg)
        choices = [aboard & (table.start > 0), aboard & (table.start == 0)][not leg :]
        for movable in choices if spent <= self.params.steps_per_limit else ():
            moves = joined(
                finder.exchanges(movable, 4 * self.params.pairs), finder.relocations(movable)
            )
            price, units = stowage.limits.estimate(stowage.sums, moves.kg, moves.arms)
            now = stowage.limits.estimate(stowage.sums, 0 * moves.kg[:1], moves.arms[:1])[1]
            helps = units[:, own].sum(axis=1) < now[:, own].sum() - 1e-3
            helps |= self._lowers_ceiling(finder, moves.touches, leg)
            ways = best_first(moves, np.where(helps, price + moves.price, np.inf))
            children = []
            for piles in self._arranged(ways):
                lost = stowage.more_waiting(piles)
                after = sum(b.units for b in stowage.breaches(piles) if b.leg <= leg)
                if after < earlier + excess - 1e-3 and not any(
                    n > 0 for q, n in lost.items() if q <= leg
                ):
                    children.append(self._child(node, piles, _EVICTION * sum(lost.values())))
                    if len(children) == self.params.branching:
                        break
            if children:
                return children
        return [self._child(node._replace(closed=node.closed | {leg}), [])]

    def _lowers_ceiling(self, finder: MoveFinder, touches: np.ndarray, leg: int) -> np.ndarray:
        """Mark the moves that take a box from a stack which is too high on this leg."""
        if not self.stowage.limits.ceilings:
            return np.zeros(len(touches), bool)
        high = np.append(finder.headroom(leg, leg + 1)[finder.spot] < 0, False)
        marked: np.ndarray = high[np.minimum(touches, len(finder.units))].any(axis=1)
        return marked
