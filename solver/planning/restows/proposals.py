"""Sets of restows that might mend a plan, the smallest and likeliest first."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from solver.domain import Box, Placement, Slot, StackId, Voyage, by_stack, with_above
from solver.domain.limits import MAX_TIERS
from solver.planning.restows.itineraries import Itineraries, Split

_DEPTHS = (1, 2, MAX_TIERS)  # how many boxes of each stack the engine is left free to move


class _Way(NamedTuple):
    """A way to get waiting boxes into one place."""

    restows_a_box: float
    stacks: tuple[StackId, ...]
    boxes: list[str]
    splits: list[Split]


class Proposer:
    """Proposes restows for the boxes that wait and the limits that are broken."""

    def __init__(self, voyage: Voyage, now: Itineraries, blocked: Collection[Slot]) -> None:
        self.voyage, self.now = voyage, now
        self.tiers = {key: stack.tiers for key, stack in voyage.vessel.stacks.items()}
        for slot in blocked:
            self.tiers[slot[:2]] = min(self.tiers[slot[:2]], slot.level - 1)
        self.aboard = [now.aboard(leg) for leg in range(len(now.calls) - 1)]
        self.could_fit = self._could_fit()

    def proposals(self, broken: Collection[int]) -> Iterator[list[Split]]:
        """Yield restows for the waiting boxes, and for the departures that break a limit."""
        now = self.now
        short = sorted({now.start(name) for name in self.could_fit})
        for overstow in (None, False, True) if short else ():
            yield [split for call in short for split in self._making_room(call, overstow)]
        # The engine finds other cures itself, once it may move through cargo.
        for depth in _DEPTHS[::2]:
            for call in short:
                yield self._opening(call, depth, False, self._with_room(call))
        passed = {c for name in self.could_fit for c in range(now.start(name) + 1, now.end(name))}
        lower = [c for c in sorted(passed) if self._is_lower(c)]
        for depth in _DEPTHS:
            for call in dict.fromkeys([*sorted(broken), *lower, *short]):
                yield self._opening(call, depth, call in lower)
        for call in sorted(passed):
            yield self._opening(call, _DEPTHS[-1], True)

    def _height(self, key: StackId, leg: int) -> int:
        most = self.voyage.leg(self.now.calls[leg]).max_tiers
        return min(self.tiers.get(key, 0), MAX_TIERS if most is None else most)

    def _is_lower(self, call: int) -> bool:
        """Say whether a leg has lower bridges than the one before it."""
        before, leg = (self.voyage.leg(self.now.calls[at]) for at in (call - 1, call))
        pairs = (before.max_tiers, leg.max_tiers), (before.max_air_draught_m, leg.max_air_draught_m)
        return any(new is not None and (old is None or new < old) for old, new in pairs)

    def _could_fit(self) -> list[str]:
        """List as many of the waiting boxes as every leg has slots and tonnage for."""
        now, could_fit = self.now, []
        teu, kg = [], []
        for leg, aboard in enumerate(self.aboard):
            slots = sum(self._height(key, leg) for key in self.tiers)
            teu.append(slots - sum(box.teu for box, _ in aboard))
            most = self.voyage.leg(now.calls[leg]).max_cargo_kg
            kg.append(float("inf") if most is None else most - sum(b.weight_kg for b, _ in aboard))
        boxes = (now.boxes[name] for name in now.waiting)
        for box in sorted(boxes, key=lambda b: (now.start(b.id), -b.priority, b.teu, b.weight_kg)):
            legs = range(now.start(box.id), now.end(box.id))
            room = all(teu[leg] >= box.teu and kg[leg] >= box.weight_kg for leg in legs)
            if room and any(self._suits(box, stacks) for stacks in self._places(box.teu)):
                could_fit.append(box.id)
                for leg in legs:
                    teu[leg], kg[leg] = teu[leg] - box.teu, kg[leg] - box.weight_kg
        return could_fit

    def _places(self, teu: int) -> list[tuple[StackId, ...]]:
        if teu == 1:
            return [(key,) for key in self.tiers]
        forward = ((b, row) for b, row in self.tiers if self.voyage.vessel.forty_bay(b) == b + 1)
        return [
            ((bay, row), (bay + 2, row)) for bay, row in forward if (bay + 2, row) in self.tiers
        ]

    def _suits(self, box: Box, keys: Sequence[StackId]) -> bool:
        stacks = [self.voyage.vessel.stacks[key] for key in keys]
        return (not box.reefer or any(stack.plugs for stack in stacks)) and all(
            box.weight_kg <= box.teu * stack.weight_kg
            and (stack.allows_45 or box.length_ft != 45)
            and (stack.allows_dangerous or not box.dangerous)
            for stack in stacks
        )

    def _making_room(self, call: int, overstow: bool | None) -> list[Split]:
        """Choose greedily the places where a call's waiting boxes cost the fewest restows each.

        `overstow` allows only that, or only lifts at this call; None allows both.
        """
        now, splits = self.now, []
        stacks, used = by_stack(self.aboard[call]), set[StackId]()
        left = [name for name in self.could_fit if now.start(name) == call]
        while left:
            flows = Counter((now.boxes[name].teu, now.end(name)) for name in left)
            ways = [
                way
                for teu, end in flows
                for alike in [[n for n in left if (now.boxes[n].teu, now.end(n)) == (teu, end)]]
                for keys in self._places(teu)
                if used.isdisjoint(keys)
                for way in self._ways(call, keys, stacks, alike, overstow)
            ]
            if not ways:
                break
            best = min(ways)
            splits += best.splits
            used.update(best.stacks)
            left = [name for name in left if name not in best.boxes]
        return list(dict.fromkeys(splits))

    def _ways(
        self,
        call: int,
        keys: tuple[StackId, ...],
        stacks: dict[StackId, list[Placement]],
        alike: list[str],
        overstow: bool | None,
    ) -> Iterator[_Way]:
        """Yield the ways to put like boxes in one place: over nearer ones, or beneath them."""
        now, box, end = self.now, self.now.boxes[alike[0]], self.now.end(alike[0])
        piles = [stacks.get(key, []) for key in keys]
        free = [self._height(key, call) - len(pile) for key, pile in zip(keys, piles, strict=True)]
        if max(free) <= 0 or not self._suits(box, keys):
            return
        boxes, level = alike[: max(1, min(free))], min(map(len, piles))
        there = [p for pile in piles for p in pile]
        unfit = {
            under.id
            for under, slot in there
            if under.teu > box.teu or under.tops_stack or slot.level > level
        }
        nearer = {under.id for under, _ in there if now.end(under.id) < end}
        if nearer and not unfit and overstow is not False:
            first_out = min(map(now.end, nearer))
            yield _Way(1.0, keys, boxes, [Split(name, first_out) for name in boxes])
        if not overstow:
            lifted = sorted(with_above(self.aboard[call], unfit | nearer))
            if lifts := [Split(name, call) for name in lifted if now.stop(name, call) < call]:
                yield _Way(len(lifts) / len(boxes), keys, boxes, lifts)

    def _with_room(self, call: int) -> set[StackId]:
        """Return the stacks that have a free slot on a leg, and those that they pair with."""
        stacks = by_stack(self.aboard[call])
        free = {key for key in self.tiers if len(stacks.get(key, ())) < self._height(key, call)}
        return free.union(*(pair for pair in self._places(2) if free.intersection(pair)))

    def _opening(
        self, call: int, depth: int, waiting_too: bool, only: Collection[StackId] | None = None
    ) -> list[Split]:
        """Free the top of each stack of through cargo, and perhaps the waiting boxes that pass."""
        now, stacks = self.now, self.now.through(call)
        opened = (stack for key, stack in stacks.items() if only is None or key in only)
        tops = {box.id for stack in opened for box, _ in stack[-depth:]}
        names = sorted(with_above([p for stack in stacks.values() for p in stack], tops))
        if waiting_too:
            names += (name for name in self.could_fit if now.start(name) < call < now.end(name))
        return [Split(name, call) for name in names]
