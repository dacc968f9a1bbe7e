"""Which boxes and cells one repair looks at."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from random import Random

from solver.methods.repairing import Neighbourhood
from solver.problem import Kind, Layout, Spot, Stowage

_WAITING = 12  # kinds ashore that one repair of a part of the ship tries to load


def without_moves(layout: Layout, reach: Collection[Spot] | None) -> Neighbourhood:
    """Every way to load the new boxes, and to choose those that leave from within `reach`."""
    loose: Stowage = {}
    for spot, pile in layout.at.items():
        for kind, n in pile.items():
            may_leave = kind.leaving if reach is None or spot in reach else 0
            if not kind.origin and (free := n - max(0, kind.was.get(spot, 0) - may_leave)) > 0:
                loose.setdefault(spot, {})[kind] = free
    waiting = dict(layout.ashore(0))
    kinds = {*waiting, *(kind for pile in loose.values() for kind in pile)}
    new = {kind: len(kind.boxes) - sum(kind.was.values()) for kind in kinds}
    homebound = {k for k in kinds if not new[k] and layout.displaced[k] <= k.leaving}
    arriving = sum(new.values())
    needed = {spot.cell for spot in loose} | {spot.cell for kind in kinds for spot in kind.was}
    # Empty cells that are alike stand for one another.
    cells, alike = [], Counter[object]()
    for at, cell in enumerate(layout.stage.cells):
        if at not in needed and not any(layout.layers[s] for s in cell[-1].stacks):
            stacks = [layout.stage.stacks[s] for s in cell[-1].stacks]
            likeness = tuple(
                (s.fore, s.port, s.tiers, s.weight_kg, s.plugs, s.allows_45) for s in stacks
            )
            alike[likeness] += 1
            emptied = any(
                (s, k.destination) in (layout.stage.before or ())
                for s in cell[-1].stacks
                for k in kinds
            )
            asked = any(kind.only in cell for kind in kinds)
            if alike[likeness] > arriving + layout.moved and not emptied and not asked:
                continue
        cells.append(at)
    return Neighbourhood(cells, loose, waiting, homebound=homebound)


def everything(layout: Layout) -> Neighbourhood:
    """The whole ship, and the boxes of every port in play."""
    loose = {
        spot: own
        for spot, pile in layout.at.items()
        if (own := {kind: n for kind, n in pile.items() if kind.origin <= layout.horizon})
    }
    waiting = dict(left for port in range(layout.horizon + 1) for left in layout.ashore(port))
    return Neighbourhood(range(len(layout.stage.cells)), loose, waiting, sheds=layout.horizon > 0)


def size(layout: Layout, around: Neighbourhood) -> int:
    """About how many variables a repair would have."""
    kinds = {*around.waiting, *(kind for pile in around.loose.values() for kind in pile)}
    open_cells = sum(
        any(spot in around.loose for spot in layout.stage.cells[c]) or _has_room(layout, c, 0)
        for c in around.cells
    )
    return open_cells * sum(3 - kind.teu for kind in kinds if kind not in around.homebound)


def part(
    layout: Layout,
    origins: range,
    variables: int,
    rng: Random,
    reach: Collection[Spot] | None = None,
    keen: Callable[[int], bool] | None = None,
) -> Neighbourhood:
    """A random few cells: `keen` ones, those with room and any others by turns, from all sides.

    Boxes of the last stage come loose only within `reach`.
    """
    stage, leg = layout.stage, origins[-1]
    # Looking ahead never reopens what today leaves ashore.
    left = [entry for origin in origins if origin or not leg for entry in layout.ashore(origin)]
    rng.shuffle(left)
    left.sort(key=lambda entry: (entry[0].only is None, -entry[0].priority))
    waiting = dict(left[:_WAITING])
    choosy = [kind for kind in waiting if kind.choosy]

    def loose_in(cell: int) -> Stowage:
        piles = {
            spot: {
                kind: free
                for kind, n in layout.at[spot].items()
                if kind.origin in origins
                and (free := n if reach is None or spot in reach else n - kind.was.get(spot, 0)) > 0
            }
            for spot in stage.cells[cell]
        }
        return {spot: pile for spot, pile in piles.items() if pile}

    order = rng.sample(range(len(stage.cells)), len(stage.cells))
    queues = [
        filter(keen or (lambda c: _upset(layout, c)), order),
        (c for c in order if any(kind.suits(s) for kind in choosy for s in stage.cells[c])),
        _by_sides(layout, (c for c in order if _has_room(layout, c, leg))),
        _by_sides(layout, (c for c in order if loose_in(c))),
        # Where stacks with free slots are at their weight limit, full but light ones can help.
        iter(
            sorted(order if waiting else (), key=lambda c: -_idle_kg(layout, c, leg) * rng.random())
        ),
    ]
    cells: list[int] = []
    loose: Stowage = {}
    kinds: set[Kind] = set(waiting)
    while queues and (len(cells) < 3 or len(cells) * sum(3 - k.teu for k in kinds) < variables):
        queue = queues.pop(0)
        cell = next((c for c in queue if c not in cells), None)
        if cell is not None:
            queues.append(queue)
            cells.append(cell)
            loose |= (piles := loose_in(cell))
            kinds.update(kind for pile in piles.values() for kind in pile)
    return Neighbourhood(cells, loose, waiting)


def part_filled(layout: Layout, cell: int) -> bool:
    """Whether a cell has boxes of this port, or through cargo, and room for more."""
    stacks = layout.stage.cells[cell][-1].stacks
    return any(0 < layout.height[s][0] < layout.stage.stacks[s].tiers for s in stacks)


def _upset(layout: Layout, cell: int) -> bool:
    """Whether a cell differs from the last stage."""
    if layout.stage.before is None:
        return False
    for spot in layout.stage.cells[cell]:
        if any(n != kind.was.get(spot) for kind, n in layout.at[spot].items() if not kind.origin):
            return True
    return cell in {s.cell for kind, n in layout.displaced.items() if n for s in kind.was}


def _has_room(layout: Layout, cell: int, leg: int) -> bool:
    stage = layout.stage
    return any(layout.height[s][leg] < stage.stacks[s].tiers for s in stage.cells[cell][-1].stacks)


def _idle_kg(layout: Layout, cell: int, leg: int) -> float:
    """Weight that the cell's full stacks could still bear."""
    stacks = ((s, layout.stage.stacks[s]) for s in layout.stage.cells[cell][-1].stacks)
    full = ((s, stack) for s, stack in stacks if layout.height[s][leg] >= stack.tiers)
    unit = layout.stage.weight_unit
    return sum((stack.weight_kg - layout.weight[s][leg]) // unit * unit for s, stack in full)


def _by_sides(layout: Layout, cells: Iterable[int]) -> Iterable[int]:
    """The same cells, taking each quarter of the ship in turn."""
    seen: Counter[tuple[float, float]] = Counter()
    turns: list[tuple[int, int, int]] = []
    for cell in cells:
        spot = layout.stage.cells[cell][-1]
        seen[spot.fore, spot.port] += 1
        turns.append((seen[spot.fore, spot.port], len(turns), cell))
    return (cell for *_, cell in sorted(turns))
