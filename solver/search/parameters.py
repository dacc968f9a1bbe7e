"""The values that tune the search, by phase.

Effort is counted in moves, nodes and simplex iterations and never in seconds, so that the same
input gives the same plan. The clock only cuts the search short.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import NamedTuple

from solver.problem import Prices


@dataclass(frozen=True)
class _PhaseParams:
    """Refuses a number that is not above 0, and a share that is above 1."""

    def __post_init__(self) -> None:
        for name in (own.name for own in fields(self)):
            value = getattr(self, name)
            if isinstance(value, int | float) and value <= 0:
                raise ValueError(f"{name} must be above 0")
            if name.endswith("_share") and value > 1:
                raise ValueError(f"{name} must be at most 1")


@dataclass(frozen=True)
class ConstructParams(_PhaseParams):
    """How a port's boxes get their first slots."""

    spot_choices: int = 64  # of equally good spots, so many are weighed for the balance
    average_pile_share: float = 0.85  # of a stack's weight limit, for a pile of mixed weights
    heavy_twenties_share: float = 0.95  # of that limit: full piles of 20s above it go under 40s
    patience: int = 2  # fruitless repairs in a row, for one port
    room_rounds: int = 6  # of exchanges that keep room for crowded later ports
    least_room_gain: float = 0.05  # wasted slots that such an exchange must save
    piles_to_empty: int = 4  # tried in vain before a tidy-up stops emptying stacks


@dataclass(frozen=True)
class BlockParams(_PhaseParams):
    """How the master plan of a stow in blocks is searched for. Its prices are in seconds."""

    trials: int = 72  # moves priced in each step
    steps_a_lot: int = 28
    most_steps: int = 1_000
    most_work: int = 70_000  # steps, times the destinations, times the loading calls
    first_heat_s: float = 65.0
    last_heat_s: float = 5.0
    first_crowding_s: float = 160.0  # a stack that a block lacks
    last_crowding_s: float = 1_500.0
    excess_s: float = 60.0  # a box's worth beyond a limit
    first_excess_share: float = 0.3
    lopsided_s: float = 16.0  # a stack that can't be mirrored
    occupied_s: float = 20.0  # a block that a discharge does not free
    starts: int = 3  # master plans that are tried, while one leaves a few boxes without a slot
    few_left: int = 12  # boxes that blocks may leave for the later phases to load
    time_share: float = 0.25  # of the time limit, after which the search is cut short
    margin: float = 1.5  # boxes' worth kept inside each limit
    centre_share: float = 0.47  # of a stack's height, with its heavy boxes low
    weight_allowance: float = 1.03  # boxes never add up to just a stack's limit


class WarmUp(NamedTuple):
    """A descent in which the limits are cheap, so that heavy boxes can sink and risky ones rise."""

    excess_price: float
    aims: float  # the share of their price that the aims have
    length: int  # as a multiple of ExchangeParams.rounds


@dataclass(frozen=True)
class ExchangeParams(_PhaseParams):
    """How exchanges are tried: each round estimates many at once, and tries the best exactly."""

    pairs: int = 6_000  # exchanges estimated in a round
    pile_pairs: int = 1_000  # exchanges of whole piles, for each range of ports
    spare_relocations: int = 50  # estimated for each layer, beyond its share of `pairs`
    targets: int = 160  # spots looked at for each layer
    shortlist: int = 240  # moves kept from the estimate
    overall_best: int = 24  # of those, so many are kept even if they move the same boxes
    tries: int = 60  # moves tried in a round
    least_estimate: float = 4e-3  # a move that promises a smaller gain is not tried
    least_move_gain: float = 4e-4  # one that brings a smaller gain is not made

    rounds: int = 12  # in each descent of a first plan
    boxes_for_rounds: int = 250  # with more boxes, the rounds grow in proportion
    warm_ups: tuple[WarmUp, ...] = (WarmUp(0.1, 0.01, 2), WarmUp(2.0, 0.15, 1))
    block_warm_ups: tuple[WarmUp, ...] = (WarmUp(1.0, 0.15, 1), WarmUp(8.0, 1.0, 1))
    block_price: float = 40.0  # a unit beyond a limit, when moves first may add visits
    # Two rounds in a row that gain less than both of these end a descent.
    least_round_gain: float = 2e-3  # for each box
    least_excess_share: float = 0.02  # of the excess over the limits

    excess_price: float = 50_000.0  # a unit beyond a limit: above all the goal's priorities
    balancing_length: int = 3  # a descent towards the limits, as a multiple of `rounds`
    progress_share: float = 0.7  # such a descent is fruitless if more of the excess is left
    penalty_growth: float = 3.0  # on the legs that it leaves broken
    perturbations: int = 12  # fruitless ones before a first plan's limit is given up
    brief_perturbations: int = 1  # the same in a later plan, or where boxes wait anyway
    caution_price: float = 20.0  # of a unit beyond a caution that is striven for, in limits
    caution_tries: int = 2
    perturbation_moves: int = 3  # random moves in each
    perturbation_draws: int = 30  # drawn to find those
    perturbation_reach: float = 0.5  # units of excess that each could hope to remove


@dataclass(frozen=True)
class MendParams(_PhaseParams):
    """How the beam search mends the last plan's gaps, waiting boxes and broken limits."""

    beam: int = 4  # plans kept at each step
    hold_cost_beam: int = 2  # the same where one hold after another is only priced
    branching: int = 6  # moves made from each plan
    candidates: int = 30  # moves tried to find those
    ranked: int = 100  # moves kept from an estimate
    pairs: int = 24_000  # exchanges estimated for each move towards a limit
    many_faults: int = 40  # with more gaps and waiting boxes, one plan is kept
    few_disturbed_share: float = 0.02  # of later ports' slots: no wider beam is spent on fewer

    steps_per_fault: int = 4  # after so many steps, gaps are only closed and no longer filled
    spare_steps: int = 20  # allowed besides those
    steps_per_limit: int = 10  # moves spent on one departure's limits
    least_progress: float = 1e-3  # units of excess that each of those must remove

    breach_step: float = 1.1  # the price of any excess at all, in units of excess
    few_boxes: int = 3  # a later port with no more can't right the ship, so its limits cost more
    eviction_price: float = 30.0  # a later box that is pushed out, as it may find no other slot
    give_up_price: float = 1e6  # a box or a departure that is left as it is
    out_of_reach_changes: float = 10.0  # taking a box from a stack that the method keeps
    costly_share: float = 0.9  # of a slot change: a dearer insertion is compared with replacements


@dataclass(frozen=True)
class RepairParams(_PhaseParams):
    """How much SCIP is asked to do."""

    part_size: int = 260  # variables in the repair of a few cells
    whole_size: int = 500  # up to so many, the whole ship is repaired at once
    waiting_kinds: int = 8  # kinds from ashore in the repair of a part
    free_slot_odds: float = 4.0  # added to a cell's odds of being drawn, for its first two slots
    suited_odds: float = 4.0  # of the cells that suit a restricted box, against all the others
    changed_odds: float = 100.0  # of a cell that the re-plan has changed

    nodes: int = 100  # for each solve
    most_node_factor: float = 30.0  # a tiny program gets up to so many times as many
    solves_for_a_part: int = 2  # priorities that one repair of a part may minimise
    overhead: int = 300  # what building and loading a program costs, in simplex iterations
    first_work: int = 90_000  # simplex iterations for a first plan
    replan_work: int = 25_000
    few_waiting: int = 6  # with more boxes waiting, a ship with a hull gets a share of that work
    overbooked_share: float = 0.12

    patience: int = 8  # fruitless repairs in a row, while boxes wait or a limit is broken
    goal_patience: int = 2  # the same where only the goal could gain


@dataclass(frozen=True)
class AshoreParams(_PhaseParams):
    """How the boxes that stay ashore for a limit are chosen."""

    batch_share: float = 0.5  # of the excess, that one batch of boxes is to cure
    cover_share: float = 0.5  # what a box must do more, if others would drop into its slot
    rounds: int = 2  # of exchanges after each batch, and after a box goes back aboard
    trial_rounds: int = 3  # the same with every box aboard that has a slot
    tries: int = 6  # slots tried for a box that is to go back
    steps: int = 4  # moves after a box goes back aboard in a re-plan
    reach: float = 3.0  # units of excess that those rounds or moves could remove
    displacements: int = 2  # cells cleared of lesser boxes, for each box that is to go back
    patience: int = 6  # boxes that fail to go back aboard before the rest are not tried


@dataclass(frozen=True)
class SearchParams:
    """All that tunes the search."""

    prices: Prices = field(default_factory=Prices)
    construct: ConstructParams = ConstructParams()
    blocks: BlockParams = BlockParams()
    exchange: ExchangeParams = ExchangeParams()
    mend: MendParams = MendParams()
    repair: RepairParams = RepairParams()
    ashore: AshoreParams = AshoreParams()
    switched_off: frozenset[str] = frozenset()  # phases, by name

    def __post_init__(self) -> None:
        if self.exchange.excess_price <= self.prices.priorities[0]:
            raise ValueError("excess_price must be above the highest priority's price")
