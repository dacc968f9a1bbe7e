"""Give the boxes of a master plan their slots: each destination in its own rows, tier by tier."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from solver.problem import Entry, Kind, Pile, Spot
from solver.search.blocks.lots import AFT_BAY, BAYS, FORE_BAY, LONG_BAY
from solver.search.blocks.master import SHORT_BAYS, MasterModel
from solver.search.blocks.tables import Table

_Load = tuple[list[Kind], list[Kind], list[Kind]]  # one flow's boxes for each of a block's bays
_Row = tuple[Spot, ...]  # the spot for one box, or the two for a level pair of 20s


class Filler:
    """Fills the blocks call by call. A box that finds no slot in its block goes on waiting."""

    def __init__(self, model: MasterModel, plan: Table) -> None:
        self.model, self.stowage, self.stage = model, model.stowage, model.stage
        self.loads = _dealt(model, plan)
        self.stacks = _widened(model, plan)
        self.heel: dict[int, float] = defaultdict(float)  # by destination, in kg·m
        self.start = self.end = 0  # the flow that is being placed

    def fill(self) -> None:
        """Place every box that the rules and the ceilings allow."""
        for (start, minus_end, block), load in sorted(self.loads.items()):
            self.start, self.end = start, -minus_end
            self._fill_block(block, load)

    def _fill_block(self, block: int, load: _Load) -> None:
        model, spots = self.model, self.model.blocks[block].spots
        stacks = self.stacks[:, model.ends.index(self.end), model.starts.index(self.start), block]
        side = int((stacks[AFT_BAY], len(load[AFT_BAY])) > (stacks[FORE_BAY], len(load[FORE_BAY])))
        aft = {spot.row: spot for spot in spots[AFT_BAY]}
        any_pair: list[_Row] = [(s, aft[s.row]) for s in spots[FORE_BAY] if s.row in aft]
        any_long: list[_Row] = [(spot,) for spot in spots[LONG_BAY]]
        any_short: list[_Row] = [(spot,) for spot in (*spots[side], *spots[1 - side])]
        wide = self._chosen(any_pair, int(min(stacks[SHORT_BAYS])))
        rows = {row[0].row for row in wide}
        beside = [(spot,) for spot in spots[side] if spot.row not in rows]
        narrow = self._chosen(beside, int(stacks[side]) - len(wide))
        long = [row for row in any_long if row[0].row in rows]
        if self._twenties_follow(block):
            long = sorted(long, key=self._lacks_long)[: int(stacks[LONG_BAY])]

        pairs, singles = _paired(load)
        for kind in singles:  # they make a row uneven, so they keep to as few as can be
            self._put([kind], narrow, *([(row[side],)] for row in wide[::-1]), any_short)
        # A pile puts 20s under 40s by itself, so the 40s can choose their rows first.
        jobs = [*([kind] for kind in load[LONG_BAY]), *pairs]
        for kinds in sorted(jobs, key=lambda kinds: not kinds[0].restricted):
            if len(kinds) == 1:
                self._put(kinds, long, any_long)
            elif not self._put(kinds, wide, any_pair):
                for kind in kinds:
                    self._put([kind], any_short)

    def _twenties_follow(self, block: int) -> bool:
        """Say whether a later call has 20s for these rows, which can't stand on 40s."""
        later = (self.loads.get((q, -self.end, block)) for q in range(self.start + 1, self.end))
        return any(any(load[SHORT_BAYS]) for load in later if load)

    def _lacks_long(self, row: _Row) -> bool:
        top = self.stowage.piles[row[0].cell].peaks(0)[self.start]
        return top is None or top.kind.teu == 1

    def _tops(self, row: Sequence[Spot]) -> set[int | None]:
        """Return the destinations of a row's top boxes at this call; None for an empty stack."""
        piles = self.stowage.piles
        tops = (piles[spot.cell].peaks(side)[self.start] for spot in row for side in spot.sides)
        return {top.kind.end if top else None for top in tops}

    def _chosen(self, rows: Sequence[_Row], count: int) -> list[_Row]:
        """Take the destination's own rows, and empty ones up to a count."""
        own = [row for row in rows if self._tops(row) - {None} == {self.end}]
        free = [row for row in rows if self._tops(row) == {None}]
        while len(own) < count and free:
            lean, more = sum(row[0].y for row in own), count - len(own)
            own.append(min(free, key=partial(self._lopsidedness, free, lean, more)))
            free.remove(own[-1])
        return own

    def _lopsidedness(
        self, free: list[_Row], lean: float, more: int, row: _Row
    ) -> tuple[float, ...]:
        """Rank a row to open. Mirrored ones go from the outside in, to leave a lone row inside."""
        y = row[0].y
        if more > 1 and not lean:
            return not any(other[0].y == -y for other in free if other is not row), -abs(y)
        splits_a_cell = self._tops(self.stage.cells[row[0].cell]) == {None}
        return abs(lean + y), splits_a_cell, y * self.heel[self.end]

    def _put(self, kinds: Sequence[Kind], *choices: Sequence[_Row]) -> bool:
        """Put a box or a pair in the lowest row that takes it, of the first choice that has one."""
        stowage, kg = self.stowage, sum(kind.kg for kind in kinds)
        for row in (row for rows in choices for row in sorted(rows, key=partial(self._rank, kg))):
            cells = {spot.cell: stowage.piles[spot.cell].entries() for spot in row}
            for kind, spot in zip(kinds, row, strict=True):
                cells[spot.cell] = sorted([*cells[spot.cell], Entry(kind, spot)], key=_by_habit)
            piles = stowage.arrange(cells)
            if piles and not stowage.overloads(piles) and all(map(self._clears, piles)):
                stowage.put(piles)
                self.heel[self.end] += kg * row[0].y
                return True
        return False

    def _rank(self, kg: int, row: _Row) -> tuple[float, ...]:
        spot = row[0]
        pile, side = self.stowage.piles[spot.cell], spot.sides[0]
        height, load = pile.levels(side)[self.start], pile.loads(side)[self.start]
        heavy = load > self.stage.stacks[spot.stacks[0]].weight_kg / 2
        on_others = not self._tops(row) <= {self.end, None}
        return on_others, height, load * heavy, abs(self.heel[self.end] + kg * spot.y)

    def _clears(self, pile: Pile) -> bool:
        """Say whether the flow's boxes in a pile are under the ceilings."""
        lowest = self.model.ceilings[self.start : self.end].min(axis=0)
        own = (box for box in pile.loose if box.kind.start == self.start)
        return all(box.top <= lowest[box.spot.stacks[0]] for box in own if box.kind.end == self.end)


def _by_habit(entry: Entry) -> tuple[float, ...]:
    """Order a layer: plugs are low, and what may have to come off again is on top."""
    kind = entry.kind
    if kind.last_levels:
        return ()
    return not kind.box.reefer, kind.dangerous, kind.risk, kind.box.length_ft, -kind.kg


def _dealt(model: MasterModel, plan: Table) -> dict[tuple[int, int, int], _Load]:
    """Deal out each lot so that every block gets a cross-section of its weights."""
    loads: dict[tuple[int, int, int], _Load] = defaultdict(lambda: ([], [], []))
    for at, lot in enumerate(model.lots):
        turns = sorted(
            ((n + 0.5) / count, block, bay)
            for bay in BAYS
            for block, count in enumerate(plan[bay, at].astype(int).tolist())
            for n in range(count)
        )
        for kind, (_, block, bay) in zip(lot.kinds, turns, strict=True):
            loads[kind.start, -kind.end, block][bay].append(kind)
    return dict(loads)


def _paired(load: _Load) -> tuple[list[list[Kind]], list[Kind]]:
    """Pair a block's 20s by height, as far as both of its bays have some; and list the rest."""
    left = sorted((*load[FORE_BAY], *load[AFT_BAY]), key=lambda k: (not k.restricted, -k.kg))
    pairs, singles = list[list[Kind]](), list[Kind]()
    while left:
        kind = left.pop(0)
        twin = next((other for other in left if other.height == kind.height), None)
        if twin and len(pairs) < min(len(load[FORE_BAY]), len(load[AFT_BAY])):
            left.remove(twin)
            pairs.append([kind, twin])
        else:
            singles.append(kind)
    return pairs, singles


def _widened(model: MasterModel, plan: Table) -> Table:
    """Share out each block's spare stacks: first to mirror odd rows, then to the highest piled."""
    stacks = model.stacks_needed(plan, np.arange(len(model.blocks)))
    boxes = (model.belongs @ (plan[SHORT_BAYS] + plan[LONG_BAY])).reshape(stacks[SHORT_BAYS].shape)
    for block, rows in enumerate(model.ship.rows[SHORT_BAYS].T):
        # Both are by bay, destination and call.
        own, count = stacks[SHORT_BAYS, :, :, block], boxes[..., block]
        while True:
            full = own.sum(axis=1, keepdims=True) >= rows[:, None, None]
            grows = (count > 0) & (count > own).any(axis=2, keepdims=True)
            if not (fits := grows.any(axis=(0, 2)) & ~(grows & full).any(axis=(0, 2))).any():
                break
            height = (count / np.maximum(own, 1)).max(axis=(0, 2))
            odd = own.max(axis=(0, 2)) % 2 > rows[FORE_BAY] % 2
            end = np.lexsort((height, odd, fits))[-1]
            own[:, end] += grows[:, end]
            stacks[LONG_BAY, end, :, block] += stacks[LONG_BAY, end, :, block] > 0
    return stacks
