"""A first stowage for a port's waiting boxes: farthest first, full piles, the light side next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial

from solver.methods.bounds import free_capacity, stowable
from solver.methods.picking import Queue, candidate_piles, weight_of
from solver.problem import Kind, Layout, Spot

_TOP_UP, _ODD_STACK, _EMPTY = range(3)  # the order in which spots are filled


def pack(layout: Layout, origin: int) -> None:
    """Never moves a box that is in the layout.

    Later ports' reefers and 45 ft boxes go in before this port's ordinary ones, to reserve
    the few places that they can use.
    """
    waiting = Counter(dict(layout.ashore(origin)))
    if not waiting:
        return
    waiting -= _shut_out(layout, origin, waiting)
    for kind in sorted((k for k in waiting if k.choosy), key=lambda k: k.only is None):
        for _ in range(waiting.pop(kind)):
            _place_one(layout, kind, layout.at)
    for later in range(origin + 1, len(layout.stage.kinds)):
        for kind, n in list(layout.ashore(later)):
            while kind.choosy and n and _place_one(layout, kind, layout.at):
                n -= 1
    _Packer(layout, origin, waiting).run()
    place_rest(layout, origin)
    if any(not kind.choosy for kind, _ in layout.ashore(origin)) and layout.forget_after(origin):
        place_rest(layout, origin)


def place_rest(layout: Layout, origin: int, balanced_legs: int = 0) -> None:
    """Box by box, putting the first `balanced_legs` legs no further out of limits."""
    spots = layout.unfilled(origin)
    for kind, n in sorted(layout.ashore(origin), key=lambda left: -left[0].priority):
        while n and _place_one(layout, kind, spots, balanced_legs):
            n -= 1


def _place_one(layout: Layout, kind: Kind, among: Iterable[Spot], balanced_legs: int = 0) -> bool:
    slope = _slope(layout, kind)
    spots = (spot for spot in among if kind.suits(spot) and layout.fits(spot, kind))
    if balanced_legs:
        kg, legs = kind.weight, kind.legs[:balanced_legs]
        spots = (
            s
            for s in spots
            if all(layout.excess(q, kg * s.fore, kg * s.port) <= layout.excess(q) for q in legs)
        )
    best = min(spots, key=lambda s: (_turn(layout, s, kind), _lean(slope, s)), default=None)
    if best is not None:
        layout.put(best, kind)
    return best is not None


def _shut_out(layout: Layout, origin: int, waiting: Counter[Kind]) -> Counter[Kind]:
    """The boxes to leave where there is no room for all: the biggest, of the lowest priority."""
    out: Counter[Kind] = Counter()
    for leg in reversed(range(origin, max(kind.destination for kind in waiting))):
        slots, kg = free_capacity(layout, leg, origin)
        boxes = [kind for kind in (waiting - out).elements() if kind.destination > leg]
        slots, kg = sum(kind.teu for kind in boxes) - slots, sum(map(weight_of, boxes)) - kg
        if slots <= 0 and kg <= 0:
            continue
        doomed = {kind: not stowable(layout, kind) for kind in dict.fromkeys(boxes)}
        heaviest, sorted_for = max(map(weight_of, boxes), default=0), None
        while boxes and (slots > 0 or kg > 0):
            # A box is no better for being bigger than what is still too much.
            worth = min(max(kg, 0), heaviest), min(max(slots, 0), 2)
            if worth != sorted_for:
                boxes.sort(key=partial(_readiness_to_stay, doomed, *worth))
                sorted_for = worth
            kind = boxes.pop()
            out[kind] += 1
            slots, kg = slots - kind.teu, kg - kind.weight
    return out


def _readiness_to_stay(
    doomed: dict[Kind, bool], kg: float, slots: int, kind: Kind
) -> tuple[float, ...]:
    relief = min(kind.weight, kg), min(kind.teu, slots)
    return kind.only is None, doomed[kind], *relief, -kind.priority, kind.destination


def _slope(layout: Layout, kind: Kind) -> tuple[float, float]:
    """How much weight fore, and to port, would worsen the balance over this kind's legs."""
    fore, port = (
        sum(tilt[kind.layer.start : kind.destination]) / max(limit, 1) ** 2
        for tilt, limit in zip(layout.tilt, layout.stage.limits, strict=True)
    )
    return fore, port


def _lean(slope: tuple[float, float], spot: Spot) -> float:
    return slope[0] * spot.fore + slope[1] * spot.port


def _turn(layout: Layout, spot: Spot, kind: Kind) -> tuple[int, int]:
    """Top up first, under the nearest ceiling; keep empty bay pairs whole for 40 ft boxes."""
    leg = kind.layer.start
    aboard = [-layer.nearness for layer in layout.layers[spot.stacks[0]] if layer.aboard(leg)]
    if aboard:
        return _TOP_UP, min((d for d in aboard if d >= kind.destination), default=99)
    cell = layout.stage.cells[spot.cell]
    odd = len(cell) == 1 or any(layout.height[s][leg] for s in cell[-1].stacks)
    return _ODD_STACK if odd and layout.stage.has_forties else _EMPTY, 0


class _Packer:
    """Fills one spot at a time, wasting no more room than the fewest stacks would leave over."""

    def __init__(self, layout: Layout, origin: int, waiting: Counter[Kind]) -> None:
        self.layout, self.stage, self.origin = layout, layout.stage, origin
        self.queues: dict[tuple[int, int], Queue] = {}
        for kind in sorted(waiting.elements(), key=lambda k: (k.layer, k.weight)):
            self.queues.setdefault((kind.destination, kind.teu), []).append(kind)
        self.tiers = max(1, self.stage.leg_tiers[origin])
        self.limit = max(1, max((stack.weight_kg for stack in self.stage.stacks), default=0))
        self.unit = self.stage.weight_unit
        self.spare_slots = -sum(kind.teu * n for kind, n in waiting.items())
        self.spare_kg = -float(sum(kind.weight * n for kind, n in waiting.items()))
        self.beds: set[int] = set()  # cells whose 20s await 40s
        self.promised = 0  # 40s that those will take
        self.counted: set[int] = set()  # stacks whose free room is in those two
        for s, height in enumerate(layout.height):
            if height[origin] and not self.stage.one_flow_per_stack:
                self._count_in(s)

    def _count_in(self, s: int) -> None:
        stack, layout = self.stage.stacks[s], self.layout
        slots = min(stack.tiers, self.tiers) - layout.height[s][self.origin]
        self.counted.add(s)
        if slots > 0:
            self.spare_slots += slots
            self.spare_kg += self._usable(stack.weight_kg - layout.weight[s][self.origin])

    def _usable(self, kg: float) -> float:
        return kg // self.unit * self.unit

    def run(self) -> None:
        for key, queue in self.queues.items():
            for spot in self._spots(queue):
                if key[1] == 1 and spot.cell in self.beds:
                    continue
                while self.spare_slots < 0 or self.spare_kg < 0:  # one more stack is needed
                    self.spare_slots += self.tiers
                    self.spare_kg += max(self._usable(self.limit), 1)
                if not self._bed_for_forties(spot, key):
                    self._fill(spot, key)

    def _spots(self, queue: Queue) -> Iterator[Spot]:
        """The next spot for a queue, until either runs out."""
        if not queue:
            return
        layout, kind = self.layout, queue[0]
        bins: dict[tuple[tuple[int, int], float, float], list[Spot]] = {}
        usable = [spot for spot in layout.at if kind.suits(spot) and layout.fits(spot, kind)]
        for spot in sorted(usable, key=self._dearness)[::-1]:
            bins.setdefault((_turn(layout, spot, kind), spot.fore, spot.port), []).append(spot)
        while queue and bins:
            slope = _slope(layout, kind)
            key = min(bins, key=lambda key: (key[0], _lean(slope, bins[key][-1])))
            spot = bins[key].pop()
            if not bins[key]:
                del bins[key]
            yield spot
            if key[0][0] == _EMPTY and kind.teu == 1 and self.stage.has_forties and queue:
                yield from (s for s in self.stage.cells[spot.cell][:2] if s is not spot)

    def _dearness(self, spot: Spot) -> tuple[bool, int]:
        """Leave plugs and 45 ft positions for the boxes that need them; take tall stacks first."""
        pair = self.stage.cells[spot.cell][-1]
        return pair.plugs > 0 or pair.allows_45, -self.stage.stacks[spot.stacks[0]].tiers

    def _bed_for_forties(self, spot: Spot, key: tuple[int, int]) -> bool:
        """20s too heavy to fill a stack go in two level piles, for lighter 40s to top."""
        queue, cell = self.queues[key], self.stage.cells[spot.cell]
        if key[1] == 2 or len(cell) == 1 or not self.layout.level(cell[-1], self.origin):
            return False
        slots, kg = min(self.layout.room(twenty, queue[0]) for twenty in cell[:2])
        mean = sum(map(weight_of, queue)) / len(queue)
        mixing = not self.stage.one_flow_per_stack
        forties = next(
            (
                other
                for (destination, teu), other in self.queues.items()
                if teu == 2
                and other
                and (destination == key[0] or (mixing and destination < key[0]))
            ),
            None,
        )
        to_come = sum(len(other) for (_, teu), other in self.queues.items() if teu == 2)
        if not forties or to_come <= self.promised or mean * slots <= kg * 0.95:
            return False
        half = sum(map(weight_of, forties)) / len(forties) / 2
        for depth in range(min(slots - 1, len(queue) // 2), 0, -1):
            if depth * mean + (slots - depth) * half <= kg:
                for twenty in cell[:2]:
                    free = min(kg - (slots - depth) * half, self.layout.room(twenty, queue[0])[1])
                    self._put(twenty, next(candidate_piles(queue, [], depth, free), []))
                self.beds.add(spot.cell)
                self.promised += slots - depth
                return True
        return False

    def _fill(self, spot: Spot, key: tuple[int, int]) -> None:
        queue, (destination, teu) = self.queues[key], key
        slots, kg = self.layout.room(spot, queue[0])
        nearer = [
            other
            for (to, size), other in self.queues.items()
            if to < destination and size == teu and other and not self.stage.one_flow_per_stack
        ]
        for s in spot.stacks:
            if s not in self.counted and self.layout.height[s][self.origin]:
                self._count_in(s)
        best: tuple[float, int, float, Queue] | None = None
        for pile in candidate_piles(queue, nearer, slots, kg):
            idle_slots = (slots - len(pile)) * teu
            idle_kg = self._usable(kg) - sum(map(weight_of, pile))
            regret = (
                max(0, idle_slots - self.spare_slots) / self.tiers
                + max(0, idle_kg - self.spare_kg) / self.limit
            )
            if best is None or regret < best[0]:
                best = regret, idle_slots, idle_kg, pile
            if not regret:
                break
        if best:
            self.spare_slots -= best[1]
            self.spare_kg -= best[2]
            self.counted.difference_update(spot.stacks)
            if spot.cell in self.beds:
                self.promised -= len(best[3])
            self._put(spot, best[3])

    def _put(self, spot: Spot, pile: Queue) -> None:
        for kind in pile:
            self.layout.put(spot, kind)
            self.queues[kind.destination, kind.teu].remove(kind)
