"""The figures that a master plan is priced from, as arrays. The last axis runs over the blocks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem import BEND, FORE, ONE_BOX, RISE, TRIM, Floats, Limits, Stage, Stowage
from solver.search.blocks.lots import BAYS, LONG_BAY, Block, Lot

Table = NDArray[Any]  # in single precision, which halves the time of every step
AXES = [TRIM, BEND, FORE, RISE]  # the sums that depend on the bays; list is left to the rows
UNITS = np.array([ONE_BOX[axis] for axis in AXES])
_LEAST_TIERS = 0.2  # a box under a ceiling that is too low for it counts as five stacks


def table(values: object) -> Table:
    """Make a table of any numbers."""
    return np.array(values, np.float32)


class Ship(NamedTuple):
    """The blocks' figures, by bay."""

    rows: Table
    x: Table
    arms: Table  # by each of AXES but RISE, in UNITS
    floor: Table  # metres above the pivot, by block alone

    @classmethod
    def of(cls, stage: Stage, blocks: Sequence[Block]) -> Ship:
        """Measure the blocks. A bay that one lacks has no rows, and the arms of its other bay."""
        first = [[(b.spots[bay] or max(b.spots, key=len))[0] for b in blocks] for bay in BAYS]
        arms = np.moveaxis(stage.arms[[[spot.index for spot in own] for own in first]], 2, 0)
        return cls(
            table([[len(block.spots[bay]) for block in blocks] for bay in BAYS]),
            table(arms[TRIM]),
            table(arms[AXES[:-1]] / UNITS[:-1, None, None]),
            table([stage.floors[spot.stacks[0]] / 1000 - stage.pivot.z for spot in first[0]]),
        )


class Aboard(NamedTuple):
    """The boxes that have their slots already, by bay."""

    taken: Table  # stacks, by the destination on top and by loading call
    filled: Table  # how full those are, in stacks
    metres: Table  # the stacks' heights added up, by leg
    worked: Table  # 1 for each call's discharge, and then each call's loading, that visits it

    @classmethod
    def of(
        cls, stowage: Stowage, blocks: Sequence[Block], ends: list[int], starts: list[int]
    ) -> Aboard:
        """Read a stowage, for these destinations and loading calls."""
        stage, calls = stowage.stage, len(stowage.stage.ports)
        shapes = (len(ends), len(starts)), (len(ends), len(starts)), (calls - 1,), (2 * calls,)
        own = cls(*(np.zeros((len(BAYS), *shape, len(blocks)), np.float32) for shape in shapes))
        spots = ((n, bay, s) for n, b in enumerate(blocks) for bay in BAYS for s in b.spots[bay])
        for block, bay, spot in spots:
            pile, stack = stowage.piles[spot.cell], spot.stacks[0]
            for kind in (box.kind for box in pile.stowed if box.spot is spot and box.kind.real):
                own.worked[bay, kind.end, block] = 1
                own.worked[bay, calls + kind.start, block] += kind.layer.rank >= 0
            for leg, top in enumerate(pile.peaks(spot.sides[0]) if pile.stowed else ()):
                if not top or (bay == LONG_BAY and top.spot is not spot):
                    continue
                own.metres[bay, leg, block] += (top.top - stage.floors[stack]) / 1000
                if top.kind.real and leg in starts:
                    at = bay, ends.index(top.kind.end), starts.index(leg), block
                    full = 1 if top.kind.layer.tops_stack else top.level / stage.stacks[stack].tiers
                    own.taken[at] += 1
                    own.filled[at] += full * (top.spot is spot)
        return own


def room_in_limits(stowage: Stowage, limits: Limits, margin: float) -> tuple[Table, Table]:
    """Return the least and the most that may be added to each sum, by axis and then column.

    They keep every limit, caution and margin, and `margin` more for what the filling gets wrong.
    """
    shape = len(AXES), len(stowage.sums)
    low, high = np.full(shape, -np.inf), np.full(shape, np.inf)
    for role, column, band, _ in limits.bands:
        if role != "aim" and band.axis in AXES:
            at = AXES.index(band.axis), column
            low[at], high[at] = max(low[at], band.low), min(high[at], band.high)
    now = stowage.sums[:, AXES].T
    low, high = (low - now) / UNITS[:, None], (high - now) / UNITS[:, None]
    inside = np.clip((high - low) / 4, 0, margin)
    return table(low + inside).reshape(-1, 1), table(high - inside).reshape(-1, 1)


def stack_shares(
    stage: Stage, blocks: Sequence[Block], lots: Sequence[Lot], ceilings: Floats, allowance: float
) -> Table:
    """Find the share of a stack that a box of each lot takes: by tiers, height or weight."""
    tiers = np.array([stack.tiers for stack in stage.stacks])
    most_kg = np.array([max(stack.weight_kg, 1) for stack in stage.stacks])
    members = np.zeros((len(stage.stacks), len(blocks)))
    for at, block in enumerate(blocks):
        members[[stack for own in block.spots for spot in own for stack in spot.stacks], at] = 1
    members /= members.sum(axis=0)
    shares = []
    for lot in lots:
        kind = lot.first
        room = ceilings[kind.start : kind.end].min(axis=0) - stage.floors
        high = np.clip(np.floor(room / lot.mean("height")), 0, tiers)
        high = np.minimum(high, min(stage.legs[leg].max_tiers or np.inf for leg in kind.legs))
        heavy = np.minimum(allowance * lot.mean("kg") / kind.teu / (most_kg @ members), 1)
        shares.append(np.maximum(1 / np.maximum(high @ members, _LEAST_TIERS), heavy))
    return table(shares)
