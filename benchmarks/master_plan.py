"""The master plan of a stow in blocks, on SCIP and annealed: python -m benchmarks.master_plan

The program takes the annealer's place in the engine, and all that follows is the same.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from functools import partial
from itertools import product
from unittest.mock import patch

import numpy as np

from benchmarks.at_the_quay import Figures
from benchmarks.harness import each, named, show_as_they_come
from benchmarks.liner_voyages import stored_liners
from benchmarks.liners import Run, run
from solver import Voyage
from solver.mip import Clock, Program, Terms, ones, solve, total
from solver.search.blocks.annealing import Annealer
from solver.search.blocks.lots import AFT_BAY, BAYS, FORE_BAY, LONG_BAY
from solver.search.blocks.master import MasterModel
from solver.search.blocks.tables import UNITS, Table

_SHORT_BAYS = FORE_BAY, AFT_BAY
_ANY_NODES = 10**9  # a limit on nodes brings the lean settings, which did better here than SCIP's


class MasterProgram:
    """How many boxes of each lot go in each bay of an empty ship, as a mixed-integer program.

    A block that lacks stacks and a limit that is broken have the annealer's prices.
    """

    def __init__(self, model: MasterModel) -> None:
        self.model, self.program = model, Program()
        self.blocks, self.lots = range(len(model.blocks)), range(len(model.lots))
        self.boxes = {
            (bay, lot, block): self.program.variable(self._most(bay, lot, block))
            for bay, lot, block in product(BAYS, self.lots, self.blocks)
            if (bay == LONG_BAY) == (model.teu[lot] == 2) and self._most(bay, lot, block)
        }
        for lot in self.lots:
            own = ones(v for (_, of, _), v in self.boxes.items() if of == lot)
            self.program.add("lot", own, *[len(model.lots[lot].kinds)] * 2)
        for block in self.blocks:
            self._add_stacks(block)
        self._add_limits()
        for call in range(len(model.stage.ports)):
            self._add_crane(call)

    def plan(self, values: list[float]) -> Table:
        """Arrange a solution by bay, lot and block."""
        plan = np.zeros((len(BAYS), len(self.lots), len(self.blocks)), np.float32)
        for key, variable in self.boxes.items():
            plan[key] = values[variable]
        return plan

    def _most(self, bay: int, lot: int, block: int) -> int:
        model = self.model
        room = model.ship.rows[bay, block] / model.stack_share[lot, block]
        return int(min(len(model.lots[lot].kinds), model.most[lot, block], room + 1e-3))

    def _priced(self, seconds: float, upper: float = math.inf, whole: bool = False) -> int:
        variable = self.program.variable(upper, whole)
        self.program.objective[variable] = float(seconds)
        return variable

    def _sum(self, bay: int, block: int, each_box: Table) -> Terms:
        """Add up a figure that is given by lot, over the boxes in one bay."""
        keys = ((bay, lot, block) for lot in self.lots if each_box[lot])
        return {self.boxes[key]: float(each_box[key[1]]) for key in keys if key in self.boxes}

    def _add_stacks(self, block: int) -> None:
        """Give each destination whole stacks of its own, after every loading."""
        model, lacking = self.model, self._priced(self.model.params.last_crowding_s)
        stacks: dict[int, dict[int, Terms]] = {}
        for call in model.starts:
            stacks = {end: own for end, own in stacks.items() if end > call}
            for end in set(model.end[model.start == call].tolist()):
                stacks[end] = self._stacks_for(block, end, call)
            for bay in _SHORT_BAYS:
                used = total(*((1, own[bay]) for own in stacks.values()), (-1, {lacking: 1}))
                self.program.add("rows", used, high=float(model.ship.rows[bay, block]))

    def _stacks_for(self, block: int, end: int, call: int) -> dict[int, Terms]:
        """Count a destination's stacks in each bay. 20s that come first may go under its 40s."""
        model, add, variable = self.model, self.program.add, self.program.variable
        aboard = (model.end == end) & (model.start <= call)
        share = model.stack_share[:, block] * aboard
        first = model.start <= min(model.start[aboard & (model.teu == 2)], default=-1)
        long, beneath, stacks = variable(), variable(whole=False), {}
        add("stacks", self._sum(LONG_BAY, block, share) | {beneath: 1, long: -1}, high=1e-3)
        for bay in _SHORT_BAYS:
            short = variable()
            add("stacks", self._sum(bay, block, share) | {beneath: -1, short: -1}, high=1e-3)
            add("beneath", self._sum(bay, block, share * first) | {beneath: -1}, low=0)
            stacks[bay] = ones([long, short])
        return stacks

    def _add_limits(self) -> None:
        """Keep trim, bending and KG, on every leg and after every discharge."""
        model, columns = self.model, len(self.model.kg)
        for row, (low, high) in enumerate(zip(model.low[:, 0], model.high[:, 0], strict=True)):
            axis, column = divmod(row, columns)
            if np.isinf(low) and np.isinf(high):
                continue
            if axis < len(model.ship.arms):
                arms, places = model.ship.arms[axis], product(BAYS, self.blocks)
                moment = total(
                    *((float(arms[at]), self._sum(*at, model.kg[column])) for at in places)
                )
            else:
                moment = self._rise(column) if column < len(model.metres) else {}
            under, over = (self._priced(model.params.excess_s) for _ in range(2))
            self.program.add("limit", moment | {under: 1, over: -1}, float(low), float(high))

    def _rise(self, leg: int) -> Terms:
        """Estimate the moment in height, with each block filled level by boxes of mean weight.

        That is convex in a block's TEU, so tangents bound it.
        """
        model, aboard = self.model, self.model.kg[leg] > 0
        counts = np.array([len(lot.kinds) for lot in model.lots]) * aboard
        if not (teu := counts @ model.teu):
            return {}
        kg, metres = counts @ model.kg[leg] / teu, counts @ (model.metres[leg] * model.teu) / teu
        moments = []
        for block in self.blocks:
            stacks = model.ship.rows[:LONG_BAY, block].sum()
            load = total(*((1, self._sum(bay, block, model.teu * aboard)) for bay in BAYS))
            curve = float(kg * model.params.centre_share * metres / stacks / UNITS[-1])
            above = self.program.variable(whole=False)
            for at in (float(stacks * tiers) for tiers in range(model.stage.vessel.tiers + 1)):
                tangent = total((1, {above: 1}), (-2 * curve * at, load))
                self.program.add("rise", tangent, low=-curve * at * at)
            moments += [
                (1.0, {above: 1.0}),
                (float(kg * model.ship.floor[block] / UNITS[-1]), load),
            ]
        return total(*moments)

    def _add_crane(self, call: int) -> None:
        """Price a call's visits to bays, and the way between its outermost.

        The spreader changes follow from the lengths that the call works, whatever the bays.
        """
        model, add, times = self.model, self.program.add, self.model.stage.settings.crane
        x = model.ship.x - model.ship.x.min()
        length, metre_s = float(x.max()), 1 / times.gantry_m_per_s
        fore, aft = self._priced(metre_s, length), self._priced(-metre_s, length)
        add("span", {fore: 1, aft: -1}, low=0)
        shared = []
        for at in product(BAYS, self.blocks):
            visits = []
            for worked in model.end == call, model.start == call:
                if boxes := self._sum(*at, worked):
                    visits.append(visit := self._priced(times.gantry_s, 1, whole=True))
                    for lot in boxes:
                        add("visit", {lot: 1, visit: -self.program.upper[lot]}, high=0)
                    fill = self._sum(*at, worked * model.stack_share[:, at[1]])
                    add("visit", fill | {visit: -float(model.ship.rows[at]) - 1e-3}, high=0)
                    add("span", {fore: 1, visit: -float(x[at])}, low=0)
                    add("span", {aft: 1, visit: length - float(x[at])}, high=length)
            if len(visits) == 2:  # the loading may begin where the discharge ends
                shared.append(self._priced(-times.gantry_s, 1))
                for visit in visits:
                    add("shared", {shared[-1]: 1, visit: -1}, high=0)
        add("shared", ones(shared), high=1)


def run_on_scip(voyage: Voyage, seconds: float) -> Run:
    """Plan a voyage with SCIP's master plan. If it has none in time, the annealer's stands in."""
    anneal, outcomes = Annealer.run, list[str]()

    def on_scip(annealer: Annealer, steps: int, clock: Clock) -> Table:
        if annealer.model.aboard.taken.any():
            return anneal(annealer, steps, clock)
        master = MasterProgram(annealer.model)
        result = solve(master.program, Clock(seconds), nodes=_ANY_NODES)
        outcomes.append(result.outcome if result.values else "none")
        return master.plan(result.values) if result.values else anneal(annealer, steps, clock)

    with patch.object(Annealer, "run", on_scip):
        done = run(voyage)
    assert outcomes, "the engine asked for no master plan"
    done.figures.counts.update(outcomes[:1])
    return done


def _row(name: str, way: str, figures: Figures, seconds: float) -> dict[str, object]:
    return {
        "Voyage": name,
        "Master plan": way,
        "Idle, s": f"{figures.idle_a_lift:.2f}",
        "Ashore": figures.counts["ashore"],
        "Limits broken": figures.counts["limits broken"],
        "Out in port": figures.counts["calls out in port"],
        "Legs over": figures.counts["legs beyond the guard"],
        "SCIP proved it": figures.counts["optimal"],
        "SCIP found none": figures.counts["none"],
        "CPU, s": f"{seconds:.1f}",
    }


def _rows(options: argparse.Namespace) -> Iterator[dict[str, object]]:
    voyages = named(stored_liners(), options.only)
    on_scip = {f"SCIP, {s:g} s": partial(run_on_scip, seconds=s) for s in options.seconds}
    for way, plan in {"Annealed": partial(run), **on_scip}.items():
        figures, seconds = Figures(), 0.0
        for name, own in zip(voyages, each(plan, voyages.values(), options.processes), strict=True):
            figures, seconds = figures + own.figures, seconds + own.seconds
            yield _row(name, way, *own)
        yield _row(f"All {len(voyages)}", way, figures, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", default=["-1"], help="parts of names; * is any text")
    parser.add_argument("--seconds", type=float, nargs="+", default=[1, 10], help="for SCIP")
    parser.add_argument("--processes", type=int, default=1)
    show_as_they_come(_rows(parser.parse_args()))


if __name__ == "__main__":
    main()
