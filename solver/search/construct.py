"""A first stowage for a port's waiting boxes: the farthest first, pile by pile."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.domain.limits import MAX_PORTS
from solver.problem import Entry, Kind, Penalties, Room, Spot, Stowage
from solver.search.bounds import Capacity
from solver.search.parameters import ConstructParams
from solver.search.pile_choice import Queue, candidate_piles, weight_of, within_height

_TOP_UP, _ODD_STACK, _EMPTY = range(3)  # the order in which spots are filled


class _QueueKey(NamedTuple):
    end: int
    teu: int


class _PileChoice(NamedTuple):
    pile: Queue
    idle_slots: int  # that it leaves in its spot
    idle_kg: float
    regret: float  # what of those the fewest stacks can't spare, in stacks


def capacity_at(stowage: Stowage, port: int) -> Capacity:
    """Measure what a port could load on the earlier ports' boxes."""
    stacker = stowage.stacker
    piles = [stacker.until(pile, port - 1) for pile in stowage.piles] if port else stacker.bare
    return Capacity(stowage, piles, port)


def boxes_with_room(stowage: Stowage, ports: range) -> Counter[Kind]:
    """Choose the waiting boxes that the ship has the slots and the deadweight for, port by port."""
    chosen = Counter[Kind]()
    for port in ports:
        chosen += Counter(stowage.ashore(port)) - shut_out(stowage, port, chosen)
    return chosen


def shut_out(stowage: Stowage, port: int, besides: Counter[Kind] | None = None) -> Counter[Kind]:
    """Choose the boxes to leave where there is no room for all.

    They are of the lowest priority, then the biggest, then those that would travel farthest and
    so keep most of the later ports' boxes out. Before a bridge the tall and light ones go first.
    """
    capacity, out = capacity_at(stowage, port), Counter[Kind]()
    waiting = Counter(stowage.ashore(port))
    for leg in reversed(range(port, max((kind.end for kind in waiting), default=0))):
        slots, kg = capacity.free(leg)
        for kind, count in besides.items() if besides else ():
            if kind.end > leg:
                slots, kg = slots - count * kind.teu, kg - count * kind.kg
        boxes = [kind for kind in (waiting - out).elements() if kind.end > leg]
        slots, kg = sum(kind.teu for kind in boxes) - slots, sum(map(weight_of, boxes)) - kg
        if slots <= 0 and kg <= 0:
            continue
        unstowable = {kind: not capacity.stowable(kind) for kind in dict.fromkeys(boxes)}
        bridge = stowage.stage.legs[leg].max_air_draught_m is not None
        heaviest, sorted_for = max(map(weight_of, boxes), default=0), None
        while boxes and (slots > 0 or kg > 0):
            # A box is no better for being bigger than what is still too much.
            worth = min(max(kg, 0), heaviest), min(max(slots, 0), 2)
            if bridge and slots > 2:  # weight that stays aboard lowers her under the bridge
                worth = min(round(2 * max(kg, 0) / slots, -3), heaviest), 2
            if worth != sorted_for:
                boxes.sort(key=partial(_readiness_to_stay, unstowable, bridge, *worth))
                sorted_for = worth
            kind = boxes.pop()
            out[kind] += 1
            slots, kg = slots - kind.teu, kg - kind.kg
    return out


def _readiness_to_stay(
    unstowable: dict[Kind, bool], bridge: bool, kg: float, slots: int, kind: Kind
) -> tuple[float, ...]:
    relief = min(kind.kg, kg), min(kind.teu, slots)
    high = (kind.height, -kind.kg) if bridge else ()
    return not kind.must_sail, unstowable[kind], -kind.priority, *relief, *high, kind.end


class Packer:
    """Fills one spot at a time, wasting no more room than the fewest stacks would leave over.

    It never moves a box that is in the stowage. A pile is no higher than `tiers`.
    """

    def __init__(
        self,
        stowage: Stowage,
        port: int,
        waiting: Counter[Kind],
        tiers: int,
        params: ConstructParams,
        rng: np.random.Generator,
    ) -> None:
        self.stowage, self.stage, self.port, self.rng = stowage, stowage.stage, port, rng
        self.params, stage = params, self.stage
        self.limits = stowage.limits_if_loaded()
        self.limits.set_penalties(Penalties([0.0] * len(stage.legs)))
        self.ceilings = self.limits.allowed_tops()
        self.restricted = [kind for kind in waiting.elements() if kind.restricted]
        self.queues: dict[_QueueKey, Queue] = {}
        for kind in sorted(waiting.elements(), key=lambda k: (-k.end, k.teu, k.kg)):
            if not kind.restricted:
                self.queues.setdefault(_QueueKey(kind.end, kind.teu), []).append(kind)
        self.tiers = max(1, min(tiers, stage.legs[port].max_tiers or tiers))
        self.stack_kg = max(1, max((stack.weight_kg for stack in stage.stacks), default=0))
        self.low = not stage.policy.saves_stacks
        self.mixing = stage.policy.mixes_flows
        self.margin = stage.tolerance_kg * stage.policy.expects_changes
        self.spare_slots = self.spare_kg = 0.0
        self.beds: set[int] = set()  # cells whose 20s await 40s
        self.promised = 0  # 40s that those will take
        self.counted: set[int] = set()  # stacks whose free room is in the spare slots and weight

    def place_restricted(self) -> None:
        """Place the boxes that few spots suit, one by one, before others take those spots."""
        for kind in sorted(
            self.restricted, key=lambda k: (not k.must_sail, -k.priority, -k.end, k.teu, -k.kg)
        ):
            spots = list(self.stowage.open_spots(kind))
            for spot in self._by_preference(spots, kind, kind.kg):
                if self._put([Entry(kind, spot)]):
                    break

    def pack(self) -> None:
        """Place the ordinary boxes."""
        queued = [kind for queue in self.queues.values() for kind in queue]
        self.spare_slots = -sum(kind.teu for kind in queued)
        self.spare_kg = -sum(map(weight_of, queued))
        for spot in self.stage.spots_by_teu[1] if self.mixing else ():
            self._count_in(spot)
        for key, queue in self.queues.items():
            for spot in self._spots(queue):
                if key.teu == 1 and spot.cell in self.beds:
                    continue
                while self.spare_slots < 0 or self.spare_kg < 0:  # one more stack is needed
                    self.spare_slots += self.tiers
                    self.spare_kg += max(self._usable(self.stack_kg), 1)
                if not self._bed_for_forties(spot, key):
                    self._fill(spot, key)

    def _height(self, spot: Spot) -> int:
        pile = self.stowage.piles[spot.cell]
        return max(pile.levels(side)[self.port] for side in spot.sides)

    def _room(self, spot: Spot, kind: Kind) -> Room:
        """Return a spot's room under the tiers, ceilings and margin that the packer keeps."""
        room, pile = self.stowage.room(spot, kind), self.stowage.piles[spot.cell]
        slots = int(min(room.slots, self.tiers - self._height(spot))) if room.level else 0
        mm = room.mm
        if self.limits.ceilings:
            for side, stack in zip(spot.sides, spot.stacks, strict=True):
                tops = pile.tops(side, self.stage.floors[stack])
                mm = min(mm, *(self.ceilings[leg, stack] - tops[leg] for leg in kind.legs))
        return Room(slots, room.kg - self.margin * (self._height(spot) + slots), mm)

    def _count_in(self, single: Spot) -> None:
        (stack,), top = (
            single.stacks,
            self.stowage.piles[single.cell].peaks(single.sides[0])[self.port],
        )
        if top and stack not in self.counted:
            self.counted.add(stack)
            own = self.stage.stacks[stack]
            if (slots := min(own.tiers, self.tiers) - top.level) > 0:
                self.spare_slots += slots
                self.spare_kg += self._usable(own.weight_kg - top.loads[-single.sides[0]])

    def _usable(self, kg: float) -> float:
        return kg // self.stage.weight_unit * self.stage.weight_unit

    def _fill_rank(self, spot: Spot, kind: Kind) -> tuple[int, ...]:
        """Top up first, over the nearest destination; keep empty bay pairs whole for 40s.

        Of empty spots, take the tall ones, and leave plugs and 45 ft positions to the last.
        """
        pile, cell = self.stowage.piles[spot.cell], self.stage.cells[spot.cell]
        ends = (b.kind.end for b in pile.in_stacks(spot) if b.kind.start <= self.port < b.kind.end)
        if ends_aboard := list(ends):
            return _TOP_UP, min((end for end in ends_aboard if end >= kind.end), default=MAX_PORTS)
        odd = len(cell) == 1 or self._height(cell[-1]) > 0
        stack = self.stage.stacks[spot.stacks[0]]
        special = not kind.restricted and (stack.plugs > 0 or stack.allows_45)
        return _ODD_STACK if odd else _EMPTY, special, -min(stack.tiers, self.tiers)

    def _by_preference(self, spots: list[Spot], kind: Kind, kg: float) -> Iterator[Spot]:
        """Yield spots by their turn, and within a turn the best for the balance and the crane."""
        turns: dict[tuple[int, ...], list[Spot]] = {}
        for spot in spots:
            turns.setdefault(self._fill_rank(spot, kind), []).append(spot)
        weights = kg * self.stage.presence[[kind.flow]]
        for _, equals in sorted(turns.items()):
            while equals:
                picks = np.arange(len(equals))
                if len(equals) > self.params.spot_choices:
                    picks = self.rng.choice(picks, self.params.spot_choices, replace=False)
                arms = self.stage.arms[[equals[at].index for at in picks]]
                prices = self.limits.estimate(self.stowage.sums, weights, arms).price
                if len(totals := self.stowage.totals):
                    own = np.array([equals[at].index for at in picks])
                    kinds = np.full(len(own), kind.index)
                    prices += self.stowage.pricer.estimate_totals(totals, own, None, kinds)
                yield equals.pop(picks[prices.argmin()])

    def _spots(self, queue: Queue) -> Iterator[Spot]:
        """Yield the next spot for a queue, until either runs out."""
        if not queue:
            return
        kind = queue[0]
        kg = sum(map(weight_of, queue)) / len(queue) * min(len(queue), self.tiers)
        spots = [s for s in self.stowage.open_spots(kind) if self._height(s) < self.tiers]
        for spot in self._by_preference(spots, kind, kg):
            cell = self.stage.cells[spot.cell]
            whole = kind.teu == 1 and len(cell) > 1 and not self._height(cell[-1])
            for own in [spot, *(s for s in cell[:2] if s is not spot and whole)]:
                if not queue:
                    return
                yield own

    def _bed_for_forties(self, spot: Spot, key: _QueueKey) -> bool:
        """Lay 20s in two level piles for 40s to top, if they are too heavy to fill a stack.

        A low stow does so with all the 20s that it can, as they weigh more for their room.
        """
        queue, cell = self.queues[key], self.stage.cells[spot.cell]
        if key.teu == 2 or len(cell) == 1 or len(queue) < 2:
            return False
        nearer = (q for (end, teu), q in self.queues.items() if teu == 2 and end <= key.end and q)
        forties = next((q for q in nearer if self.mixing or q[0].end == key.end), None)
        to_come = sum(len(other) for (_, teu), other in self.queues.items() if teu == 2)
        if (
            not forties
            or to_come <= self.promised
            or not self.stowage.room(cell[-1], forties[0]).level
        ):
            return False
        rooms = [self._room(twenty, queue[0]) for twenty in cell[:2]]
        slots, kg = int(min(room.slots for room in rooms)), min(room.kg for room in rooms)
        mean = sum(map(weight_of, queue)) / len(queue)
        deepest = min(slots - 1, len(queue) // 2)
        if self.low and forties[0].end == key.end and len(forties) > self.promised:
            share = len(queue) / (len(queue) + 2 * (len(forties) - self.promised))
            deepest = min(deepest, max(1, round(share * slots)))
        elif mean * slots <= kg * self.params.heavy_twenties_share:
            return False
        half = sum(map(weight_of, forties)) / len(forties) / 2
        usual = Counter(kind.height for kind in queue).most_common(1)[0][0]
        alike = [kind for kind in queue if kind.height == usual]
        depths = range(min(deepest, len(alike) // 2), 0, -1)
        depth = next((n for n in depths if n * mean + (slots - n) * half <= kg), 0)
        if not depth or not self._put_level_piles(cell, alike, depth, kg - (slots - depth) * half):
            return False
        self.beds.add(spot.cell)
        self.promised += slots - depth
        return True

    def _put_level_piles(self, cell: list[Spot], alike: Queue, depth: int, kg: float) -> bool:
        """Put as many 20s of one height in both stacks of a cell, each pile within `kg`."""
        piles = []
        for _ in cell[:2]:
            piles.append(next(candidate_piles(alike, [], depth, kg, self.params), []))
            for kind in piles[-1]:
                alike.remove(kind)
        tiers = zip(*piles, strict=False)
        return self._put([Entry(k, s) for pair in tiers for k, s in zip(pair, cell, strict=False)])

    def _fill(self, spot: Spot, key: _QueueKey) -> None:
        queue, (end, teu) = self.queues[key], key
        room = self._room(spot, queue[0])
        slots = int(min(room.slots, room.mm // min(kind.height for kind in queue)))
        nearer = [q for (to, size), q in self.queues.items() if to < end and size == teu and q]
        if not self.mixing or self.low:
            nearer = []
        for side in spot.sides:
            self._count_in(self.stage.cells[spot.cell][side])
        best: _PileChoice | None = None
        for pile in candidate_piles(queue, nearer, slots, room.kg, self.params):
            idle_slots = (slots - len(pile)) * teu
            idle_kg = self._usable(room.kg) - sum(map(weight_of, pile))
            regret = (
                max(0, idle_slots - self.spare_slots) / self.tiers
                + max(0, idle_kg - self.spare_kg) / self.stack_kg
            )
            if best is None or regret < best.regret:
                best = _PileChoice(pile, idle_slots, idle_kg, regret)
            if not regret or self.low:
                break
        if not best:
            return
        self.spare_slots -= best.idle_slots
        self.spare_kg -= best.idle_kg
        self.counted.difference_update(spot.stacks)
        pile = within_height(best.pile, queue, room.mm)
        while pile and not self._put([Entry(kind, spot) for kind in pile]):
            pile.pop()
        if spot.cell in self.beds:
            self.promised = max(0, self.promised - len(pile))

    def _put(self, entries: list[Entry]) -> bool:
        """Add boxes to one cell, if every rule allows it."""
        stowage = self.stowage
        if not entries:
            return False
        cell = entries[0].spot.cell
        piles = stowage.arrange({cell: [*stowage.piles[cell].entries(), *entries]})
        if piles is None or stowage.overloads(piles):
            return False
        stowage.put(piles)
        for kind, _ in entries:
            if not kind.restricted:
                self.queues[_QueueKey(kind.end, kind.teu)].remove(kind)
        return True
