"""The cargo bends the hull no more than her book allows, or else than the guard."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from solver.domain.quay import bending_band
from solver.problem import BEND, ONE_BOX, Band, Rule, Stage

_SLACK_KG_M = 1e-3  # so that rounding can't break a limit


class BendingRule(Rule):
    """Limits the cargo's bending moment amidships."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.limits: list[list[Band]] = [[] for _ in stage.legs]
        self.guards: list[list[Band]] = [[] for _ in stage.legs]
        for at, leg in enumerate(stage.legs if stage.vessel.hull else ()):
            band = bending_band(stage.vessel, leg)
            low, high = 1000 * band.low_tm + _SLACK_KG_M, 1000 * band.high_tm - _SLACK_KG_M
            hogging = Band("hogging", BEND, low, math.inf, ONE_BOX[BEND])
            sagging = Band("sagging", BEND, -math.inf, high, ONE_BOX[BEND])
            (self.limits if band.low_from_book else self.guards)[at].append(hogging)
            (self.limits if band.high_from_book else self.guards)[at].append(sagging)

    def applies(self) -> bool:
        return self.stage.vessel.hull is not None

    def bands(self, leg: int, sums: Sequence[float]) -> list[Band]:
        return self.limits[leg]

    def cautions(self, leg: int, sums: Sequence[float], arriving: bool) -> Iterator[Band]:
        yield from () if arriving else self.guards[leg]
