"""Every value that tunes the search."""

from __future__ import annotations

from dataclasses import dataclass, field, fields

from solver.problem import Prices


@dataclass(frozen=True)
class SearchParams:
    """How hard the search tries.

    Effort is counted in moves, nodes and simplex iterations and never in seconds, so that the
    same input gives the same plan. The clock only cuts the search short.
    """

    prices: Prices = field(default_factory=Prices)

    # Exchanging: rounds that each estimate many moves at once, and try the best exactly.
    pairs: int = 6_000  # exchanges estimated in a round
    targets: int = 160  # spots looked at for each layer
    shortlist: int = 240  # moves kept from the estimate
    tries: int = 60  # moves tried in a round
    rounds: int = 12  # in each phase of a first plan, for every 250 boxes
    least_gain: float = 2e-3  # of a round, for each box; two rounds below it end a phase
    excess_price: float = 50_000.0  # a unit beyond a limit: above all the goal's priorities
    perturbations: int = 12  # fruitless shake-ups before a limit is taken to be out of reach

    # Mending: a beam search over the last plan's gaps, waiting boxes and broken limits.
    beam: int = 4  # plans kept at each step
    branching: int = 6  # moves tried from each
    few_disturbed: float = 0.02  # a share of later ports' slots that no wider beam is spent on
    steps_per_limit: int = 10  # moves spent on one departure's limits

    # Repairing with SCIP.
    part_size: int = 260  # variables in the repair of a few cells
    whole_size: int = 500  # up to so many, the whole ship is repaired at once
    nodes: int = 100  # for each solve; a tiny program gets more
    patience: int = 8  # fruitless repairs in a row, while boxes wait or a limit is broken
    goal_patience: int = 2  # the same where only the goal could gain
    first_work: int = 90_000  # simplex iterations for a first plan
    replan_work: int = 25_000

    def __post_init__(self) -> None:
        for name in (f.name for f in fields(self) if f.name != "prices"):
            if getattr(self, name) <= 0:
                raise ValueError(f"{name} must be above 0")
        if self.excess_price <= self.prices.priorities[0]:
            raise ValueError("excess_price must be above the highest priority's price")
