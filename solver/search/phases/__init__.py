"""The phases of the search, and the order in which each task runs them."""

from __future__ import annotations

from solver.search.phases.first_plan import (
    EmptyStacks,
    Exchange,
    GiveUpBlocks,
    KeepRoomForHeld,
    StowInBlocks,
    StowInPiles,
    TidyByExchanges,
)
from solver.search.phases.phase import Phase, run_phases
from solver.search.phases.replan import Mend, MendWider, RepairGoal, TakeUpLastPlan, Widen
from solver.search.phases.shortfall import (
    Balance,
    GiveUpALimit,
    KeepCautions,
    LeaveAshore,
    LoadWhatFits,
    Reload,
    RepairShortfall,
)
from solver.search.search import Task

__all__ = ["PHASES", "Phase", "run_phases"]

_STOW = StowInBlocks(), StowInPiles(), Exchange()
_SHORTFALL = Balance(), GiveUpALimit(), LeaveAshore(), Reload(), RepairShortfall(), KeepCautions()
_FIRST = *_STOW, *_SHORTFALL
_FOLLOW = TakeUpLastPlan(), *_STOW, Mend(), *_SHORTFALL

PHASES: dict[Task, tuple[Phase, ...]] = {
    "fresh": (*_FIRST, GiveUpBlocks(_FIRST), RepairGoal(), KeepRoomForHeld(), LoadWhatFits()),
    "follow": (*_FOLLOW, LoadWhatFits()),
    "replan": (
        *(TakeUpLastPlan(), *_STOW, Mend(), MendWider(), RepairGoal()),
        *(Widen(), MendWider(), RepairGoal(), *_SHORTFALL, RepairGoal(), LoadWhatFits()),
    ),
    "tidy": (*_FOLLOW, TidyByExchanges(), EmptyStacks(), RepairGoal(), LoadWhatFits()),
}
