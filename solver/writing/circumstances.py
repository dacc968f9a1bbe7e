"""What a call's sheets rest on besides its plan, and how that differs between two exports."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import NamedTuple

from solver.checking import limits_held, limits_statement
from solver.checking.statements import listed
from solver.domain import Hull, Leg, Plan, Slot, Vessel, Voyage
from solver.text import Message, msg
from solver.writing.departures import departure_from
from solver.writing.stage_report import tank_orders, tank_work_line
from solver.writing.tank_work import tank_work, tank_work_from, tanks_on_leaving

# By the field of a leg: the limit's name, and its value in words.
_LEG_LIMITS: dict[str, tuple[str, Callable[[float], Message]]] = {
    "max_draught_m": ("draught", lambda m: msg("condition.metres", value=m)),
    "max_air_draught_m": ("air_draught", lambda m: msg("condition.metres", value=m)),
    "max_tiers": ("leg_tiers", lambda count: msg("common.verbatim", text=str(count))),
    "max_cargo_kg": ("leg_weight", lambda kg: msg("writing.tonnes", t=kg / 1000)),
}
# The parts of a ship's data, by how their fields' names begin. All else is a dimension.
_SHIP_PARTS = {
    "name": ("name",),
    "stacks": (
        *("bays", "rows", "tiers", "stack_", "exceptions"),
        *("plugs", "allows_", "forty_", "holds"),
    ),
    "limits": ("max_", "min_", "fore_aft_", "port_starboard_"),
    "light_ship": ("light_",),
    "hydrostatics": ("hydrostatics", "estimated", "invented", "table_from_book"),
    "tanks": ("tanks",),
    "hull": ("hull",),
}
# Fields after so many count in a fingerprint only if one is set: printed pages keep their code.
_FIRST_FIELDS: dict[type, int] = {Vessel: 13, Hull: 25}


class Circumstances(NamedTuple):
    """All that a call's sheets tell the crew or compute from, and that its plan doesn't hold."""

    vessel: Vessel
    next_call: str
    limits: Leg  # without its tanks
    tanks: tuple[tuple[str, float], ...]
    tank_work: tuple[tuple[str, float, float], ...]
    arriving: tuple[tuple[str, Slot, str, int, str], ...]
    tolerance_kg: int
    segregation: str

    @classmethod
    def of(cls, voyage: Voyage, call: str) -> Circumstances:
        """Gather them for one call of a voyage."""
        arriving = (
            (box.id, slot, box.destination, box.weight_kg, box.dangerous)
            for box, slot in voyage.arriving(call)
        )
        return cls(
            voyage.vessel,
            voyage.ports[voyage.ports.index(call) + 1],
            replace(voyage.leg(call), tanks=()),
            tuple(tanks_on_leaving(voyage, call).items()),
            tuple((tank.name, before, after) for tank, before, after in tank_work(voyage, call)),
            tuple(sorted(arriving)),
            voyage.tolerance_kg,
            voyage.settings.segregation,
        )

    @property
    def fingerprint(self) -> str:
        """A text that is the same for equal circumstances, also once they have been stored."""
        return _flattened(self)


def _flattened(value: object) -> str:
    if is_dataclass(value):
        own = [(getattr(value, field.name), field.default) for field in fields(value)]
        first = _FIRST_FIELDS.get(type(value), len(own))
        if all(item == default for item, default in own[first:]):
            del own[first:]
        value = tuple(item for item, _ in own)
    if isinstance(value, tuple | list):
        return f"({','.join(map(_flattened, value))})"
    return f"{value:z.6f}" if isinstance(value, int | float) else str(value)


def needs_page_of_changes(old: Voyage, new: Voyage, call: str) -> bool:
    """Say whether a call's sheets differ at all between two states of a voyage."""
    was, now = (_as_printed(departure_from(voyage, call)) for voyage in (old, new))
    return was != now or Circumstances.of(old, call) != Circumstances.of(new, call)


def _as_printed(plan: Plan) -> object:
    boxes = set(plan.placements), set(plan.ashore), set(plan.held), plan.loaded
    return plan.stage, plan.within_limits, plan.cause, boxes


def outdated_topics(old: Voyage, new: Voyage, call: str) -> list[Message]:
    """Name what a call's old sheets now have wrong, apart from the order of the lifts."""
    topics = dict.fromkeys(topic for topic, _ in _differences(old, new, call))
    was, now = departure_from(old, call), departure_from(new, call)
    if _boxes(was) != _boxes(now):
        topics["boxes"] = None
    return [msg(f"printout.topic_{topic}") for topic in topics]


def _boxes(plan: Plan) -> object:
    return set(plan.placements), {box.id for box in plan.held}, {box.id for box, _ in plan.ashore}


def other_changes(old: Voyage, new: Voyage, call: str) -> list[Message]:
    """Say what differs at a call besides its own boxes, the gravest first."""
    return [words for _, words in _differences(old, new, call)]


def _differences(old: Voyage, new: Voyage, call: str) -> Iterator[tuple[str, Message]]:
    """Yield each difference in words, with its topic."""
    was, now = Circumstances.of(old, call), Circumstances.of(new, call)
    if verdict := _verdict_change(old, new, call):
        yield "verdict", verdict
    if jobs := tank_work_from(dict(was.tanks), new, call):
        yield "tanks", msg("printout.tanks_changed", jobs=tank_orders(jobs))
    elif was.tank_work != now.tank_work:
        work = tank_work_line(new, call) or msg("printout.no_tank_work")
        yield "tanks", msg("printout.tank_work_changed", work=work)
    yield from (("limits", words) for words in _limit_changes(was.limits, now.limits))
    if parts := _ship_changes(was.vessel, now.vessel):
        yield "ship", msg("printout.ship_changed", parts=listed(parts))
    if names := {name for name, *_ in set(was.arriving) ^ set(now.arriving)}:
        yield "arrival", msg("printout.arrival_changed", count=len(names))
    if was.next_call != now.next_call:
        yield "route", msg("printout.next_call_changed", old=was.next_call, new=now.next_call)
    if was.tolerance_kg != now.tolerance_kg:
        before, after = was.tolerance_kg / 1000, now.tolerance_kg / 1000
        yield "settings", msg("printout.tolerance_changed", old=before, new=after)
    if was.segregation != now.segregation:
        keys = {"imdg": "printout.segregation_on", "adn": "adn.now_checked"}
        yield "settings", msg(keys.get(now.segregation, "printout.segregation_off"))


def _verdict_change(old: Voyage, new: Voyage, call: str) -> Message | None:
    broken, statements = [], []
    for voyage in old, new:
        plan = departure_from(voyage, call)
        rules = {rule for rule, holds in limits_held(voyage, plan).items() if not holds}
        broken.append((plan.within_limits, rules))
        statements.append(limits_statement(voyage, plan))
    if broken[0] == broken[1]:
        return None
    return msg("printout.verdict_changed", old=statements[0], new=statements[1])


def _limit_changes(old: Leg, new: Leg) -> Iterator[Message]:
    for field, (rule, worded) in _LEG_LIMITS.items():
        values = getattr(old, field), getattr(new, field)
        if values[0] != values[1]:
            was, now = (msg("printout.no_limit") if v is None else worded(v) for v in values)
            yield msg("printout.limit_changed", limit=msg(f"condition.of_{rule}"), old=was, new=now)


def _ship_changes(old: Vessel, new: Vessel) -> list[Message]:
    """Name the parts of the ship's data that differ."""
    names = _differing(old, new)
    if old.hull and new.hull:
        names = [name for name in names if name != "hull"] + _differing(old.hull, new.hull)
    parts = (
        next((part for part, starts in _SHIP_PARTS.items() if name.startswith(starts)), "sizes")
        for name in names
    )
    return [msg(f"printout.ship_{part}") for part in dict.fromkeys(parts)]


def _differing(old: Vessel | Hull, new: Vessel | Hull) -> list[str]:
    return [f.name for f in fields(old) if getattr(old, f.name) != getattr(new, f.name)]
