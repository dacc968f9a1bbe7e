"""Generated boxes, arrivals and actions for random days: small, and as awkward as may be."""

from __future__ import annotations

from dataclasses import replace
from itertools import count
from random import Random

from solver import Placement, Plan, Settings, Slot, Vessel, Voyage, load_vessel
from solver.domain import (
    Action,
    Add,
    Amend,
    Block,
    Box,
    Cancel,
    Hold,
    Land,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Move,
    Pin,
    Release,
    Remove,
    Replan,
    Restow,
    Swap,
    Tidy,
)

_SMALL = Vessel("Small", 4, 2, 3, 60_000, 90_000, 70_000, plugs=1)


class RandomCargo:
    """Makes up one day's cargo and the planner's wishes."""

    def __init__(self, rng: Random) -> None:
        self.rng, self._numbers = rng, count()
        self.vessel = load_vessel("Canal86") if rng.random() < 0.1 else _SMALL

    def voyage(self) -> Voyage:
        """Book a few calls, on a ship that may arrive loaded."""
        rng = self.rng
        ports = tuple(rng.choice(["ABC", "ABCD", "ABCB"]))
        boxes = [
            self.box(port, [to for to in ports[at + 1 :] if to != port])
            for at, port in enumerate(ports[:-1])
            for _ in range(rng.randint(2, 4 if at else 8))
        ]
        voyage = Voyage(self.vessel, ports, tuple(boxes), settings=Settings(time_limit=2))
        return voyage.with_arrival(self.arrival(ports))

    def box(self, origin: str, destinations: list[str]) -> Box:
        """Make a box, mostly with a number."""
        rng, number = self.rng, next(self._numbers)
        numbered = rng.random() < 0.8
        return Box(
            f"N{number}" if numbered else f"BOX-9{number:03d}",
            origin,
            rng.choice(destinations),
            rng.randint(3, 18) * 1000 if numbered else 7000,
            rng.choice([20, 20, 40]) if numbered else 20,
            numbered,
            reefer=numbered and rng.random() < 0.05,
            foreign=rng.random() < 0.2 if numbered else None,
        )

    def arrival(self, ports: tuple[str, ...]) -> tuple[Placement, ...]:
        """Put any boxes on each other: overstowed, a 20 on a 40, uneven, across unpaired bays."""
        rng, aboard, heights = self.rng, [], dict.fromkeys(self.vessel.stacks, 0)
        for _ in range(rng.choice([0, 3, 6])):
            box = self.box(rng.choice(["Sea", ports[0]]), [*ports, "Beyond"])
            slot = Slot(rng.choice([1, 3, 5] if box.teu == 1 else [2, 4]), rng.choice([1, 2]), 0)
            level = 1 + max(heights[key] for key in slot.stacks)
            if level <= self.vessel.tiers:
                heights.update(dict.fromkeys(slot.stacks, level))
                aboard.append(Placement(box, slot._replace(tier=2 * level)))
        return tuple(aboard)

    def slot(self, teu: int = 1) -> Slot:
        """Choose a slot among the first bays, where the boxes are."""
        bay, row = self.rng.choice([key for key in self.vessel.stacks if key[0] < 8])
        return Slot(bay + teu - 1, row, self.rng.choice([2, 2, 4, 6]))

    def action(self, voyage: Voyage, plan: Plan) -> Action:
        """Choose any action on a plan's boxes. It may well be refused."""
        rng = self.rng
        new = self.box(plan.port, list(voyage.ports[voyage.ports.index(plan.port) + 1 :]))
        if not plan.booked or not plan.stowed:
            return Add((new,))
        one, held = rng.choice(plan.booked), rng.choice(plan.held or plan.booked)
        some, other = (box for box, _ in rng.choices(plan.stowed, k=2))
        aboard = rng.choice([*(box for box, _ in plan.placements), *plan.landed])
        field = rng.choice(["destination", "length_ft", "reefer", "weight_kg"])
        return rng.choice(
            [
                Add((new,)),
                *[Hold((one.id,))] * 2,
                *[Release((held.id,)) if plan.held else Replan()] * 2,
                Remove(one.destination, 1) if not one.numbered else Tidy(),
                Cancel((rng.choice([one, held]).id,)),
                Amend((replace(one, **{field: getattr(new, field)}),)),
                *[Pin((some.id,), on=rng.random() < 0.8, stack=rng.random() < 0.3)] * 2,
                MarkLoaded((rng.choice([some, held]).id,)),
                MarkLoaded(tuple(sorted(plan.loaded))[:: rng.randint(1, 3)], on=False),
                MarkTakenOff((rng.choice([aboard, held]).id,), on=rng.random() < 0.6),
                LoadedAt(some.id, self.slot(some.teu)),
                LoadedAt(held.id, self.slot(held.teu)),
                Restow((aboard.id,)),
                Land((aboard.id,)),
                Block((self.slot(),), on=rng.random() < 0.8),
                Move(some.id, self.slot()),
                Swap(some.id, other.id),
            ]
        )
