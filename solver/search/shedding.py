"""Choose which boxes stay ashore where a limit can't be met with all of them aboard."""

from __future__ import annotations

import numpy as np

from solver.problem import CEILING_UNIT_MM, RISE, Floats, Indices, Kind, Penalties, Stowage
from solver.search.edits import Edit
from solver.search.exchange import Exchanger
from solver.search.moves import Mask, MoveFinder

_Limit = tuple[int, str]  # a leg, and a rule


def lighten(stowage: Stowage, spare: Kind | None = None) -> None:
    """Take boxes off until no leg is over its limit on cargo: later ports' first."""
    while (over := stowage.overload()).any():
        leg = int(np.flatnonzero(over)[-1])
        boxes = [b for b in stowage.boxes() if leg in b.kind.legs and b.kind is not spare]
        if not boxes:
            return
        box = max(
            boxes,
            key=lambda b: (
                not b.kind.must_sail,
                b.kind.start > 0,
                -b.kind.priority,
                min(b.kind.kg, over[leg]),
                -b.kind.kg,
                b.level,
            ),
        )
        edit = Edit(stowage, gaps=bool(box.kind.last_levels))
        edit.take((box,))
        stowage.put(stowage.arrange(edit.changes(), evict=True) or ())


class Shedder:
    """Takes boxes off in ever smaller batches, with exchanges between them."""

    def __init__(self, exchanger: Exchanger) -> None:
        self.exchanger, self.tuning = exchanger, exchanger.params.ashore
        self.stowage, self.stage = exchanger.stowage, exchanger.stage
        self.penalties = Penalties([exchanger.tuning.excess_price] * len(self.stage.legs), step=0.0)

    def leave_for_limits(self) -> None:
        """Leave boxes ashore for each limit that this cures, and for no other.

        Where KG is too high whatever stays ashore, only the boxes that don't raise it are loaded.
        """
        stowage, hopeless = self.stowage, set[_Limit]()
        start = best = stowage.snapshot()
        least = stowage.score()
        while True:
            while self._take_some(hopeless):
                self.exchanger.descend(self.penalties, self.tuning.rounds, until_within=True)
                if (score := stowage.score()) < least:
                    least, best = score, stowage.snapshot()
            stowage.put(best)
            stowage.refresh()
            broken = {(b.leg, b.rule) for b in stowage.breaches() if b.axis != RISE}
            if best is start or broken <= hopeless:
                return
            # What was left ashore for a limit that stays broken was left for nothing.
            hopeless |= broken
            stowage.put(start)

    def _take_some(self, hopeless: set[_Limit]) -> bool:
        """Take off the boxes that should cure a share of the excess; false if none would help."""
        stowage, own = self.stowage, self.exchanger
        stowage.refresh(self.penalties)
        wanted = {(b.leg, b.rule) for b in stowage.curable_breaches()} - hopeless
        if not wanted or not own.clock.left():
            return False
        finder = MoveFinder(own.tables, own.params, own.rng, range(len(self.stage.legs)), True)
        edit = Edit(stowage)
        taken = [edit.take(finder.units[unit]) for unit in self._batch(finder, wanted)]
        stowage.put(stowage.arrange(edit.changes(), evict=True) or ())
        return any(taken)

    def _batch(self, finder: MoveFinder, wanted: set[_Limit]) -> list[int]:
        """Choose boxes one by one: of the lowest standing, the one that seems to help most."""
        stowage, t, limits = self.stowage, finder.table, self.stowage.limits
        free = (t.boxes == 1) & (t.height_fixed == 0) & (t.must_sail == 0)
        if not free.any():
            return []
        # Exchanges mend what a removal upsets, so only the limits that are broken count.
        bands = [
            at
            for at, (role, leg, band, _) in enumerate(limits.bands)
            if role == "limit" and (leg, band.rule) in wanted
        ]
        values = stowage.sums[limits.column[bands], limits.axis[bands]]
        effect = self._effects(finder, limits.column[bands], limits.axis[bands])
        low, high, unit = limits.low[bands], limits.high[bands], limits.unit[bands]
        overshoot, cells = self._overshoot(finder, wanted), np.array([s.cell for s in finder.spots])

        def excess(values: Floats) -> Floats:
            return (np.maximum(np.maximum(values - high, low - values), 0) / unit).sum(axis=-1)

        batch: list[int] = []
        tops = t.cover + t.under_later == 0
        to_cure = self.tuning.batch_share * (excess(values) + overshoot[free & tops].sum())
        while not batch or to_cure > 0:
            gain = excess(values) - excess(values - effect) + overshoot
            if not (helps := free & (gain > 1e-6)).any():
                break
            helps = _lowest_standing(helps, t.start, t.priority)
            # Taking a box from beneath others changes their slots, so it must do more good.
            worth = gain / (1 + self.tuning.cover_share * (t.cover > 0) * (t.change > 1))
            batch.append(best := int(np.where(helps, worth + 1e-6 * t.z, -np.inf).argmax()))
            values, to_cure = values - effect[best], to_cure - gain[best]
            free &= cells[finder.spot] != cells[finder.spot[best]]
            to_cure -= gain[best] * (to_cure < gain[best])  # the last few go one at a time
        return batch

    def _effects(self, finder: MoveFinder, legs: Indices, axes: Indices) -> Floats:
        """Estimate what each unit adds to these sums."""
        t = finder.table
        effect = t.kg[:, None] * finder.presence[:, legs] * finder.arms[:, axes]
        for at in np.flatnonzero(axes == RISE):
            aboard = np.flatnonzero((finder.presence[:, legs[at]] > 0) & (t.boxes == 1))
            effect[aboard, at] = self._rise_once_restowed(finder, aboard)
        return effect

    def _rise_once_restowed(self, finder: MoveFinder, units: Indices) -> Floats:
        """Estimate what boxes add to RISE, were the rest to settle with the heaviest lowest.

        A heavy box low in the ship holds all the lighter ones up, so it may be the one to leave.
        """
        t = finder.table
        kg, teu = t.kg[units], t.teu[units]
        order = np.argsort(-kg / teu, kind="stable")
        heights = np.sort(np.repeat(t.z[units], teu.astype(int)))
        z = heights[np.cumsum(teu[order]).astype(int) - 1]
        metres_a_teu = np.ptp(heights) / len(heights) if len(heights) else 0.0
        lighter = kg.sum() - np.cumsum(kg[order])
        rise = np.empty(len(units))
        rise[order] = kg[order] * z + teu[order] * metres_a_teu * lighter
        return rise

    def _overshoot(self, finder: MoveFinder, wanted: set[_Limit]) -> Floats:
        """Measure how much too high each unit's stacks are on its legs, plus 1 if they are."""
        limits, over = self.stowage.limits, np.zeros(len(finder.units))
        for leg in {leg for leg, ceiling in limits.ceilings if (leg, ceiling.rule) in wanted}:
            short = -finder.headroom(leg, leg + 1)[finder.spot] / CEILING_UNIT_MM
            over = np.maximum(
                over, (short > 0) * finder.presence[:, leg] * (1 + np.maximum(short, 0))
            )
        # A heavy box that stays lets the ship rise, which may make other stacks too high.
        return over * (1 - finder.table.kg / finder.table.kg.max() / 2)


def _lowest_standing(units: Mask, start: Floats, priority: Floats) -> Mask:
    """Narrow a choice to later ports' boxes if it has any, and then to the lowest priority."""
    units = later if (later := units & (start > 0)).any() else units
    return units & (priority == priority[units].min())
