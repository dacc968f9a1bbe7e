"""What every rule looks at, and what it reports."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from solver.checking.limits import Limit, hull_limits
from solver.domain import (
    Action,
    Amend,
    Balance,
    Leg,
    Move,
    Placement,
    Plan,
    Slot,
    Stack,
    StackId,
    Swap,
    Voyage,
    balance,
    bases_mm,
    by_stack,
)
from solver.text import Message, msg

Findings = Iterator[tuple[float, Message]]  # the size of each breach, and where it is
LEVEL_MM = 50  # two tops this near in height count as level


@dataclass(frozen=True, slots=True)
class Violation:
    rule: str
    size: float  # in kilograms, metres or degrees where the rule measures; otherwise a count
    message: Message


@dataclass(frozen=True)
class Stage:
    """A plan in its voyage, with the indexes that the rules share."""

    voyage: Voyage
    plan: Plan
    previous: Plan | None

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
    def balance(self) -> Balance:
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
        """The boxes whose slots were settled before this stage: through, loaded or pinned."""
        earlier = list(self.through.values())
        if before := self.before:
            fixed = before.loaded | before.pinned
            earlier += (p for p in before.placements if p.box.id in fixed)
        slots = {name: now.slot for name, now in self.aboard.items()}
        return {box.id for box, slot in earlier if slots.get(box.id) == slot}

    def chose(self, *placements: Placement) -> bool:
        """Say whether this stage answers for any of these slots, under the rules of edition 2."""
        return self.plan.edition > 1 and any(p.box.id not in self.given for p in placements)

    @cached_property
    def through(self) -> dict[str, Placement]:
        """The cargo that arrived aboard and is bound for a later port."""
        here = self.order[self.plan.port]
        return {
            p.box.id: p
            for p in (self.previous.placements if self.previous else ())
            if p.box.origin != self.plan.port and self.leaves(p) > here
        }

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        """Those of the event that started this stage."""
        events = self.voyage.events_at(self.plan.port)
        return events[self.plan.stage - 1].actions if 0 < self.plan.stage <= len(events) else ()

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
        """Each leg with limits from here on, and the cargo aboard now that travels it."""
        end = self.voyage.sailed if self.sailed else len(self.order) - 1
        for leg in self.voyage.legs:
            at = self.order.get(leg.port, -1)
            if self.order[self.plan.port] <= at < end:
                yield leg, [p for p in self.plan.placements if self.leaves(p) > at]

    def leaves(self, placement: Placement) -> int:
        """The place of the box's destination in the route."""
        return self.order.get(placement.box.destination, -1)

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
