"""A voyage: what was booked, what happened, and the plan of each stage so far."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from solver.domain.box import Box
from solver.domain.errors import InputError
from solver.domain.events import Add, Event, Method
from solver.domain.plan import Plan
from solver.domain.vessel import Vessel
from solver.text import msg

Rules = Literal["practical", "paper"]
Stow = Literal["compact", "low"]
Segregation = Literal["imdg", "none"]


@dataclass(frozen=True)
class Settings:
    method: Method = "ma-fixed"
    rules: Rules = "practical"
    seed: int = 0
    time_limit: float = 60.0  # seconds for one whole stage
    lambda1: int = 1  # SPM(t) minimises lambda1 * f1 + lambda2 * f2
    lambda2: int = 10
    stow: Stow = "compact"  # of a first plan without a hull; with one it is always low
    segregation: Segregation = "imdg"
    # The inspection risk of a box whose list gives no figure, by what the list does say.
    risk_inspection: float = 0.6
    risk_pending: float = 0.3
    risk_foreign: float = 0.05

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
class Voyage:
    """Immutable: an edit returns a copy without the plans that it outdates."""

    vessel: Vessel
    ports: tuple[str, ...]
    bookings: tuple[Box, ...]
    events: tuple[Event, ...] = ()
    settings: Settings = field(default_factory=Settings)
    legs: tuple[Leg, ...] = ()
    plans: tuple[Plan, ...] = ()  # in order of port and stage
    sailed: int = 0  # this many ports, from the first, are frozen
    tolerance_kg: int = 0  # how far a box's weight may be off
    port_codes: tuple[tuple[str, str], ...] = ()  # port and UN/LOCODE, where we ship none

    def leg(self, port: str) -> Leg:
        return next((leg for leg in self.legs if leg.port == port), Leg(port))

    def events_at(self, port: str) -> tuple[Event, ...]:
        return tuple(event for event in self.events if event.port == port)

    def plans_at(self, port: str) -> tuple[Plan, ...]:
        return tuple(plan for plan in self.plans if plan.port == port)

    def before(self, plan: Plan) -> Plan | None:
        """The same port's previous stage."""
        return self.plans_at(plan.port)[plan.stage - 1] if plan.stage else None

    @property
    def low_stow(self) -> bool:
        """Whether first plans are low and level, rather than in the fewest stacks."""
        low = self.vessel.hull is not None or self.settings.stow == "low"
        return low and self.settings.rules != "paper"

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
        """Nothing is left to plan: every stage has a plan, or the last one ended the voyage."""
        return len(self.plans) == len(self.stages) or not all(p.planned for p in self.plans)

    @property
    def complete(self) -> bool:
        """Every departure is within limits with nothing ashore."""
        return self.finished and all(plan.complete for plan in self.departures)

    @property
    def box_ids(self) -> frozenset[str]:
        """Every id in use, those of later events included."""
        added = (b for e in self.events for a in e.actions if isinstance(a, Add) for b in a.boxes)
        return frozenset(box.id for box in (*self.bookings, *added))

    def with_event(self, event: Event, stage: int | None = None) -> Voyage:
        """Insert an event as this stage of its port, by default the last."""
        stage = len(self.events_at(event.port)) + 1 if stage is None else stage
        return self._spliced(event.port, stage, 0, (event,))

    def replacing_event(self, event: Event, stage: int) -> Voyage:
        return self._spliced(event.port, stage, 1, (event,))

    def without_event(self, port: str, stage: int) -> Voyage:
        return self._spliced(port, stage, 1, ())

    def with_setup(self, settings: Settings, legs: tuple[Leg, ...]) -> Voyage:
        """Other settings and leg limits, for the ports that have not sailed."""
        frozen = tuple(plan for plan in self.plans if plan.port in self.ports[: self.sailed])
        return replace(self, settings=settings, legs=legs, plans=frozen)

    def _spliced(self, port: str, stage: int, drop: int, new: tuple[Event, ...]) -> Voyage:
        own = self.events_at(port)
        if port not in self.ports[:-1] or not 1 <= stage <= len(own) + 1 - drop:
            raise InputError(msg("voyage.no_such_stage", port=port, stage=stage))
        at = self.ports.index(port)
        if at < self.sailed:
            raise InputError(msg("voyage.sailed", port=port))
        own = own[: stage - 1] + new + own[stage - 1 + drop :]
        events = tuple(e for p in self.ports for e in (own if p == port else self.events_at(p)))
        kept = tuple(p for p in self.plans if (self.ports.index(p.port), p.stage) < (at, stage))
        return replace(self, events=events, plans=kept)
