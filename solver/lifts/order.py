"""Number the lifts of a call: its discharge, and then its loading with the restows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from solver.domain import Box, Placement, Plan, Slot, Voyage, with_above
from solver.lifts.work import KnownBoxes, discharge_alone, work_of


class Lift(NamedTuple):
    """One move of the crane: a box into its slot, or out of it."""

    number: int  # from 1
    box: Box
    slot: Slot
    loaded: bool = False  # done already
    off: bool = False  # from the slot to the quay
    restow: bool = False  # one of the two lifts of a box that comes off and goes back on

    @property
    def action(self) -> Literal["load", "take_off", "restow_off", "restow_on"]:
        """What the lift does, by its name in the CSV load list."""
        if self.restow:
            return "restow_off" if self.off else "restow_on"
        return "take_off" if self.off else "load"


class RestowLifts(NamedTuple):
    """The two lifts of a box that comes off and goes back on at one call."""

    off: Lift
    on: Lift
    in_discharge: bool  # it overstows, so `off` has its number in the discharge


def discharge_at(voyage: Voyage, port: str) -> tuple[Lift, ...]:
    """Number the boxes that leave at a call, and the through cargo that stands in their way."""
    arriving = voyage.arriving(port)
    if plans := voyage.plans_at(port):
        return _numbered(port, arriving, work_of(voyage, plans[-1]).discharge)
    plans = voyage.plans_at(voyage.ports[-2])
    return _discharge(
        voyage, port, arriving, work_of(voyage, plans[-1]).final_discharge if plans else ()
    )


def discharge_order(voyage: Voyage, plan: Plan) -> tuple[Lift, ...]:
    """Number the discharge of a plan at the next call."""
    port = voyage.ports[voyage.ports.index(plan.port) + 1]
    if plan.placements == voyage.arriving(port):
        return discharge_at(voyage, port)
    return _discharge(voyage, port, plan.placements, work_of(voyage, plan).final_discharge)


def left_aboard(voyage: Voyage, port: str) -> list[Placement]:
    """Return what is aboard after discharge, before the first lift of `lift_order`."""
    gone = {lift.box.id for lift in discharge_at(voyage, port)}
    upwards = sorted(voyage.arriving(port), key=lambda p: p.slot.tier)
    return [p for p in upwards if p.box.id not in gone]


def lift_order(voyage: Voyage, plan: Plan) -> tuple[Lift, ...]:
    """Number the lifts that take the ship from its state after discharge to this plan.

    Those that are done come first, then the boxes to lift off, and then those to put on. A lift
    that was made out of turn keeps its number.
    """
    work, boxes = work_of(voyage, plan), KnownBoxes(voyage, plan)
    sailing, came_off = _ids(plan.placements), _ids(voyage.arriving(plan.port))
    lifts = []
    for number, (name, slot, off) in enumerate(work.lifts, 1):
        done, restow = (
            number <= work.done or number in work.early,
            name in (sailing if off else came_off),
        )
        lifts.append(Lift(number, *boxes.placed(name, slot), done, off, restow))
        if off:
            came_off.add(name)
    return tuple(sorted(lifts, key=lambda lift: not lift.loaded))


def remaining_lifts(voyage: Voyage, plan: Plan) -> tuple[Lift, ...]:
    """Return the lifts of `lift_order` that are still to do, under the same numbers."""
    return tuple(lift for lift in lift_order(voyage, plan) if not lift.loaded)


def restows_at(voyage: Voyage, plan: Plan) -> list[RestowLifts]:
    """Pair the lifts of each box that comes off and goes back on, in the order of going back."""
    ashore = {lift.box.id: (lift, True) for lift in discharge_at(voyage, plan.port)}
    restows = []
    for lift in lift_order(voyage, plan):
        if lift.off:
            ashore[lift.box.id] = lift, False
        elif lift.restow:
            off, in_discharge = ashore[lift.box.id]
            restows.append(RestowLifts(off, lift, in_discharge))
    return restows


def _discharge(
    voyage: Voyage, port: str, arriving: Sequence[Placement], order: Sequence[str]
) -> tuple[Lift, ...]:
    """Number a discharge in the order that a plan keeps, if that is for these very boxes."""
    leaving = with_above(arriving, {box.id for box, _ in arriving if box.destination == port})
    if sorted(order) != sorted(leaving):
        order = discharge_alone(voyage, port, arriving)
    return _numbered(port, arriving, order)


def _numbered(port: str, arriving: Sequence[Placement], order: Sequence[str]) -> tuple[Lift, ...]:
    placed = {p.box.id: p for p in arriving}
    return tuple(
        Lift(number, box, slot, off=True, restow=box.destination != port)
        for number, (box, slot) in enumerate((placed[name] for name in order), 1)
    )


def _ids(placements: Iterable[Placement]) -> set[str]:
    return {box.id for box, _ in placements}
