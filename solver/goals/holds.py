"""Stow risky boxes where a hold by customs changes the fewest other slots."""

from __future__ import annotations

from solver.problem import GoalTerm, OneOrMany, Prices, Stage


class _RiskTerm(GoalTerm):
    def applies(self) -> bool:
        return any(kind.risk for kind in self.stage.all_kinds())


class BuriedRisk(_RiskTerm):
    """Prices the slot changes that a box adds to a hold on the one beneath it."""

    def on_top(self, upper: OneOrMany, lower: OneOrMany) -> OneOrMany:
        prices, later = self.prices, upper.start > lower.start
        at_once = 1 + (prices.longer_cover - 1) * (upper.teu > lower.teu)
        return prices.risk * lower.risk * (at_once + later * (prices.later_cover - at_once))


class RiskOffCentre(_RiskTerm):
    """Prices the slot changes that right the ship when a box on one side is held."""

    def __init__(self, stage: Stage, prices: Prices) -> None:
        super().__init__(stage, prices)
        self.room_kg_m, self.room_kg = stage.room_for_list

    def in_spot(self, kind: OneOrMany, spot: OneOrMany) -> OneOrMany:
        lost = (kind.kg * (spot.y / self.room_kg_m - spot.port / self.room_kg)) ** 2
        return self.prices.risk * kind.risk * lost / (self.prices.even_list_odds + lost)
