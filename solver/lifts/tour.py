"""Choose the order in which a crane visits its positions: a beam search for the least idle time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from solver.domain.quay import CraneTimes

_EXPANSIONS = 250  # tours that the beam extends, over all its steps
_LEAST_WIDTH = 3


class Visit(NamedTuple):
    """Lifts that the crane can make in a row, with no gantry move and no spreader change."""

    x: float
    length_ft: int
    loading: bool
    after: int  # a bit for each visit that must come first
    lifts: int
    urgency: float  # seconds that it is expected to cost, for each lift that follows it
    heel: float  # this and the next are what it adds, as shares of the limits in port
    trim: float


class _Tour(NamedTuple):
    outlook: float  # the cost, and a bound on what is to come
    cost: float
    order: tuple[int, ...]
    left: int  # a bit for each visit that is still to make
    lifts: int  # that are still to make
    heel: float
    trim: float


def shortest_tour(
    visits: Sequence[Visit],
    times: CraneTimes,
    start: tuple[float, int] | None,
    heel: float = 0.0,
    trim: float = 0.0,
) -> tuple[int, ...]:
    """Order the visits: those of the discharge, and then the loading's, each sorted by `x`.

    `start` is the crane's x and spreader. A visit that leaves her beyond a limit in port is priced
    at the detour that it will take to stay within it.
    """
    discharge = sum(1 << at for at, visit in enumerate(visits) if not visit.loading)
    lengths = {visit.length_ft for visit in visits}
    by_length = [
        sum(1 << at for at, visit in enumerate(visits) if visit.length_ft == length)
        for length in sorted(lengths)
    ]
    detour = 2 * (times.gantry_s + times.spreader_s) + 1
    to_come = _bound(visits, times, discharge, by_length)
    lifts = sum(visit.lifts for visit in visits)
    beam = [_Tour(0.0, 0.0, (), (1 << len(visits)) - 1, lifts, heel, trim)]
    for _ in visits:
        longer: dict[tuple[int, int], _Tour] = {}
        for tour in beam:
            here = visits[tour.order[-1]][:2] if tour.order else start
            due = tour.left & discharge or tour.left
            for at in _nearest(visits, tour.left, due, here[0] if here else None):
                visit, left = visits[at], tour.left ^ 1 << at
                lifts, heel, trim = tour.lifts - visit.lifts, tour.heel, tour.trim
                heel, trim = heel + visit.heel, trim + visit.trim
                cost = tour.cost + visit.urgency * lifts
                for share in abs(heel), abs(trim):
                    cost += detour * share if share > 1 else 0
                if here and here[0] != visit.x:
                    cost += times.gantry_s + abs(here[0] - visit.x) / times.gantry_m_per_s
                if here and here[1] != visit.length_ft:
                    cost += times.spreader_s
                if (left, at) not in longer or cost < longer[left, at].cost:
                    outlook, order = cost + to_come(left, at), (*tour.order, at)
                    longer[left, at] = _Tour(outlook, cost, order, left, lifts, heel, trim)
        beam = sorted(longer.values())[: max(_LEAST_WIDTH, _EXPANSIONS // len(visits))]
    return beam[0].order


def _nearest(visits: Sequence[Visit], left: int, due: int, x: float | None) -> Iterator[int]:
    """Yield the visits worth making next: for each length, those here and the nearest each way."""
    ready = [at for at, visit in enumerate(visits) if due >> at & 1 and not visit.after & left]
    if x is None or len(ready) <= 4:
        yield from ready
        return
    aft: dict[int, int] = {}
    forward: dict[int, int] = {}
    for at in ready:
        if visits[at].x < x:
            aft[visits[at].length_ft] = at
        elif visits[at].x > x:
            forward.setdefault(visits[at].length_ft, at)
        else:
            yield at
    yield from {*aft.values(), *forward.values(), ready[0], ready[-1]}


def _bound(
    visits: Sequence[Visit], times: CraneTimes, discharge: int, by_length: Sequence[int]
) -> Callable[[int, int], float]:
    """Make the function that bounds the cost of the visits that are left, from the last one."""
    twins = [  # the later visits to the same bay in the same half of the call
        sum(1 << n for n, other in enumerate(visits) if n != at and other[:3:2] == visit[:3:2])
        for at, visit in enumerate(visits)
    ]
    stops: dict[int, tuple[int, float]] = {}

    def to_come(left: int, last: int) -> float:
        if left not in stops:
            own = [at for at in range(len(visits)) if left >> at & 1]
            urgent = sorted((visits[at] for at in own if visits[at].urgency), key=_urgency_a_lift)
            lifts, waiting = 0, 0.0
            for visit in urgent:
                waiting, lifts = waiting + visit.urgency * lifts, lifts + visit.lifts
            stops[left] = sum(not twins[at] & left & (1 << at) - 1 for at in own), waiting
        count, cost = stops[left]
        cost += times.gantry_s * (count - bool(twins[last] & left))
        low = high = visits[last].x
        for due in left & discharge, left & ~discharge:
            if due:
                aft, fore = visits[(due & -due).bit_length() - 1].x, visits[due.bit_length() - 1].x
                reach = min(abs(end - x) for end in (aft, fore) for x in (low, high))
                cost += (reach + fore - aft) / times.gantry_m_per_s
                low, high = aft, fore
        others = sum([bool(own & left) for own in by_length if not own >> last & 1])
        return cost + times.spreader_s * others

    return to_come


def _urgency_a_lift(visit: Visit) -> float:
    return -visit.urgency / visit.lifts
