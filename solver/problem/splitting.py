"""Cut a restowed box's journey in two: one box bound for that call, and one loaded there."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from solver.domain import Box, Placement, StackId

Splits = Mapping[str, tuple[str, ...]]  # by id, the calls that lift a box and put it back
_JOINT = "\0"  # between a box's id and a call, in the id of a later part


def part_id(name: str, call: str) -> str:
    """Name the part of a box's journey that begins where a call puts it back."""
    return f"{name}{_JOINT}{call}"


def whole_id(name: str) -> str:
    """Return the id of the box that a part belongs to."""
    return name.partition(_JOINT)[0]


class Splitter:
    """Cuts boxes' journeys at the calls that restow them. `ports` are this call and later ones."""

    def __init__(self, ports: Sequence[str], splits: Splits) -> None:
        self.ports, self.splits = ports, splits
        self.order = {port: at for at, port in enumerate(ports)}

    def parts(self, box: Box, forced: int | None = None) -> list[Box]:
        """Cut one box's journey. `forced` is the call at which it must be lifted at the latest."""
        if forced is None and box.id not in self.splits:
            return [box]
        start, end = self.order.get(box.origin, 0), self.end(box)
        cuts = {self.order.get(call, 0) for call in self.splits.get(box.id, ())}
        if forced and not any(start < at < forced for at in cuts):
            cuts.add(forced)
        calls = [self.ports[at] for at in sorted(cuts) if start < at < end]
        ends = [*calls, box.destination]
        later = (
            replace(box, id=part_id(box.id, call), origin=call, destination=to, inspection_risk=0.0)
            for call, to in zip(calls, ends[1:], strict=True)
            if call != self.ports[-1]
        )
        return [replace(box, destination=ends[0]), *later]

    def fixed_parts(self, fixed: Iterable[Placement]) -> tuple[list[Placement], list[Box]]:
        """Cut each fixed box where one beneath it leaves. Return first parts, and later ones."""
        firsts, later, soonest = [], [], dict[StackId, int]()
        for box, slot in sorted(fixed, key=lambda placement: placement.slot.tier):
            beneath = min(soonest.get(key, len(self.ports)) for key in slot.stacks)
            first, *rest = self.parts(box, beneath if beneath < self.end(box) else None)
            soonest.update(dict.fromkeys(slot.stacks, self.end(first)))
            firsts.append(Placement(first, slot))
            later += rest
        return firsts, later

    def end(self, box: Box) -> int:
        """Return the call that discharges a box; one past the last if it stays aboard."""
        return self.order.get(box.destination, len(self.ports))


def foreseen_splits(forecast: Iterable[Placement], boxes: Mapping[str, Box]) -> Splits:
    """Read from a forecast the calls at which it puts these boxes back."""
    splits: dict[str, tuple[str, ...]] = {}
    for box, _ in forecast:
        if box.id in boxes and box.origin != boxes[box.id].origin:
            splits[box.id] = (*splits.get(box.id, ()), box.origin)
    return splits
