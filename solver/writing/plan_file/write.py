"""Writes plan.json."""

from __future__ import annotations

import json
import math
from dataclasses import asdict, fields
from typing import Any

from solver.checking import (
    Limit,
    cargo_moments,
    chances,
    disclaimers,
    hull_limits,
    loading_condition,
    margins,
    require_checked,
)
from solver.checking.claims import STATED_FIGURES
from solver.domain import (
    Action,
    Add,
    Amend,
    Block,
    Box,
    Cancel,
    Fact,
    Hold,
    Land,
    Leg,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Move,
    Pin,
    Plan,
    Release,
    Remove,
    Replan,
    Restow,
    Shift,
    Slot,
    Swap,
    Tidy,
    Voyage,
    balance,
    disturbed,
    in_the_way,
)
from solver.domain.plan import CraneWork
from solver.lifts import crane_time, lift_order
from solver.reading import vessel_to_dict
from solver.writing.plan_file.records import plain
from solver.writing.quay_report import advisories, calls_reached

FORMAT = 3
ACTIONS: dict[str, type[Action]] = {
    "add": Add,
    "remove": Remove,
    "amend": Amend,
    "hold": Hold,
    "release": Release,
    "pin": Pin,
    "mark-loaded": MarkLoaded,
    "block": Block,
    "move": Move,
    "swap": Swap,
    "replan": Replan,
    "tidy": Tidy,
    "cancel": Cancel,
    "loaded-at": LoadedAt,
    "restow": Restow,
    "land": Land,
    "mark-taken-off": MarkTakenOff,
}
_BALANCES = ("fore_aft", "port_starboard")
_inline = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def plan_json(voyage: Voyage, language: str = "en") -> bytes:
    """Write every stage's plan, with the bookings and events that let it be checked again."""
    require_checked(voyage)
    settings, last = voyage.settings, voyage.ports[-1]
    overstowing = in_the_way(voyage.arriving(last), last) if voyage.finished else set()
    arrives = voyage.finished and last in calls_reached(voyage)
    document = {
        "format": FORMAT,
        "vessel": vessel_to_dict(voyage.vessel),
        "ports": voyage.ports,
        "rules": settings.rules,
        "method": settings.method,
        "seed": settings.seed,
        "lambda1": settings.lambda1,
        "lambda2": settings.lambda2,
        "stow": voyage.stow if settings.stow == "auto" else settings.stow,
        "stow_by_default": settings.stow == "auto",
        "segregation": settings.segregation,
        "risk_inspection": settings.risk_inspection,
        "risk_pending": settings.risk_pending,
        "risk_foreign": settings.risk_foreign,
        "restows": settings.restows,
        "crane_times": asdict(settings.crane),
        "legs": [_leg(leg) for leg in voyage.legs],
        "sailed": voyage.sailed,
        "tolerance_kg": voyage.tolerance_kg,
        "notes": [note.text(language) for note in disclaimers(voyage)],
        "aboard": [_box(box) | slot._asdict() for box, slot in voyage.arrival],
        "stages": [_stage(voyage, plan, language) for plan in voyage.plans],
        "rehandled_at_last_call": sorted(overstowing),
        **{f"{key}_at_last_call": value for key, value in _quay(voyage, last, arrives).items()},
        "bookings": [_box(box) for box in voyage.bookings],
    }
    return (_laid_out(document) + "\n").encode()


def _stage(voyage: Voyage, plan: Plan, language: str) -> dict[str, Any]:
    event = voyage.events_at(plan.port)[plan.stage - 1] if plan.stage else None
    before, progress = voyage.before(plan), voyage.progress_at(plan.port, plan.stage)
    sails = plan.planned and plan.stage == len(voyage.events_at(plan.port))
    return {
        "port": plan.port,
        "stage": plan.stage,
        "status": plan.status,
        "seconds": round(plan.seconds, 6),
        "f1": plan.f1,
        "f2": plan.f2,
        "moved": plan.moved,
        "reslotted": plan.reslotted,
        "lbm1": plan.lbm1,
        "lbm2": plan.lbm2,
        "gap1": plan.gap1,
        "gap2": plan.gap2,
        "widened": plan.widened,
        "cause": plan.cause.text(language) if plan.cause else None,
        **_figures(voyage, plan),
        "method": event.method if event else None,
        "event": [_action(action) for action in event.actions] if event else [],
        "facts": None if not event or event.facts is None else [*map(_fact, event.facts)],
        "progress": None if progress is None else [*map(_fact, progress)],
        "boxes": [_box(box) | slot._asdict() for box, slot in plan.placements],
        "ashore": [_box(box) | {"reason": why.text(language)} for box, why in plan.ashore],
        "held": [_box(box) for box in plan.held],
        "pinned": sorted(plan.pinned),
        "loaded": sorted(plan.loaded),
        "blocked": [slot._asdict() for slot in sorted(plan.blocked)],
        "restows": plan.restows,
        "rehandled": plan.rehandled,
        "settled": sorted(plan.settled),
        "heavier_above": plan.heavier_above,
        "disturbed": [_disturbance(shift) for shift in disturbed(before, plan)] if before else [],
        "lifts": _lifts(voyage, plan) if sails else None,
        **_quay(voyage, plan.port, sails),
        "crane": _crane(plan.work) if plan.work else None,
        "edition": plan.edition,
    }


def _figures(voyage: Voyage, plan: Plan) -> dict[str, Any]:
    """Give the balance, the moments and the condition, and how they stand to their limits."""
    sides, condition = balance(voyage.vessel, plan.placements), loading_condition(voyage, plan)
    over = {margin.rule: max(0, -margin.margin_kg) for margin in margins(voyage, plan)}
    moments = cargo_moments(voyage.vessel, plan.placements)
    figures: dict[str, Any] = {
        "balance_kg": {name: getattr(sides, name) for name in _BALANCES},
        "excess_kg": {name: over.get(f"{name}_balance", 0) for name in _BALANCES},
        "moments_tm": dict(zip(("heeling", "trimming"), map(_rounded, moments), strict=True)),
    }
    if condition:
        figures["condition"] = {name: _rounded(getattr(condition, name)) for name in STATED_FIGURES}
        figures["limits"] = [_limit(limit) for limit in hull_limits(voyage, plan) if limit.limited]
    if odds := chances(voyage, plan):
        figures["chances"] = {rule: round(chance, 3) for rule, chance in odds.items()}
    return figures


def _quay(voyage: Voyage, call: str, worked: bool) -> dict[str, Any]:
    """Give the crane's work at a call and the advisories, or null for a stage that isn't worked."""
    if not worked:
        return {"quay": None, "advisories": None}
    return {
        "quay": {name: round(n, 3) for name, n in crane_time(voyage, call)._asdict().items()},
        "advisories": [_limit(advisory.limit) for advisory in advisories(voyage, call)],
    }


def _limit(limit: Limit) -> dict[str, Any]:
    figures = {name: _rounded(getattr(limit, name)) for name in ("value", "low", "high")}
    return {"rule": limit.rule, **figures, "within": limit.within}


def _rounded(value: float | None) -> float | None:
    """Round a figure for JSON, which has no infinity: an unbounded one is null."""
    return round(value, 6) + 0.0 if value is not None and math.isfinite(value) else None


def _disturbance(shift: Shift) -> dict[str, Any]:
    old, new = plain(shift.old), plain(shift.new)
    return {"id": shift.box.id, "origin": shift.box.origin, "from": old, "to": new}


def _lifts(voyage: Voyage, plan: Plan) -> list[str]:
    """List the boxes that the call puts aboard, each where it is put on for good."""
    last_first = (lift.box.id for lift in reversed(lift_order(voyage, plan)) if not lift.off)
    stowed = {box.id for box, _ in plan.stowed}
    return [name for name in reversed(dict.fromkeys(last_first)) if name in stowed]


def _crane(work: CraneWork) -> dict[str, Any]:
    lifts = [
        {"id": name, **slot._asdict(), "off": off} | ({"early": True} if n in work.early else {})
        for n, (name, slot, off) in enumerate(work.lifts, 1)
    ]
    final = work.final_discharge
    return {
        "discharge": work.discharge,
        "lifts": lifts,
        "done": work.done,
        "final_discharge": final,
    }


def _fact(fact: Fact) -> dict[str, Any]:
    return {"id": fact.id, **fact.slot._asdict(), "port": fact.port, "state": fact.state}


def _leg(leg: Leg) -> dict[str, Any]:
    return asdict(leg) | {"tanks": plain(leg.tanks)}


def _box(box: Box) -> dict[str, Any]:
    """Give a box's ports, length and weight, and the rest only where it has something to say."""
    ports = {"origin": box.origin, "destination": box.destination}
    return {"id": box.id, **ports, "length_ft": box.length_ft, **plain(box)}


def _action(action: Action) -> dict[str, Any]:
    name = next(name for name, kind in ACTIONS.items() if type(action) is kind)
    values = {f.name: _action_field(getattr(action, f.name)) for f in fields(action) if f.compare}
    return {"action": name, **values}


def _action_field(value: object) -> object:
    if isinstance(value, Box):
        return _box(value)
    if isinstance(value, Slot):
        return value._asdict()
    return [_action_field(item) for item in value] if isinstance(value, tuple) else value


def _laid_out(value: object, indent: str = "") -> str:
    """Write JSON with one box a line, so that it can be read, searched and compared."""
    inner = indent + " "
    if isinstance(value, dict) and any(map(_is_table, value.values())):
        lines = (f"{inner}{_inline(key)}: {_laid_out(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and _is_table(value):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    return _inline(value)


def _is_table(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)
