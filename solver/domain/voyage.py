"""A voyage: what was booked, what happened, and the plan of each stage so far."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from solver.domain import further_lists, other_vessel, rerouting
from solver.domain.arrival import on_route, position_faults
from solver.domain.box import Box, fresh_ids
from solver.domain.calls import Flow, booked_on_calls, calls_again, event_on_calls, name_calls
from solver.domain.errors import InputError
from solver.domain.events import Add, Event, Fact, Method, Progress, events_without
from solver.domain.facts import last_report, marking_actions, standing, with_facts
from solver.domain.measures import with_slot_changes
from solver.domain.plan import CraneWork, Placement, Plan, Uncounted
from solver.domain.quay import CraneTimes
from solver.domain.stacking import in_the_way
from solver.domain.vessel import Vessel
from solver.text import msg

Rules = Literal["practical", "paper"]
Stow = Literal["auto", "blocks", "low", "compact"]
Segregation = Literal["imdg", "adn", "none"]


@dataclass(frozen=True)
class Settings:
    """How a voyage is planned: the method, the rules, and the planner's preferences."""

    method: Method = "ma-fixed"
    rules: Rules = "practical"
    seed: int = 0
    time_limit: float = 60.0  # seconds for one whole stage
    lambda1: int = 1  # SPM(t) minimises lambda1 * f1 + lambda2 * f2
    lambda2: int = 10
    stow: Stow = "auto"  # of a first plan; `Voyage.stow` says what it comes to on the ship
    segregation: Segregation = "imdg"
    # The inspection risk of a box whose list gives no figure, by what the list does say.
    risk_inspection: float = 0.6
    risk_pending: float = 0.3
    risk_foreign: float = 0.05
    restows: bool = False  # may overstow or lift through cargo, where that loads more
    crane: CraneTimes = field(default_factory=CraneTimes)

    def stow_on(self, hull: bool) -> Literal["blocks", "low", "compact"]:
        """Return the stow that applies. On a hull, "compact" means low, but for the paper."""
        if self.rules == "paper":
            return "compact"
        if self.stow == "auto":
            return "blocks" if hull else "compact"
        return "low" if hull and self.stow == "compact" else self.stow

    def risk(self, box: Box) -> float:
        """Return the chance that customs will hold a box."""
        if box.inspection_risk is not None:
            return box.inspection_risk
        if box.customs == "inspection":
            return self.risk_inspection
        if box.customs == "pending":
            return self.risk_pending
        return self.risk_foreign if box.foreign and box.customs != "released" else 0.0


class TankContent(NamedTuple):
    """The tonnes in one of the hull's tanks on a leg."""

    name: str
    content_t: float


@dataclass(frozen=True)
class Leg:
    """Limits from a port to the next one: bridges and low water."""

    port: str
    max_tiers: int | None = None
    max_cargo_kg: int | None = None
    max_draught_m: float | None = None  # this and the next need a hull
    max_air_draught_m: float | None = None
    tanks: tuple[TankContent, ...] = ()  # those that differ from the vessel's usual content


@dataclass(frozen=True)
class Guide:
    """The slots of the plans that an edit outdated, for the next first plan to follow."""

    slots: tuple[Placement, ...] = ()
    tolerance_kg: int = 0  # that they were planned for; with another they are not followed
    afresh: bool = False  # followed only if a fresh plan can't make way for later calls' facts


@dataclass(frozen=True)
class Voyage:
    """A ship, its route and bookings, the events at each call, and the plans made so far.

    It is immutable: an edit returns a copy without the plans that it outdates.
    """

    vessel: Vessel
    ports: tuple[str, ...]  # the calls; a port that is given twice becomes "Wuhan" and "Wuhan#2"
    bookings: tuple[Box, ...]
    events: tuple[Event, ...] = ()
    settings: Settings = field(default_factory=Settings)
    legs: tuple[Leg, ...] = ()
    plans: tuple[Plan, ...] = ()  # in order of port and stage
    sailed: int = 0  # this many ports, from the first, are frozen
    tolerance_kg: int = 0  # how far a box's weight may be off
    port_codes: tuple[tuple[str, str], ...] = ()  # port and UN/LOCODE, where we ship none
    aboard: tuple[Placement, ...] = ()  # the arrival condition, at the first call
    first_calls: frozenset[str] = frozenset()  # bookings whose origin "Wuhan" means "Wuhan#1"
    guide: Guide | None = None
    progress: tuple[Progress, ...] = ()  # at most one a stage
    printed: tuple[tuple[str, CraneWork], ...] = ()  # of begun calls that are to be planned again

    def __post_init__(self) -> None:
        calls, chosen = name_calls(self.ports), frozenset[str]()
        if calls_again(calls):
            bookings, chosen = booked_on_calls(calls, self.bookings, self.first_calls)
            object.__setattr__(self, "ports", calls)
            object.__setattr__(self, "bookings", bookings)
            object.__setattr__(self, "events", tuple(event_on_calls(calls, e) for e in self.events))
        object.__setattr__(self, "first_calls", chosen)
        if any(isinstance(plan.reslotted, Uncounted) for plan in self.plans):
            object.__setattr__(self, "plans", with_slot_changes(self.plans))

    def leg(self, port: str) -> Leg:
        """Return the leg that starts at a call; it has no limits unless some were set."""
        return next((leg for leg in self.legs if leg.port == port), Leg(port))

    def events_at(self, port: str) -> tuple[Event, ...]:
        """Return a call's events in order. The first starts stage 1."""
        return tuple(event for event in self.events if event.port == port)

    def plans_at(self, port: str) -> tuple[Plan, ...]:
        """Return a call's plans so far, by stage."""
        return tuple(plan for plan in self.plans if plan.port == port)

    def last_plan(self, port: str) -> Plan:
        """Return the plan that follows a call's last event, or raise InputError."""
        plans = self.plans_at(port)
        if len(plans) <= len(self.events_at(port)):
            raise InputError(msg("voyage.plan_first", port=port))
        return plans[-1]

    def before(self, plan: Plan) -> Plan | None:
        """Return the same call's previous stage, or None for its first plan."""
        return self.plans_at(plan.port)[plan.stage - 1] if plan.stage else None

    @cached_property
    def arrival(self) -> tuple[Placement, ...]:
        """The arrival condition as plans hold it, with the route's names for its calls."""
        return on_route(tuple(self.ports), self.aboard)

    def arriving(self, port: str) -> tuple[Placement, ...]:
        """Return what is aboard on reaching a call, before discharge, as far as it is planned."""
        earlier = self.ports[: self.ports.index(port)]
        return next((p.placements for p in reversed(self.plans) if p.port in earlier), self.arrival)

    def progress_at(self, port: str, stage: int) -> tuple[Fact, ...] | None:
        """Return the record of the loading at the end of a stage, if that was marked."""
        return next((p.facts for p in self.progress if p[:2] == (port, stage)), None)

    def loaded_at(self, port: str) -> frozenset[str]:
        """Return the boxes that are aboard by a call's lifts, those to be taken off included."""
        plans = self.plans_at(port)
        if len(plans) <= len(self.events_at(port)):
            return frozenset(f.id for f in standing(last_report(self, port)) if f.state == "loaded")
        last = {lift.id: lift for lift in plans[-1].work.made} if plans[-1].work else {}
        return plans[-1].loaded | {lift.id for lift in last.values() if not lift.off}

    def work_begun(self, plan: Plan) -> bool:
        """Say whether a stage has any lift marked as done, on or off."""
        return bool(plan.loaded or (plan.work and plan.work.made))

    @property
    def ship_at(self) -> str:
        """The call where the ship lies: the first that has not sailed, or a later one begun."""
        begun = (plan.port for plan in self.departures[self.sailed :] if self.work_begun(plan))
        return [self.ports[min(self.sailed, len(self.ports) - 1)], *begun][-1]

    @property
    def stow(self) -> Literal["blocks", "low", "compact"]:
        """How first plans are stowed: in blocks, low and level, or in the fewest stacks."""
        return self.settings.stow_on(hull=self.vessel.hull is not None)

    @property
    def low_stow(self) -> bool:
        """Whether first plans are low and level, rather than in the fewest stacks."""
        return self.stow != "compact"

    @property
    def stages(self) -> tuple[tuple[str, int], ...]:
        """Every port and stage that needs a plan."""
        return tuple((p, t) for p in self.ports[:-1] for t in range(len(self.events_at(p)) + 1))

    @property
    def departures(self) -> tuple[Plan, ...]:
        """Each port's latest plan: what sails."""
        return tuple({plan.port: plan for plan in self.plans}.values())

    @property
    def finished(self) -> bool:
        """Whether every stage has a plan, or one found none and so ended the voyage."""
        return len(self.plans) == len(self.stages) or not all(p.planned for p in self.plans)

    @property
    def complete(self) -> bool:
        """Whether it is finished, with every departure within limits and nothing ashore."""
        return self.finished and all(plan.complete for plan in self.departures)

    @property
    def box_ids(self) -> frozenset[str]:
        """Every id in use, those of later events included."""
        added = (b for e in self.events for a in e.actions if isinstance(a, Add) for b in a.boxes)
        return frozenset(box.id for box in (*self.bookings, *added, *(p.box for p in self.aboard)))

    def with_event(self, event: Event, stage: int | None = None) -> Voyage:
        """Insert an event as this stage of its port, by default the last."""
        stage = len(self.events_at(event.port)) + 1 if stage is None else stage
        return self._spliced(event.port, stage, 0, (event,))

    def replacing_event(self, event: Event, stage: int) -> Voyage:
        """Put an event in place of the one that starts this stage of its call."""
        return self._spliced(event.port, stage, 1, (event,))

    def without_event(self, port: str, stage: int) -> Voyage:
        """Delete an event. Earlier plans that only its facts dictated are made again."""
        voyage = self._spliced(port, stage, 1, ())
        gone = {fact.id for fact in self.events_at(port)[stage - 1].facts or ()}
        gone -= {fact.id for event in voyage.events for fact in event.facts or ()}
        open_plans = (p for p in voyage.plans if p.port not in self.ports[: self.sailed])
        dictated = any(plan.settled & gone for plan in open_plans)
        if not voyage.plans_at(port):  # its first plan has new progress to take in
            return replace(voyage.outdated(), guide=self.outdated().guide)
        return voyage.outdated() if dictated else voyage

    def with_setup(
        self, settings: Settings, legs: tuple[Leg, ...], tolerance_kg: int | None = None
    ) -> Voyage:
        """Change the settings, legs or tolerance. Facts stay; after new legs, so do most slots.

        A setting that shapes first plans has the calls that have not sailed planned afresh.
        """
        now = self.settings
        alike = replace(settings, method=now.method, lambda1=now.lambda1, lambda2=now.lambda2)
        alike = replace(alike, crane=now.crane)
        return replace(
            self.outdated(afresh=alike != now),
            settings=settings,
            legs=legs,
            tolerance_kg=self.tolerance_kg if tolerance_kg is None else tolerance_kg,
        )

    def with_arrival(self, aboard: Iterable[Placement]) -> Voyage:
        """Set the arrival condition. A box with no number gets another id if its own is in use."""
        self.require_open(self.ports[0])
        aboard, taken = tuple(aboard), replace(self, aboard=()).box_ids
        free = fresh_ids(taken | {box.id for box, _ in aboard})
        named = tuple(
            Placement(replace(b, id=next(free)) if b.id in taken and not b.numbered else b, slot)
            for b, slot in aboard
        )
        self._require_room(named)
        gone = {box.id for box, _ in self.aboard} - {box.id for box, _ in named}
        voyage = self.outdated(afresh=True)
        return replace(voyage, aboard=named, events=events_without(voyage.events, gone))

    def with_vessel(self, vessel: Vessel) -> Voyage:
        """Take the ship's corrected data, or another ship. Facts stay, and so do most slots."""
        return other_vessel.with_vessel(self, vessel)

    def with_list(self, port: str, boxes: Iterable[Box], replacing: bool = False) -> Voyage:
        """Add to a call's list, or replace it. A hold ends only where a box says "released"."""
        return further_lists.with_list(self, port, boxes, replacing)

    def stranded_by(self, route: Iterable[str]) -> dict[Flow, tuple[Box, ...]]:
        """Return, by origin and destination, the boxes that another route would not carry."""
        return rerouting.stranded(self, route)

    def with_calls(
        self, route: Iterable[str], instead: Mapping[Flow, Flow | None] | None = None
    ) -> Voyage:
        """Add, drop or reorder the calls that have not sailed.

        `instead` gives each stranded flow another origin and destination, or None to cancel it.
        """
        return rerouting.with_calls(self, route, instead or {})

    def with_plan(self, plan: Plan) -> Voyage:
        """Add the next stage's plan, and record the facts that its event settled."""
        last = plan.planned and plan.stage == len(self.events_at(plan.port))
        printed = tuple(entry for entry in self.printed if not (last and entry[0] == plan.port))
        longer = replace(self, plans=(*self.plans, plan), guide=None, printed=printed)
        return with_facts(longer, plan, anew=True)

    def outdated(self, afresh: bool = False) -> Voyage:
        """Drop the plans that have not sailed. Unless `afresh`, new ones keep near to them."""
        frozen = tuple(plan for plan in self.plans if plan.port in self.ports[: self.sailed])
        guide = self.guide or Guide()
        if len(self.plans) > len(frozen):
            first = self.plans[len(frozen)]
            own = (Placement(replace(b, origin=first.port), slot) for b, slot in first.stowed)
            guide = Guide((*own, *first.forecast), self.tolerance_kg)
        guide = replace(guide, afresh=afresh or guide.afresh)
        voyage = replace(self._keeping(len(frozen)), guide=guide)
        made = ((p, CraneWork(w.discharge, (*w.made,), len(w.made))) for p, w in voyage.printed)
        return replace(voyage, printed=tuple(made)) if afresh else voyage

    def _keeping(self, count: int) -> Voyage:
        """Drop all but the first plans. What the others record, and the crane's list, stay."""
        voyage, printed = self, dict(self.printed)
        for plan in self.plans[count:]:
            voyage = with_facts(voyage, plan)
            if plan.work and self.work_begun(plan) and plan.stage == len(self.events_at(plan.port)):
                printed[plan.port] = plan.work
        return replace(voyage, plans=self.plans[:count], printed=tuple(printed.items()))

    def require_open(self, port: str, stage: int = 0) -> None:
        """Raise InputError unless a call loads, and has not sailed."""
        if port not in self.ports[:-1]:
            raise InputError(msg("voyage.no_such_stage", port=port, stage=stage))
        if self.ports.index(port) < self.sailed:
            raise InputError(msg("voyage.sailed", port=port))

    def _require_room(self, aboard: tuple[Placement, ...]) -> None:
        """Raise InputError if new through cargo is in a slot that the first call has loaded."""
        first, arriving = self.ports[0], on_route(tuple(self.ports), aboard)
        plans, lifted = self.plans_at(first), in_the_way(arriving, first)
        loaded = [p for p in plans[-1].stowed if p.box.id in plans[-1].loaded] if plans else []
        settled = {*lifted, *(box.id for box, _ in loaded), *(plans[-1].rehandled if plans else ())}
        staying = [p for p in arriving if p.box.destination != first and p.box.id not in settled]
        if loaded and (faults := [*position_faults(self.vessel, [*loaded, *staying])]):
            raise InputError(*faults)

    def _spliced(self, port: str, stage: int, drop: int, new: tuple[Event, ...]) -> Voyage:
        """Replace `drop` events from this stage on by `new`, and drop the plans from there."""
        if not 1 <= stage <= len(self.events_at(port)) + 1 - drop:
            raise InputError(msg("voyage.no_such_stage", port=port, stage=stage))
        self.require_open(port, stage)
        # The progress since a deleted event is a fact, and passes to the stage before it.
        shift, at = len(new) - drop, self.ports.index(port)
        first = stage - (shift < 0 and self.progress_at(port, stage) is not None)
        known = self._keeping(
            sum((self.ports.index(p.port), p.stage) < (at, first) for p in self.plans)
        )
        own = known.events_at(port)
        # An event that is edited keeps its facts for as long as it marks the same boxes.
        marks = marking_actions(own[stage - 1]) if drop else ()
        new = tuple(
            replace(
                e, facts=own[stage - 1].facts if marks and marking_actions(e) == marks else None
            )
            for e in new
        )
        own = own[: stage - 1] + new + own[stage - 1 + drop :]
        events = tuple(e for p in self.ports for e in (own if p == port else known.events_at(p)))
        moved = (
            p._replace(stage=p.stage + shift) if p.port == port and p.stage >= stage else p
            for p in self.progress
        )
        waits = len(known.plans_at(port)) <= len(own)
        printed = tuple(entry for entry in known.printed if waits or entry[0] != port)
        progress = tuple({p[:2]: p for p in moved}.values())
        return replace(known, events=events, progress=progress, printed=printed)
