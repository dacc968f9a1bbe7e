"""What every rule looks at: a stage's plan, and what happened before it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from solver.checking.limits import Limit, hull_limits
from solver.domain import (
    Action,
    Amend,
    Event,
    Fact,
    Leg,
    LoadedAt,
    Move,
    Placement,
    Plan,
    SideWeights,
    Slot,
    Stack,
    StackId,
    Swap,
    Voyage,
    balance,
    bases_mm,
    by_stack,
    landed_by,
    with_below,
)
from solver.domain.plan import CraneMove

LEVEL_MM = 50  # two tops this near in height count as level
_NO_CALL = -1  # before every call, so never one that lies ahead


@dataclass(frozen=True)
class StageToCheck:
    """A plan in its voyage, with the indexes that the rules share."""

    voyage: Voyage
    plan: Plan
    previous: Plan | None
    spares_facts: bool = True  # false judges every slot as if this stage had chosen it

    @cached_property
    def call_of(self) -> dict[str, int]:
        """Each port's place in the route."""
        return {port: at for at, port in enumerate(self.voyage.ports)}

    @cached_property
    def stacks(self) -> dict[StackId, list[Placement]]:
        """The boxes in each 20 ft stack, from the bottom up."""
        return by_stack(self.plan.placements)

    @cached_property
    def occupied(self) -> dict[tuple[StackId, int], Placement]:
        """What is in each 20 ft stack at each tier."""
        return {(key, p.slot.tier): p for key, stack in self.stacks.items() for p in stack}

    @cached_property
    def aboard(self) -> dict[str, Placement]:
        """Each box aboard, by its id."""
        return {placement.box.id: placement for placement in self.plan.placements}

    @cached_property
    def balance(self) -> SideWeights:
        """The cargo's weight differences."""
        return balance(self.voyage.vessel, self.plan.placements)

    @cached_property
    def bases(self) -> dict[str, int]:
        """The height of each box's underside, in millimetres."""
        return bases_mm(self.voyage.vessel, self.plan.placements)

    @cached_property
    def limits(self) -> dict[str, Limit]:
        """The hull's figures by rule; none without a hull, or outside its table."""
        return {limit.rule: limit for limit in hull_limits(self.voyage, self.plan)}

    @cached_property
    def given(self) -> set[str]:
        """The boxes whose slots this stage did not choose: through, loaded, pinned or recorded."""
        if not self.spares_facts:
            return set()
        plan = self.plan
        slots = {(b.id, slot) for b, slot in self.through.values() if b.id not in plan.rehandled}
        if before := self.before:
            marked = before.loaded | before.pinned | plan.loaded | plan.pinned
            fixed = with_below(before.placements, marked - self.by_hand)
            slots.update((box.id, slot) for box, slot in before.placements if box.id in fixed)
        slots.update((fact.id, fact.slot) for fact in self.recorded)
        slots.update(self.loaded_at.items())
        slots.update((lift.id, lift.slot) for lift in self.made if lift.id in plan.loaded)
        return {
            name for name, now in self.aboard.items() if (name, now.slot) in slots
        } | plan.settled

    @cached_property
    def made(self) -> list[CraneMove]:
        """The lifts that the plan has as done."""
        return self.plan.work.made if self.plan.work else []

    @cached_property
    def recorded(self) -> list[Fact]:
        """What this stage's event has on record as done at this call."""
        facts = self.event.facts if self.event else None
        return [fact for fact in facts or () if fact.port == self.plan.port]

    @cached_property
    def facts(self) -> dict[str, Fact] | None:
        """What this stage's own event has on record as put aboard here; None with no record."""
        if self.event is None or self.event.facts is None:
            return None
        placed = ("loaded", "pinned", "beneath")
        return {fact.id: fact for fact in self.recorded if fact.state in placed}

    @cached_property
    def loaded_at(self) -> dict[str, Slot]:
        """The slots that the event says boxes were put in."""
        return {a.id: Slot(*a.slot) for a in self.actions if isinstance(a, LoadedAt)}

    @cached_property
    def only_given(self) -> StageToCheck:
        """This stage with only the given boxes aboard."""
        given = tuple(p for p in self.plan.placements if p.box.id in self.given)
        return replace(self, plan=replace(self.plan, placements=given))

    def chose(self, *placements: Placement) -> bool:
        """Say whether this stage answers for any of these slots, under the rules of edition 2."""
        return self.plan.edition > 1 and any(p.box.id not in self.given for p in placements)

    @cached_property
    def chosen(self) -> list[Placement]:
        """The slots that this stage answers for under the rules that every edition has."""
        return [p for p in self.plan.placements if p.box.id not in self.given]

    @cached_property
    def arrived(self) -> tuple[Placement, ...]:
        """What was aboard on reaching this call."""
        if self.previous and not self.before:
            return self.previous.placements
        return self.voyage.arriving(self.plan.port)

    @cached_property
    def through(self) -> dict[str, Placement]:
        """The cargo that arrived aboard and is bound for a later port, in its slots then."""
        here = self.call_of[self.plan.port]
        return {p.box.id: p for p in self.arrived if self.discharge_call(p) > here}

    @cached_property
    def event(self) -> Event | None:
        """The event that started this stage."""
        events = self.voyage.events_at(self.plan.port)
        return events[self.plan.stage - 1] if 0 < self.plan.stage <= len(events) else None

    @property
    def actions(self) -> tuple[Action, ...]:
        """What the event that started this stage did."""
        return self.event.actions if self.event else ()

    @cached_property
    def ordered_off(self) -> set[str]:
        """The through cargo that the planner has had landed at this call."""
        return landed_by(self.voyage.events_at(self.plan.port)[: self.plan.stage])

    @cached_property
    def by_hand(self) -> set[str]:
        """The boxes that the event moves or swaps."""
        swapped = (i for a in self.actions if isinstance(a, Swap) for i in (a.first, a.second))
        return {*swapped, *(a.id for a in self.actions if isinstance(a, Move))}

    @cached_property
    def amended(self) -> set[str]:
        """The boxes whose details the event corrects."""
        return {box.id for a in self.actions if isinstance(a, Amend) for box in a.boxes}

    @property
    def before(self) -> Plan | None:
        """The same port's previous stage."""
        return self.previous if self.previous and self.previous.port == self.plan.port else None

    @property
    def sailed(self) -> bool:
        """Whether the ship has left this call, whose plan may then date from other limits."""
        return self.call_of[self.plan.port] < self.voyage.sailed

    @property
    def paper_rules(self) -> bool:
        """Whether the paper's rules bind this stage."""
        return self.voyage.settings.rules == "paper" and not self.sailed

    def legs_ahead(self) -> Iterator[tuple[Leg, list[Placement]]]:
        """List each leg with limits from here on, and the cargo aboard now that travels it.

        A later leg that only facts travel is left to its own departure, and to the outlook.
        """
        for leg in self.voyage.legs:
            at = self.call_of.get(leg.port, _NO_CALL)
            if self.call_of[self.plan.port] <= at < len(self.call_of) - 1:
                cargo = [p for p in self.plan.placements if self.discharge_call(p) > at]
                chosen = not self.sailed and any(p.box.id not in self.given for p in cargo)
                if leg.port == self.plan.port or chosen:
                    yield leg, cargo

    def discharge_call(self, placement: Placement) -> int:
        """Return the call at which a box leaves. Only cargo from before may go beyond the route."""
        box = placement.box
        off_route = _NO_CALL if box.origin in self.call_of else len(self.call_of)
        return self.call_of.get(box.destination, off_route)

    def is_ahead(self, port: str) -> bool:
        """Say whether the ship calls at a port after this one."""
        return self.call_of.get(port, _NO_CALL) > self.call_of[self.plan.port]

    def beneath(self, slot: Slot) -> list[Placement | None]:
        """List what a box in this slot stands on, in each of its stacks."""
        return [self.occupied.get((key, slot.tier - 2)) for key in slot.stacks]

    def stacks_of(self, slot: Slot) -> list[Stack]:
        """List the ship's stacks that a slot is in."""
        stacks = self.voyage.vessel.stacks
        return [stacks[key] for key in slot.stacks if key in stacks]

    def column(self, slot: Slot) -> StackId:
        """Return the bay pair and row, whose two stacks settle together as 40 ft boxes tie them."""
        return self.voyage.vessel.forty_bay(slot.bay) or slot.bay, slot.row
