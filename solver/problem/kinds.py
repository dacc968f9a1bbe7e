"""Sort boxes into kinds: those that no rule tells apart."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

from solver.domain import Box, Placement, StackId, Voyage
from solver.domain.calls import first_of_port
from solver.problem.cargo import Cargo
from solver.problem.policy import Policy
from solver.problem.splitting import whole_id
from solver.problem.stage import Kind, Layer, Placed, Spot, flow_number

Trait = Callable[[Box], Hashable]
_EMPTY_KG_A_TEU = 2_500  # no laden box is as light


class KindMaker:
    """Makes the kinds of one stage."""

    def __init__(
        self, voyage: Voyage, policy: Policy, cargo: Cargo, replan: bool, traits: Sequence[Trait]
    ) -> None:
        self.cargo, here = cargo, voyage.ports.index(cargo.port)
        self.order = {port: at - here for at, port in enumerate(voyage.ports)}
        self.legs, self.traits = len(voyage.ports) - here - 1, traits
        self.towns = first_of_port(voyage.ports[here:])
        self.risk = voyage.settings.risk if policy.expects_changes else lambda _: 0.0
        # Heavier goes below lighter from this port on: KG replaces that, and slots outrank it.
        self.weighed_from = self.legs if voyage.vessel.hull else int(replan and policy.keeps_slots)

    def on_route(self, box: Box) -> bool:
        """Say whether a box is loaded here or later, and leaves at a later call."""
        return 0 <= self.order.get(box.origin, -1) < self.order.get(box.destination, -1)

    def end(self, box: Box) -> int:
        """Return the leg before which a box leaves; the last port's number if it stays aboard."""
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
        """Make the kind of one box."""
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
            town=self.towns[end],
            empty=box.empty or box.weight_kg <= _EMPTY_KG_A_TEU * box.teu,
            dangerous=bool(box.dangerous),
            boxes=[box],
        )

    def _place_in_layer(self, box: Box, start: int) -> int:
        """Put an overhanging box last, where it blocks the fewest neighbours."""
        return 1 if box.overhang else -box.weight_kg if start >= self.weighed_from else 0

    def kinds(
        self, boxes: Iterable[Box], only: Mapping[str, Spot], goal_traits: Sequence[Trait]
    ) -> list[Kind]:
        """Group loose boxes. `only` has the spots that the planner wants some in."""
        kinds: dict[Hashable, Kind] = {}
        for box in boxes:
            spot, traits = only.get(box.id), tuple([trait(box) for trait in self.traits])
            size = box.length_ft, box.size_type and box.height_mm, box.weight_kg
            restowed = box.id in self.cargo.lifted or box.id != whole_id(box.id)
            orders = spot, restowed, not box.numbered and box.id in self.cargo.spared
            priced = self.risk(box), *[trait(box) for trait in goal_traits]
            key = box.flow, size, box.priority, box.numbered, priced, orders, traits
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
