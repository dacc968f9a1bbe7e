"""Free as many stacks as a fresh plan would, moving far fewer boxes than a fresh plan would."""

from __future__ import annotations

from dataclasses import replace

from solver.methods import neighbourhoods
from solver.methods.search import Search
from solver.methods.trimming import trim
from solver.problem import FIRST_PLAN, Layout, Spot

_PART, _NODES, _WORK = 450, 100, 40_000


def tidy(search: Search) -> None:
    layout, rng = search.layout, search.rng
    fresh = Search(replace(search.stage, goal=FIRST_PLAN), search.clock, rng)
    fresh.first_plan()
    limit = search.repairer.work + _WORK
    while search.repairer.work < limit:
        while layout.f1 > fresh.layout.f1 and search.clock.left() and _drain_one(search):
            pass
        if layout.f1 <= fresh.layout.f1 or not search.clock.left():
            break
        around = neighbourhoods.part(
            layout, range(1), _PART, rng, keen=lambda c: neighbourhoods.part_filled(layout, c)
        )
        search.repairer.polish(around, _NODES)
    theirs, ours = ((s.layout.score().trouble, s.layout.f1) for s in (fresh, search))
    if theirs < ours:
        layout.restore(fresh.layout.snapshot())
    search.polish(None)


def _drain_one(search: Search) -> bool:
    """Share out the smallest pile that the other piles have room for."""
    layout = search.layout
    score, undo = layout.score(), layout.snapshot()
    alone = [
        spot
        for spot, pile in layout.at.items()
        if pile and all(layout.height[s][0] == sum(pile.values()) for s in spot.stacks)
    ]
    for spot in sorted(alone, key=lambda s: sum(layout.at[s].values()) / len(s.stacks)):
        if _share_out(layout, spot):
            if layout.excess(0):
                trim(layout, 0, search.clock, search.rng, layout.at)
            if layout.score() < score:
                return True
        layout.restore(undo)
    return False


def _share_out(layout: Layout, source: Spot) -> bool:
    for kind, n in sorted(layout.at[source].items(), key=lambda entry: -entry[0].weight):
        for _ in range(n):
            layout.put(source, kind, -1)
            targets = (
                spot
                for spot in layout.at
                if spot is not source
                and layout.height[spot.stacks[0]][0]
                and layout.fits(spot, kind)
            )
            kg = kind.weight
            best = min(
                targets, key=lambda s: layout.excess(0, kg * s.fore, kg * s.port), default=None
            )
            if best is None:
                return False
            layout.put(best, kind)
    return True
