"""The key to a drawing. It lists only what the drawing shows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from dashboard.escaping import for_html
from dashboard.figures import Look
from dashboard.phrases import MARKS, STACK_CHANGES, marks, tonnes
from dashboard.widgets import ht
from solver.domain import Plan, StackChange, StackId, Voyage, by_stack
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
    changes: Mapping[StackId, StackChange] | None,
) -> str:
    """`changes` is None for a cross-section, which hides no box and has no badges."""
    boxes = [box for box, _ in plan.placements]
    bound_for = {box.destination for box in boxes}
    items = [
        chip(port, look) + for_html(port) * (port != look.names[port])
        for port in voyage.ports
        if port in bound_for
    ]
    if any(box.origin != plan.port for box in boxes):
        items.append(f'<i class="rs-chip rs-muted"></i>{ht("screen.through_cargo")}')
    stacks = () if changes is None else by_stack(plan.placements).values()
    if any(len({box.destination for box, _ in stack}) > 1 for stack in stacks):
        items.append(f"<b>+</b>{ht('screen.mixed')}")
    counts = Counter((changes or {}).values())
    for kind, (sign, name) in STACK_CHANGES.items():
        if counts[kind]:
            items.append(f'<i class="rs-badge">{sign}</i>{ht(name)} ({counts[kind]})')
    present = {mark for box in boxes for mark in marks(box, plan)}
    for mark, (letter, name) in MARKS.items():
        if mark in present or (mark == "blocked" and plan.blocked):
            items.append(f"<b>{ht(letter)}</b>{ht(name)}")
    leg = voyage.leg(plan.port)
    if leg.max_tiers is not None and changes is not None:
        items.append(f"<b>{ht('screen.leg_tiers', count=leg.max_tiers)}</b>")
    if leg.max_cargo_kg is not None and changes is not None:
        items.append(f"<b>{ht('screen.leg_cargo', weight=tonnes(leg.max_cargo_kg))}</b>")
    return f'<div class="rs-legend">{"".join(f"<span>{item}</span>" for item in items)}</div>'
