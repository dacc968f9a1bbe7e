"""Take some boxes out of a layout, let SCIP stow them again, and keep the result if it's better."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.models import Clock, Outcome, RepairModel, Terms, ones, solve, total
from solver.problem import Cost, Goal, Kind, Layout, Score, Stowage, blend, rank

_BOX_ASHORE = 60  # in units of the goal: more than a repair could spend to load one box
_TONNE_OVER = 20  # in boxes ashore


class Neighbourhood(NamedTuple):
    cells: Sequence[int]
    loose: Stowage  # boxes to take out
    waiting: dict[Kind, int]  # boxes ashore to try as well
    sheds: bool = False  # today's boxes may stay ashore for a later departure's sake
    homebound: Collection[Kind] = ()  # these only choose which of them leave the ship


class Repair(NamedTuple):
    better: bool
    proven: bool  # nothing in the neighbourhood beats the layout as it is now


@dataclass
class Repairer:
    layout: Layout
    clock: Clock
    work: int = 0  # a repeatable measure of the effort so far

    def rescue(self, around: Neighbourhood, nodes: int | None, floor: int = 0) -> Repair:
        """Get within limits and load more, at the least of the goal's first priority.

        `floor` is how many of the boxes ashore can't be helped.
        """
        return self._repair(around, self.layout.stage.goal[:1], nodes, floor)

    def polish(self, around: Neighbourhood, nodes: int | None) -> Repair:
        """Improve on the goal, with no less loaded and no further out of limits."""
        return self._repair(around._replace(waiting={}), self.layout.stage.goal, nodes, None)

    def complete(self, around: Neighbourhood) -> Outcome:
        """Any stowage of every box within limits; "optimal" if one is found."""
        undo = self.layout.snapshot()
        model = self._model(around)
        model.balance(0, 0)
        model.program.add("every_box_loaded", ones(model.left.values()), high=0)
        result = solve(model.program, self.clock, tuned=False)
        self.layout.restore(undo if result.values is None else model.stowage(result.values))
        return result.outcome

    def _model(self, around: Neighbourhood) -> RepairModel:
        pool = Counter(around.waiting)
        for spot, pile in around.loose.items():
            for kind, n in pile.items():
                self.layout.put(spot, kind, -n)
                pool[kind] += n
        return RepairModel(self.layout, pool, around.cells, around.homebound)

    def _repair(
        self, around: Neighbourhood, goal: Goal, nodes: int | None, floor: int | None
    ) -> Repair:
        layout = self.layout
        score, cost = layout.score(), layout.cost
        excess = [layout.excess(leg) for leg in range(layout.horizon + 1)]
        undo = {s: dict(layout.at[s]) for c in around.cells for s in layout.stage.cells[c]}
        model = self._model(around)
        # No figure varies by as much. f1 changes only with f2, which settles it if no box moves.
        settled = goal[0].moved and not cost.moved
        weights = blend(goal, 2 * (cost.f2 + (0 if settled else sum(model.pool.values()))) + 1)
        terms, constant = _goal_terms(model, weights)
        (now,) = rank((weights,), cost)
        below, enough = now - constant - 0.5, None
        if floor is None:
            for leg, allowed in enumerate(excess):
                model.balance(leg, allowed)
            model.program.add("every_box_loaded", ones(model.left.values()), high=0)
        else:
            trouble, current, box = _trouble(model, around, excess, score, sum(weights))
            terms, below = total((1, terms), (1, trouble)), below + current
            if layout.stage.before is None:  # f1 is for the polish
                terms, below, enough = trouble, current - 0.5, box * floor + 0.25
        model.program.objective = terms
        result = solve(model.program, self.clock, nodes=nodes, below=below, enough=enough)
        self.work += result.work + len(model.program.upper) + 300

        if result.values is not None:
            layout.restore(model.stowage(result.values))
            if all(map(layout.sound, around.cells)) and layout.score() < score:
                return Repair(True, result.outcome == "optimal")
        layout.restore(undo)
        return Repair(False, result.outcome == "infeasible")


def _goal_terms(model: RepairModel, weights: Cost) -> tuple[Terms, float]:
    figures = model.moved, model.f2, model.f1
    parts = [(w, *figure()) for w, figure in zip(weights, figures, strict=True) if w]
    return total(*((w, terms) for w, terms, _ in parts)), sum(w * c for w, _, c in parts)


def _trouble(
    model: RepairModel, around: Neighbourhood, excess: list[float], score: Score, scale: int
) -> tuple[Terms, float, float]:
    """The price of boxes ashore and tonnes over, its value now, and that of one box.

    Prices stand in for the priorities; the exact score has the last word on the result.
    """
    program, waiting, ahead = model.program, around.waiting, model.layout.horizon > 0
    today = around.sheds or not ahead  # may today's boxes be left, or fetched from ashore?
    several = min(sum(waiting.values()), 4) + 1
    later_box = _BOX_ASHORE * scale
    step = later_box * (several if ahead else 1)
    priorities = sorted({kind.priority for kind in model.pool if kind.origin == 0})
    box = step * (1 + max(0, len(priorities) - 1) * several) if today else later_box
    prices: dict[Kind, float] = {}
    for kind, left in model.left.items():
        if kind.origin:
            prices[kind] = later_box
        elif not today or (kind.only and kind not in waiting):
            program.add("every_box_loaded", {left: 1}, high=0)
        elif kind.only:
            prices[kind] = box * _TONNE_OVER * 1_000
        else:
            prices[kind] = box + step * priorities.index(kind.priority)
    terms: Terms = {model.left[kind]: price for kind, price in prices.items()}
    current = sum(prices[kind] * n for kind, n in waiting.items())
    if not any(excess[ahead:]) and not score.unplaced_pins and not around.sheds:
        program.add("every_box_loaded", ones(terms), high=sum(waiting.values()))
    for leg, now in enumerate(excess):
        allowed = now + 1e6 * score.unplaced_pins
        over = model.balance(leg, allowed)
        if allowed and (leg or not ahead):
            # Being over at all has a price too, lest a few kilograms seem cheaper than a box.
            out = program.variable(1)
            program.add("excess", over | {out: -allowed / 1000}, high=0)
            terms |= dict.fromkeys([*over, out], box * _TONNE_OVER)
            current += (now / 1000 + (now > 0)) * box * _TONNE_OVER
    return terms, current, box
