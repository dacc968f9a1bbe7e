"""Lower bounds from capacity alone, which hold under every rule set."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from solver.problem import Cost, Kind, Layout, Stage, weight_unit


def stowable(layout: Layout, kind: Kind) -> bool:
    """Whether one such box could go anywhere, if no other loose box were in its way."""
    if layout.draught_left(kind) < kind.weight:
        return False
    spots = (spot for spot in layout.at if kind.suits(spot))
    return any(
        slots > 0 and kg >= kind.weight for slots, kg in (layout.space(s, kind) for s in spots)
    )


def free_capacity(layout: Layout, leg: int, at: int) -> tuple[int, float]:
    """TEU and kilograms that port `at` could still load for a leg."""
    stage, slots, kg = layout.stage, 0, 0.0
    unit = weight_unit(stage.kinds[at])
    for s, stack in enumerate(stage.stacks):
        free = min(stack.tiers, stage.leg_tiers[leg]) - layout.height[s][leg]
        if free > 0:
            slots += free
            kg += (stack.weight_kg - layout.weight[s][leg]) // unit * unit
    return slots, min(kg, stage.leg_weight[leg] - layout.cargo[leg])


def least_ashore(layout: Layout, origin: int) -> int:
    """Of a port's boxes, none of which is in the layout yet."""
    kinds = [kind for kind in layout.stage.kinds[origin] if stowable(layout, kind)]
    hopeless = sum(k.count for k in layout.stage.kinds[origin]) - sum(k.count for k in kinds)
    surplus = 0
    for leg in range(origin, max((kind.destination for kind in kinds), default=0)):
        boxes = [kind for kind in kinds if kind.destination > leg for _ in range(kind.count)]
        slots, kg = free_capacity(layout, leg, origin)
        for sizes, room in ([k.teu for k in boxes], slots), ([k.weight for k in boxes], kg):
            surplus = max(surplus, _fewest(sizes, sum(sizes) - max(room, 0)))
    stacks, height = layout.stage.stacks, layout.height
    plugs = sum(max(0, s.plugs - h[origin]) for s, h in zip(stacks, height, strict=True))
    long = sum(s.tiers - h[origin] for s, h in zip(stacks, height, strict=True) if s.allows_45) // 2
    return hopeless + max(
        surplus,
        sum(kind.count for kind in kinds if kind.reefer) - plugs,
        sum(kind.count for kind in kinds if kind.length == 45) - long,
    )


def overbooked(layout: Layout, port: int) -> int:
    """How many of a port's boxes the ship is too small for, however the earlier ones are stowed."""
    stage, surplus = layout.stage, 0
    boxes = [kind for kind in stage.kinds[port] for _ in range(kind.count)]
    left = [kind for kind, n in layout.ashore(port) for _ in range(n)]
    if not left:
        return 0
    hopeless = [k for k in left if not any(map(k.suits, layout.at))]
    for kind in hopeless:
        left.remove(kind)
    unit = stage.weight_unit
    for leg in range(port, len(stage.leg_tiers)):
        tiers = stage.leg_tiers[leg]
        slots = sum(
            min(s.tiers, tiers) - h[leg] for s, h in zip(stage.stacks, layout.height, strict=True)
        )
        kg = min(sum(s.weight_kg // unit * unit for s in stage.stacks), stage.leg_weight[leg])
        aboard = [kind for kind in boxes if kind.destination > leg]
        waiting = [kind for kind in left if kind.destination > leg]
        surplus = max(
            surplus,
            _fewest((k.teu for k in aboard), sum(k.teu for k in waiting) - slots),
            _fewest(
                (k.weight for k in aboard), sum(k.weight for k in waiting) + layout.cargo[leg] - kg
            ),
        )
    return len(hopeless) + surplus


def _fewest(sizes: Iterable[float], amount: float) -> int:
    """How many of these it takes to make up an amount; one more than all if they don't."""
    taken = 0
    for size in sorted(sizes, reverse=True):
        if amount <= 0:
            break
        amount, taken = amount - size, taken + 1
    return taken + (amount > 0)


def _stacks_for(stage: Stage, boxes: Sequence[tuple[Kind, int]]) -> int:
    """Empty stacks for these boxes, with no through cargo to top up."""
    tiers = max((min(stage.leg_tiers[: kind.destination]) for kind, _ in boxes), default=0)
    return max(
        _fewest((min(s.tiers, tiers) for s in stage.stacks), sum(k.teu * n for k, n in boxes)),
        _fewest((s.weight_kg for s in stage.stacks), sum(k.weight * n for k, n in boxes)),
    )


def least_cost(bare: Layout, sailing: Sequence[tuple[Kind, int]]) -> Cost:
    """f1 and f2 for these boxes; `bare` holds only the fixed ones."""
    stage = bare.stage
    empty = [s for s, height in enumerate(bare.height) if not height[0]]
    flows: dict[int, list[tuple[Kind, int]]] = {}
    for kind, n in sailing:
        if n:
            flows.setdefault(kind.destination, []).append((kind, n))
    fixed = Counter(flow for own in bare.flows for flow in own)
    needs = {flow: _stacks_for(stage, own) for flow, own in flows.items()}
    f1 = _least_f1(bare, [entry for own in flows.values() for entry in own], empty)
    if stage.one_flow_per_stack:
        f1 = max(f1, sum(max(0, need - fixed[flow]) for flow, need in needs.items()))
    f2 = 0
    if stage.before is not None:
        had = Counter(flow for _, flow in stage.before)
        for flow in had.keys() | flows.keys():
            most = fixed[flow] + sum(kind.teu * n for kind, n in flows.get(flow, ()))
            f2 += max(0, needs.get(flow, 0) - had[flow], had[flow] - most)
    return Cost(0, f2, bare.f1 + f1)


def _least_f1(bare: Layout, sailing: list[tuple[Kind, int]], empty: list[int]) -> int:
    """Stacks to open: the boxes for each leg, less what fits on the fixed cargo."""
    stage, least = bare.stage, 0
    for leg in sorted({kind.destination - 1 for kind, _ in sailing}):
        boxes = [(kind, n) for kind, n in sailing if kind.destination > leg]
        layers = dict.fromkeys(kind.layer for kind, _ in boxes)
        unit = weight_unit(kind for kind, _ in boxes)
        tiers = min(stage.leg_tiers[: leg + 1])
        slots: float = sum(kind.teu * n for kind, n in boxes)
        kg: float = sum(kind.weight * n for kind, n in boxes)
        for s, stack in enumerate(stage.stacks):
            free = min(stack.tiers, tiers) - bare.height[s][0]
            if 0 < free < min(stack.tiers, tiers) and any(
                not any(stage.clash(layer, below) for below in bare.layers[s]) for layer in layers
            ):
                slots -= free
                kg -= (stack.weight_kg - bare.weight[s][0]) // unit * unit
        least = max(
            least,
            _fewest((min(stage.stacks[s].tiers, tiers) for s in empty), slots),
            _fewest((stage.stacks[s].weight_kg // unit * unit for s in empty), kg),
        )
    return least
