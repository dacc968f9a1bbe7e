"""What a method hands back for one stage."""

from __future__ import annotations

from dataclasses import dataclass

from solver.domain import Outlook, Status, Widening
from solver.problem import Stowage
from solver.text import Message


@dataclass(frozen=True)
class Answer:
    status: Status
    stowage: Stowage | None = None  # this port's loose boxes; None where there is no plan
    lbm1: int | None = None
    lbm2: int | None = None
    widened: Widening | None = None
    cause: Message | None = None
    outlook: tuple[Outlook, ...] = ()
