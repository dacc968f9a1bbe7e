"""Turn a voyage and a port's cargo into a stage problem."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from solver.domain import Box, Placement, Slot, Stack, StackId, Vessel, Voyage
from solver.domain.calls import on_flow
from solver.domain.quay import bending_arm
from solver.problem.cargo import Cargo
from solver.problem.goal import Goal
from solver.problem.kinds import KindMaker, Trait
from solver.problem.policy import policy_of
from solver.problem.splitting import Splits, Splitter, whole_id
from solver.problem.stage import Kind, Pivot, Placed, Spot, Stage

_Loading = tuple[str, str]  # a box's id, and the call that puts it aboard


@dataclass(frozen=True)
class Start:
    """What a stage starts from."""

    fixed: tuple[Placement, ...] = ()
    previous: tuple[Placement, ...] | None = None  # the port's last stage, if it has one
    forecast: tuple[Placement, ...] = ()  # slots that were foreseen for boxes not yet planned
    confined: Mapping[str, Slot] = field(default_factory=dict)  # go in that stack, at any tier
    splits: Splits = field(default_factory=dict)  # besides those that the fixed boxes force
    closed: frozenset[Slot] = frozenset()  # kept free for a later call, like blocked slots

    def slots(self, cargo: Cargo, boxes: Iterable[Box]) -> dict[str, Slot]:
        """Return where the last plan had these boxes, or these parts of their journeys."""
        foreseen = {(box.id, box.origin): slot for box, slot in self.forecast}
        slots = {}
        for box in boxes:
            slot = foreseen.get((whole_id(box.id), box.origin)) or cargo.slots.get(box.id)
            if slot:
                slots[box.id] = slot
        return slots


def build_stage(
    voyage: Voyage,
    cargo: Cargo,
    start: Start,
    goal: Goal,
    traits: Sequence[Trait],
    goal_traits: Sequence[Trait] = (),
) -> Stage:
    """Build the stage. Boxes are of one kind only if the rules' and the goal's traits agree."""
    ports, vessel = voyage.ports[voyage.ports.index(cargo.port) :], voyage.vessel
    policy = policy_of(voyage)
    fixed, loose = _fixed_and_loose(voyage, ports, cargo, start)
    loose = [box for box in loose if box.origin in ports[: policy.horizon]]
    today = [*(box for box in loose if box.origin == cargo.port), *(box for box, _ in fixed)]
    pivot = _pivot(vessel, sum(box.weight_kg for box in today))
    stacks = _usable_stacks(vessel, cargo.blocked | start.closed)
    paired = any(box.teu == 2 for box in (*loose, *today, *cargo.held.values()))
    cells = _cells(vessel, stacks, pivot.x, paired)
    spots = {(spot.bay, spot.row): spot for cell in cells for spot in cell}

    maker = KindMaker(voyage, policy, cargo, start.previous is not None, traits)
    only = {name: spots[slot[:2]] for name, slot in start.confined.items() if slot[:2] in spots}
    kinds = maker.kinds(loose, only, goal_traits if policy.expects_changes else ())
    still_there = _recall_slots(kinds, start.slots(cargo, loose), spots, cargo, start)
    still_there.update((box.id, cargo.port) for box, _ in start.fixed)
    vacated = [
        Placed(maker.kind(box).gap(), spots[slot[:2]], slot.level)
        for key, (box, slot) in _last_placements(cargo, start).items()
        if key not in still_there and slot[:2] in spots and maker.on_route(box)
    ]
    stage = Stage(
        vessel=vessel,
        settings=voyage.settings,
        tolerance_kg=voyage.tolerance_kg,
        ports=ports,
        legs=[voyage.leg(port) for port in ports[:-1]],
        stacks=stacks,
        spots=spots,
        cells=cells,
        pivot=pivot,
        fixed=start.fixed,
        fixed_placed=[placed for placement in fixed for placed in maker.fixed(placement, spots)],
        kinds=[[kind for kind in kinds if kind.start == at] for at in range(len(ports) - 1)],
        standby=[maker.standby(box) for box in cargo.held.values() if policy.expects_changes],
        vacated=vacated,
        last_flows=_last_flows(cargo, start, stacks, maker),
        goal=goal,
        policy=policy,
        judged_legs=min(policy.horizon, len(ports) - 1),
    )
    for index, kind in enumerate(stage.all_kinds()):
        kind.index = index
    return stage


def _fixed_and_loose(
    voyage: Voyage, ports: Sequence[str], cargo: Cargo, start: Start
) -> tuple[list[Placement], list[Box]]:
    """List the boxes that stay in their slots and those to stow, each cut at its restows."""
    placed = {box.id for box, _ in start.fixed}
    going_back = (box for box in cargo.stowing.values() if box.id in cargo.lifted)
    lifted = (replace(box, origin=cargo.port, inspection_risk=0.0) for box in going_back)
    whole = [box for box in (*cargo.booked.values(), *lifted) if box.id not in placed]
    # Later ports count as they are booked; their events are never read.
    whole += [box for box in voyage.bookings if box.origin in ports[1:] and not box.on_hold]
    splitter = Splitter(ports, start.splits)
    fixed, put_back = splitter.fixed_parts(start.fixed)
    return fixed, [*(part for box in whole for part in splitter.parts(box)), *put_back]


def _recall_slots(
    kinds: Iterable[Kind],
    slots: Mapping[str, Slot],
    spots: Mapping[StackId, Spot],
    cargo: Cargo,
    start: Start,
) -> set[_Loading]:
    """Tell each kind what the last plan did with its boxes. Return those that can stay there."""
    recalled = set()
    for kind in kinds:
        foreseen = bool(start.forecast) and (kind.start > 0 or start.previous is None)
        for box in kind.boxes:
            slot = slots.get(box.id)
            kind.leaving += box.id in cargo.leaving
            kind.waited |= box.id in cargo.waited or (foreseen and not slot and not kind.must_sail)
            if slot and (spot := spots.get(slot[:2])) and len(spot.stacks) == kind.teu:
                kind.last_levels.setdefault(spot, []).append(slot.level)
                recalled.add((whole_id(box.id), box.origin))
        kind.slots_to_keep = max(0, sum(map(len, kind.last_levels.values())) - kind.leaving)
    return recalled


def _stowed_here(cargo: Cargo, start: Start) -> list[Placement]:
    """List what the port's last stage put aboard."""
    previous = start.previous or ()
    return [p for p in previous if p.box.origin == cargo.port or p.box.id in cargo.lifted]


def _last_placements(cargo: Cargo, start: Start) -> dict[_Loading, Placement]:
    """Collect the slots that the last plan gave, here and at later ports."""
    last = {(p.box.id, p.box.origin): p for p in start.forecast}
    for box, slot in _stowed_here(cargo, start):
        last[box.id, cargo.port] = Placement(on_flow(box, (cargo.port, box.destination)), slot)
    return last


def _last_flows(
    cargo: Cargo, start: Start, stacks: Sequence[Stack], maker: KindMaker
) -> frozenset[tuple[int, int]] | None:
    if start.previous is None:
        return None
    index = {(stack.bay, stack.row): at for at, stack in enumerate(stacks)}
    stowed = _stowed_here(cargo, start)
    return frozenset((index[key], maker.end(box)) for box, slot in stowed for key in slot.stacks)


def _pivot(vessel: Vessel, cargo_kg: int) -> Pivot:
    """Find the point where added weight changes neither the trim nor the room under KG's limit.

    About it, the limits on the moments hardly move when a box comes or goes.
    """
    if not (hull := vessel.hull):
        return Pivot(0.0, 0.0)
    tonnes = hull.light_t + sum(tank.content_t for tank in hull.tanks) + cargo_kg / 1000
    now, deeper = hull.at(tonnes), hull.at(tonnes + 1)
    highest, then = now.max_kg_m or now.km_m, deeper.max_kg_m or deeper.km_m
    return Pivot(now.lcf_m, then + (then - highest) * tonnes)


def _usable_stacks(vessel: Vessel, blocked: Iterable[Slot]) -> list[Stack]:
    stacks = dict(vessel.stacks)
    for slot in blocked:
        stack = stacks[slot.bay, slot.row]
        stacks[slot.bay, slot.row] = replace(stack, tiers=min(stack.tiers, slot.level - 1))
    # Amidships first: of equally good plans, the compact one reads best.
    return sorted(
        stacks.values(),
        key=lambda s: (abs((vessel.forty_bay(s.bay) or s.bay) - vessel.bays), s.row),
    )


def _cells(vessel: Vessel, stacks: list[Stack], pivot_x: float, paired: bool) -> list[list[Spot]]:
    """Group the stacks that long boxes can tie together. With no long box, each stands alone."""
    groups: dict[tuple[int, int], list[int]] = {}
    for at, stack in enumerate(stacks):
        pair = vessel.forty_bay(stack.bay) if paired else None
        groups.setdefault((pair or stack.bay, stack.row), []).append(at)
    cells: list[list[Spot]] = []
    index = 0
    for (pair, row), members in groups.items():
        cell = []
        for sides in ((0,), (1,), (0, 1))[: 2 * len(members) - 1]:
            own = tuple(members[side] for side in sides)
            bay = pair if len(own) == 2 else stacks[own[0]].bay
            x, y = vessel.bay_x(bay) - pivot_x, vessel.row_y(row)
            fore, port = sum(stacks[s].fore for s in own) / len(own), stacks[own[0]].port
            bend = bending_arm(vessel.hull, x + pivot_x) if vessel.hull else 0.0
            cell.append(Spot(index, bay, row, own, len(cells), sides, x, y, fore, port, bend))
            index += 1
        cells.append(cell)
    return cells
