"""A crane that makes the listed lifts one by one, and shares no code with what lists them."""

from __future__ import annotations

from collections.abc import Iterable

from solver import Placement, Plan, Slot, Voyage
from solver.lifts import Lift, discharge_at, lift_order


class Broken(AssertionError):
    """A promise to the planner or to the crane driver was not kept."""


def require(kept: object, promise: str) -> None:
    """Raise Broken unless a promise was kept."""
    if not kept:
        raise Broken(promise)


class Ship:
    """The boxes aboard. Raises Broken at any lift that a crane could not make."""

    def __init__(self, placements: Iterable[Placement]) -> None:
        self.slots: dict[str, Slot] = {}
        self._cells: dict[tuple[int, int, int], str] = {}
        for box, slot in placements:
            self._fill(box.id, slot)

    def work(self, lifts: Iterable[Lift]) -> Ship:
        """Make some lifts in order."""
        for lift in lifts:
            name, (_, row, tier), bays = lift.box.id, lift.slot, _bays(lift.slot)
            what = f"lift {lift.number}, {name} {'from' if lift.off else 'to'} {lift.slot}"
            over = (
                n for (b, r, t), n in self._cells.items() if b in bays and r == row and t > tier
            )
            require(not any(over), f"{what}: another box is above")
            if lift.off:
                require(self.slots.pop(name, None) == lift.slot, f"{what}: it is not there")
                self._cells = {cell: n for cell, n in self._cells.items() if n != name}
                continue
            require(name not in self.slots, f"{what}: it is aboard already")
            require(all((bay, row, tier) not in self._cells for bay in bays), f"{what}: it is full")
            borne = tier == 2 or any((bay, row, tier - 2) in self._cells for bay in bays)
            require(borne, f"{what}: nothing is beneath")
            self._fill(name, lift.slot)
        return self

    def holds(self, plan: Plan) -> bool:
        """Say whether the ship is stowed as a plan has it."""
        return self.slots == {box.id: slot for box, slot in plan.placements}

    def _fill(self, name: str, slot: Slot) -> None:
        self.slots[name] = slot
        self._cells.update({(bay, slot.row, slot.tier): name for bay in _bays(slot)})


def _bays(slot: Slot) -> tuple[int, ...]:
    return (slot.bay,) if slot.bay % 2 else (slot.bay - 1, slot.bay + 1)


def really_aboard(voyage: Voyage, plan: Plan) -> dict[str, Slot]:
    """Return the slots that are filled once the lifts that count as done are made."""
    done = (lift for lift in lift_order(voyage, plan) if lift.loaded)
    return _discharged(voyage, plan.port).work(done).slots


def replay(voyage: Voyage, plan: Plan) -> None:
    """Work a plan's whole list, both as it is listed and by its numbers."""
    lifts = lift_order(voyage, plan)
    numbered = sorted(lifts, key=lambda lift: lift.number)
    require([x.number for x in numbered] == [*range(1, len(lifts) + 1)], "numbers have no gaps")
    require([*lifts] == sorted(lifts, key=lambda x: not x.loaded), "lifts that are done come first")
    for order in lifts, numbered:
        require(_discharged(voyage, plan.port).work(order).holds(plan), "the lifts give the plan")
    final = {lift.box.id: lift for lift in lifts}.values()
    loaded = {lift.box.id for lift in final if lift.loaded and not lift.off}
    require(plan.loaded == loaded, "the boxes shown as loaded are those that the lifts have loaded")


def _discharged(voyage: Voyage, port: str) -> Ship:
    return Ship(voyage.arriving(port)).work(discharge_at(voyage, port))
