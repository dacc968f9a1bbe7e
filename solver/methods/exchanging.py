"""Simple changes to a layout that need no solver."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from solver.models import Clock
from solver.problem import Kind, Layout, Spot, rank

_RIVALS = 60  # tried in vain for one box, at most


def take_up_last_stage(layout: Layout, destroyed: Collection[Spot]) -> None:
    """Put every box back where it was, less those that leave and those that no longer may."""
    kinds = layout.stage.kinds[0]
    for kind in kinds:
        for spot, n in kind.was.items():
            layout.put(spot, kind, n)
    for kind in kinds:
        while layout.waiting[kind] < 0:
            spots = [spot for spot in kind.was if kind in layout.at[spot]]
            layout.put(min(spots, key=lambda s: _loss(layout, s, destroyed)), kind, -1)
    for at, cell in enumerate(layout.stage.cells):
        while not layout.sound(at):
            layout.put(*_misfit(layout, cell), -1)


def _loss(layout: Layout, spot: Spot, destroyed: Collection[Spot]) -> tuple[bool, bool, bool]:
    stack = spot.stacks[0]
    props_a_forty = any(layer.teu > len(spot.stacks) for layer in layout.layers[stack])
    return spot not in destroyed, props_a_forty, layout.height[stack][0] == 1


def _misfit(layout: Layout, cell: list[Spot]) -> tuple[Spot, Kind]:
    """The box to take out of a cell that breaks a rule."""
    boxes = [(spot, kind) for spot in cell for kind in layout.at[spot]]
    tipped = len(cell) == 3 and layout.at[cell[2]] and not layout.level(cell[2], 0)
    stage = layout.stage

    def blame(entry: tuple[Spot, Kind]) -> tuple[bool, ...]:
        spot, kind = entry
        heights = [layout.height[s][0] for s in cell[-1].stacks]
        return (
            not kind.suits(spot),
            kind.only is None,
            bool(tipped) and kind.teu == 1 and layout.height[spot.stacks[0]][0] == max(heights),
            any(
                layout.height[s][0] > stage.stacks[s].tiers
                or layout.weight[s][0] > stage.stacks[s].weight_kg
                or any(stage.clash(kind.layer, other) for other in layout.layers[s])
                for s in spot.stacks
            ),
        )

    return max(boxes, key=lambda entry: (blame(entry), entry[1].layer))


def trade(
    layout: Layout,
    here: Spot,
    these: Sequence[Kind],
    there: Spot,
    those: Sequence[Kind],
    moves: int | None = None,
) -> bool:
    """Exchange boxes between two spots if every stacking rule allows it.

    It may cost so many `moves`; with None, it must do no harm to the goal or the limits.
    """
    cost, goal, origin = layout.cost, layout.stage.goal, (these or those)[0].origin
    excess = layout.excess(origin)
    undo = {spot: dict(layout.at[spot]) for spot in (here, there)}
    for source, kinds, target in (here, these, there), (there, those, here):
        for kind in kinds:
            layout.put(source, kind, -1)
            layout.put(target, kind)
    if moves is None:
        allowed = rank(goal, layout.cost) <= rank(goal, cost) and layout.excess(origin) <= excess
    else:
        allowed = layout.moved <= cost.moved + moves
    if allowed and layout.sound(here.cell) and layout.sound(there.cell):
        return True
    layout.restore(undo)
    return False


def shed(layout: Layout, origin: int) -> None:
    """Leave boxes ashore for as long as that brings a departure nearer to its limits."""
    while excess := layout.excess(origin):
        options = []
        for spot, pile in layout.at.items():
            for kind in pile:
                if kind.origin == origin and not kind.only:
                    after = layout.excess(
                        origin, -kind.weight * spot.fore, -kind.weight * spot.port
                    )
                    if after < excess:
                        options.append(((after, kind.priority), spot, kind))
        options.sort(key=lambda option: option[0])
        if not any(_try(layout, spot, kind, None) for _, spot, kind in options):
            return


def stand_in(layout: Layout, clock: Clock) -> None:
    """Let boxes ashore take the places of boxes of a lower priority."""
    for kind, _ in sorted(layout.ashore(0), key=lambda left: -left[0].priority):
        if not clock.left():
            return
        rivals = [
            (spot, rival)
            for spot, pile in layout.at.items()
            for rival, n in pile.items()
            if rival.origin == 0 and rival.priority < kind.priority and not rival.only
            for _ in range(n * kind.suits(spot))
        ]
        # Of the lowest priority, and the most like it in weight and port.
        rivals.sort(
            key=lambda r: (
                r[1].priority,
                r[1].destination != kind.destination,
                abs(r[1].weight - kind.weight),
            )
        )
        for spot, rival in rivals[: layout.waiting[kind] + _RIVALS]:
            if layout.waiting[kind]:
                _try(layout, spot, rival, kind)


def _try(layout: Layout, spot: Spot, out: Kind, into: Kind | None) -> bool:
    undo, excess = {spot: dict(layout.at[spot])}, layout.excess(out.origin)
    layout.put(spot, out, -1)
    if into:
        layout.put(spot, into)
    if layout.sound(spot.cell) and layout.excess(out.origin) <= excess:
        return True
    layout.restore(undo)
    return False
