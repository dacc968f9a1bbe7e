"""Choose the boxes for one pile. A queue lists one kind per box, the lightest first."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import attrgetter

from solver.problem import Kind
from solver.search.parameters import ConstructParams

Queue = list[Kind]
weight_of = attrgetter("kg")


def candidate_piles(
    own: Queue, nearer: Sequence[Queue], slots: int, kg: float, params: ConstructParams
) -> Iterator[Queue]:
    """Yield piles that hold at least one of `own`, the most desirable first.

    One destination to a pile keeps later ports' choices open, so mixed piles come last.
    """
    most = _most(own, slots, kg)
    if not most:
        return
    # A cross-section of the weights puts heavy boxes low and light ones high all over the ship.
    even = [own[len(own) - 1 - at * len(own) // most] for at in range(most)]
    if sum(map(weight_of, even)) <= kg * params.average_pile_share:
        yield even
    yield _heaviest(own, most, kg)
    for count in range(most, 0, -1):
        lightest = sum(map(weight_of, own[:count]))
        for other in nearer:
            for extra in range(_most(other, slots - count, kg - lightest), 0, -1)[:2]:
                low = _heaviest(own, count, kg - sum(map(weight_of, other[:extra])))
                yield low + _heaviest(other, extra, kg - sum(map(weight_of, low)))
        if count == most - 1:
            yield _heaviest(own, count, kg)


def within_height(pile: Queue, queue: Queue, mm: float) -> Queue:
    """Make a pile no taller than `mm`: give tall boxes up for lower ones, and then for none."""
    pile = list(pile)
    while sum(kind.height for kind in pile) > mm:
        at = max(range(len(pile)), key=lambda at: pile[at].height)
        others = Counter(queue) - Counter(pile)
        lower = [k for k in others if k.height < pile[at].height and k.kg <= pile[at].kg]
        pile[at : at + 1] = lower[-1:]
    return pile


def _most(queue: Queue, slots: int, kg: float) -> int:
    return bisect_right(list(accumulate(map(weight_of, queue[: max(slots, 0)]))), kg)


def _heaviest(queue: Queue, count: int, kg: float) -> Queue:
    """Pick so many boxes, each the heaviest that leaves weight for the lightest of the rest."""
    pile, end = [], len(queue)
    for after in range(count - 1, -1, -1):
        spare = kg - sum(map(weight_of, queue[:after]))
        end = bisect_right(queue, spare, hi=end, key=weight_of) - 1
        pile.append(queue[end])
        kg -= queue[end].kg
    return pile
