"""The rule on the lifts that a plan keeps: a crane that follows them arrives at the plan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from solver.checking.findings import Findings
from solver.checking.stage import StageToCheck
from solver.domain import Placement, Slot, StackId
from solver.text import Message, msg


def lift_order(stage: StageToCheck) -> Findings:
    """Find lifts that no crane can make, and boxes that lack a lift.

    Lifts that are done are facts, and are not judged. Nor are lifts that were made for other
    slots, as in a plan that was edited by hand: `solver.lifts` orders such a plan afresh.
    """
    plan, work = stage.plan, stage.plan.work
    if work is None or plan.edition < 3:
        return
    planned = {box.id: slot for box, slot in plan.placements}
    last_lifts = {move.id: move for move in work.lifts}.values()
    if any(not move.off and planned.get(move.id) != move.slot for move in last_lifts):
        return
    ship = _Ship(stage.arrived)
    faults = [ship.take_off(name) for name in work.discharge]
    for at, (name, slot, off) in enumerate(work.lifts):
        fault = ship.take_off(name) if off else ship.put_on(name, slot)
        faults.append(fault if at >= work.done else None)
    unmoved = {name for name, _ in ship.slots.items() ^ planned.items()}
    faults += (msg("checking.lift_missing", box=name) for name in sorted(unmoved))
    # Once she has sailed, the calls ahead may have changed.
    if plan.port == stage.voyage.ports[-2] and not stage.sailed:
        ship, last = _Ship(plan.placements), stage.voyage.ports[-1]
        faults += (ship.take_off(name) for name in work.final_discharge)
        left = (b.id for b, _ in plan.placements if b.destination == last and b.id in ship.slots)
        faults += (msg("checking.lift_missing", box=name) for name in left)
    yield from ((1, fault) for fault in faults if fault)


class _Ship:
    """The boxes aboard while the crane works. Each lift returns what is wrong with it."""

    def __init__(self, aboard: Iterable[Placement]) -> None:
        self.slots: dict[str, Slot] = {}
        self._stacks: dict[StackId, dict[str, int]] = defaultdict(dict)  # tiers by box
        for box, slot in aboard:
            self.put_on(box.id, slot)

    def put_on(self, name: str, slot: Slot) -> Message | None:
        if name in self.slots:
            return msg("checking.lift_twice", box=name)
        blocked = self._in_the_way(name, slot)
        self.slots[name] = slot
        for key in slot.stacks:
            self._stacks[key][name] = slot.tier
        return blocked

    def take_off(self, name: str) -> Message | None:
        if (slot := self.slots.pop(name, None)) is None:
            return msg("checking.lift_absent", box=name)
        for key in slot.stacks:
            del self._stacks[key][name]
        return self._in_the_way(name, slot)

    def _in_the_way(self, name: str, slot: Slot) -> Message | None:
        for key in slot.stacks:
            for other, tier in self._stacks[key].items():
                if tier >= slot.tier:
                    return msg("checking.lift_blocked", box=name, slot=str(slot), other=other)
        return None
