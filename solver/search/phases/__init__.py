"""The phases of the search, and the order in which each task runs them."""

from __future__ import annotations

from solver.search.phases.first_plan import (
    EmptyStacks,
    Exchange,
    KeepRoomForHeld,
    StowInBlocks,
    StowInPiles,
    TidyByExchanges,
)
from solver.search.phases.phase import Phase
from solver.search.phases.replan import Mend, MendWider, RepairGoal, TakeUpLastPlan, Widen
from solver.search.phases.shortfall import (
    Balance,
    GiveUpALimit,
    LeaveAshore,
    Reload,
    RepairShortfall,
)
from solver.search.search import Task

__all__ = ["PHASES", "Phase"]

_STOW = StowInBlocks(), StowInPiles(), Exchange()
_SHORTFALL = (
    *(Balance(), Reload(), RepairShortfall(), GiveUpALimit()),
    *(LeaveAshore(), Reload(), RepairShortfall()),
)
_FOLLOW = TakeUpLastPlan(), *_STOW, Mend(), *_SHORTFALL

PHASES: dict[Task, tuple[Phase, ...]] = {
    "fresh": (*_STOW, *_SHORTFALL, RepairGoal(), KeepRoomForHeld()),
    "follow": _FOLLOW,
    "replan": (
        *(TakeUpLastPlan(), *_STOW, Mend(), MendWider(), RepairGoal()),
        *(Widen(), MendWider(), RepairGoal(), *_SHORTFALL, RepairGoal()),
    ),
    "tidy": (*_FOLLOW, TidyByExchanges(), EmptyStacks(), RepairGoal()),
}
