"""The workbook's words for statuses and for what is special about a box."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce

from solver.domain import Box, Plan, Voyage
from solver.text import Message, msg
from solver.writing.notices import excess

STATUSES = {
    "optimal": msg("writing.optimal"),
    "feasible": msg("writing.feasible"),
    "out-of-limits": msg("writing.out_of_limits"),
    "infeasible": msg("writing.infeasible"),
    "timeout": msg("writing.timeout"),
}
METHODS = {"ma-fixed": "MA_Fixed", "ma-random": "MA_Random", "spm": "SPM"}


def joined(parts: Iterable[Message | None]) -> Message | None:
    given = [part for part in parts if part]
    return reduce(lambda a, b: msg("writing.both", first=a, second=b), given) if given else None


def warning(voyage: Voyage, plans: Sequence[Plan]) -> Message | None:
    """One line on the plans that are out of limits, if any is."""
    over = [plan for plan in plans if plan.status == "out-of-limits"]
    if len(plans) == 1 or not over:
        return excess(voyage, over[0]) if over else None
    return msg("writing.out_of_limits_at", ports=", ".join(dict.fromkeys(p.port for p in over)))


def remarks(box: Box, plan: Plan | None = None) -> Message | None:
    """For a list: what the crew must know of a box, and of the plan that loads it."""
    notes = [
        (plan and plan.status == "out-of-limits", msg("writing.plan_out_of_limits")),
        (box.dangerous, msg("writing.dangerous", code=box.dangerous)),
        (box.reefer, msg("writing.reefer")),
        (box.empty, msg("writing.empty")),
        (plan and box.id in plan.loaded, msg("writing.loaded")),
        (plan and box.id in plan.pinned, msg("writing.pinned")),
    ]
    return joined(note for applies, note in notes if applies)


def marks(box: Box) -> list[Message]:
    """For a drawing: the same in a letter or two, explained by its key."""
    flags = [
        (box.dangerous, msg("writing.mark_dangerous")),
        (box.reefer, msg("writing.mark_reefer")),
        (box.empty, msg("writing.mark_empty")),
    ]
    return [mark for applies, mark in flags if applies]
