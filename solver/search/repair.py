"""Take some boxes out of a stowage, and let SCIP stow them again."""

from __future__ import annotations

from typing import NamedTuple

from solver.mip import Clock, Outcome, Result, ones, solve, total
from solver.problem import Figure, Goal, Neighbourhood, Stowage, blend
from solver.search.parameters import RepairParams
from solver.search.repair_model import RepairModel

_TOLERANCE = 1e-6  # SCIP's own
_NONE_LEFT = 0.25  # a count at or below this is 0
_ROUGH_SPREAD = 3  # weighs the goal's first two priorities where they only break ties


class Repair(NamedTuple):
    """What came of one repair."""

    changed: bool  # the stowage now holds SCIP's solution, for the caller to judge
    proven: bool  # nothing in the neighbourhood is better than that, or than what it held


class Repairer:
    """Builds a neighbourhood's model, has SCIP solve it, and puts the solution in the stowage."""

    def __init__(self, stowage: Stowage, params: RepairParams, clock: Clock) -> None:
        self.stowage, self.stage, self.params, self.clock = stowage, stowage.stage, params, clock
        self.work = 0  # a repeatable measure of the effort so far

    def reduce_shortfall(self, around: Neighbourhood, limits: bool = True) -> Repair:
        """Get within limits and load more, at the least of the goal."""
        stowage, goal = self.stowage, self._visible(self.stage.goal, around)
        everything = len(around.cells) == len(self.stage.cells)
        stowage.refresh()
        model = RepairModel(stowage, around, slots=any(level.reslotted for level in goal))
        kinds = list(model.pool)
        pins = model.ashore([kind for kind in kinds if kind.must_sail])
        figures = [pins]
        figures += [
            model.ashore([k for k in kinds if not k.start and k.priority == priority])
            for priority in stowage.priorities
        ]
        if limits:
            today, later, excess = model.add_limits(may_break=pins.now > 0)
            figures = [pins, today, later, *figures[1:], excess]
        figures.append(model.ashore([kind for kind in kinds if kind.start and not kind.must_sail]))
        keeping = model.goal(
            blend(tuple(g for g in goal[:2] if not g.f1), _ROUGH_SPREAD), ties=True
        )
        return self._solve(model, figures, keeping, everything)

    def improve_goal(self, around: Neighbourhood, goal: Goal) -> Repair:
        """Improve on a goal, with no less loaded and no further out of limits."""
        self.stowage.refresh()
        goal = self._visible(goal, around)
        slots = any(level.reslotted for level in goal)
        model = self._loading_all(around, slots, limits=True)
        # No figure varies by as much.
        spread = 2 * min(sum(model.pool.values()), len(model.inside) * 2) + 1
        return self._minimise(model, model.goal(blend(goal, spread)))

    def empty_stacks(self, around: Neighbourhood) -> Repair:
        """Use fewer stacks on leaving the neighbourhood's first port, whatever the limits."""
        model = self._loading_all(around, slots=False, limits=False)
        return self._minimise(model, model.stacks_opened(around.ports.start))

    def complete(self, around: Neighbourhood) -> Outcome:
        """Find any stowage of every box within the model's limits; "optimal" if there is one."""
        self.stowage.refresh()
        model = RepairModel(self.stowage, around)
        broken = model.add_limits()[0]
        model.program.add("every_box_loaded", ones(model.left.values()) | broken.terms, high=0)
        result = solve(model.program, self.clock, tuned=False)
        if result.values is not None and not self._apply(model, result.values):
            return "stopped"  # a rule that lacks rows refused it, so nothing is known
        return result.outcome

    @staticmethod
    def _visible(goal: Goal, around: Neighbourhood) -> Goal:
        """Drop the priorities that the model can't see."""
        later = around.ports.stop > 1
        return tuple(g for g in goal if not g.thin_margins and (later or not g.disturbed))

    def _loading_all(self, around: Neighbourhood, slots: bool, limits: bool) -> RepairModel:
        model = RepairModel(self.stowage, around._replace(waiting={}), slots)
        model.program.add("every_box_loaded", ones(model.left.values()), high=0)
        for figure in model.add_limits() if limits else ():
            model.program.add("no_worse", figure.terms, high=figure.now + _TOLERANCE)
        return model

    def _nodes(self, model: RepairModel) -> int:
        """Allow a tiny program the nodes that prove it, as they cost it next to nothing."""
        smallness = self.params.part_size / 2 / max(len(model.x), 1)
        return round(self.params.nodes * min(max(smallness**2, 1), self.params.most_node_factor))

    def _run(self, model: RepairModel, below: float, enough: float | None = None) -> Result:
        result = solve(
            model.program, self.clock, nodes=self._nodes(model), below=below, enough=enough
        )
        self.work += result.work + len(model.program.upper) + self.params.overhead
        return result

    def _minimise(self, model: RepairModel, figure: Figure) -> Repair:
        model.program.objective = figure.terms
        if not figure.terms:
            return Repair(False, True)
        result = self._run(model, figure.now - 0.5)
        changed = result.values is not None and self._apply(model, result.values)
        return Repair(
            changed, result.outcome == "infeasible" or (changed and result.outcome == "optimal")
        )

    def _solve(
        self, model: RepairModel, figures: list[Figure], keeping: Figure, everything: bool
    ) -> Repair:
        """Minimise the figures in turn. Among equal solutions, `keeping` should be least."""
        best, proven, solves = None, True, 0
        least = sum(c * model.program.upper[v] for v, c in keeping.terms.items() if c < 0)
        scale = sum(abs(c) * model.program.upper[v] for v, c in keeping.terms.items()) + 1
        for at in range(len(figures)):
            terms, now, whole = figures[at]
            if now > _TOLERANCE and (
                everything or (solves < self.params.solves_for_a_part and not best)
            ):
                solves += 1
                if whole:
                    model.program.objective = total((scale, terms), (1, keeping.terms))
                    enough = None if keeping.terms else _NONE_LEFT
                    result = self._run(model, scale * now + least - 0.5, enough)
                else:
                    model.program.objective = terms
                    result = self._run(model, now - 10 * _TOLERANCE)
                if result.values is not None:
                    best = result.values
                    figures = [figure.at(best) for figure in figures]
                # The next figure is worth a solve only if this one is known to be at its least.
                proven &= result.outcome != "stopped" or figures[at].now < _TOLERANCE
                everything &= proven
            model.program.add("no_worse", terms, high=figures[at].now + _TOLERANCE)
        changed = best is not None and self._apply(model, best)
        return Repair(changed, everything and (changed or best is None))

    def _apply(self, model: RepairModel, values: list[float]) -> bool:
        """Put a solution in the stowage. Later ports' boxes that no longer fit are left waiting."""
        stowage = self.stowage
        piles = stowage.arrange(model.changes(values), evict=True)
        assert piles is not None
        kept = sum(
            b.kind.real and b.kind.start in model.ports for pile in piles for b in pile.loose
        )
        if kept < sum(values[v] for v in model.x.values()):
            return False  # a rule that has no rows refused it
        stowage.put(piles)
        return True
