"""A beam search that loads port after port and box after box, the farthest-bound first."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.mip import Clock
from solver.search.restowing.problem import Bay, Ints, RestowProblem
from solver.search.restowing.stacks import Stacks

_TIE_BREAK = 1e-4  # for each closed slot: too little to outweigh a restow
# A node is one stack of one ship in the beam. These two make the count of nodes follow the time.
_NODES_A_STEP = 2_000  # what a step costs, however narrow the beam
_USUAL_PORTS = 8  # on a longer route, a node costs more


class _Ships(NamedTuple):
    """The beam: each row is one way to have stowed the ship so far."""

    stacks: Ints  # by row and position
    restows: Ints  # those made, and one for each box that overstows
    parent: Ints  # its row at the last departure

    def rows(self, rows: Ints | NDArray[np.bool_]) -> _Ships:
        return _Ships(self.stacks[rows], self.restows[rows], self.parent[rows])


def _joined(*parts: _Ships) -> _Ships:
    return _Ships(*map(np.concatenate, zip(*parts, strict=True)))


class Beam:
    """One pass over the voyage, for a stowage with fewer than `limit` restows."""

    def __init__(
        self,
        problem: RestowProblem,
        clock: Clock,
        width: int,
        limit: int,
        shortage_weight: float,
        seed: int = 0,
    ) -> None:
        """`shortage_weight` weighs all the cuts that are short of slots against the worst one.

        The seed breaks ties.
        """
        self.stacks = stacks = Stacks(problem, seed)
        self.problem, self.clock = problem, clock
        self.width, self.limit, self.shortage_weight = width, limit, shortage_weight
        self.aboard = aboard = problem.aboard()
        far = aboard.sum(axis=1, keepdims=True) - aboard.cumsum(axis=1)
        spare = problem.slots()[stacks.cut_leg] - far[stacks.cut_leg, stacks.cut_port]
        self.spare = spare.astype(np.int32)  # at each cut, the slots that far boxes don't need
        self.nodes = 0.0
        self._node_cost = max(1.0, problem.ports / _USUAL_PORTS)
        self.exhaustive = True  # no stowage was dropped for lack of width or time
        self._cuts, self._tiers = slice(0, None), 0  # of the present leg and those after it

    def run(self) -> list[Bay] | None:
        """Return the stowage on leaving each port, if one is found."""
        tree, ports = self.stacks, self.problem.ports
        start = np.array([[*map(tree.filled, tree.empty.tolist(), self.problem.arriving)]])
        ships = _Ships(start, tree.overstows[start].sum(axis=1), np.zeros(1, np.intp))
        history = []
        for port, tiers in enumerate(self.problem.leg_tiers.tolist()):
            self._tiers = tiers
            self._cuts = slice(int(np.searchsorted(tree.cut_leg, port)), None)
            ships = self._best(self._discharged(ships, port))
            ships = self._best(_joined(ships, *self._tops_lifted(ships)))
            for destination in range(ports - 1, port, -1):
                ships = self._load(ships, port, destination)
            if not len(ships.restows):
                return None
            history.append(ships)
        row, departures = int(ships.restows.argmin()), []
        for ships in reversed(history):
            departures.append(tuple(map(tree.boxes, ships.stacks[row])))
            row = ships.parent[row]
        return departures[::-1]

    def _discharged(self, ships: _Ships, port: int) -> _Ships:
        """Take off the boxes for this port, those above them, and those too high for the leg."""
        tree = self.stacks
        left = low = tree.without(ships.stacks, port)
        while (high := tree.level[low] > self._tiers).any():
            low = np.where(high, tree.parent[low], low)
        lifts = tree.level[left] - tree.level[low] + tree.overstows[low] - tree.overstows[left]
        return _Ships(low, ships.restows + lifts.sum(axis=1), np.arange(len(low)))

    def _load(self, ships: _Ships, port: int, destination: int) -> _Ships:
        """Stow the boxes on the quay for one destination, those that were lifted included."""
        while len(ships.restows):
            if not self.clock.left():
                self.exhaustive = False
                return ships.rows(np.arange(0))
            stowed = self.stacks.count[ships.stacks, destination].sum(axis=1)
            if (fewest := stowed.min()) == self.aboard[port, destination]:
                break
            behind = stowed == fewest
            loaded = self._with_box(ships.rows(behind), destination)
            ships = self._best(_joined(ships.rows(~behind), loaded))
        return ships

    def _with_box(self, ships: _Ships, destination: int) -> _Ships:
        """Put a box on each stack in turn: on top, or in place of the nearer boxes there."""
        tree = self.stacks
        rows, places = self._distinct(ships)
        old = ships.stacks[rows, places]
        cleared = tree.without(old, destination - 1)
        on_top = tree.level[old] < np.minimum(tree.height[old], self._tiers)
        # A farther box has had its turn, and so can't be lifted with them.
        farther = tree.count[:, destination + 1 :]
        beneath = (cleared != old) & (farther[cleared] == farther[old]).all(axis=1)
        rows, places = (np.concatenate([a[on_top], a[beneath]]) for a in (rows, places))
        bases = np.concatenate([old[on_top], cleared[beneath]])
        return self._changed(ships.rows(rows), places, bases, tree.with_box(bases, destination))

    def _tops_lifted(self, ships: _Ships) -> Iterator[_Ships]:
        """Lift each stack's top box, and go on down while any box in that stack overstows."""
        tree = self.stacks
        rows, places = self._distinct(ships)
        bases = ships.stacks[rows, places]
        more = tree.level[bases] > 0
        while more.any():
            rows, places, bases = rows[more], places[more], tree.parent[bases[more]]
            yield self._changed(ships.rows(rows), places, bases, bases)
            more = tree.overstows[bases] > 0

    @staticmethod
    def _distinct(ships: _Ships) -> tuple[Ints, Ints]:
        """Return the row and position of each stack, but only of the first among equal ones."""
        order = ships.stacks.argsort(axis=1, kind="stable")
        ranked = np.take_along_axis(ships.stacks, order, axis=1)
        rows, ranks = np.nonzero(np.diff(ranked, axis=1, prepend=-1))
        return rows, order[rows, ranks]

    def _changed(self, ships: _Ships, places: Ints, bases: Ints, new: Ints) -> _Ships:
        """Lift one stack of each ship down to its base, and build the new one on that."""
        tree, rows = self.stacks, np.arange(len(places))
        old = ships.stacks[rows, places]
        lifted = tree.level[old] - tree.level[bases]
        restows = ships.restows + lifted + tree.overstows[new] - tree.overstows[old]
        ships.stacks[rows, places] = new
        return ships._replace(restows=restows).rows(restows < self.limit)

    def _best(self, ships: _Ships) -> _Ships:
        """Keep the most promising ships, and only the cheapest of those that are stowed alike."""
        tree = self.stacks
        ships = ships.rows(ships.restows.argsort(kind="stable"))
        ships = ships.rows(np.unique(tree.key[ships.stacks].sum(axis=1), return_index=True)[1])
        self.nodes += _NODES_A_STEP + ships.stacks.size * self._node_cost
        by_place = ships.stacks.T
        closed = tree.closed[:, self._cuts][by_place].sum(axis=0, dtype=np.int32)
        short = np.maximum(closed - self.spare[self._cuts], 0)
        # A far box with no open slot overstows, unless some stack is opened for it.
        needed = np.minimum(short, tree.to_open[:, self._cuts][by_place].min(axis=0))
        least = ships.restows + needed.max(axis=1, initial=0)
        hopeful = np.flatnonzero(least < self.limit)
        if len(hopeful) > self.width:
            self.exhaustive = False
            guess = least + self.shortage_weight * (needed + short).sum(axis=1)
            guess = guess + _TIE_BREAK * closed.sum(axis=1)
            hopeful = hopeful[guess[hopeful].argsort(kind="stable")[: self.width]]
        return ships.rows(hopeful)
