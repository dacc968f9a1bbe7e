"""Mend the last plan with the fewest slot changes: a beam search over what is wrong with it.

Port by port, it takes off the boxes that a falling count leaves over, fills or closes each gap,
finds each waiting box a slot, and brings the departure within limits. Each step keeps the few
cheapest plans, so that one box can both fill a gap and right the ship.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from solver.mip import Clock
from solver.problem import Changes, Kind, Penalties, Pile, Score, Snapshot, Spot, Stowed
from solver.search.mending_moves import Candidates, MendingMoves, best_first
from solver.search.move_tables import MoveTables
from solver.search.moves import MoveFinder, joined
from solver.search.parameters import SearchParams


class _Node(NamedTuple):
    price: float
    piles: Snapshot
    left: frozenset[Kind] = frozenset()  # kinds that found no slot
    closed: frozenset[int] = frozenset()  # legs that stay out of limits
    righted: tuple[int, ...] = ()  # the leg of each move that was made for a limit


class _Fault(NamedTuple):
    port: int
    children: Callable[[], list[_Node]]  # lists the plans that deal with it


class Mender:
    """Deals with the faults of a stowage one by one, keeping the few cheapest results."""

    def __init__(
        self, tables: MoveTables, params: SearchParams, clock: Clock, rng: np.random.Generator
    ) -> None:
        self.tables, self.params, self.clock, self.rng = tables, params, clock, rng
        self.stowage, self.stage = tables.stowage, tables.stage
        self.tuning = tuning = params.mend
        today, later = params.prices.priorities[:2]
        # A port with few boxes of its own may need today's to bring it within limits.
        rates = [later if boxes > tuning.few_boxes else today for boxes in self.stage.loading.boxes]
        self.penalties = Penalties([today, *rates[1:]], step=tuning.breach_step)

    def mend(
        self,
        width: int = 1,
        reach: Collection[Spot] | None = None,
        ports: range | None = None,
        left: Iterable[Kind] = (),
        rival: Snapshot | None = None,
        steps: int | None = None,
    ) -> None:
        """Mend the stowage. Today's boxes are taken only from the spots in `reach`, if given.

        With `ports`, only their boxes get slots, and no limit is minded. Boxes of the kinds that
        are `left` go on waiting. A `rival` is a finished plan, which stands unless it is beaten.
        `steps` caps the moves that are made for one departure's limits.
        """
        stowage = self.stowage
        self._ports, self._reach = ports or range(len(self.stage.legs)), reach
        self._steps = steps or self.tuning.steps_per_limit
        self._balancing, self._wide = ports is None, width > 1
        stowage.refresh(
            self.penalties if self._balancing else Penalties([0.0] * len(self.stage.legs))
        )
        start, done = _Node(0.0, stowage.snapshot(), frozenset(left)), []
        if rival:
            stowage.put(rival)
            stowage.refresh()
            faults = len(stowage.ashore()) + len(stowage.breaches())
            done.append(_Node(stowage.price() + self.tuning.give_up_price * faults, rival))
        done = self._search(start, width, done)
        if lost := min((node.closed for node in done), key=len):
            # What was spent on a limit that stays broken may have been spent for nothing.
            done += self._search(start._replace(closed=lost), 1, [])
        stowage.put((min(done, key=self._score) if len(done) > 1 else done[0]).piles)
        stowage.refresh()

    def reserve(self, standby: Kind) -> None:
        """Put a held box's stand-in on top of a stack, moving one other box if need be."""
        stowage, self._reach = self.stowage, None
        mending = self._mending_moves(0)
        before, waited = stowage.snapshot(), dict(stowage.waiting)
        for ways in mending.insertions(standby), mending.replacements(standby, True):
            for piles in islice(self._arranged(ways), self.tuning.branching):
                stowage.put(piles)
                self.mend(left=[k for k, n in stowage.waiting.items() if n == waited.get(k)])
                placed = any(box.kind is standby for pile in stowage.piles for box in pile.loose)
                if placed and stowage.waiting == waited:
                    return
                stowage.put(before)

    def _score(self, node: _Node) -> Score:
        self.stowage.put(node.piles)
        return self.stowage.score()

    def _search(self, start: _Node, width: int, done: list[_Node]) -> list[_Node]:
        """Return the finished plans: those that were `done` before, and the cheapest new ones."""
        stowage, beam, known = self.stowage, [start], len(done)
        faults = sum(map(abs, stowage.waiting.values())) + len(self.stage.vacated)
        self._steps_left = self.tuning.steps_per_fault * faults + self.tuning.spare_steps
        while beam:
            children: dict[float, _Node] = {}
            today = False
            for node in beam:
                stowage.put(node.piles)
                if (fault := self._fault(node)) is None:
                    done.append(node)
                # Once today's plan is settled, a node's price can only rise.
                elif not fault.port or all(node.price < other.price for other in done):
                    today |= not fault.port
                    children.update((round(child.price, 7), child) for child in fault.children())
            self._steps_left -= 1
            # Later ports' slots count for less, and a long mending can't afford a wide beam.
            keep = width if today else (width + 1) // 2
            keep = keep if faults <= self.tuning.many_faults and self.clock.left() else 1
            beam = [children[price] for price in sorted(children)[:keep]]
        return done[:known] + sorted(done[known:], key=lambda node: node.price)[:width]

    def _fault(self, node: _Node) -> _Fault | None:
        """Find the most urgent fault, and return its port and a way to list its remedies."""
        stowage = self.stowage
        if surplus := [kind for kind, count in stowage.waiting.items() if count < 0]:
            kind = min(surplus, key=lambda kind: (-kind.kg, kind.end))
            return _Fault(0, lambda: self._children(node, self._mending_moves(0).removals(kind)))
        waiting = [kind for kind in stowage.ashore() if kind not in node.left]
        gapped = [pile for pile in stowage.piles if pile.gaps]
        breaches = None
        for port in self._ports:
            if gap := self._gap_due(gapped, port):
                return _Fault(port, partial(self._mend_gap, node, gap, port, waiting))
            if due := [kind for kind in waiting if kind.start == port]:
                return _Fault(port, partial(self._place_box, node, due[0]))
            if self._balancing and port not in node.closed and self.clock.left():
                if breaches is None:
                    stowage.refresh()
                    breaches = stowage.breaches()
                if excess := sum(breach.units for breach in breaches if breach.leg == port):
                    return _Fault(port, partial(self._right_departure, node, port, excess))
        return None

    def _mend_gap(self, node: _Node, gap: Stowed, port: int, waiting: list[Kind]) -> list[_Node]:
        mending = self._mending_moves(port)
        ways = mending.gap_fillings(gap, port, waiting) if self._steps_left > 0 else iter(())
        return self._children(node, ways, port) + self._children(node, mending.gap_closings(gap))

    def _mending_moves(self, first: int, last: int | None = None) -> MendingMoves:
        """Prepare to move the boxes of one port, or of those from `first` to `last`."""
        ports = range(first, (first if last is None else last) + 1)
        return MendingMoves(
            MoveFinder(self.tables, self.params, self.rng, ports, True), self._reach
        )

    def _gap_due(self, piles: Iterable[Pile], port: int) -> Stowed | None:
        """Return the lowest gap on which a box of this port or an earlier one stands."""
        earlier = (self.stowage.stacker.until(pile, port) for pile in piles)
        gaps = (box for pile in earlier for box in pile.loose if box.kind.is_gap)
        # One that ends before this port is left to the mending of its own.
        return next((gap for gap in gaps if gap.kind.end > port), None)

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
                children.append(
                    self._child(node, piles, self.tuning.eviction_price * max(0, evicted))
                )
                if len(children) == self._branching(port):
                    break
        return children

    def _branching(self, port: int) -> int:
        """Return how many moves to try from a node: few where only one will be kept."""
        return self.tuning.branching if self._wide and port <= 0 else self.tuning.branching // 2

    def _arranged(self, ways: Iterable[Changes | None]) -> Iterator[list[Pile]]:
        for changes in islice(ways, self.tuning.candidates):
            piles = None if changes is None else self.stowage.arrange(changes, evict=True)
            if piles and not self.stowage.overloads(piles):
                yield piles

    def _child(self, node: _Node, piles: list[Pile], extra: float = 0.0) -> _Node:
        cells = list(node.piles)
        for pile in piles:
            cells[pile.cell] = pile
        price = (
            self.stowage.price(piles)
            + extra
            + self.tuning.give_up_price * (len(node.left) + len(node.closed))
        )
        return node._replace(price=price, piles=tuple(cells))

    def _place_box(self, node: _Node, kind: Kind) -> list[_Node]:
        mending = self._mending_moves(kind.start)
        children = self._children(node, mending.insertions(kind), kind.start, -1)
        if self._balancing and kind.waited and not kind.slots_to_keep:
            # It has had its chance: it goes only where that puts no limit in doubt.
            excess = self._excess(node.piles)
            children = [child for child in children if self._excess(child.piles) <= excess]
        elif (mending.insertions_cost_a_change or not children) and self.clock.left():
            children += self._place_instead(node, kind, mending.replacements(kind, not children))
        if children:
            return children
        # No like box that is as heavy would fare better.
        alike = (k for k in self.stowage.waiting if k.layer == kind.layer and k.kg >= kind.kg)
        hopeless = [] if kind.restricted else [k for k in alike if k.height >= kind.height]
        return [self._child(node._replace(left=node.left | {kind, *hopeless}), [])]

    def _excess(self, piles: Snapshot) -> float:
        """Add up the excess on all legs, were these the piles."""
        changed = [pile for pile in piles if pile is not self.stowage.piles[pile.cell]]
        return sum(breach.units for breach in self.stowage.breaches(changed))

    def _place_instead(
        self, node: _Node, kind: Kind, ways: Iterable[Changes | None]
    ) -> list[_Node]:
        """Give a box another's slot, and that one a new slot in the same step."""
        stowage, children = self.stowage, []
        waited = dict(stowage.waiting)
        for half in self._children(node, ways, kind.start):
            stowage.put(half.piles)
            lifted = (k for k, n in stowage.waiting.items() if n > waited.get(k, 0))
            for other in [k for k in lifted if k.start == kind.start][:1]:
                ways = islice(
                    self._mending_moves(kind.start).insertions(other), self.tuning.branching
                )
                children += self._children(half, ways, kind.start, -1)[:2]
        stowage.put(node.piles)
        return children

    def _right_departure(self, node: _Node, leg: int, excess: float) -> list[_Node]:
        """Find the moves that bring a departure nearer its limits, later boxes' before today's."""
        stowage = self.stowage
        node = node._replace(righted=(*node.righted, leg))
        spent = node.righted.count(leg)
        earlier = sum(breach.units for breach in stowage.breaches() if breach.leg < leg)
        # A move must do its share, or the steps that are left could not get there.
        least = max(self.tuning.least_progress, excess / (2 * (self._steps - spent + 1) + 1e-9))
        choices = [(leg, leg), (1, leg), (0, 0)] if leg else [(0, 0)]
        for ports in dict.fromkeys(choices) if spent <= self._steps else ():
            ways = self._helpful_moves(self._mending_moves(*ports), leg, least)
            children = []
            for piles in self._arranged(ways):
                lost = stowage.more_waiting(piles)
                after = stowage.breaches(piles)
                nearer = sum(b.units for b in after if b.leg == leg) < excess - least
                harmless = sum(b.units for b in after if b.leg < leg) <= earlier
                if nearer and harmless and not any(n > 0 for q, n in lost.items() if q <= leg):
                    children.append(
                        self._child(node, piles, self.tuning.eviction_price * sum(lost.values()))
                    )
                    if len(children) == self._branching(leg):
                        break
            if children:
                return children
        return [self._child(node._replace(closed=node.closed | {leg}), [])]

    def _helpful_moves(self, mending: MendingMoves, leg: int, least: float) -> Candidates:
        """List the moves that seem to cut a leg's excess by `least`, the cheapest first."""
        finder, movable, limits = mending.finder, mending.movable, self.stowage.limits
        own = [
            at
            for at, priced in enumerate(limits.bands)
            if priced.column == leg and priced.role in ("limit", "hint")
        ]
        moves = joined(finder.exchanges(movable, self.tuning.pairs), finder.relocations(movable))
        price, units = limits.estimate(self.stowage.sums, moves.kg, moves.arms)
        now = limits.estimate(self.stowage.sums, 0 * moves.kg[:1], moves.arms[:1]).units
        helps = units[:, own].sum(axis=1) < now[:, own].sum() - least
        helps |= self._lowers_ceiling(finder, moves.touches, leg)
        return best_first(moves, np.where(helps, price + moves.price, np.inf), self.tuning.ranked)

    def _lowers_ceiling(self, finder: MoveFinder, touches: np.ndarray, leg: int) -> np.ndarray:
        """Mark the moves that take a box from a stack which is too high on this leg."""
        if not self.stowage.limits.ceilings:
            return np.zeros(len(touches), bool)
        high = np.append(finder.headroom(leg, leg + 1)[finder.spot] < 0, False)
        marked: np.ndarray = high[np.minimum(touches, len(finder.units))].any(axis=1)
        return marked
