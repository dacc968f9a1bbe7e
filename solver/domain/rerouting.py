"""Adds, drops or reorders a voyage's calls, and keeps its holds and facts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.domain.box import Box
from solver.domain.calls import Flow, call_port, name_calls, on_flow
from solver.domain.errors import InputError
from solver.domain.events import (
    Action,
    Add,
    Amend,
    Block,
    Cancel,
    Event,
    Hold,
    Progress,
    Release,
    Remove,
    without_boxes,
)
from solver.domain.facts import last_report, lifts_in
from solver.domain.measures import figures
from solver.domain.plan import Ashore, Placement, Plan
from solver.text import Message, msg

if TYPE_CHECKING:
    from solver.domain.voyage import Leg, Voyage

_LIMITS = ("max_tiers", "max_cargo_kg", "max_draught_m", "max_air_draught_m")


def stranded(voyage: Voyage, route: Iterable[str]) -> dict[Flow, tuple[Box, ...]]:
    """Group by flow the boxes that another route would not carry as they are booked."""
    order = {call: at for at, call in enumerate(name_calls(route))}
    found: dict[Flow, dict[str, Box]] = {}
    for box in _listed(voyage).values():
        if not _runs(order, box.flow):
            found.setdefault(box.flow, {})[box.id] = box
    for box, _ in voyage.arrival:
        if box.destination in voyage.ports and box.destination not in order:
            found.setdefault(box.flow, {})[box.id] = box
    return {flow: tuple(boxes.values()) for flow, boxes in found.items()}


def _listed(voyage: Voyage) -> dict[str, Box]:
    """Return each box that is booked or added, as it was last amended."""
    actions = (action for event in voyage.events for action in event.actions)
    later = (box for a in actions if isinstance(a, Add | Amend) for box in a.boxes)
    return {box.id: box for box in (*voyage.bookings, *later)}


def _runs(order: Mapping[str, int], flow: Flow) -> bool:
    """Say whether a route has both calls of a flow, the origin first."""
    return order.get(flow[0], len(order)) < order.get(flow[1], -1)


def with_calls(voyage: Voyage, route: Iterable[str], instead: Mapping[Flow, Flow | None]) -> Voyage:
    """Give the voyage another route. `instead` gives a flow other calls, or None to cancel it."""
    calls = name_calls(route)
    old = voyage.outdated()
    change = _Rerouting(old, calls, instead)
    if faults := list(change.faults()):
        raise InputError(*faults)
    bookings = change.boxes(old.bookings)
    events, progress = change.events()
    aboard = zip(old.aboard, old.arrival, strict=True)
    return replace(
        old,
        ports=calls,
        bookings=bookings,
        first_calls=frozenset(box.id for box in bookings),
        aboard=tuple(
            Placement(on_flow(box, (box.origin, change.flow(named.box)[1])), slot)
            for (box, slot), named in aboard
        ),
        events=events,
        progress=progress,
        printed=tuple(entry for entry in old.printed if entry[0] in calls[:-1]),
        legs=tuple(legs_on(old, calls)),
        plans=change.plans(),
        guide=old.guide and replace(old.guide, slots=change.forecast(old.guide.slots)),
    )


class _Rerouting:
    """One change of route, applied to each part of a voyage."""

    def __init__(
        self, voyage: Voyage, calls: tuple[str, ...], instead: Mapping[Flow, Flow | None]
    ) -> None:
        self.voyage, self.calls, self.instead = voyage, calls, instead
        # An amended box has had several flows. Its last one says what becomes of it.
        self.latest = _listed(voyage)
        self.order = {call: at for at, call in enumerate(calls)}
        self.cancelled = {n for n, b in self.latest.items() if not instead.get(b.flow, b.flow)}
        # One that the crane has handled stays on its call's record, and is cancelled there now.
        handled = {
            (lift.id, call)
            for call in calls[voyage.sailed : -1]
            for lift in lifts_in(last_report(voyage, call))
        }
        self.recalled = {n for n in self.cancelled if (n, self.latest[n].origin) in handled}
        self.cancelled -= self.recalled
        moving = (name for name, box in self.latest.items() if self.flow(box)[0] != box.origin)
        self.leaving = {*self.cancelled, *moving}  # the boxes that leave their call's list

    def faults(self) -> Iterator[Message]:
        """Name what forbids the change: calls that have sailed, and boxes it would strand."""
        voyage, calls = self.voyage, self.calls
        if calls[: voyage.sailed] != voyage.ports[: voyage.sailed] or len(calls) <= voyage.sailed:
            yield msg("voyage.sailed_calls", ports=", ".join(voyage.ports[: voyage.sailed]))
            return
        for (origin, to), boxes in stranded(voyage, calls).items():
            if self.instead.get((origin, to), (origin, to)) == (origin, to):
                yield msg("voyage.stranded", count=len(boxes), origin=origin, destination=to)
        yield from self._calls_out_of_time()
        aboard = {box.id for plan in voyage.plans for box, _ in plan.placements}
        aboard |= {box.id for box, _ in voyage.arrival}
        for port in voyage.ports[voyage.sailed :]:
            aboard |= voyage.loaded_at(port)
        everything = [*self.latest.values(), *(box for box, _ in voyage.arrival)]
        aboard -= self.recalled
        for old, new in self.instead.items():
            ends = {"origin": old[0], "destination": old[1]}
            loaded = sum(b.flow == old and b.id in aboard for b in everything)
            if loaded and (new is None or new[0] != old[0]):
                yield msg("voyage.stays_aboard", count=loaded, **ends)
            elif new and new != old and not self._is_open(old, new):
                yield msg("voyage.bad_reroute", first=new[0], last=new[1], **ends)

    def _calls_out_of_time(self) -> Iterator[Message]:
        """Name each call that would come after one where its cargo is on record as aboard."""
        for port in self.calls:
            if self.voyage.loaded_at(port):
                origins = {f.port for f in last_report(self.voyage, port) if f.state == "aboard"}
                for later in self.calls[self.order[port] + 1 :]:
                    if later in origins and later in self.voyage.ports[:-1]:
                        yield msg("voyage.called_already", port=port, earlier=later)

    def _is_open(self, old: Flow, new: Flow) -> bool:
        """Say whether the new calls are in order, and what changes lies ahead of the ship."""
        done, ahead = self.calls[: self.voyage.sailed], self.calls[self.voyage.sailed :]
        if old[1] in done or new[1] not in ahead:
            return False
        if old[0] in done or old[0] not in self.voyage.ports:
            return new[0] == old[0]
        return new[0] in ahead[: ahead.index(new[1])]

    def flow(self, box: Box) -> Flow:
        """Return a box's calls on the new route."""
        if box.id in self.recalled:
            return box.origin, self.calls[-1]
        last = self.latest.get(box.id, box).flow
        final = self.instead.get(last) or last
        own = self.instead.get(box.flow, box.flow)
        origin, to = own if own and own[0] == final[0] and _runs(self.order, own) else final
        # A port's name means its next call, and the new route may have "Wuhan#2" before "Wuhan".
        passed = () if to in self.calls[: self.voyage.sailed] else self.calls[: self.voyage.sailed]
        ahead = [c for c in self.calls[self.order.get(origin, -1) + 1 :] if c not in passed]
        return origin, next((call for call in ahead if to in (call, call_port(call))), to)

    def boxes(self, boxes: Iterable[Box]) -> tuple[Box, ...]:
        """Return the boxes with their new calls, less those that are cancelled."""
        return tuple(on_flow(b, self.flow(b)) for b in boxes if b.id not in self.cancelled)

    def placements(self, placements: Iterable[Placement]) -> tuple[Placement, ...]:
        return tuple(Placement(b, slot) for box, slot in placements for b in self.boxes([box]))

    def forecast(self, slots: Iterable[Placement]) -> tuple[Placement, ...]:
        """Keep the intended slots of the boxes whose calls stay as they are."""
        dropped = {*self.voyage.ports} - {*self.calls}
        return tuple(
            p for p in slots if p.box.flow not in self.instead and dropped.isdisjoint(p.box.flow)
        )

    def plans(self) -> tuple[Plan, ...]:
        """Restate the plans that have sailed. No box changes its slot."""
        plans: list[Plan] = []
        for plan in self.voyage.plans:
            placements = self.placements(plan.placements)
            _, f2, _ = figures(plans[-1].placements if plan.stage else None, placements)
            ashore = tuple(Ashore(b, why) for box, why in plan.ashore for b in self.boxes([box]))
            rest = replace(plan, placements=placements, ashore=ashore, held=self.boxes(plan.held))
            forecast = self.forecast(plan.forecast)
            outlook = tuple(ahead for ahead in plan.outlook if ahead.port in self.calls[:-1])
            plans.append(replace(rest, f2=f2, forecast=forecast, outlook=outlook))
        return tuple(plans)

    def events(self) -> tuple[tuple[Event, ...], tuple[Progress, ...]]:
        """Keep each call's events and progress. An action follows a box that loads elsewhere."""
        kept, followed = list[Event](), list[Event]()
        stages: dict[str, list[int]] = {call: [0] for call in self.voyage.ports}  # new, by old
        for event in self.voyage.events:
            parts: dict[str, list[Action]] = {}
            for action in event.actions:
                for call, part in self._parts(event.port, action):
                    parts.setdefault(call, []).append(part)
            own = tuple(parts.pop(event.port, ()))
            stays = own or not event.actions or event.port in self.calls[: self.voyage.sailed]
            if stays:
                kept.append(replace(event, actions=own))
            stages[event.port].append(stages[event.port][-1] + bool(stays))
            followed += (Event(call, tuple(actions)) for call, actions in parts.items())
        followed += (Event(call, (Cancel(ids),)) for call, ids in self._to_take_off().items())
        loading = self.calls[:-1]
        progress = (p._replace(stage=stages[p.port][p.stage]) for p in self.voyage.progress)
        return (
            tuple(e for call in loading for e in (*kept, *followed) if e.port == call),
            tuple({p[:2]: p for p in progress if p.port in loading}.values()),
        )

    def _to_take_off(self) -> dict[str, tuple[str, ...]]:
        """List by call the cancelled boxes that it has loaded, and still has on its list."""
        listed = dict.fromkeys(self.recalled, True)
        for action in (action for event in self.voyage.events for action in event.actions):
            if isinstance(action, Cancel):
                listed |= {name: False for name in action.ids if name in listed}
            elif isinstance(action, Add):
                listed |= {box.id: True for box in action.boxes if box.id in listed}
        calls: dict[str, tuple[str, ...]] = {}
        for name in sorted(name for name in listed if listed[name]):
            calls[self.latest[name].origin] = (*calls.get(self.latest[name].origin, ()), name)
        return calls

    def _parts(self, port: str, action: Action) -> Iterator[tuple[str, Action]]:
        """Split an action by the call that it now belongs to."""
        if isinstance(action, Add | Amend):
            boxes = self.boxes(action.boxes)
            for call in dict.fromkeys(box.origin for box in boxes):
                yield call, replace(action, boxes=tuple(b for b in boxes if b.origin == call))
        elif isinstance(action, Remove):
            flow = self.instead.get((port, action.destination), (port, action.destination))
            if flow and _runs(self.order, flow):
                yield flow[0], replace(action, destination=flow[1])
        elif isinstance(action, Hold | Release | Cancel):
            boxes = self.boxes(self.latest[name] for name in action.ids)
            for call in dict.fromkeys(box.origin for box in boxes):
                yield call, replace(action, ids=tuple(b.id for b in boxes if b.origin == call))
        elif isinstance(action, Block) and port not in self.calls[:-1]:
            later = self.voyage.ports[self.voyage.ports.index(port) :]
            yield next((call for call in later if call in self.calls), port), action
        elif rest := without_boxes(action, self.leaving):
            yield port, rest


def legs_on(voyage: Voyage, calls: Sequence[str]) -> Iterator[Leg]:
    """Give each new leg the tightest limits of the old legs that it may run along."""
    known = [_place_on_route(voyage.ports, call) for call in calls]
    for at, call in enumerate(calls[:-1]):
        start = next((old for old in reversed(known[: at + 1]) if old is not None), None)
        end = next((old for old in known[at + 1 :] if old is not None), None)
        leg = voyage.leg(call)
        if start is not None and end is not None:
            along = [voyage.leg(port) for port in voyage.ports[min(start, end) : max(start, end)]]
            for name in _LIMITS:
                if limits := [x for old in along if (x := getattr(old, name)) is not None]:
                    leg = replace(leg, **{name: min(limits)})
        if leg != type(leg)(call):
            yield leg


def _place_on_route(route: Sequence[str], call: str) -> int | None:
    """Find a call on a route, or else the last call at the same terminal, or in the same port."""
    for name in str, call_port, lambda call: call_port(call).partition("/")[0]:
        if places := [at for at, other in enumerate(route) if name(other) == name(call)]:
            return places[-1]
    return None
