"""Stow ports whose boxes have no slots yet, one port after another."""

from __future__ import annotations

from collections import Counter

from solver.problem import Snapshot, Stowed
from solver.search.bounds import is_as_full_as_can_be
from solver.search.construct import Packer, capacity_at, shut_out
from solver.search.edits import Edit
from solver.search.later_room import keep_room
from solver.search.search import Search


def stow_ports(search: Search, ports: range) -> None:
    """Give these ports' waiting boxes slots, minding every rule but the limits.

    A low stow tries the lowest piles that could take them all, and full piles if those don't.
    """
    stowage, stage = search.stowage, search.stage
    tallest = max((stack.tiers for stack in stage.stacks), default=1)
    heights = [tallest]
    if not stage.policy.saves_stacks:
        slots = {n: sum(min(n, stack.tiers) for stack in stage.stacks) for n in range(1, tallest)}
        heights[:0] = [n for n, teu in slots.items() if teu >= stage.booked.teu.max()][:1]
    start, results = stowage.snapshot(), list[tuple[int, int, Snapshot]]()
    for tiers in heights:
        stowage.put(start)
        _pack(search, ports, tiers)
        results.append((len(stowage.ashore(0)), len(stowage.ashore()), stowage.snapshot()))
        if is_as_full_as_can_be(stowage) or not search.clock.left():
            break
    stowage.put(min(results, key=lambda result: result[:2])[2])


def _pack(search: Search, ports: range, tiers: int) -> None:
    stowage = search.stowage

    def packer(port: int) -> Packer:
        waiting = Counter(stowage.ashore(port)) - shut_out(stowage, port)
        return Packer(stowage, port, waiting, tiers, search.params.construct, search.rng)

    # Later ports' reefers and the like go in first, to reserve the few places that suit them.
    for port in ports:
        if any(kind.restricted for kind in search.stage.kinds[port]):
            packer(port).place_restricted()
    for port in ports:
        if port and not search.clock.left():
            return
        packer(port).pack()
        if stowage.ashore(port):
            load_the_rest(search, port)
        if search.stage.policy.saves_stacks:
            _use_fewer_stacks(search, port)
            keep_room(search, port)


def load_the_rest(search: Search, port: int) -> None:
    stowage, own, misses = search.stowage, range(port, port + 1), 0
    patience = search.params.construct.patience
    search.mender.mend(ports=own)
    least = capacity_at(stowage, port).least_ashore() if stowage.ashore(port) else 0
    while len(left := stowage.ashore(port)) > least and misses < patience and search.clock.left():
        if search.repairer.work > search.repair_work():
            return
        around = search.neighbourhoods.part(
            own, search.neighbourhoods.with_room(port, left[0]), left
        )
        search.repairer.reduce_shortfall(around, limits=False)
        misses = 0 if len(stowage.ashore(port)) < len(left) else misses + 1


def _use_fewer_stacks(search: Search, port: int) -> None:
    stowage, own, misses = search.stowage, range(port, port + 1), 0
    patience = search.params.construct.patience
    sailing = [
        (kind, kind.count - stowage.waiting.get(kind, 0)) for kind in search.stage.kinds[port]
    ]
    least = capacity_at(stowage, port).least_stacks([entry for entry in sailing if entry[1]])
    while (used := stowage.stacks_used(port)) > least and misses < patience and search.clock.left():
        before, waited, tight = stowage.snapshot(), dict(stowage.waiting), stowage.tight_boxes()
        for pile in smallest_piles(search, port)[:1]:
            empty_pile(search, pile, own)
        if stowage.waiting != waited or stowage.stacks_used(port) >= used:
            stowage.put(before)
            around = search.neighbourhoods.part(own, search.neighbourhoods.part_filled(port))
            search.repairer.empty_stacks(around)
        if stowage.tight_boxes() > tight:  # the margin for wrong weights outranks a stack
            stowage.put(before)
        misses = 0 if stowage.stacks_used(port) < used else misses + 1


def smallest_piles(search: Search, port: int) -> list[list[Stowed]]:
    """List the piles that only this port's loose boxes make up, the easiest to empty first."""
    found = []
    for pile in search.stowage.piles:
        for spot in search.stage.cells[pile.cell]:
            aboard = [b for b in pile.in_stacks(spot) if b.kind.start <= port < b.kind.end]
            if aboard and all(b.kind.layer.rank == port and b.spot is spot for b in aboard):
                found.append(aboard)
    return sorted(found, key=lambda boxes: (len(boxes), sum(box.kind.kg for box in boxes)))


def empty_pile(search: Search, boxes: list[Stowed], ports: range | None = None) -> None:
    """Take a pile's boxes out and find them other slots; within limits, unless `ports` is given."""
    stowage, edit = search.stowage, Edit(search.stowage)
    waited = dict(stowage.waiting)
    edit.take(tuple(boxes))
    stowage.put(stowage.arrange(edit.changes(), evict=True) or ())
    search.mender.mend(ports=ports, left=stowage.still_waiting(waited))
