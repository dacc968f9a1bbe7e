"""What a stage may not move: through cargo, and what is or will be loaded or pinned."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from solver.domain import (
    Block,
    Box,
    Event,
    Fact,
    InputError,
    Placement,
    Plan,
    Restow,
    Slot,
    StackId,
    in_the_way,
    marked_off,
    with_above,
    with_below,
)
from solver.domain.facts import taken_off
from solver.planning.progress import as_loaded
from solver.problem import Cargo
from solver.rules import TRAITS
from solver.text import msg


class FixedBoxes(NamedTuple):
    """What a stage must leave as it is."""

    placements: tuple[Placement, ...]
    confined: Mapping[str, Slot] = {}  # pinned boxes with nothing left beneath keep their stack
    before: tuple[Placement, ...] = ()  # the last stage, with the slots that boxes were put in
    unsupported: frozenset[str] = frozenset()  # recorded as loaded on what is no longer there
    confirmed: frozenset[str] = frozenset()  # in the slots that the event's own record gives
    settled: frozenset[str] = frozenset()  # fixed, or lifted, for a later event's record
    taken_off: frozenset[str] = frozenset()  # loaded, but lifted since: any slot is a restow


class _FixedStacks:
    """The fixed boxes. Records join them one by one, as far as each box has what it stood on."""

    def __init__(self, cargo: Cargo, through: Iterable[Placement]) -> None:
        self.cargo, self.boxes = cargo, cargo.stowing
        self.fixed = {p.box.id: p for p in through if p.box.id not in cargo.lifted}
        self.cells = {(key, s.tier) for _, s in self.fixed.values() for key in s.stacks}
        self.through_tiers = dict(sorted(self.cells))  # nothing can be put beneath through cargo

    def take(self, record: Iterable[Fact], free: Collection[str] = ()) -> set[str]:
        """Fix a record's boxes, except `free` ones. Return those that are in its slots."""
        unsupported, confirmed = set[StackId](), set[str]()
        for fact in sorted(record, key=lambda fact: fact.slot.tier):
            name, slot = fact.id, fact.slot
            supported = unsupported.isdisjoint(slot.stacks)
            if supported and name not in self.fixed and name not in free and self._fits(fact):
                self.fixed[name] = Placement(self.boxes[name], slot)
                self.cells.update((key, slot.tier) for key in slot.stacks)
            if supported and name in self.fixed and self.fixed[name].slot == slot:
                confirmed.add(name)
            else:
                unsupported.update(slot.stacks)
        return confirmed

    def _fits(self, fact: Fact) -> bool:
        box, slot = self.boxes.get(fact.id), fact.slot
        # Through cargo that was free to be restowed may be on record where it arrived.
        ours = fact.port == self.cargo.port or (
            fact.state == "aboard" and fact.id in self.cargo.lifted
        )
        if box is None or not ours or box.teu != len(slot.stacks):
            return False
        beneath = {(key, slot.tier - 2) for key in slot.stacks}
        if fact.port == self.cargo.port and slot.level > 1 and beneath.isdisjoint(self.cells):
            return False  # an earlier edit has sent what it stood on elsewhere
        return box.id not in self.cargo.leaving and all(
            (key, slot.tier) not in self.cells and self.through_tiers.get(key, 0) < slot.tier
            for key in slot.stacks
        )

    def foresee(self, later: Iterable[Event], free: Collection[str] = ()) -> frozenset[str]:
        """Put boxes where later events found them, so those change no slot. Return the boxes."""
        before = set(self.fixed)
        for event in later:
            self.take(
                _aboard_at_call(event) if event.port == self.cargo.port else _arriving(event), free
            )
        return frozenset(self.fixed.keys() - before)


def _arriving(event: Event) -> list[Fact]:
    """Return what an event's record has aboard on reaching its call."""
    return [fact for fact in event.facts or () if fact.state == "aboard"]


def _aboard_at_call(event: Event) -> list[Fact]:
    """Return what an event's record has aboard at its own call, after discharge and lifting."""
    facts = event.facts or ()
    moved = {fact.id for fact in facts if fact.port == event.port}
    return [
        fact
        for fact in facts
        if fact.state != "lifted" and (fact.port == event.port or fact.id not in moved)
    ]


def lift(cargo: Cargo, placements: Collection[Placement], ids: Collection[str]) -> set[str]:
    """Take up some boxes and all above them, and return those. Through cargo joins the cargo."""
    raised = with_above(placements, ids)
    for box, _ in placements:
        if box.id in raised and box.origin != cargo.port:
            cargo.lifted[box.id] = box
    return raised


def fixed_on_arrival(
    cargo: Cargo, arriving: Collection[Placement], later: Sequence[Event]
) -> FixedBoxes:
    """Find what a call's first plan starts from. Cargo over this call's boxes is lifted."""
    through = [p for p in arriving if p.box.destination != cargo.port]
    records = (event.facts or () for event in later if event.port != cargo.port)
    put_back = {fact.id for facts in records for fact in facts if fact.port == cargo.port}
    lift(cargo, through, in_the_way(arriving, cargo.port) | put_back)
    aboard = _FixedStacks(cargo, through)
    settled = aboard.foresee(later) | (put_back & cargo.lifted.keys())
    return FixedBoxes(tuple(aboard.fixed.values()), settled=settled)


def fixed_after_event(
    plan: Plan,
    cargo: Cargo,
    event: Event,
    wanted: Mapping[str, Slot],
    later: Sequence[Event],
) -> FixedBoxes:
    """Find what stays as it is after an event. `wanted` boxes are to go to other stacks."""
    before = as_loaded(plan, cargo, event)
    record = _own_record(cargo, event)
    slots = {box.id: slot for box, slot in before} | {fact.id: fact.slot for fact in record}
    marked = (cargo.pinned | cargo.loaded) - {fact.id for fact in record}
    _take_counts_from_beneath(cargo, with_below(before, marked))

    asked = {name for a in event.actions if isinstance(a, Restow) for name in a.ids}
    put_back = {f.id for f in event.facts or () if record and f.port == plan.port}
    through = [p for p in before if p.box.origin != plan.port]
    # An edit may have left in place a box that is on the quay by now.
    in_place = {box.id for box, _ in through if box.id not in cargo.lifted} | plan.loaded
    on_quay = (marked_off(event.actions) & in_place) - {f.id for f in record if f.port == plan.port}
    freed = with_above(before, asked | on_quay)
    lift(cargo, through, freed | (put_back - cargo.lifted.keys()))
    cargo.loaded |= with_below(before, cargo.loaded & marked)
    cargo.loaded &= cargo.stowing.keys() & slots.keys()
    cargo.pinned &= cargo.stowing.keys() & (slots.keys() | wanted.keys())
    cargo.slots |= {box.id: slot for box, slot in through if box.id in cargo.lifted}
    aboard = _FixedStacks(cargo, through)
    confirmed = aboard.take(record)
    amended = {box.id for box, _ in before if _needs_new_place(box, cargo)}
    gone = {box.id for box, _ in before if box.origin == plan.port} - cargo.booked.keys()
    loose = freed | with_above(before, {*wanted, *amended, *gone})
    marked |= cargo.loaded - {fact.id for fact in record}
    bearing = with_below(before, marked - loose)
    aboard.take(Fact(b.id, slot, plan.port, "beneath") for b, slot in before if b.id in bearing)
    if event.facts is None:
        _refuse_blocks(event, aboard.fixed.values())
    settled = aboard.foresee(later, {*wanted, *cargo.pinned})
    confined = _confined(cargo, slots, {*aboard.fixed, *wanted, *freed})
    off_later = _off_later(cargo, loose - {fact.id for fact in record}, later)
    return FixedBoxes(
        tuple(aboard.fixed.values()),
        {**confined, **wanted},
        before,
        unsupported=frozenset(fact.id for fact in record if fact.id in cargo.loaded) - confirmed,
        confirmed=frozenset(confirmed),
        settled=settled,
        taken_off=frozenset(on_quay | off_later),
    )


def _off_later(cargo: Cargo, free: set[str], later: Iterable[Event]) -> set[str]:
    """Return the free, loaded boxes that the call's later marks show to have come off."""
    loaded = free & cargo.loaded

    def no_longer_loaded(mark: Event) -> set[str]:
        return loaded - {fact.id for fact in mark.facts or () if fact.state == "loaded"}

    return loaded & taken_off((e for e in later if e.port == cargo.port), no_longer_loaded)


def _take_counts_from_beneath(cargo: Cargo, marked: set[str]) -> None:
    """Name the boxes that a count took at or beneath a box that the same event marks."""
    for name in sorted(cargo.leaving & marked):
        cargo.leaving.remove(name)
        del cargo.booked[name]


def _confined(cargo: Cargo, slots: Mapping[str, Slot], decided: set[str]) -> dict[str, Slot]:
    """Return the old slots of the other pinned boxes, which can keep their stack but no tier."""
    boxes, names = cargo.stowing, sorted(cargo.pinned - decided)
    return {name: slots[name] for name in names if boxes[name].teu == len(slots[name].stacks)}


def _own_record(cargo: Cargo, event: Event) -> list[Fact]:
    """Return the event's facts on the boxes that are marked now, and on all that bears them."""
    record, stacks = [], set[StackId]()
    for fact in sorted(_aboard_at_call(event), key=lambda fact: -fact.slot.tier):
        marked = fact.port == cargo.port and (fact.id in cargo.loaded or fact.id in cargo.pinned)
        if marked or not stacks.isdisjoint(fact.slot.stacks):
            record.append(fact)
            stacks.update(fact.slot.stacks)
    under = set[StackId]()
    for fact in record:
        if fact.id in cargo.loaded or not under.isdisjoint(fact.slot.stacks):
            under.update(fact.slot.stacks)
            cargo.loaded.add(fact.id)
    return record


def _needs_new_place(old: Box, cargo: Cargo) -> bool:
    """Say whether a box was amended so that it may need another place. A weight never is."""
    if old.id not in cargo.amended or (new := cargo.booked.get(old.id)) is None:
        return False
    return any(
        getattr(old, name) != getattr(new, name)
        for name in ("destination", "length_ft", "height_mm")
    ) or any(trait(old) != trait(new) for trait in TRAITS)


def _refuse_blocks(event: Event, fixed: Iterable[Placement]) -> None:
    blocked = [s for a in event.actions if isinstance(a, Block) and a.on for s in a.slots]
    for box, slot in fixed if blocked else ():
        if any(s.tier <= slot.tier and {*s.stacks} & {*slot.stacks} for s in blocked):
            raise InputError(msg("voyage.blocks_fixed_box", id=box.id, slot=str(slot)))
