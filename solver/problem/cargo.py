"""A port's cargo list, and what an event does to it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable
from copy import copy
from dataclasses import dataclass, field

from solver.domain import (
    Action,
    Add,
    Amend,
    Block,
    Box,
    Cancel,
    Event,
    Hold,
    MarkLoaded,
    Move,
    Pin,
    Plan,
    Problem,
    Release,
    Remove,
    Slot,
    Swap,
    Voyage,
    is_generated,
    named_ids,
    with_below,
)
from solver.text import Message, msg


@dataclass
class Cargo:
    """The boxes of one port, and the planner's marks on them."""

    port: str
    booked: dict[str, Box]
    held: dict[str, Box]
    slots: dict[str, Slot] = field(default_factory=dict)  # where the last stage had them
    pinned: set[str] = field(default_factory=set)
    loaded: set[str] = field(default_factory=set)
    blocked: set[Slot] = field(default_factory=set)
    immovable: set[str] = field(default_factory=set)  # pinned, loaded, or beneath such a box
    leaving: set[str] = field(default_factory=set)  # taken by a count: any twin may go instead
    waited: set[str] = field(default_factory=set)  # ashore in the last stage
    amended: set[str] = field(default_factory=set)
    lifted: dict[str, Box] = field(default_factory=dict)  # through cargo to be put back here
    landed: set[str] = field(default_factory=set)  # those of them that are to stay ashore
    missed: dict[str, Box] = field(default_factory=dict)  # the ship has gone on without them
    spared: set[str] = field(default_factory=set)  # named by later events: no count's first choice
    others: Container[str] = ()  # earlier calls' boxes, on which a mark is let pass

    @property
    def stowing(self) -> dict[str, Box]:
        """Return the boxes that this call is to put aboard."""
        ashore = self.landed | self.missed.keys()
        return self.booked | {n: box for n, box in self.lifted.items() if n not in ashore}

    def miss(self, ids: Iterable[str]) -> None:
        """Keep ashore boxes that the ship is known to have gone on without."""
        for name in ids:
            self.missed[name] = self.lifted.get(name) or self.booked.pop(name)

    def copy(self) -> Cargo:
        """Return a copy whose lists can be changed."""
        return Cargo(**{name: copy(value) for name, value in vars(self).items()})

    @classmethod
    def as_booked(cls, voyage: Voyage, port: str) -> Cargo:
        """Collect a port's boxes as they were before any event."""
        own = [box for box in voyage.bookings if box.origin == port]
        return cls(
            port, {b.id: b for b in own if not b.on_hold}, {b.id: b for b in own if b.on_hold}
        )

    @classmethod
    def of(cls, plan: Plan) -> Cargo:
        """Collect a port's boxes and marks from one of its plans."""
        return cls(
            plan.port,
            {box.id: box for box in plan.booked},
            {box.id: box for box in plan.held},
            {box.id: slot for box, slot in plan.stowed},
            set(plan.pinned),
            set(plan.loaded),
            set(plan.blocked),
            with_below(plan.placements, plan.pinned | plan.loaded),
            waited={box.id for box, _ in plan.ashore if box.origin == plan.port},
            lifted={box.id: box for box, _ in plan.stowed if box.origin != plan.port}
            | {box.id: box for box in plan.landed},
        )

    def apply(self, event: Event, stage: int) -> list[Problem]:
        """Carry out an event's actions, and return a problem for each that can't be."""
        problems = []
        # Counts fall last, so that their rows' order in a file doesn't matter.
        for action in sorted(event.actions, key=_action_order):
            for fault in self._act(action, new=event.facts is None):
                where = msg("voyage.at_stage", port=self.port, stage=stage, problem=fault)
                problems.append(Problem(where, action.source))
        return problems

    def _act(self, action: Action, new: bool) -> list[Message]:
        match action:
            case Add(boxes):
                self.booked.update((b.id, b) for b in boxes if not b.on_hold)
                self.held.update((b.id, b) for b in boxes if b.on_hold)
            case Remove():
                return self._remove(action)
            case Amend(boxes):
                for box in boxes:
                    for listed in self.booked, self.held:
                        if box.id in listed:
                            listed[box.id] = box
                            self.amended.add(box.id)
                return self._unknown(box.id for box in boxes)
            case Hold(ids):
                stuck = _transfer(ids, self.booked, self.held)
                # A hold is never refused, but a new file that repeats one may have a wrong number.
                twice = stuck if new and action.source else ()
                return self._unknown(stuck) or [msg("voyage.held_twice", id=i) for i in twice]
            case Release(ids):
                stuck = _transfer(ids, self.held, self.booked)
                return self._unknown(stuck) or [msg("voyage.not_held", id=i) for i in stuck]
            case Cancel(ids):
                unknown = self._unknown(ids)
                for name in ids:
                    self.booked.pop(name, None)
                    self.held.pop(name, None)
                return unknown
            case Pin(ids, on) | MarkLoaded(ids, on=True as on):
                if isinstance(action, Pin):
                    (self.pinned.update if on else self.pinned.difference_update)(ids)
                # A count that fell in an earlier stage may have taken a box with no number.
                return self._unmarkable(name for name in ids if not is_generated(name))
            case Block(slots, on):
                halves = [Slot(*stack, slot.tier) for slot in slots for stack in slot.stacks]
                (self.blocked.update if on else self.blocked.difference_update)(halves)
            case Move() | Swap():
                return self._unmarkable(named_ids(action))
        return []

    def _unmarkable(self, ids: Iterable[str]) -> list[Message]:
        return self._unknown(n for n in ids if n not in self.lifted and n not in self.others)

    def _unknown(self, ids: Iterable[str]) -> list[Message]:
        return [
            msg("voyage.unknown_box", id=name, port=self.port)
            for name in ids
            if name not in self.booked and name not in self.held
        ]

    def _remove(self, removal: Remove) -> list[Message]:
        matching = [box for box in self.booked.values() if removal.matches(box)]
        pool = [box for box in matching if not box.numbered and box.id not in self.leaving]
        if len(pool) < removal.count:
            return [
                msg(
                    "voyage.removes_numbered"
                    if any(box.numbered for box in matching)
                    else "voyage.removes_too_many",
                    count=removal.count,
                    what=_describe(removal),
                    destination=removal.destination,
                    booked=len(pool),
                )
            ]
        twins = Counter(_likeness(box) for box in pool)

        def removal_order(box: Box) -> tuple[int, ...]:
            slot = self.slots.get(box.id)
            height = slot.tier if slot else 0
            immovable = box.id in self.immovable, box.id in self.spared
            return *immovable, box.priority, slot is not None, -height, -twins[_likeness(box)]

        for box in sorted(pool, key=removal_order)[: removal.count]:
            if box.id in self.immovable | self.spared | self.pinned | self.loaded:
                del self.booked[box.id]
            else:
                self.leaving.add(box.id)
        return []

    def remove_counted(self, gone: Iterable[str]) -> None:
        """Take off the list the boxes that were chosen for the falling counts."""
        for name in gone:
            del self.booked[name]
        self.leaving = set()


def _action_order(action: Action) -> tuple[int, int]:
    """Rank the narrowest removal first, so that a wider one does not take its boxes."""
    if not isinstance(action, Remove):
        return 0, 0
    return 1, [action.weight_class, action.weight_kg, action.length_ft].count(None)


def _transfer(ids: Iterable[str], source: dict[str, Box], target: dict[str, Box]) -> list[str]:
    """Move boxes between two lists, and return the ids that weren't there to move."""
    stuck = [name for name in dict.fromkeys(ids) if name not in source]
    target.update((name, source.pop(name)) for name in dict.fromkeys(ids) if name not in stuck)
    return stuck


def _likeness(box: Box) -> tuple[int, int, bool]:
    return box.weight_kg, box.length_ft, box.reefer


def _describe(removal: Remove) -> Message:
    if removal.weight_class:
        return msg(f"common.{removal.weight_class}")
    if removal.weight_kg:
        return msg("voyage.of_weight", kg=removal.weight_kg)
    return msg("voyage.of_any_weight")
