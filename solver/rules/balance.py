"""Fore and aft, and port and starboard, differ in weight by no more than the ship's limits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from solver.problem import FORE, PORT, Band, Rule

_ONE_BOX_KG = 20_000.0


class BalanceRule(Rule):
    def bands(self, leg: int, sums: Sequence[float]) -> Iterator[Band]:
        vessel = self.stage.vessel
        if (limit := vessel.fore_aft_limit_kg) is not None:
            yield Band("fore_aft_balance", FORE, -limit, limit, _ONE_BOX_KG)
        if (limit := vessel.port_starboard_limit_kg) is not None:
            yield Band("port_starboard_balance", PORT, -limit, limit, _ONE_BOX_KG)
