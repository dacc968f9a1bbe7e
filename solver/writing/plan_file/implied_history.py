"""Supplies the bookings and events for a plan file that states none."""

from __future__ import annotations

from dataclasses import replace

from solver.domain import Add, Amend, Box, Event, Hold, Plan, Release, Voyage


def with_implied_history(voyage: Voyage) -> Voyage:
    """Take each stage's own boxes as booked, and one that drops out as held.

    That leaves the checker what the stages alone can prove: boxes listed twice, through cargo
    that vanished, moved or came from nowhere, and boxes past their port.
    """
    bookings: list[Box] = []
    events: list[Event] = []
    plans: list[Plan] = []
    known: dict[str, Box] = {}
    for plan in voyage.plans:
        sailing = {box.id: box for box in plan.booked if box.origin == plan.port}
        listed = {box.id: box for box in plan.held} | sailing
        if plan.stage == 0:
            known = {}
            bookings += (replace(box, on_hold=name not in sailing) for name, box in listed.items())
        dropped = (box for name, box in known.items() if name not in listed)
        plans.append(replace(plan, held=(*plan.held, *dropped)))
        if plan.stage:
            actions = (
                Add(tuple(box for name, box in listed.items() if name not in known)),
                Amend(tuple(box for name, box in listed.items() if known.get(name, box) != box)),
                Hold(tuple(box.id for box in plans[-1].held)),
                Release(tuple(sailing)),
            )
            events.append(Event(plan.port, actions))
        known |= listed
    named = frozenset(box.id for box in bookings)
    return replace(
        voyage,
        bookings=tuple(bookings),
        events=tuple(events),
        plans=tuple(plans),
        first_calls=named,
    )
