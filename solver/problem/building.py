"""Turn a voyage and a port's cargo into a stage problem."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from solver.domain import Box, Placement, Slot, Stack, StackId, Vessel, Voyage
from solver.domain.calls import on_flow
from solver.problem.cargo import Cargo
from solver.problem.goal import Goal
from solver.problem.splitting import Splits, Splitter, whole_id
from solver.problem.stage import Kind, Layer, Placed, Spot, Stage, flow_number

Trait = Callable[[Box], Hashable]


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
    voyage: Voyage, cargo: Cargo, start: Start, goal: Goal, traits: Sequence[Trait]
) -> Stage:
    """Build the stage. Boxes are of one kind only if each of the rules' `traits` agrees."""
    here = voyage.ports.index(cargo.port)
    ports, vessel = voyage.ports[here:], voyage.vessel
    maker = _KindMaker(voyage, here, start.previous is not None, traits, cargo)
    placed = {box.id for box, _ in start.fixed}
    lifted = (replace(box, origin=cargo.port, inspection_risk=0.0) for box in cargo.lifted.values())
    whole = [box for box in (*cargo.booked.values(), *lifted) if box.id not in placed]
    # Later ports count as they are booked; their events are never read.
    whole += [b for b in voyage.bookings if maker.order[b.origin] > 0 and not b.on_hold]
    splitter = Splitter(ports, start.splits)
    fixed, put_back = splitter.fixed_parts(start.fixed)
    loose = [*(part for box in whole for part in splitter.parts(box)), *put_back]
    if voyage.settings.rules == "paper":
        loose = [box for box in loose if box.origin == cargo.port]
    today = [*(box for box in loose if box.origin == cargo.port), *(box for box, _ in fixed)]
    pivot = _pivot(vessel, sum(box.weight_kg for box in today))
    stacks = _usable_stacks(vessel, cargo.blocked | start.closed)
    paired = any(box.teu == 2 for box in (*loose, *today, *cargo.held.values()))
    cells = _cells(vessel, stacks, pivot[0], paired)
    spots = {(spot.bay, spot.row): spot for cell in cells for spot in cell}

    base = [placed for placement in fixed for placed in maker.fixed(placement, spots)]
    only = {name: spots[slot[:2]] for name, slot in start.confined.items() if slot[:2] in spots}
    kinds: list[list[Kind]] = [[] for _ in ports[:-1]]
    last = {(p.box.id, p.box.origin): p for p in start.forecast}
    for box, slot in start.previous or ():
        if box.origin == cargo.port or box.id in cargo.lifted:
            last[box.id, cargo.port] = Placement(on_flow(box, (cargo.port, box.destination)), slot)
    homes = start.slots(cargo, loose)
    for kind in maker.kinds(loose, only):
        kinds[kind.start].append(kind)
        for box in kind.boxes:
            kind.leaving += box.id in cargo.leaving
            was = homes.get(box.id)
            foreseen = start.forecast and (kind.start or start.previous is None)
            kind.waited |= box.id in cargo.waited or bool(
                foreseen and not was and not kind.must_sail
            )
            home = spots.get(was[:2]) if was else None
            if was and home and len(home.stacks) == kind.teu:
                kind.last_levels.setdefault(home, []).append(was.level)
                last.pop((whole_id(box.id), box.origin), None)
        kind.slots_to_keep = max(0, sum(map(len, kind.last_levels.values())) - kind.leaving)
    vacated = [
        Placed(maker.kind(box).gap(), spots[slot[:2]], slot.level)
        for box, slot in last.values()
        if (box.id not in placed or box.origin != cargo.port)
        and slot[:2] in spots
        and maker.on_route(box)
    ]
    before = None
    if start.previous is not None:
        index = {(stack.bay, stack.row): at for at, stack in enumerate(stacks)}
        before = frozenset(
            (index[key], maker.end(box))
            for box, slot in start.previous
            if box.origin == cargo.port or box.id in cargo.lifted
            for key in slot.stacks
        )
    return Stage(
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
        fixed_placed=base,
        kinds=kinds,
        standby=[maker.standby(box) for box in cargo.held.values()],
        vacated=vacated,
        last_flows=before,
        goal=goal,
        low_stow=voyage.low_stow,
        looks_ahead=voyage.settings.rules != "paper",
    )


def _pivot(vessel: Vessel, cargo_kg: int) -> tuple[float, float]:
    """Find the point where added weight changes neither the trim nor the room under KG's limit.

    About it, the limits on the moments hardly move when a box comes or goes.
    """
    if not (hull := vessel.hull):
        return 0.0, 0.0
    tonnes = hull.light_t + sum(tank.content_t for tank in hull.tanks) + cargo_kg / 1000
    now, deeper = hull.at(tonnes), hull.at(tonnes + 1)
    highest, then = now.max_kg_m or now.km_m, deeper.max_kg_m or deeper.km_m
    return now.lcf_m, then + (then - highest) * tonnes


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
            cell.append(Spot(index, bay, row, own, len(cells), sides, x, y, fore, port))
            index += 1
        cells.append(cell)
    return cells


class _KindMaker:
    """Sorts boxes into kinds."""

    def __init__(
        self, voyage: Voyage, here: int, replan: bool, traits: Sequence[Trait], cargo: Cargo
    ) -> None:
        self.cargo = cargo
        self.order = {port: at - here for at, port in enumerate(voyage.ports)}
        self.legs, self.traits = len(voyage.ports) - here - 1, traits
        self.settings = settings = voyage.settings
        paper = settings.rules == "paper"
        self.risk = (lambda _: 0.0) if paper else settings.risk
        # Heavier goes below lighter from this port on: KG replaces that, and slots outrank it.
        self.weighed_from = self.legs if voyage.vessel.hull else int(replan and not paper)

    def on_route(self, box: Box) -> bool:
        return 0 <= self.order.get(box.origin, -1) < self.order.get(box.destination, -1)

    def end(self, box: Box) -> int:
        return self.order.get(box.destination, self.legs)

    def fixed(self, placement: Placement, spots: Mapping[StackId, Spot]) -> list[Placed]:
        """Make a fixed box's kind. One across bays that don't pair is two halves, left bare."""
        box, slot = placement
        if slot[:2] in spots:
            return [Placed(self.kind(box, fixed=True), spots[slot[:2]], slot.level)]
        halves = []
        for key, kg in zip(slot.stacks, (box.weight_kg // 2, -(-box.weight_kg // 2)), strict=True):
            half = replace(box, length_ft=20, weight_kg=max(kg, 1), no_overstow=True)
            kind = replace(self.kind(half, fixed=True), height=box.height_mm)
            halves.append(Placed(kind, spots[key], slot.level))
        return halves

    def kind(self, box: Box, fixed: bool = False) -> Kind:
        origin, end = self.order.get(box.origin, -1), self.end(box)
        start = max(origin, 0)
        # A box that stays aboard after the last call goes beneath those that leave there.
        depth = end + (box.destination not in self.order)
        layer = Layer(-1 if fixed else origin, box.teu, -depth, box.tops_stack, origin, start, end)
        return Kind(
            box,
            layer,
            start,
            end,
            flow_number(start, end, self.legs),
            layer.teu,
            box.weight_kg,
            box.height_mm,
            box.over_height_mm,
            0.0 if fixed else self.risk(box),
            (*layer[:4], self._place_in_layer(box, start)),
            boxes=[box],
        )

    def _place_in_layer(self, box: Box, start: int) -> int:
        """Put an overhanging box last, where it blocks the fewest neighbours."""
        return 1 if box.overhang else -box.weight_kg if start >= self.weighed_from else 0

    def kinds(self, boxes: Iterable[Box], only: Mapping[str, Spot]) -> list[Kind]:
        kinds: dict[Hashable, Kind] = {}
        for box in boxes:
            spot, traits = only.get(box.id), tuple([trait(box) for trait in self.traits])
            size = box.length_ft, box.size_type and box.height_mm, box.weight_kg
            restowed = box.id in self.cargo.lifted or box.id != whole_id(box.id)
            orders = spot, restowed, not box.numbered and box.id in self.cargo.spared
            key = box.flow, size, box.priority, box.numbered, self.risk(box), orders, traits
            if key in kinds:
                kinds[key].boxes.append(box)
            else:
                kind = kinds[key] = self.kind(box)
                kind.required_spot, kind.must_sail = spot, bool(spot) or restowed
                kind.restricted = bool(spot) or any(traits) or box.destination not in self.order
        return sorted(kinds.values(), key=lambda k: (k.layer, k.kg, k.height, k.priority))

    def standby(self, box: Box) -> Kind:
        """Make the room that a held box needs to come back on top of a stack."""
        kind = self.kind(replace(box, no_overstow=True))
        kind.real, kind.risk = False, 0.0
        kind.restricted = any(trait(box) for trait in self.traits)
        return kind
