"""What a method finds for one stage."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from solver.domain import Outlook, Status, Widening
from solver.problem.stage import Kind, Placed
from solver.text import Message


@dataclass(frozen=True)
class StageResult:
    """A stage's status, slots and bounds, before its boxes are named."""

    status: Status
    placed: Sequence[Placed] | None = None  # the loose boxes of every port; None with no plan
    lbm1: int | None = None
    lbm2: int | None = None
    widened: Widening | None = None
    cause: Message | None = None
    outlook: tuple[Outlook, ...] = ()
    reasons: Mapping[Kind, Message] = field(default_factory=dict)  # for today's boxes ashore
