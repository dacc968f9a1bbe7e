"""What a stage may not move: what is aboard, what is pinned, and what later records will find."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from solver.domain import (
    Block,
    Box,
    Event,
    Fact,
    InputError,
    LoadedAt,
    MarkLoaded,
    Move,
    Placement,
    Plan,
    Restow,
    Slot,
    StackId,
    Swap,
    Voyage,
    landed_by,
    named_ids,
    with_above,
    with_below,
)
from solver.domain.facts import in_pinned_stacks, later_events, pinned_in, standing
from solver.domain.record import Record
from solver.lifts.work import record_of
from solver.problem import Cargo
from solver.rules import TRAITS
from solver.text import msg


@dataclass(frozen=True)
class FixedBoxes:
    """What a stage must leave as it is, and the record that its plan's marks are derived from."""

    record: Record
    placements: tuple[Placement, ...]
    pins: Mapping[str, Slot]  # a pinned box that is not among the placements keeps only its stack
    settled: frozenset[str]  # fixed, or lifted, for a later record
    lids: frozenset[str]  # the boxes of pinned stacks, on which nothing may be put
    news: frozenset[str] = frozenset()  # loaded until this stage: any lift of one is its restow
    restowed: frozenset[str] = frozenset()  # those of them that the record has had lifted already

    @property
    def confined(self) -> dict[str, Slot]:
        """The pinned boxes that have lost their tier."""
        fixed = {box.id for box, _ in self.placements}
        return {name: slot for name, slot in self.pins.items() if name not in fixed}

    def allows(self, plan: Plan) -> bool:
        """Say whether a plan keeps the pins, and adds no box to a pinned stack or blocked slot."""
        slots, fixed = {box.id: s for box, s in plan.placements}, {b.id for b, _ in self.placements}
        return (
            all(slots.get(name) == slot for name, slot in self.pins.items())
            and with_above(plan.placements, self.lids) <= fixed
            and not any(_is_blocked(slots[name], plan.blocked) for name in slots.keys() - fixed)
        )

    def marking(self, plan: Plan, sailing: Collection[str]) -> Plan:
        """Say in a plan which boxes are loaded, pinned and restowed."""
        record, slots = self.record, {box.id: slot for box, slot in plan.placements}
        due_off = record.in_the_way_of(plan.placements)
        through = record.arrived.keys() & (record.handled | due_off)
        restows = (n for n in (self.news & due_off) | self.restowed if n in sailing)
        tiers = {name: slot.tier for name, slot in record.aboard.items()}
        return replace(
            plan,
            loaded=frozenset(record.loaded - due_off),
            pinned=frozenset(n for n, s in self.pins.items() if s[:2] == slots.get(n, ())[:2]),
            restows=tuple(sorted(restows, key=lambda name: (tiers.get(name, 0), name))),
            rehandled=tuple(name for name in slots if name in through),
            settled=self.settled.intersection(slots),
        )


class _FixedStacks:
    """The fixed boxes. Facts join them one by one, as far as each box has what it stood on."""

    def __init__(self, cargo: Cargo, aboard: Iterable[Placement]) -> None:
        self.cargo, self.boxes = cargo, cargo.stowing
        self.fixed = {p.box.id: p for p in aboard}
        self.tops: dict[StackId, int] = {}
        for _, slot in sorted(self.fixed.values(), key=lambda p: p.slot.tier):
            self.tops |= dict.fromkeys(slot.stacks, slot.tier)

    def take(self, facts: Iterable[Fact], free: Collection[str] = ()) -> None:
        """Fix the boxes of some facts, except `free` ones and those that stood on them."""
        unsupported = set[StackId]()
        for fact in sorted(facts, key=lambda fact: fact.slot.tier):
            name, slot = fact.id, fact.slot
            supported = unsupported.isdisjoint(slot.stacks)
            if supported and name not in self.fixed and name not in free and self._fits(fact):
                self.fixed[name] = Placement(self.boxes[name], slot)
                self.tops |= dict.fromkeys(slot.stacks, slot.tier)
            if not (supported and name in self.fixed and self.fixed[name].slot == slot):
                unsupported.update(slot.stacks)

    def _fits(self, fact: Fact) -> bool:
        box, slot, cargo = self.boxes.get(fact.id), fact.slot, self.cargo
        return (
            box is not None
            and box.teu == len(slot.stacks)
            and box.id not in cargo.leaving
            and (fact.port == cargo.port or box.id in cargo.lifted)
            and max(self.tops.get(key, 0) for key in slot.stacks) == slot.tier - 2
            and not _is_blocked(slot, cargo.blocked)
        )

    def foresee(self, later: Iterable[Event], record: Record, free: set[str]) -> frozenset[str]:
        """Put boxes where later records found them, so those change no slot. Return the boxes."""
        before = set(self.fixed)
        for event in later:
            facts = event.facts or ()
            if event.port != self.cargo.port:
                self.take((fact for fact in facts if fact.state == "aboard"), free)
                continue
            # A box that is to come off is on record in its slot until it has.
            aboard = standing(facts)
            self.take(aboard, free | {f.id for f in aboard if record.aboard.get(f.id) == f.slot})
            self.take(pinned_in(facts), free)
        return frozenset(self.fixed.keys() - before)


def lift(cargo: Cargo, placements: Collection[Placement], ids: Collection[str]) -> set[str]:
    """Take up some boxes and all above them, and return those. Through cargo joins the cargo."""
    raised = with_above(placements, ids)
    for box, _ in placements:
        if box.id in raised and box.origin != cargo.port:
            cargo.lifted[box.id] = box
    return raised


def fixed_on_arrival(voyage: Voyage, cargo: Cargo, record: Record) -> FixedBoxes:
    """Find what a call's first plan starts from."""
    later = later_events(voyage, cargo.port, 0)
    records = (event.facts or () for event in later if event.port != cargo.port)
    put_back = {f.id for facts in records for f in facts if f.port == cargo.port}
    put_back &= record.arrived.keys() - record.loaded
    aboard = _staying(voyage, cargo, record, put_back)
    settled = aboard.foresee(later, record, set()) | put_back
    unfounded = frozenset(lift.id for lift in record.impossible)
    placements, lids = tuple(aboard.fixed.values()), _lids(voyage, cargo, 0)
    return FixedBoxes(record, placements, {}, settled, lids, frozenset(record.loaded), unfounded)


def fixed_after_event(
    voyage: Voyage, last: Plan, cargo: Cargo, record: Record, wanted: Mapping[str, Slot]
) -> FixedBoxes:
    """Find what stays as it is at the next stage. `wanted` boxes are to go to other stacks."""
    previous = voyage.plans[-1]
    stage, was = previous.stage + 1, record_of(voyage, previous)
    event, later = voyage.events_at(last.port)[stage - 1], later_events(voyage, last.port, stage)
    new_lifts = Counter(record.lifts) - Counter(was.lifts)
    just_put = {lift.id for lift in new_lifts if not lift.off} & record.loaded
    just_put |= {action.id for action in event.actions if isinstance(action, LoadedAt)}
    for name in sorted(cargo.leaving & {*record.aboard, *with_below(last.stowed, cargo.pinned)}):
        cargo.leaving.remove(name)  # no twin can go in its place
        del cargo.booked[name]

    kept = {fact.id for fact in event.facts or () if fact.state == "kept"}
    back = _sailing_again(voyage, previous, cargo, record)
    asked = {name for a in event.actions if isinstance(a, Restow) for name in a.ids} - back - kept
    amended = {box.id for box, _ in last.placements if _needs_new_place(box, cargo)} - kept
    # What was to come off still is, as is a box whose restow is unmarked. A new mark stands.
    shifted = {name for name, _ in record.aboard.items() - was.aboard.items()}
    pending = record.in_the_way_of(last.placements) & (was.in_the_way_of(last.placements) | shifted)
    needless = {n for n in record.above(back) if not _is_blocked(record.aboard[n], cargo.blocked)}
    aboard = _staying(voyage, cargo, record, (pending - needless - just_put) | asked | amended)

    pins = _pins(last, cargo, event, aboard, with_above(last.placements, asked), wanted)
    _fix_pins(last, event, aboard, pins, {*wanted, *amended, *asked})
    cargo.pinned = set(pins)
    if event.facts is None:
        _refuse_blocks(event, aboard.fixed.values(), later)
    settled = aboard.foresee(later, record, set(pins))
    marked = {n for a in event.actions if isinstance(a, MarkLoaded) and a.on for n in a.ids}
    return FixedBoxes(
        record,
        tuple(aboard.fixed.values()),
        pins,
        settled,
        _lids(voyage, cargo, stage),
        news=previous.loaded | just_put | marked,
        restowed=_restowed(voyage, previous, event, record, {x.id for x in new_lifts if x.off}),
    )


def _staying(voyage: Voyage, cargo: Cargo, record: Record, freed: set[str]) -> _FixedStacks:
    """Fix all that is aboard, except what is freed, what doesn't sail, and all above those.

    Through cargo that may be lifted, or has been, joins the cargo.
    """
    through = {b.id: b for b, _ in voyage.arriving(cargo.port) if b.destination != cargo.port}
    boxes = cargo.booked | {name: box for name, box in through.items() if name not in cargo.landed}
    leaving = {
        n for n, s in record.aboard.items() if n not in boxes or boxes[n].teu != len(s.stacks)
    }
    loose = record.above(freed | leaving)
    lifted = loose | record.handled
    cargo.lifted = {name: box for name, box in through.items() if name in lifted}
    cargo.slots = {n: s for n, s in record.aboard.items() if n in cargo.lifted} | cargo.slots
    cargo.loaded = record.loaded & boxes.keys()
    staying = (Placement(boxes[n], s) for n, s in record.aboard.items() if n not in loose)
    return _FixedStacks(cargo, staying)


def _sailing_again(voyage: Voyage, previous: Plan, cargo: Cargo, record: Record) -> set[str]:
    """Return the boxes that were ordered off and are still aboard, now that they sail after all."""
    landed = landed_by(voyage.events_at(cargo.port)[: previous.stage]) - cargo.landed
    own = cargo.booked.keys() - {box.id for box in previous.booked}
    return (landed | own) & record.aboard.keys()


def _pins(
    last: Plan,
    cargo: Cargo,
    event: Event,
    aboard: _FixedStacks,
    freed: set[str],
    wanted: Mapping[str, Slot],
) -> dict[str, Slot]:
    """Find the slot of each pinned box. A pin gives way to a restow, and to what is aboard."""
    slots = {box.id: slot for box, slot in last.stowed}
    names = set(cargo.pinned)
    if event.facts is not None:  # planned again, it pins what it pinned at first
        names |= {n for a in event.actions if isinstance(a, Move | Swap) for n in named_ids(a)}
        names &= last.pinned | {fact.id for fact in event.facts if fact.state == "pinned"}
        slots |= {fact.id: fact.slot for fact in pinned_in(event.facts)}
    slots |= {name: placed.slot for name, placed in aboard.fixed.items()}
    boxes = aboard.boxes
    return {
        name: slots[name]
        for name in sorted((names - freed) & slots.keys() & boxes.keys())
        if boxes[name].teu == len(slots[name].stacks)
    } | {name: slot for name, slot in wanted.items() if name in boxes and name not in aboard.fixed}


def _fix_pins(
    last: Plan, event: Event, aboard: _FixedStacks, pins: Collection[str], free: set[str]
) -> None:
    """Fix each pinned box that still has all that it stood on, and those boxes with it."""
    planned = (Fact(box.id, slot, last.port, "beneath") for box, slot in last.placements)
    for facts in pinned_in(event.facts or ()), list(planned) if pins else []:
        trial = _FixedStacks(aboard.cargo, aboard.fixed.values())
        trial.take(facts, free)
        bearing = with_below(trial.fixed.values(), pins)
        aboard.take(fact for fact in facts if fact.id in bearing)
        free = free | {fact.id for fact in facts if fact.state == "pinned"}


def _restowed(
    voyage: Voyage, previous: Plan, event: Event, record: Record, taken_off: set[str]
) -> frozenset[str]:
    """Return the loaded boxes that the record has had lifted since, or can't account for."""
    corrected = {action.id for action in event.actions if isinstance(action, LoadedAt)}
    unmarks = voyage.progress_at(event.port, previous.stage + 1) is not None or any(
        isinstance(action, MarkLoaded) and not action.on for action in event.actions
    )
    moved = {
        box.id
        for box, slot in previous.stowed
        if box.id in previous.loaded - corrected
        if record.aboard.get(box.id, slot if unmarks else None) != slot
    }
    unfounded = {lift.id for lift in record.impossible if not lift.off}
    return frozenset(previous.loaded & (taken_off | with_above(previous.stowed, moved)) | unfounded)


def _lids(voyage: Voyage, cargo: Cargo, stage: int) -> frozenset[str]:
    """Return the boxes of the stacks that are pinned as a whole, here or at an earlier call."""
    earlier = voyage.departures[: voyage.ports.index(cargo.port)]
    lids = (in_pinned_stacks(voyage, plan.port, plan.stage) & plan.pinned for plan in earlier)
    return frozenset(in_pinned_stacks(voyage, cargo.port, stage) & cargo.pinned).union(*lids)


def _needs_new_place(old: Box, cargo: Cargo) -> bool:
    """Say whether a box was amended so that it may need another place. A weight never is."""
    if old.id not in cargo.amended or (new := cargo.booked.get(old.id)) is None:
        return False
    return any(
        getattr(old, name) != getattr(new, name)
        for name in ("destination", "length_ft", "height_mm")
    ) or any(trait(old) != trait(new) for trait in TRAITS)


def _is_blocked(slot: Slot, blocked: Iterable[Slot]) -> bool:
    return any(s.tier <= slot.tier and {*s.stacks} & {*slot.stacks} for s in blocked)


def _refuse_blocks(event: Event, fixed: Iterable[Placement], later: Sequence[Event]) -> None:
    """Refuse to block a slot whose box is a fact, or is on record there at a later call."""
    if blocked := [s for a in event.actions if isinstance(a, Block) and a.on for s in a.slots]:
        carried = (
            (fact.id, fact.slot)
            for other in later
            for fact in other.facts or ()
            if other.port != event.port == fact.port and fact.state == "aboard"
        )
        for name, slot in (*((box.id, slot) for box, slot in fixed), *carried):
            if _is_blocked(slot, blocked):
                raise InputError(msg("voyage.blocks_fixed_box", id=name, slot=str(slot)))
