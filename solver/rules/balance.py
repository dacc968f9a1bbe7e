"""Fore and aft, and port and starboard, differ in weight by no more than the ship's limits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from solver.problem import FORE, ONE_BOX, PORT, Band, Rule


class BalanceRule(Rule):
    """Limits the differences in the cargo's weight between the ship's ends, and her sides."""

    def bands(self, leg: int, sums: Sequence[float]) -> Iterator[Band]:
        vessel = self.stage.vessel
        if (limit := vessel.fore_aft_limit_kg) is not None:
            yield Band("fore_aft_balance", FORE, -limit, limit, ONE_BOX[FORE])
        if (limit := vessel.port_starboard_limit_kg) is not None:
            yield Band("port_starboard_balance", PORT, -limit, limit, ONE_BOX[PORT])
