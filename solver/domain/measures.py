"""Measures of a plan: its stacks, its weight on each side, and what changed since a stage."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

from solver.domain.box import Box
from solver.domain.plan import Placement, Plan, Uncounted
from solver.domain.vessel import Slot, StackId, Vessel

StackChange = Literal["opened", "emptied", "reassigned", "contents"]


class SideWeights(NamedTuple):
    """The cargo's kilograms on each side. A 40 ft box puts half on each of its stacks."""

    fore: float
    aft: float
    port: float
    starboard: float

    @property
    def fore_aft(self) -> float:
        """How much heavier the fore half is than the aft half."""
        return self.fore - self.aft

    @property
    def port_starboard(self) -> float:
        """How much heavier the port side is than the starboard side."""
        return self.port - self.starboard


class Shift(NamedTuple):
    """A box whose slot differs between two stages; None is off the ship."""

    box: Box
    old: Slot | None
    new: Slot | None

    @property
    def kind(self) -> Literal["take-off", "load", "move", "retier"]:
        """What happens to the box. A `retier` stays in its stack, and is not counted as moved."""
        if self.new is None:
            return "take-off"
        if self.old is None:
            return "load"
        return "retier" if self.old[:2] == self.new[:2] else "move"


def by_stack(placements: Iterable[Placement]) -> dict[StackId, list[Placement]]:
    """Group placements by stack, each from the bottom up. A 40 ft box is in two."""
    stacks: dict[StackId, list[Placement]] = {}
    for placement in sorted(placements, key=lambda p: p.slot.tier):
        for stack in placement.slot.stacks:
            stacks.setdefault(stack, []).append(placement)
    return stacks


def stack_weight_kg(stack: Iterable[Placement]) -> float:
    """Sum the weight on one stack, with half of each 40 ft box."""
    return sum(box.weight_kg / box.teu for box, _ in stack)


def balance(vessel: Vessel, placements: Iterable[Placement]) -> SideWeights:
    """Sum the cargo fore, aft, to port and to starboard. A centre bay or row counts to neither."""
    lengthwise = {1: 0.0, 0: 0.0, -1: 0.0}
    across = dict(lengthwise)
    for box, slot in placements:
        for key in slot.stacks:
            if stack := vessel.stacks.get(key):
                lengthwise[stack.fore] += box.weight_kg / box.teu
                across[stack.port] += box.weight_kg / box.teu
    return SideWeights(lengthwise[1], lengthwise[-1], across[1], across[-1])


def stack_flows(placements: Iterable[Placement]) -> set[tuple[StackId, tuple[str, str]]]:
    """Pair each stack with each origin and destination that it holds: the paper's y."""
    return {(stack, box.flow) for box, slot in placements for stack in slot.stacks}


def figures(old: Iterable[Placement] | None, new: Iterable[Placement]) -> tuple[int, int, int]:
    """Count the paper's figures: stacks used (f1), stacks' flows changed (f2) and boxes moved.

    `old` is None for a port's first plan.
    """
    new = tuple(new)
    flows = stack_flows(new)
    f1 = len({stack for stack, _ in flows})
    if old is None:
        return f1, 0, 0
    old = tuple(old)
    return f1, len(flows ^ stack_flows(old)), sum(s.kind == "move" for s in shifts(old, new))


def reslotted(old: Iterable[Placement] | None, new: Iterable[Placement]) -> int:
    """Count the boxes in both stages whose bay, row or tier differs."""
    was = {box.id: slot for box, slot in old or ()}
    return sum(was.get(box.id, slot) != slot for box, slot in new)


def with_slot_changes(plans: Iterable[Plan]) -> tuple[Plan, ...]:
    """Count the slot changes of the plans that don't state them."""
    counted: list[Plan] = []
    for plan in plans:
        before = counted[-1].placements if counted and plan.stage else None
        stated = not isinstance(plan.reslotted, Uncounted)
        counted.append(
            plan if stated else replace(plan, reslotted=reslotted(before, plan.placements))
        )
    return tuple(counted)


def disturbed(before: Plan, after: Plan) -> list[Shift]:
    """List the later ports' boxes whose intended slot differs between two stages of a port."""
    # A box that is restowed on the way has a slot for each call that puts it aboard.
    calls = dict.fromkeys(box.origin for box, _ in (*before.forecast, *after.forecast))
    return [
        shift
        for call in (calls if before.forecast else ())
        for shift in shifts(
            *([p for p in plan.forecast if p.box.origin == call] for plan in (before, after))
        )
    ]


def bases_mm(vessel: Vessel, placements: Iterable[Placement]) -> dict[str, int]:
    """Return the height of each box's underside above the keel, or the floor if no hull."""
    tops = {key: round(1000 * stack.floor_m) for key, stack in vessel.stacks.items()}
    bases = {}
    for box, slot in sorted(placements, key=lambda p: p.slot.tier):
        base = bases[box.id] = max(tops.get(key, 0) for key in slot.stacks)
        tops.update(dict.fromkeys(slot.stacks, base + box.height_mm))
    return bases


def shifts(old: Iterable[Placement], new: Iterable[Placement]) -> list[Shift]:
    """List the boxes whose slot differs: those that leave, top down, then the rest bottom up."""
    was = {box.id: (box, slot) for box, slot in old}
    arriving = []
    for box, slot in new:
        _, before = was.pop(box.id, (box, None))
        if before != slot:
            arriving.append((slot.tier, slot, Shift(box, before, slot)))
    leaving = [(-slot.tier, slot, Shift(box, slot, None)) for box, slot in was.values()]
    return [entry[2] for entry in sorted(leaving + arriving, key=lambda entry: entry[:2])]


def stack_changes(old: Iterable[Placement], new: Iterable[Placement]) -> dict[StackId, StackChange]:
    """Say how each stack whose boxes differ has changed. `reassigned` means other flows."""
    was, now = by_stack(old), by_stack(new)
    changes: dict[StackId, StackChange] = {}
    for key in sorted(was.keys() | now.keys()):
        if key not in was:
            changes[key] = "opened"
        elif key not in now:
            changes[key] = "emptied"
        elif {box.flow for box, _ in was[key]} != {box.flow for box, _ in now[key]}:
            changes[key] = "reassigned"
        elif [box.id for box, _ in was[key]] != [box.id for box, _ in now[key]]:
            changes[key] = "contents"
    return changes
