"""Writes plan.json."""

from __future__ import annotations

import json
from dataclasses import MISSING, asdict, fields
from typing import Any

from solver.checking import margins, require_checked
from solver.domain import (
    Action,
    Add,
    Amend,
    Block,
    Box,
    Hold,
    MarkLoaded,
    Move,
    Pin,
    Plan,
    Release,
    Remove,
    Replan,
    Slot,
    Swap,
    Tidy,
    Voyage,
)
from solver.reading import vessel_to_dict
from solver.writing.notices import disclaimers

FORMAT = 1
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
}
# What a box may say beyond its id, ports, length and weight; written only where it differs.
BOX_DEFAULTS = {
    field.name: field.default
    for field in fields(Box)
    if field.default is not MISSING and field.name != "length_ft"
}
_inline = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def plan_json(voyage: Voyage, language: str = "en") -> bytes:
    """Every stage's plan, with the bookings and events that let it be checked again."""
    require_checked(voyage)
    settings = voyage.settings
    document = {
        "format": FORMAT,
        "vessel": vessel_to_dict(voyage.vessel),
        "ports": voyage.ports,
        "rules": settings.rules,
        "method": settings.method,
        "seed": settings.seed,
        "lambda1": settings.lambda1,
        "lambda2": settings.lambda2,
        "legs": [asdict(leg) for leg in voyage.legs],
        "sailed": voyage.sailed,
        "tolerance_kg": voyage.tolerance_kg,
        "notes": [note.text(language) for note in disclaimers(voyage.plans)],
        "stages": [_stage(voyage, plan, language) for plan in voyage.plans],
        "bookings": [_box(box) for box in voyage.bookings],
    }
    return (_laid_out(document) + "\n").encode()


def _stage(voyage: Voyage, plan: Plan, language: str) -> dict[str, Any]:
    event = voyage.events_at(plan.port)[plan.stage - 1] if plan.stage else None
    balances = {m.rule[:-8]: m for m in margins(voyage, plan) if m.rule.endswith("_balance")}
    return {
        "port": plan.port,
        "stage": plan.stage,
        "status": plan.status,
        "seconds": round(plan.seconds, 6),
        "f1": plan.f1,
        "f2": plan.f2,
        "moved": plan.moved,
        "lbm1": plan.lbm1,
        "lbm2": plan.lbm2,
        "gap1": plan.gap1,
        "gap2": plan.gap2,
        "widened": plan.widened,
        "cause": plan.cause.text(language) if plan.cause else None,
        "balance_kg": {name: margin.value_kg for name, margin in balances.items()},
        "excess_kg": {name: max(0, -margin.margin_kg) for name, margin in balances.items()},
        "method": event.method if event else None,
        "event": [_action(action) for action in event.actions] if event else [],
        "boxes": [_box(box) | slot._asdict() for box, slot in plan.placements],
        "ashore": [_box(box) | {"reason": why.text(language)} for box, why in plan.ashore],
        "held": [_box(box) for box in plan.held],
        "pinned": sorted(plan.pinned),
        "loaded": sorted(plan.loaded),
        "blocked": [slot._asdict() for slot in sorted(plan.blocked)],
        "restows": plan.restows,
    }


def _box(box: Box) -> dict[str, Any]:
    extras = ((name, getattr(box, name)) for name in BOX_DEFAULTS)
    return {
        "id": box.id,
        "origin": box.origin,
        "destination": box.destination,
        "length_ft": box.length_ft,
        "weight_kg": box.weight_kg,
        **{name: value for name, value in extras if value != BOX_DEFAULTS[name]},
    }


def _action(action: Action) -> dict[str, Any]:
    name = next(name for name, kind in ACTIONS.items() if isinstance(action, kind))
    values = {f.name: _plain(getattr(action, f.name)) for f in fields(action) if f.compare}
    return {"action": name, **values}


def _plain(value: object) -> object:
    if isinstance(value, Box):
        return _box(value)
    if isinstance(value, Slot):
        return value._asdict()
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _laid_out(value: object, indent: str = "") -> str:
    """JSON with one box a line, so that it can be read, searched and compared."""
    inner = indent + " "
    if isinstance(value, dict) and any(map(_is_table, value.values())):
        lines = (f"{inner}{_inline(key)}: {_laid_out(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and _is_table(value):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    return _inline(value)


def _is_table(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)
