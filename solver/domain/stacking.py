"""Which boxes stand over or under which. A long box ties its two stacks together."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from solver.domain.plan import Placement
from solver.domain.vessel import StackId


def with_above(placements: Iterable[Placement], ids: Collection[str]) -> set[str]:
    """Return those of the boxes that are aboard, and all that must be lifted to reach them."""
    return _spread(sorted(placements, key=lambda p: p.slot.tier), ids) if ids else set()


def with_below(placements: Iterable[Placement], ids: Collection[str]) -> set[str]:
    """Return those of the boxes that are aboard, and all that they stand on."""
    return _spread(sorted(placements, key=lambda p: -p.slot.tier), ids) if ids else set()


def in_the_way(placements: Collection[Placement], call: str) -> set[str]:
    """Return the through cargo that must be lifted to discharge a call's boxes."""
    leaving = {box.id for box, _ in placements if box.destination == call}
    return with_above(placements, leaving) - leaving


def boxes_to_handle(
    old: Collection[Placement], new: Collection[Placement], also: Iterable[str] = ()
) -> set[str]:
    """Return the boxes that a crane must handle to turn one stowage into another."""
    changed = {(box.id, slot) for box, slot in old} ^ {(box.id, slot) for box, slot in new}
    names = {*also, *(name for name, _ in changed)}
    return with_above(old, with_above(new, names) | names) | names


def _spread(ordered: Iterable[Placement], ids: Collection[str]) -> set[str]:
    """Return the named boxes, and each that shares a stack with one found earlier in the order."""
    names, found, reached = set(ids), set[str](), set[StackId]()
    for box, slot in ordered:
        if box.id in names or not reached.isdisjoint(slot.stacks):
            found.add(box.id)
            reached.update(slot.stacks)
    return found
