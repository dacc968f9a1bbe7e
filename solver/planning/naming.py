"""From kinds in slots to named boxes, so that the fewest change their slot."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.domain import Box, Placement, Slot
from solver.domain.calls import on_flow
from solver.problem import Kind, Pile, Placed, Stage, whole_id


class NamedBoxes(NamedTuple):
    """A stage's result, with each box named."""

    placements: tuple[Placement, ...]  # all that is aboard on leaving
    forecast: tuple[Placement, ...]
    ashore: list[tuple[Kind, Box]]
    gone: list[str]  # the boxes that falling counts took


def name_boxes(
    stage: Stage, placed: Sequence[Placed], was: Mapping[str, Slot], boxes: Mapping[str, Box]
) -> NamedBoxes:
    """Deal out each kind's boxes among its slots. `boxes` has each whole box, by its id."""
    slots: dict[Kind, list[Slot]] = {kind: [] for kinds in stage.kinds for kind in kinds}
    for kind, spot, level in placed:
        slots[kind].append(Slot(spot.bay, spot.row, 2 * level))
    today: list[Placement] = []
    later: list[Placement] = []
    ashore: list[tuple[Kind, Box]] = []
    gone: list[str] = []
    for kind, vacant in slots.items():
        dealt, rest = _deal(kind, vacant, was)
        (later if kind.start else today).extend(dealt)
        gone += [box.id for box in rest[: kind.leaving]]
        ashore += [(kind, box) for box in rest[kind.leaving :] if not kind.start]
    today.sort(key=lambda p: (p.box.teu, p.slot))
    aboard = (*stage.fixed, *(Placement(boxes[box.id], slot) for box, slot in today))
    sailing = {box.id for box, _ in (*aboard, *later)}
    forecast = tuple(
        Placement(on_flow(whole, (part.origin, whole.destination)), slot)
        for part, slot in later
        if (whole := boxes[whole_id(part.id)]).id in sailing
    )
    return NamedBoxes(aboard, forecast, [(kind, boxes[box.id]) for kind, box in ashore], gone)


def _deal(
    kind: Kind, vacant: list[Slot], was: Mapping[str, Slot]
) -> tuple[list[Placement], list[Box]]:
    """Give boxes their old slots, then their old stacks, and return those left: leavers first."""
    if len(kind.boxes) == len(vacant) == 1:
        return [Placement(kind.boxes[0], vacant[0])], []
    free, dealt = dict.fromkeys(vacant), []
    displaced, new = [], [box for box in kind.boxes if box.id not in was]
    for box in (box for box in kind.boxes if box.id in was):
        if (slot := was[box.id]) in free:
            del free[slot]
            dealt.append(Placement(box, slot))
        else:
            displaced.append(box)
    # A box that lost its slot is the first to leave, and else the first to get another.
    for box in sorted(displaced, key=lambda box: was[box.id].tier):
        near = next((slot for slot in free if slot[:2] == was[box.id][:2]), None)
        if near and len(displaced) > kind.leaving:
            del free[near]
            displaced.remove(box)
            dealt.append(Placement(box, near))
    queue = displaced + new
    waiting = queue[kind.leaving :]
    dealt += map(Placement, waiting, free)
    return dealt, queue[: kind.leaving] + waiting[len(free) :]


def aboard_on(piles: Iterable[Pile], leg: int) -> list[Placement]:
    """List the boxes of some piles on one leg, under made-up ids, for the checker's arithmetic."""
    boxes = (box for pile in piles for box in pile.stowed if box.kind.real and leg in box.kind.legs)
    return [
        Placement(
            replace(box.kind.box, id=str(at)), Slot(box.spot.bay, box.spot.row, 2 * box.level)
        )
        for at, box in enumerate(boxes)
    ]


def heavier_above(port: str, placements: Iterable[Placement]) -> tuple[str, ...]:
    """List this port's boxes that stand on a lighter one of their own flow and length."""
    own = {slot: box for box, slot in placements if box.origin == port}
    return tuple(
        box.id
        for slot, box in own.items()
        if (under := own.get(slot._replace(tier=slot.tier - 2)))
        and under.weight_kg < box.weight_kg
        and under.destination == box.destination
        and not (under.reefer or box.tops_stack or box.overhang)
    )
