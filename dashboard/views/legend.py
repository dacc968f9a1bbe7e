"""The key to a drawing. It lists only what the drawing shows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from typing import Literal

from dashboard.escaping import for_html
from dashboard.figures import Look
from dashboard.figures.look import awaits_loading
from dashboard.phrases import MARKS, STACK_CHANGES, marks, tonnes
from dashboard.widgets import ht
from solver.domain import Leg, Plan, StackChange, StackId, Voyage, by_stack
from solver.writing import ink_on


def chip(port: str, look: Look) -> str:
    if port not in look.names:  # the last edit has dropped that call
        return coloured_chip("–", "#d9dde2", port)
    return coloured_chip(look.names[port], look.colours[port], port)


def coloured_chip(text: str, colour: str, hint: str = "") -> str:
    style = f"background:{colour};color:{ink_on(colour)}"
    return f'<i class="rs-chip" style="{style}" title="{for_html(hint)}">{for_html(text)}</i>'


def key_line(items: Iterable[str]) -> str:
    return f'<div class="rs-legend">{"".join(f"<span>{item}</span>" for item in items)}</div>'


def legend(
    voyage: Voyage,
    plan: Plan,
    look: Look,
    drawing: Literal["deck", "side", "section"],
    changes: Mapping[StackId, StackChange] | None = None,
) -> str:
    boxes = [box for box, _ in plan.placements]
    items = _ports({box.destination for box in boxes}, look)
    if len(plan.stowed) < len(boxes):
        items.append(f'<i class="rs-chip rs-muted"></i>{ht("screen.through_cargo")}')
    if any(awaits_loading(box, plan) for box in boxes):
        sign = "▼" * (drawing == "deck")
        items.append(f'<i class="rs-chip rs-hollow">{sign}</i>{ht("screen_loading.still_to_load")}')
    if drawing == "side":
        return key_line([*items, ht("screen_condition.side_key")])
    if drawing == "deck":
        items += _stack_signs(plan, changes or {})
    present = {mark for box in boxes for mark in marks(box, plan)}
    for mark, (letter, name) in MARKS.items():
        if mark in present or (mark == "blocked" and plan.blocked):
            items.append(f"<b>{ht(letter)}</b>{ht(name)}")
    if drawing == "deck":
        items += _leg_limits(voyage.leg(plan.port))
    elif any(box.high_cube for box in boxes):
        items.append(f"<b>HC</b>{ht('screen.high_cube')}")
    return key_line(items)


def voyage_legend(voyage: Voyage, look: Look) -> str:
    bound_for = {box.destination for plan in voyage.plans for box, _ in plan.placements}
    return key_line(
        [
            *_ports(bound_for, look),
            f'<i class="rs-path rs-dotted"></i>{ht("screen_quay.key_discharge")}',
            f'<i class="rs-path"></i>{ht("screen_quay.key_loading")}',
            ht("screen_quay.key_fill"),
        ]
    )


def _ports(ports: Container[str], look: Look) -> list[str]:
    """Give each port's chip and name. A port's terminals share one entry."""
    towns: dict[str, list[str]] = {}
    for port in look.names:
        if port in ports:
            town, _, terminal = port.rpartition("/")
            name = town if terminal.upper() == look.names[port] else port
            towns.setdefault(name or port, []).append(port)
    return [
        "".join(chip(port, look) for port in own) + for_html(name) * (name != look.names[own[0]])
        for name, own in towns.items()
    ]


def _stack_signs(plan: Plan, changes: Mapping[StackId, StackChange]) -> list[str]:
    stacks, counts = by_stack(plan.placements).values(), Counter(changes.values())
    mixed = any(len({box.destination for box, _ in stack}) > 1 for stack in stacks)
    return [f"<b>+</b>{ht('screen.mixed')}"] * mixed + [
        f'<i class="rs-badge">{sign}</i>{ht(name)} ({counts[kind]})'
        for kind, (sign, name) in STACK_CHANGES.items()
        if counts[kind]
    ]


def _leg_limits(leg: Leg) -> list[str]:
    limits = []
    if leg.max_tiers is not None:
        limits.append(ht("screen.leg_tiers", count=leg.max_tiers))
    if leg.max_cargo_kg is not None:
        limits.append(ht("screen.leg_cargo", weight=tonnes(leg.max_cargo_kg)))
    if leg.max_draught_m is not None:
        limits.append(ht("screen.leg_draught", limit=leg.max_draught_m))
    if leg.max_air_draught_m is not None:
        limits.append(ht("screen.leg_bridge", limit=leg.max_air_draught_m))
    return [f"<b>{limit}</b>" for limit in limits]
