"""Rules on dangerous goods: where they may stand, and how far from each other."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from solver.checking.findings import Findings, box_at
from solver.checking.stage import StageToCheck
from solver.domain import Placement, Vessel
from solver.domain.box import STANDARD_WIDTH_MM
from solver.domain.segregation import segregation_level, shuns_reefers
from solver.text import Message, msg

# The IMDG Code's "container space", and its greatest distance.
_SPACE_ALONG_M = 6.0
_SPACE_ACROSS_M = 2.4
_FAR_APART_M = 24.0
_DECIMALS = 9  # of a distance, so that float error can't put one that just suffices short


class _Separation(NamedTuple):
    """What lies between two boxes."""

    along_m: float
    across_m: float
    bulkheads: int


def segregation(stage: StageToCheck) -> Findings:
    """Find the pairs of boxes that are nearer than their classes allow."""
    if stage.voyage.settings.segregation != "imdg" or stage.sailed:
        return
    classed = [p for p in stage.plan.placements if p.box.hazard_classes and p.slot.bay > 0]
    for first, second in combinations(classed, 2):
        if not stage.chose(first, second):
            continue
        if needed := _unmet_segregation(stage.voyage.vessel, first, second):
            message = msg(
                "checking.segregation",
                box=box_at(first),
                classes=" + ".join(first.box.hazard_classes),
                other=box_at(second),
                other_classes=" + ".join(second.box.hazard_classes),
                needed=needed,
            )
            yield 1, message


def _unmet_segregation(vessel: Vessel, first: Placement, second: Placement) -> Message | None:
    """Say what two boxes need between them, if they lack it (IMDG 7.4.3.3, hatchless ships)."""
    if not (level := segregation_level(first.box, second.box)):
        return None
    apart, open_units = (
        _separation(vessel, first, second),
        first.box.open_unit + second.box.open_unit,
    )
    along = apart.along_m >= _SPACE_ALONG_M
    match level, open_units:
        case 1, 0:
            return None
        case 1, 1:
            upper = max(first, second, key=lambda placement: placement.slot.tier)
            met = upper.box.open_unit or set(first.slot.stacks).isdisjoint(second.slot.stacks)
            needed = msg("checking.need_open_above")
        case (1, 2) | (2, 0):
            met, needed = along or apart.across_m >= _SPACE_ACROSS_M, msg("checking.need_space")
        case 2, 1:
            met = along or apart.across_m >= 2 * _SPACE_ACROSS_M
            needed = msg("checking.need_wide_space")
        case (2, 2) | (3, 0) | (3, 1):
            met, needed = apart.bulkheads >= 1, msg("checking.need_bulkhead")
        case 4, 0:
            met = apart.bulkheads >= 1 and apart.along_m >= _FAR_APART_M
            needed = msg("checking.need_bulkhead_and_distance")
        case _:
            met, needed = apart.bulkheads >= 2, msg("checking.need_two_bulkheads")
    return None if met else needed


def _separation(vessel: Vessel, first: Placement, second: Placement) -> _Separation:
    """Measure the gaps between two boxes, and count the bulkheads there."""
    a, b = first.slot, second.slot
    halves = (first.box.taken_m + second.box.taken_m) / 2
    holds = [sum(hold.last_bay < slot.bay for hold in vessel.holds) for slot in (a, b)]
    return _Separation(
        round(abs(vessel.bay_x(a.bay) - vessel.bay_x(b.bay)) - halves, _DECIMALS),
        round(abs(vessel.row_y(a.row) - vessel.row_y(b.row)) - STANDARD_WIDTH_MM / 1000, _DECIMALS),
        abs(holds[0] - holds[1]),
    )


def reefer_distance(stage: StageToCheck) -> Findings:
    """Find the flammable goods in a live reefer's stacks, or in any that touch them, under ADN."""
    if stage.voyage.settings.segregation != "adn" or stage.sailed:
        return
    rows = stage.voyage.vessel.row_numbers
    for reefer in (p for p in stage.plan.placements if p.box.reefer and p.slot.row in rows):
        at = rows.index(reefer.slot.row)
        bays = {bay + step for bay, _ in reefer.slot.stacks for step in (-2, 0, 2)}
        around = ((bay, row) for bay in sorted(bays) for row in rows[max(at - 1, 0) : at + 2])
        for other in dict.fromkeys(p for key in around for p in stage.stacks.get(key, ())):
            if other != reefer and shuns_reefers(other.box) and stage.chose(reefer, other):
                pair = {"box": box_at(other), "reefer": box_at(reefer)}
                yield 1, msg("adn.too_near", goods=other.box.dangerous, **pair)


def dangerous_position(stage: StageToCheck) -> Findings:
    """Find dangerous goods in the stacks that are barred to them."""
    for placement in stage.plan.placements:
        if not (placement.box.dangerous and stage.chose(placement)):
            continue
        if not all(stack.allows_dangerous for stack in stage.stacks_of(placement.slot)):
            yield 1, msg("checking.dangerous_position", box=box_at(placement))
