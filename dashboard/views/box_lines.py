"""Boxes and lifts as the lines of a narrow list."""

from __future__ import annotations

from collections.abc import Sequence

from dashboard.escaping import for_html
from dashboard.figures import Look
from dashboard.phrases import marks, size_label, tonnes
from dashboard.views.legend import chip
from dashboard.widgets import ht
from solver.domain import Box, Plan, Shift, Slot
from solver.lifts import Lift

_MOST_LINES = 600


def shift_lines(kind: str, group: Sequence[Shift], plan: Plan, look: Look) -> str:
    """List boxes with their old and new slots. A slot that is given up is struck through."""
    lines = []
    for box, old, new in group[:_MOST_LINES]:
        places = " → ".join(position(slot) for slot in (old, new) if slot)
        if kind == "withdraw" or (kind == "later" and not new):
            places = f"<s>{places}</s>"
        lines.append(f"<li>{_box(box, plan, look)}<span>{places}</span></li>")
    return _list(kind, lines, len(group))


def lift_lines(
    lifts: Sequence[Lift], plan: Plan, look: Look, most: int = _MOST_LINES, prefix: str = ""
) -> str:
    """List lifts under their numbers. All but a plain loading or discharge say what they are."""
    lines = []
    for lift in lifts[:most]:
        plain = lift.action == ("take_off" if prefix else "load")
        action = "" if plain else f"<em>{ht(f'writing.{lift.action}')}</em>"
        lines.append(
            f'<li class="{"rs-done" * lift.loaded}"><u>{prefix}{lift.number}</u>'
            f"{_box(lift.box, plan, look, action)}<span>{position(lift.slot)}</span></li>"
        )
    return _list("lifts", lines, len(lifts))


def position(slot: Slot) -> str:
    """Write bay, row and tier, set slightly apart."""
    return f"<code>{''.join(f'<i>{number:02d}</i>' for number in slot)}</code>"


def _box(box: Box, plan: Plan, look: Look, action: str = "") -> str:
    facts = f"{ht(size_label(box))} {tonnes(box.weight_kg)} t"
    return (
        f"{chip(box.destination, look)}<span>{action}<b>{for_html(box.id)}</b>"
        f" <small>{facts}</small> <strong>{look.letters(marks(box, plan))}</strong></span>"
    )


def _list(kind: str, lines: list[str], total: int) -> str:
    if more := total - len(lines):
        lines.append(f"<li><small>{ht('screen.more_lines', count=more)}</small></li>")
    return f'<ul data-kind="{kind}">{"".join(lines)}</ul>'
