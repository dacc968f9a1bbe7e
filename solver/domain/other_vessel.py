"""Gives a voyage under way corrected data for its ship, or another ship, and keeps its facts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.domain.arrival import has_position
from solver.domain.errors import InputError
from solver.domain.plan import Placement, Plan
from solver.domain.vessel import Vessel
from solver.text import msg

if TYPE_CHECKING:
    from solver.domain.voyage import Voyage


def with_vessel(voyage: Voyage, vessel: Vessel) -> Voyage:
    """Put a vessel in place of the voyage's own. Open calls keep near to their former plans."""
    if vessel == voyage.vessel:
        return voyage
    old = voyage.outdated()
    sailed = {(box.id, slot): plan.port for plan in old.plans for box, slot in plan.placements}
    if faults := [
        msg("voyage.sailed_off_ship", id=name, slot=str(slot), port=port)
        for (name, slot), port in sailed.items()
        if not has_position(vessel, slot)
    ]:
        raise InputError(*faults)
    return replace(
        old,
        vessel=vessel,
        plans=tuple(_as_history(plan, vessel) for plan in old.plans),
        guide=old.guide and replace(old.guide, slots=_possible(old.guide.slots, vessel)),
    )


def _as_history(plan: Plan, vessel: Vessel) -> Plan:
    """Make every slot of a plan that has sailed a fact, as the new data may forbid some."""
    if plan.status == "out-of-limits":  # planning restates it, with the new figures
        plan = replace(plan, status="feasible", cause=None)
    settled = frozenset(box.id for box, _ in plan.placements)
    return replace(plan, settled=settled, forecast=_possible(plan.forecast, vessel))


def _possible(intended: Iterable[Placement], vessel: Vessel) -> tuple[Placement, ...]:
    """Keep the intended slots that a plan for this vessel could use."""
    return tuple(
        Placement(box, slot)
        for box, slot in intended
        if has_position(vessel, slot) and (box.teu == 1 or vessel.forty_bay(slot.bay) == slot.bay)
    )
