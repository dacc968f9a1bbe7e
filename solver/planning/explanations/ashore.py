"""Why a box stays ashore, and what would let it sail."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from solver.checking import ballast_advice, condition_of
from solver.domain import Placement
from solver.planning.explanations.out_of_limits import (
    beyond_balance,
    beyond_hull_limits,
    heavy_side,
    hull_remedies,
    sentences,
)
from solver.planning.naming import aboard_on
from solver.problem import WEIGHT, Entry, Kind, Pile, Rule, Spot, Stage, Stowage, Stowed
from solver.rules.clearance import ClearanceRule
from solver.search import Search
from solver.text import Message, msg, tonnes

_BALLAST_SEARCHES = 1  # as each takes longer than a re-plan
_TRIM_GAIN_M = 0.3  # the most that trimming her is taken to lower one end


def reasons_for_waiting(search: Search) -> dict[Kind, Message]:
    """Explain each of today's kinds that has boxes ashore, naming every limit that keeps it so."""
    stowage = search.stowage
    if not (kinds := list(dict.fromkeys(stowage.ashore(0)))):
        return {}
    explain = Reasons(stowage)
    found = {kind: explain.no_slot(kind) for kind in kinds}
    if too_heavy := [kind for kind in kinds if explain.overloaded(kind)]:
        # With water enough they would still need slots, under the bridges too.
        with stowage.without_cargo_limits():
            search.mender.mend(ports=search.ports, left=stowage.waiting.keys() - too_heavy)
            even_so = Reasons(stowage, ballast=False)
            for kind in too_heavy:
                first, second = found[kind], kind in stowage.waiting and even_so.refused(kind)
                found[kind] = sentences([first, second]) if first and second else first
    plan, beyond = stowage.snapshot(), dict[int, Message]()
    stowage.put(search.fullest)
    stowage.refresh()
    reasons = {kind: why or why_beyond_limits(stowage, kind, beyond) for kind, why in found.items()}
    stowage.put(plan)
    return reasons


class Reasons:
    """Explains today's waiting boxes by the rules that leave them no slot."""

    def __init__(
        self, stowage: Stowage, piles: Iterable[Pile] | None = None, ballast: bool = True
    ) -> None:
        self.stowage, self.stage, self.rulebook = stowage, stowage.stage, stowage.rulebook
        # Today's boxes come first, so later ports' are never in the way.
        self.piles = [stowage.stacker.until(pile, 0) for pile in piles or stowage.piles]
        self._cargo = sum(pile.sums[:, WEIGHT] for pile in self.piles)
        self._ballast: dict[object, Message | None] = {}
        self._searches = _BALLAST_SEARCHES * ballast

    def no_slot(self, kind: Kind) -> Message | None:
        """Give the obstacle that is nearest to being overcome; None if a slot is free."""
        spots = self.stage.spots_by_teu[kind.teu]
        if not spots:
            return msg("ashore.no_bay_pair")
        for rule in self.rulebook.rules:
            if not (suited := [spot for spot in spots if rule.suits(kind, spot)]):
                return rule.why_unsuited(kind, spots)
            spots = suited
        return self.overloaded(kind) or self.refused(kind)

    def overloaded(self, kind: Kind) -> Message | None:
        """Name the limit on a leg's cargo that the box would exceed most, if any."""
        shorts = [
            (self._cargo[leg] + kind.kg - rule.cargo_limit(leg), leg, rule)  # type: ignore[index]
            for leg in kind.legs
            for rule in self.rulebook.rules
        ]
        short, leg, rule = max(shorts, key=lambda entry: entry[0])
        return rule.why_overloaded(leg, float(short)) if short > 0 else None

    def refused(self, kind: Kind) -> Message | None:
        """Try the box in each free slot, and ask the rules in turn until none is left."""
        stacker = self.stowage.stacker
        spots = [spot for spot in self.stage.spots_by_teu[kind.teu] if self._has_free_tier(spot)]
        if not spots:
            return self._no_pair(kind) or msg("ashore.full", teu=kind.teu)
        piles = (self.piles[spot.cell] for spot in spots)
        tried = [
            stacker.unchecked(pile, [*pile.entries(), Entry(kind, spot)])
            for pile, spot in zip(piles, spots, strict=True)
        ]
        for rule in self.rulebook.rules:
            refusals = {pile: next(self._refusals(rule, kind, pile), None) for pile in tried}
            if not (open_ := [pile for pile, box in refusals.items() if box is None]):
                reason = rule.why_refused(kind, [box for box in refusals.values() if box])
                if reason.key == "ashore.full":
                    return self._no_pair(kind) or reason
                if isinstance(rule, ClearanceRule) and (advice := self._lowering(kind, refusals)):
                    return sentences([reason, advice])
                return reason
            tried = open_
        return None

    def _has_free_tier(self, spot: Spot) -> bool:
        levels, stacks = self.piles[spot.cell].levels, self.stage.stacks
        own = zip(spot.sides, spot.stacks, strict=True)
        return all(levels(side)[0] < stacks[stack].tiers for side, stack in own)

    def _refusals(self, rule: Rule, kind: Kind, pile: Pile) -> Iterator[Stowed]:
        yield from (box for box in pile.loose if not rule.allows(box))
        piles = [pile if other.cell == pile.cell else other for other in self.piles]
        for one, other in rule.conflicts(piles, [pile.cell]):
            yield other if one.kind is kind else one

    def _no_pair(self, kind: Kind) -> Message | None:
        """Explain the slots that are free in a ship which is full for a long box."""
        stage = self.stage
        free = [spot for spot in stage.spots_by_teu[1] if self._has_free_tier(spot)]
        if kind.teu == 1 or not free:
            return None
        if any(len(stage.cells[spot.cell]) > 1 for spot in free):
            return msg("ashore.no_level_pair", teu=kind.teu)
        bays = sorted({spot.bay for spot in free})
        return msg("ashore.odd_bay", count=len(bays), bays=", ".join(f"{b:02d}" for b in bays))

    def _lowering(self, kind: Kind, refusals: dict[Pile, Stowed | None]) -> Message | None:
        """Say which ballast would take the box under a bridge, in its lowest slot."""
        stage, key = self.stage, (kind.layer, kind.height + kind.over_height)
        if stage.vessel.hull and key not in self._ballast and len(self._ballast) < self._searches:
            lowest = min(refusals, key=lambda pile: max(box.top for box in pile.stowed))
            piles = [lowest if pile.cell == lowest.cell else pile for pile in self.stowage.piles]
            advice = [
                msg("ashore.on_leg", port=stage.ports[leg], advice=found)
                for leg in kind.legs
                if (found := _ballast_for_height(stage, aboard_on(piles, leg), leg))
            ]
            self._ballast[key] = sentences(advice) if advice else None
        return self._ballast.get(key)


def _ballast_for_height(stage: Stage, aboard: list[Placement], leg: int) -> Message | None:
    """Advise on ballast, unless the ship would be too high even with every tank full."""
    vessel, hull, bridge = stage.vessel, stage.vessel.hull, stage.legs[leg].max_air_draught_m
    if not (hull and hull.tanks and (now := condition_of(vessel, aboard, stage.legs[leg]))):
        return None
    full = now.displacement_t + sum(tank.capacity_t for tank in hull.tanks)
    sinkage = hull.at(full).draught_m - min(now.draught_fore_m, now.draught_aft_m)
    if bridge is not None and now.air_draught_m - sinkage > bridge + _TRIM_GAIN_M:
        return None
    return ballast_advice(vessel, aboard, stage.legs[leg])


def why_beyond_limits(fullest: Stowage, kind: Kind, known: dict[int, Message]) -> Message:
    """Name the departure and the limit that keep a box ashore though it has a slot.

    `fullest` has every such box aboard, and is as close to the limits as the search could get.
    `known` keeps the answer for each leg.
    """
    legs = [breach.leg for breach in fullest.breaches()]
    if not legs:
        return msg("ashore.out_of_time")
    leg = next((leg for leg in legs if leg in kind.legs), legs[0])
    if leg not in known:
        known[leg] = _beyond_limits(fullest, leg)
    return known[leg]


def _beyond_limits(fullest: Stowage, leg: int) -> Message:
    stage = fullest.stage
    vessel, port, aboard = stage.vessel, stage.ports[leg], aboard_on(fullest.piles, leg)
    parts = [
        msg(
            "ashore.unbalanced",
            port=port,
            side=heavy_side(axis, tilt),
            excess=tonnes(abs(tilt) - limit),
        )
        for axis, tilt, limit in beyond_balance(vessel, aboard)
    ]
    if figures := beyond_hull_limits(vessel, stage.legs[leg], aboard):
        remedies = hull_remedies(vessel, stage.legs[leg], aboard)
        parts += [msg("ashore.beyond_hull", port=port), *figures, *remedies]
    return sentences(parts or [msg("ashore.out_of_time")])
