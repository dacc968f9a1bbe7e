"""What a rule reports, and how it names a box or a stack."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from solver.domain import Placement, StackId
from solver.text import Message, msg

Findings = Iterator[tuple[float, Message]]  # the size of each breach, and where it is


@dataclass(frozen=True, slots=True)
class Violation:
    """One breach of one rule."""

    rule: str
    size: float  # in kilograms, metres, degrees or t·m where the rule measures; otherwise a count
    message: Message
    of_limit: bool = False  # the status "out-of-limits" declares it


def box_at(placement: Placement) -> Message:
    """Name a box with its slot."""
    return msg("checking.box_at", box=placement.box.id, slot=str(placement.slot))


def stack_at(key: StackId) -> Message:
    """Name a stack by its bay and row."""
    return msg("checking.stack_at", bay=key[0], row=key[1])
