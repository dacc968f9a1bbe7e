"""Where every box is for the rest of the voyage. Calls are numbered from today's, which is 0."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from solver.domain import Box, Placement, Plan, Slot, StackId, Voyage, by_stack
from solver.problem import Start

ARRIVED = -1  # the "call" that gave through cargo the slot that it arrives in
Stops = dict[int, Slot | None]  # a box's slot from each call that puts it aboard; None for no slot


class Split(NamedTuple):
    """One restow."""

    id: str
    call: int


@dataclass(frozen=True)
class Itineraries:
    """Each box's slots, from the calls that put it aboard."""

    calls: tuple[str, ...]
    boxes: dict[str, Box]
    stops: dict[str, Stops]

    @classmethod
    def of(cls, voyage: Voyage, plan: Plan) -> Itineraries:
        """Read a plan and its forecast."""
        calls = voyage.ports[voyage.ports.index(plan.port) :]
        later = [b for b in voyage.bookings if b.origin in calls[1:] and not b.on_hold]
        today = [box for box, _ in (*plan.placements, *plan.ashore)]
        boxes = {box.id: box for box in (*later, *today)}
        stops: dict[str, Stops] = {box.id: {calls.index(box.origin): None} for box in later}
        stops |= {box.id: {0: None} for box in today if box.origin == plan.port}
        stops |= {b.id: {ARRIVED: slot} for b, slot in voyage.arriving(plan.port) if b.id in boxes}
        for box in plan.landed:
            stops[box.id][0] = None
        for box, slot in plan.stowed:
            stops[box.id][0] = slot
        for box, slot in plan.forecast:
            if box.id in stops:
                stops[box.id][calls.index(box.origin)] = slot
        return cls(calls, boxes, stops)

    def start(self, name: str) -> int:
        """Return the call that first gives a box a slot."""
        return min(self.stops[name])

    def end(self, name: str) -> int:
        """Return the call that a box leaves at; the last, if it is bound beyond the route."""
        destination = self.boxes[name].destination
        return self.calls.index(destination if destination in self.calls else self.calls[-1])

    @cached_property
    def splits(self) -> list[Split]:
        """List the restows."""
        return [Split(name, call) for name, own in self.stops.items() for call in sorted(own)[1:]]

    @cached_property
    def waiting(self) -> list[str]:
        """List the boxes that have no slot at their own port."""
        return [name for name, own in self.stops.items() if own[min(own)] is None]

    def stop(self, name: str, leg: int) -> int:
        """Return the call that gave a box the slot that it has on a leg."""
        return max(call for call in self.stops[name] if call <= leg)

    def slot(self, name: str, leg: int) -> Slot | None:
        """Return a box's slot on a leg, if it is aboard with one."""
        aboard = self.start(name) <= leg < self.end(name)
        return self.stops[name][self.stop(name, leg)] if aboard else None

    def aboard(self, leg: int) -> list[Placement]:
        """List the boxes in their slots on a leg."""
        slots = ((box, self.slot(name, leg)) for name, box in self.boxes.items())
        return [Placement(box, slot) for box, slot in slots if slot]

    def through(self, call: int) -> dict[StackId, list[Placement]]:
        """Return the stacks of the boxes that a call doesn't touch."""
        return by_stack(p for p in self.aboard(call) if self.stop(p.box.id, call) < call)

    def with_splits(self, splits: Iterable[Split]) -> Itineraries:
        """Add restows, each for now back into the slot that it came from."""
        stops = dict(self.stops)
        for name, call in splits:
            stops[name] = stops[name] | {call: self.slot(name, call)}
        return replace(self, stops=stops)

    def without(self, splits: Iterable[Split]) -> Itineraries:
        """Drop restows, so that each box stays in the slot that it had."""
        stops = dict(self.stops)
        for name, call in splits:
            stops[name] = {at: slot for at, slot in stops[name].items() if at != call}
        return replace(self, stops=stops)

    def idle_splits(self) -> list[Split]:
        """List the restows that change nothing, and those of boxes that never come aboard.

        Today's are never among the first: a plan lists only the boxes that it really lifts.
        """
        waiting = set(self.waiting)
        idle = [split for split in self.splits if split.id in waiting]
        for call in sorted({split.call for split in self.splits} - {0}):
            disturbed: set[StackId] = set()
            for box, slot in sorted(self.aboard(call - 1), key=lambda p: p.slot.tier):
                if self.slot(box.id, call) != slot or disturbed.intersection(slot.stacks):
                    disturbed.update(slot.stacks)
                elif call in self.stops[box.id]:
                    idle.append(Split(box.id, call))
        return idle

    def as_start(self, start: Start) -> Start:
        """Make the engine start from these slots, with these restows.

        Through cargo that an earlier stage lifted is sent back to the slot that it arrived in,
        unless its restow is among them.
        """
        splits: dict[str, tuple[str, ...]] = {}
        for name, call in self.splits:
            splits[name] = (*splits.get(name, ()), self.calls[call])
        forecast = tuple(
            Placement(replace(self.boxes[name], origin=self.calls[max(call, 0)]), slot)
            for name, own in self.stops.items()
            for call, slot in sorted(own.items())
            if slot and not (call == ARRIVED and 0 in own)
        )
        return replace(start, splits=splits, forecast=forecast)
