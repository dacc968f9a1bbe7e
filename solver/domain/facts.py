"""The record as a voyage stores it, so that it outlives the plans: each box with its slot."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from solver.domain.box import Box
from solver.domain.events import (
    Action,
    Amend,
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
    landed_by,
    named_ids,
)
from solver.domain.plan import CraneMove, CraneWork, Placement, Plan
from solver.domain.stacking import with_below

if TYPE_CHECKING:
    from solver.domain.voyage import Voyage

_PINS = ("pinned", "beneath")


def reports_lifts(event: Event) -> bool:
    """Say whether an event tells what the crane has done. Its facts then hold every lift made."""
    return any(isinstance(a, MarkLoaded | MarkTakenOff | LoadedAt) for a in event.actions)


def marking_actions(event: Event) -> tuple[Action, ...]:
    """Return the actions that pin a box or tell what the crane has done."""
    marks = Move | Swap | LoadedAt | MarkLoaded | MarkTakenOff
    return tuple(a for a in event.actions if isinstance(a, marks) or (isinstance(a, Pin) and a.on))


def loading_facts(voyage: Voyage, port: str, work: CraneWork) -> tuple[Fact, ...]:
    """Record what the ship brought to a call, and each lift that has been made there."""
    if not work.made:
        return ()
    arrived = {fact.id: fact for fact in _arrival(voyage, port)}
    return (
        *arrived.values(),
        *(Fact(name, arrived[name].slot, port, "discharged") for name in work.discharge),
        *(Fact(name, slot, port, "lifted" if off else "loaded") for name, slot, off in work.made),
    )


def lifts_in(facts: Iterable[Fact]) -> list[CraneMove]:
    """Return the lifts after the discharge that some facts record, in order."""
    lifts = (fact for fact in facts if fact.state in ("loaded", "lifted"))
    return [CraneMove(fact.id, fact.slot, fact.state == "lifted") for fact in lifts]


def standing(facts: Iterable[Fact]) -> list[Fact]:
    """Return the fact of each box that is aboard once the recorded lifts are made."""
    last = {f.id: f for f in facts if f.state in ("aboard", "discharged", "loaded", "lifted")}
    return [fact for fact in last.values() if fact.state in ("aboard", "loaded")]


def pinned_in(facts: Iterable[Fact]) -> list[Fact]:
    """Return the facts of the pinned boxes, and of those that bear them."""
    return [fact for fact in facts if fact.state in _PINS]


def with_facts(voyage: Voyage, plan: Plan, anew: bool = False) -> Voyage:
    """Record what a plan's event settled. Its lifts are recorded once, and stand from then on.

    With `anew` its pins are recorded again, as an earlier edit may have let one settle.
    """
    before = voyage.before(plan)
    if before is None or not plan.planned:
        return voyage
    at = [at for at, e in enumerate(voyage.events) if e.port == plan.port][plan.stage - 1]
    event, old = voyage.events[at], plan.edition < 3
    if event.facts is not None and not (anew or old):
        return voyage
    lifts: tuple[Fact, ...] = ()
    if reports_lifts(event):
        lifts = tuple(fact for fact in event.facts or () if fact.state not in (*_PINS, "kept"))
        if plan.work and (event.facts is None or (old and not anew)):
            # Edition 2 kept no order, and its plans may lack a loaded box that an edit had held.
            others = voyage.box_ids - {lift.id for lift in plan.work.made}
            lost = (fact for fact in lifts if fact.state == "loaded" and fact.id in others)
            lifts = (*loading_facts(voyage, plan.port, plan.work), *lost)
    facts = dict.fromkeys((*_pins(voyage, before, plan, event), *_kept(plan, event)))
    event = replace(event, facts=(*lifts, *(fact for fact in facts if fact not in lifts)))
    return replace(voyage, events=(*voyage.events[:at], event, *voyage.events[at + 1 :]))


def _arrival(voyage: Voyage, port: str) -> Iterator[Fact]:
    earlier = voyage.departures[: voyage.ports.index(port)]
    put_back = {name: other.port for other in earlier for name in other.rehandled}
    for box, slot in voyage.arriving(port):
        yield Fact(box.id, slot, put_back.get(box.id, box.origin), "aboard")


def _pins(voyage: Voyage, before: Plan, plan: Plan, event: Event) -> Iterator[Fact]:
    """Yield the slots of the pinned boxes and of all beneath them, if the event gave any."""
    pinned = {p for p in plan.placements if p.box.id in plan.pinned}
    pins = any(isinstance(action, Pin | Move | Swap) for action in marking_actions(event))
    if not pinned or (not pins and pinned <= {*before.placements}):
        return
    bearing = with_below(plan.placements, plan.pinned)
    yield from (f for f in _arrival(voyage, plan.port) if f.id in bearing - {*plan.rehandled})
    for box, slot in plan.stowed:
        if box.id in bearing:
            yield Fact(box.id, slot, plan.port, "pinned" if box.id in plan.pinned else "beneath")


def _kept(plan: Plan, event: Event) -> Iterator[Fact]:
    """Yield the boxes aboard that the event freed, and that need no lift.

    Leave to restow that a plan didn't use must not be used when it is planned again.
    """
    freed = {name for a in event.actions if isinstance(a, Restow | Amend) for name in named_ids(a)}
    to_load = {box.id for box, _ in plan.stowed} - plan.loaded
    for box, slot in plan.placements if freed else ():
        if box.id in freed and box.id not in to_load:
            yield Fact(box.id, slot, plan.port, "kept")


def in_pinned_stacks(voyage: Voyage, port: str, stage: int) -> set[str]:
    """Return the boxes whose last pin, up to a stage, was that of their whole stack."""
    actions = (action for event in voyage.events_at(port)[:stage] for action in event.actions)
    whole = {name: a.on and a.stack for a in actions if isinstance(a, Pin) for name in a.ids}
    return {name for name in whole if whole[name]}


def statements(voyage: Voyage, port: str, after: int = -1) -> list[Event]:
    """List a call's recorded events after a stage, and its progress as if that were events too."""
    events = ((at, 0, event) for at, event in enumerate(voyage.events_at(port), 1))
    progress = ((p.stage, 1, p.event) for p in voyage.progress if p.port == port)
    ordered = sorted((*events, *progress), key=lambda entry: entry[:2])
    return [event for stage, _, event in ordered if stage > after and event.facts is not None]


def last_report(voyage: Voyage, port: str) -> tuple[Fact, ...]:
    """Return a call's latest record of the loading, which is empty before the first lift."""
    reports = [event.facts or () for event in statements(voyage, port) if reports_lifts(event)]
    return reports[-1] if reports and lifts_in(reports[-1]) else ()


def later_events(voyage: Voyage, port: str, stage: int) -> list[Event]:
    """List what is on record after a stage, the nearest first.

    Of a later call's loading only the latest record counts, as it may have taken marks back.
    """
    events = statements(voyage, port, stage)
    for call in voyage.ports[voyage.ports.index(port) + 1 :]:
        if report := last_report(voyage, call):
            events.append(Event(call, (MarkLoaded(()),), facts=report))
        for event in statements(voyage, call):
            facts = pinned_in(event.facts or ()) if reports_lifts(event) else event.facts or ()
            events.append(replace(event, facts=tuple(facts)))
    return events


def carried_on_record(voyage: Voyage, port: str, stage: int) -> set[str]:
    """Return the boxes that a record after a stage has aboard, in slots not given at its call."""
    between, carried = voyage.ports[voyage.ports.index(port) :], set[str]()
    for event in later_events(voyage, port, stage):
        facts = event.facts or ()
        if event.port != port:
            carried |= {f.id for f in facts if f.state == "aboard" and f.port not in between}
        elif any(fact.state == "loaded" for fact in facts):
            carried |= {fact.id for fact in standing(facts) if fact.state == "aboard"}
    return carried


def unused_restows(voyage: Voyage, plan: Plan) -> list[Placement]:
    """List the boxes that were cleared for a restow at an open call, and that no lift handles.

    A former plan may have had them taken off, and nothing records that before the next mark.
    """
    if plan.port in voyage.ports[: voyage.sailed]:
        return []
    stages, cleared = [*voyage.plans_at(plan.port)[: plan.stage], plan], set[str]()
    events = voyage.events_at(plan.port)
    for event, (before, after) in zip(events, pairwise(stages), strict=False):
        named = {name for a in event.actions if isinstance(a, Restow) for name in a.ids}
        to_load = {box.id for box, _ in before.stowed} - before.loaded
        taken_back = named & landed_by(events[: before.stage])
        cleared = (cleared | named) - to_load - taken_back - {*after.restows}
    lifted = {lift.id for lift in plan.work.lifts if lift.off} if plan.work else set()
    cleared -= lifted | ({box.id for box, _ in plan.stowed} - plan.loaded)
    return [p for p in plan.placements if p.box.id in cleared]


def gone_on_without(voyage: Voyage, port: str, stage: int, boxes: Iterable[Box]) -> list[str]:
    """Name those of a stage's boxes that the ship lacked at a later call that has begun loading.

    A box that a later event at this call may take off the list is none of them.
    """
    later = voyage.ports[voyage.ports.index(port) + 1 :]
    if not (call := next((call for call in later if last_report(voyage, call)), None)):
        return []
    actions = [action for event in voyage.events_at(port)[stage:] for action in event.actions]
    known = {fact.id for fact in last_report(voyage, call)}.union(*map(named_ids, actions))
    counted = any(isinstance(a, Remove) for e in voyage.events_at(port) for a in e.actions)
    left_before = voyage.ports[: voyage.ports.index(call)]
    return [
        box.id
        for box in boxes
        if box.id not in known and box.destination not in left_before
        if box.numbered or not counted
    ]
