"""Number every stack of destinations that a search meets, and keep its figures in arrays."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from solver.search.restowing.problem import Ints, RestowProblem

_NEVER = 99  # more lifts than any stack needs


class Stacks:
    """A tree of stacks: each is its parent with one more box on top.

    A *cut* is a leg and a later port. It parts the boxes aboard on that leg into near ones, bound
    for that port or an earlier one, and far ones. A stack that still holds a near box on that leg
    is closed to far ones: they would overstow it.
    """

    def __init__(self, problem: RestowProblem, seed: int) -> None:
        ports, heights = problem.ports, problem.heights
        cuts = [(leg, port) for leg in range(ports - 1) for port in range(leg + 1, ports - 1)]
        self.cut_leg, self.cut_port = np.array(cuts, dtype=np.intp).reshape(-1, 2).T
        self._cut_tiers = problem.leg_tiers[self.cut_leg]
        self._rng = np.random.default_rng(seed)
        tiers = sorted(set(heights))
        self.size = size = len(tiers)
        self.parent = np.arange(size)
        self.top = np.zeros(size, np.intp)
        self.height = np.array(tiers, np.intp)  # the tiers that it may have
        self.level = np.zeros(size, np.intp)  # those that it has
        self.first_out = np.full(size, ports)  # the nearest destination in it
        self.overstows = np.zeros(size, np.intp)  # boxes above one that leaves before them
        self.key = self._keys(size)
        self.child = np.full((size, ports), -1)
        self.count = np.zeros((size, ports), np.int8)  # by destination
        self.closed = np.zeros((size, len(cuts)), np.int8)  # slots that no far box can have
        self.to_open = np.full((size, len(cuts)), _NEVER, np.int8)  # lifts that would open them
        self.empty = np.searchsorted(tiers, heights)

    def with_box(self, stacks: Ints, destination: int) -> Ints:
        """Return these stacks with one more box on each."""
        if len(new := np.unique(stacks[self.child[stacks, destination] < 0])):
            self._add(new, destination)
        return self.child[stacks, destination]

    def filled(self, stack: int, destinations: Iterable[int]) -> int:
        """Return one stack with these boxes added, from the bottom up."""
        for destination in destinations:
            stack = int(self.with_box(np.array([stack]), destination)[0])
        return stack

    def without(self, stacks: Ints, port: int) -> Ints:
        """Lift boxes off these stacks until none is left for this port or an earlier one."""
        while (near := self.first_out[stacks] <= port).any():
            stacks = np.where(near, self.parent[stacks], stacks)
        return stacks

    def boxes(self, stack: int) -> tuple[int, ...]:
        """List a stack's destinations from the bottom up."""
        return (*self.boxes(self.parent[stack]), int(self.top[stack])) if self.top[stack] else ()

    def _keys(self, count: int) -> NDArray[np.int64]:
        """Draw numbers whose sum tells one set of stacks from another, in any order."""
        return self._rng.integers(1 << 62, size=count)

    def _add(self, parents: Ints, destination: int) -> None:
        new = np.arange(self.size, self.size + len(parents))
        self.size += len(parents)
        if self.size > len(self.top):
            for name in _FIGURES:
                old = getattr(self, name)
                setattr(self, name, np.resize(old, (2 * self.size, *old.shape[1:])))
        self.child[new], self.child[parents, destination] = -1, new
        self.parent[new], self.top[new], self.key[new] = parents, destination, self._keys(len(new))
        self.height[new], self.level[new] = self.height[parents], self.level[parents] + 1
        overstow = self.first_out[parents] < destination
        self.overstows[new] = self.overstows[parents] + overstow
        self.first_out[new] = np.minimum(self.first_out[parents], destination)
        self.count[new] = self.count[parents]
        self.count[new, destination] += 1

        first_out = self.first_out[new, None]
        closes = (self.cut_leg < first_out) & (first_out <= self.cut_port)
        far = self.level[new, None] - self.count[new].cumsum(axis=1)[:, self.cut_port]
        others = np.maximum(np.minimum(self.height[new, None], self._cut_tiers) - far, 0)
        self.closed[new] = np.where(closes, others, self.closed[parents])
        # A box that overstows is paid for already, and can as well be lifted sooner.
        before = self.to_open[parents]
        lifts = np.where(before == _NEVER, 0, before) + ~overstow[:, None]
        self.to_open[new] = np.where(closes, lifts, before)


_FIGURES = (
    *("parent", "top", "height", "level", "first_out", "overstows"),
    *("key", "child", "count", "closed", "to_open"),
)
