"""The arrival condition: what is aboard when a voyage begins."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.domain.calls import call_port, on_flow, pair_of_calls
from solver.domain.errors import InputError
from solver.domain.plan import Placement
from solver.domain.vessel import Slot, Vessel
from solver.text import Message, msg

if TYPE_CHECKING:
    from solver.domain.voyage import Voyage


def arrival_from(earlier: Voyage, first_call: str | None = None) -> tuple[Placement, ...]:
    """Make an arrival condition from what an earlier voyage brings to its last call.

    If the next voyage's `first_call` is at another port, that last call's boxes have left.
    """
    if not earlier.finished or not earlier.plans[-1].planned:
        raise InputError(msg("voyage.no_last_state"))
    last = earlier.ports[-1]
    discharged = first_call is not None and call_port(first_call) != call_port(last)
    aboard = earlier.plans[-1].placements
    return _between_ports(p for p in aboard if not (discharged and p.box.destination == last))


def aboard_on_leaving(earlier: Voyage, call: str) -> tuple[Placement, ...]:
    """Make an arrival condition from what is aboard as an earlier voyage leaves a call."""
    return _between_ports(earlier.last_plan(call).placements)


def _between_ports(placements: Iterable[Placement]) -> tuple[Placement, ...]:
    """Give each box its ports in place of its calls, which mean nothing to another voyage."""
    return tuple(
        Placement(on_flow(box, (call_port(box.origin), call_port(box.destination))), slot)
        for box, slot in placements
    )


def on_route(calls: tuple[str, ...], aboard: Iterable[Placement]) -> tuple[Placement, ...]:
    """Rename the ports of the boxes that arrive aboard to this route's calls.

    A box that was loaded at one of the route's ports gets a call such as "Wuhan#0", before the
    voyage. A box that is aboard is never on hold.
    """
    named = []
    for box, slot in aboard:
        origin = f"{call_port(box.origin)}#0" if box.origin in calls else box.origin
        flow = pair_of_calls(("#", *calls), "#", box.destination)
        destination = flow[1] if flow and box.destination not in calls else box.destination
        box = on_flow(box, (origin, destination))
        named.append(Placement(replace(box, on_hold=False) if box.on_hold else box, Slot(*slot)))
    return tuple(named)


def has_position(vessel: Vessel, slot: Slot) -> bool:
    """Say whether a ship has a position's stacks, and that tier in them."""
    stacks = [vessel.stacks.get(key) for key in slot.stacks]
    return slot.tier % 2 == 0 and all(s and 1 <= slot.level <= s.tiers for s in stacks)


def position_faults(vessel: Vessel, placements: Sequence[Placement]) -> Iterator[Message]:
    """Name each position that the ship doesn't have, that misfits its box, or that is shared."""
    taken: dict[tuple[object, int], str] = {}
    for box, slot in placements:
        if not has_position(vessel, slot):
            yield msg(
                "voyage.no_such_position",
                id=box.id,
                slot=str(slot),
                bay=vessel.bay_numbers[-1],
                rows=", ".join(f"{row:02d}" for row in vessel.row_numbers),
                tier=2 * max((stack.tiers for stack in vessel.stacks.values()), default=0),
            )
        elif len(slot.stacks) != box.teu:
            yield msg("voyage.wrong_bay", id=box.id, slot=str(slot), length=box.length_ft)
        else:
            others = (taken.setdefault((key, slot.tier), box.id) for key in slot.stacks)
            if other := next((name for name in list(others) if name != box.id), None):
                yield msg("voyage.position_taken", id=box.id, slot=str(slot), other=other)
