"""A port's cargo list, and what an event does to it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from solver.domain import (
    Action,
    Add,
    Amend,
    Block,
    Box,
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
    by_stack,
    is_generated,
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
    anchored: set[str] = field(default_factory=set)  # pinned, loaded, or beneath such a box
    leaving: set[str] = field(default_factory=set)  # taken by a count: any twin may go instead
    amended: set[str] = field(default_factory=set)

    @classmethod
    def as_booked(cls, voyage: Voyage, port: str) -> Cargo:
        own = [box for box in voyage.bookings if box.origin == port]
        return cls(
            port, {b.id: b for b in own if not b.on_hold}, {b.id: b for b in own if b.on_hold}
        )

    @classmethod
    def of(cls, plan: Plan) -> Cargo:
        return cls(
            plan.port,
            {box.id: box for box in plan.booked},
            {box.id: box for box in plan.held},
            {box.id: slot for box, slot in plan.placements if box.origin == plan.port},
            set(plan.pinned),
            set(plan.loaded),
            set(plan.blocked),
            with_beneath(plan, plan.pinned | plan.loaded),
        )

    def apply(self, event: Event, stage: int) -> list[Problem]:
        """Carry out what can be, and list what can't."""
        problems = []
        # Counts fall last, so that their rows' order in a file doesn't matter.
        for action in sorted(event.actions, key=_turn):
            for fault in self._act(action):
                where = msg("voyage.at_stage", port=self.port, stage=stage, problem=fault)
                problems.append(Problem(where, action.source))
        self.pinned &= self.booked.keys()
        self.loaded &= self.booked.keys()
        return problems

    def _act(self, action: Action) -> list[Message]:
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
                return self._unknown(stuck) or [msg("voyage.held_twice", id=i) for i in stuck]
            case Release(ids):
                stuck = _transfer(ids, self.held, self.booked)
                return self._unknown(stuck) or [msg("voyage.not_held", id=i) for i in stuck]
            case Pin(ids, on) | MarkLoaded(ids, on):
                marks = self.pinned if isinstance(action, Pin) else self.loaded
                (marks.update if on else marks.difference_update)(ids)
                # A count that fell in an earlier stage may have taken a box with no number.
                return self._unknown(name for name in ids if not is_generated(name))
            case Block(slots, on):
                halves = [Slot(*stack, slot.tier) for slot in slots for stack in slot.stacks]
                (self.blocked.update if on else self.blocked.difference_update)(halves)
            case Move(name, _):
                return self._unknown([name])
            case Swap(first, second):
                return self._unknown([first, second])
        return []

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

        def reluctance(box: Box) -> tuple[bool, int, bool, int, int]:
            slot = self.slots.get(box.id)
            height = slot.tier if slot else 0
            anchored = box.id in self.anchored
            return anchored, box.priority, slot is not None, -height, -twins[_likeness(box)]

        for box in sorted(pool, key=reluctance)[: removal.count]:
            if box.id in self.anchored or box.id in self.pinned | self.loaded:
                del self.booked[box.id]
            else:
                self.leaving.add(box.id)
        return []

    def settle(self, gone: Iterable[str]) -> None:
        """Name the boxes that the falling counts took."""
        for name in gone:
            del self.booked[name]
        self.leaving = set()


def with_beneath(plan: Plan, ids: Iterable[str]) -> set[str]:
    """These boxes, and this port's boxes that they stand on."""
    found = set(ids)
    if not found:
        return found
    stacks = by_stack(plan.placements)
    for box, slot in plan.placements:
        if box.id in found:
            for stack in slot.stacks:
                found.update(
                    below.id
                    for below, at in stacks[stack]
                    if at.tier < slot.tier and below.origin == plan.port
                )
    return found


def _turn(action: Action) -> tuple[int, int]:
    """The narrowest removal goes first, lest a wider one take its boxes."""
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
