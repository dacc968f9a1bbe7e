"""Records what an event settled, with its slots, so that solving again can't alter it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from solver.domain.box import Box
from solver.domain.events import (
    Action,
    Event,
    Fact,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Move,
    Pin,
    Remove,
    Restow,
    Swap,
    marked_off,
    named_ids,
)
from solver.domain.plan import Placement, Plan
from solver.domain.stacking import with_below

if TYPE_CHECKING:
    from solver.domain.voyage import Voyage


def marking_actions(event: Event) -> tuple[Action, ...]:
    """Return the actions that pin a box or say that it is loaded."""
    return tuple(
        action
        for action in event.actions
        if isinstance(action, Move | Swap | LoadedAt)
        or (isinstance(action, Pin | MarkLoaded) and action.on)
    )


def reports_lifts(event: Event) -> bool:
    """Say whether an event has a box put aboard. All that had to come off first is off by then."""
    return any(isinstance(action, MarkLoaded | LoadedAt) for action in marking_actions(event))


def events_with_facts(
    voyage: Voyage, plans: Iterable[Plan], anew: bool = False
) -> tuple[Event, ...]:
    """Return the voyage's events, with the facts of these plans in those that have none yet.

    With `anew`, an event that has facts gets them again, as an earlier edit may have moved a pin.
    """
    by_stage = {(plan.port, plan.stage): plan for plan in plans if plan.planned}
    stages = dict.fromkeys((event.port for event in voyage.events), 0)
    events = []
    for event in voyage.events:
        stages[event.port] += 1
        plan = by_stage.get((event.port, stages[event.port]))
        if plan and (anew or event.facts is None):
            lasting = {(fact.id, fact.port): fact for fact in _lasting(event, plan)}
            found = {(fact.id, fact.port): fact for fact in _facts(voyage, plan, event)}
            event = replace(event, facts=tuple((found | lasting).values()))
        events.append(event)
    return tuple(events)


def _lasting(event: Event, plan: Plan) -> list[Fact]:
    """Return the facts of loading that must outlast this plan, which contradicts them.

    That happens when an earlier edit holds or lifts a box that was loaded. The edit may be undone,
    and the box's slot must then still be known.
    """
    contradicted = {*plan.restows, *(box.id for box in plan.held)}
    facts = [fact for fact in event.facts or () if fact.state in ("loaded", "aboard", "lifted")]
    return (
        facts if any(fact.state == "loaded" and fact.id in contradicted for fact in facts) else []
    )


def _facts(voyage: Voyage, plan: Plan, event: Event) -> Iterator[Fact]:
    """Yield the slots that an event fixes: of loaded and pinned boxes, and all beneath them."""
    before = voyage.before(plan)
    marked = plan.loaded | plan.pinned
    begun = bool(plan.loaded or marked_off(event.actions))
    if not (marked or begun) or before is None:
        return
    marked_slots = {p for p in plan.placements if p.box.id in marked}
    # Leave to restow that the plan didn't use must not be used when it is planned again.
    may_lift = any(isinstance(action, Restow | MarkTakenOff) for action in event.actions)
    if not marking_actions(event) and not may_lift and marked_slots <= {*before.placements}:
        return
    standing = with_below(plan.placements, marked)
    lifted = {*plan.rehandled, *(box.id for box in plan.landed)}
    earlier = voyage.departures[: voyage.ports.index(plan.port)]
    put_back = {name: other.port for other in earlier for name in other.rehandled}
    for box, slot in voyage.arriving(plan.port):
        # Once loading has begun, the ship has arrived with all that was planned.
        if begun or (box.id in standing and box.id not in lifted):
            yield Fact(box.id, slot, put_back.get(box.id, box.origin), "aboard")
        if (box.id in lifted and box.id not in standing) or (
            begun and box.destination == plan.port
        ):
            yield Fact(box.id, slot, plan.port, "lifted")
    for box, slot in plan.stowed:
        if box.id in plan.loaded:
            yield Fact(box.id, slot, plan.port, "loaded")
        elif box.id in standing:
            yield Fact(box.id, slot, plan.port, "pinned" if box.id in marked else "beneath")


def later_events(voyage: Voyage, port: str, stage: int) -> list[Event]:
    """List the events after a stage that have been planned before, the nearest first."""
    later = voyage.ports[voyage.ports.index(port) + 1 :]
    events = (*voyage.events_at(port)[stage:], *(e for p in later for e in voyage.events_at(p)))
    return [event for event in events if event.facts is not None]


def carried_on_record(voyage: Voyage, port: str, stage: int) -> set[str]:
    """Return the boxes that a record after a stage has aboard, in slots not given at its call."""
    between, carried = voyage.ports[voyage.ports.index(port) :], set[str]()
    for event in later_events(voyage, port, stage):
        facts = event.facts or ()
        aboard = {fact.id for fact in facts if fact.state == "aboard" and fact.port not in between}
        if event.port != port:
            carried |= aboard
        elif reports_lifts(event):
            carried |= aboard - {fact.id for fact in facts if fact.port == port}
    return carried


def taken_off(events: Iterable[Event], implied: Callable[[Event], set[str]]) -> set[str]:
    """Follow a call's marks to the boxes that have come off. A loading `implied` some of them."""
    off = set[str]()
    for event in events:
        off |= marked_off(event.actions) | (implied(event) if reports_lifts(event) else set())
        off -= marked_off(event.actions, on=False)
    return off


def lifted_on_record(voyage: Voyage, port: str) -> set[str]:
    """Return the boxes that a call's crane is known to have handled, through cargo among them."""
    return taken_off(
        voyage.events_at(port), lambda event: {f.id for f in event.facts or () if f.port == port}
    )


def unused_restows(voyage: Voyage, plan: Plan) -> list[Placement]:
    """List the boxes that were cleared for a restow at an open call, and that no lift handles.

    A former plan may have had them taken off, and nothing records that before the next mark.
    """
    if plan.port in voyage.ports[: voyage.sailed]:
        return []
    stages, cleared = [*voyage.plans_at(plan.port)[: plan.stage], plan], set[str]()
    for event, (before, after) in zip(voyage.events_at(plan.port), pairwise(stages), strict=False):
        named = {name for a in event.actions if isinstance(a, Restow) for name in a.ids}
        to_load = {box.id for box, _ in before.stowed} - before.loaded
        cleared = ((cleared | named) - to_load) - {*after.restows}
    to_load = {box.id for box, _ in plan.stowed} - plan.loaded
    return [p for p in plan.placements if p.box.id in cleared and p.box.id not in to_load]


def gone_on_without(voyage: Voyage, port: str, stage: int, boxes: Iterable[Box]) -> list[str]:
    """Name those of a stage's boxes that the ship lacked at a later call that has begun loading.

    A box that a later event at this call may take off the list is none of them.
    """
    events = later_events(voyage, port, len(voyage.events_at(port)))
    if not (arrival := next(filter(_records_arrival, events), None)):
        return []
    actions = [action for event in voyage.events_at(port)[stage:] for action in event.actions]
    known = {fact.id for fact in arrival.facts or ()}.union(*map(named_ids, actions))
    counted = any(isinstance(a, Remove) for e in voyage.events_at(port) for a in e.actions)
    left_before = voyage.ports[: voyage.ports.index(arrival.port)]
    return [
        box.id
        for box in boxes
        if box.id not in known and box.destination not in left_before
        if box.numbered or not counted
    ]


def _records_arrival(event: Event) -> bool:
    loaded = any(fact.state == "loaded" for fact in event.facts or ())
    return loaded or bool(marked_off(event.actions))
