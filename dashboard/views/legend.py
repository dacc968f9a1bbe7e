"""The key to a drawing. It lists only what the drawing shows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from dashboard.escaping import for_html
from dashboard.figures import Look
from dashboard.phrases import MARKS, STACK_CHANGES, marks
from dashboard.widgets import ht
from solver.domain import Plan, StackChange, StackId, Voyage, by_stack
from solver.text import Message
from solver.writing import ink_on


def chip(port: str, look: Look) -> str:
    colour = look.colours[port]
    style = f"background:{colour};color:{ink_on(colour)}"
    name = for_html(look.names[port])
    return f'<i class="rs-chip" style="{style}" title="{for_html(port)}">{name}</i>'


def legend(
    voyage: Voyage,
    plan: Plan,
    look: Look,
    changes: Mapping[StackId, StackChange],
    hint: Message | None = None,
) -> str:
    boxes = [box for box, _ in plan.placements]
    bound_for = {box.destination for box in boxes}
    items = [chip(port, look) + for_html(port) for port in voyage.ports if port in bound_for]
    if any(box.origin != plan.port for box in boxes):
        items.append(f'<i class="rs-chip rs-muted"></i>{ht("screen.through_cargo")}')
    if any(len({box.destination for box, _ in s}) > 1 for s in by_stack(plan.placements).values()):
        items.append(f"<b>+</b>{ht('screen.mixed')}")
    counts = Counter(changes.values())
    for kind, (sign, name) in STACK_CHANGES.items():
        if counts[kind]:
            items.append(f'<i class="rs-badge">{sign}</i>{ht(name)} ({counts[kind]})')
    present = {mark for box in boxes for mark in marks(box, plan)}
    for mark, (letter, name) in MARKS.items():
        if mark in present or (mark == "blocked" and plan.blocked):
            items.append(f"<b>{ht(letter)}</b>{ht(name)}")
    if hint:
        items.append(f"<em>{ht(hint)}</em>")
    return f'<div class="rs-legend">{"".join(f"<span>{item}</span>" for item in items)}</div>'
