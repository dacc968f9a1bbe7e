"""What every rule looks at, and what it reports."""

from __future__ import annotations

from collections.abc import Callable, Iterator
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
    with_below,
)
from solver.text import Message, msg

Findings = Iterator[tuple[float, Message]]  # the size of each breach, and where it is
LEVEL_MM = 50  # two tops this near in height count as level


@dataclass(frozen=True, slots=True)
class Violation:
    rule: str
    size: float  # in kilograms, metres or degrees where the rule measures; otherwise a count
    message: Message
    of_limit: bool = False  # the status "out-of-limits" owns up to it


@dataclass(frozen=True)
class Stage:
    """A plan in its voyage, with the indexes that the rules share."""

    voyage: Voyage
    plan: Plan
    previous: Plan | None
    spares_facts: bool = True  # false judges every slot as if this stage had chosen it

    @cached_property
    def order(self) -> dict[str, int]:
        return {port: at for at, port in enumerate(self.voyage.ports)}

    @cached_property
    def stacks(self) -> dict[StackId, list[Placement]]:
        return by_stack(self.plan.placements)

    @cached_property
    def cells(self) -> dict[tuple[StackId, int], Placement]:
        """What is in each 20 ft stack at each tier."""
        return {(key, p.slot.tier): p for key, stack in self.stacks.items() for p in stack}

    @cached_property
    def aboard(self) -> dict[str, Placement]:
        return {placement.box.id: placement for placement in self.plan.placements}

    @cached_property
    def balance(self) -> SideWeights:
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
        return {
            name for name, now in self.aboard.items() if (name, now.slot) in slots
        } | plan.settled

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
        return {fact.id: fact for fact in self.recorded if fact.state != "lifted"}

    @cached_property
    def loaded_at(self) -> dict[str, Slot]:
        """The slots that the event says boxes were put in."""
        return {a.id: Slot(*a.slot) for a in self.actions if isinstance(a, LoadedAt)}

    def of_facts(self, rule: Callable[[Stage], Findings]) -> list[tuple[float, Message]]:
        """Return what a rule finds with only the given boxes aboard."""
        if rule not in self._of_facts:
            given = tuple(p for p in self.plan.placements if p.box.id in self.given)
            self._of_facts[rule] = list(
                rule(replace(self, plan=replace(self.plan, placements=given)))
            )
        return self._of_facts[rule]

    @cached_property
    def _of_facts(self) -> dict[object, list[tuple[float, Message]]]:
        return {}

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
        here = self.order[self.plan.port]
        return {p.box.id: p for p in self.arrived if self.leaves(p) > here}

    @cached_property
    def event(self) -> Event | None:
        """The event that started this stage."""
        events = self.voyage.events_at(self.plan.port)
        return events[self.plan.stage - 1] if 0 < self.plan.stage <= len(events) else None

    @property
    def actions(self) -> tuple[Action, ...]:
        return self.event.actions if self.event else ()

    @cached_property
    def by_hand(self) -> set[str]:
        """The boxes that the event moves or swaps."""
        swapped = (i for a in self.actions if isinstance(a, Swap) for i in (a.first, a.second))
        return {*swapped, *(a.id for a in self.actions if isinstance(a, Move))}

    @cached_property
    def amended(self) -> set[str]:
        return {box.id for a in self.actions if isinstance(a, Amend) for box in a.boxes}

    @property
    def before(self) -> Plan | None:
        """The same port's previous stage."""
        return self.previous if self.previous and self.previous.port == self.plan.port else None

    @property
    def sailed(self) -> bool:
        """A frozen plan may date from other settings, and from other limits downriver."""
        return self.order[self.plan.port] < self.voyage.sailed

    @property
    def paper_rules(self) -> bool:
        return self.voyage.settings.rules == "paper" and not self.sailed

    def legs_ahead(self) -> Iterator[tuple[Leg, list[Placement]]]:
        """Each leg with limits from here on, and the cargo aboard now that travels it.

        A later leg that only facts travel is left to its own departure, and to the outlook.
        """
        for leg in self.voyage.legs:
            at = self.order.get(leg.port, -1)
            if self.order[self.plan.port] <= at < len(self.order) - 1:
                cargo = [p for p in self.plan.placements if self.leaves(p) > at]
                chosen = not self.sailed and any(p.box.id not in self.given for p in cargo)
                if leg.port == self.plan.port or chosen:
                    yield leg, cargo

    def leaves(self, placement: Placement) -> int:
        """The place of the box's destination in the route. Cargo from before may go beyond it."""
        box = placement.box
        return self.order.get(box.destination, -1 if box.origin in self.order else len(self.order))

    def beneath(self, slot: Slot) -> list[Placement | None]:
        """What a box in this slot stands on, in each of its stacks."""
        return [self.cells.get((key, slot.tier - 2)) for key in slot.stacks]

    def under(self, slot: Slot) -> list[Stack]:
        """The ship's stacks under a slot."""
        stacks = self.voyage.vessel.stacks
        return [stacks[key] for key in slot.stacks if key in stacks]

    def column(self, slot: Slot) -> StackId:
        """The bay pair and row: its two stacks settle together, as 40 ft boxes tie them."""
        return self.voyage.vessel.forty_bay(slot.bay) or slot.bay, slot.row


def box_at(placement: Placement) -> Message:
    return msg("checking.box_at", box=placement.box.id, slot=str(placement.slot))


def stack_at(key: StackId) -> Message:
    return msg("checking.stack_at", bay=key[0], row=key[1])
