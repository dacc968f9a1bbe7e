"""Leave the room that later ports inherit in a form that they can use.

Customs will add boxes that no booking shows. They need room that is not capped by a box that
leaves before them, and not short of weight or of height.
"""

from __future__ import annotations

from collections.abc import Iterable
from random import Random

from solver.methods.exchanging import trade
from solver.models import Clock
from solver.problem import Kind, Layout, Spot

_CROWDED = 0.7  # share of the ship's slots or weight from which a later departure needs care
_TRIES = 40  # for each box that is free to move
_MOST_TRIES = 4_000


def keep_room(layout: Layout, clock: Clock, rng: Random) -> None:
    """Exchange this port's boxes where that wastes less later, and costs nothing now."""
    waste = _Waste(layout)
    if not waste.ports:
        return
    spots: dict[int, list[Spot]] = {1: [], 2: []}
    for spot in layout.at:
        if layout.height[spot.stacks[0]][0]:
            spots[len(spot.stacks)].append(spot)
    free = [
        (spot, kind)
        for spot, pile in layout.at.items()
        for kind, n in pile.items()
        if not kind.origin
        for _ in range(n - (0 if kind.leaving else kind.was.get(spot, 0)))
    ]
    for attempt in range(min(_MOST_TRIES, _TRIES * len(free))):
        if attempt % 256 == 0 and not clock.left():
            return
        at = rng.randrange(len(free))
        here, kind = free[at]
        if rng.random() < 0.5:
            partner, there, those = None, rng.choice(spots[kind.teu]), []
        else:
            partner = rng.randrange(len(free))
            there, those = free[partner][0], [free[partner][1]]
        if here.cell == there.cell or len(there.stacks) != kind.teu or those == [kind]:
            continue
        before = waste.of(here) + waste.of(there)
        after = waste.of(here, [kind], those) + waste.of(there, those, [kind])
        if after < before - 1e-9 and trade(layout, here, [kind], there, those):
            free[at] = there, kind
            if partner is not None:
                free[partner] = here, those[0]


class _Waste:
    """Slots in a stack that later ports are unlikely to fill."""

    def __init__(self, layout: Layout) -> None:
        self.layout, stage = layout, layout.stage
        kinds = [kind for own in stage.kinds for kind in own]
        teu = sum(kind.teu * kind.count for kind in kinds)
        self.slot_kg = sum(kind.weight * kind.count for kind in kinds) / teu if teu else 1.0
        self.last = len(stage.kinds)
        slots = sum(stack.tiers for stack in stage.stacks)
        kg = sum(stack.weight_kg for stack in stage.stacks)
        # Where weight is to spare, a stack of light boxes wastes nothing.
        self.weight_binds = self.slot_kg * slots > 0.8 * kg
        self.ports = []
        for port in range(1, self.last):
            aboard = [kind for own in stage.kinds[1:] for kind in own if kind.layer.aboard(port)]
            taken = sum(h[port] for h in layout.height) + sum(
                k.teu * layout.waiting[k] for k in aboard
            )
            weight = layout.cargo[port] + sum(kind.weight * layout.waiting[kind] for kind in aboard)
            if taken > _CROWDED * slots or weight > _CROWDED * kg:
                self.ports.append(port)

    def of(self, spot: Spot, less: Iterable[Kind] = (), more: Iterable[Kind] = ()) -> float:
        layout, s = self.layout, spot.stacks[0]
        stack, unit = layout.stage.stacks[s], layout.stage.weight_unit
        limit = stack.weight_kg // unit * unit
        changes = [(kind, -1) for kind in less] + [(kind, 1) for kind in more]
        boxes: dict[int, int] = {}
        for layer, n in layout.layers[s].items():
            boxes[-layer.nearness] = boxes.get(-layer.nearness, 0) + n
        for kind, n in changes:
            boxes[kind.destination] = boxes.get(kind.destination, 0) + n
        waste = 0.0
        for port in 0, *self.ports:
            height, kg = layout.height[s][port], layout.weight[s][port]
            for kind, n in changes:
                if kind.destination > port:
                    height, kg = height + n, kg + n * kind.weight / kind.teu
            if height > stack.tiers or kg > limit:
                return float("inf")
            if port and height:
                slots, worth = stack.tiers - height, (limit - kg) / self.slot_kg
                ceiling = min(to for to, n in boxes.items() if n and to > port)
                shut_out = (self.last - ceiling) / (self.last - port)
                waste += min(slots, worth) * (0.1 + shut_out)
                waste += 0.5 * (abs(slots - worth) if self.weight_binds else max(0, slots - worth))
        return waste * len(spot.stacks)
