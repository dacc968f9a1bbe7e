"""What planners do by habit in a stow of blocks, where it costs no box and little time."""

from __future__ import annotations

from collections.abc import Hashable

from solver.domain import Box
from solver.problem import GoalTerm, OneOrMany


class _Habit(GoalTerm):
    def applies(self) -> bool:
        return self.stage.policy.stow == "blocks"


class TerminalsApart(_Habit):
    """Keeps one terminal's boxes off another's of the same port, as their order may change."""

    def applies(self) -> bool:
        return super().applies() and len(set(self.stage.towns)) < len(self.stage.towns)

    def on_top(self, upper: OneOrMany, lower: OneOrMany) -> OneOrMany:
        return self.prices.other_terminal * (upper.town == lower.town) * (upper.end != lower.end)


class LadenOnEmpty(_Habit):
    """Keeps laden boxes off empty ones."""

    @staticmethod
    def trait(box: Box) -> Hashable:
        return box.empty

    def on_top(self, upper: OneOrMany, lower: OneOrMany) -> OneOrMany:
        return self.prices.laden_on_empty * (lower.empty > upper.empty)


class DangerousOnTop(_Habit):
    """Leaves dangerous goods uncovered, where the crew can reach them."""

    def applies(self) -> bool:
        return super().applies() and self.stage.has(lambda box: box.dangerous)

    def on_top(self, upper: OneOrMany, lower: OneOrMany) -> OneOrMany:
        return self.prices.covered_dangerous * lower.dangerous
