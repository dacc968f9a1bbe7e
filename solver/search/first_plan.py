"""Stow ports whose boxes have no slots yet, one port after another."""

from __future__ import annotations

from collections import Counter

from solver.problem import Snapshot, Stowed, Urgency
from solver.search.bounds import is_as_full_as_can_be
from solver.search.construct import Packer, capacity_at, shut_out
from solver.search.edits import Edit
from solver.search.roominess import keep_room
from solver.search.toolkit import Toolkit

_MISSES = 2  # fruitless repairs in a row, for one port


def stow_ports(kit: Toolkit, ports: range) -> None:
    """Give these ports' waiting boxes slots, minding every rule but the limits.

    A low stow tries the lowest piles that could take them all, and full piles if those don't.
    """
    stowage, stage = kit.stowage, kit.stage
    tallest = max((stack.tiers for stack in stage.stacks), default=1)
    heights = [tallest]
    if stage.low_stow:
        slots = {n: sum(min(n, stack.tiers) for stack in stage.stacks) for n in range(1, tallest)}
        heights[:0] = [n for n, teu in slots.items() if teu >= stage.booked[1].max()][:1]
    start, results = stowage.snapshot(), list[tuple[int, int, Snapshot]]()
    for tiers in heights:
        stowage.put(start)
        _pack(kit, ports, tiers)
        results.append((len(stowage.ashore(0)), len(stowage.ashore()), stowage.snapshot()))
        if is_as_full_as_can_be(stowage) or not kit.clock.left():
            break
    stowage.put(min(results, key=lambda result: result[:2])[2])


def _pack(kit: Toolkit, ports: range, tiers: int) -> None:
    stowage = kit.stowage

    def packer(port: int) -> Packer:
        waiting = Counter(stowage.ashore(port)) - shut_out(stowage, port)
        return Packer(stowage, port, waiting, tiers, kit.rng)

    # Later ports' reefers and the like go in first, to reserve the few places that suit them.
    for port in ports:
        if any(kind.restricted for kind in kit.stage.kinds[port]):
            packer(port).place_restricted()
    for port in ports:
        if port and not kit.clock.left():
            return
        packer(port).pack()
        if stowage.ashore(port):
            _load_the_rest(kit, port)
        if not kit.stage.low_stow:
            _use_fewer_stacks(kit, port)
            keep_room(kit, port)


def _load_the_rest(kit: Toolkit, port: int) -> None:
    stowage, own, misses = kit.stowage, range(port, port + 1), 0
    kit.mender.mend(ports=own)
    least = capacity_at(stowage, port).least_ashore() if stowage.ashore(port) else 0
    while len(left := stowage.ashore(port)) > least and misses < _MISSES and kit.clock.left():
        around = kit.neighbourhoods.part(own, kit.neighbourhoods.with_room(port, left[0]), left)
        kit.repairer.rescue(around, limits=False)
        misses = 0 if len(stowage.ashore(port)) < len(left) else misses + 1


def _use_fewer_stacks(kit: Toolkit, port: int) -> None:
    stowage, own, misses = kit.stowage, range(port, port + 1), 0
    sailing = [(kind, kind.count - stowage.waiting.get(kind, 0)) for kind in kit.stage.kinds[port]]
    least = capacity_at(stowage, port).least_stacks([entry for entry in sailing if entry[1]])
    while (used := stowage.stacks_used(port)) > least and misses < _MISSES and kit.clock.left():
        before, waited, tight = stowage.snapshot(), dict(stowage.waiting), stowage.tight_boxes()
        for pile in smallest_piles(kit, port)[:1]:
            share_out(kit, pile, own)
        if stowage.waiting != waited or stowage.stacks_used(port) >= used:
            stowage.put(before)
            around = kit.neighbourhoods.part(own, kit.neighbourhoods.part_filled(port))
            kit.repairer.empty_stacks(around)
        if stowage.tight_boxes() > tight:  # the margin for wrong weights outranks a stack
            stowage.put(before)
        misses = 0 if stowage.stacks_used(port) < used else misses + 1


def smallest_piles(kit: Toolkit, port: int) -> list[list[Stowed]]:
    """List the piles that only this port's loose boxes make up, the easiest to empty first."""
    found = []
    for pile in kit.stowage.piles:
        for spot in kit.stage.cells[pile.cell]:
            aboard = [b for b in pile.in_stacks(spot) if b.kind.start <= port < b.kind.end]
            if aboard and all(b.kind.layer.rank == port and b.spot is spot for b in aboard):
                found.append(aboard)
    return sorted(found, key=lambda boxes: (len(boxes), sum(box.kind.kg for box in boxes)))


def share_out(kit: Toolkit, boxes: list[Stowed], ports: range | None = None) -> None:
    """Take a pile's boxes out and find them other slots; within limits, unless `ports` is given."""
    stowage, edit = kit.stowage, Edit(kit.stowage)
    waited = dict(stowage.waiting)
    edit.take(tuple(boxes))
    stowage.put(stowage.arrange(edit.changes(), evict=True) or ())
    kit.mender.mend(ports=ports, left=stowage.still_waiting(waited))


def settle(kit: Toolkit) -> None:
    """Make a first plan's last exchanges, around a slot on top for each held box to return to."""
    stowage = kit.stowage
    for kind in kit.stage.standby:
        kit.mender.reserve(kind)
    rates = [kit.params.excess_price] * len(kit.stage.legs)
    kit.exchanger.descend(Urgency(rates), kit.params.rounds // 2)
    for pile in stowage.piles:
        if not all(box.kind.real for box in pile.loose):
            entries = [box.entry for box in pile.loose if box.kind.real]
            stowage.put(stowage.arrange({pile.cell: entries}, evict=True) or ())
