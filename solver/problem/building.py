"""Turn a voyage and a port's cargo into a stage problem."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from solver.domain import Box, InputError, Placement, Slot, Stack, Vessel, Voyage, forty_bay
from solver.problem.cargo import Cargo
from solver.problem.goal import Goal
from solver.problem.stage import Kind, Layer, Spot, Stage
from solver.text import msg


def build_stage(
    voyage: Voyage,
    cargo: Cargo,
    fixed: tuple[Placement, ...],
    goal: Goal,
    previous: tuple[Placement, ...] | None = None,
    confined: Mapping[str, Slot] | None = None,
) -> Stage:
    """`confined` boxes go in the stack of their slot, at whichever tier the rules give."""
    here = voyage.ports.index(cargo.port)
    order = {port: at - here for at, port in enumerate(voyage.ports)}
    ports, vessel = voyage.ports[here:], voyage.vessel
    stacks = _usable_stacks(vessel, cargo.blocked)
    spots, cells = _spots(stacks)
    legs = [voyage.leg(port) for port in ports[:-1]]
    tallest = max((stack.tiers for stack in stacks), default=0)
    paper = voyage.settings.rules == "paper"

    base = []
    for box, slot in fixed:
        spot = spots[slot[:2]]
        if cargo.blocked and any(slot.level > stacks[s].tiers for s in spot.stacks):
            raise InputError(msg("voyage.blocks_fixed_box", id=box.id, slot=str(slot)))
        base.append((spot, _kind(box, order, fixed=True)))

    placed = {box.id for box, _ in fixed}
    loose = [box for box in cargo.booked.values() if box.id not in placed]
    # Later ports count as they are booked; their events are never read.
    later = [] if paper else [b for b in voyage.bookings if order[b.origin] > 0 and not b.on_hold]
    only = {name: spots[slot[:2]] for name, slot in (confined or {}).items()}
    kinds: list[list[Kind]] = [[] for _ in legs]
    for kind in _kinds((*loose, *later), order, only):
        kinds[kind.origin].append(kind)
    for kind in kinds[0]:
        for box in kind.boxes:
            kind.leaving += box.id in cargo.leaving
            was = cargo.slots.get(box.id)
            if was and len(was.stacks) == kind.teu:
                kind.was[spots[was[:2]]] = kind.was.get(spots[was[:2]], 0) + 1

    before = None
    if previous is not None:
        before = frozenset(
            (stack, order[box.destination])
            for box, slot in previous
            if box.origin == cargo.port
            for stack in spots[slot[:2]].stacks
        )
    vacated = [
        (spots[slot[:2]], order[box.destination])
        for box, slot in previous or ()
        if box.origin == cargo.port and box.id not in cargo.booked
    ]
    return Stage(
        ports,
        stacks,
        spots,
        cells,
        (vessel.fore_aft_limit_kg, vessel.port_starboard_limit_kg),
        [tallest if leg.max_tiers is None else min(tallest, leg.max_tiers) for leg in legs],
        [math.inf if leg.max_cargo_kg is None else leg.max_cargo_kg for leg in legs],
        paper,
        fixed,
        base,
        kinds,
        before,
        vacated,
        goal,
    )


def _usable_stacks(vessel: Vessel, blocked: Iterable[Slot]) -> list[Stack]:
    stacks = dict(vessel.stacks)
    for slot in blocked:
        stack = stacks[slot.bay, slot.row]
        stacks[slot.bay, slot.row] = replace(stack, tiers=min(stack.tiers, slot.level - 1))
    # Amidships first: of equally good plans, the compact one reads best.
    return sorted(stacks.values(), key=lambda s: (abs(forty_bay(s.bay) - vessel.bays), s.row))


def _spots(stacks: list[Stack]) -> tuple[dict[tuple[int, int], Spot], list[list[Spot]]]:
    pairs: dict[tuple[int, int], list[int]] = {}
    for at, stack in enumerate(stacks):
        pairs.setdefault((forty_bay(stack.bay), stack.row), []).append(at)
    cells = []
    for cell, ((bay, row), members) in enumerate(pairs.items()):
        own = [stacks[at] for at in members]
        spots = [
            Spot(s.bay, row, (at,), cell, s.fore, s.port, s.plugs, False)
            for at, s in zip(members, own, strict=True)
        ]
        if len(own) == 2:
            a, b = own
            fore, plugs, long = (a.fore + b.fore) / 2, max(a.plugs, b.plugs), a.allows_45
            spots.append(
                Spot(bay, row, tuple(members), cell, fore, a.port, plugs, long and b.allows_45)
            )
        cells.append(spots)
    return {(spot.bay, spot.row): spot for cell in cells for spot in cell}, cells


def _kind(box: Box, order: Mapping[str, int], fixed: bool = False) -> Kind:
    origin, destination = order[box.origin], order[box.destination]
    layer = Layer(-1 if fixed else origin, -destination, box.teu, fixed or not box.reefer, origin)
    return Kind(origin, destination, box.weight_kg, box.length_ft, box.priority, layer)


def _kinds(boxes: Iterable[Box], order: Mapping[str, int], only: Mapping[str, Spot]) -> list[Kind]:
    kinds: dict[object, Kind] = {}
    for box in boxes:
        spot = only.get(box.id)
        key = box.flow, box.weight_kg, box.length_ft, box.reefer, box.priority, box.numbered, spot
        if key not in kinds:
            kinds[key] = replace(_kind(box, order), only=spot)
        kinds[key].boxes.append(box)
    return sorted(kinds.values(), key=lambda k: (k.layer, k.weight, k.length, k.priority))
