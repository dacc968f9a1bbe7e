"""The command's tables: a row for each stage, for each call at the quay, and for each departure."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Mapping, Sequence

from solver.checking import cargo_moments, loading_condition
from solver.cli.console import Console
from solver.domain import Plan, Voyage, balance
from solver.text import Message, msg
from solver.writing.quay_report import CRANE_COLUMNS, HULL_COLUMNS, call_figures, calls_reached
from solver.writing.stage_report import Tally, tally

Cells = Mapping[str, Message | str]  # by column; one that is left out shows a dash

# By column; any other is cli.COLUMN in the catalogue. A line break makes two lines of one.
_HEADINGS = {
    **{name: msg(f"writing.{name}") for name in ("port", "stage", "status", "teu", "held")},
    **{name: msg(f"writing.{name}") for name in ("ashore", "trim_m", "list_deg", "kg_m")},
    **dict.fromkeys(("lbm1", "lbm2"), msg("cli.bound")),
    **dict.fromkeys(("gap1", "gap2"), msg("cli.gap")),
    "boxes": msg("cli.boxes_aboard"),
    "tonnes": msg("cli.cargo_t"),
    "reslotted": msg("cli.slots_changed"),
    "restows": msg("cli.restows"),
    "moved": msg("cli.boxes_moved"),
    "f1": msg("cli.stacks_used"),
    "f2": msg("cli.stacks_changed"),
    "seconds": msg("writing.seconds"),
    "widened": msg("cli.widened"),
    "leaving": msg("writing.leaving"),
    **{name: msg(f"quay.{name}") for name in (*CRANE_COLUMNS, *HULL_COLUMNS)},
}
_WORDS = ("port", "leaving", "status", "widened")  # aligned left
_PRACTICAL: tuple[str, ...] = (*Tally._fields, "restows", "moved", "f1", "f2", "seconds")
_PAPER = ("f1", "lbm1", "gap1", "f2", "lbm2", "gap2", "moved", "reslotted", "ashore", "seconds")
_CONDITION = {
    "displacement_t": ",.1f",
    "draught_fore_m": ".2f",
    "draught_aft_m": ".2f",
    "trim_m": "+z.2f",
    "list_deg": "+z.2f",
    "kg_m": ".2f",
    "max_kg_m": ".2f",
    "gm_m": ".2f",
    "air_draught_m": ".2f",
    "blind_m": ",.0f",
}
_QUAY = {"worst_list": "+z.2f", "worst_trim": "+z.2f", "bending_tm": "+z,.0f"}
_WIDENED: dict[str | None, Message | str] = {
    None: "",
    "infeasible": msg("cli.widened_infeasible"),
    "f2": msg("cli.widened_f2"),
    "tie-break": msg("cli.widened_tie_break"),
}


def stage_table(console: Console, voyage: Voyage) -> str:
    """Lay out a row for each stage: a planner's figures, or under its rules the paper's."""
    rows = [_stage(plan) for plan in voyage.plans]
    figures = _PRACTICAL
    if voyage.settings.rules == "paper":
        *first, last = _PAPER
        met = (n for n in ("held", "restows") if any(row.get(n, "0") != "0" for row in rows))
        figures = (*first, *met, last, "widened")
    return _table(console, ("port", "stage", "status", *figures), rows)


def departure_table(console: Console, voyage: Voyage, plans: Sequence[Plan]) -> str:
    """Give each loading condition or, without a hull, the weight differences and moments."""
    cells = _condition if voyage.vessel.hull else _sides
    rows = [{"leaving": plan.port, **cells(voyage, plan)} for plan in plans]
    return _table(console, [*dict.fromkeys(name for row in rows for name in row)], rows)


def quay_table(console: Console, voyage: Voyage) -> str:
    """Give the crane's work at each call and, with a hull, the worst list, trim and bending."""
    names = ("port", *CRANE_COLUMNS, *(HULL_COLUMNS if voyage.vessel.hull else ()))
    return _table(console, names, [_at_the_quay(voyage, call) for call in calls_reached(voyage)])


def _at_the_quay(voyage: Voyage, call: str) -> Cells:
    figures = call_figures(voyage, call).items()
    return {"port": call} | {name: _figure(n, _QUAY.get(name, ",.0f")) for name, n in figures}


def _stage(plan: Plan) -> Cells:
    cells: dict[str, Message | str] = {
        "port": plan.port,
        "stage": str(plan.stage),
        "status": msg(f"writing.{plan.status.replace('-', '_')}"),
        "seconds": f"{plan.seconds:.2f}",
        "widened": _WIDENED[plan.widened],
    }
    counts = tally(plan)._asdict() | {"f1": plan.f1, "lbm1": plan.lbm1, "gap1": plan.gap1}
    counts["restows"] = len({*plan.rehandled, *plan.restows})
    if plan.stage:
        counts |= {"f2": plan.f2, "lbm2": plan.lbm2, "gap2": plan.gap2, "moved": plan.moved}
    else:
        del counts["reslotted"]
    for name, value in counts.items():
        if value is not None and (plan.planned or name in ("held", "ashore")):
            form = {"tonnes": ",.1f", "gap1": ".1%", "gap2": ".1%"}.get(name, "d")
            cells[name] = format(value, form)
    return cells


def _condition(voyage: Voyage, plan: Plan) -> Cells:
    condition = loading_condition(voyage, plan)
    if condition is None:
        return {}
    return {name: _figure(getattr(condition, name), form) for name, form in _CONDITION.items()}


def _figure(value: float | None, form: str) -> str:
    if value is None:
        return "-"
    return "∞" if math.isinf(value) else format(value, form)


def _sides(voyage: Voyage, plan: Plan) -> Cells:
    sides = balance(voyage.vessel, plan.placements)
    moments = cargo_moments(voyage.vessel, plan.placements)
    return {
        "fore_aft": f"{sides.fore_aft / 1000:+z,.1f}",
        "port_starboard": f"{sides.port_starboard / 1000:+z,.1f}",
        "heeling": moments.heeling,
        "trimming": moments.trimming,
    }


def _table(console: Console, names: Sequence[str], rows: Sequence[Cells]) -> str:
    columns = []
    for name in names:
        heading = console.text(_HEADINGS.get(name) or msg(f"cli.{name}"))
        upper, _, lower = heading.rpartition("\n")
        cells = [upper, lower, *(console.text(row.get(name, "-")) for row in rows)]
        width = max(map(_width, cells))
        padded = ((cell, " " * (width - _width(cell))) for cell in cells)
        columns.append([cell + pad if name in _WORDS else pad + cell for cell, pad in padded])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def _width(text: str) -> int:
    """Count the cells that text takes in a terminal: two for a Chinese character."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
