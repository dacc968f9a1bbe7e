"""Where each box really is at a call: what the ship brought, and the lifts that have been made."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from solver.domain.plan import CraneMove, Placement
from solver.domain.vessel import Slot, StackId


class Record:
    """A ship during a call. It never holds a state that a crane could not have brought about.

    A lift that can't be made in its turn waits until it can, or else ends up in `impossible`.
    """

    def __init__(
        self,
        arrived: Mapping[str, Slot],
        discharge: Sequence[str] = (),
        lifts: Iterable[CraneMove] = (),
    ) -> None:
        self.arrived, self.discharge = arrived, tuple(discharge)
        self.aboard: dict[str, Slot] = {}
        self.lifts: list[CraneMove] = []
        self.impossible: list[CraneMove] = []
        self._tiers: dict[StackId, list[int]] = defaultdict(list)  # from the bottom up
        gone = set(discharge)
        for name in sorted(arrived.keys() - gone, key=lambda name: (arrived[name].tier, name)):
            self._make(CraneMove(name, arrived[name]))
        for lift in lifts:
            self.impossible.append(lift)
            while due := next(filter(self._can_make, self.impossible), None):
                self.impossible.remove(due)
                self.lifts.append(due)
                self._make(due)

    @property
    def handled(self) -> set[str]:
        """The boxes that the crane has lifted at this call, on or off."""
        return {*self.discharge, *(lift.id for lift in self.lifts)}

    @property
    def loaded(self) -> set[str]:
        """The boxes that the crane has put in the slots that they are in."""
        return {lift.id for lift in self.lifts if lift.id in self.aboard}

    def above(self, ids: Collection[str]) -> set[str]:
        """Return those of the boxes that are aboard, and all that must be lifted to reach them."""
        found, reached = set[str](), set[StackId]()
        for name, slot in sorted(self.aboard.items(), key=lambda item: item[1].tier) if ids else ():
            if name in ids or not reached.isdisjoint(slot.stacks):
                found.add(name)
                reached.update(slot.stacks)
        return found

    def in_the_way_of(self, placements: Iterable[Placement]) -> set[str]:
        """Return the boxes that must come off before the ship can be stowed like this."""
        differing = {(box.id, slot) for box, slot in placements} ^ self.aboard.items()
        lowest: dict[StackId, int] = {}
        for _, slot in differing:
            lowest |= {key: min(slot.tier, lowest.get(key, slot.tier)) for key in slot.stacks}
        return self.above(
            {
                name
                for name, slot in (self.aboard.items() if lowest else ())
                if any(lowest.get(key, slot.tier + 1) <= slot.tier for key in slot.stacks)
            }
        )

    def undermined(self, was: Mapping[str, Slot]) -> set[str]:
        """Return the loaded boxes that are as they `was`, but lack some of what they stood on."""
        lost = _cells(was) - _cells(self.aboard)
        slots = ((name, self.aboard[name]) for name in self.loaded if lost)
        return {
            name
            for name, slot in slots
            if was.get(name) == slot and any((key, slot.tier - 2) in lost for key in slot.stacks)
        }

    def with_lifts(self, lifts: Iterable[CraneMove]) -> Record:
        """Return the record of the same arrival, with these lifts in place of its own."""
        return Record(self.arrived, self.discharge, lifts)

    def taking_off(self, ids: Collection[str]) -> Record:
        """Record that these boxes have come off, and so all that stood on them."""
        names = sorted(self.above(ids), key=lambda name: (-self.aboard[name].tier, name))
        lifts = [CraneMove(name, self.aboard[name], off=True) for name in names]
        return self.with_lifts([*self.lifts, *lifts]) if lifts else self

    def never_loaded(self, ids: Collection[str]) -> Record:
        """Take back the lifts that put these boxes aboard, and so all that was put on them."""
        last = self._last_turns()
        turns = {last[name] for name in self.above(self.loaded.intersection(ids))}
        kept = (lift for turn, lift in enumerate(self.lifts) if turn not in turns)
        return self.with_lifts(self.with_lifts(kept).lifts)

    def never_taken_off(self, ids: Collection[str]) -> Record:
        """Take back the lifts that took these boxes off, unless later ones needed them gone."""
        record = self
        for turn in sorted((t for name, t in self._last_turns().items() if name in ids))[::-1]:
            if self.lifts[turn].off:
                tried = self.with_lifts([*record.lifts[:turn], *record.lifts[turn + 1 :]])
                record = record if tried.impossible else tried
        return record

    def placing(self, slots: Mapping[str, Slot], mistaken: Collection[str] = ()) -> Record:
        """Record boxes as put in these slots. One that was on record elsewhere is corrected.

        A corrected box takes the turn of its slot, so that the other lifts keep their numbers.
        The `mistaken` ones were never loaded.
        """
        moved = {name: slot for name, slot in slots.items() if self.aboard.get(name) != slot}
        last = self._last_turns()
        wrong = {name: last[name] for name in {*moved, *mistaken} & self.loaded}
        turns, end = {self.lifts[turn].slot: turn for turn in wrong.values()}, len(self.lifts)
        others = [(turn, x) for turn, x in enumerate(self.lifts) if wrong.get(x.id) != turn]
        wanted, tries = {n: s for n, s in self.aboard.items() if n not in wrong} | moved, []
        for own in wrong, {}:  # else its own turn, or the last
            new = ((turns.get(s, own.get(n, end)), CraneMove(n, s)) for n, s in moved.items())
            ordered = sorted([*others, *new], key=lambda pair: pair[0])
            tries.append(self.with_lifts(lift for _, lift in ordered))
        if fitting := [record for record in tries if record.aboard == wanted]:
            return self.with_lifts(min(fitting, key=lambda record: len(record.impossible)).lifts)
        # The old lifts can't have led here, so the shortest way stands for them.
        lifted = self.with_lifts(()).taking_off(self.handled)
        rest = (CraneMove(n, s) for n, s in wanted.items() if n not in lifted.aboard)
        return self.with_lifts([*lifted.lifts, *sorted(rest, key=lambda lift: lift.slot.tier)])

    def _last_turns(self) -> dict[str, int]:
        return {lift.id: turn for turn, lift in enumerate(self.lifts)}

    def _can_make(self, lift: CraneMove) -> bool:
        name, slot, off = lift
        top = max(self._tiers[key][-1] if self._tiers[key] else 0 for key in slot.stacks)
        if off:
            return self.aboard.get(name) == slot and top == slot.tier
        return name not in self.aboard and top == slot.tier - 2

    def _make(self, lift: CraneMove) -> None:
        name, slot, off = lift
        for key in slot.stacks:
            self._tiers[key].pop() if off else self._tiers[key].append(slot.tier)
        if off:
            del self.aboard[name]
        else:
            self.aboard[name] = slot


def _cells(slots: Mapping[str, Slot]) -> set[tuple[StackId, int]]:
    return {(key, slot.tier) for slot in slots.values() for key in slot.stacks}
